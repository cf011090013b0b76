//! Great-circle distance.

use std::f64::consts::{FRAC_PI_2, PI};

use pmedian_geom::{Bounds, Demand, Point, Unit};

use crate::space::{Cell, Floor, Space, Span};

/// Error allowed for in an angle, in radians, because unit vectors are rounded.
const ABSOLUTE: f64 = 12.0 * f64::EPSILON;
/// Error allowed for in an angle, relative to it and to the cell's radius.
const RELATIVE: f64 = 32.0 * f64::EPSILON;
/// More than the radius of a cell whose coordinates are too close to halve.
const FINEST: f64 = 4.0 * f64::EPSILON;

type Vector = [f64; 3];

pub(crate) struct Sphere {
    radius: f64,
}

impl Sphere {
    pub(crate) fn new(unit: Unit) -> Self {
        Self { radius: unit.earth_radius() }
    }
}

impl Space for Sphere {
    type Place = Vector;

    fn place(&self, point: Point) -> Vector {
        let [_, _, up] = frame(point);
        up
    }

    fn distance(&self, a: Vector, b: Vector) -> f64 {
        let [apart, together] = [-1.0, 1.0].map(|sign| {
            let sum = [0, 1, 2].map(|axis| a[axis] + sign * b[axis]);
            dot(sum, sum).sqrt()
        });
        2.0 * libm::atan2(apart, together) * self.radius
    }

    fn error(&self, distance: f64) -> f64 {
        RELATIVE * distance + ABSOLUTE * self.radius
    }

    fn domain(&self, _: &Demand) -> Bounds {
        Bounds { min: Point::new(-180.0, -90.0), max: Point::new(180.0, 90.0) }
    }

    /// Along a great circle from the centre, the angle θ to a place starts with the slope that its
    /// bearing gives, and has a second derivative of at least `min(0, cot θ)`.
    fn floors(&self, [lon, lat]: Cell) -> impl Fn(Vector) -> Floor {
        let axes = frame(Point::new(lon.middle(), lat.middle()));
        let [_, _, [_, _, sin_lat]] = axes;
        let [half_lon, half_lat] = [lon, lat]
            .map(|span| (span.high - span.middle()).max(span.middle() - span.low).to_radians());
        // The box holds the east and north components of the cell's points. Parallels curve
        // towards the pole, by at most `sag`.
        let east = widest_parallel(lat) * half_lon;
        let sag = 0.5 * east * half_lon * sin_lat;
        let (south, north) = (sag.min(0.0) - half_lat, sag.max(0.0) + half_lat);
        let corners = [(-east, south), (east, south), (-east, north), (east, north)];
        let reach = (east * east + half_lat * half_lat).sqrt();
        // Those components have the length sin ρ at an angle ρ from the centre.
        let shortfall = reach * reach * reach / 6.0;
        move |place| {
            let [e, n, up] = axes.map(|axis| dot(axis, place));
            let sine = (e * e + n * n).sqrt();
            let angle = libm::atan2(sine, up);
            let centre = angle - ABSOLUTE - RELATIVE * (angle + reach);
            let loss = shortfall + bend(angle + reach, reach);
            let corners = if loss < reach && sine > f64::EPSILON {
                corners.map(|(x, y)| centre - loss - (e * x + n * y) / sine)
            } else {
                [centre - reach; 4]
            };
            Floor {
                corners: corners.map(|at| at * self.radius),
                centre: (centre - FINEST) * self.radius,
            }
        }
    }

    fn longer_side(&self, cell @ [lon, lat]: Cell) -> (usize, Span) {
        let axis = usize::from(lat.length() > widest_parallel(lat) * lon.length());
        (axis, cell[axis])
    }
}

/// How far an angle that stays under `farthest` can fall below its tangent within `reach`.
fn bend(farthest: f64, reach: f64) -> f64 {
    match farthest {
        ..=FRAC_PI_2 => 0.0,
        ..PI => 0.5 * reach * reach * libm::tan(farthest - FRAC_PI_2),
        _ => f64::INFINITY,
    }
}

/// The greatest cosine of these latitudes.
fn widest_parallel(lat: Span) -> f64 {
    sin_cos(0.0_f64.clamp(lat.low, lat.high)).1
}

/// The unit vectors east, north and up at a point.
fn frame(point: Point) -> [Vector; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (sin_cos(point.x), sin_cos(point.y));
    [
        [-sin_lon, cos_lon, 0.0],
        [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
    ]
}

/// Whole right angles come off exactly, which keeps the error of the conversion small.
fn sin_cos(degrees: f64) -> (f64, f64) {
    let turns = (degrees / 90.0).round();
    let rest = libm::sincos((degrees - 90.0 * turns).to_radians());
    (0..turns.rem_euclid(4.0) as u8).fold(rest, |(sin, cos), _| (cos, -sin))
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
