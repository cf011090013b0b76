//! The master for whole rows under capacities, where each site solves a 0–1 knapsack.
//!
//! That cannot be smoothed cheaply. So each site keeps a mixture of the packings found so far, and
//! an augmented Lagrangian prices what the mixtures leave unmet. Many cheap sweeps over the sites
//! balance the mixtures between one round of knapsacks and the next, as in the block-coordinate
//! Frank–Wolfe method of Swoboda and Kolmogorov (2019). A child starts from its parent's mixtures.

use std::collections::HashMap;
use std::sync::Arc;

use pmedian_study::Placement;
use rayon::prelude::*;

use super::packings::{Constraint, Constraints, Mixture, Packing, Portion};
use super::{Mastered, Selection};
use crate::branch::State;
use crate::domain::Task;
use crate::instance::Instance;
use crate::node::Node;
use crate::services::Services;
use crate::valuer::{Scratch, Valuer};

/// A round of knapsacks and sweeps counts as this many steps.
const ROUND_STEPS: usize = 20;

/// The sweeps of a round, and the part of the way that the centres move after each.
const SWEEPS: usize = 20;
const RECENTRING: f64 = 0.3;
/// The penalty moves, by at most this factor in a round, until the mixtures' imbalance is this many
/// times the constraints' pressure.
const ADAPTATION: f64 = 1.3;
const BALANCE: f64 = 10.0;
/// The penalty stays in this range, as a part of a plan's cost.
const PENALTIES: [f64; 2] = [1e-6, 1e3];
/// The penalties on a count and on the total load, as a multiple of that on one facility's points.
const ON_COUNT: f64 = 0.5;
const ON_LOAD: f64 = 4.0;
/// A packing that has no share for this many rounds is dropped.
const PATIENCE: u8 = 3;

const AT_LEAST_ZERO: [f64; 2] = [0.0, f64::INFINITY];
const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// The constraints are the points', the tiers', the total load's, the quotas', and the count's.
struct Master<'a> {
    task: Task<'a>,
    constraints: Constraints,
    mixtures: Vec<Mixture>,
}

pub(super) fn improve(task: Task, node: &mut Node, steps: usize) -> Mastered {
    let [least, most] = PENALTIES.map(|part| part * task.smoothing.cost);
    let is_start = node.portions.is_empty();
    if node.penalty == 0.0 {
        node.penalty = task.shortfall(node.evidence.bound);
    }
    node.penalty = node.penalty.max(least).min(most);
    let (mut master, mut pressure) = (Master::new(task, node), 0.0);
    let rounds = (steps / ROUND_STEPS).max(1 + usize::from(task.instance.singles_out_rows));
    for round in (0..rounds).take_while(|_| !task.monitor.should_stop()) {
        master.set_dual(node);
        // Among candidates, a trial of a branch makes do with the packings that its parent had.
        let imbalance =
            (is_start || rounds > 1).then(|| master.renew(node, is_start && round == 0));
        pressure = (0..SWEEPS).map(|sweep| master.sweep(sweep)).sum::<f64>() / SWEEPS as f64;
        if let Some(imbalance) = imbalance.filter(|_| round > 0) {
            let ratio = BALANCE * pressure / imbalance.max(f64::MIN_POSITIVE);
            let factor = ratio.max(0.0).sqrt().sqrt().clamp(1.0 / ADAPTATION, ADAPTATION);
            let penalty = (node.penalty * factor).max(least).min(most);
            master.constraints.stiffen(penalty / node.penalty);
            node.penalty = penalty;
        }
    }
    master.set_dual(node);
    let value = master.value();
    for (column, mixture) in node.pool.iter_mut().zip(master.mixtures) {
        column.share = mixture.portions.iter().map(|portion| portion.share).sum();
        node.portions
            .extend(mixture.portions.into_iter().filter(|it| it.idle_rounds + 1 < PATIENCE));
    }
    let estimate = value + SWEEPS as f64 * pressure;
    Mastered { held_back: false, unfinished: false, estimate, value, services: Services::default() }
}

