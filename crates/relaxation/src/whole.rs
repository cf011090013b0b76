//! The relaxation at a node whose sites take their rows whole, and the plans that it leads to.

use pmedian_core::geom::{Quiet, derive_seed};
use pmedian_core::proof::{MASTER_STEPS, Stage, Stuck, Verdict};

use crate::branch::Branch;
use crate::master;
use crate::node::Node;
use crate::relax::Relaxation;
use crate::services::{self, Services};

/// A node branches once its bound is known to within this part of what it falls short by, or after
/// so many rounds.
const SURE: f64 = 0.3;
const SURE_AT_ROOT: f64 = 0.1;
const ROUNDS: usize = 12;
/// The rounds of repacking at a node, and on a dive.
const REPACKING: usize = 30;
const REPACKING_ON_DIVE: usize = 10;
/// A dive takes at most so many steps. Each opens the sites that have this share, or gives this part
/// of the torn rows a site.
const DIVE_STEPS: usize = 60;
const MOSTLY: f64 = 0.7;
const DIVE_PART: f64 = 0.15;

impl Relaxation<'_> {
    /// Raises the node's bound until there is a verdict.
    pub(crate) fn run_whole(&mut self) -> Verdict<Branch> {
        let sure = if self.node.depth == 0 { SURE_AT_ROOT } else { SURE };
        for round in 1_usize.. {
            let is_anywhere = !self.prover.instance.model.is_listed();
            if is_anywhere {
                self.sharpen();
            }
            let mastered = master::improve(self.task(), self.node, MASTER_STEPS);
            let appraisal = self.appraise();
            let (task, bound) = (self.task(), self.node.evidence.bound);
            let is_out_of_reach = mastered.estimate < task.target
                && (mastered.estimate - appraisal.bound).abs() < sure * task.shortfall(bound);
            if self.is_done() {
                break;
            } else if task.cost - bound <= 2.0 * appraisal.margin {
                return Verdict::Stuck(Stuck::Precision);
            } else if !is_out_of_reach && !round.is_multiple_of(ROUNDS) {
                continue;
            }
            appraisal.fix.into_iter().for_each(|fix| self.node.apply(fix));
            let services = Services::of(task.instance, self.node);
            let mut branches = self.prover.domain.branches(self.task(), self.node, &services, None);
            if branches.is_empty() || self.searches || is_anywhere {
                self.round(&services, REPACKING);
            }
            // With no row in doubt, what holds the bound down is most likely a price that has yet to rise.
            if is_anywhere
                && round < ROUNDS
                && branches.iter().all(|it| matches!(it, Branch::Count(..)))
            {
                branches.clear();
            }
            if branches.is_empty() || is_anywhere {
                branches.extend(services.branches(task.instance, self.node, 0.0));
            }
            match self.searches {
                true if is_anywhere => self.search(),
                true => self.dive(),
                false => {}
            }
            if self.is_done() {
                break;
            } else if !branches.is_empty() {
                return Verdict::Branch(branches);
            } else if round >= Stage::HELD_ROUNDS {
                return Verdict::Stuck(Stuck::Relaxation);
            }
        }
        Verdict::Done
    }

    /// Nothing is smoothed here, but the smoothing sets how closely a quadtree is searched.
    fn sharpen(&mut self) {
        let (task, bound) = (self.task(), self.node.evidence.bound);
        let gap = if task.cost.is_finite() { task.cost - bound } else { task.shortfall(bound) };
        self.node.epsilon = task.smoothing.epsilon_for(0.5 * gap);
    }

    /// Offers the plan that the fractional solution points to, as it is and after so many rounds of
    /// repacking.
    fn round(&mut self, services: &Services, rounds: usize) {
        let (prover, instance) = (self.prover, &self.prover.instance);
        let (new, shares) = if instance.model.is_listed() {
            let new = prover.domain.round(instance, self.node);
            let shares = services.rounded(instance, &new);
            (new, shares)
        } else {
            services::packed(instance, self.node)
        };
        prover.offer(self.best, instance.model.plan(&new, &shares).ok());
        if !self.is_done() {
            let seed = derive_seed(prover.settings.seed, &[self.node.evidence.bound.to_bits()]);
            let found = prover.search.repack(&new, &shares, rounds, seed, &Quiet(prover.monitor));
            prover.offer(self.best, found);
        }
    }

    /// Settles the sites and then the rows that are nearest to settled, a few at a time, for as long
    /// as a better plan may be left. A best-first tree reaches such depths only at its end.
    fn dive(&mut self) {
        // A root's bounds are reported, and those of a dive hold only for some plans.
        let mut node = Node { depth: self.node.depth + 1, ..self.node.clone() };
        let mut dive =
            Relaxation { prover: self.prover, node: &mut node, best: self.best, searches: false };
        for _ in 0..DIVE_STEPS {
            if dive.is_done() {
                return;
            }
            let mut branches = dive.fullest_sites();
            if branches.is_empty() {
                let services = Services::of(&dive.prover.instance, dive.node);
                dive.round(&services, REPACKING_ON_DIVE);
                branches = services.likeliest(&dive.prover.instance, dive.node, DIVE_PART);
            }
            if branches.is_empty() {
                return;
            }
            branches.iter().for_each(|branch| dive.node.take(branch, true));
            dive.node.stiffen(dive.task().shortfall(dive.node.evidence.bound));
            master::improve(dive.task(), dive.node, MASTER_STEPS);
            dive.appraise();
        }
    }

    /// Branches on the fractional sites that are mostly open, or else on the fullest.
    fn fullest_sites(&self) -> Vec<Branch> {
        let fractional = self.node.undecided_shares().filter(|it| (0.02..0.98).contains(&it.1));
        let mut sites: Vec<_> = fractional.collect();
        sites.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mostly = sites.partition_point(|&(_, share)| share >= MOSTLY);
        let left = self.prover.instance.new_sites().map(|new| self.node.still_to_choose(new));
        sites.truncate(mostly.max(1).min(left.unwrap_or(usize::MAX)));
        sites.into_iter().map(|(site, _)| Branch::Site(site)).collect()
    }
}
