//! How distance is measured.

use pmedian_kernel::{LARGEST, SPHERE, Surface, site_at, small_angle};

use crate::Point;

/// The square of a shorter distance may underflow.
pub(crate) const NEAR_IN_THE_PLANE: f64 = 1e-140;
/// The rounding of unit vectors may be over 1e-10 of a smaller angle. It is 190 m on the Earth.
pub(crate) const NEAR_ON_THE_SPHERE: f64 = 3e-5;

/// How the distance between two points is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Straight lines in the plane.
    Euclidean,
    /// Great circles on a sphere of the Earth's mean radius. Points are longitude and latitude.
    GreatCircle(Unit),
}

/// The unit of great-circle distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Kilometres.
    Kilometres,
    /// International miles of 1.609344 km.
    Miles,
}

impl Unit {
    /// The Earth's mean radius, 6371.0088 km, in this unit.
    pub fn earth_radius(self) -> f64 {
        match self {
            Self::Kilometres => 6371.0088,
            Self::Miles => 6371.0088 / 1.609344,
        }
    }

    /// `km` or `mi`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Kilometres => "km",
            Self::Miles => "mi",
        }
    }
}

/// Why a point is no position under a metric.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PointError {
    /// The x coordinate is not finite, or is beyond ±1e100.
    #[error("x is {0:?}, but must be a finite number within ±1e100")]
    X(f64),
    /// The y coordinate is not finite, or is beyond ±1e100.
    #[error("y is {0:?}, but must be a finite number within ±1e100")]
    Y(f64),
    /// The longitude is outside −180 to 360, which admits both usual conventions.
    #[error("longitude is {0:?}, but must be from -180 to 360 degrees")]
    Longitude(f64),
    /// The latitude is outside −90 to 90.
    #[error(
        "latitude is {0:?}, but must be from -90 to 90 degrees; are longitude and latitude swapped?"
    )]
    Latitude(f64),
}

impl Metric {
    /// `euclidean` or `great_circle`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Euclidean => "euclidean",
            Self::GreatCircle(_) => "great_circle",
        }
    }

    #[doc(hidden)]
    pub fn surface(self) -> Surface {
        match self {
            Self::Euclidean => Surface::Plane,
            Self::GreatCircle(unit) => Surface::Sphere { radius: unit.earth_radius() },
        }
    }

    /// The distance between two points, to within 1e-10 of itself however near they are.
    pub fn distance(self, a: Point, b: Point) -> f64 {
        match self {
            Self::Euclidean => {
                let (dx, dy) = (a.x - b.x, a.y - b.y);
                let length = (dx * dx + dy * dy).sqrt();
                if length < NEAR_IN_THE_PLANE { libm::hypot(dx, dy) } else { length }
            }
            Self::GreatCircle(unit) => {
                let (u, v) = (site_at::<SPHERE>(a), site_at::<SPHERE>(b));
                let length = |sign: f64| {
                    (0..3).map(|k| u[k] + sign * v[k]).map(|x| x * x).sum::<f64>().sqrt()
                };
                // Unlike the haversine, this keeps its accuracy near the antipode.
                let angle = 2.0 * libm::atan2(length(-1.0), length(1.0));
                unit.earth_radius()
                    * if angle < NEAR_ON_THE_SPHERE { small_angle(a, b) } else { angle }
            }
        }
    }

    /// Checks that a point is a position under this metric.
    ///
    /// # Errors
    /// If a coordinate is not finite, or is out of range.
    pub fn check(self, point: Point) -> Result<(), PointError> {
        let finite = -LARGEST..=LARGEST;
        match self {
            Self::Euclidean if !finite.contains(&point.x) => Err(PointError::X(point.x)),
            Self::Euclidean if !finite.contains(&point.y) => Err(PointError::Y(point.y)),
            Self::GreatCircle(_) if !(-180.0..=360.0).contains(&point.x) => {
                Err(PointError::Longitude(point.x))
            }
            Self::GreatCircle(_) if !(-90.0..=90.0).contains(&point.y) => {
                Err(PointError::Latitude(point.y))
            }
            _ => Ok(()),
        }
    }
}
