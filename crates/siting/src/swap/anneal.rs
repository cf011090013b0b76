//! Descent and simulated annealing over the sites of a list.
//!
//! A sweep offers each site its best move. Each round anneals copies of the best choice so far, and
//! keeps from each the places where it did better (see `merge`).

use pmedian_study::geom::{Monitor, SeededRng, seeded_rng};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rayon::prelude::*;

use super::{CLOSED, Choice};
use crate::run::{Run, log_uniform};

/// The copies that a round anneals. It is fixed, so that threads do not change the result.
const COPIES: u64 = 2;
/// The work for each copy at an effort of 1, within these numbers of sweeps.
const WORK: f64 = 4e7;
const SWEEPS: [f64; 2] = [4.0, 120.0];
/// An effort below this is a step of a proof, which has other ways to a good plan.
const SLIGHT: f64 = 0.5;
/// The first temperature is in this range, as a share of the cost of a facility.
const HEAT: [f64; 2] = [0.01, 0.08];
/// The last temperature, as a share of the first.
const COOLING: f64 = 0.15;
/// How often the penalty is raised before a descent gives up on the limits.
const RAISES: usize = 8;

/// Whether to take a change at this temperature (Metropolis's rule).
fn accepts(change: f64, temperature: f64, rng: &mut SeededRng) -> bool {
    change < 16.0 * temperature && change < -temperature * libm::log(1.0 - rng.random::<f64>())
}

