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
use crate::rounding::{mul_down, mul_up};
use crate::space::{Cell, Floor, Space};
use crate::{Cut, cuts};

/// `gain(x) = Σ max(0, price − weight · distance to x)`, less the tolls of any cuts.
///
/// Its groups are the blocks, and then the cuts.
pub(crate) struct Gain<'a, S> {
    space: &'a S,
    demand: &'a Demand,
    blocks: &'a [Block],
    priced: Vec<Priced>,
    /// Each cut's members, and its toll.
    cuts: Vec<(Block, Priced, f64)>,
    /// The relative error allowed for in a sum over the rows.
    rounding: f64,
}

/// The weights and prices of a block's rows.
#[derive(Default)]
struct Priced {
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
    /// `blocks` are those of the demand, and `weights` and `prices` are in the order of its rows.
    pub(crate) fn new(
        space: &'a S,
        demand: &'a Demand,
        blocks: &'a [Block],
        weights: &[f64],
        prices: &[f64],
        cuts: &[Cut],
        rounding: f64,
    ) -> Self {
        let left = cuts::left_plain(cuts, prices.len());
        let plain = |block: &Block| {
            let parts = block.rows().map(|row| (row, left.get(row).map_or(1.0, |it| it.max(0.0))));
            Priced::of(parts, weights, prices)
        };
        let priced = blocks.par_iter().with_min_len(FEW_BLOCKS).map(plain).collect();
        let cut = |Cut { members, toll }: &Cut| {
            let rows = members.iter().map(|&(row, _)| (demand.points()[row], row as u32));
            let priced = Priced::of(members.iter().copied(), weights, prices);
            (Block::of(space, &Vec::from_iter(rows)), priced, *toll)
        };
        Self { space, demand, blocks, priced, cuts: cuts.iter().map(cut).collect(), rounding }
    }

    /// Sums the listed blocks, and adds those that gain anything to `kept`.
    fn sum<'b>(
        &self,
        (cell, hull): (Cell, &Hull),
        listed: &[u32],
        block: impl Fn(usize) -> (&'b Block, &'b Priced),
        kept: &mut Vec<u32>,
    ) -> Sums {
        // This lets the compiler use the processor's widest instructions. No result depends on it.
        let (mut sums, rest) = dispatch!(Level::new(), _ => sum_by(hull, listed, &block, kept));
        let floor_of = LazyCell::new(|| self.space.floors(cell));
        for index in rest {
            let ((block, priced), mut gains) = (block(index as usize), false);
            for (lane, row) in block.rows().enumerate() {
                let place = self.space.place(self.demand.points()[row]);
                gains |= sums.add(priced, lane, floor_of(place));
            }
            kept.extend(gains.then_some(index));
        }
        sums
    }
}

/// [`Gain::sum`] for the blocks that the hull's floors suit. The rest are returned.
#[inline(always)]
fn sum_by<'b>(
    hull: &Hull,
    listed: &[u32],
    block: &impl Fn(usize) -> (&'b Block, &'b Priced),
    kept: &mut Vec<u32>,
) -> (Sums, Vec<u32>) {
    let (mut sums, mut rest) = (Sums::default(), Vec::new());
    for &index in listed {
        let (block, priced) = block(index as usize);
        let Some(terms) = hull.terms(priced.radius) else {
            rest.push(index);
            continue;
        };
        let (arcs, mut gains) = (hull.arcs(&block.at, terms), false);
        for lane in 0..LANES {
            gains |= sums.add(priced, lane, arcs.floor(lane));
        }
        // An `if` here would often be mispredicted.
        kept.push(index);
        kept.truncate(kept.len() - usize::from(!gains));
    }
    (sums, rest)
}

impl<S: Space> Surface for Gain<'_, S> {
    const ROWS_IN_GROUP: usize = LANES;

    fn groups(&self) -> usize {
        self.blocks.len() + self.cuts.len()
    }

    fn estimate(&self, cell: Cell, listed: &[u32], _: f64) -> Estimate {
        let (view, mut kept) = ((cell, &self.space.hull(cell)), Vec::with_capacity(listed.len()));
        let first_cut = self.blocks.len() as u32;
        let (blocks, cuts) = listed.split_at(listed.partition_point(|&index| index < first_cut));
        let plain = self.sum(view, blocks, |at| (&self.blocks[at], &self.priced[at]), &mut kept);
        let mut corners = plain.corners.map(|lanes| lanes.iter().sum::<f64>());
        let mut at_centre: f64 = plain.centre.iter().sum();
        for &index in cuts {
            let (block, priced, toll) = &self.cuts[(index - first_cut) as usize];
            let members = self.sum(view, &[index], |_| (block, priced), &mut kept);
            for (sum, surpluses) in corners.iter_mut().zip(members.corners) {
                *sum += cuts::gain(surpluses, *toll);
            }
            at_centre += cuts::gain(members.centre, *toll);
        }
        let up = 1.0 + self.rounding;
        let bound = corners.into_iter().fold(0.0, f64::max);
        Estimate { bound: bound * up, at_centre: at_centre * up * up, kept }
    }
}

impl Priced {
    /// These parts of these rows, rounded so that they gain no less.
    fn of(parts: impl Iterator<Item = (usize, f64)>, weights: &[f64], prices: &[f64]) -> Self {
        let mut own = Self::default();
        for (lane, (row, part)) in parts.enumerate() {
            let (mut weight, mut price) = (weights[row], prices[row]);
            if part != 1.0 {
                (weight, price) = (mul_down(part, weight).max(0.0), mul_up(part, price));
            }
            (own.weights[lane], own.prices[lane]) = (weight, price);
            own.radius = own.radius.max(price / weight);
        }
        own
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
