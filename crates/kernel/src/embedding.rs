//! From chart coordinates to positions and back, with errors that scale with the map.
//!
//! A unit vector is rounded by a nanometre or so on the Earth, which a proof about a few metres
//! cannot spare. So a small map is turned to lie at (0, 0, 1), where the first two coordinates are
//! small, and are computed from differences of degrees.

use crate::space::unit_vector;
use crate::{Bounds, PLANE, Point, Site, chart_of, sin_cos_degrees, site_at};

/// A map is small if it lies within this many radians of one of its points: 12 km on the Earth.
const SMALL: f64 = 1.0 / 512.0;
/// The allowance for the rounding of unit vectors, on a small map, for each radian from its origin.
const LOCAL_ERROR: f64 = 256.0 * f64::EPSILON;
/// A map that spans more degrees of longitude has no [`Embedding::hull`].
const WIDEST_HULL: f64 = 150.0;
/// More than the rounding of a hull's latitudes, in degrees.
const HULL_ERROR: f64 = 1e-11;

/// The way from chart coordinates to positions.
#[derive(Clone, Copy, Debug)]
pub struct Embedding {
    origin: Option<Origin>,
    hull: Option<Bounds>,
}

/// A position, with the directions there.
#[derive(Clone, Copy, Debug)]
pub struct Compass<const D: usize> {
    /// The position.
    pub site: Site<D>,
    /// Unit vectors east and north.
    pub axes: [[f64; D]; 2],
    /// The sine and cosine of its latitude, which in the plane are 0 and 1.
    pub latitude: (f64, f64),
}

#[derive(Clone, Copy, Debug)]
struct Origin {
    point: Point,
    sin_latitude: f64,
    cos_latitude: f64,
    /// No point of the map is more radians away.
    extent: f64,
}

impl Embedding {
    /// That of [`site_at`].
    pub const STANDARD: Self = Self { origin: None, hull: None };

    /// The most accurate one for these longitudes and latitudes.
    pub fn around(points: impl Iterator<Item = Point> + Clone) -> Self {
        Self { origin: Origin::of(points.clone()), hull: hull(points) }
    }

    /// A box of the chart that holds the convex hull of the map's points, unless the map is wide.
    ///
    /// A great circle parts any site outside it from all the points, so the site's mirror image is
    /// nearer to each. A gain that falls with every distance is therefore greatest in the box.
    pub fn hull(&self) -> Option<Bounds> {
        self.hull
    }

    /// The position at these chart coordinates.
    pub fn site_at<const D: usize>(&self, chart: Point) -> Site<D> {
        let Some(origin) = self.origin.filter(|_| D != PLANE) else { return site_at(chart) };
        first(origin.vector(chart, sin_cos_degrees(chart.y).1))
    }

    /// The inverse of [`Self::site_at`].
    pub fn chart_of<const D: usize>(&self, site: Site<D>) -> Point {
        let Some(origin) = self.origin.filter(|_| D != PLANE) else { return chart_of(site) };
        let (east, north, up) = (site[0], site[1], site[D - 1]);
        let (sin, cos) = (origin.sin_latitude, origin.cos_latitude);
        let turned = chart_of([up * cos - north * sin, east, up * sin + north * cos]);
        Point::new(within_half_turn(within_half_turn(origin.point.x) + turned.x), turned.y)
    }

    /// [`Self::site_at`], with the directions there.
    #[inline]
    pub fn compass<const D: usize>(&self, chart: Point) -> Compass<D> {
        if D == PLANE {
            let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(first);
            return Compass { site: site_at(chart), axes, latitude: (0.0, 1.0) };
        }
        let east = self.origin.map_or(chart.x, |origin| degrees_east(origin.point.x, chart.x));
        let (longitude, latitude) = (sin_cos_degrees(east), sin_cos_degrees(chart.y));
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (longitude, latitude);
        let axes = [[-sin_lon, cos_lon, 0.0], [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat]];
        let (site, axes) = match self.origin {
            None => (unit_vector(longitude, latitude), axes),
            Some(origin @ Origin { sin_latitude: sin, cos_latitude: cos, .. }) => {
                let turned = |[x, y, z]: [f64; 3]| [y, z * cos - x * sin, x * cos + z * sin];
                (origin.vector(chart, cos_lat), axes.map(turned))
            }
        };
        Compass { site: first(site), axes: axes.map(first), latitude }
    }

