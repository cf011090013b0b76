//! Straight-line distance.

use pmedian_geom::{Bounds, Demand, Point};

use crate::hull::Hull;
use crate::space::{Cell, Floor, Space, Span, TINY, Vector, length};

/// Relative error allowed for in a distance. The operations add up to under 5 ε.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// A stated distance below this may have come from a square that underflowed.
const UNDERFLOW: f64 = 1e-150;

pub(crate) struct Plane;

impl Space for Plane {
    type Place = Point;

    fn place(&self, point: Point) -> Point {
        point
    }

    fn distance(&self, a: Point, b: Point) -> f64 {
        length(a.x - b.x, a.y - b.y)
    }

    fn error(&self, distance: f64) -> f64 {
        ROUNDING * distance + UNDERFLOW
    }

    fn at_least(&self, distance: f64) -> f64 {
        (distance - ROUNDING * distance - TINY).max(0.0)
    }

    /// A facility outside the box comes no farther from any weight when it moves onto the box.
    fn domain(&self, demand: &Demand) -> Bounds {
        let rows = demand.points().iter().zip(demand.weights());
        Bounds::of(rows.filter(|(_, weight)| **weight > 0.0).map(|(&point, _)| point))
            .unwrap_or(demand.bounds())
    }

    fn vector(&self, Point { x, y }: Point) -> Vector {
        [x, y, 0.0]
    }

    fn hull(&self, cell: Cell) -> Hull {
        let [x, y] = cell.map(|span| span.base + span.middle());
        let [east, north] = cell.map(|span| 0.5 * span.length());
        let sizes = cell.map(|span| span.base.abs() + span.low.abs() + span.high.abs());
        Hull {
            middle: [x, y, 0.0],
            half_sides: [[east, 0.0, 0.0], [0.0, north, 0.0], [0.0; 3]],
            size: east + north,
            error: f64::EPSILON * (sizes[0] + sizes[1]),
            curvature: 0.0,
        }
    }

    /// `|x − a| ≥ u · (x − a)` for any unit vector u. The one towards the centre is the best.
    fn floors(&self, [x, y]: Cell) -> impl Fn(Point) -> Floor {
        let size = x.length() + y.length();
        move |place| {
            // Differences first, so that errors scale with distances and not with coordinates.
            let [west, east] = [x.low, x.high].map(|side| (x.base - place.x) + side);
            let [south, north] = [y.low, y.high].map(|side| (y.base - place.y) + side);
            let (dx, dy) = (0.5 * (west + east), 0.5 * (south + north));
            let distance = length(dx, dy);
            if distance < TINY {
                return Floor::default();
            }
            let (ux, uy) = (dx / distance, dy / distance);
            let slack = ROUNDING * (distance + size);
            let corners = [(west, south), (east, south), (west, north), (east, north)];
            Floor {
                corners: corners.map(|(dx, dy)| ux * dx + uy * dy - slack),
                centre: distance - 2.0 * slack,
            }
        }
    }

    fn distortion(&self, _: Cell) -> [f64; 2] {
        [ROUNDING; 2]
    }

    fn longer_side(&self, cell: Cell) -> (usize, Span) {
        let axis = usize::from(cell[1].length() > cell[0].length());
        (axis, cell[axis].rebased())
    }
}
