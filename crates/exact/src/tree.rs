//! Branch and bound: the tree of cases, each leaf with its evidence.

use std::sync::Arc;

use pmedian_geom::derive_seed;
use pmedian_search::SearchOptions;
use pmedian_search::internal::Search;
use rayon::prelude::*;

use crate::dual::Instance;
use crate::relax::{Evidence, Goal, Node, Plan, Verdict};
use crate::rule::{Rule, Split};

/// The nodes worked on at once. It does not follow the threads, so that the result does not.
const BATCH: usize = 8;

/// A case of the proof.
#[derive(Clone, Debug)]
pub(crate) enum Case {
    /// Divided into the cases at this index and the next.
    Divided(Split, usize),
    Leaf(Evidence),
}

/// Cases that cover every solution; the first is all of them.
#[derive(Clone, Debug)]
pub(crate) struct Cases(Vec<Case>);

impl Cases {
    pub(crate) fn undivided(evidence: Evidence) -> Self {
        Self(vec![Case::Leaf(evidence)])
    }

    /// The least bound of any leaf.
    pub(crate) fn bound(&self) -> f64 {
        let bound = |case: &Case| {
            if let Case::Leaf(evidence) = case { evidence.bound } else { f64::INFINITY }
        };
        self.0.iter().map(bound).fold(f64::INFINITY, f64::min)
    }

    /// Calls `visit` on each case in preorder, with the rules above it.
    pub(crate) fn walk(&mut self, mut visit: impl FnMut(&mut Case, &[Rule])) {
        let mut stack = vec![(0, Vec::new())];
        while let Some((index, rules)) = stack.pop() {
            visit(&mut self.0[index], &rules);
            if let Case::Divided(split, first) = self.0[index] {
                let children = (first..first + 2).zip(split.rules()).rev();
                stack.extend(children.map(|(child, rule)| (child, [&rules[..], &[rule]].concat())));
            }
        }
    }
}

/// A branch and bound in progress.
pub(crate) struct Tree<'a, const D: usize> {
    instance: &'a Instance<'a, D>,
    pub(crate) cases: Cases,
    /// The leaves that may yet be improved, with their indices in `cases`.
    open: Vec<(usize, Node<D>)>,
    /// Whether finished leaves keep their prices.
    keep_duals: bool,
    seed: u64,
    solved: usize,
}

impl<'a, const D: usize> Tree<'a, D> {
    pub(crate) fn new(
        instance: &'a Instance<D>,
        root: Node<D>,
        keep_duals: bool,
        seed: u64,
    ) -> Self {
        Self {
            instance,
            cases: Cases::undivided(root.evidence.clone()),
            open: vec![(0, root)],
            keep_duals,
            seed,
            solved: 0,
        }
    }

    /// Works on the lowest bounds until none is open, the monitor stops it, or `most_nodes` are done.
    pub(crate) fn grow(
        &mut self,
        plan: &mut Plan<D>,
        goal: Goal,
        most_nodes: usize,
        report: &(dyn Fn(f64, f64) + Sync),
    ) {
        while !self.open.is_empty() && self.solved < most_nodes && !goal.monitor.should_stop() {
            self.open.sort_by(|a, b| b.1.evidence.bound.total_cmp(&a.1.evidence.bound));
            let mut batch = self.open.split_off(self.open.len().saturating_sub(BATCH));
            let relax = |(_, node): &mut (usize, Node<D>)| {
                let mut plan = plan.clone();
                // Only the root's bound holds for every solution.
                let verdict = node.relax(
                    self.instance,
                    &mut plan,
                    goal,
                    if self.solved == 0 { report } else { &|_, _| () },
                );
                (verdict, plan)
            };
            let (verdicts, plans): (Vec<_>, Vec<_>) =
                batch.par_iter_mut().with_max_len(1).map(relax).unzip();
            plans.into_iter().for_each(|found| plan.keep_better(found));
            let before = self.solved;
            self.solved += batch.len();
            for ((index, node), verdict) in batch.into_iter().zip(verdicts) {
                self.record(index, node, verdict, plan.cost);
            }
            // A gap that stays open may be the plan's fault: search again as the tree doubles.
            if !self.open.is_empty() && before.checked_ilog2() != self.solved.checked_ilog2() {
                let options = SearchOptions::default()
                    .with_seed(derive_seed(self.seed, &[self.solved as u64]))
                    .with_effort(0.25 * (self.solved as f64).sqrt());
                let search = Search { options, monitor: goal.monitor, report: &|_| () };
                let (sites, cost) =
                    search.run(self.instance.cloud, self.instance.sites, Some(&plan.sites));
                plan.keep_better(Plan { sites, cost });
            }
            report(plan.cost, self.cases.bound());
        }
    }

    fn record(&mut self, index: usize, mut node: Node<D>, verdict: Verdict, cost: f64) {
        if !self.keep_duals {
            node.evidence.dual = Arc::default();
        }
        let Verdict::Branch(split) = verdict else {
            self.cases.0[index] = Case::Leaf(node.evidence);
            return;
        };
        self.cases.0[index] = Case::Divided(split, self.cases.0.len());
        for rule in split.rules() {
            self.open.push((self.cases.0.len(), node.child(rule, cost)));
            self.cases.0.push(Case::Leaf(node.evidence.clone()));
        }
    }
}