    /// The allowance for the errors in a distance from a point of the map that do not shrink with
    /// it: a square may underflow in the plane, and unit vectors are rounded on the sphere.
    pub fn allowance<const D: usize>(&self) -> f64 {
        match self.origin {
            _ if D == PLANE => 1e-150,
            None => 64.0 * f64::EPSILON,
            Some(origin) => LOCAL_ERROR * origin.extent + 1e-150,
        }
    }

    /// [`Self::allowance`], with that for the rounding of one more position.
    pub fn allowance_at<const D: usize>(&self, chart: Point) -> f64 {
        self.allowance::<D>() + self.origin.map_or(0.0, |origin| LOCAL_ERROR * origin.way_to(chart))
    }
}

fn first<const D: usize>(vector: [f64; 3]) -> [f64; D] {
    std::array::from_fn(|k| vector[k])
}

fn hull(points: impl Iterator<Item = Point>) -> Option<Bounds> {
    let around = Bounds::of(points.map(|at| Point::new(within_half_turn(at.x), at.y)))?;
    // Between two points of a parallel, the great circle bulges towards the pole.
    let bulge = sin_cos_degrees(0.5 * around.width()).1;
    let northmost = |latitude: f64| {
        let (sin, cos) = sin_cos_degrees(latitude);
        (libm::atan2(sin, cos * bulge).to_degrees().max(latitude) + HULL_ERROR).min(90.0)
    };
    (around.width() <= WIDEST_HULL).then(|| Bounds {
        min: Point::new(around.min.x, -northmost(-around.min.y)),
        max: Point::new(around.max.x, northmost(around.max.y)),
    })
}

impl Origin {
    /// The first point, if the map is small.
    fn of(mut points: impl Iterator<Item = Point>) -> Option<Self> {
        let point = points.next()?;
        let (sin_latitude, cos_latitude) = sin_cos_degrees(point.y);
        let origin = Self { point, sin_latitude, cos_latitude, extent: 0.0 };
        let widen = |extent: f64, way: f64| (way < SMALL).then_some(extent.max(way));
        let extent = points.map(|point| origin.way_to(point)).try_fold(0.0, widen)?;
        Some(Self { extent, ..origin })
    }

    /// The unit vector of a point whose latitude has this cosine.
    fn vector(&self, chart: Point, cos_latitude: f64) -> [f64; 3] {
        let (sin, cos) = sin_cos_degrees(0.5 * degrees_east(self.point.x, chart.x));
        let (sin_up, cos_up) = sin_cos_degrees(0.5 * (chart.y - self.point.y));
        // How far the point's parallel has curved towards the axis.
        let sag = 2.0 * cos_latitude * sin * sin;
        let vector = [
            2.0 * cos_latitude * sin * cos,
            2.0 * sin_up * cos_up + self.sin_latitude * sag,
            1.0 - (2.0 * sin_up * sin_up + self.cos_latitude * sag),
        ];
        vector.map(|part| part + 0.0)
    }

    /// The radians to a point along the parallel and then the meridian, so at least the distance.
    fn way_to(&self, Point { x, y }: Point) -> f64 {
        let east = degrees_east(self.point.x, x).abs() * self.cos_latitude;
        (east + (y - self.point.y).abs()).to_radians()
    }
}

/// The radians between two longitudes and latitudes, to a few units in the last place however near
/// they are. It is the haversine formula, so it is not for points that are nearly opposite.
pub fn small_angle(a: Point, b: Point) -> f64 {
    let parallels = (sin_cos_degrees(a.y).1 * sin_cos_degrees(b.y).1).sqrt();
    let [east, north] =
        [degrees_east(a.x, b.x), b.y - a.y].map(|d| sin_cos_degrees(0.5 * d.abs()).0);
    2.0 * libm::asin(libm::hypot(parallels * east, north))
}

/// How far one longitude is east of another, from −180 to 180. A small result is exact.
fn degrees_east(from: f64, to: f64) -> f64 {
    let (from, to) = (within_half_turn(from), within_half_turn(to));
    if (to - from).abs() <= 180.0 {
        return to - from;
    }
    let half_turn = 180f64.copysign(to);
    (to - half_turn) - (from + half_turn)
}

fn within_half_turn(longitude: f64) -> f64 {
    if longitude.abs() > 180.0 { longitude - 360f64.copysign(longitude) } else { longitude }
}
