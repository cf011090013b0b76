//! The search from coarse to fine.
//!
//! Patterns are decided on a cloud with some dozens of points for each site, where moves are
//! cheap. Each finer cloud then needs only the alternation, from sites that are nearly right.

use pmedian_altern::internal::alternate;
use pmedian_core::{Cloud, Grace, Site};
use pmedian_geom::{Monitor, seeded_rng};
use rayon::prelude::*;

use crate::SearchOptions;
use crate::patch::{MAX_POINTS, Patch, Walk};

/// Up to this many sites are searched as one patch.
const ONE_PATCH: usize = 20;
/// How much smaller each cloud is than the last.
const SHRINK: usize = 8;
/// The most plans that pass from one cloud to the next.
const RIVALS: usize = 8;

/// Sites and their cost.
pub(crate) type Plan<const D: usize> = (Vec<Site<D>>, f64);

/// A search in working coordinates.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// Its seed and effort.
    pub options: SearchOptions,
    /// What may stop it.
    pub monitor: &'a dyn Monitor,
    /// Hears each better cost on the full cloud.
    pub report: &'a (dyn Fn(f64) + Sync),
}

impl Search<'_> {
    /// Places `count` sites, or one on each point if there are fewer, and returns their cost too.
    /// A `start` has `count` sites.
    pub fn run<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        count: usize,
        start: Option<&[Site<D>]>,
    ) -> Plan<D> {
        if count == 0 || cloud.len() <= count {
            let sites: Vec<_> = cloud.spots().take(count).map(|spot| spot.at).collect();
            let cost = cloud.cost(&sites);
            return (sites, cost);
        }
        // Coarse work is a small part of a large problem's time, so it gets more.
        let boost = (cloud.len() as f64 / (2000.0 + 200.0 * count as f64)).sqrt().clamp(1.0, 8.0);
        let options = self.options.with_effort(self.options.effort.max(0.0) * boost);
        // A search from given sites has those to fall back on.
        let grace = Grace::new(self.monitor, cloud.len() * count, self.options.effort);
        if start.is_some() {
            grace.end();
        }
        let report = |cost| {
            grace.end();
            (self.report)(cost);
        };
        let search = Search { options, monitor: &grace, report: &report };
        let plan = search.plans(cloud, count, start, 1).swap_remove(0);
        (self.report)(plan.1);
        plan
    }

    /// Up to `keep` plans for this cloud, the best first.
    fn plans<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        count: usize,
        start: Option<&[Site<D>]>,
        keep: usize,
    ) -> Vec<Plan<D>> {
        let coarsest = if count <= ONE_PATCH { 1000 } else { 64 * count };
        let mut plans = if cloud.len() > 2 * coarsest {
            let (coarse, _) = cloud.coarsen(coarsest.max(cloud.len() / SHRINK));
            let quiet = Self { report: &|_| (), ..*self };
            // Rivals that a coarse cloud cannot tell apart go on while that is cheap.
            quiet.plans(&coarse, count, start, if cloud.len() <= 1 << 16 { RIVALS } else { 1 })
        } else if count <= ONE_PATCH && cloud.len() <= MAX_POINTS {
            self.walks(cloud, count, start)
        } else {
            vec![self.rounds(cloud, count, start)]
        };
        plans.truncate(RIVALS);
        let tolerance = if cloud.len() > 1 << 14 { 1e-7 } else { 0.0 };
        plans
            .par_iter_mut()
            .for_each(|(sites, cost)| *cost = alternate(cloud, sites, tolerance, self.monitor));
        plans.sort_by(|a, b| a.1.total_cmp(&b.1));
        plans.truncate(keep);
        plans
    }

    /// Independent walks on the whole cloud, the best first.
    fn walks<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        count: usize,
        start: Option<&[Site<D>]>,
    ) -> Vec<Plan<D>> {
        let spots: Vec<_> = cloud.spots().collect();
        // More effort means longer walks up to a point, and more of them.
        let stretch = self.options.effort.sqrt().min(4.0);
        let moves = (5.0 * count as f64 * stretch) as usize;
        let walk = Walk { moves, tolerance: 1e-4, heat: 0.05 };
        let run = |index: u64| {
            let start = start.filter(|_| index == 0).unwrap_or(&[]);
            let wanted = index == 0 || !self.monitor.should_stop();
            wanted.then(|| {
                Patch::new(&spots).solve(
                    start,
                    count,
                    walk,
                    &mut seeded_rng(self.options.seed, &[index]),
                )
            })
        };
        let walk_count =
            (4.0 * self.options.effort / stretch.max(0.25)).ceil().clamp(1.0, 1e6) as u64;
        let mut plans: Vec<_> = (0..walk_count).into_par_iter().filter_map(run).collect();
        plans.sort_by(|a, b| a.1.total_cmp(&b.1));
        plans.dedup_by(|a, b| a.1 - b.1 <= 1e-6 * a.1);
        plans
    }
}
