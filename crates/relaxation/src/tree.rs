//! Branch and bound: which node to work on next, and how to divide it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use pmedian_certificate::StudyNode;
use pmedian_core::geom::{Quiet, derive_seed};
use rayon::prelude::*;

use crate::Ending;
use crate::branch::Branch;
use crate::master;
use crate::node::Node;
use crate::prover::{Incumbent, Prover};
use crate::record::{Names, Record};
use crate::relax::{MASTER_STEPS, Relaxation, Verdict};
use crate::smoothing::{FIRST_EPSILON, LEAST_EPSILON};
use crate::start;

/// The master's steps for each child in strong branching.
const TRIAL_STEPS: usize = 25;
/// Every node searches from its fractional solution until there have been this many, and then
/// one in this many does.
const SEARCHES: usize = 16;
/// A further search has this effort, times the root of the steps so far. With sites anywhere, the
/// fractional solutions are the better guide.
const EFFORT_LISTED: f64 = 0.1;
const EFFORT_ANYWHERE: f64 = 0.015;

/// A leaf that may yet be improved.
struct Open {
    /// Its index in the record.
    leaf: usize,
    node: Box<Node>,
    /// Empty until it has been relaxed. A better plan may close it before the choice is paid for.
    branches: Vec<Branch>,
}

/// One step of work on an open leaf.
enum Step {
    Relaxed(Verdict),
    Divided(Branch, Box<[Node; 2]>),
}

