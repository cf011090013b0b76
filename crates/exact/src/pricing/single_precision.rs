//! The gain's bound in wide cells of the plane, in single precision and two blocks at a time.
//!
//! Most cells are so wide that their tangents lose far more than an `f32` does. Each price is
//! raised by more than all the rounding in its point's term, so the bound is as true as that of
//! [`Discs::sums`]. With u = 2⁻²⁴, and all points and cells within E of the origin on each axis,
//! that rounding is at most:
//!
//! | step | error |
//! |---|---|
//! | the point, the centre and their offset, which is as if the point had moved | 6 u E · weight |
//! | the tangent's level and its rise, 7 u and 8 u of a distance under 3 E | 45 u E · weight |
//! | the price, and taking those two from it | 3 u · price + 9 u E · weight |

use fearless_simd::{f32x4, f32x8, prelude::*};
use pmedian_core::{Discs, LANES, PLANE, Rect, Shape};

const UNIT_ROUNDOFF: f64 = f32::EPSILON as f64 / 2.0;
/// What a price is raised by: these many u E times its weight, and u times itself.
const DISTANCE_ALLOWANCE: f64 = 72.0;
const PRICE_ALLOWANCE: f64 = 4.0;
/// In a cell that reaches less than this part of E, the allowance would outweigh the tangents' slack.
const LEAST_REACH: f64 = 1.0 / 256.0;
/// The error of a sum grows with its terms, so a cell with more blocks takes double precision.
pub(super) const MOST_BLOCKS: usize = 512;
/// With weights and E in this range, nothing overflows and the allowance covers any underflow.
const SAFE: std::ops::Range<f64> = 1e-12..1e6;

/// A block with its raised prices, measured from the origin.
#[repr(align(64))]
struct SmallBlock {
    at: [[f32; LANES]; 2],
    weight: [f32; LANES],
    price: [f32; LANES],
}

/// A copy of some [`Discs`] in single precision.
pub(super) struct SmallDiscs {
    /// The last is empty, and pairs off the odd block of a list.
    blocks: Vec<SmallBlock>,
    origin: [f64; 2],
    /// E.
    extent: f64,
}

impl SmallDiscs {
    /// There is none on the sphere, or if the numbers do not suit an `f32`.
    pub(super) fn new<const D: usize>(discs: Discs<D>, domain: Rect) -> Option<Self> {
        if D != PLANE {
            return None;
        }
        let origin = [0, 1].map(|k| domain.low[k].midpoint(domain.high[k]));
        let mut extent = 0.0;
        for (k, middle) in origin.into_iter().enumerate() {
            let points = discs.blocks.iter().flat_map(|block| &block.at[k]);
            let all = points.chain([&domain.low[k], &domain.high[k]]);
            extent = all.map(|at| (at - middle).abs()).fold(extent, f64::max);
        }
        let mut is_safe = SAFE.contains(&extent);
        let mut blocks = Vec::with_capacity(discs.blocks.len() + 1);
        for (block, prices) in discs.blocks.iter().zip(discs.prices) {
            let mut small = SmallBlock::EMPTY;
            for (lane, (&weight, &price)) in block.weight.iter().zip(prices).enumerate() {
                is_safe &= (weight == 0.0 || SAFE.contains(&weight)) && price < SAFE.end;
                let allowance = DISTANCE_ALLOWANCE * extent * weight + PRICE_ALLOWANCE * price;
                (0..2).for_each(|k| small.at[k][lane] = (block.at[k][lane] - origin[k]) as f32);
                small.weight[lane] = weight as f32;
                small.price[lane] = (price + UNIT_ROUNDOFF * allowance) as f32;
            }
            blocks.push(small);
        }
        blocks.push(SmallBlock::EMPTY);
        is_safe.then_some(Self { blocks, origin, extent })
    }

    /// Whether single precision is fine enough for a cell that lists so many blocks.
    pub(super) fn suits<const D: usize>(&self, shape: &Shape<D>, block_count: usize) -> bool {
        block_count <= MOST_BLOCKS
            && shape.reach[0].max(shape.reach[1]) >= LEAST_REACH * self.extent
    }

    /// As [`Discs::sums`]. The gain at the centre errs on the low side.
    #[inline(always)]
    pub(super) fn sums<S: Simd, const D: usize>(
        &self,
        simd: S,
        shape: &Shape<D>,
        listed: &[u32],
        kept: &mut Vec<u32>,
    ) -> (f64, [f64; 4]) {
        let zero = f32x8::splat(simd, 0.0);
        let (mut centre, mut corners) = (zero, [zero; 4]);
        let x = (shape.chart.x - self.origin[0]) as f32;
        let y = (shape.chart.y - self.origin[1]) as f32;
        let (width, height) = (shape.reach[0] as f32, shape.reach[1] as f32);
        let allowances = (2.0 * DISTANCE_ALLOWANCE * UNIT_ROUNDOFF * self.extent) as f32;
        kept.extend_from_slice(listed);
        if listed.len() % 2 == 1 {
            kept.push(self.blocks.len() as u32 - 1);
        }
        let (slots, mut kept_count) = (&mut kept[..], 0);
        for place in 0..slots.len() / 2 {
            let pair = [slots[2 * place], slots[2 * place + 1]];
            let (a, b) = (&self.blocks[pair[0] as usize], &self.blocks[pair[1] as usize]);
            let east = x - joined(simd, &a.at[0], &b.at[0]);
            let north = y - joined(simd, &a.at[1], &b.at[1]);
            let weight = joined(simd, &a.weight, &b.weight);
            let price = joined(simd, &a.price, &b.price);
            let squared = east * east + north * north;
            let distance = squared.sqrt();
            centre += (price - weight * (distance + allowances)).max(zero);

            let (east, north) = (east * width, north * height);
            let fall = east.abs() + north.abs();
            // Where the tangent would fall below zero in the cell, zero is the floor.
            let slope = squared.simd_gt(fall).select(weight / distance, zero);
            let surplus = price - slope * squared;
            let (rising, falling) = ((east + north) * slope, (east - north) * slope);
            corners[0] += (surplus + rising).max(zero);
            corners[1] += (surplus - rising).max(zero);
            corners[2] += (surplus + falling).max(zero);
            corners[3] += (surplus - falling).max(zero);

            let adding = (surplus + fall * slope).simd_gt(zero).to_bitmask();
            slots[kept_count] = pair[0];
            kept_count += usize::from(adding & 0x0f != 0);
            slots[kept_count] = pair[1];
            kept_count += usize::from(adding & 0xf0 != 0);
        }
        kept.truncate(kept_count);
        // No term is negative, and each passes through fewer additions than this.
        let error = (listed.len() / 2 + 16) as f64 * UNIT_ROUNDOFF;
        let [a, b, c, d] = corners;
        let corners = [a.reduce_sum(), b.reduce_sum(), c.reduce_sum(), d.reduce_sum()];
        let raised = |corner: usize| f64::from(corners[corner]) * (1.0 + error);
        (
            f64::from(centre.reduce_sum()) * (1.0 - error),
            [raised(0), raised(1), raised(2), raised(3)],
        )
    }
}

impl SmallBlock {
    const EMPTY: Self = Self { at: [[0.0; LANES]; 2], weight: [0.0; LANES], price: [0.0; LANES] };
}

#[inline(always)]
fn joined<S: Simd>(simd: S, low: &[f32; LANES], high: &[f32; LANES]) -> f32x8<S> {
    f32x4::load_array_ref(simd, low).combine(f32x4::load_array_ref(simd, high))
}
