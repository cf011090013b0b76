//! The true bound from the highest earnings anywhere, and new sites for the pool.

use std::collections::HashMap;

use pmedian_core::{Embedding, Focus, Peak, Quad, Quadtree, site_at};
use pmedian_study::{Count, Placement};
use rayon::prelude::*;

use super::cell::Earnings;
use super::shave::shaved;
use super::today::{self, Today};
use super::{Anywhere, grid_cell, in_force, rows};
use crate::branch::Region;
use crate::domain::{Appraisal, Task};
use crate::dual::Dual;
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
    let (mut in_rectangles, cost) = (in_force(node), cost_anywhere(task, node));
    today::pool(node);
    if node.pool.iter().all(|column| !matches!(column.site, Placement::Anywhere(_))) {
        let rows = instance
            .points
            .rows
            .iter()
            .step_by(instance.points.len().div_ceil(smoothing.facilities as usize));
        let on_rows =
            rows.filter_map(|&row| Some(instance.model.rows.demand?.points()[row as usize]));
        let (model, ruler) = (&instance.model, instance.model.costs.ruler);
        let allowed = |at| model.border.map_or(at, |it| ruler.point(it.snapped(ruler.vector(at))));
        node.pool.extend(on_rows.map(|at| Column::from(Placement::Anywhere(allowed(at)))));
    }
    let valuer = Valuer::new(instance, node);
    let (income, margin) = valuer.income();
    let today = instance.model.is_mixed().then(|| Today::priced(instance, node, &valuer));
    if sites == 0.0 {
        let (earned, level) = today.map_or((0.0, 0.0), |it| it.most_earnings(instance, 0.0, 0.0));
        node.dual.level = level;
        return Appraisal {
            bound: income - earned,
            pool_bound: income - earned,
            margin,
            fix: None,
        };
    }
    // Values here are earnings before that cost. Where fewer sites will do, none earns less than it.
    let least = if instance.count == Count::Free { cost } else { f64::NEG_INFINITY };
    let value = |scratch: &mut Scratch, column: &Column| match column.site {
        Placement::Anywhere(chart) => {
            let value = valuer.earnings(column.site, scratch) + cost;
            Some(Peak { at: site_at(chart), chart, value })
        }
        _ => None,
    };
    let pool = node.pool.par_iter().with_min_len(instance.sites_per_task());
    let known: Vec<Peak<D>> = pool.map_init(Scratch::default, value).flatten().collect();
    let floor = known.iter().map(|peak| peak.value).fold(least, f64::max);

    // The margin of the income stands once more for the rounding of the sites' sums of prices.
    let size = cost.abs() + node.dual.multipliers.iter().sum::<f64>();
    let earned = |top: f64| {
        let top = top.max(least);
        let each = top - cost + instance.margin_rate * (top.abs() + size);
        today
            .as_ref()
            .map_or((sites * each, 0.0), |today| today.most_earnings(instance, each, sites))
    };
    let bound = |income: f64, top: f64| income - margin - earned(top).0;
    let focus = |income: f64| Focus {
        floor,
        tolerance: TOLERANCE * smoothing.tau,
        enough: floor + (bound(income, floor) - task.target) / sites * 0.99,
        keep_from: floor - 2.0 * smoothing.tau,
    };
    let quotas = node.quotas.iter().zip(&node.dual.multipliers);
    let on_map = quotas.filter(|(quota, _)| matches!(quota.region, Region::Rectangle(_)));
    let mut multipliers: Vec<f64> = on_map.map(|(_, &multiplier)| multiplier).collect();
    multipliers.resize(in_rectangles.len(), 0.0);
    in_rectangles.extend(rows::lines(node));
    multipliers.resize(in_rectangles.len(), f64::MIN_POSITIVE);
    let bans = node.bans.clone();
    let others = Dual { prices: Vec::new(), ..node.dual.clone() };
    let quadtree = |prices: &[Quad]| Quadtree {
        terrain: Earnings::new(instance, &anywhere.straight, prices, &others, &bans),
        domain: anywhere.rect,
        embedding: &Embedding::STANDARD,
        constraints: &in_rectangles,
        multipliers: &multipliers,
    };

    let first = quadtree(&node.dual.prices);
    let mut priced = first.price(&focus(income), task.monitor);
    let pool_bound = bound(income, floor);
    let mut appraisal = Appraisal {
        bound: bound(income, priced.upper()),
        pool_bound,
        margin: 2.0 * margin + sites * instance.margin_rate * (floor.abs() + size),
        fix: None,
    };
    let mut level = earned(priced.upper()).1;
    let (mut peaks, mut attainable) = (priced.peaks.clone(), pool_bound);
    for _ in 0..MOST_SHAVES {
        let loss = attainable - appraisal.bound;
        let is_close = loss < 4.0 * sites * focus(income).tolerance;
        if is_close
            || node.dual.whole
            || appraisal.bound >= task.target
            || task.monitor.should_stop()
        {
            break;
        }
        let lower = shaved(instance, node, &priced.peaks, floor, |at| first.bonus(at));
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
        level = earned(priced.upper()).1;
        peaks.extend(&priced.peaks);
    }
    node.dual.level = level;
    renew_pool(anywhere, task, node, &known, peaks);
    today::pool(node);
    appraisal
}

/// What a facility costs wherever it goes: to open, for its least load, and in the side constraints.
fn cost_anywhere(task: Task, node: &Node) -> f64 {
    let site = Placement::Anywhere(<_>::default());
    let sides = node
        .quotas
        .iter()
        .zip(&node.dual.multipliers)
        .filter(|it| matches!(it.0.region, Region::Weighted(..)));
    let bonus: f64 =
        sides.map(|(quota, mu)| quota.sign * mu * quota.region.coefficient(site)).sum();
    node.dual.terms(task.instance, site).0 - bonus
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
