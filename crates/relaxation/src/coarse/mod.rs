//! A tree for many rows, grown on fewer.
//!
//! Branches on sites mean the same whatever the rows. So the tree is grown where the rows are merged
//! and a node is cheap, and now and then its leaves are priced on the real rows. Only those prices'
//! bounds count. Once the merging hides more of the gap than the tree does, the tree moves on to
//! finer cells, and in the end to the real rows.

mod level;

use std::sync::Mutex;

use pmedian_allocate::internal::serve;
use pmedian_core::geom::Quiet;
use pmedian_core::proof::FIRST_EPSILON;
use pmedian_model::Model;
use pmedian_siting::merged::{Merger, first_cells};
use pmedian_siting::{Hints, Search};
use pmedian_study::{Placement, Plan};

use crate::candidates::Candidates;

use crate::Settings;
use crate::dual::Evidence;
use crate::node::{Fix, Node};
use crate::prover::{Incumbent, StudyProver};
use crate::record::{self, Names};
use crate::tree::Tree;
use crate::zones::{self, Zoned};
use level::Level;

/// The first cells hide about this part of the cost, so a closer proof on them would be wasted.
const BLUR: f64 = 0.002;
/// Each level has this many times the cells of the last, and the real rows more than so many to a cell.
const FINER: usize = 5;
const LEAST_ROWS: usize = 3;
/// The leaves are priced again once the gap may have fallen to this part, or the steps have grown
/// so many times, from at least so many.
const PROGRESS: f64 = 0.6;
const MOST_GROWTH: f64 = 2.5;
const FEW_STEPS: usize = 16;
/// Cells are too coarse once they hide this part of their tree's own gap, and of the gap asked for.
const TOO_COARSE: [f64; 2] = [0.5, 0.6];
/// A leaf on finer cells starts with this part of the hidden gap for its smoothing, since under less
/// the master cannot move the prices far.
const SMOOTHING: f64 = 0.2;
/// A fix stores a price for every row, which fewer sites shut do not repay.
const FEW_SITES: usize = 30;
/// A plan on the cells is tried on the real rows if it is better by this part of the gap.
const WORTH_TRYING: f64 = 0.02;

/// A tree to go on from, unless the rows are too few to merge or the model forbids it. Beside it is
/// any higher bound that was proven on the way.
pub(crate) fn tree<'a>(
    prover: &'a StudyProver<'a>,
    best: &mut Incumbent,
) -> Option<(Tree<'a>, Zoned)> {
    let real = &prover.instance;
    let cells = first_cells(&real.model, best.plan.as_ref()?.facilities().len())?;

    let mut ascent = Ascent {
        prover,
        best,
        merger: Merger::of_ordered(&real.model, real.points.rows.clone())?,
        first_cells: cells,
        hidden: 0.0,
        fixes: Vec::new(),
        proven: None,
        handed_over: None,
    };
    ascent.climb(cells, None);
    match (ascent.handed_over, ascent.proven) {
        (Some(tree), Some(old)) if old.bound() > tree.bound() => {
            let bound = old.bound();
            let nodes = record::nodes(old.record, real, &Names::own(&real.model));
            Some((tree, Zoned { bound, nodes }))
        }
        (tree, proven) => Some((tree.or(proven)?, Zoned::default())),
    }
}

/// The way from the first cells to the real rows.
struct Ascent<'a, 'b> {
    prover: &'a StudyProver<'a>,
    best: &'b mut Incumbent,
    merger: Merger<'a>,
    first_cells: usize,
    /// The part of the gap that the cells hid when the real rows were last priced.
    hidden: f64,
    /// What the real rows' prices have settled at the root, in order.
    fixes: Vec<Fix>,
    /// The tree on the real rows that has the best bound so far. Its leaves hold only evidence.
    proven: Option<Tree<'a>>,
    /// The tree on the real rows that is to be grown, once no cells are fine enough.
    handed_over: Option<Tree<'a>>,
}

/// What follows a level.
enum Next {
    End,
    /// As many cells, since rows have been set apart.
    Again,
    Finer,
}

