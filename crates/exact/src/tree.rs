//! Branch and bound: which node to work on next.

use std::sync::Arc;

use pmedian_core::Split;
use pmedian_geom::derive_seed;
use rayon::prelude::*;

use crate::dual::Instance;
use crate::goal::{Goal, Incumbent};
use crate::node::Node;
use crate::proof_tree::ProofTree;
use crate::smoothing::{FIRST_EPSILON, LEAST_EPSILON, Smoothing};
use crate::strong_branching::best_split;

/// A leaf that may yet be improved.
struct Open<const D: usize> {
    /// Its index in the proof tree.
    leaf: usize,
    node: Node<D>,
    /// A guess at its bound. The lowest is worked on first.
    outlook: f64,
    /// Empty until it has been relaxed. A better incumbent may close it before the choice is paid for.
    splits: Vec<Split>,
}

/// One step of work on an open leaf.
enum Step {
    /// The splits that may close it, if it needs any.
    Relaxed(Vec<Split>),
    /// The best split, and the rise that it promises in each child.
    Branched(Split, [f64; 2]),
}

/// A branch and bound in progress.
pub(crate) struct BranchAndBound<'a, const D: usize> {
    instance: &'a Instance<'a, D>,
    proof_tree: ProofTree,
    open: Vec<Open<D>>,
    /// Whether finished leaves keep their prices.
    keep_duals: bool,
    seed: u64,
    steps: usize,
}

impl<'a, const D: usize> BranchAndBound<'a, D> {
    pub(crate) fn new(
        instance: &'a Instance<D>,
        root: Node<D>,
        keep_duals: bool,
        seed: u64,
    ) -> Self {
        Self {
            instance,
            proof_tree: ProofTree::undivided(root.evidence.clone()),
            open: vec![Open { leaf: 0, node: root, outlook: 0.0, splits: Vec::new() }],
            keep_duals,
            seed,
            steps: 0,
        }
    }

    /// Works on the lowest bounds until none is open or the monitor stops it.
    pub(crate) fn grow(
        mut self,
        incumbent: &mut Incumbent<D>,
        goal: Goal,
        report: &(dyn Fn(f64, f64) + Sync),
    ) -> ProofTree {
        while !self.open.is_empty() && !goal.monitor.should_stop() {
            self.open.sort_by(|a, b| b.outlook.total_cmp(&a.outlook));
            // The size of a batch does not follow the threads, so that the result does not.
            let size = (self.open.len() / 3).clamp(2, 16);
            let mut batch = self.open.split_off(self.open.len().saturating_sub(size));
            // Only the root's bound holds for every solution.
            let heard: &(dyn Fn(f64, f64) + Sync) =
                if self.steps == 0 { report } else { &|_, _| () };
            let work = |open: &mut Open<D>| {
                let mut incumbent = incumbent.clone();
                (self.step(open, &mut incumbent, goal, heard), incumbent)
            };
            let (steps, plans): (Vec<_>, Vec<_>) =
                batch.par_iter_mut().with_max_len(1).map(work).unzip();
            let cost = incumbent.cost;
            for found in plans.into_iter().filter(|found| found.cost < cost) {
                incumbent.absorb(self.instance.cloud, found, goal.monitor);
            }
            let before = self.steps;
            self.steps += batch.len();
            batch.into_iter().zip(steps).for_each(|(open, step)| self.record(open, step));
            // A gap that stays open may be the incumbent's fault: search again as the tree doubles.
            if !self.open.is_empty() && before.checked_ilog2() != self.steps.checked_ilog2() {
                self.search_again(incumbent, goal);
            }
            self.open.retain(|open| open.node.evidence.bound < goal.target(incumbent));
            report(incumbent.cost, self.proof_tree.bound());
        }
        self.proof_tree
    }

    fn step(
        &self,
        open: &mut Open<D>,
        incumbent: &mut Incumbent<D>,
        goal: Goal,
        report: &dyn Fn(f64, f64),
    ) -> Step {
        let node = &mut open.node;
        if open.splits.is_empty() {
            return Step::Relaxed(node.relax(self.instance, incumbent, goal, report));
        }
        let shortfall = incumbent.cost - node.evidence.bound;
        // A branch moves the prices of one place by about the whole shortfall, and that is quick
        // only if τ is not far smaller. So the more sites share the blur, the more there must be.
        let sites = self.instance.sites as f64;
        let blur = (0.05 * sites).clamp(1.5, 15.0) * shortfall;
        let blur_rate = sites * self.instance.site_cost(incumbent.cost);
        node.epsilon = (blur / blur_rate).clamp(LEAST_EPSILON, FIRST_EPSILON);
        let smoothing = Smoothing::new(self.instance, incumbent.cost, node.epsilon);
        let (split, rises) =
            best_split(self.instance, node, &open.splits, smoothing, shortfall, goal.monitor);
        Step::Branched(split, rises)
    }

    fn record(&mut self, Open { leaf, mut node, .. }: Open<D>, step: Step) {
        let bound = node.evidence.bound;
        match step {
            Step::Relaxed(splits) => {
                if !self.keep_duals {
                    node.evidence.dual = Arc::default();
                }
                self.proof_tree.record(leaf, node.evidence.clone());
                if !splits.is_empty() {
                    self.open.push(Open { leaf, node, outlook: bound, splits });
                }
            }
            Step::Branched(split, rises) => {
                let leaves = self.proof_tree.divide(leaf, split);
                for ((leaf, constraint), rise) in
                    leaves.into_iter().zip(split.constraints()).zip(rises)
                {
                    let (node, outlook) = (node.child(constraint), bound + 0.7 * rise);
                    self.open.push(Open { leaf, node, outlook, splits: Vec::new() });
                }
            }
        }
    }

    fn search_again(&self, incumbent: &mut Incumbent<D>, goal: Goal) {
        let (cloud, seed) = (self.instance.cloud, derive_seed(self.seed, &[self.steps as u64]));
        let rival =
            incumbent.searched(cloud, 0.25 * (self.steps as f64).sqrt(), seed, goal.monitor);
        incumbent.absorb(cloud, rival, goal.monitor);
    }
}
