//! The master for rows that go to the nearest site or may be split: L-BFGS on a smoothed bound.

use pmedian_core::proof::{Price, TrustRegion};
use pmedian_core::{LANES, Quad, lbfgs};
use rayon::prelude::*;

use super::Mastered;
use super::hinges::{Hinges, Scaled};
use super::objective::{Far, Objective};
use super::selection::Selection;
use crate::branch::State;
use crate::domain::Task;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::{Column, Node};

/// The most that a price rises in a round, in its scales.
const MOST_RISE: f64 = 3.0;
/// A round may raise a multiplier to twice its value, and by this many τ more.
const MULTIPLIER_RISE: f64 = 100.0;

pub(super) fn improve(task: Task, node: &mut Node, steps: usize) -> Mastered {
    let Task { instance, smoothing, monitor, .. } = task;
    let (points, blocks) = (&instance.points, instance.points.blocks());
    let mut pool = std::mem::take(&mut node.pool);
    pool.sort_by_key(|column| node.state(column.site) != State::Open);

    let far = instance.far_allowance.map(|allowance| {
        let mean_rate = points.rates.as_flattened().iter().sum::<f64>() / points.len() as f64;
        let scale = (allowance / smoothing.facilities.sqrt()).max(mean_rate);
        Far { rates: &points.rates, allowance, scale }
    });
    let far_variable = far.map_or(0.0, |far| node.dual.far_price * far.scale);
    let others = [&[far_variable], &node.dual.multipliers[..]].concat();
    let mut x = node.dual.prices.clone();
    x.resize(blocks + others.len().div_ceil(LANES), Quad::default());
    x[blocks..].as_flattened_mut()[..others.len()].copy_from_slice(&others);
    let TrustRegion { mut widths, limits } = trust_region(task, node, &others);

    let inverse = |quad: &Quad| quad.map(|width| if width > 0.0 { 1.0 / width } else { 0.0 });
    let inverse_widths: Vec<Quad> = widths[..blocks].iter().map(inverse).collect();
    let scaled = |&width: &Quad| Scaled { width, ..Scaled::default() };
    let scaled: Vec<Scaled> = widths[..blocks].iter().map(scaled).collect();
    let scaled = scaled.repeat(1 + usize::from(far.is_some()));
    let scaled_load =
        |point: usize| points.loads.as_flattened()[point] * inverse_widths.as_flattened()[point];
    let counted = |quota: &crate::branch::Quota| {
        (0..pool.len() as u32)
            .filter(|&column| quota.region.holds(pool[column as usize].site))
            .collect()
    };
    let mut objective = Objective {
        columns: columns(
            task,
            node,
            &pool,
            [&widths[..blocks], &limits[..blocks], &inverse_widths],
        ),
        open: pool.partition_point(|column| node.state(column.site) == State::Open),
        opening_costs: pool.iter().map(|column| instance.terms(column.site).opening_cost).collect(),
        selection: Selection::of(task, node),
        quotas: &node.quotas,
        counted: node.quotas.iter().map(counted).collect(),
        far,
        tau: smoothing.tau,
        limits: &limits,
        inverse_widths: &inverse_widths,
        slopes: vec![Quad::default(); scaled.len()],
        scaled,
        loads: if instance.model.has_capacity { points.quads(scaled_load) } else { Vec::new() },
        extras: Vec::new(),
        shares: vec![0.0; pool.len()],
        level: f64::NEG_INFINITY,
        scratch: Vec::new(),
    };

    // With few points to a site, the sites' smoothing is the stiffer of the two.
    widths.as_flattened_mut().iter_mut().for_each(|width| *width = width.min(4.0 * smoothing.tau));
    let budget = lbfgs::Budget { steps, least_gain: 2e-3 * smoothing.facilities * smoothing.tau };
    let evaluate = |x: &[Quad], gradient: &mut [Quad]| objective.evaluate(x, gradient);
    let last_gain = lbfgs::maximise(evaluate, &mut x, &widths, &budget, monitor);
    objective.level = f64::NEG_INFINITY;
    let value = objective.evaluate(&x, &mut widths);
    let earned = objective.earned();
    for ((column, terms), &share) in pool.iter_mut().zip(&objective.columns).zip(&objective.shares)
    {
        (column.share, column.shadow_price) = (share, terms.shadow_price);
    }
    node.pool = pool;

    let set_dual = |node: &mut Node, x: &[Quad]| {
        let others = x[blocks..].as_flattened();
        node.dual.prices.copy_from_slice(&x[..blocks]);
        node.dual.far_price = far.map_or(0.0, |far| others[0] / far.scale);
        node.dual.multipliers.copy_from_slice(&others[1..=node.quotas.len()]);
    };
    set_dual(node, &x);
    let estimate = node.dual.constant(instance, &node.quotas).0 - earned;
    let cap = |point: usize| instance.price_limits.as_flattened()[point];
    let held_back = TrustRegion::confine(&limits, &mut x, cap, &mut node.streaks, u8::MAX);
    set_dual(node, &x);
    let unfinished = last_gain > 5.0 * budget.least_gain;
    Mastered {
        held_back,
        unfinished,
        estimate,
        value,
        services: Vec::new(),
        assignment: Vec::new(),
    }
}

/// The first of the `others` is the far price, which stays at 0 unless there is a service level.
fn trust_region(task: Task, node: &Node, others: &[f64]) -> TrustRegion {
    let Task { instance, smoothing, .. } = task;
    let caps = &instance.price_limits.as_flattened()[..instance.points.len()];
    let prices = node.dual.prices.as_flattened().iter().zip(caps).enumerate();
    let prices = prices.map(|(point, (&value, &cap))| Price {
        value,
        scale: task.price_scale(point, value),
        cap,
    });
    let others = others.iter().enumerate().map(|(index, &value)| match index {
        0 if instance.far_allowance.is_none() => (0.0, 0.0),
        _ => TrustRegion::multiplier(smoothing, value, MULTIPLIER_RISE),
    });
    TrustRegion::new(smoothing, prices, &node.streaks, MOST_RISE, others)
}

fn columns(
    task: Task,
    node: &Node,
    pool: &[Column],
    [widths, limits, inverse_widths]: [&[Quad]; 3],
) -> Vec<Hinges> {
    let instance = task.instance;
    // A price may pass its limit by half a width, and its hinge starts half a width below it.
    let highest =
        instance.points.quads(|point| limits.as_flattened()[point] + widths.as_flattened()[point]);
    let linker = Linker::new(instance, &highest, &node.bans);
    let terms = |links: &mut Links, column: &Column| {
        if task.monitor.should_stop() {
            return Hinges::default();
        }
        linker.link(column.site, links);
        Hinges::new(
            links,
            inverse_widths,
            instance.terms(column.site).capacity,
            column.shadow_price,
        )
    };
    pool.par_iter()
        .with_min_len(instance.sites_per_task())
        .map_init(Links::default, terms)
        .collect()
}
