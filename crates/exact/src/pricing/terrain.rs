//! An upper bound on the gain anywhere in a cell, with cuts.
//!
//! A cut's gain is convex in its points' surpluses and rises with each, so with affine floors in
//! place of distances the whole gain is still greatest at a corner.

use std::borrow::Cow;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{Block, Discs, Gains, LANES, PLANE, Quad, Shape, Site, Terrain, vectorized};

use super::single_precision::{MOST_BLOCKS, SmallDiscs};
use crate::cuts::{self, Cut, MOST_POINTS};
use crate::dual::{Dual, Instance};

/// The cloud's blocks, and then one more entry for each cut.
pub(super) struct CutDiscs<'a, const D: usize> {
    blocks: &'a [Block<D>],
    prices: &'a [Quad],
    /// The prices, but 0 for the points that the cuts have.
    uncut_prices: Cow<'a, [Quad]>,
    /// The blocks and their uncut prices again, for the wide cells.
    small: Option<SmallDiscs>,
    cuts: Vec<PackedCut<D>>,
    /// On the sphere, the quarters of a cell are not those of its box.
    bounds_quarters: bool,
}

/// A cut's parts of its points, with their prices. Spare lanes have no weight and no price.
struct PackedCut<const D: usize> {
    blocks: Vec<Block<D>>,
    prices: Vec<Quad>,
    toll: f64,
}

impl<'a, const D: usize> CutDiscs<'a, D> {
    pub(super) fn new(instance: &Instance<'a, D>, dual: &'a Dual) -> Self {
        let cloud = instance.cloud;
        let mut uncut_prices = Cow::from(&dual.prices);
        for &(point, _) in dual.cuts.iter().flat_map(|cut| &cut.members) {
            uncut_prices.to_mut().as_flattened_mut()[point as usize] = 0.0;
        }
        let pack = |members: &[(u32, f64)]| {
            let lanes: [_; LANES] = std::array::from_fn(|lane| {
                members.get(lane).copied().unwrap_or((members[0].0, 0.0))
            });
            let spots = lanes.map(|(point, _)| cloud.spot(point as usize));
            let block = Block {
                at: std::array::from_fn(|k| spots.map(|spot| spot.at[k])),
                weight: std::array::from_fn(|lane| lanes[lane].1 * spots[lane].weight),
            };
            (block, lanes.map(|(point, part)| part * dual.price(point as usize)))
        };
        let packed = |cut: &Cut| {
            let (blocks, prices) = cut.members.chunks(LANES).map(pack).unzip();
            PackedCut { blocks, prices, toll: cut.toll }
        };
        let cuts = dual.cuts.iter().map(packed).collect();
        let (blocks, prices) = (cloud.blocks(), &dual.prices);
        let has_short_lists = !instance.is_sample && blocks.len() < MOST_BLOCKS * instance.sites;
        let small = has_short_lists
            .then(|| SmallDiscs::new(Discs { blocks, prices: &uncut_prices }, instance.domain))
            .flatten();
        Self {
            blocks,
            prices,
            uncut_prices,
            small,
            cuts,
            bounds_quarters: D == PLANE && !instance.is_sample,
        }
    }

