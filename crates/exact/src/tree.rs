//! The plain problem's part in the branch and bound.

use std::convert::Infallible;

use pmedian_core::Split;
use pmedian_core::proof::{self, MASTER_STEPS, Prover, Verdict, strongest_branch};
use pmedian_geom::{Monitor, derive_seed};

use crate::dual::{Dual, Instance};
use crate::goal::{Evidence, Goal, Incumbent};
use crate::master::{self, Effort};
use crate::node::Node;

/// The master's steps for each child in strong branching.
const TRIAL_STEPS: usize = 30;
/// A count this near either end of its split leaves one child as it was.
const WHOLE: f64 = 0.08;
/// A child's bound rises by about this part of what its master did.
const EXPECTED_RISE: f64 = 0.7;

pub(crate) type Record = proof::Record<Dual, Split, Infallible>;

/// A whole proof in working coordinates.
pub(crate) struct PlainProver<'a, const D: usize> {
    pub(crate) instance: Instance<'a, D>,
    pub(crate) goal: Goal<'a>,
    pub(crate) seed: u64,
    pub(crate) keep_duals: bool,
    /// Hears the cost and a bound.
    pub(crate) report: &'a (dyn Fn(f64, f64) + Sync),
}

impl<const D: usize> Prover for PlainProver<'_, D> {
    type Node = Node<D>;
    type Dual = Dual;
    type Branch = Split;
    type Fix = Infallible;
    type Incumbent = Incumbent<D>;
    const BATCH: usize = 16;

    fn monitor(&self) -> &dyn Monitor {
        self.goal.monitor
    }

    fn target(&self, best: &Incumbent<D>) -> f64 {
        self.goal.target(best)
    }

    fn evidence(node: &Node<D>) -> &Evidence {
        &node.evidence
    }

    fn relax(&self, node: &mut Node<D>, best: &mut Incumbent<D>, steps: usize) -> Verdict<Split> {
        // Only the root's bound holds for every solution.
        let report: &dyn Fn(f64, f64) = if steps == 0 { self.report } else { &|_, _| () };
        let splits = node.relax(&self.instance, best, self.goal, report);
        if splits.is_empty() { Verdict::Done } else { Verdict::Branch(splits) }
    }

    fn divide(
        &self,
        node: &mut Node<D>,
        splits: &[Split],
        best: &Incumbent<D>,
    ) -> (Split, [(Node<D>, f64); 2]) {
        let (instance, monitor) = (&self.instance, self.goal.monitor);
        let shortfall = best.cost - node.evidence.bound;
        // A branch moves the prices of one place by about the whole shortfall, and that is quick
        // only if τ is not far smaller. So the more sites share the blur, the more there must be.
        let blur = (0.05 * instance.sites as f64).clamp(1.5, 15.0) * shortfall;
        node.epsilon = instance.smoothing(best.cost, node.epsilon).epsilon_for(blur);
        let smoothing = instance.smoothing(best.cost, node.epsilon);
        let settle = |Node { constraints, dual, pool, .. }: &mut Node<D>, steps: usize| {
            let effort =
                Effort { steps, least_gain: self.goal.schedule.least_gain, is_careful: true };
            master::improve(instance, constraints, smoothing, effort, dual, pool, monitor).value
        };
        let mut parent = node.clone();
        settle(&mut parent, MASTER_STEPS);
        let trials = self.goal.schedule.trials;
        let splits = lasting(&parent, splits, trials, monitor);
        let child = |split: &Split, second| parent.child(split.constraints()[usize::from(second)]);
        let trial = |child: &mut Node<D>| settle(child, TRIAL_STEPS);
        let (split, tried) = strongest_branch(&parent, &splits, shortfall, trials, child, trial);
        let children = [0, 1]
            .map(|side| (node.child(split.constraints()[side]), EXPECTED_RISE * tried[side].1));
        (split, children)
    }

    fn absorb(&self, best: &mut Incumbent<D>, found: Vec<Incumbent<D>>) {
        let cost = best.cost;
        for rival in found.into_iter().filter(|rival| rival.cost < cost) {
            best.absorb(self.instance.cloud, rival.clone(), self.goal.monitor);
            // A node found it before any stop.
            best.keep_better(rival);
        }
    }

    fn search_again(&self, best: &mut Incumbent<D>, steps: usize) {
        if steps < self.goal.schedule.search_again_from {
            return;
        }
        let (cloud, monitor) = (self.instance.cloud, self.goal.monitor);
        let seed = derive_seed(self.seed, &[steps as u64]);
        let rival = best.searched(cloud, 0.25 * (steps as f64).sqrt(), seed, monitor);
        best.absorb(cloud, rival, monitor);
    }

    fn report(&self, best: &Incumbent<D>, bound: f64) {
        (self.report)(best.cost, bound);
    }

    fn name(&self) -> Option<&'static str> {
        Some("tree")
    }
}

/// The splits that are still fractional under the children's smoothing, with new ones in place of
/// the others. If there are none, it is those that were offered.
fn lasting<const D: usize>(
    node: &Node<D>,
    offered: &[Split],
    trials: usize,
    monitor: &dyn Monitor,
) -> Vec<Split> {
    let is_fractional = |split: &Split| {
        let inside = node.pool.iter().filter(|column| split.rect.contains(column.peak.chart));
        let fraction = inside.map(|column| column.share).sum::<f64>() - split.count as f64;
        (WHOLE..1.0 - WHOLE).contains(&fraction)
    };
    let mut lasting: Vec<Split> = offered.iter().copied().filter(is_fractional).collect();
    if lasting.len() < trials {
        let meets_none = |new: &Split| lasting.iter().all(|old| !old.rect.meets(&new.rect));
        let new: Vec<Split> = node.splits(monitor).into_iter().filter(meets_none).collect();
        lasting.extend(new.into_iter().filter(is_fractional).take(trials - lasting.len()));
    }
    if lasting.is_empty() { offered.to_vec() } else { lasting }
}
