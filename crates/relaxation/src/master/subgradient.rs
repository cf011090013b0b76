//! The master for whole rows under capacities, where each site solves a 0–1 knapsack.
//!
//! That cannot be smoothed cheaply, so prices take deflected subgradient steps of Polyak's length,
//! and the running mean of the solutions stands for the fractional one, as in the volume algorithm
//! of Barahona and Anbil (2000).

use pmedian_core::Quad;
use pmedian_study::Share;

use super::Mastered;
use super::selection::Selection;
use crate::branch::State;
use crate::domain::Task;
use crate::instance::Instance;
use crate::knapsack::{Item, Packer};
use crate::linker::Linker;
use crate::links::Links;
use crate::node::Node;

/// How much of the last direction is kept in the next.
const MOMENTUM: f64 = 0.7;
/// The steps are halved after this many without a better bound.
const PATIENCE: usize = 12;

/// A point that a site may serve.
#[derive(Clone, Copy)]
struct Link {
    point: usize,
    /// How many tiers it is beyond.
    band: usize,
    cost: f64,
    /// The running sum of its choice.
    chosen: f64,
}

/// A site of the pool, with what it last chose.
struct Bin {
    links: Vec<Link>,
    capacity: f64,
    opening_cost: f64,
    is_open: bool,
    /// Those that count it, with its coefficient.
    quotas: Vec<(usize, f64)>,
    /// Indices of its links.
    packed: Vec<usize>,
    earnings: f64,
    chosen: f64,
}

/// The variables are the prices, the scaled far prices and then the multipliers.
struct Subproblem<'a> {
    node: &'a Node,
    instance: &'a Instance<'a>,
    far_scales: Vec<f64>,
    selection: Selection,
    bins: Vec<Bin>,
    chosen: Vec<usize>,
    packer: Packer,
}

pub(super) fn improve(task: Task, node: &mut Node, steps: usize) -> Mastered {
    let (instance, points) = (task.instance, task.instance.points.len());
    let far_scales = instance.far_scales(task.smoothing.facilities);
    let far: Vec<f64> = node.dual.far_prices.iter().zip(&far_scales).map(|(a, b)| a * b).collect();
    let mut x = [&node.dual.prices.as_flattened()[..points], &far, &node.dual.multipliers].concat();
    let mut scales: Vec<f64> = (0..points).map(|point| task.price_scale(point, x[point])).collect();
    let most = &instance.price_limits.as_flattened()[..points];
    let limits = instance.points.quads(|point| (x[point] + 1.5 * scales[point]).min(most[point]));
    scales.resize(x.len(), 2.0 * task.smoothing.cost / points as f64);
    let mut subproblem = Subproblem::new(task, node, &limits, far_scales);

    let (mut best, mut best_value) = (x.clone(), f64::NEG_INFINITY);
    let (mut gradient, mut direction) = (vec![0.0; x.len()], vec![0.0; x.len()]);
    let (mut length, mut stalled, mut total_weight, mut halfway) = (1.0, 0, 0.0, f64::NEG_INFINITY);
    let (mut assignment, mut assignment_cost) = (Vec::new(), task.cost);
    for step in 0..steps {
        let value = subproblem.evaluate(&x, &mut gradient);
        // Later solutions count for more in the mean.
        let weight = (step as f64 + 1.0).powi(2);
        subproblem.tally(weight);
        total_weight += weight;
        let excesses = &gradient[points..][..far.len() + instance.sides.len()];
        if gradient.iter().zip(most).all(|(&unserved, most)| unserved <= 0.0 || most.is_finite())
            && excesses.iter().all(|&excess| excess <= 0.0)
        {
            let (shares, cost) = subproblem.assignment(most);
            if cost < assignment_cost {
                (assignment, assignment_cost) = (shares, cost);
            }
        }
        stalled += 1;
        if value > best_value {
            (best_value, stalled) = (value, 0);
            best.copy_from_slice(&x);
        } else if stalled >= PATIENCE {
            (length, stalled) = (0.5 * length, 0);
        }
        halfway = if step <= steps / 2 { best_value } else { halfway };
        let mut norm = 0.0;
        for (index, direction) in direction.iter_mut().enumerate() {
            let can_rise = most.get(index).is_none_or(|&most| x[index] < most);
            *direction = (gradient[index] + MOMENTUM * *direction)
                .max(if x[index] > 0.0 { f64::MIN } else { 0.0 })
                .min(if can_rise { f64::MAX } else { 0.0 });
            norm += scales[index] * *direction * *direction;
        }
        let is_closed = best_value > task.target * (1.0 + 1e-8);
        if is_closed || norm == 0.0 || length < 1e-3 || task.monitor.should_stop() {
            break;
        }
        // Aiming a little past the target keeps the steps from dying out just short of it.
        let stride = length * (task.target * 1.002 - value) / norm;
        for (index, x) in x.iter_mut().enumerate() {
            let limit = if index < points { limits.as_flattened()[index] } else { f64::MAX };
            *x = (*x + stride * scales[index] * direction[index]).max(0.0).min(limit);
        }
    }

    let Subproblem { bins, far_scales, .. } = subproblem;
    let mut services = Vec::new();
    for ((facility, bin), column) in (0..).zip(&bins).zip(&mut node.pool) {
        column.share = bin.chosen / total_weight;
        let share = |link: &Link| Share {
            row: link.point as u32,
            facility,
            share: link.chosen / total_weight,
        };
        services.extend(bin.links.iter().map(share));
    }
    node.dual.prices = instance.points.quads(|point| best[point]);
    node.dual.far_prices =
        best[points..].iter().zip(&far_scales).map(|(x, scale)| x / scale).collect();
    node.dual.multipliers.copy_from_slice(&best[points + far.len()..]);
    let held_back =
        (0..points).any(|point| (limits.as_flattened()[point]..most[point]).contains(&best[point]));
    let unfinished = best_value - halfway > 0.25 * (task.target - best_value);
    Mastered {
        held_back,
        unfinished,
        estimate: best_value,
        value: best_value,
        torn: <_>::default(),
        services,
        assignment,
    }
}