impl<'a> Master<'a> {
    /// Takes over the node's portions at the sites of its pool.
    fn new(task: Task<'a>, node: &mut Node) -> Self {
        let instance = task.instance;
        let mut constraints = constraints(task, node);
        let first_total = instance.points.len();
        let first_quota = first_total + instance.far_allowances.len() + 1;
        let mixture = |site: Placement| {
            let quotas = node.quotas.iter().map(|it| it.sign * it.region.coefficient(site));
            let counted = -f64::from(is_counted(instance, site));
            let counts = (first_quota..).zip(quotas.chain([counted]));
            let is_open = node.state(site) == State::Open;
            Mixture {
                site,
                portions: Vec::new(),
                // Any number of facilities may share a place.
                shut: if matches!(site, Placement::Anywhere(_)) { f64::INFINITY } else { 1.0 },
                shut_earnings: if is_open { f64::NEG_INFINITY } else { 0.0 },
                counts: counts.filter(|&(_, times)| times != 0.0).collect(),
                first_total,
            }
        };
        let mut mixtures: Vec<Mixture> = node.pool.iter().map(|it| mixture(it.site)).collect();
        let key = |site: Placement| match site {
            Placement::Fixed(index) => (0, [index as u64; 2]),
            Placement::Candidate(index) => (1, [index as u64; 2]),
            Placement::Anywhere(at) => (2, [at.x, at.y].map(f64::to_bits)),
        };
        let places: HashMap<_, usize> = node.pool.iter().map(|it| key(it.site)).zip(0..).collect();

        for portion in std::mem::take(&mut node.portions) {
            if let Some(&place) = places.get(&key(portion.packing.site)) {
                let (mixture, share) = (&mut mixtures[place], portion.share);
                mixture.portions.push(Portion { share: 0.0, ..portion });
                mixture.add(mixture.portions.len() - 1, share, &mut constraints);
            }
        }
        let mut master = Self { task, constraints, mixtures };
        master.settle_level();
        master
    }

    /// A dual for sites anywhere has no level, so it is what their mixtures earn.
    fn settle_level(&mut self) {
        let (mut earned, mut total) = (0.0, 0.0);
        for mixture in self.mixtures.iter().filter(|mixture| mixture.shut.is_infinite()) {
            for (earnings, share) in mixture.earnings(&self.constraints.prices) {
                (earned, total) = (earned + share * earnings, total + share);
            }
        }
        if let Some(count) = self.constraints.rows.last_mut().filter(|_| total > 0.0) {
            count.centre = (count.centre + earned / total).max(count.range[0]);
            self.constraints.recentre(0.0);
        }
    }

    /// Gives each site its best packing at the node's dual, if that is new and worth opening for.
    /// Returns the imbalance: how much more the sites could earn than they do. At the start, each
    /// keeps the share that it had with split rows.
    fn renew(&mut self, node: &Node, is_start: bool) -> f64 {
        let (instance, prices) = (self.task.instance, &self.constraints.prices);
        let (valuer, level) = (Valuer::new(instance, node), prices[prices.len() - 1]);
        let renew = |scratch: &mut Scratch, mixture: &mut Mixture| {
            let level = level * f64::from(is_counted(instance, mixture.site));
            let known = mixture.earnings(prices).fold(mixture.shut_earnings, |a, b| a.max(b.0));
            let enough = if is_start { f64::NEG_INFINITY } else { known + level };
            if self.task.monitor.should_stop() {
                return 0.0;
            }
            let ceiling = valuer.earnings_above(mixture.site, enough, scratch);
            mixture.portions.retain_mut(|portion| {
                portion.idle_rounds = if portion.share > 0.0 { 0 } else { portion.idle_rounds + 1 };
                portion.idle_rounds < PATIENCE
            });
            if ceiling > enough && scratch.packer.has_packed {
                let packing = packing(self.task, &valuer, mixture.site, scratch);
                if mixture.portions.iter().all(|it| it.packing.points != packing.points) {
                    let packing = Arc::new(packing);
                    mixture.portions.push(Portion { packing, share: 0.0, idle_rounds: 0 });
                }
            }
            let best = mixture.earnings(prices).fold(mixture.shut_earnings, |a, b| a.max(b.0));
            let lost = mixture.earnings(prices).map(|(earnings, share)| share * (best - earnings));
            lost.sum::<f64>() + mixture.shut.min(1.0) * best.max(0.0)
        };
        let mixtures = self.mixtures.par_iter_mut().with_min_len(instance.sites_per_task());
        let lost: Vec<f64> = mixtures.map_init(Scratch::default, renew).collect();
        for (mixture, column) in self.mixtures.iter_mut().zip(&node.pool) {
            if is_start && !mixture.portions.is_empty() {
                mixture.add(0, column.share, &mut self.constraints);
            }
        }
        if is_start {
            self.settle_level();
        }
        lost.iter().sum()
    }

    /// Balances each mixture once, and returns the pressure that is left. A fixed order could cycle,
    /// so each sweep has its own.
    fn sweep(&mut self, sweep: usize) -> f64 {
        let count = self.mixtures.len();
        let stride = [1, 7, 3, 11, 5][sweep % 5];
        for first in 0..stride {
            for place in (first..count).step_by(stride) {
                let mixture = &mut self.mixtures
                    [if sweep.is_multiple_of(2) { place } else { count - 1 - place }];
                if !mixture.portions.is_empty() {
                    mixture.rebalance(&mut self.constraints);
                }
            }
        }
        self.constraints.recentre(RECENTRING);
        self.constraints.pressure()
    }

