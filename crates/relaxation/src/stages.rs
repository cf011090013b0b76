//! A whole proof: the root, a few branches, zones where they help, and then the rest of the tree.

use std::sync::Arc;

use pmedian_core::geom::Quiet;
use pmedian_core::proof::Stuck;
use pmedian_siting::Attempt;

use crate::prover::{Incumbent, StudyProver};
use crate::record::{self, Names};
use crate::tree::Tree;
use crate::zones::{self, Zoned};
use crate::{Ending, Proof, coarse};

/// Zones wait while a doubling of the single tree, from half this many steps on, gains this part of
/// what is then left.
const TELLING_STEPS: usize = 64;
const FAIR_PART: f64 = 0.15;

pub(crate) fn run<'a>(prover: &'a StudyProver<'a>, attempt: Attempt) -> Proof {
    let unserved = attempt.as_ref().err().cloned();
    let mut best = Incumbent::new(attempt.ok());
    best.split_cost = split_cost(prover, &best);
    let (tree, mut zoned) =
        coarse::tree(prover, &mut best).unwrap_or_else(|| (prover.tree(&best), Zoned::default()));
    let (mut tree, other) = prover.relaxed(tree, &mut best);
    let names = Names::own(&prover.instance.model);
    if let Some(other) = other.filter(|other| other.bound() > zoned.bound) {
        let bound = other.bound();
        zoned = Zoned { bound, nodes: record::nodes(other.record, &prover.instance, &names) };
    }
    let root = tree.lowest().filter(|node| node.depth == 0);
    if let (Some(steps), Some(root)) = (zones::steps_before(prover, &best), root) {
        let root = root.clone();
        grow_while_closing(prover, &mut tree, &mut best, steps, zoned.bound);
        if tree.bound().max(zoned.bound) < prover.target(&best) && !prover.monitor.should_stop() {
            let found = zones::close(prover, &root, tree.bound(), &mut best);
            zoned = if found.bound < zoned.bound { zoned } else { found };
        }
    }
    tree.grow(prover, &mut best, usize::MAX, zoned.bound);

    let bound = tree.bound().max(zoned.bound);
    let lower_bound = prover.user_bound(bound);
    let model = &prover.instance.model;
    let ending = match &best.plan {
        Some(plan)
            if plan.loss() - lower_bound <= prover.settings.gap * model.value(plan.loss()) =>
        {
            Ending::Optimal
        }
        None if bound >= prover.beyond_any_plan() => Ending::Infeasible,
        _ if prover.monitor.should_stop() => Ending::Stopped,
        _ if tree.stuck == Stuck::Precision => Ending::PrecisionLimit,
        _ => Ending::BoundLimit,
    };
    tracing::info!("end: {ending:?} after {} steps, with a bound of {lower_bound}", tree.steps);
    let nodes = if zoned.bound > tree.bound() {
        zoned.nodes
    } else {
        record::nodes(tree.record, &prover.instance, &names)
    };
    let attempt = best
        .plan
        .map(Arc::unwrap_or_clone)
        .ok_or_else(|| unserved.expect("the first search found no plan"));
    Proof { attempt, lower_bound, ending, nodes }
}

/// Grows the tree to so many steps, and doubles that for as long as it closes a fair part of the gap.
fn grow_while_closing<'a>(
    prover: &StudyProver<'a>,
    tree: &mut Tree<'a>,
    best: &mut Incumbent,
    mut steps: usize,
    known: f64,
) {
    loop {
        tree.grow(prover, best, steps / 2, known);
        let before = tree.bound();
        tree.grow(prover, best, steps, known);
        let is_closing = tree.bound() - before > FAIR_PART * (prover.target(best) - tree.bound());
        if !is_closing || steps < TELLING_STEPS || tree.steps < steps {
            return;
        }
        steps *= 2;
    }
}

fn split_cost(prover: &StudyProver, best: &Incumbent) -> f64 {
    let (seed, monitor) = (prover.settings.seed, &Quiet(prover.monitor));
    let found = prover.split_search.as_ref().and_then(|search| match &best.plan {
        Some(plan) => search.improve(&plan.new_placements(), seed, 0.0, monitor).ok(),
        None => search.find(seed, 1.0, monitor).ok(),
    });
    found.map_or(f64::INFINITY, |plan| plan.loss())
}