    /// The listed blocks of the cloud, and the listed cuts. Lists keep their order.
    fn parted<'b>(&self, listed: &'b [u32]) -> (&'b [u32], &'b [u32]) {
        let cuts = listed.iter().rev().take_while(|&&index| index as usize >= self.blocks.len());
        listed.split_at(listed.len() - cuts.count())
    }

    #[inline(always)]
    fn gains_with<S: Simd>(&self, simd: S, shape: &Shape<D>, listed: &[u32]) -> (Gains, [f64; 4]) {
        let (blocks, cuts) = self.parted(listed);
        let discs = Discs { blocks: self.blocks, prices: &self.uncut_prices };
        let mut kept = Vec::with_capacity(listed.len() + 1);
        let (mut centre, mut corners) = match &self.small {
            Some(small) if small.suits(shape, blocks.len()) => {
                small.sums(simd, shape, blocks, &mut kept)
            }
            _ => discs.sums(simd, shape, blocks, &mut kept),
        };
        for &index in cuts {
            let cut = &self.cuts[index as usize - self.blocks.len()];
            // For each point that reaches the cell, its surplus at each corner and at the centre.
            let mut surpluses = [[0.0; MOST_POINTS]; 5];
            let mut count = 0;
            for (block, prices) in cut.blocks.iter().zip(&cut.prices) {
                let price = f64x4::load_array_ref(simd, prices);
                let floor = shape.floor(simd, block, f64x4::load_array_ref(simd, &block.weight));
                let [a, b, c, d] = floor.corners();
                let places =
                    [a, b, c, d, floor.centre].map(|cost| (price - cost).max(0.0).to_array());
                let mut lanes = price.simd_gt(floor.least).to_bitmask();
                while lanes != 0 {
                    let lane = lanes.trailing_zeros() as usize % LANES;
                    surpluses
                        .iter_mut()
                        .zip(&places)
                        .for_each(|(row, place)| row[count] = place[lane]);
                    (count, lanes) = (count + 1, lanes & (lanes - 1));
                }
            }
            if count > 0 {
                kept.push(index);
                for (sum, row) in corners.iter_mut().chain([&mut centre]).zip(&mut surpluses) {
                    *sum += cuts::gain(&mut row[..count], cut.toll);
                }
            }
        }
        let bound = corners.into_iter().fold(0.0, greater);
        let quarters = if self.bounds_quarters { by_quarter(corners) } else { [f64::INFINITY; 4] };
        (Gains { centre, bound, blocks: kept, witness: None, hint: 0.0 }, quarters)
    }
}

/// The most that a convex function reaches in each quarter of a box, from its values at the
/// corners. Midway between two places it is at most their mean.
#[inline(always)]
fn by_quarter([south_west, north_east, north_west, south_east]: [f64; 4]) -> [f64; 4] {
    let centre = 0.5 * (south_west + north_east).min(north_west + south_east);
    let quarter = |own: f64, beside: f64| greater(greater(own, 0.5 * (own + beside)), centre);
    let (rising, falling) = (greater(south_west, north_east), greater(north_west, south_east));
    [
        quarter(south_west, falling),
        quarter(south_east, rising),
        quarter(north_west, rising),
        quarter(north_east, falling),
    ]
}

/// One instruction, where [`f64::max`] takes several. A `b` that is NaN loses.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

impl<const D: usize> Terrain<D> for CutDiscs<'_, D> {
    fn block_count(&self) -> usize {
        self.blocks.len() + self.cuts.len()
    }

    fn gains(&self, shape: &Shape<D>, listed: &[u32], hint: f64, enough: f64) -> Gains {
        self.gains_by_quarter(shape, listed, hint, enough).0
    }

    fn gains_by_quarter(
        &self,
        shape: &Shape<D>,
        listed: &[u32],
        _: f64,
        _: f64,
    ) -> (Gains, [f64; 4]) {
        vectorized!(simd => self.gains_with(simd, shape, listed))
    }

    fn disc_radius(&self, centre: Site<D>, reach: [f64; 2], listed: &[u32]) -> f64 {
        let (blocks, cuts) = self.parted(listed);
        let radius =
            Discs { blocks: self.blocks, prices: self.prices }.disc_radius(centre, reach, blocks);
        let of_cut = |&index: &u32| {
            let PackedCut { blocks, prices, .. } = &self.cuts[index as usize - self.blocks.len()];
            Discs { blocks, prices }.disc_radius(centre, reach, &[0, 1][..blocks.len()])
        };
        if radius.is_finite() { radius } else { cuts.first().map_or(radius, of_cut) }
    }

    /// With cuts, a cell one float wide keeps its own bound.
    fn as_discs(&self) -> Option<Discs<'_, D>> {
        self.cuts.is_empty().then_some(Discs { blocks: self.blocks, prices: self.prices })
    }
}
