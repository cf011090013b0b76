//! An upper bound on the gain anywhere in a cell.
//!
//! Distance is convex, so it lies above its tangent plane at the cell's centre. With tangents in
//! place of distances the gain is convex, so it is greatest at a corner. The slack is O(width²).

use fearless_simd::{f64x4, prelude::*};
use pmedian_geom::internal::{
    Block, PLANE, Site, arc_and_sine, offsets, sin_cos_degrees, site_at, tangent_frame,
};
use pmedian_geom::{Point, vectorized};

use crate::dual::Quad;
use crate::rule::Rect;

/// A cell as seen from its centre: it lies within a box along east, north and up.
pub(super) struct Shape<const D: usize> {
    pub(super) chart: Point,
    pub(super) centre: Site<D>,
    axes: [[f64; D]; 2],
    /// Half the box's extent east and north.
    half: [f64; 2],
    /// How far north of the centre the box's middle is, and how far below it its floor.
    north_shift: f64,
    depth: f64,
    /// Half the true lengths of the cell's sides.
    pub(super) reach: [f64; 2],
}

/// The gain at a cell's centre, a bound on it in the cell, and the blocks that can add to it.
pub(super) struct Gains {
    pub(super) centre: f64,
    pub(super) bound: f64,
    pub(super) blocks: Vec<u32>,
}

impl<const D: usize> Shape<D> {
    pub(super) fn of(cell: &Rect) -> Self {
        let middle = [0, 1].map(|k| cell.low[k] + 0.5 * (cell.high[k] - cell.low[k]));
        // In a cell one float wide, the middle may round to the side that is not part of it.
        let middle = [0, 1].map(|k| if middle[k] < cell.high[k] { middle[k] } else { cell.low[k] });
        let half = [0, 1].map(|k| (cell.high[k] - middle[k]).max(middle[k] - cell.low[k]));
        let chart = Point::new(middle[0], middle[1]);
        let (centre, axes) = (site_at(chart), tangent_frame(chart));
        if D == PLANE {
            return Self { chart, centre, axes, half, north_shift: 0.0, depth: 0.0, reach: half };
        }
        let versine = |degrees: f64| 2.0 * sin_cos_degrees(0.5 * degrees).0.powi(2);
        let (sin_latitude, cos_latitude) = (centre[D - 1], axes[1][D - 1]);
        let widest = sin_cos_degrees(0f64.clamp(cell.low[1], cell.high[1])).1.abs();
        // A parallel curves away from the great circle that touches it, towards the axis.
        let sag = widest * versine(half[0]);
        let north_shift = 0.5 * sag * sin_latitude;
        let sine = |degrees: f64| sin_cos_degrees(degrees.min(90.0)).0;
        Self {
            chart,
            centre,
            axes,
            half: [widest * sine(half[0]), sine(half[1]) + north_shift.abs()],
            north_shift,
            depth: versine(half[1]) + sag * cos_latitude,
            reach: [widest * half[0].to_radians(), half[1].to_radians()],
        }
    }

    /// The gains from the listed blocks, which must include all that add anything in the cell.
    pub(super) fn gains(&self, blocks: &[Block<D>], prices: &[Quad], listed: &[u32]) -> Gains {
        vectorized!(simd => self.gains_with(simd, blocks, prices, listed))
    }

    #[inline(always)]
    fn gains_with<S: Simd>(
        &self,
        simd: S,
        blocks: &[Block<D>],
        prices: &[Quad],
        listed: &[u32],
    ) -> Gains {
        let zero = f64x4::splat(simd, 0.0);
        let (mut centre, mut corners) = (zero, [zero; 4]);
        let (mut kept, mut kept_count) = (listed.to_vec(), 0);
        let prices = &prices[..blocks.len()];
        for &index in listed {
            let block = &blocks[index as usize];
            let weight = f64x4::load_array_ref(simd, &block.weight);
            let offsets = offsets(simd, block, &self.centre);
            let (distance, sine) = arc_and_sine(simd, block, &offsets);
            let mut surplus =
                f64x4::load_array_ref(simd, &prices[index as usize]) - weight * distance;
            centre += surplus.max(zero);
            let mut slope = weight / sine.max(1e-140);
            let (mut east, mut north) = (offsets[0], offsets[1]);
            if D != PLANE {
                let mut up = zero;
                (east, north) = (zero, zero);
                for (k, &offset) in offsets.iter().enumerate() {
                    east += offset * self.axes[0][k];
                    north += offset * self.axes[1][k];
                    up += offset * offset * 0.5;
                }
                // Near the antipode the tangent is too steep; the triangle inequality serves.
                let radius = self.reach[0] + self.reach[1];
                let steep = distance.simd_gt((std::f64::consts::PI - radius - 1e-14).max(2.0));
                slope = steep.select(zero, slope);
                surplus += steep
                    .select(weight * radius, slope * (up * self.depth - north * self.north_shift));
            }
            let (east, north) = (slope * east * self.half[0], slope * north * self.half[1]);
            let (rising, falling) = (east + north, east - north);
            corners[0] += (surplus + rising).max(zero);
            corners[1] += (surplus - rising).max(zero);
            corners[2] += (surplus + falling).max(zero);
            corners[3] += (surplus - falling).max(zero);
            kept[kept_count] = index;
            kept_count +=
                usize::from((surplus + rising.abs().max(falling.abs())).simd_gt(zero).any_true());
        }
        kept.truncate(kept_count);
        let mut bound = 0.0;
        for corner in corners {
            bound = corner.reduce_sum().max(bound);
        }
        Gains { centre: centre.reduce_sum(), bound, blocks: kept }
    }
}
