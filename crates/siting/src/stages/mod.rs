//! Facilities and sources together, where the sources have capacities or opening costs.
//!
//! A walk opens and shuts one or two of either at a step. The shadow prices of the last solution
//! rank many such moves (`moves`), the best that is new is solved exactly with split rows, and
//! Metropolis's rule accepts it. That suits tight fits of capacity. Between walks, the search for
//! facilities alone runs with the sources' shadow prices in its surcharges, which suits a map.

mod moves;

use std::collections::HashSet;

use pmedian_allocate::internal::{Stages, serve_from};
use pmedian_study::Placement;
use pmedian_study::geom::{Monitor, SeededRng, derive_seed, seeded_rng};
use rand::RngExt;
use rayon::prelude::*;

use crate::ground::{Ground, Row, Sites};
use crate::run::{Run, Score, log_uniform};
use crate::{Attempt, Search};

/// The walks of a round. It is fixed, so that threads do not change the result.
const COPIES: u64 = 2;
/// The steps of a descent, and the most of one walk.
const STEPS: [f64; 2] = [12.0, 400.0];
/// The pairs of a row and a facility that each copy tries at an effort of 1, in at most so many steps.
const WORK: f64 = 4e7;
const MOST_STEPS: f64 = 3000.0;
/// A walk's first temperature is in this range, as a share of the cost of a facility or a source.
const HEAT: [f64; 2] = [0.002, 0.05];

/// The part of the effort that goes to the facilities alone: beside walks, and if no source needs opening.
const ALONE: [f64; 2] = [0.1, 1.0];

/// What is open, in ascending order: the listed sites, and the sources.
type Open = [Vec<usize>; 2];

#[derive(Clone)]
struct Solved {
    open: Open,
    score: Score,
    /// The shadow prices of every listed site and every source. One that is shut has 0.
    prices: [Vec<f64>; 2],
}

/// A model with every amount in one unit: load, or weight if no site limits its load.
struct TwoStage<'a> {
    ground: &'a Ground<'a>,
    sites: &'a Sites,
    rows: Vec<Row>,
    loads: Vec<f64>,
    /// The least and the most load of each listed site.
    limits: Vec<[f64; 2]>,
    source_capacities: Vec<f64>,
    /// For each listed site, what a unit from each source costs beyond its surcharge.
    inbound: Vec<Vec<f64>>,
}

impl Search<'_> {
    /// The best plan from these facilities and the hinted sources, or from nothing.
    pub(crate) fn with_shared_sources(&self, start: Option<&[Placement]>, run: Run) -> Attempt {
        let sources = run.hints.sources;
        let (model, stages) = (&self.ground.model, TwoStage::new(&self.ground, &self.sites));
        let is_counted =
            |new: &&[Placement]| self.ground.count.is_none_or(|p| p == self.indices(new).len());
        let given =
            start.filter(is_counted).map(|new| stages.first(self.indices(new), sources, &run));
        // A start that lacks room points to a plan with fewer sites than will be found from it.
        let fewer = given.as_ref().filter(|it| it.score.breach > 0.0).map(|_| 0);
        let mut best = given.filter(|it| it.score.breach == 0.0).unwrap_or_else(|| {
            let alone = run.quiet(0.1);
            let new = start
                .map_or_else(|| self.facilities(alone), |it| self.facilities_from(it, alone))
                .0;
            stages.first(self.indices(&new), sources, &run)
        });
        let plan = |solved: &Solved| {
            let found = serve_from(model, &self.placements(&solved.open[0]), &solved.open[1], &run);
            let plan = found?.plan;
            (run.report)(plan.facilities().len(), Score { breach: 0.0, cost: plan.loss() });
            Ok(plan)
        };
        let walks = model.supply.sources.iter().any(|source| source.opening_cost > 0.0);
        // A descent is too short for its start to be worth a plan.
        if run.effort == 0.0 {
            let next = match walks {
                true => stages.walk(
                    &best,
                    (STEPS[0] as usize, fewer),
                    &mut seeded_rng(run.seed, &[]),
                    &run,
                ),
                false => self.at_prices(&stages, &best, run.quiet(0.0)),
            };
            return plan(if next.score < best.score { &next } else { &best });
        }
        let mut attempt: Attempt = plan(&best);
        let one_step = stages.rows.len() * (best.open[0].len() + best.open[1].len());
        let all_steps = STEPS[0] + run.effort * (WORK / one_step as f64).min(MOST_STEPS);
        let mut left = all_steps;
        for round in 0.. {
            if left <= 0.0 || run.should_stop() {
                break;
            }
            let steps = left.min(STEPS[1]).min(STEPS[0] * f64::from(2 << round.min(8)));
            let walk = |copy: u64| {
                let rng = &mut seeded_rng(run.seed, &[round, copy]);
                let fewer = (copy > 0).then(|| rng.random_range(0..2));
                stages.walk(&best, (steps as usize, fewer), rng, &run)
            };
            let copies = if walks || best.score.breach > 0.0 { COPIES } else { 0 };
            let mut found: Vec<Solved> = (0..copies).into_par_iter().map(walk).collect();
            let part = if walks { ALONE[0] } else { ALONE[1] } * steps / all_steps;
            let alone = Run { seed: derive_seed(run.seed, &[round]), ..run.quiet(part) };
            found.push(self.at_prices(&stages, &best, alone));
            let found = found.into_iter().reduce(|a, b| if b.score < a.score { b } else { a });
            if let Some(found) = found.filter(|it| it.score < best.score && !run.should_stop()) {
                best = found;
                attempt = match (plan(&best), attempt) {
                    (Ok(new), Ok(old)) if new.loss() >= old.loss() || run.should_stop() => Ok(old),
                    (Err(_), old) => old,
                    (new, _) => new,
                };
            }
            left -= steps;
        }
        attempt
    }

    /// What the search for facilities alone finds, if supply costs what it does in this solution.
    fn at_prices(&self, stages: &TwoStage, solved: &Solved, run: Run) -> Solved {
        let mut model = self.ground.model.clone();
        let per_load = model.rows.total_rate() / stages.loads.iter().sum::<f64>();
        let most = 10.0 * (self.ground.dearest() + model.dearest_supply());
        for (site, option) in model.sites.iter_mut().enumerate() {
            option.surcharge += (stages.supply(solved, site) / per_load).min(most);
        }
        model.rows.split = true;
        let start = self.placements(&solved.open[0]);
        let new = Search::lowered(model, self.count()).facilities_from(&start, run).0;
        stages.solve([self.indices(&new), solved.open[1].clone()], Some(solved), &run)
    }
}

