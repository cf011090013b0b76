//! The two ends of the gap, and how near they must come.

use pmedian_altern::internal::alternate;
use pmedian_core::{Cloud, Site};
use pmedian_geom::Monitor;
use pmedian_search::SearchOptions;
use pmedian_search::internal::{Search, recombine, shake};

use crate::dual::Dual;
use crate::schedule::Schedule;

/// The rounds of one shaking.
const SHAKES: u64 = 9;

/// The best sites so far, and their cost.
#[derive(Clone, Debug)]
pub(crate) struct Incumbent<const D: usize> {
    pub(crate) sites: Vec<Site<D>>,
    pub(crate) cost: f64,
}

impl<const D: usize> Incumbent<D> {
    /// Where Cooper's alternation leads from these sites.
    pub(crate) fn alternated(
        cloud: &Cloud<D>,
        mut sites: Vec<Site<D>>,
        tolerance: f64,
        monitor: &dyn Monitor,
    ) -> Self {
        let cost = alternate(cloud, &mut sites, tolerance, monitor);
        Self { sites, cost }
    }

    /// Where a search with this effort leads from these sites.
    pub(crate) fn searched(
        &self,
        cloud: &Cloud<D>,
        effort: f64,
        seed: u64,
        monitor: &dyn Monitor,
    ) -> Self {
        let options = SearchOptions::default().with_seed(seed).with_effort(effort);
        let search = Search { options, monitor, report: &|_| () };
        let (sites, cost) = search.run(cloud, self.sites.len(), Some(&self.sites));
        Self { sites, cost }
    }

    /// Takes a rival's sites in each place where they are better, unless the work has been stopped.
    pub(crate) fn absorb(&mut self, cloud: &Cloud<D>, rival: Self, monitor: &dyn Monitor) {
        if monitor.should_stop() {
            return;
        }
        if rival.cost != self.cost {
            let sites = recombine(cloud, &self.sites, &rival.sites);
            if sites != self.sites {
                self.keep_better(Self::alternated(cloud, sites, 0.0, monitor));
            }
        }
        self.keep_better(rival);
    }

    /// Looks for the small gains that the alternation misses.
    pub(crate) fn shake(&mut self, cloud: &Cloud<D>, seed: u64, monitor: &dyn Monitor) {
        let mut sites = self.sites.clone();
        let cost = shake(cloud, &mut sites, SHAKES, seed, monitor);
        if !monitor.should_stop() {
            self.keep_better(Self { sites, cost });
        }
    }

    pub(crate) fn keep_better(&mut self, other: Self) {
        if other.cost < self.cost {
            *self = other;
        }
    }
}

pub(crate) type Evidence = pmedian_core::proof::Evidence<Dual>;

/// What is asked of a proof.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) gap: f64,
    pub(crate) schedule: Schedule,
    pub(crate) monitor: &'a dyn Monitor,
}

impl Goal<'_> {
    /// The bound that closes a node.
    pub(crate) fn target<const D: usize>(&self, incumbent: &Incumbent<D>) -> f64 {
        incumbent.cost * (1.0 - self.gap)
    }
}