pub(crate) struct Tree<'a> {
    prover: &'a Prover<'a>,
    record: Record,
    open: BinaryHeap<Open>,
    /// The least bound of the plans that are in no open leaf.
    closed: f64,
    /// The leaves that are not open, if they are kept.
    kept: Option<Vec<Open>>,
    /// What keeps that from rising.
    pub(crate) limit: Ending,
    pub(crate) steps: usize,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(prover: &'a Prover<'a>, best: &Incumbent) -> Self {
        let root = start::root(prover, best);
        let open = BinaryHeap::from([Open { leaf: 0, node: Box::new(root), branches: Vec::new() }]);
        Self::of(prover, Record::new(prover.settings.certificate), open)
    }

    fn of(prover: &'a Prover<'a>, record: Record, open: BinaryHeap<Open>) -> Self {
        let (closed, limit) = (f64::INFINITY, Ending::BoundLimit);
        Self { prover, record, open, closed, kept: None, limit, steps: 0 }
    }

    /// Readies a new tree for [`Self::transplanted`].
    pub(crate) fn keeping_leaves(self) -> Self {
        Self { kept: Some(Vec::new()), ..self }
    }

    /// The same branches in another study with sites anywhere. Each leaf is converted, and open.
    pub(crate) fn transplanted<'b>(
        &self,
        prover: &'b Prover<'b>,
        convert: impl Fn(&Node) -> Node + Sync,
    ) -> Tree<'b> {
        let kept = self.kept.as_ref().expect("without every leaf, some plans would have no bound");
        let leaves: Vec<&Open> = self.open.iter().chain(kept).collect();
        let converted = |&&Open { leaf, ref node, .. }: &&Open| Open {
            leaf,
            node: Box::new(convert(node)),
            branches: Vec::new(),
        };
        let leaves: Vec<Open> = leaves.par_iter().with_max_len(1).map(converted).collect();
        Tree::of(prover, self.record.clone(), leaves.into())
    }

    /// Works on the lowest bounds until no open leaf holds the whole bound down, or the tree has
    /// taken `most_steps`, or a bound that is `known` from elsewhere is enough.
    pub(crate) fn grow(&mut self, best: &mut Incumbent, most_steps: usize, known: f64) {
        let prover = self.prover;
        while self.steps < most_steps
            && known < prover.target(best)
            && !prover.monitor.should_stop()
        {
            // The size of a batch does not follow the threads, so that the result does not.
            let (size, enough) =
                ((self.open.len() / 3).clamp(2, 32), prover.target(best).min(self.closed));
            let mut batch = Vec::new();
            while batch.len() < size && self.lowest_open() < enough {
                batch.extend(self.open.pop());
            }
            if batch.is_empty() {
                break;
            }
            let work = |(index, open): (usize, &mut Open)| {
                let mut best = best.clone();
                (self.step(open, &mut best, self.steps + index), best)
            };
            let done: Vec<_> = batch.par_iter_mut().enumerate().with_max_len(1).map(work).collect();
            let before = self.steps;
            self.steps += done
                .iter()
                .filter(|done| !matches!(done.0, Step::Relaxed(Verdict::Paused)))
                .count();
            for (open, (step, found)) in batch.into_iter().zip(done) {
                best.merge(found);
                self.note(open, step);
            }
            // A gap that stays open may be the plan's fault: search again as the tree doubles.
            if prover.searches_again
                && self.bound() < prover.target(best)
                && before.checked_ilog2() != self.steps.checked_ilog2()
            {
                self.search_again(best);
            }
            prover.report(best, self.bound().max(known));
        }
    }

    /// The tree for a certificate.
    pub(crate) fn nodes(mut self, names: &Names) -> Vec<StudyNode> {
        self.open.iter().for_each(|open| self.record.close(open.leaf, &open.node.evidence));
        self.record.nodes(&self.prover.instance, names)
    }

    /// The open node with the lowest bound.
    pub(crate) fn lowest(&self) -> Option<&Node> {
        self.open.peek().map(|open| &*open.node)
    }

    fn lowest_open(&self) -> f64 {
        self.lowest().map_or(f64::INFINITY, |node| node.evidence.bound)
    }

    pub(crate) fn bound(&self) -> f64 {
        self.lowest_open().min(self.closed)
    }

    fn step(&self, open: &mut Open, best: &mut Incumbent, number: usize) -> Step {
        if open.branches.is_empty() {
            let searches =
                number < SEARCHES || number.is_multiple_of(SEARCHES) || best.plan.is_none();
            let node = &mut open.node;
            return Step::Relaxed(Relaxation { prover: self.prover, node, best, searches }.run());
        }
        let (branch, children) = self.strong_branch(&mut open.node, &open.branches, best);
        Step::Divided(branch, children)
    }

    /// Tries each branch on the master alone, which is far quicker than relaxing its children, and
    /// takes the one that raises both most.
    fn strong_branch(
        &self,
        node: &mut Node,
        branches: &[Branch],
        best: &Incumbent,
    ) -> (Branch, Box<[Node; 2]>) {
        let task = self.prover.task(best, node);
        let shortfall = task.shortfall(node.evidence.bound);
        let blur = task.smoothing.facilities * task.smoothing.site_cost;
        // The children start with about as much blur as they have to make up.
        node.epsilon = (1.5 * shortfall / blur).clamp(LEAST_EPSILON, FIRST_EPSILON);
        let task = self.prover.task(best, node);
        self.prover.domain.thin(task, node);
        let children =
            |branch: &Branch| Box::new([false, true].map(|second| node.child(branch, second)));
        if let [only] = branches {
            return (only.clone(), children(only));
        }
        master::improve(task, node, MASTER_STEPS);
        // The same steps with no branch also gain a little, which is no merit of one.
        let before = master::improve(task, &mut node.clone(), TRIAL_STEPS).value;
        let mut chosen = None;
        for branch in branches {
            let mut children = Box::new([false, true].map(|second| node.child(branch, second)));
            let rises = children.each_mut().map(|child| {
                (master::improve(task, child, TRIAL_STEPS).value - before) / shortfall
            });
            // A rise past the shortfall closes a child, so it counts for little more than that.
            let promise: f64 = rises
                .iter()
                .map(|&rise| if rise > 0.0 { rise.min(1.2) } else { 0.0 } + 0.02)
                .product();
            if chosen.as_ref().is_none_or(|(most, _)| promise > *most) {
                chosen = Some((promise, (branch.clone(), children)));
            }
            if promise > 1.0 {
                break;
            }
        }
        chosen.expect("there is a branch").1
    }

    fn note(&mut self, Open { mut leaf, mut node, .. }: Open, step: Step) {
        for fix in std::mem::take(&mut node.fixes) {
            self.closed = self.closed.min(fix.evidence.bound);
            leaf = self.record.fix(leaf, fix);
        }
        match step {
            Step::Divided(branch, children) => {
                let leaves = self.record.branch(leaf, &branch)..;
                let open = |(leaf, node)| Open { leaf, node: Box::new(node), branches: Vec::new() };
                self.open.extend(leaves.zip(*children).map(open));
            }
            Step::Relaxed(Verdict::Branch(branches)) => {
                self.open.push(Open { leaf, node, branches })
            }
            Step::Relaxed(Verdict::Paused) => {
                self.open.push(Open { leaf, node, branches: Vec::new() })
            }
            Step::Relaxed(verdict) => {
                if let (Verdict::Stuck(limit), true) = (verdict, node.evidence.bound < self.closed)
                {
                    self.limit = limit;
                }
                self.closed = self.closed.min(node.evidence.bound);
                self.record.close(leaf, &node.evidence);
                if let Some(kept) = &mut self.kept {
                    kept.push(Open { leaf, node, branches: Vec::new() });
                }
            }
        }
    }

    fn search_again(&self, best: &mut Incumbent) {
        let Prover { search, settings, monitor, .. } = self.prover;
        let seed = derive_seed(settings.seed, &[self.steps as u64]);
        let is_listed = self.prover.instance.study.candidates().is_some();
        let effort =
            if is_listed { EFFORT_LISTED } else { EFFORT_ANYWHERE } * (self.steps as f64).sqrt();
        let found = match &best.plan {
            Some(plan) => search.improve(&plan.new_placements(), seed, effort, &Quiet(*monitor)),
            None => search.find(seed, effort, &Quiet(*monitor)),
        };
        best.keep_better(found.ok());
    }
}

/// The lowest bound comes first, and of equals the deepest.
impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = other.node.evidence.bound.total_cmp(&self.node.evidence.bound);
        by_bound.then(self.node.depth.cmp(&other.node.depth))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}
