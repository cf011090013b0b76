//! Floors with no trigonometry for each row, the same in the plane and on the sphere.
//!
//! An arc is `2R·asin(c / 2R)` for a chord c. That is a series in c with positive terms, so its
//! first few are below the arc, and convex in space. The floor is their tangent at the middle of a
//! box around the cell. In the plane the series is c alone.

use crate::blocks::{LANES, Lanes};
use crate::space::{Floor, Vector};

/// The k-th terms of `asin(s) / s` and of the derivative of `asin(s)`, without their `s²ᵏ`.
const SERIES: [[f64; 2]; 64] = {
    let (mut series, mut k) = ([[1.0; 2]; 64], 1);
    while k < series.len() {
        let even = 2.0 * k as f64;
        let slope = series[k - 1][1] * (even - 1.0) / even;
        series[k] = [slope / (even + 1.0), slope];
        k += 1;
    }
    series
};
/// The relative error allowed for, for each term of the series and for two more.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Every row is taken to be this far off in a fourth dimension, so that no chord underflows.
const ASIDE: f64 = 1e-150;

/// A box in space that holds a cell: `middle ± east ± north ± up`.
///
/// Seen along `up`, it is the box of [`Space::floors`](crate::space::Space::floors), so the corners
/// of both kinds of floor may be added.
pub(crate) struct Hull {
    pub(crate) middle: Vector,
    /// East, north and up.
    pub(crate) half_sides: [Vector; 3],
    /// The sum of their lengths.
    pub(crate) size: f64,
    /// The most that rounding has moved a corner and a row's vector, together.
    pub(crate) error: f64,
    /// `1 / (2R)²`, or 0 in the plane.
    pub(crate) curvature: f64,
}

/// The arcs from a block's rows to the middle of a hull.
pub(crate) struct Arcs<'a> {
    hull: &'a Hull,
    offsets: [Lanes; 3],
    squared_chords: Lanes,
    /// Each arc over its chord.
    stretch: Lanes,
    /// Each arc's derivative by its chord.
    slope: Lanes,
    rounding: f64,
}

impl Hull {
    /// How many terms lose less than the tangent does, for rows that gain only within `radius`.
    /// None if that is too many, or if the cell is so small that this way's rounding may matter.
    #[inline(always)]
    pub(crate) fn terms(&self, radius: f64) -> Option<usize> {
        if self.size <= 1e-8 * radius + 1e4 * (self.error + ASIDE) {
            return None;
        }
        let square = radius * radius;
        let (mut terms, mut left_out) = (1, self.curvature * square * square);
        while left_out > 0.1 * self.size * self.size && terms <= SERIES.len() {
            (terms, left_out) = (terms + 1, left_out * self.curvature * square);
        }
        (terms <= SERIES.len()).then_some(terms)
    }

    #[inline(always)]
    pub(crate) fn arcs(&self, at: &[Lanes; 3], terms: usize) -> Arcs<'_> {
        let (mut offsets, mut squared_chords) = (*at, [ASIDE * ASIDE; LANES]);
        for (offsets, middle) in offsets.iter_mut().zip(self.middle) {
            for lane in 0..LANES {
                offsets[lane] = middle - offsets[lane];
                squared_chords[lane] += offsets[lane] * offsets[lane];
            }
        }
        let [mut stretch, mut slope, mut power] = [[1.0; LANES]; 3];
        for term in &SERIES[1..terms] {
            for lane in 0..LANES {
                power[lane] *= squared_chords[lane] * self.curvature;
                stretch[lane] += term[0] * power[lane];
                slope[lane] += term[1] * power[lane];
            }
        }
        let rounding = (terms + 2) as f64 * ROUNDING;
        Arcs { hull: self, offsets, squared_chords, stretch, slope, rounding }
    }
}

impl Arcs<'_> {
    #[inline(always)]
    pub(crate) fn floor(&self, lane: usize) -> Floor {
        let (Hull { half_sides: [east, north, up], size, error, .. }, [x, y, z]) =
            (self.hull, &self.offsets);
        let (chord, slope) = (self.squared_chords[lane].sqrt(), self.slope[lane]);
        let gradient = slope / chord;
        let rise = |by: &Vector| gradient * (x[lane] * by[0] + y[lane] * by[1] + z[lane] * by[2]);
        let slack = slope * (self.rounding * (chord + size) + (error + 2.0 * ASIDE));
        let centre = chord * self.stretch[lane] - slack;
        let (level, east, north) = (centre - rise(up).abs(), rise(east), rise(north));
        let (below, above) = (level - north, level + north);
        Floor { corners: [below - east, below + east, above - east, above + east], centre }
    }
}
