//! Where a search under capacities starts: with enough facilities, and on merged rows if many.

use pmedian_core::{Cloud, Spot};
use pmedian_study::Share;
use pmedian_study::geom::{Monitor, SeededRng, seeded_rng};
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::Capacitated;
use super::layout::{Deployment, Depot, Part};
use crate::anywhere::discs::{position, shifted};
use crate::ground::Row;
use crate::run::Run;

/// The rows that a coarse search keeps for each facility, and in all at least.
const COARSE: [usize; 2] = [60, 800];

impl<'a> Capacitated<'a> {
    /// The best that the effort finds from a start, and if asked from one that evens out the loads.
    pub(crate) fn search(&self, start: Vec<Depot>, tries_even_loads: bool, run: Run) -> Deployment {
        let rng = &mut seeded_rng(run.seed, &[]);
        let rows = self.ground.rows.iter().copied().filter(Row::has_demand).collect();
        let fine = Part::new(self, rows, run.monitor);
        if fine.is_abandoned(&start) {
            return Deployment::new(fine.resized(start, rng));
        }
        let wanted = (COARSE[0] * start.len()).max(COARSE[1]);
        let is_large =
            self.ground.table.is_none() && fine.rows.len() > 4 * wanted && run.effort > 0.0;
        let coarse = is_large.then(|| self.coarsened(wanted, run.monitor));
        let first = coarse.as_ref().unwrap_or(&fine);
        let mut starts = vec![first.resized(start, rng)];
        if starts[0].is_empty() {
            return Deployment::new(Vec::new());
        }
        if tries_even_loads && self.ground.table.is_none() {
            starts.push(first.resized(self.evened(starts[0].len()), rng));
        }
        let begin = |part: &Part, starts: Vec<Vec<Depot>>| {
            let begin = |depots| part.begun(depots, &mut seeded_rng(run.seed, &[]));
            let begun: Vec<Deployment> = starts.into_par_iter().map(begin).collect();
            let best = begun.into_iter().reduce(|a, b| if b.score() < a.score() { b } else { a });
            best.unwrap_or(Deployment::new(Vec::new()))
        };
        if let Some(coarse) = &coarse {
            let found = coarse.search(begin(coarse, starts.clone()), run.quiet(0.7)).depots;
            // Merged rows hide the farthest ones, so the start may be the better under a limit.
            starts.truncate(usize::from(!tries_even_loads || self.ground.reach < f64::MAX));
            starts.push(found);
        }
        fine.search(
            begin(&fine, starts),
            Run { effort: run.effort * if is_large { 0.3 } else { 1.0 }, ..run },
        )
    }

    /// About this many rows that stand for all of them, and may be split.
    fn coarsened(&'a self, wanted: usize, monitor: &'a dyn Monitor) -> Part<'a> {
        let rows = &self.ground.rows;
        let mean_weight = self.ground.model.rows.total_rate() / rows.len() as f64;
        let mass = |row: &Row| row.weight / mean_weight + row.load / self.mean_load;
        let spot = |row: usize| Spot {
            at: rows[row].at,
            weight: mass(&rows[row]),
            to_fixed: f64::INFINITY,
        };
        let merged = |run: &[u32]| {
            let run = &rows[run[0] as usize..run[1] as usize];
            let total: f64 = run.iter().map(mass).sum();
            let centre =
                run.iter().fold([0.0; 3], |sum, row| shifted(sum, mass(row) / total, row.at));
            let (weight, load) =
                run.iter().fold((0.0, 0.0), |sum, row| (sum.0 + row.weight, sum.1 + row.load));
            let unserved = run.iter().map(|row| row.unserved).sum();
            Row { id: run[0].id, at: position(self.ground.ruler, centre), weight, load, unserved }
        };
        let starts = Cloud::<3>::from_fn(rows.len(), spot).coarsen(wanted).1;
        let mut part = Part::new(self, starts.windows(2).map(merged).collect(), monitor);
        part.splits = true;
        part
    }

    /// The fixed sites, and new ones at equal steps of load along the rows, which lie in a tree's
    /// order. Where capacities are tight, that is nearer the optimum than the best without them.
    fn evened(&self, count: usize) -> Vec<Depot> {
        let mut depots: Vec<Depot> = (0..self.sites.fixed).map(|site| self.listed(site)).collect();
        let step = self.mean_load * self.ground.rows.len() as f64 / (count - depots.len()) as f64;
        let (mut load, mut is_taken) = (0.5 * step, vec![false; self.sites.len()]);
        for row in &self.ground.rows {
            load += row.load;
            while load >= step && depots.len() < count {
                load -= step;
                let site = self.sites.near(self.ground, row, 1, |site| !is_taken[site]).pop();
                site.into_iter().for_each(|site| is_taken[site] = true);
                depots.push(site.map_or(self.placed(row.at), |site| self.listed(site)));
            }
        }
        depots
    }
}

