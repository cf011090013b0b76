//! A study's distances, from positions that are worked out once.

use pmedian_kernel::{SPHERE, chart_of, site_at};
use pmedian_study::Distances;
use pmedian_study::geom::{Metric, Point};

/// A unit vector on the sphere, or x, y and 0 in the plane.
pub type Vector = [f64; 3];

#[inline]
pub fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

#[inline]
pub fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// Turns a key into a distance. A key orders pairs as their distances do, and is cheap: it is the
/// squared chord between two [`Vector`]s, or the entry of a table.
#[derive(Clone, Copy, Debug)]
pub struct Ruler {
    keys: Keys,
    /// The distance of a unit of the plane, or of a radian.
    scale: f64,
    round_down: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Keys {
    Plane,
    Sphere,
    Table,
}

impl Ruler {
    /// With no `distances`, the keys are the costs of lanes.
    pub(crate) fn new(
        distances: Option<&Distances>,
        metric: Option<Metric>,
        round_down: bool,
    ) -> Self {
        let (keys, scale) = match (distances, metric) {
            (Some(Distances::Straight(factor)), Some(Metric::GreatCircle(unit))) => {
                (Keys::Sphere, factor * unit.earth_radius())
            }
            (Some(Distances::Straight(factor)), _) => (Keys::Plane, *factor),
            _ => (Keys::Table, 1.0),
        };
        Self { keys, scale, round_down }
    }

    /// Whether vectors lie on the unit sphere.
    pub fn is_sphere(self) -> bool {
        self.keys == Keys::Sphere
    }

    /// The distance of a unit of the plane, or of a radian.
    pub fn scale(self) -> f64 {
        self.scale
    }

    /// The vector of a position.
    pub fn vector(self, point: Point) -> Vector {
        if self.is_sphere() { site_at::<SPHERE>(point) } else { [point.x, point.y, 0.0] }
    }

    /// The position of a vector.
    pub fn point(self, at: Vector) -> Point {
        if self.is_sphere() { chart_of(at) } else { Point::new(at[0], at[1]) }
    }

    /// The distance of a key.
    #[inline(always)]
    pub fn distance(self, key: f64) -> f64 {
        let distance = match self.keys {
            Keys::Plane => self.scale * key.sqrt(),
            Keys::Sphere => self.scale * 2.0 * libm::asin((0.5 * key.sqrt()).min(1.0)),
            Keys::Table => key,
        };
        // The cast is `floor` without its call. From 1e18 on, every number is whole.
        if self.round_down && distance < 1e18 { distance as i64 as f64 } else { distance }
    }

    /// The key of a distance, rounding down aside.
    pub fn key(self, distance: f64) -> f64 {
        let length = distance / self.scale;
        match self.keys {
            Keys::Plane => length * length,
            Keys::Sphere if length >= std::f64::consts::PI => f64::INFINITY,
            Keys::Sphere => (2.0 * libm::sin(0.5 * length)).powi(2),
            Keys::Table => distance,
        }
    }
}