impl<'a> Subproblem<'a> {
    fn new(task: Task<'a>, node: &'a Node, limits: &[Quad], far_scales: Vec<f64>) -> Self {
        let (instance, mut links) = (task.instance, Links::default());
        let linker = Linker::new(instance, limits, &node.bans);
        let limits = limits.as_flattened();
        let link = |(listed, cost): (usize, f64)| Link {
            point: listed % limits.len(),
            band: listed / limits.len(),
            cost,
            chosen: 0.0,
        };
        let bins = node.pool.iter().map(|column| {
            linker.link(column.site, &mut links);
            let terms = instance.terms(column.site);
            let quotas = node.quotas.iter().map(|quota| quota.region.coefficient(column.site));
            Bin {
                links: links
                    .iter()
                    .map(link)
                    .filter(|link| link.cost < limits[link.point])
                    .collect(),
                capacity: terms.capacity,
                opening_cost: terms.opening_cost,
                is_open: node.state(column.site) == State::Open,
                quotas: quotas.enumerate().filter(|&(_, coefficient)| coefficient != 0.0).collect(),
                packed: Vec::new(),
                earnings: 0.0,
                chosen: 0.0,
            }
        });
        let selection = Selection::of(task, node);
        Self {
            node,
            instance,
            far_scales,
            selection,
            bins: bins.collect(),
            chosen: Vec::new(),
            packer: Packer::default(),
        }
    }