impl Part<'_> {
    /// The first layout from some facilities.
    fn begun(&self, depots: Vec<Depot>, rng: &mut SeededRng) -> Deployment {
        let tolerance = self.terms.ground.tolerance();
        if self.splits {
            return self.settle(depots, 300, tolerance, f64::INFINITY);
        }
        // A start may be right as it is for whole rows, though not for split ones.
        let given = self.round(depots, 30, tolerance, rng);
        let settled = self.settle(given.depots.clone(), 300, tolerance.max(1e-6), given.cost);
        if settled.depots.iter().zip(&given.depots).all(|(a, b)| (a.site, a.at) == (b.site, b.at)) {
            return given;
        }
        let settled = self.round(settled.depots, 30, tolerance, rng);
        if settled.score() < given.score() { settled } else { given }
    }

    /// Each row at its nearest facility, whatever the capacities.
    fn nearest(&self, depots: Vec<Depot>) -> Deployment {
        let share = |(row, demand): (u32, &Row)| {
            let distances =
                (0..).zip(&depots).map(|(at, depot)| (self.terms.distance(depot, demand), at));
            distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, facility)| Share {
                row,
                facility,
                share: 1.0,
            })
        };
        let rows =
            (0..).zip(&self.rows).take_while(|it| it.0 % 256 != 0 || !self.is_abandoned(&depots));
        Deployment { shares: rows.filter_map(share).collect(), ..Deployment::new(depots) }
    }

    fn beside_any_row(&self, depots: &[Depot], rng: &mut SeededRng) -> Option<Depot> {
        let (terms, row) = (self.terms, self.rows.choose(rng)?);
        let free =
            || terms.sites.near(terms.ground, row, 1, |site| self.is_free(depots, site)).pop();
        Some(if terms.is_anywhere() { terms.placed(row.at) } else { terms.listed(free()?) })
    }

    /// Closes the facilities with the least load nearby, until the rest can have their least loads.
    fn without_the_idle(&self, depots: Vec<Depot>) -> Vec<Depot> {
        let (terms, total) = (self.terms, self.rows.iter().map(|row| row.load).sum::<f64>());
        let mut loads = vec![0.0; depots.len()];
        for share in self.nearest(depots.clone()).shares {
            loads[share.facility as usize] += self.rows[share.row as usize].load;
        }
        let mut needy: Vec<usize> = (0..depots.len()).collect();
        needy.retain(|&at| !terms.is_fixed(&depots[at]) && terms.min_load(&depots[at]) > 0.0);
        let filled = |&at: &usize| loads[at] / terms.min_load(&depots[at]);
        needy.sort_by(|a, b| filled(a).total_cmp(&filled(b)));
        let mut needed: f64 = depots.iter().map(|depot| terms.min_load(depot)).sum();
        let mut stays = vec![true; depots.len()];
        for at in needy.into_iter().take(depots.len().saturating_sub(1)) {
            stays[at] = needed <= total;
            needed -= terms.min_load(&depots[at]);
        }
        depots.into_iter().zip(stays).filter_map(|(depot, stays)| stays.then_some(depot)).collect()
    }

    /// The right number of facilities, with room for the load if any have.
    fn resized(&self, mut depots: Vec<Depot>, rng: &mut SeededRng) -> Vec<Depot> {
        let (terms, count) = (self.terms, self.terms.ground.count);
        let most = count.unwrap_or(if terms.is_anywhere() {
            terms.least_count().max(1)
        } else {
            usize::MAX
        });
        let (mut layout, mut stale) = (Deployment::new(Vec::new()), usize::MAX);
        let is_counted = count.is_some() || terms.is_anywhere();
        while depots.len() < most && (is_counted || !self.has_room(&depots)) {
            // Among many facilities, a few new ones change little of what the rows pay.
            if stale > depots.len() / 16 && !self.monitor.should_stop() {
                (layout, stale) = (self.nearest(depots.clone()), 0);
            }
            let samples = if self.monitor.should_stop() { 1 } else { 8 };
            let depot = match self.is_abandoned(&depots) {
                true => self.beside_any_row(&depots, rng),
                false => self.newcomer(&layout, &depots, samples, rng),
            };
            let Some(depot) = depot else { break };
            depots.push(depot);
            stale = stale.saturating_add(1);
        }
        if count.is_none() && terms.ground.model.has_min_load {
            depots = self.without_the_idle(depots);
        }
        if terms.is_anywhere() || self.has_room(&depots) {
            return depots;
        }
        let capacity = |site: usize| terms.capacities[site];
        let mut spare: Vec<usize> = (terms.sites.fixed..terms.sites.len())
            .filter(|&site| self.is_free(&depots, site))
            .collect();
        spare.sort_by(|&a, &b| capacity(a).total_cmp(&capacity(b)));
        depots[terms.sites.fixed..].sort_by(|a, b| capacity(a.site).total_cmp(&capacity(b.site)));
        for index in terms.sites.fixed..depots.len() {
            let larger = spare.pop().filter(|&site| capacity(site) > capacity(depots[index].site));
            let Some(site) = larger.filter(|_| !self.has_room(&depots)) else { break };
            depots[index] = terms.listed(site);
        }
        depots
    }
}