impl<'a> Ascent<'a, '_> {
    /// Works on so many cells, from the last level's tree, and then on the levels that follow.
    fn climb(&mut self, cells: usize, last: Option<(Level, Tree)>) {
        let (real, monitor) = (&self.prover.instance, Quiet(self.prover.monitor));
        let merged = self.merger.merged(cells);
        let started = merged.as_ref().and_then(|merged| {
            let model = Model::lower(&merged.study);
            Some((merged, self.prover_for(model, cells, &monitor)?))
        });
        let has_finer = LEAST_ROWS * FINER * cells < real.points.len();
        let Some((merged, (coarse, mut coarse_best))) = started else {
            // Such cells may all be covered, or stand on sites, though finer ones are not.
            return match last {
                _ if self.is_stopped() => {}
                _ if has_finer => self.climb(FINER * cells, last),
                Some((level, tree)) => self.hand_over(level, &tree),
                None => {}
            };
        };
        let level = Level { merged, coarse: &coarse.instance, real };
        let tree = match last {
            None => coarse.tree(&coarse_best),
            Some((last, tree)) => tree.transplanted(|node| match self.is_stopped() {
                true => Node::default(),
                false => {
                    let node = level.lower(&last.lift(&self.merger, node));
                    self.priced(&coarse, &coarse_best, node).0
                }
            }),
        };
        let mut tree = tree.keeping_leaves();
        match self.work(level, &coarse, &mut coarse_best, &mut tree) {
            Next::End => {}
            Next::Again => self.climb(cells, Some((level, tree))),
            Next::Finer if has_finer => self.climb(FINER * cells, Some((level, tree))),
            Next::Finer => self.hand_over(level, &tree),
        }
    }

    /// The prover for merged rows, with its plan from the real one's sites.
    fn prover_for<'c>(
        &self,
        model: Model<'c>,
        cells: usize,
        monitor: &'c Quiet,
    ) -> Option<(StudyProver<'c>, Incumbent)> {
        let (count, settings) = (self.prover.instance.count, self.prover.settings);
        let (search, sites) =
            (Search::lowered(model.clone(), count), self.best.plan.as_ref()?.new_placements());
        let attempt = search.improve(&sites, settings.seed, 0.0, monitor);
        if self.is_stopped() || !attempt.as_ref().is_ok_and(|plan| plan.loss() > 0.0) {
            return None;
        }
        let blur = BLUR * self.first_cells as f64 / cells as f64;
        let settings = Settings { gap: (settings.gap - 1.5 * blur).max(0.5 * blur), ..settings };
        let mut coarse = StudyProver::new(model, count, search, &attempt, settings, monitor);
        if coarse.instance.model.is_listed() {
            coarse.domain = Box::new(Candidates { settles: false });
        }
        coarse.name = Some("tree on merged rows");
        coarse.searches_again = cells <= FINER * self.first_cells;
        Some((coarse, Incumbent::new(attempt.ok())))
    }

    /// Grows the tree on one level for as long as that is the best way to narrow the real gap.
    fn work<'c>(
        &mut self,
        level: Level,
        coarse: &StudyProver<'c>,
        coarse_best: &mut Incumbent,
        tree: &mut Tree<'c>,
    ) -> Next {
        let (prover, cells) = (self.prover, level.coarse.points.len());
        // Zones start from the root, and do more for many facilities than any one tree.
        let may_branch = !zones::come_early(prover, self.best);
        let mut is_root = tree.lowest().is_some_and(|node| node.depth == 0);
        let (mut goal, mut steps) = if is_root { (f64::INFINITY, 1) } else { (0.0, tree.leaves()) };
        // Sites anywhere come from the real plan's, and have only been fitted to the cells.
        let mut tried =
            if level.real.model.is_listed() { f64::INFINITY } else { coarse_best.cost() };
        let mut last_gap = f64::INFINITY;
        loop {
            let is_spent = grow(tree, coarse, coarse_best, goal, steps);
            let own_gap = gap(coarse, coarse_best, tree.bound());
            if self.is_stopped() {
                return Next::End;
            } else if is_spent && own_gap > 0.95 * last_gap {
                return Next::Finer;
            }
            let (cost, mut is_hiding) = (coarse_best.cost(), false);
            if tried - cost > WORTH_TRYING * own_gap.max(0.0) * level.coarse.model.value(cost) {
                let sites = coarse_best.plan.as_deref().map(Plan::new_placements);
                (tried, is_hiding) = (cost, self.try_sites(level, &sites.unwrap_or_default()));
            }

            let (bound, fix) = self.prove(level, tree);
            if self.is_stopped() {
                return Next::End;
            }
            let (real_gap, leaves) = (gap(prover, self.best, bound), tree.leaves());
            tracing::info!(
                "merged rows: {cells} cells and {leaves} leaves leave a gap of {own_gap:.2e}, and \
                 {real_gap:.2e} on the real rows"
            );
            if bound >= prover.target(self.best) {
                return Next::End;
            }
            is_root &= leaves == 1;
            if let Some(fix) = fix.filter(|fix| is_root && fix.shut.len() >= FEW_SITES) {
                *tree = tree.transplanted(|node| node.settled(&fix)).keeping_leaves();
                self.fixes.push(fix);
            }
            self.hidden = real_gap - own_gap;
            let bearable = (TOO_COARSE[0] * own_gap).max(TOO_COARSE[1] * prover.settings.gap);
            if is_hiding {
                return Next::Again;
            } else if is_spent || self.hidden > bearable || !may_branch {
                return Next::Finer;
            }
            goal = (PROGRESS * real_gap).max(0.97 * prover.settings.gap) - self.hidden;
            steps = FEW_STEPS.max((MOST_GROWTH * tree.steps as f64) as usize);
            last_gap = own_gap;
        }
    }

    /// Offers the plan with these sites. Says whether the cells hid rows that it leaves out of reach.
    fn try_sites(&mut self, level: Level, sites: &[Placement]) -> bool {
        let prover = self.prover;
        let (real, monitor) = (&prover.instance, &Quiet(prover.monitor));
        if !real.model.is_listed() {
            prover.descend(sites, Hints::default(), self.best);
            return false;
        }
        let is_hiding = self.merger.set_apart(level.merged, sites);
        let size = (real.count, self.first_cells);
        let sites = match is_hiding {
            true => self.merger.mended(size, sites, prover.settings.seed, monitor),
            false => Some(sites.to_vec()),
        };
        let known = self.best.plan.as_deref().map(Plan::new_placements);
        if let Some(sites) = sites.filter(|sites| Some(sites) != known.as_ref()) {
            prover.offer(self.best, serve(&real.model, &sites, monitor).ok().map(|it| it.plan));
        }
        is_hiding
    }

    /// Prices each leaf on the real rows, and keeps that tree if its bound is the best. Returns the
    /// bound, and what the prices settle if there is only a root.
    fn prove(&mut self, level: Level, tree: &Tree) -> (f64, Option<Fix>) {
        let (prover, found) = (self.prover, Mutex::new(None));
        let lifted = self.lifted(level, tree, |node, fix| {
            if node.depth == 0 {
                *found.lock().expect("no thread panics") = fix;
            }
            // A price for every row of every leaf takes much memory.
            let Evidence { bound, dual } = node.evidence;
            let dual = if prover.settings.certificate { dual } else { <_>::default() };
            Node { evidence: Evidence { bound, dual }, ..Node::default() }
        });
        let bound = lifted.bound();
        let kept = self.proven.take().filter(|old| old.bound() > bound).unwrap_or(lifted);
        prover.report(self.best, kept.bound());
        self.proven = Some(kept);
        (bound, found.into_inner().expect("no thread panics"))
    }

    fn hand_over(&mut self, level: Level, tree: &Tree) {
        let ruled_out = self.fixes.iter().map(|fix| fix.evidence.bound).reduce(f64::min);
        let lifted = self.lifted(level, tree, |node, _| Node { ruled_out, ..node });
        self.handed_over = Some(lifted).filter(|_| !self.is_stopped());
    }

    /// The tree on the real rows, with what `keep` leaves of each leaf once that is priced.
    fn lifted(
        &self,
        level: Level,
        tree: &Tree,
        keep: impl Fn(Node, Option<Fix>) -> Node + Sync,
    ) -> Tree<'a> {
        let lifted: Tree = tree.transplanted(|node| {
            if self.is_stopped() {
                return Node::default();
            }
            let (node, fix) = self.priced(self.prover, self.best, level.lift(&self.merger, node));
            keep(node, fix)
        });
        self.fixes
            .iter()
            .rev()
            .fold(lifted, |tree, fix| tree.below(fix.evidence.bound, fix.clone()))
    }

    /// A node from coarser cells with a true bound, and what its prices settle.
    fn priced(
        &self,
        prover: &StudyProver,
        best: &Incumbent,
        mut node: Node,
    ) -> (Node, Option<Fix>) {
        node.epsilon = node.epsilon.max(SMOOTHING * self.hidden).min(FIRST_EPSILON);
        let task = prover.task(best, &node);
        // The prices that show this go by load alone, which a change of rows may not keep.
        if prover.close_if_overloaded(task, &mut node) {
            return (node, None);
        }
        prover.domain.thin(task, &mut node);
        let appraisal = prover.domain.appraise(task, &mut node);
        node.keep_if_better(appraisal.bound);
        (node, appraisal.fix)
    }

    fn is_stopped(&self) -> bool {
        self.prover.monitor.should_stop()
    }
}

/// The part of the best plan's value that a working bound leaves open.
fn gap(prover: &StudyProver, best: &Incumbent, bound: f64) -> f64 {
    let (instance, cost) = (&prover.instance, best.cost().min(best.split_cost));
    (cost - bound / instance.scale) / instance.model.value(cost)
}

/// Grows a tree until its gap meets the goal or it has taken so many steps. Says whether it ended
/// sooner, with no leaf left to work on.
fn grow<'a>(
    tree: &mut Tree<'a>,
    prover: &StudyProver<'a>,
    best: &mut Incumbent,
    goal: f64,
    steps: usize,
) -> bool {
    loop {
        let next = steps.min(tree.steps + tree.steps / 4 + 1);
        tree.grow(prover, best, next, 0.0);
        if tree.steps < next || tree.bound() >= prover.target(best) {
            return true;
        } else if tree.steps >= steps || gap(prover, best, tree.bound()) <= goal {
            return false;
        }
    }
}