    /// The cost of the mixtures, with what they leave unmet at its price.
    fn value(&self) -> f64 {
        let Constraints { prices, rows, .. } = &self.constraints;
        let portions = self.mixtures.iter().flat_map(|mixture| &mixture.portions);
        let unmet = rows.iter().zip(prices).map(|(row, price)| row.unmet * price);
        portions.map(|it| it.share * it.packing.cost).chain(unmet).sum()
    }

    /// The price on the total load is laid on the points, in proportion to theirs.
    fn set_dual(&self, node: &mut Node) {
        let instance = self.task.instance;
        let (prices, others) = self.constraints.prices.split_at(instance.points.len());
        let (far_prices, others) = others.split_at(instance.far_allowances.len());
        let loads = instance.points.loads.as_flattened();
        let lowest = |point: usize| self.constraints.rows[point].range[0];
        let price = |point: usize| (prices[point] + others[0] * loads[point]).max(lowest(point));
        node.dual.prices = instance.points.quads(price);
        node.dual.far_prices = far_prices.to_vec();
        node.dual.multipliers.copy_from_slice(&others[1..others.len() - 1]);
        node.dual.level = others[others.len() - 1];
    }
}

/// Whether the last constraint counts the site. With a free count, it limits only the sites anywhere.
fn is_counted(instance: &Instance, site: Placement) -> bool {
    match site {
        Placement::Fixed(_) => false,
        Placement::Candidate(_) => instance.model.is_listed() || instance.new_sites().is_some(),
        Placement::Anywhere(_) => true,
    }
}

/// The constraints with no site open, centred on the node's dual. One that does not apply has no penalty.
fn constraints(task: Task, node: &Node) -> Constraints {
    let (instance, dual, facilities) = (task.instance, &node.dual, task.smoothing.facilities);
    let mut constraints = Constraints::default();
    let mut push = |centre: f64, unmet: f64, part: f64, range: [f64; 2]| {
        constraints.push(Constraint { centre, unmet, penalty: part * node.penalty, range });
    };
    let (prices, limits) = (dual.prices.as_flattened(), instance.price_limits.as_flattened());
    let points = instance.points.len();
    for (point, &size) in instance.sizes.iter().enumerate() {
        push(prices[point], 1.0, size.midpoint(1.0 / points as f64), [0.0, limits[point]]);
    }
    for (tier, scale) in instance.far_scales(facilities).into_iter().enumerate() {
        let part = 1.0 / (points as f64 * scale * scale);
        push(dual.far_prices[tier], -instance.far_allowances[tier], part, AT_LEAST_ZERO);
    }
    // The open sites must hold the total load. That follows from the points' constraints, but where
    // capacities are tight all their prices must move together, and alone they would crawl.
    let load: f64 = instance.points.loads.as_flattened().iter().sum();
    let must_hold = load > 0.0 && limits[..points].iter().all(|limit| limit.is_infinite());
    let part = if must_hold { ON_LOAD * facilities / load / load } else { 0.0 };
    push(0.0, load, part, FREE);
    for (quota, &multiplier) in node.quotas.iter().zip(&dual.multipliers) {
        push(multiplier, quota.sign * quota.count, ON_COUNT / facilities, AT_LEAST_ZERO);
    }
    let on_count = ON_COUNT / facilities;
    match (Selection::of(task, node), instance.new_sites()) {
        (Selection::Above(level), _) => push(level, 0.0, 0.0, FREE),
        (_, Some(new)) => push(dual.level, -(new as f64), on_count, FREE),
        (_, None) => push(0.0, -instance.most_new_sites(task.cost), on_count, AT_LEAST_ZERO),
    }
    constraints
}

/// The packing that the valuer has just found for a site.
fn packing(task: Task, valuer: &Valuer, site: Placement, scratch: &Scratch) -> Packing {
    let (instance, packer) = (task.instance, &scratch.packer);
    let (rates, tiers) = (instance.points.rates.as_flattened(), instance.far_allowances.len());

    let (mut cost, mut totals) = (instance.terms(site).opening_cost, vec![0.0; tiers + 1]);
    let mut points = Vec::with_capacity(packer.packed.len());
    for item in packer.packed.iter().map(|&item| packer.items[item]) {
        let (band, point) = (item.point / rates.len(), item.point % rates.len());
        cost += valuer.prices_at(site).as_flattened()[item.point] - item.surplus;
        totals[..band].iter_mut().for_each(|total| *total -= rates[point]);
        totals[tiers] += item.load;
        points.push(point as u32);
    }
    points.sort_unstable();
    Packing { site, points: points.into(), cost, totals: totals.into() }
}
