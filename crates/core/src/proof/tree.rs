//! Best-first branch and bound: which node to work on next, for any [`Prover`].

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use pmedian_geom::Monitor;
use rayon::prelude::*;

use super::{Entry, Evidence, Record};

/// What a [`BranchAndBound`] asks of a bound and its search. Each call is for a whole node.
pub trait Prover: Sync {
    /// The plans that obey some decisions, and the work so far on their bound.
    type Node: Send + Sync;
    /// The prices behind a bound.
    type Dual: Clone + Default + Send + Sync;
    /// A way to divide a node in two.
    type Branch: Clone + Send + Sync;
    /// Decisions that a dual settles, because any other would close the node.
    type Fix: Clone + Send + Sync;
    /// The best plan so far.
    type Incumbent: Clone + Send + Sync;
    /// The most nodes that are worked on at once.
    const BATCH: usize;

    /// What may stop the work.
    fn monitor(&self) -> &dyn Monitor;

    /// The bound that closes a node.
    fn target(&self, best: &Self::Incumbent) -> f64;

    /// The node's bound so far.
    fn evidence(node: &Self::Node) -> &Evidence<Self::Dual>;

    /// The fixes made since the last call, each after the bound of the plans that it rules out.
    fn take_fixes(_: &mut Self::Node) -> Vec<(f64, Self::Fix)> {
        Vec::new()
    }

    /// Raises a node's bound until there is a verdict. The tree has taken `steps` before this one.
    fn relax(
        &self,
        node: &mut Self::Node,
        best: &mut Self::Incumbent,
        steps: usize,
    ) -> Verdict<Self::Branch>;

    /// Takes one of the branches, and gives each child with a guess at how far its bound will rise.
    fn divide(
        &self,
        node: &mut Self::Node,
        branches: &[Self::Branch],
        best: &Self::Incumbent,
    ) -> (Self::Branch, [(Self::Node, f64); 2]);

    /// Takes what is better in the incumbents that a batch of nodes ended with.
    fn absorb(&self, best: &mut Self::Incumbent, found: Vec<Self::Incumbent>);

    /// Looks for a better plan, with an effort to suit a tree of so many steps.
    fn search_again(&self, best: &mut Self::Incumbent, steps: usize);

    /// Hears a bound on every plan.
    fn report(&self, best: &Self::Incumbent, bound: f64);

    /// What the trace calls the tree. One of many small trees has no name, and is not traced.
    fn name(&self) -> Option<&'static str>;
}

/// Why work on a node ended.
pub enum Verdict<Branch> {
    /// It is closed, or the monitor stopped the work.
    Done,
    /// The relaxation cannot close it, but one of these branches may.
    Branch(Vec<Branch>),
    /// Its bound has risen so far that other nodes may matter more.
    Paused,
    /// Nothing can raise its bound further.
    Stuck(Stuck),
}

/// What keeps a bound from rising.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// The allowance for rounding.
    Precision,
    /// The relaxation has a gap that no branch cuts off.
    Relaxation,
}

/// A leaf that may yet be improved.
struct Open<P: Prover> {
    /// Its index in the record.
    leaf: usize,
    depth: usize,
    bound: f64,
    /// A guess at its final bound.
    outlook: f64,
    node: Box<P::Node>,
    /// Empty until it has been relaxed. A better plan may close it before the choice is paid for.
    branches: Vec<P::Branch>,
}

/// One step of work on an open leaf.
enum Step<P: Prover> {
    Relaxed(Verdict<P::Branch>),
    Divided(P::Branch, Box<[(P::Node, f64); 2]>),
}

/// A branch and bound in progress.
pub struct BranchAndBound<P: Prover> {
    /// It holds each leaf's latest evidence, so it backs [`Self::bound`] at any moment.
    pub record: Record<P::Dual, P::Branch, P::Fix>,
    open: BinaryHeap<Open<P>>,
    /// The least bound of the plans that are in no open leaf.
    closed: f64,
    /// The leaves that are not open, if they are kept.
    kept: Option<Vec<Open<P>>>,
    /// What keeps the bound from rising, once no leaf is open.
    pub stuck: Stuck,
    /// The nodes relaxed to a verdict, and those divided.
    pub steps: usize,
}

