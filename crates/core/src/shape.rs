//! A floor under the distance from a point to anywhere in a cell, rounding included.
//!
//! Distance is convex, so it lies above its tangent plane at the cell's centre. Each tangent is
//! lowered by more than its own rounding error and the certificate checker's together.
//! The crate's README adds up those errors.

use std::f64::consts::PI;

use fearless_simd::{f64x4, prelude::*};
use pmedian_geom::Point;

use crate::{
    Block, Compass, Embedding, PLANE, Rect, ShortArcs, Site, arc_and_sine, offsets, squared_norm,
};

/// The allowance for the errors that scale with the distance to the cell's centre. Where two
/// circles of a maximum distance touch, its square root is lost from the bound.
const RELATIVE: f64 = 2.5e-13;
/// Two unit vectors that differ in length lengthen their chord by at most this over the chord.
const RADIAL: f64 = f64::EPSILON * f64::EPSILON;
/// This near a point's antipode, in radians, its bearing is lost in rounding.
const ANTIPODE: f64 = 1e-12;

/// [`Embedding::allowance`] for the standard embedding.
pub fn absolute_allowance<const D: usize>() -> f64 {
    Embedding::STANDARD.allowance::<D>()
}

/// A cell as seen from its centre: it lies within a box along east, north and up.
#[derive(Clone, Debug)]
pub struct Shape<const D: usize> {
    /// The cell, with its upper sides.
    pub rect: Rect,
    /// The centre on the chart, which the cell holds.
    pub chart: Point,
    /// The centre.
    pub centre: Site<D>,
    /// Half the true lengths of the cell's sides.
    pub reach: [f64; 2],
    /// From the centre to the box's east and north sides.
    sides: [[f64; D]; 2],
    /// Half of how far below the centre the box's bottom is.
    half_depth: f64,
    allowance: f64,
    /// Rounded bearings move a corner by at most this over the sine of the distance.
    tilt_error: f64,
}

/// For each of four points, an affine function that is not negative on the cell's box, and nowhere
/// in the cell above the scaled distance.
///
/// The box is the same for all points, so a convex function of their floors is greatest at a corner.
#[derive(Clone, Copy)]
pub struct Floor<S: Simd> {
    /// The scaled distance to the centre, less the allowance: what the floors tend to as the cell
    /// shrinks. A search that compares bounds with values must take its values from this to end.
    pub centre: f64x4<S>,
    /// The function in the middle of the box.
    pub level: f64x4<S>,
    /// Its rise from there to the north-east corner.
    pub rising: f64x4<S>,
    /// Its rise to the south-east corner.
    pub falling: f64x4<S>,
    /// Its value at the lowest corner.
    pub least: f64x4<S>,
}

impl<S: Simd> Floor<S> {
    /// The tangent that rises by `factor` times `east` and `north` to those sides of the box, or
    /// zero if it does not stay above that. `level` is at most `centre`.
    #[inline(always)]
    fn of(
        centre: f64x4<S>,
        level: f64x4<S>,
        [east, north]: [f64x4<S>; 2],
        factor: f64x4<S>,
    ) -> Self {
        let zero = f64x4::splat(centre.simd, 0.0);
        let (rising, falling) = ((east + north) * factor, (east - north) * factor);
        let least = level - (east.abs() + north.abs()) * factor;
        let above_zero = least.simd_gt(zero);
        // Most points are far from the cell, and the selects below would lengthen every step.
        if above_zero.all_true() {
            return Self { centre, level, rising, falling, least };
        }
        // Zero is a floor too. It is exact for a point in the cell, however heavy, and it takes the
        // place of the NaN that a point on the centre gives.
        Self {
            centre: centre.simd_gt(zero).select(centre, zero),
            level: above_zero.select(level, zero),
            rising: above_zero.select(rising, zero),
            falling: above_zero.select(falling, zero),
            least: above_zero.select(least, zero),
        }
    }

    /// The function at the four corners.
    #[inline(always)]
    pub fn corners(&self) -> [f64x4<S>; 4] {
        let Self { level, rising, falling, .. } = *self;
        [level - rising, level + rising, level - falling, level + falling]
    }
}

impl<const D: usize> Shape<D> {
    /// The shape of a finite cell, in the standard embedding.
    pub fn of(cell: &Rect) -> Self {
        Self::embedded(cell, &Embedding::STANDARD)
    }