impl Choice<'_> {
    /// Opens or closes sites until their number is right, each the best of a sample.
    pub(crate) fn resized(mut self, rng: &mut SeededRng, monitor: &dyn Monitor) -> Self {
        let count = self.ground.count.unwrap_or(self.open.len().max(1)).min(self.sites.len());
        self.set_penalty(self.fair_penalty());
        while self.open.len() > count {
            let Some(site) = self.least_needed() else { break };
            self.toggle(site);
        }
        let samples = (self.sites.len() / (count - self.open.len()).max(1)).clamp(3, 32);
        while self.open.len() < count {
            let mut best = (f64::INFINITY, CLOSED);
            for _ in 0..if monitor.should_stop() { 1 } else { samples } {
                let site = rng.random_range(0..self.sites.len());
                if self.places[site] == CLOSED {
                    let addition = self.addition(site);
                    best = Some((self.price(addition) + self.side_price(Some(site), None), site))
                        .filter(|new| *new < best)
                        .unwrap_or(best);
                }
            }
            if best.1 != CLOSED {
                self.toggle(best.1);
            }
        }
        self.set_penalty(self.fair_penalty());
        self
    }

    /// The cost of a typical facility, less what no choice can save.
    fn unit_cost(&self) -> f64 {
        let paying = self.links.iter().filter(|[first, _]| first.value.cost > 0.0).count();
        (self.total.cost - self.ground.least_cost(&self.ground.rows)).max(0.0)
            / if paying > 0 { paying.min(self.open.len()) } else { self.open.len() }.max(1) as f64
    }

    /// A penalty at which a breach weighs about as much as the cost of mending it.
    fn fair_penalty(&self) -> f64 {
        let penalty = match self.ground.far_weight {
            Some(_) => self.reach.min(self.ground.longest),
            None => 0.05 * self.unit_cost(),
        };
        if penalty > 0.0 { penalty } else { 1e-6 * self.ample_penalty() }
    }

    /// A penalty at which a breach outweighs the cost of any move.
    fn ample_penalty(&self) -> f64 {
        let (ground, dearest) =
            (self.ground, self.sites.opening.iter().copied().fold(0.0, f64::max));
        let most = ground.most_saved(dearest);
        let least_breach = ground.far_weight.map_or(0.5, |_| 1e-9 * Self::least_stake(ground));
        if most > 0.0 { most / least_breach } else { 1.0 }
    }

    fn set_penalty(&mut self, penalty: f64) {
        self.penalty = penalty;
        self.add_up();
    }

    /// Changes the stake of each row, given whether it is unserved.
    fn restake(&mut self, stake: impl Fn(f64, bool) -> f64) {
        for row in 0..self.links.len() {
            let is_unserved = self.links[row][0].value.breach >= self.stakes[row];
            let stake = stake(self.stakes[row], is_unserved).max(Self::least_stake(self.ground));
            if std::mem::replace(&mut self.stakes[row], stake) != stake {
                self.links[row] = self.links[row].map(|link| self.link(row, link.site, link.rank));
            }
        }
    }

    /// The sites for each facility, if they make a sweep over all of them slow.
    fn too_many_sites(&self) -> Option<usize> {
        let each = self.sites.len() / self.ground.count.unwrap_or(self.open.len()).max(1);
        (each * self.links.len() > 1 << 18).then_some(each)
    }

    /// Whether sites are so many for each facility that a sweep offers only some of them.
    pub(crate) fn is_sampled(&self) -> bool {
        self.ground.table.is_none() && self.too_many_sites().is_some_and(|each| each > 64)
    }

    /// Keeps the sweeps to these candidates, if they would be slow otherwise.
    pub(crate) fn among(mut self, candidates: &[usize]) -> Self {
        if self.too_many_sites().is_some() && self.ground.sides.is_empty() {
            self.shortlist = candidates.iter().map(|index| self.sites.fixed + index).collect();
        }
        self
    }

    /// The sites for a sweep: all, a shortlist, or those around the open ones and a sample of the rest.
    fn offers(&self, rng: &mut SeededRng) -> Vec<usize> {
        let (sites, mut offers) = (self.sites, Vec::new());
        if self.is_sampled() {
            for &site in &self.open {
                offers.extend(sites.neighbours(self.ground, site).iter().chain([&site]));
                offers.extend((0..12).map(|_| rng.random_range(0..sites.len())));
            }
            offers.extend(self.ground.sides.wanted(&self.room).sample(rng, 64));
        } else if !self.shortlist.is_empty() {
            offers.extend(self.shortlist.iter().chain(&self.open));
        } else if self.ground.table.is_some() {
            offers.extend(0..sites.len());
        } else {
            offers.extend(&sites.tree.ids);
        }
        // Runs of neighbours share the cache; in their own order a facility would creep along.
        offers.chunks_mut(1024).for_each(|run| run.shuffle(rng));
        offers
    }

    /// How many sites are offered between two looks at the monitor.
    fn offers_per_look(&self) -> usize {
        if self.links.len() > 1 << 15 { 1 } else { 16 }
    }

    /// Makes this site's best move if it is accepted.
    fn offer(&mut self, site: usize, accepts: impl FnOnce(f64) -> bool) -> bool {
        let best = self.best_move(site);
        let is_accepted = accepts(best.change);
        if is_accepted {
            best.open.into_iter().chain(best.close).for_each(|site| self.toggle(site));
        }
        is_accepted
    }

    /// Makes improving moves until none is left.
    fn descend(&mut self, rng: &mut SeededRng, monitor: &dyn Monitor) {
        let (mut offers, mut idle) = (self.offers(rng), 0);
        loop {
            let (before, excess) = (self.total, self.room.excess());
            let penalties = self.penalty * before.breach + self.side_penalty() * excess;
            let noise = 1e-13 * (before.cost + penalties);
            for (index, &site) in offers.iter().enumerate() {
                if idle >= offers.len()
                    || (index % self.offers_per_look() == 0 && monitor.should_stop())
                {
                    return self.add_up();
                }
                idle = if self.offer(site, |change| change < -noise) { 0 } else { idle + 1 };
            }
            self.add_up();
            let mended = self.side_penalty() * (excess - self.room.excess());
            if self.price(before - self.total) + mended <= noise {
                return;
            }
            if self.is_sampled() {
                (offers, idle) = (self.offers(rng), 0);
            }
        }
    }

    /// Descends, and again with a higher penalty for as long as a limit is broken.
    pub(crate) fn settle(&mut self, rng: &mut SeededRng, monitor: &dyn Monitor) {
        self.descend(rng, monitor);
        for raise in 1..=RAISES {
            if self.score().breach == 0.0 || monitor.should_stop() {
                break;
            }
            let step = Self::least_stake(self.ground);
            self.restake(|stake, is_unserved| if is_unserved { stake + step } else { stake });
            self.set_penalty(if raise < RAISES {
                2.5 * self.penalty
            } else {
                self.ample_penalty()
            });
            self.descend(rng, monitor);
        }
    }

    /// Cools from `heat` times the cost of a facility, and then settles.
    pub(crate) fn anneal(
        &mut self,
        heat: f64,
        sweeps: usize,
        rng: &mut SeededRng,
        monitor: &dyn Monitor,
    ) {
        self.restake(|stake, _| (0.75 * stake).floor());
        self.set_penalty(self.fair_penalty() * log_uniform([0.3, 4.0], rng));
        let first = heat * self.unit_cost();
        for sweep in 0..sweeps {
            let temperature = first * libm::pow(COOLING, sweep as f64 / sweeps as f64);
            for (index, site) in self.offers(rng).into_iter().enumerate() {
                if index % self.offers_per_look() == 0 && monitor.should_stop() {
                    return self.add_up();
                }
                self.offer(site, |change| accepts(change, temperature, rng));
            }
            let step = Self::least_stake(self.ground);
            self.restake(|stake, is_unserved| if is_unserved { stake + step } else { stake });
            self.add_up();
        }
        self.settle(rng, monitor);
    }

    /// The best choice that the effort finds from this one.
    pub(crate) fn search(mut self, run: Run) -> Self {
        let rng = &mut seeded_rng(run.seed, &[]);
        self = self.resized(rng, run.monitor);
        if self.sites.len() == self.sites.fixed {
            return self;
        }
        let ground = self.ground;
        let is_limited =
            ground.limit.is_some() || ground.table.is_some() || !ground.sides.is_empty();
        let start = (self.score().breach == 0.0 && is_limited).then(|| self.clone());
        self.settle(rng, run.monitor);
        self = start.filter(|start| start.score() < self.score()).unwrap_or(self);
        (run.report)(self.open.len(), self.score());
        let has_new = self.open.len() > self.sites.fixed;
        if let Some(covers) =
            (run.effort > 0.0 && has_new).then(|| self.sites.covers(self.ground)).flatten()
        {
            return self.covering_most(covers, run);
        }
        // A sweep reads all of a table, so the shortest anneal would take many times a small effort.
        let is_too_dear =
            ground.table.is_some() && self.too_many_sites().is_some() && run.effort < SLIGHT;
        let (mut spent, mut budget) = (0.0, if is_too_dear { 0.0 } else { run.effort * SWEEPS[1] });
        for round in 0.. {
            if spent >= budget || self.score().is_perfect() || run.should_stop() {
                break;
            }
            // Short anneals come first, for the sake of a search that is soon stopped.
            let sweeps = (0.3 * spent).clamp(4.0, 1000.0).min(budget - spent).ceil();
            let anneal = |copy: u64| {
                let (mut choice, rng) = (self.clone(), &mut seeded_rng(run.seed, &[round, copy]));
                choice.anneal(log_uniform(HEAT, rng), sweeps as usize, rng, run.monitor);
                choice
            };
            let copies: Vec<Self> = (0..COPIES).into_par_iter().map(anneal).collect();
            if run.should_stop() {
                break;
            }
            // The descents take about three sweeps more.
            let sweep_work = (copies[0].work - self.work) as f64 / (sweeps + 3.0);
            budget = run.effort * (WORK / sweep_work).clamp(SWEEPS[0], SWEEPS[1]);
            spent += sweeps + 3.0;
            self = copies.into_iter().fold(self, Self::merge);
            (run.report)(self.open.len(), self.score());
        }
        self.by_weighting(run)
    }
}
