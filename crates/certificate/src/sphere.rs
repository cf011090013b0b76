//! Great-circle distance.
//!
//! Everything is computed from differences of degrees, so that errors scale with distances, as they
//! do in the plane, and not with the radius.

use std::f64::consts::{FRAC_PI_2, PI};

use pmedian_geom::{Bounds, Demand, Point, Unit};

use crate::hull::Hull;
use crate::space::{Cell, Floor, Space, Span, TINY, Vector, length};

/// Error allowed for in an angle, relative to it and to the cell's radius.
const RELATIVE: f64 = 64.0 * f64::EPSILON;
/// Error allowed for in a stated angle, in radians, which may have come from rounded unit vectors.
const STATED: f64 = 12.0 * f64::EPSILON;
/// Error allowed for in a row's vector and a hull's corner, relative to the radius and the hull.
const VECTORS: f64 = 32.0 * f64::EPSILON;

pub(crate) struct Sphere {
    radius: f64,
}

/// A longitude from −180 to 180, and a latitude with its cosine.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    lon: f64,
    lat: f64,
    cos_lat: f64,
}

/// A position to look from: `base`, moved by `offset` degrees with the sums taken exactly.
struct Viewpoint {
    base: [f64; 2],
    offset: [f64; 2],
    sin_lat: f64,
    cos_lat: f64,
}

/// A box that holds the east and north components of a cell's points, seen from its centre.
struct Outline {
    east: f64,
    south: f64,
    north: f64,
    /// No point of the cell is at a greater angle from the centre.
    reach: f64,
}

impl Sphere {
    pub(crate) fn new(unit: Unit) -> Self {
        Self { radius: unit.earth_radius() }
    }
}

impl Space for Sphere {
    type Place = Place;

    fn place(&self, Point { x, y }: Point) -> Place {
        Place { lon: if x > 180.0 { x - 360.0 } else { x }, lat: y, cos_lat: cos_lat(y, 0.0) }
    }

    fn distance(&self, a: Place, b: Place) -> f64 {
        // The haversines of the angle and of its supplement are both sums of squares.
        let (sin, cos) = sin_cos(0.5 * degrees_east(a.lon, b.lon));
        let parallels = (a.cos_lat * b.cos_lat).sqrt();
        let [apart, opposite] = [b.lat - a.lat, b.lat + a.lat].map(|lat| sin_cos(0.5 * lat).0);
        let half = libm::atan2(length(apart, parallels * sin), length(opposite, parallels * cos));
        2.0 * half * self.radius
    }

    fn error(&self, distance: f64) -> f64 {
        RELATIVE * distance + STATED * self.radius
    }

    fn at_least(&self, distance: f64) -> f64 {
        (distance - RELATIVE * distance - TINY).max(0.0)
    }

    fn domain(&self, _: &Demand) -> Bounds {
        Bounds { min: Point::new(-180.0, -90.0), max: Point::new(180.0, 90.0) }
    }

    fn vector(&self, Point { x, y }: Point) -> Vector {
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (sin_cos(x), sin_cos(y));
        [cos_lat * sin_lon, sin_lat, cos_lat * cos_lon].map(|part| part * self.radius)
    }

    fn hull(&self, cell: Cell) -> Hull {
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
            cell.map(|span| sin_cos(span.base + span.middle()));
        let Outline { east, south, north, reach } = Outline::of(cell, sin_lat);
        // The cell curves below its centre by 1 − cos ρ at an angle ρ.
        let (half_north, half_depth) = (0.5 * (north - south), 0.25 * reach * reach);
        let in_space = |east: f64, north: f64, up: f64| {
            let out = up * cos_lat - north * sin_lat;
            let y = up * sin_lat + north * cos_lat;
            [out * sin_lon + east * cos_lon, y, out * cos_lon - east * sin_lon]
                .map(|part| part * self.radius)
        };
        let size = (east + half_north + half_depth) * self.radius;
        Hull {
            middle: in_space(0.0, 0.5 * (north + south), 1.0 - half_depth),
            half_sides: [
                in_space(east, 0.0, 0.0),
                in_space(0.0, half_north, 0.0),
                in_space(0.0, 0.0, half_depth),
            ],
            size,
            error: VECTORS * (self.radius + size),
            curvature: 0.25 / (self.radius * self.radius),
        }
    }

    /// Along a great circle from the centre, the angle θ to a place starts with the slope that its
    /// bearing gives, and has a second derivative of at least `min(0, cot θ)`.
    fn floors(&self, cell: Cell) -> impl Fn(Place) -> Floor {
        let view = Viewpoint::centre_of(cell);
        let Outline { east, south, north, reach } = Outline::of(cell, view.sin_lat);
        let corners = [(-east, south), (east, south), (-east, north), (east, north)];
        // The east and north components have the length sin ρ at an angle ρ from the centre.
        let shortfall = reach * reach * reach / 6.0;
        move |place| {
            let [e, n, up] = view.components(place);
            let sine = length(e, n);
            let angle = libm::atan2(sine, up);
            let slack = RELATIVE * (angle + reach) + TINY;
            let loss = shortfall + bend(angle + reach, reach);
            let corners = if loss < reach && sine > TINY {
                corners.map(|(x, y)| angle - slack - loss - (e / sine * x + n / sine * y))
            } else {
                [angle - slack - reach; 4]
            };
            Floor {
                corners: corners.map(|at| at * self.radius),
                centre: (angle - 2.0 * slack) * self.radius,
            }
        }
    }