    /// The shape of a finite cell, with its upper sides.
    pub fn embedded(cell: &Rect, embedding: &Embedding) -> Self {
        let middle = [0, 1].map(|k| cell.low[k] + 0.5 * (cell.high[k] - cell.low[k]));
        // In a cell one float wide, the middle may round to the side that is not part of it.
        let middle = [0, 1].map(|k| if middle[k] < cell.high[k] { middle[k] } else { cell.low[k] });
        let half = [0, 1].map(|k| (cell.high[k] - middle[k]).max(middle[k] - cell.low[k]));
        let chart = Point::new(middle[0], middle[1]);
        let Compass { site: centre, axes, latitude } = embedding.compass(chart);
        let (mut reach, mut extent, mut depth, mut tilt_error) = (half, half, 0.0, 0.0);
        if D != PLANE {
            // Tangents bound the cosines and sines over the cell, which spares computing them.
            let (sin, cos) = (latitude.0.abs(), latitude.1.abs());
            let [east, north] = half.map(f64::to_radians);
            let versine = |angle: f64| (0.5 * angle * angle).min(2.0);
            let widest = (cos + sin * north).min(1.0);
            // A parallel curves away from the great circle that touches it, towards the axis.
            let sag = widest * versine(east);
            reach = [widest * east, north];
            extent = [widest * east.min(1.0), north.min(1.0) + sag * sin];
            depth = versine(north) + sag * cos;
            tilt_error = embedding.allowance_at::<D>(chart) * (extent[0] + extent[1] + depth);
        }
        let sides = [0, 1].map(|k| axes[k].map(|part| part * extent[k]));
        let (rect, half_depth, allowance) = (*cell, 0.5 * depth, embedding.allowance::<D>());
        Self { rect, chart, centre, reach, sides, half_depth, allowance, tilt_error }
    }

    /// The floors of `scale` × distance for a block's points; `scale` is their weight, or 1.
    #[inline(always)]
    pub fn floor<S: Simd>(&self, simd: S, block: &Block<D>, scale: f64x4<S>) -> Floor<S> {
        let offsets = offsets(simd, block, &self.centre);
        let squared = squared_norm(&offsets);
        let (lowered, allowance) = (scale * (1.0 - RELATIVE), scale * self.allowance);
        // The slope is `scale / sine`. As `scale / sine² · sine`, its division and its square root
        // run side by side.
        if D == PLANE {
            let (inverse, distance) = (scale / squared, squared.sqrt());
            let centre = distance * lowered - allowance;
            let rises = [offsets[0] * self.sides[0][0], offsets[1] * self.sides[1][1]];
            return Floor::of(centre, centre, [rises[0] * inverse, rises[1] * inverse], distance);
        }
        let mut rises = [offsets[0] * self.sides[0][0], offsets[0] * self.sides[1][0]];
        for (k, &offset) in offsets.iter().enumerate().skip(1) {
            rises = [rises[0] + offset * self.sides[0][k], rises[1] + offset * self.sides[1][k]];
        }
        let drop = squared * self.half_depth + self.tilt_error;
        if let Some(ShortArcs { squared_sine, over_sine }) = ShortArcs::of(squared) {
            let slope = scale / squared_sine * squared_sine.sqrt();
            let centre = slope * (squared_sine * over_sine * (1.0 - RELATIVE) - RADIAL) - allowance;
            return Floor::of(centre, centre - slope * drop, rises, slope);
        }
        // Near the antipode the tangent is too steep; the triangle inequality serves.
        let (distance, sine) = arc_and_sine(simd, block, &offsets);
        let radius = self.reach[0] + self.reach[1];
        let steep = distance.simd_gt((PI - radius - ANTIPODE).max(2.0));
        let slope = steep.select(f64x4::splat(simd, 0.0), scale / sine);
        let centre = distance * lowered - allowance - slope * RADIAL;
        Floor::of(centre, centre - steep.select(scale * radius, slope * drop), rises, slope)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{SPHERE, site_at};

    #[test]
    fn the_allowance_for_a_bearing_covers_every_corner_of_the_cell() {
        for (low, high) in [([0.0, 0.0], [1.0, 1.0]), ([-40.0, 50.0], [40.0, 50.1])] {
            let shape = Shape::<SPHERE>::of(&Rect { low, high });
            let each = Embedding::STANDARD.allowance_at::<SPHERE>(shape.chart);
            assert!(each >= 48.0 * f64::EPSILON);
            assert!((20.0 * f64::EPSILON..1e-13).contains(&absolute_allowance::<SPHERE>()));
            for y in [low[1], high[1]] {
                let corner: Site<SPHERE> = site_at(Point::new(high[0], y));
                let along = |axis: [f64; SPHERE]| -> f64 {
                    (0..SPHERE).map(|k| axis[k] * (corner[k] - shape.centre[k])).sum()
                };
                let [east, north] = Embedding::STANDARD.compass(shape.chart).axes;
                let way = [east, north, shape.centre].map(|axis| along(axis).abs());
                assert!(shape.tilt_error >= each * way.iter().sum::<f64>(), "{low:?}");
            }
        }
    }

    #[test]
    fn a_rectangle_holds_its_lower_sides_and_not_its_upper_ones() {
        let holds = |(x, y)| Rect { low: [0.0; 2], high: [1.0; 2] }.contains(Point::new(x, y));
        assert_eq!([(0.0, 0.0), (1.0, 0.5), (0.5, 1.0)].map(holds), [true, false, false]);
    }
}
