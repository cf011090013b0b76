//! An iterated local search: disturb the facilities, alternate, and accept by Metropolis's rule.

use pmedian_study::geom::SeededRng;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::layout::{Deployment, Depot, Part};
use crate::anywhere::discs::{position, shifted};
use crate::run::log_uniform;

/// The first temperature is in this range, as a share of the cost of a facility.
const HEAT: [f64; 2] = [0.005, 0.1];
/// The relative gain at which a try is judged.
const TOLERANCE: f64 = 1e-5;
/// The rounds of packing for a try with whole rows.
const ROUNDS: usize = 12;

impl Part<'_> {
    /// The best layout on a walk of this many tries.
    pub(super) fn walk(&self, start: Deployment, tries: usize, rng: &mut SeededRng) -> Deployment {
        let (mut best, mut now) = (start.clone(), start);
        let heat = log_uniform(HEAT, rng) / now.depots.len() as f64;
        let least_cost = self.terms.ground.least_cost(&self.rows);
        for done in 0..tries {
            if best.score().is_perfect() || self.monitor.should_stop() {
                break;
            }
            let temperature =
                heat * (now.cost - least_cost).max(0.0) * (1.0 - done as f64 / tries as f64);
            let bar = now.cost - temperature * libm::log(1.0 - rng.random::<f64>());
            let depots = self.disturbed(&now, rng);
            if !self.has_room(&depots) && !now.is_broken || depots.is_empty() {
                continue;
            }
            // The best sites for split rows need not be near those for whole ones.
            let steps = if self.splits || rng.random() { 50 } else { 0 };
            let mut tried = self.settle(depots, steps, TOLERANCE, bar);
            if !self.splits {
                if tried.cost >= bar {
                    continue;
                }
                tried = self.round(tried.depots, ROUNDS, TOLERANCE, rng);
            }
            if tried.score() < best.score() {
                best = tried.clone();
            }
            if tried.cost < bar {
                now = tried;
            }
        }
        best
    }

    /// The facilities after a random move or a few: a nudge, a relocation, an opening or a closing.
    fn disturbed(&self, layout: &Deployment, rng: &mut SeededRng) -> Vec<Depot> {
        let (terms, mut depots) = (self.terms, layout.depots.clone());
        let kinds = if terms.ground.count.is_some() { 4 } else { 6 };
        loop {
            let kind = rng.random_range(0..kinds);
            if kind < 2 {
                let index = rng.random_range(0..depots.len());
                depots[index] = self.nudged(layout, &depots, index, rng).unwrap_or(depots[index]);
            } else {
                let samples = [1, 3, 8][rng.random_range(0..3)];
                let opened =
                    if kind == 5 { None } else { self.newcomer(layout, &depots, samples, rng) };
                depots.extend(opened);
                if kind == 5 || (kind < 4 && opened.is_some()) {
                    let among = depots.len() - usize::from(opened.is_some());
                    let closed = self.least_needed(layout, &depots, among, samples.min(3), rng);
                    match closed {
                        Some(index) => _ = depots.swap_remove(index),
                        None => depots.truncate(among),
                    }
                }
            }
            if depots.is_empty() || rng.random_bool(0.65) {
                return depots;
            }
        }
    }

    /// A facility moved to a neighbouring site, or part of the way to one of its rows.
    fn nudged(
        &self,
        layout: &Deployment,
        depots: &[Depot],
        index: usize,
        rng: &mut SeededRng,
    ) -> Option<Depot> {
        let (terms, depot) =
            (self.terms, Some(depots[index]).filter(|depot| !self.terms.is_fixed(depot))?);
        let moved = if terms.is_anywhere() {
            let own = layout.shares.iter().filter(|share| share.facility as usize == index);
            let rows: Vec<_> = own.map(|share| &self.rows[share.row as usize]).collect();
            let row = rows.choose(rng).copied().or(self.rows.choose(rng))?;
            let way = shifted(row.at, -1.0, depot.at);
            terms.placed(position(
                terms.ground.ruler,
                shifted(depot.at, rng.random_range(0.3..1.5), way),
            ))
        } else {
            let neighbours = terms.sites.neighbours(terms.ground, depot.site);
            let near =
                &neighbours[..neighbours.len().min(if rng.random() { 6 } else { usize::MAX })];
            terms.listed(near.choose(rng).copied().filter(|&site| self.is_free(depots, site))?)
        };
        Some(Depot { price: depot.price, ..moved })
    }

    /// Of some new facilities near rows that pay much, the one that would save most at the prices.
    pub(super) fn newcomer(
        &self,
        layout: &Deployment,
        depots: &[Depot],
        samples: usize,
        rng: &mut SeededRng,
    ) -> Option<Depot> {
        let terms = self.terms;
        let mut paid = vec![0.0; self.rows.len()];
        for share in &layout.shares {
            let (row, depot) = (share.row as usize, &layout.depots[share.facility as usize]);
            paid[row] = terms.cost(depot, &self.rows[row]) + depot.price * self.rows[row].load;
            paid[row] = paid[row].min(self.rows[row].unserved);
        }
        for left in self.unserved(&layout.shares, layout.depots.len()) {
            paid[left.row as usize] = self.rows[left.row as usize].unserved;
        }
        let total: f64 = paid.iter().sum();
        let draw = |_| {
            let mut left = total * rng.random::<f64>();
            let row = paid.iter().position(|paid| {
                left -= paid;
                left < 0.0
            });
            let row = row.map(|row| &self.rows[row]).or(self.rows.choose(rng))?;
            let depot = match terms.is_anywhere() {
                true => terms.placed(row.at),
                false => {
                    let count = [1, 4, 12][rng.random_range(0..3)];
                    let near = terms
                        .sites
                        .near(terms.ground, row, count, |site| self.is_free(depots, site));
                    terms.listed(*near.choose(rng)?)
                }
            };
            let (mut saving, mut load) = (0.0, 0.0);
            for (row, paid) in self.rows.iter().zip(&paid).filter(|_| samples > 1) {
                let gain = paid - terms.cost(&depot, row);
                (saving, load) =
                    if gain > 0.0 { (saving + gain, load + row.load) } else { (saving, load) };
            }
            let capacity = terms.capacities[depot.site];
            let part = if load > capacity { (capacity / load).sqrt() } else { 1.0 };
            Some((part * saving - terms.opening(&depot), depot))
        };
        (0..samples).filter_map(draw).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// Of a sample from the first facilities, the one that would be missed least at the prices.
    pub(super) fn least_needed(
        &self,
        layout: &Deployment,
        depots: &[Depot],
        among: usize,
        samples: usize,
        rng: &mut SeededRng,
    ) -> Option<usize> {
        let terms = self.terms;
        let movable: Vec<usize> =
            (0..among).filter(|&index| !terms.is_fixed(&depots[index])).collect();
        let loss = |&index: &usize| {
            let own = layout.shares.iter().filter(|share| share.facility as usize == index);
            let regrets = own.map(|share| {
                let row = &self.rows[share.row as usize];
                let others = depots.iter().enumerate().filter(|other| other.0 != index);
                let priced =
                    others.map(|(_, other)| terms.cost(other, row) + other.price * row.load);
                share.share
                    * (priced.fold(row.unserved, f64::min) - terms.cost(&depots[index], row))
            });
            (regrets.sum::<f64>() - terms.opening(&depots[index]), index)
        };
        movable.sample(rng, samples).map(loss).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}
