//! An upper bound on the plain gain anywhere in a cell.
//!
//! With affine floors in place of distances the gain is convex, so it is greatest at a corner. The
//! slack is O(width²), but for the points in the cell.

use fearless_simd::{f64x4, prelude::*};

use super::{Gains, Terrain};
use crate::{Block, Quad, Shape, Site, chord_squared, vectorized};

/// The gain `Σ max(0, price − weight · distance)`: each point adds to it within a disc.
#[derive(Clone, Copy)]
pub struct Discs<'a, const D: usize> {
    /// The points.
    pub blocks: &'a [Block<D>],
    /// Their prices.
    pub prices: &'a [Quad],
}

impl<const D: usize> Terrain<D> for Discs<'_, D> {
    fn block_count(&self) -> usize {
        self.blocks.len()
    }

    fn gains(&self, shape: &Shape<D>, listed: &[u32], _: f64, _: f64) -> Gains {
        let mut kept = Vec::new();
        let (centre, corners) = vectorized!(simd => self.sums(simd, shape, listed, &mut kept));
        let bound = corners.into_iter().fold(0.0, f64::max);
        Gains { centre, bound, blocks: kept, witness: None, hint: 0.0 }
    }

    fn disc_radius(&self, centre: Site<D>, reach: [f64; 2], listed: &[u32]) -> f64 {
        let (mut price, mut weight) = (0.0, 0.0);
        for &block in listed.iter().step_by(listed.len() / 8 + 1) {
            let (prices, block) = (&self.prices[block as usize], &self.blocks[block as usize]);
            for (lane, &own) in prices.iter().enumerate() {
                // A heavy point with a tiny disc must not have cells far from it split to its size.
                let at = std::array::from_fn(|k| block.at[k][lane]);
                let away = chord_squared(at, centre).sqrt() - reach[0] - reach[1];
                if away * block.weight[lane] < own {
                    (price, weight) = (price + own, weight + block.weight[lane]);
                }
            }
        }
        if weight > 0.0 { price / weight } else { f64::INFINITY }
    }

    fn as_discs(&self) -> Option<Discs<'_, D>> {
        Some(*self)
    }
}

impl<const D: usize> Discs<'_, D> {
    /// The gain at a cell's centre, and its bounds at the corners in the order of
    /// [`Floor::corners`](crate::Floor::corners). The blocks that add to them fill the empty `kept`.
    #[inline(always)]
    pub fn sums<S: Simd>(
        self,
        simd: S,
        shape: &Shape<D>,
        listed: &[u32],
        kept: &mut Vec<u32>,
    ) -> (f64, [f64; 4]) {
        let zero = f64x4::splat(simd, 0.0);
        let (mut centre, mut corners) = (zero, [zero; 4]);
        kept.extend_from_slice(listed);
        let (slots, mut kept_count) = (&mut kept[..], 0);
        let (blocks, prices) = (self.blocks, &self.prices[..self.blocks.len()]);
        for &index in listed {
            let block = &blocks[index as usize];
            let price = f64x4::load_array_ref(simd, &prices[index as usize]);
            let floor = shape.floor(simd, block, f64x4::load_array_ref(simd, &block.weight));
            centre += (price - floor.centre).max(zero);
            let surplus = price - floor.level;
            corners[0] += (surplus + floor.rising).max(zero);
            corners[1] += (surplus - floor.rising).max(zero);
            corners[2] += (surplus + floor.falling).max(zero);
            corners[3] += (surplus - floor.falling).max(zero);
            slots[kept_count] = index;
            kept_count += usize::from(price.simd_gt(floor.least).any_true());
        }
        kept.truncate(kept_count);
        let [a, b, c, d] = corners;
        (centre.reduce_sum(), [a.reduce_sum(), b.reduce_sum(), c.reduce_sum(), d.reduce_sum()])
    }
}