impl<'a> TwoStage<'a> {
    fn new(ground: &'a Ground, sites: &'a Sites) -> Self {
        let model = &ground.model;
        let rows: Vec<Row> = ground.rows.iter().copied().filter(Row::has_demand).collect();
        let has_loads = model.has_capacity && rows.iter().any(|row| row.load > 0.0);
        let load = |row: &Row| if has_loads { row.load } else { model.rows.weights[row.id] };
        let loads: Vec<f64> = rows.iter().map(load).collect();
        // Where loads are not weights, the sources' side is right only on average.
        let weight_each = model.rows.total_weight / loads.iter().sum::<f64>();
        let limits = model
            .sites
            .iter()
            .map(|site| [site.min_load, if has_loads { site.capacity } else { f64::INFINITY }]);
        let inbound = |site: usize| {
            let premiums = model.supply.premiums(model.placement(site)).into_iter();
            premiums.map(|premium| model.rows.rate * weight_each * premium).collect()
        };
        Self {
            ground,
            sites,
            rows,
            loads,
            limits: limits.collect(),
            source_capacities: model
                .supply
                .sources
                .iter()
                .map(|it| it.capacity / weight_each)
                .collect(),
            inbound: (0..sites.len()).map(inbound).collect(),
        }
    }

    fn cost(&self, row: usize, site: usize) -> f64 {
        let (ground, row) = (self.ground, &self.rows[row]);
        match ground.ruler.distance(ground.key(site, self.sites.at[site], row)) {
            distance if distance > ground.reach => f64::INFINITY,
            distance => row.weight * (ground.charge(distance) + self.sites.surcharges[site]),
        }
    }

    fn source_opening(&self, source: usize) -> f64 {
        self.ground.model.supply.sources[source].opening_cost
    }

    /// These sites with these sources and the free ones, and with more of the cheapest until they
    /// hold the load. If that will not do, with all of them.
    fn first(&self, sites: Vec<usize>, given: &[usize], monitor: &dyn Monitor) -> Solved {
        let (total, all) = (self.loads.iter().sum::<f64>(), 0..self.source_capacities.len());
        let (mut open, mut others): (Vec<_>, Vec<_>) = all
            .clone()
            .partition(|source| given.contains(source) || self.source_opening(*source) == 0.0);
        let unit_cost = |&source: &usize| {
            let nearest =
                sites.iter().map(|&site| self.inbound[site][source]).fold(f64::MAX, f64::min);
            nearest + self.source_opening(source) / self.source_capacities[source].min(total)
        };
        others.sort_by(|a, b| unit_cost(b).total_cmp(&unit_cost(a)));
        let may_lack = self.ground.model.rows.may_go_unserved() && !given.is_empty();
        while !may_lack
            && open.iter().map(|&source| self.source_capacities[source]).sum::<f64>() < total
        {
            let Some(source) = others.pop() else { break };
            open.push(source);
        }
        open.sort_unstable();
        let solved = self.solve([sites.clone(), open], None, monitor);
        if solved.score.breach == 0.0 {
            solved
        } else {
            self.solve([sites, all.collect()], None, monitor)
        }
    }

