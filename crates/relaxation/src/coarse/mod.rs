//! A tree for many rows, grown on fewer.
//!
//! Branches on sites anywhere mean the same whatever the rows. So the tree is grown where the rows
//! are merged and a node is cheap, and its leaves are then priced on the real rows. Only those
//! prices' bounds count.

mod merged;

use pmedian_core::geom::Quiet;
use pmedian_model::Model;
use pmedian_siting::Search;

use crate::domain::Task;
use crate::node::Node;
use crate::prover::{Incumbent, StudyProver};
use crate::tree::Tree;
use crate::{Settings, master};
use merged::Merged;
use pmedian_core::proof::FIRST_EPSILON;
use pmedian_core::proof::MASTER_STEPS;

/// The cells for each facility, and in all at least.
const CELLS: [usize; 2] = [80, 1000];
/// Merging hides about this part of the cost, so a closer proof on the cells would be wasted.
const BLUR: f64 = 0.003;
/// The most rounds of the master on the real rows, for a leaf that falls short.
const ROUNDS: usize = 2;

/// A tree to go on from, unless the rows are few or merging them would break a limit.
pub(crate) fn tree<'a>(prover: &StudyProver<'a>, best: &mut Incumbent) -> Option<Tree<'a>> {
    let (real, settings, monitor) = (&prover.instance, prover.settings, Quiet(prover.monitor));
    let plan = best.plan.clone()?;
    let cells = (CELLS[0] * plan.facilities().len()).max(CELLS[1]);
    let may_merge = !real.model.is_listed() && real.model.inner_limit().is_none();
    let merged =
        (may_merge && real.points.len() > 4 * cells).then(|| Merged::new(real, cells))??;

    let model = Model::lower(&merged.study);
    let search = Search::lowered(model.clone(), real.count);
    let attempt = search.improve(&plan.new_placements(), settings.seed, 0.0, &monitor);
    let mut descended = attempt.as_ref().ok().map(|plan| plan.loss()).filter(|&cost| cost > 0.0)?;
    let settings = Settings { gap: (settings.gap - 1.5 * BLUR).max(BLUR), ..settings };
    let mut coarse = StudyProver::new(model, real.count, search, &attempt, settings, &monitor);
    coarse.name = Some("tree on merged rows");
    let mut coarse_best = Incumbent::new(attempt.ok());
    let mut coarse_tree = coarse.tree(&coarse_best).keeping_leaves();

    let (mut lifted, mut steps) = (None::<Tree>, 1);
    loop {
        coarse_tree.grow(&coarse, &mut coarse_best, steps, 0.0);
        let found = coarse_best.plan.as_ref().filter(|plan| plan.loss() < descended * (1.0 - 1e-4));
        if let Some(plan) = found {
            descended = plan.loss();
            prover.descend(&plan.new_placements(), best);
        }
        let reached = coarse.user_bound(coarse_tree.bound()) / coarse_best.cost() - 1.5 * BLUR;
        let cost = best.cost().min(best.split_cost) * real.scale;
        let is_last = coarse_tree.steps < steps;
        let goal =
            if is_last { prover.target(best) } else { prover.target(best).min(reached * cost) };
        let tree: Tree = coarse_tree.transplanted(|node| {
            let node = merged.lift(node, &coarse.instance, real);
            priced(prover, best, node, goal)
        });
        let tree = lifted.filter(|old| old.bound() > tree.bound()).unwrap_or(tree);
        let bound = prover.user_bound(tree.bound());
        tracing::info!("merged rows: prices from {cells} cells give a bound of {bound}");
        prover.report(best, tree.bound());
        if is_last || tree.bound() >= prover.target(best) || prover.monitor.should_stop() {
            return Some(tree);
        }
        (lifted, steps) = (Some(tree), (3 * steps).max(16));
    }
}

/// The node with a true bound, which need be no more than the goal.
fn priced(prover: &StudyProver, best: &Incumbent, mut node: Node, goal: f64) -> Node {
    node.epsilon = 0.5 * FIRST_EPSILON;
    let task = Task { target: goal, ..prover.task(best, &node) };
    prover.domain.thin(task, &mut node);
    for round in 0..=ROUNDS {
        if node.evidence.bound >= goal || prover.monitor.should_stop() {
            break;
        }
        if round > 0 {
            master::improve(task, &mut node, MASTER_STEPS / 3);
        }
        let appraisal = prover.domain.appraise(task, &mut node);
        node.keep_if_better(appraisal.bound);
    }
    node
}