impl<P: Prover> BranchAndBound<P> {
    /// A tree of one node, which is recorded only if a certificate is wanted.
    pub fn new(root: P::Node, is_recorded: bool) -> Self {
        Self::of(Record::new(Evidence::default(), is_recorded), [Open::new(0, 0, root, 0.0)])
    }

    fn of(
        record: Record<P::Dual, P::Branch, P::Fix>,
        leaves: impl IntoIterator<Item = Open<P>>,
    ) -> Self {
        let (open, closed) = (BinaryHeap::new(), f64::INFINITY);
        let mut tree =
            Self { record, open, closed, kept: None, stuck: Stuck::Relaxation, steps: 0 };
        leaves.into_iter().for_each(|leaf| tree.reopen(leaf));
        tree
    }

    /// Readies a new tree for [`Self::transplanted`].
    pub fn keeping_leaves(self) -> Self {
        Self { kept: Some(Vec::new()), ..self }
    }

    /// The same branches for another problem in which they mean the same. Each leaf is converted,
    /// and open.
    pub fn transplanted<Q>(&self, convert: impl Fn(&P::Node) -> Q::Node + Sync) -> BranchAndBound<Q>
    where
        Q: Prover<Dual = P::Dual, Branch = P::Branch, Fix = P::Fix>,
    {
        let kept = self.kept.as_ref().expect("without every leaf, some plans would have no bound");
        let leaves: Vec<&Open<P>> = self.open.iter().chain(kept).collect();
        let converted = |old: &&Open<P>| Open::new(old.leaf, old.depth, convert(&old.node), 0.0);
        let leaves: Vec<Open<Q>> = leaves.par_iter().with_max_len(1).map(converted).collect();
        BranchAndBound::of(self.record.clone(), leaves)
    }

    /// The same tree below a fix that its nodes already obey. The plans which that rules out have
    /// this bound.
    pub fn below(mut self, bound: f64, fix: P::Fix) -> Self {
        let root = self.record.begin_with(fix);
        let mut open = std::mem::take(&mut self.open).into_vec();
        let leaves = open.iter_mut().chain(self.kept.iter_mut().flatten());
        leaves.filter(|open| open.leaf == 0).for_each(|open| open.leaf = root);
        Self { open: open.into(), closed: self.closed.min(bound), ..self }
    }

    /// How many leaves are open, or closed and kept.
    pub fn leaves(&self) -> usize {
        self.open.len() + self.kept.as_ref().map_or(0, Vec::len)
    }

    /// Works on the lowest leaves until none holds the whole bound down, or the tree has taken
    /// `most_steps`, or a bound that is `known` from elsewhere is enough.
    pub fn grow(&mut self, prover: &P, best: &mut P::Incumbent, most_steps: usize, known: f64) {
        while self.steps < most_steps
            && known < prover.target(best)
            && !prover.monitor().should_stop()
        {
            self.close_from(prover.target(best).min(self.closed));
            // The size of a batch does not follow the threads, so that the result does not.
            let size = (self.open.len() / 3).clamp(2, P::BATCH);
            let mut batch: Vec<_> = std::iter::from_fn(|| self.open.pop()).take(size).collect();
            if batch.is_empty() {
                break;
            }
            let work = |(index, open): (usize, &mut Open<P>)| {
                let mut best = best.clone();
                (open.step(prover, &mut best, self.steps + index), best)
            };
            let (steps, found): (Vec<_>, Vec<_>) =
                batch.par_iter_mut().enumerate().with_max_len(1).map(work).unzip();
            prover.absorb(best, found);
            let before = self.steps;
            batch.into_iter().zip(steps).for_each(|(open, step)| self.note(open, step));
            let (bound, has_doubled) =
                (self.bound(), before.checked_ilog2() != self.steps.checked_ilog2());
            // A gap that stays open may be the plan's fault: search again as the tree doubles.
            if has_doubled && bound < prover.target(best) && !prover.monitor().should_stop() {
                if let Some(name) = prover.name() {
                    let (steps, open) = (self.steps, self.open.len());
                    let short = 1.0 - bound / prover.target(best);
                    tracing::info!(
                        "{name}: step {steps}, {open} open, {short:.2e} short of closing"
                    );
                }
                prover.search_again(best, self.steps);
            }
            prover.report(best, bound.max(known));
        }
    }

