//! Split rows cut into parts, each of which is a point with a price and rules of its own.
//!
//! With sites anywhere, the relaxation lets a facility take a row in full at one place and none of it
//! at a place nearby, where a plan must take a share of it at one place. Rectangles part those places
//! only slowly. So a branch cuts the row at that share: either that much of it is served from one
//! side of a line, or the rest is from the other.

use pmedian_core::{LANES, Quad};

use crate::branch::Ban;
use crate::instance::Instance;
use crate::node::Node;
use crate::ruler;

/// Every share of a row is a multiple of this, so that they add up exactly.
const GRAIN: f64 = 1.0 / (1_u64 << 32) as f64;

/// A point that is cut from another, and comes after all others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) of: usize,
    /// Its share of the row.
    pub(crate) share: f64,
}

impl Part {
    /// This fraction of a point that is `whole` of its row, unless one side would have nothing.
    pub(crate) fn new(of: usize, whole: f64, fraction: f64) -> Option<Self> {
        let share = (whole * fraction / GRAIN).round() * GRAIN;
        (0.0 < share && share < whole).then_some(Self { of, share })
    }
}

/// Each point's share of its row, once these parts are cut from so many rows.
pub(crate) fn shares(rows: usize, parts: &[Part]) -> Vec<f64> {
    let mut shares = vec![1.0; rows];
    for part in parts {
        shares[part.of] -= part.share;
        shares.push(part.share);
    }
    shares
}

impl Node {
    /// Each point's share of its row.
    pub(crate) fn row_shares(&self) -> Vec<f64> {
        shares(self.streaks.len() - self.dual.parts.len(), &self.dual.parts)
    }

    /// Makes the part a point, with its share of the price and the same rules, and returns its index.
    pub(crate) fn cut(&mut self, part: Part) -> usize {
        let (new, fraction) = (self.streaks.len(), part.share / self.row_shares()[part.of]);
        self.dual.prices.resize((new + 1).div_ceil(LANES), Quad::default());
        let prices = self.dual.prices.as_flattened_mut();
        prices[new] = fraction * prices[part.of];
        prices[part.of] -= prices[new];
        self.dual.parts.push(part);
        self.streaks.push(0);
        let inherited = self.bans.iter().filter(|ban| ban.point == part.of);
        self.bans.extend(inherited.map(|&ban| Ban { point: new, ..ban }).collect::<Vec<_>>());
        new
    }
}

impl Instance<'_> {
    /// The same with these parts as points.
    pub(crate) fn with_parts(&self, parts: &[Part]) -> Self {
        let (shares, mut cut) = (shares(self.points.len(), parts), self.clone());
        let mut origins: Vec<usize> = (0..self.points.len()).collect();
        parts.iter().for_each(|part| origins.push(origins[part.of]));
        cut.points.rows = origins.iter().map(|&origin| self.points.rows[origin]).collect();
        let shared = |values: &[f64]| -> Vec<f64> {
            origins.iter().zip(&shares).map(|(&origin, share)| share * values[origin]).collect()
        };
        (cut.sizes, cut.floors) = (shared(&self.sizes), shared(&self.floors));
        let points = &self.points;
        [cut.points.rates, cut.points.loads, cut.points.unserved_costs, cut.price_limits] =
            [&points.rates, &points.loads, &points.unserved_costs, &self.price_limits]
                .map(|quads| shared(quads.as_flattened()))
                .map(|values| cut.points.quads(|point| values[point]));
        cut.ruler = ruler::of(&cut.model, &cut.points);
        cut
    }
}