    /// The parallels shorten across the cell and sag, and a sine falls short of its angle.
    fn distortion(&self, cell @ [_, lat]: Cell) -> [f64; 2] {
        let [half_lon, half_lat] = cell.map(|span| (0.5 * span.length()).to_radians());
        let widest = widest_parallel(lat);
        [
            2.0 * half_lat / widest + half_lon * half_lon / 6.0 + RELATIVE,
            widest * half_lon * half_lon / half_lat + half_lat * half_lat / 6.0 + RELATIVE,
        ]
    }

    fn longer_side(&self, cell @ [lon, lat]: Cell) -> (usize, Span) {
        let axis = usize::from(lat.length() > widest_parallel(lat) * lon.length());
        (axis, cell[axis].rebased())
    }
}

impl Outline {
    /// `sin_lat` is that of the centre.
    fn of(cell @ [_, lat]: Cell, sin_lat: f64) -> Self {
        let [half_lon, half_lat] =
            cell.map(|span| (span.high - span.middle()).max(span.middle() - span.low).to_radians());
        let east = widest_parallel(lat) * half_lon;
        // Parallels curve towards the pole, by at most this.
        let sag = 0.5 * east * half_lon * sin_lat;
        let (south, north) = (sag.min(0.0) - half_lat, sag.max(0.0) + half_lat);
        Self { east, south, north, reach: length(east, half_lat) }
    }
}

impl Viewpoint {
    fn centre_of(cell: Cell) -> Self {
        let [(lon, east), (lat, north)] = cell.map(|span| {
            if span.base == 0.0 { (span.middle(), 0.0) } else { (span.base, span.middle()) }
        });
        let (sin_lat, cos_lat) = (sin_cos(lat + north).0, cos_lat(lat, north));
        Self { base: [lon, lat], offset: [east, north], sin_lat, cos_lat }
    }

    /// How far east, north and up a place's unit vector points.
    fn components(&self, place: Place) -> [f64; 3] {
        let (sin, cos) = sin_cos(0.5 * (degrees_east(self.base[0], place.lon) - self.offset[0]));
        let (north, up) = sin_cos((place.lat - self.base[1]) - self.offset[1]);
        let inward = 2.0 * place.cos_lat * sin * sin;
        [2.0 * place.cos_lat * sin * cos, north + self.sin_lat * inward, up - self.cos_lat * inward]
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

/// The greatest cosine of these latitudes. A span with a base is too narrow to reach the equator.
fn widest_parallel(lat: Span) -> f64 {
    cos_lat(lat.base, (-lat.base).clamp(lat.low, lat.high))
}

/// The cosine of the latitude `base + offset`, from its distance to the pole.
fn cos_lat(base: f64, offset: f64) -> f64 {
    let sign = (base + offset).signum();
    sin_cos((90.0 - sign * base) - sign * offset).0
}

/// How far one longitude is east of another, the short way round. A small result is exact.
fn degrees_east(from: f64, to: f64) -> f64 {
    match to - from {
        ..-180.0 => (to + 180.0) + (180.0 - from),
        direct @ ..=180.0 => direct,
        _ => (to - 180.0) - (180.0 + from),
    }
}

/// Whole right angles come off exactly, which keeps the error of the conversion small.
fn sin_cos(degrees: f64) -> (f64, f64) {
    let turns = (degrees / 90.0 + 0.5f64.copysign(degrees)) as i32;
    let rest = libm::sincos((degrees - 90.0 * f64::from(turns)).to_radians());
    (0..turns.rem_euclid(4)).fold(rest, |(sin, cos), _| (cos, -sin))
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEP: f64 = 1.0 / (1_u64 << 40) as f64;

    /// The sine of a tiny angle is the angle.
    #[track_caller]
    fn assert_is_angle(value: f64, degrees: f64) {
        assert!((value / degrees.to_radians() - 1.0).abs() < 1e-15, "{value}");
    }

    #[test]
    fn tiny_results_keep_their_digits() {
        for sign in [-1.0, 1.0] {
            assert_is_angle(sin_cos(sign * (180.0 - STEP)).0, sign * STEP);
            assert_is_angle(sin_cos(sign * (90.0 - STEP)).1, STEP);
            for [base, offset] in [[0.0, 90.0 - STEP], [90.0 - 2.0 * STEP, STEP]] {
                assert_is_angle(cos_lat(sign * base, sign * offset), STEP);
            }
            assert_is_angle(cos_lat(sign * 90.0, -sign * 1e-30), 1e-30);
            assert_is_angle(cos_lat(0.0, sign * 90f64.next_down()), 90.0 - 90f64.next_down());
            let [from, to] = [STEP - 180.0, 180.0 - STEP].map(|lon| sign * lon);
            assert_eq!(degrees_east(from, to), -2.0 * sign * STEP);
        }
    }

    #[test]
    fn the_widest_parallel_is_the_one_nearest_the_equator() {
        let span = |base| Span { base, low: 0.0, high: STEP };
        assert_is_angle(widest_parallel(span(90.0 - 2.0 * STEP)), 2.0 * STEP);
        assert_is_angle(widest_parallel(span(STEP - 90.0)), 2.0 * STEP);
    }
}
