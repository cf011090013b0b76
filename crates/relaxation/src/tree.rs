//! A study's part in the branch and bound.

use pmedian_core::geom::{Monitor, Quiet, derive_seed};
use pmedian_core::proof::{BranchAndBound, MASTER_STEPS, Prover, Verdict, strongest_branch};
use pmedian_siting::Hints;

use crate::branch::{Branch, State};
use crate::domain::Task;
use crate::dual::{Dual, Evidence};
use crate::node::{Column, Fix, Node, Pace};
use crate::prover::{Incumbent, StudyProver};
use crate::relax::Relaxation;
use crate::{master, start};

/// The master's steps for each child in strong branching.
const TRIAL_STEPS: usize = 25;
/// A hasty node has one round, so it starts with this part of the usual smoothing.
const HASTY_SMOOTHING: f64 = 0.3;
/// Every node searches from its fractional solution until there have been this many, and then
/// one in this many does.
const SEARCHES: usize = 16;
/// A further search has this effort, times the root of the steps so far. With sites anywhere, the
/// fractional solutions are the better guide.
const EFFORT_LISTED: f64 = 0.1;
const EFFORT_COVERING: f64 = 0.5;
const EFFORT_ANYWHERE: f64 = 0.015;

/// With more rows than this to a facility, taking them whole hardly raises the bound, so that waits
/// until nothing else does.
const FEW_ROWS: f64 = 64.0;
/// With fewer, they must make up this part of the root's gap.
const FAIR_GAIN: f64 = 0.15;

pub(crate) type Tree<'a> = BranchAndBound<StudyProver<'a>>;

impl<'a> StudyProver<'a> {
    /// A tree that has only its root.
    pub(crate) fn tree(&self, best: &Incumbent) -> Tree<'a> {
        Tree::new(start::root(self, best), self.settings.certificate)
    }

    /// Relaxes the root. Whole rows make every node dearer, so they are taken from the root on only
    /// if they make up a fair part of its gap. The tree that was not chosen comes second.
    pub(crate) fn relaxed(
        &self,
        mut tree: Tree<'a>,
        best: &mut Incumbent,
    ) -> (Tree<'a>, Option<Tree<'a>>) {
        tree.grow(self, best, 1, 0.0);
        let may_pack = self.may_pack(best, FEW_ROWS) && !self.monitor.should_stop();
        let is_root = |node: &&Node| node.depth == 0 && !node.dual.whole;
        let Some(split) = tree.lowest().filter(is_root).filter(|_| may_pack) else {
            return (tree, None);
        };
        let root = Node {
            states: vec![State::Undecided; split.states.len()],
            dual: Dual { whole: true, ..split.dual.clone() },
            evidence: Evidence::default(),
            penalty: self.task(best, split).shortfall(tree.bound()),
            ..split.clone()
        };
        let shortfall = |best: &Incumbent| self.task(best, split).shortfall(tree.bound());
        let mut whole = Tree::new(root, self.settings.certificate);
        whole.grow(self, best, 1, 0.0);
        let pays = whole.bound() - tree.bound() >= FAIR_GAIN * shortfall(best);
        // Branches on rectangles have no end, so sites anywhere are never decided first.
        match pays || self.instance.singles_out_rows {
            true => (whole, Some(tree)),
            false => (tree, Some(whole)),
        }
    }
}

impl Prover for StudyProver<'_> {
    type Node = Node;
    type Dual = Dual;
    type Branch = Branch;
    type Fix = Fix;
    type Incumbent = Incumbent;
    const BATCH: usize = 32;

    fn monitor(&self) -> &dyn Monitor {
        self.monitor
    }

    fn target(&self, best: &Incumbent) -> f64 {
        self.target(best)
    }

    fn evidence(node: &Node) -> &Evidence {
        &node.evidence
    }

    fn take_fixes(node: &mut Node) -> Vec<(f64, Fix)> {
        node.fixes.drain(..).map(|fix| (fix.evidence.bound, fix)).collect()
    }

    fn relax(&self, node: &mut Node, best: &mut Incumbent, steps: usize) -> Verdict<Branch> {
        // A search with whole rows is a dive, which costs as much as many nodes.
        let is_early = steps < SEARCHES && !node.dual.whole;
        let every = if node.pace == Pace::Hasty { 4 * SEARCHES } else { SEARCHES };
        let searches = is_early || steps.is_multiple_of(every) || best.plan.is_none();
        let parts = node.dual.parts.clone();
        self.with_parts(&parts, |prover| Relaxation { prover, node, best, searches }.run())
    }

    fn divide(
        &self,
        node: &mut Node,
        branches: &[Branch],
        best: &Incumbent,
    ) -> (Branch, [(Node, f64); 2]) {
        let task = self.task(best, node);
        let shortfall = task.shortfall(node.evidence.bound);
        // The children start with about as much blur as they have to make up.
        node.epsilon = task.smoothing.epsilon_for(1.5 * shortfall);
        if node.pace == Pace::Hasty {
            node.epsilon *= HASTY_SMOOTHING;
        }
        node.stiffen(shortfall);
        let task = self.task(best, node);
        if !node.dual.whole {
            self.domain.thin(task, node);
        }
        if let [only] = branches {
            return (only.clone(), [false, true].map(|second| (node.child(only, second), 0.0)));
        }
        let improve = |node: &mut Node, steps: usize| {
            self.with_parts(&node.dual.parts.clone(), |StudyProver { instance, .. }| {
                master::improve(Task { instance, ..task }, node, steps).value
            })
        };
        if !node.dual.whole {
            improve(node, MASTER_STEPS);
        }
        let child = |branch: &Branch, second| {
            let mut child = node.child(branch, second);
            let dodges = self.domain.dodges(task.instance, node, branch);
            child.pool.extend(dodges.into_iter().map(Column::from));
            child
        };
        let trial = |child: &mut Node| match self.close_if_overloaded(task, child) {
            true => f64::INFINITY,
            false => improve(child, TRIAL_STEPS),
        };
        let (branch, children) = strongest_branch(&*node, branches, shortfall, 1, child, trial);
        // Nodes are taken strictly by their bounds.
        (branch, children.map(|(child, _)| (child, 0.0)))
    }

    fn absorb(&self, best: &mut Incumbent, found: Vec<Incumbent>) {
        found.into_iter().for_each(|other| best.merge(other));
    }

    fn search_again(&self, best: &mut Incumbent, steps: usize) {
        if !self.searches_again {
            return;
        }
        let seed = derive_seed(self.settings.seed, &[steps as u64]);
        let model = &self.instance.model;
        let effort = match model.is_listed() {
            true if model.is_coverage() && !model.has_capacity => EFFORT_COVERING,
            true => EFFORT_LISTED,
            false => EFFORT_ANYWHERE,
        };
        let (effort, monitor) = (effort * (steps as f64).sqrt(), &Quiet(self.monitor));
        let found = match &best.plan {
            Some(plan) => {
                let hints = Hints { sources: &plan.sources_used(), ..Hints::default() };
                self.search.improve_with((&plan.new_placements(), hints), seed, effort, monitor)
            }
            None => self.search.find(seed, effort, monitor),
        };
        self.offer(best, found.ok());
    }

    fn report(&self, best: &Incumbent, bound: f64) {
        self.report(best, bound);
    }

    fn name(&self) -> Option<&'static str> {
        self.name
    }
}
