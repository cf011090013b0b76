//! The search for many sites: rounds of [`regroup`], and rival plans from the [`Market`].

use pmedian_altern::internal::alternate;
use pmedian_core::{Cloud, Site};
use pmedian_geom::{derive_seed, seeded_rng};

use crate::levels::{Plan, Search};
use crate::market::Market;
use crate::recombine::recombine;
use crate::regroup::regroup;
use crate::starts::even_start;

/// For a unit of effort: the rivals, or else the rounds that take about as long.
const RIVALS: f64 = 3.0;
const ROUNDS: f64 = 24.0;
/// The rounds that a plan gets when it is new.
const REPAIRS: u64 = 3;
/// The market's renewals before the first rival, and between two.
const OPENING: usize = 20;
const INTERVAL: usize = 7;

impl Search<'_> {
    /// A good plan of `count` sites, 2 or more, which costs no more than `start`.
    pub(crate) fn rounds<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        count: usize,
        start: Option<&[Site<D>]>,
    ) -> Plan<D> {
        let (effort, seed, monitor) = (self.options.effort, self.options.seed, self.monitor);
        let mut sites = start.map_or_else(|| even_start(cloud, count), <[_]>::to_vec);
        let cost = alternate(cloud, &mut sites, 1e-3, monitor);
        let rounds = (ROUNDS * effort) as u64;
        let mut best = self.improve(cloud, count, (sites, cost), 0..rounds.min(REPAIRS));
        // The market repays its opening only with several rivals.
        let wanted = effort >= 1.0 && best.1 > 0.0 && !monitor.should_stop();
        let Some(mut market) = wanted.then(|| Market::new(cloud, &best.0)).flatten() else {
            return self.improve(cloud, count, best, REPAIRS..rounds);
        };

        let rng = &mut seeded_rng(seed, &[]);
        market.settle(OPENING, rng, monitor);
        for left in (0..(RIVALS * effort) as u64).rev().take_while(|_| !monitor.should_stop()) {
            let (copy, renewals) = (market.clone(), if left > 0 { INTERVAL } else { 0 });
            let quiet = Self {
                options: self.options.with_seed(derive_seed(seed, &[left, 0])),
                report: &|_| (),
                ..*self
            };
            let before = best.1;
            (best, ()) = rayon::join(
                || quiet.challenge(cloud, best, copy.round_off(monitor)),
                || market.settle(renewals, rng, monitor),
            );
            if best.1 < before {
                (self.report)(best.1);
            }
        }
        best
    }

    /// Improves `best` by what is better in a rival, which may have a few sites more or fewer.
    fn challenge<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        best: Plan<D>,
        mut rival: Vec<Site<D>>,
    ) -> Plan<D> {
        let (mut sites, count) = (best.0.clone(), best.0.len());
        if rival.is_empty() || self.monitor.should_stop() {
            return best;
        }
        let cost = alternate(cloud, &mut rival, 1e-6, self.monitor);
        sites = recombine(cloud, &sites, &rival);
        let (repaired, _) = self.improve(cloud, count, (rival, cost), 0..REPAIRS);
        sites = recombine(cloud, &sites, &repaired);
        let cost = alternate(cloud, &mut sites, 1e-6, self.monitor);
        let mixed = self.improve(cloud, count, (sites, cost), REPAIRS..REPAIRS + 1);
        if self.monitor.should_stop() { best } else { mixed }
    }

    /// Rounds of [`regroup`], which also bring the number of sites towards `count`.
    fn improve<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        count: usize,
        (mut sites, mut cost): Plan<D>,
        rounds: std::ops::Range<u64>,
    ) -> Plan<D> {
        for round in rounds {
            if cost == 0.0 || self.monitor.should_stop() {
                break;
            }
            let seed = derive_seed(self.options.seed, &[round]);
            let mut trial = regroup(cloud, &sites, count, seed, self.monitor);
            let trial_cost = alternate(cloud, &mut trial, 1e-5, self.monitor);
            if (trial_cost < cost && !self.monitor.should_stop()) || sites.len() != count {
                (sites, cost) = (trial, trial_cost);
                (self.report)(cost);
            }
        }
        (sites, cost)
    }
}
