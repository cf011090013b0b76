//! What the checker needs of a metric.

use pmedian_geom::{Bounds, Demand, Point};

use crate::hull::Hull;
use crate::rounding::{add_down, add_up};

/// Below this a distance may have lost digits to underflow.
pub(crate) const TINY: f64 = 1e-290;
/// A span is narrow when it is this much shorter than its distance from its base.
const NARROW: f64 = 1e-6;

/// The closed interval from `base + low` to `base + high`, with the sums taken exactly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) base: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// A box: its spans in x and y, or in longitude and latitude.
pub(crate) type Cell = [Span; 2];

/// A position in space.
pub(crate) type Vector = [f64; 3];

impl Span {
    /// Halfway, measured from `base`.
    pub(crate) fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    pub(crate) fn length(self) -> f64 {
        self.high - self.low
    }

    /// The same span, measured from the float nearest to its low end whenever it is narrow, so that
    /// cells can be finer than the coordinates are.
    pub(crate) fn rebased(self) -> Self {
        let minus = |a: f64, b: f64| (add_down(a, -b) == add_up(a, -b)).then_some(a - b);
        let moved = |base: f64| {
            let shift = minus(base, self.base)?;
            Some(Self { base, low: minus(self.low, shift)?, high: minus(self.high, shift)? })
        };
        let is_narrow = self.length() < NARROW * self.low.abs();
        is_narrow.then_some(self.base + self.low).and_then(moved).unwrap_or(self)
    }
}

/// The length of a vector, even one whose square underflows.
pub(crate) fn length(dx: f64, dy: f64) -> f64 {
    let length = (dx * dx + dy * dy).sqrt();
    if length < 1e-140 { libm::hypot(dx, dy) } else { length }
}

/// Distances from one place to a cell, each rounded down by enough to be multiplied by a weight.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Floor {
    /// At the corners of a box around the cell, the values of an affine function that is nowhere
    /// in the cell above the distance. The box is the same for every place.
    pub(crate) corners: [f64; 4],
    /// The distance to the centre, rounded down so far that in a tiny cell it is below the corners.
    pub(crate) centre: f64,
}

/// A metric, with its rounding errors.
pub(crate) trait Space: Sync {
    /// A position, ready to measure from.
    type Place: Copy + Sync;

    fn place(&self, point: Point) -> Self::Place;

    fn distance(&self, a: Self::Place, b: Self::Place) -> f64;

    /// The most that a distance can be off, here or in a figure that a certificate states, with
    /// room for two more roundings.
    fn error(&self, distance: f64) -> f64;

    /// No more than the true value of a distance computed here, even after two more roundings.
    fn at_least(&self, distance: f64) -> f64;

    /// A closed box that holds every new facility of some optimal solution.
    fn domain(&self, demand: &Demand) -> Bounds;

    /// A position in space, so that a chord is no longer than the distance and grows with it. The
    /// second coordinate grows with y.
    fn vector(&self, point: Point) -> Vector;

    /// A box around the vectors of the cell's points.
    fn hull(&self, cell: Cell) -> Hull;

    /// The floor of each place over this cell, with errors that scale with its distance.
    fn floors(&self, cell: Cell) -> impl Fn(Self::Place) -> Floor;

    /// How far a point's place in that box may be from its place on the chart, east and north, when
    /// both run from −1 to 1.
    fn distortion(&self, cell: Cell) -> [f64; 2];

    /// The axis along which the cell is longer, and its span there, ready to be halved.
    fn longer_side(&self, cell: Cell) -> (usize, Span);
}