    /// The open node that is to be worked on next.
    pub fn lowest(&self) -> Option<&P::Node> {
        self.open.peek().map(|open| &*open.node)
    }

    /// No plan costs less.
    pub fn bound(&self) -> f64 {
        self.open.iter().map(|open| open.bound).fold(self.closed, f64::min)
    }

    fn note(&mut self, Open { mut leaf, depth, mut node, .. }: Open<P>, step: Step<P>) {
        for (bound, fix) in P::take_fixes(&mut node) {
            self.closed = self.closed.min(bound);
            leaf = self.record.replace(leaf, Entry::Fix(fix));
        }
        self.steps += usize::from(!matches!(step, Step::Relaxed(Verdict::Paused)));
        let open = Open::new(leaf, depth, *node, 0.0);
        match step {
            Step::Divided(branch, children) => {
                let first = self.record.replace(leaf, Entry::Branch(branch));
                for (leaf, (node, rise)) in (first..).zip(*children) {
                    self.reopen(Open::new(leaf, depth + 1, node, rise));
                }
            }
            Step::Relaxed(Verdict::Branch(branches)) => self.reopen(Open { branches, ..open }),
            Step::Relaxed(Verdict::Paused) => self.reopen(open),
            Step::Relaxed(Verdict::Stuck(stuck)) if open.bound < self.closed => {
                self.stuck = stuck;
                self.close(open);
            }
            Step::Relaxed(_) => self.close(open),
        }
    }

    fn reopen(&mut self, open: Open<P>) {
        self.record.replace(open.leaf, Entry::Leaf(P::evidence(&open.node).clone()));
        self.open.push(open);
    }

    fn close(&mut self, open: Open<P>) {
        self.record.replace(open.leaf, Entry::Leaf(P::evidence(&open.node).clone()));
        self.closed = self.closed.min(open.bound);
        if let Some(kept) = &mut self.kept {
            kept.push(open);
        }
    }

    /// Closes the leaves whose bounds are at least this.
    fn close_from(&mut self, enough: f64) {
        if self.open.iter().any(|open| open.bound >= enough) {
            for open in std::mem::take(&mut self.open) {
                if open.bound >= enough { self.close(open) } else { self.open.push(open) }
            }
        }
    }
}

impl<P: Prover> Open<P> {
    fn new(leaf: usize, depth: usize, node: P::Node, rise: f64) -> Self {
        let (bound, node) = (P::evidence(&node).bound, Box::new(node));
        Self { leaf, depth, bound, outlook: bound + rise, node, branches: Vec::new() }
    }

    fn step(&mut self, prover: &P, best: &mut P::Incumbent, steps: usize) -> Step<P> {
        if self.branches.is_empty() {
            return Step::Relaxed(prover.relax(&mut self.node, best, steps));
        }
        let (branch, children) = prover.divide(&mut self.node, &self.branches, best);
        Step::Divided(branch, Box::new(children))
    }
}

/// The lowest outlook comes first, and of equals the deepest.
impl<P: Prover> Ord for Open<P> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.outlook.total_cmp(&self.outlook).then(self.depth.cmp(&other.depth))
    }
}

impl<P: Prover> PartialOrd for Open<P> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<P: Prover> PartialEq for Open<P> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<P: Prover> Eq for Open<P> {}
