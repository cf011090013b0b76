//! The trust region of the plain problem's master.

use pmedian_core::Quad;
use pmedian_core::proof::{Price, Smoothing, TrustRegion};

use crate::dual::{Dual, Instance, price_limit};

/// The most that a price rises in a round, in its scales.
const MOST_RISE: f64 = 2.0;
/// What a multiplier and a toll may rise by in a round, in τ.
const MULTIPLIER_RISE: f64 = 100.0;
const TOLL_RISE: f64 = 1000.0;
/// The width, in τ, of the variable that raises every column.
const LEVEL_WIDTH: f64 = 100.0;

pub(super) fn around<const D: usize>(
    instance: &Instance<D>,
    smoothing: Smoothing,
    dual: &Dual,
) -> TrustRegion {
    let mean_distance = instance.mean_distance(smoothing.cost);
    let prices = instance.cloud.spots().enumerate().map(|(point, spot)| {
        let value = dual.price(point);
        let scale = (spot.weight * mean_distance).min(smoothing.site_cost).max(0.5 * value);
        Price { value, scale, cap: price_limit(&spot) }
    });
    let multipliers = dual.multipliers.iter().map(|&mu| (mu, MULTIPLIER_RISE));
    let others = (multipliers.chain(dual.cuts.iter().map(|cut| (cut.toll, TOLL_RISE))))
        .map(|(value, rise)| TrustRegion::multiplier(smoothing, value, rise))
        .chain([(LEVEL_WIDTH * smoothing.tau, f64::INFINITY)]);
    TrustRegion::new(smoothing, prices, &dual.rounds_held, MOST_RISE, others)
}

/// Brings the variables within their limits, and says whether the region held any back.
pub(super) fn confine<const D: usize>(
    instance: &Instance<D>,
    x: &mut [Quad],
    limits: &[Quad],
    rounds_held: &mut Vec<u8>,
) -> bool {
    rounds_held.resize(instance.cloud.len(), 0);
    TrustRegion::confine(limits, x, |i| price_limit(&instance.cloud.spot(i)), rounds_held, 1)
}
