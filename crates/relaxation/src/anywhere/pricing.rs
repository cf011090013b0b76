//! The true bound from the highest earnings anywhere, and new sites for the pool.

use std::collections::HashMap;

use pmedian_core::{Embedding, Focus, Peak, Quad, Quadtree, site_at};
use pmedian_study::{Count, Placement};
use rayon::prelude::*;

use super::cell::Earnings;
use super::shave::shaved;
use super::{Anywhere, grid_cell, in_force};
use crate::domain::{Appraisal, Task};
use crate::node::{Column, Node};
use crate::valuer::{Scratch, Valuer};

/// Pricing may overstate a peak by this many τ.
const TOLERANCE: f64 = 0.15;
/// More than this gains less than another round of the master would.
const MOST_SHAVES: usize = 2;

pub(super) fn appraise<const D: usize>(
    anywhere: &Anywhere<D>,
    task: Task,
    node: &mut Node,
) -> Appraisal {
    let Task { instance, smoothing, .. } = task;
    let sites = instance.most_new_sites(task.cost);
    let terms = instance.terms(Placement::Anywhere(<_>::default()));
    if node.pool.iter().all(|column| !matches!(column.site, Placement::Anywhere(_))) {
        let rows = instance
            .points
            .rows
            .iter()
            .step_by(instance.points.len().div_ceil(smoothing.facilities as usize));
        let on_rows =
            rows.filter_map(|&row| Some(instance.model.rows.demand?.points()[row as usize]));
        node.pool.extend(on_rows.map(|at| Column::from(Placement::Anywhere(at))));
    }
    let valuer = Valuer::new(instance, node);
    let (income, margin) = valuer.income();
    if sites == 0.0 {
        return Appraisal { bound: income, pool_bound: income, margin, fix: None };
    }
    // Values here are earnings before the opening cost. Where fewer sites will do, none earns less
    // than that cost.
    let least = if instance.count == Count::Free { terms.opening_cost } else { f64::NEG_INFINITY };
    let value = |scratch: &mut Scratch, column: &Column| match column.site {
        Placement::Anywhere(chart) => {
            let value = valuer.earnings(column.site, scratch) + terms.opening_cost;
            Some(Peak { at: site_at(chart), chart, value })
        }
        _ => None,
    };
    let pool = node.pool.par_iter().with_min_len(instance.sites_per_task());
    let known: Vec<Peak<D>> = pool.map_init(Scratch::default, value).flatten().collect();
    let floor = known.iter().map(|peak| peak.value).fold(least, f64::max);

    // The margin of the income stands once more for the rounding of the sites' sums of prices.
    let size = terms.opening_cost + node.dual.multipliers.iter().sum::<f64>();
    let bound = |income: f64, top: f64| {
        let top = top.max(least);
        income
            - margin
            - sites * (top - terms.opening_cost + instance.margin_rate * (top.abs() + size))
    };
    let focus = |income: f64| Focus {
        floor,
        tolerance: TOLERANCE * smoothing.tau,
        enough: floor + (bound(income, floor) - task.target) / sites * 0.99,
        keep_from: floor - 2.0 * smoothing.tau,
    };
    let constraints = in_force(node);
    let (far_prices, multipliers) = (node.dual.far_prices.clone(), node.dual.multipliers.clone());
    let quadtree = |prices: &[Quad]| Quadtree {
        terrain: Earnings::new(instance, &anywhere.straight, prices, &far_prices),
        domain: anywhere.rect,
        embedding: &Embedding::STANDARD,
        constraints: &constraints,
        multipliers: &multipliers,
    };

    let first = quadtree(&node.dual.prices);
    let mut priced = first.price(&focus(income), task.monitor);
    let pool_bound = bound(income, floor);
    let mut appraisal = Appraisal {
        bound: bound(income, priced.upper()),
        pool_bound,
        margin: income - sites * (floor - terms.opening_cost) - pool_bound + margin,
        fix: None,
    };
    let (mut peaks, mut attainable) = (priced.peaks.clone(), pool_bound);
    for _ in 0..MOST_SHAVES {
        let loss = attainable - appraisal.bound;
        let is_close = loss < 4.0 * sites * focus(income).tolerance;
        if is_close || appraisal.bound >= task.target || task.monitor.should_stop() {
            break;
        }
        let lower = shaved(instance, &node.dual, &priced.peaks, floor, |at| first.bonus(at));
        let before = std::mem::replace(&mut node.dual.prices, lower);
        let income = Valuer::new(instance, node).income().0;
        attainable = bound(income, floor);
        if attainable < appraisal.bound + 0.5 * loss {
            node.dual.prices = before;
            break;
        }
        priced = quadtree(&node.dual.prices).price_again(priced, &focus(income), 1, task.monitor);
        if bound(income, priced.upper()) <= appraisal.bound {
            node.dual.prices = before;
            break;
        }
        appraisal.bound = bound(income, priced.upper());
        peaks.extend(&priced.peaks);
    }
    renew_pool(anywhere, task, node, &known, peaks);
    appraisal
}

/// Drops the sites that have long had no share, and adds the peaks that differ from the rest.
fn renew_pool<const D: usize>(
    anywhere: &Anywhere<D>,
    task: Task,
    node: &mut Node,
    known: &[Peak<D>],
    mut peaks: Vec<Peak<D>>,
) {
    let Task { instance, smoothing, .. } = task;
    let grain = anywhere.grain(task);
    let key = |peak: &Peak<D>| grid_cell(peak.at, grain);
    let mut best_nearby = HashMap::with_capacity(known.len() + peaks.len());
    for peak in known {
        let best = best_nearby.entry(key(peak)).or_insert(peak.value);
        *best = peak.value.max(*best);
    }
    node.drop_idle();
    peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
    let is_new = |peak: &Peak<D>| {
        let best = best_nearby.entry(key(peak)).or_insert(f64::NEG_INFINITY);
        let is_new = peak.value > *best + 0.1 * smoothing.tau;
        *best = peak.value.max(*best);
        is_new
    };
    // The master's memory goes as points × pool ÷ facilities, and must stay linear in the points.
    let most = (smoothing.facilities as usize) * ((1 << 19) / instance.points.len()).clamp(3, 16);
    let added = peaks.into_iter().filter(is_new).take(most);
    node.pool.extend(added.map(|peak| Column::from(Placement::Anywhere(peak.chart))));
}
