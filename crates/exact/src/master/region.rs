//! The scale of each of the master's variables, and its trust region.
//!
//! The region keeps prices from exploiting sites that the pool lacks, and keeps the columns short.

use pmedian_core::{LANES, Quad};

use crate::dual::{Dual, Instance, price_limit};
use crate::smoothing::Smoothing;

/// A price may rise by this many √ε of its scale in a round. That doubles each time that it is not
/// enough, as for a heavy point far from its price, until it is this many scales.
const RISE: f64 = 6.0;
const MOST_RISE: f64 = 2.0;
/// A multiplier or a toll may double in a round, and rise by this many τ more.
const MULTIPLIER_RISE: f64 = 100.0;
const TOLL_RISE: f64 = 1000.0;
/// The widths, in τ, of a multiplier or toll and of the variable that raises every column.
const WIDTH: f64 = 2.0;
const LEVEL_WIDTH: f64 = 100.0;

/// For each variable, the width of its rounded hinges and the most that it may reach in this round.
pub(super) fn widths_and_limits<const D: usize>(
    instance: &Instance<D>,
    smoothing: Smoothing,
    dual: &Dual,
) -> (Vec<Quad>, Vec<Quad>) {
    let (block_count, tau) = (dual.prices.len(), smoothing.tau);
    let others = dual.multipliers.len() + dual.cuts.len() + 1;
    let mut widths = vec![Quad::default(); block_count + others.div_ceil(LANES)];
    let mut limits = widths.clone();
    let width = 2.0 * libm::pow(smoothing.epsilon, 0.75);
    let least_rise = RISE * smoothing.epsilon.sqrt();
    for (i, spot) in instance.cloud.spots().enumerate() {
        let scale = (spot.weight * smoothing.mean_distance)
            .min(smoothing.site_cost)
            .max(0.5 * dual.price(i));
        let doublings = dual.rounds_held.get(i).map_or(0, |rounds| rounds.clamp(&1, &24) - 1);
        let rise = (least_rise * f64::from(1 << doublings)).min(MOST_RISE);
        widths.as_flattened_mut()[i] = (width * scale).max(1e-290);
        limits.as_flattened_mut()[i] = (dual.price(i) + rise * scale).min(price_limit(&spot));
    }
    let multipliers = dual.multipliers.iter().map(|mu| (WIDTH, 2.0 * mu + MULTIPLIER_RISE * tau));
    let tolls = dual.cuts.iter().map(|cut| (WIDTH, 2.0 * cut.toll + TOLL_RISE * tau));
    let others = multipliers.chain(tolls).chain([(LEVEL_WIDTH, f64::INFINITY)]);
    for (index, (width, limit)) in (block_count * LANES..).zip(others) {
        widths.as_flattened_mut()[index] = width * tau;
        limits.as_flattened_mut()[index] = limit;
    }
    (widths, limits)
}

/// Brings the variables within their limits, and says whether the region held any back.
pub(super) fn confine<const D: usize>(
    instance: &Instance<D>,
    x: &mut [Quad],
    limits: &[Quad],
    rounds_held: &mut Vec<u8>,
) -> bool {
    let cloud = instance.cloud;
    rounds_held.resize(cloud.len(), 0);
    let mut binds = false;
    for (i, (value, &limit)) in
        x.as_flattened_mut().iter_mut().zip(limits.as_flattened()).enumerate()
    {
        let is_held = *value > limit && (i >= cloud.len() || limit < price_limit(&cloud.spot(i)));
        if let Some(rounds) = rounds_held.get_mut(i) {
            *rounds = if is_held { rounds.saturating_add(1) } else { rounds.saturating_sub(1) };
        }
        binds |= is_held;
        // In this order, NaN becomes 0.
        *value = value.max(0.0).min(limit);
    }
    binds
}
