//! Bounds the gain of a site that may be anywhere in a cell.
//!
//! With each distance replaced by an affine floor the gain is convex, so its greatest value at the
//! four corners bounds it in the cell.

use std::cell::LazyCell;

use fearless_simd::{Level, dispatch};
use pmedian_geom::Demand;
use rayon::prelude::*;

use crate::blocks::{Block, FEW_BLOCKS, LANES, Lanes};
use crate::cells::{Estimate, Surface};
use crate::hull::Hull;
use crate::space::{Cell, Floor, Space};

/// `gain(x) = Σ max(0, price − weight · distance to x)`.
pub(crate) struct Gain<'a, S> {
    space: &'a S,
    demand: &'a Demand,
    blocks: Vec<Priced<'a>>,
    /// The relative error allowed for in a sum over the rows.
    rounding: f64,
}

struct Priced<'a> {
    block: &'a Block,
    weights: Lanes,
    prices: Lanes,
    /// No row gains from farther away. It affects only the speed.
    radius: f64,
}

/// The gain at a cell's corners and centre, with a sum for each lane.
#[derive(Default)]
#[repr(align(64))]
struct Sums {
    corners: [Lanes; 4],
    centre: Lanes,
}

impl<'a, S: Space> Gain<'a, S> {
    /// `blocks` are those of the demand, and `prices` are in the order of its rows.
    pub(crate) fn new(
        space: &'a S,
        demand: &'a Demand,
        blocks: &'a [Block],
        prices: &[f64],
        rounding: f64,
    ) -> Self {
        let priced = |block: &'a Block| {
            let (weights, prices) = (block.select(demand.weights()), block.select(prices));
            let radius = (0..LANES).map(|lane| prices[lane] / weights[lane]).fold(0.0, f64::max);
            Priced { block, weights, prices, radius }
        };
        let blocks = blocks.par_iter().with_min_len(FEW_BLOCKS).map(priced).collect();
        Self { space, demand, blocks, rounding }
    }

    /// Adds the blocks that the hull's floors suit. Those go to `kept` if they gain anything, and
    /// the rest are returned.
    #[inline(always)]
    fn add_by(&self, hull: &Hull, listed: &[u32], kept: &mut Vec<u32>) -> (Sums, Vec<u32>) {
        let (mut sums, mut rest) = (Sums::default(), Vec::new());
        for &index in listed {
            let priced = &self.blocks[index as usize];
            let Some(terms) = hull.terms(priced.radius) else {
                rest.push(index);
                continue;
            };
            let (arcs, mut gains) = (hull.arcs(&priced.block.at, terms), false);
            for lane in 0..LANES {
                gains |= sums.add(priced, lane, arcs.floor(lane));
            }
            // An `if` here would often be mispredicted.
            kept.push(index);
            kept.truncate(kept.len() - usize::from(!gains));
        }
        (sums, rest)
    }
}

impl<S: Space> Surface for Gain<'_, S> {
    const ROWS_IN_GROUP: usize = LANES;

    fn groups(&self) -> usize {
        self.blocks.len()
    }

    fn estimate(&self, cell: Cell, listed: &[u32], _: f64) -> Estimate {
        let (hull, mut kept) = (self.space.hull(cell), Vec::with_capacity(listed.len()));
        // This lets the compiler use the processor's widest instructions. No result depends on it.
        let (mut sums, rest) = dispatch!(Level::new(), _ => self.add_by(&hull, listed, &mut kept));
        let floor_of = LazyCell::new(|| self.space.floors(cell));
        for index in rest {
            let (priced, mut gains) = (&self.blocks[index as usize], false);
            for (lane, &row) in priced.block.rows[..priced.block.len].iter().enumerate() {
                let place = self.space.place(self.demand.points()[row as usize]);
                gains |= sums.add(priced, lane, floor_of(place));
            }
            kept.extend(gains.then_some(index));
        }
        let corners = sums.corners.map(|lanes| lanes.iter().sum::<f64>());
        let at_centre: f64 = sums.centre.iter().sum();
        let up = 1.0 + self.rounding;
        let bound = corners.into_iter().fold(0.0, f64::max);
        Estimate { bound: bound * up, at_centre: at_centre * up * up, kept }
    }
}

impl Sums {
    /// Adds one row's gains, and says whether it has any.
    #[inline(always)]
    fn add(&mut self, priced: &Priced, lane: usize, Floor { corners, centre }: Floor) -> bool {
        let (weight, price) = (priced.weights[lane], priced.prices[lane]);
        // Zero is a floor too, and keeps a heavy row near the cell from gaining above its price.
        let negative = corners.iter().fold(false, |any, &distance| any | (distance < 0.0));
        let (rate, mut gains) = (if negative { 0.0 } else { weight }, false);
        for (sums, distance) in self.corners.iter_mut().zip(corners) {
            let gain = (price - rate * distance).max(0.0);
            sums[lane] += gain;
            gains |= gain > 0.0;
        }
        self.centre[lane] += (price - weight * centre.max(0.0)).max(0.0);
        gains
    }
}

#[cfg(test)]
mod tests;