    /// Chooses the sites that earn most at `x`, and returns the bound with its subgradient.
    fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let Instance { points, far_allowances, .. } = self.instance;
        let (rates, loads) = (points.rates.as_flattened(), points.loads.as_flattened());
        let (prices, others) = x.split_at(points.len());
        let (far, multipliers) = others.split_at(far_allowances.len());
        // What a point of rate 1 pays on top in each band.
        let mut charges = vec![0.0];
        for (x, scale) in far.iter().zip(&self.far_scales) {
            charges.push(charges[charges.len() - 1] + x / scale);
        }
        let quotas = &self.node.quotas;
        for bin in &mut self.bins {
            self.packer.items.clear();
            for (link, &Link { point, band, cost, .. }) in bin.links.iter().enumerate() {
                let surplus = prices[point] - cost - charges[band] * rates[point];
                if surplus > 0.0 {
                    self.packer.items.push(Item { point: link, surplus, load: loads[point] });
                }
            }
            let bonus =
                |&(quota, times): &(usize, f64)| quotas[quota].sign * multipliers[quota] * times;
            let bonus: f64 = bin.quotas.iter().map(bonus).sum();
            bin.earnings = self.packer.pack(bin.capacity) + bonus - bin.opening_cost;
            bin.packed.clear();
            bin.packed.extend(self.packer.packed.iter().map(|&item| self.packer.items[item].point));
        }
        let bins = &self.bins;
        let undecided = (0..bins.len()).filter(|&bin| !bins[bin].is_open);
        let mut earnings: Vec<f64> = undecided.clone().map(|bin| bins[bin].earnings).collect();
        let level = self.selection.level(&mut earnings);
        self.chosen.clear();
        self.chosen.extend(undecided.clone().filter(|&bin| bins[bin].earnings > level));
        self.chosen.extend(undecided.filter(|&bin| bins[bin].earnings == level));
        self.chosen.truncate(self.selection.count().unwrap_or(usize::MAX));
        self.chosen.extend((0..bins.len()).filter(|&bin| bins[bin].is_open));

        let (unserved, others) = gradient.split_at_mut(prices.len());
        let (excesses, unmet) = others.split_at_mut(far.len());
        unserved.fill(1.0);
        for (tier, excess) in excesses.iter_mut().enumerate() {
            *excess = -far_allowances[tier] / self.far_scales[tier];
        }
        unmet.iter_mut().zip(quotas).for_each(|(unmet, quota)| *unmet = quota.sign * quota.count);
        let constants = unserved.iter().chain(&*excesses).chain(&*unmet);
        let mut value: f64 = x.iter().zip(constants).map(|(x, g)| x * g).sum();
        for bin in self.chosen.iter().map(|&bin| &bins[bin]) {
            value -= bin.earnings;
            for Link { point, band, .. } in bin.packed.iter().map(|&link| bin.links[link]) {
                unserved[point] -= 1.0;
                (0..band).for_each(|tier| excesses[tier] += rates[point] / self.far_scales[tier]);
            }
            bin.quotas
                .iter()
                .for_each(|&(quota, times)| unmet[quota] -= quotas[quota].sign * times);
        }
        value
    }

    fn tally(&mut self, weight: f64) {
        for &bin in &self.chosen {
            let bin = &mut self.bins[bin];
            bin.chosen += weight;
            bin.packed.iter().for_each(|&link| bin.links[link].chosen += weight);
        }
    }

    /// Each point at the cheapest of the chosen sites that took it, and the cost of that. A chosen
    /// site is named by a share of 0 as well, in case it serves no one. A point that none took pays
    /// its price limit, at a facility past the pool's end.
    fn assignment(&self, price_limits: &[f64]) -> (Vec<Share>, f64) {
        let mut cheapest: Vec<_> = price_limits.iter().map(|&most| (most, u32::MAX)).collect();
        let (mut shares, mut cost) = (Vec::new(), 0.0);
        for &facility in &self.chosen {
            let bin = &self.bins[facility];
            for Link { point, cost, .. } in bin.packed.iter().map(|&link| bin.links[link]) {
                if cost < cheapest[point].0 {
                    cheapest[point] = (cost, facility as u32);
                }
            }
            cost += bin.opening_cost;
            shares.push(Share { row: 0, facility: facility as u32, share: 0.0 });
        }
        shares.extend((0..).zip(&cheapest).map(|(row, &(_, facility))| Share {
            row,
            facility,
            share: 1.0,
        }));
        (shares, cost + cheapest.iter().map(|best| best.0).sum::<f64>())
    }
}