    /// The split optimum, starting from the prices of a neighbour.
    fn solve(&self, open: Open, near: Option<&Solved>, monitor: &dyn Monitor) -> Solved {
        let ([sites, sources], ground) = (&open, self.ground);
        let stages = Stages {
            loads: &self.loads,
            facilities: &Vec::from_iter(sites.iter().map(|&site| self.limits[site])),
            source_capacities: &Vec::from_iter(
                sources.iter().map(|&it| self.source_capacities[it]),
            ),
            cost: &|row, at| {
                sites.get(at).map_or(self.rows[row].unserved, |&site| self.cost(row, site))
            },
            inbound: &|at, source| self.inbound[sites[at]][sources[source]],
        };
        let start = near.map_or(Vec::new(), |near| {
            let of_site =
                |&site: &usize| near.prices[0][site].max(self.supply(near, site).min(f64::MAX));
            sites
                .iter()
                .map(of_site)
                .chain([0.0])
                .chain(sources.iter().map(|&it| near.prices[1][it]))
                .collect()
        });
        let routing = stages.route(&start, monitor);
        let opening = sites.iter().map(|&site| self.sites.opening[site]);
        let opening: f64 = opening.chain(sources.iter().map(|&it| self.source_opening(it))).sum();
        let excess = ground.sides.after(ground.sides.room(), sites.iter().copied()).excess();
        let breach = routing.misfit / self.loads.iter().sum::<f64>().min(1e15)
            + excess
            + f64::from(sites.is_empty());
        let mut prices = [vec![0.0; self.limits.len()], vec![0.0; self.source_capacities.len()]];
        for (kind, found) in
            [&routing.prices[..], &routing.prices[sites.len() + 1..]].into_iter().enumerate()
        {
            open[kind].iter().zip(found).for_each(|(&index, &price)| prices[kind][index] = price);
        }
        Solved {
            open,
            score: Score { breach, cost: ground.model.closing_cost + opening + routing.cost },
            prices,
        }
    }

    /// What one more unit would cost to supply at a site.
    fn supply(&self, solved: &Solved, site: usize) -> f64 {
        let offers = solved.open[1].iter().map(|&it| self.inbound[site][it] + solved.prices[1][it]);
        offers.fold(f64::INFINITY, f64::min)
    }

    /// The best on a walk of so many steps. It has one fewer of a kind throughout, if that is asked
    /// and can be: so tight a fit pays only once the rest has adapted to it.
    fn walk(
        &self,
        start: &Solved,
        (steps, fewer): (usize, Option<usize>),
        rng: &mut SeededRng,
        monitor: &dyn Monitor,
    ) -> Solved {
        let tighter = fewer.and_then(|kind| self.with_one_fewer(start, kind, rng));
        let tighter = tighter.map(|open| self.solve(open, Some(start), monitor));
        let tighter = tighter.filter(|it| it.score.breach == 0.0);
        let held = fewer.filter(|_| tighter.is_some());
        let mut now = tighter.unwrap_or_else(|| start.clone());
        let mut best = if now.score < start.score { now.clone() } else { start.clone() };
        let (mut tried, mut worths) = (HashSet::from([now.open.clone()]), self.worths(&now));
        let each = now.score.cost / (now.open[0].len() + now.open[1].len()).max(1) as f64;
        let heat = if steps as f64 > 2.0 * STEPS[0] { each * log_uniform(HEAT, rng) } else { 0.0 };
        for step in (0..steps).take_while(|_| !monitor.should_stop()) {
            let temperature = heat * (1.0 - step as f64 / steps as f64);
            let Some(open) = self.best_move(&now, &worths, (&tried, held), rng) else { continue };
            tried.insert(open.clone());
            let next = self.solve(open, Some(&now), monitor);
            let cost = now.score.cost - temperature * libm::log(1.0 - rng.random::<f64>());
            if next.score < (Score { cost, ..now.score }) {
                worths = self.worths(&next);
                now = next;
                if now.score < best.score {
                    best = now.clone();
                }
            }
        }
        best
    }
}
