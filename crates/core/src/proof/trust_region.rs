//! The scale of each of the master's variables, and how far it may rise in one round.
//!
//! The region keeps prices from exploiting sites that the pool lacks, and keeps the columns short.

use super::Smoothing;
use crate::{LANES, Quad};

/// A price may rise by this many √ε of its scale in a round. That doubles for each round in which
/// it is not enough, as for a heavy point far from its price.
const RISE: f64 = 6.0;

/// A point's price, as the trust region sees it.
#[derive(Clone, Copy)]
pub struct Price {
    /// What it is now.
    pub value: f64,
    /// Its usual size.
    pub scale: f64,
    /// What it may never pass.
    pub cap: f64,
}

/// The master's variables: the prices in whole blocks, and then the others.
pub struct TrustRegion {
    /// The width of each one's rounded hinges. That of padding is 0, which holds it still.
    pub widths: Vec<Quad>,
    /// The most that each may reach in this round.
    pub limits: Vec<Quad>,
}

impl TrustRegion {
    /// No price rises by more than `most_rise` scales. Each other variable has a width and a limit.
    pub fn new(
        smoothing: Smoothing,
        prices: impl Iterator<Item = Price>,
        rounds_held: &[u8],
        most_rise: f64,
        others: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let width = 2.0 * libm::pow(smoothing.epsilon, 0.75);
        let least_rise = RISE * smoothing.epsilon.sqrt();
        let price = |(point, Price { value, scale, cap }): (usize, Price)| {
            let doublings = rounds_held.get(point).map_or(0, |rounds| rounds.clamp(&1, &24) - 1);
            let rise = (least_rise * f64::from(1 << doublings)).min(most_rise);
            ((width * scale).max(1e-290), (value + rise * scale).min(cap))
        };
        let mut region = Self { widths: Vec::new(), limits: Vec::new() };
        region.add_blocks(prices.enumerate().map(price));
        region.add_blocks(others);
        region
    }

    fn add_blocks(&mut self, variables: impl Iterator<Item = (f64, f64)>) {
        let (mut widths, mut limits): (Vec<f64>, Vec<f64>) = variables.unzip();
        for (quads, values) in [(&mut self.widths, &mut widths), (&mut self.limits, &mut limits)] {
            values.resize(values.len().next_multiple_of(LANES), 0.0);
            quads.extend_from_slice(values.as_chunks().0);
        }
    }

    /// The width and the limit of a multiplier, which may double and rise by this many τ more.
    pub fn multiplier(smoothing: Smoothing, value: f64, rise: f64) -> (f64, f64) {
        (2.0 * smoothing.tau, 2.0 * value + rise * smoothing.tau)
    }

    /// Brings the variables within their limits, and says whether the region held any back. A price
    /// that it did not hold loses `cooling` of its `rounds_held`, of which each point has one.
    pub fn confine(
        limits: &[Quad],
        x: &mut [Quad],
        cap: impl Fn(usize) -> f64,
        rounds_held: &mut [u8],
        cooling: u8,
    ) -> bool {
        let mut binds = false;
        let variables = x.as_flattened_mut().iter_mut().zip(limits.as_flattened());
        for (index, (value, &limit)) in variables.enumerate() {
            let rounds = rounds_held.get_mut(index);
            let is_held = *value > limit && (rounds.is_none() || limit < cap(index));
            if let Some(held) = rounds {
                *held = if is_held { held.saturating_add(1) } else { held.saturating_sub(cooling) };
            }
            binds |= is_held;
            // In this order, NaN becomes 0.
            *value = value.max(0.0).min(limit);
        }
        binds
    }
}
