//! One column's gain, with each hinge rounded off.
//!
//! A point's term is `width · t · (z − t / 2)`, where `z = (price − cost) / width + ½` and `t` is
//! `z` held between 0 and 1. That is Huber's function, centred on the hinge; `t` is its slope.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{Block, LANES, Quad, Site, distances};

/// A block's prices as `price / width + ½`, and their widths.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Scaled {
    pub(super) price: Quad,
    pub(super) width: Quad,
}

/// The blocks that can add to a site's gain in this round, with each point's `cost / width`.
#[derive(Default)]
pub(super) struct Coefficients {
    blocks: Vec<u32>,
    costs: Vec<Quad>,
}

/// A site's gain without the rounding, and the part of it that the rounded slopes account for.
#[derive(Clone, Copy)]
pub(super) struct Account {
    pub(super) gain: f64,
    pub(super) sloped_gain: f64,
    /// The mean distance of the points that add to the gain, by weight.
    pub(super) spread: f64,
}

impl Coefficients {
    /// Keeps those of the `nearby` blocks in which some scaled cost is below its `highest`.
    #[inline(always)]
    pub(super) fn new<S: Simd, const D: usize>(
        simd: S,
        site: &Site<D>,
        blocks: &[Block<D>],
        nearby: &mut [u32],
        factors: &[Quad],
        highest: &[Quad],
    ) -> Self {
        let (mut costs, mut count) = (vec![Quad::default(); nearby.len()], 0);
        for position in 0..nearby.len() {
            let index = nearby[position] as usize;
            let cost = distances(simd, &blocks[index], site)
                * f64x4::load_array_ref(simd, &factors[index]);
            cost.store_array(&mut costs[count]);
            nearby[count] = index as u32;
            count +=
                usize::from(cost.simd_lt(f64x4::load_array_ref(simd, &highest[index])).any_true());
        }
        Self { blocks: nearby[..count].to_vec(), costs: costs[..count].to_vec() }
    }

    /// Each point of its blocks, with its scaled cost.
    pub(super) fn points(&self) -> impl Iterator<Item = (usize, f64)> {
        let points = self
            .blocks
            .iter()
            .flat_map(|&block| block as usize * LANES..(block as usize + 1) * LANES);
        points.zip(self.costs.as_flattened().iter().copied())
    }

    pub(super) fn len(&self) -> usize {
        self.blocks.len()
    }

    #[inline(always)]
    pub(super) fn smooth_gain<S: Simd>(&self, simd: S, scaled: &[Scaled]) -> f64 {
        let [mut sum, mut waiting] = [f64x4::splat(simd, 0.0); 2];
        for (&block, cost) in self.blocks.iter().zip(&self.costs) {
            let scaled = &scaled[block as usize];
            let z = f64x4::load_array_ref(simd, &scaled.price) - f64x4::load_array_ref(simd, cost);
            let slope = z.max(0.0).min(1.0);
            (sum, waiting) = (
                waiting,
                sum + f64x4::load_array_ref(simd, &scaled.width) * slope * (z - slope * 0.5),
            );
        }
        (sum + waiting).reduce_sum()
    }

    /// Takes `share` times the slopes off `gradient`, which is that of these blocks alone.
    #[inline(always)]
    pub(super) fn subtract_slopes<S: Simd>(
        &self,
        simd: S,
        share: f64,
        scaled: &[Scaled],
        blocks: Range<usize>,
        gradient: &mut [Quad],
    ) {
        let position =
            |block: usize| self.blocks.partition_point(|&listed| (listed as usize) < block);
        let listed = if blocks.len() == scaled.len() {
            0..self.len()
        } else {
            position(blocks.start)..position(blocks.end)
        };
        for (&block, cost) in self.blocks[listed.clone()].iter().zip(&self.costs[listed]) {
            let z = f64x4::load_array_ref(simd, &scaled[block as usize].price)
                - f64x4::load_array_ref(simd, cost);
            let gradient = &mut gradient[block as usize - blocks.start];
            (f64x4::load_array_ref(simd, gradient) - z.max(0.0).min(1.0) * share)
                .store_array(gradient);
        }
    }

    #[inline(always)]
    pub(super) fn account<S: Simd, const D: usize>(
        &self,
        simd: S,
        scaled: &[Scaled],
        blocks: &[Block<D>],
    ) -> Account {
        let [mut gain, mut sloped_gain, mut served_cost, mut served_weight] =
            [f64x4::splat(simd, 0.0); 4];
        for (&block, cost) in self.blocks.iter().zip(&self.costs) {
            let (scaled, cost) = (&scaled[block as usize], f64x4::load_array_ref(simd, cost));
            let width = f64x4::load_array_ref(simd, &scaled.width);
            let z = f64x4::load_array_ref(simd, &scaled.price) - cost;
            let (surplus, slope) = ((z - 0.5) * width, z.max(0.0).min(1.0));
            gain += surplus.max(0.0);
            sloped_gain += surplus * slope;
            served_cost += cost * width * slope;
            served_weight += f64x4::load_array_ref(simd, &blocks[block as usize].weight) * slope;
        }
        let spread = served_cost.reduce_sum() / served_weight.reduce_sum().max(f64::MIN_POSITIVE);
        Account { gain: gain.reduce_sum(), sloped_gain: sloped_gain.reduce_sum(), spread }
    }
}
