//! Positions and distances of both metrics, one at a time.

use crate::Point;

/// The `D` of the plane.
pub const PLANE: usize = 2;
/// The `D` of the unit sphere, where distances are in radians.
pub const SPHERE: usize = 3;

/// What a metric measures on. It is exhaustive, so a new metric must be handled wherever it matters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    /// The plane.
    Plane,
    /// A sphere.
    Sphere {
        /// Its radius, in the user's unit.
        radius: f64,
    },
}

impl Surface {
    /// The user's length of a distance of 1 between positions.
    pub fn unit_length(self) -> f64 {
        match self {
            Self::Plane => 1.0,
            Self::Sphere { radius } => radius,
        }
    }
}

/// A position in working coordinates.
pub type Site<const D: usize> = [f64; D];

/// The position at these chart coordinates: x and y, or degrees of longitude and latitude.
pub fn site_at<const D: usize>(chart: Point) -> Site<D> {
    let full = match D {
        SPHERE => unit_vector(sin_cos_degrees(chart.x), sin_cos_degrees(chart.y)),
        _ => [chart.x, chart.y, 0.0],
    };
    std::array::from_fn(|k| full[k])
}

/// The unit vector of a longitude and latitude. All names of a pole, or of a point on the
/// antimeridian, give the same vector.
pub(crate) fn unit_vector(
    (sin_lon, cos_lon): (f64, f64),
    (sin_lat, cos_lat): (f64, f64),
) -> [f64; 3] {
    // Adding zero turns −0 into 0.
    [cos_lat * cos_lon + 0.0, cos_lat * sin_lon + 0.0, sin_lat + 0.0]
}

/// Sine and cosine, exact at the multiples of 90°.
pub fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let quarters = (degrees / 90.0 + 0.5).floor();
    let (sin, cos) = libm::sincos((degrees - 90.0 * quarters).to_radians());
    match quarters as i64 & 3 {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// The inverse of [`site_at`].
pub fn chart_of<const D: usize>(site: Site<D>) -> Point {
    let (x, y, z) = (site[0], site[1], site[D - 1]);
    if D == PLANE {
        return Point::new(x, y);
    }
    let latitude = libm::atan2(z, (x * x + y * y).sqrt());
    Point::new(libm::atan2(y, x).to_degrees(), latitude.to_degrees())
}

/// The nearest position to a vector: itself in the plane, and its direction on the sphere.
#[inline(always)]
pub fn project<const D: usize>(vector: [f64; D]) -> Site<D> {
    if D == PLANE {
        return vector;
    }
    let length = chord_squared(vector, [0.0; D]).sqrt();
    if length > 0.0 { vector.map(|v| v / length) } else { site_at(Point::default()) }
}

/// The squared straight-line distance, which orders pairs as either metric does.
#[inline(always)]
pub fn chord_squared<const D: usize>(a: Site<D>, b: Site<D>) -> f64 {
    (0..D).fold(0.0, |sum, k| sum + (a[k] - b[k]) * (a[k] - b[k]))
}

/// The distance between two positions.
#[inline]
pub fn distance<const D: usize>(a: Site<D>, b: Site<D>) -> f64 {
    let chord = chord_squared(a, b).sqrt();
    if D == PLANE {
        chord
    } else {
        2.0 * libm::atan2(chord, chord_squared(a, b.map(|v| -v)).sqrt())
    }
}
