//! From positions to pixels.
//!
//! Every position first becomes a vector: `(x, y, 1)` in the plane, a unit vector on the sphere. A
//! straight line or a great circle is then a plane through the origin, so one clipper serves both.
//!
//! A region of the sphere is drawn in Lambert's azimuthal equal-area projection about its middle,
//! which has no seam at the antimeridian or a pole. Wider data is drawn in Equal Earth (Šavrič,
//! Patterson and Jenny, 2019), cut where the longitudes leave a gap.

use std::f64::consts::PI;

use pmedian_geom::{Bounds, Metric, Point};

use super::path::Pixel;

pub(super) type Vector = [f64; 3];

/// The size of the unzoomed view, in pixels.
pub(super) const VIEW: Pixel = [1000.0, 620.0];
/// The pixels left free around the data.
const MARGIN: f64 = 44.0;
/// The largest angle from the middle that is drawn as a region.
const REGION_DEGREES: f64 = 50.0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Surface {
    /// Vectors count `size`s from `middle`.
    Plane { middle: Point, size: f64 },
    /// The first axis points at `middle`, the second east and the third north.
    Region { middle: Point },
    /// The first axis points at the central meridian on the equator, the third at the north pole.
    World { meridian: f64 },
}

#[derive(Clone, Debug)]
pub(super) struct Projection {
    pub(super) surface: Surface,
    /// The sine and cosine of the middle's latitude.
    tilt: (f64, f64),
    /// The projected position at the centre of the view.
    centre: Point,
    /// The size of the data with its margins, in pixels. It fills the view one way or the other.
    pub(super) extent: Pixel,
    /// Pixels to a projected unit: a `size` in the plane, a radius on the sphere.
    pub(super) scale: f64,
}

impl Projection {
    /// The projection that shows all these positions.
    pub(super) fn fit(metric: Metric, points: impl Iterator<Item = Point> + Clone) -> Self {
        let mut projection = Self::unscaled(match metric {
            Metric::Euclidean => plane_of(points.clone()),
            _ => region_of(points.clone()).unwrap_or_else(|| world_of(points.clone())),
        });
        let flat = points.map(|point| projection.flatten(projection.vector(point)));
        let bounds = Bounds::of(flat).unwrap_or(Bounds::UNIT_SQUARE);
        let fitted = f64::min(
            (VIEW[0] - 2.0 * MARGIN) / bounds.width(),
            (VIEW[1] - 2.0 * MARGIN) / bounds.height(),
        );
        // A lone position has no extent; on the sphere, the view is at least some 60 m wide.
        let most = if metric == Metric::Euclidean { VIEW[0] } else { 1e8 };
        (projection.centre, projection.scale) = (middle_of(bounds), fitted.min(most));
        let sides = [bounds.width(), bounds.height()].map(|side| side * projection.scale);
        projection.extent =
            if fitted <= most { sides.map(|side| side + 2.0 * MARGIN) } else { VIEW };
        projection
    }

    fn unscaled(surface: Surface) -> Self {
        let latitude = if let Surface::Region { middle } = surface { middle.y } else { 0.0 };
        let tilt = libm::sincos(latitude.to_radians());
        Self { surface, tilt, centre: Point::default(), extent: VIEW, scale: 1.0 }
    }

    pub(super) fn vector(&self, point: Point) -> Vector {
        let meridian = match self.surface {
            Surface::Plane { middle, size } => {
                return [(point.x - middle.x) / size, (point.y - middle.y) / size, 1.0];
            }
            Surface::Region { middle } => middle.x,
            Surface::World { meridian } => meridian,
        };
        let [x, y, z] = unit_vector(Point::new(point.x - meridian, point.y));
        let (sin, cos) = self.tilt;
        [x * cos + z * sin, y, z * cos - x * sin]
    }

    pub(super) fn pixel(&self, point: Point) -> Pixel {
        self.vector_pixel(self.vector(point))
    }

    /// On the world's cut, the sign of the vector's zero second part picks the side.
    pub(super) fn vector_pixel(&self, vector: Vector) -> Pixel {
        let flat = self.flatten(vector);
        [
            VIEW[0] / 2.0 + (flat.x - self.centre.x) * self.scale,
            VIEW[1] / 2.0 - (flat.y - self.centre.y) * self.scale,
        ]
    }

    /// The position that [`Self::pixel`] draws here, unless the pixel is off the globe.
    pub(super) fn position(&self, [right, down]: Pixel) -> Option<Point> {
        let x = self.centre.x + (right - VIEW[0] / 2.0) / self.scale;
        let y = self.centre.y - (down - VIEW[1] / 2.0) / self.scale;
        let (meridian, [east, latitude]) = match self.surface {
            Surface::Plane { middle, size } => {
                let point = Point::new(middle.x + x * size, middle.y + y * size);
                return (point.x.is_finite() && point.y.is_finite()).then_some(point);
            }
            Surface::Region { middle } => {
                let (square, (sin, cos)) = (x * x + y * y, self.tilt);
                let (ahead, shrink) = (1.0 - square / 2.0, (1.0 - square / 4.0).sqrt());
                let east = libm::atan2(x * shrink, ahead * cos - y * shrink * sin);
                (middle.x, [east, libm::asin(ahead * sin + y * shrink * cos)])
            }
            Surface::World { meridian } => (meridian, from_equal_earth(x, y)?),
        };
        let longitude = (meridian + east.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
        (longitude + latitude).is_finite().then(|| Point::new(longitude, latitude.to_degrees()))
    }

    /// The vector on the surface that points the same way.
    pub(super) fn on_surface(&self, vector: Vector) -> Vector {
        let length = match self.surface {
            Surface::Plane { .. } => vector[2],
            _ => dot(vector, vector).sqrt(),
        };
        vector.map(|part| part / length)
    }

    fn flatten(&self, [x, y, z]: Vector) -> Point {
        match self.surface {
            Surface::Plane { .. } => Point::new(x, y),
            Surface::Region { .. } => {
                let stretch = (2.0 / (1.0 + x).max(1e-9)).sqrt();
                Point::new(y * stretch, z * stretch)
            }
            Surface::World { .. } => equal_earth(libm::atan2(y, x), z),
        }
    }

    /// Two pixels that are farther apart than this from west to east are nearer across the cut.
    pub(super) fn longest_step(&self) -> f64 {
        match self.surface {
            Surface::World { .. } => equal_earth(PI, 0.0).x * self.scale,
            _ => f64::MAX,
        }
    }

    /// The pixels of a circle about a position. Its radius is an angle on the sphere.
    pub(super) fn circle(&self, centre: Point, radius: f64) -> Vec<Pixel> {
        const CORNERS: u32 = 180;
        let corner = |step: u32| {
            let (east, north) = libm::sincos(2.0 * PI * f64::from(step) / f64::from(CORNERS));
            if let Surface::Plane { .. } = self.surface {
                return Point::new(centre.x + radius * east, centre.y + radius * north);
            }
            let ((sin, cos), (out, up)) =
                (libm::sincos(centre.y.to_radians()), libm::sincos(radius));
            let [x, y, z] =
                [up * cos - out * north * sin, out * east, up * sin + out * north * cos];
            let latitude = libm::atan2(z, libm::hypot(x, y));
            Point::new(centre.x + libm::atan2(y, x).to_degrees(), latitude.to_degrees())
        };
        (0..=CORNERS).map(|step| self.pixel(corner(step))).collect()
    }

    /// How far from the middle the map is drawn, in projected units: well beyond the view.
    pub(super) fn reach(&self) -> f64 {
        1.5 * VIEW[0] / self.scale
    }
}

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn unit_vector(point: Point) -> Vector {
    let (sin_lon, cos_lon) = libm::sincos(point.x.to_radians());
    let (sin_lat, cos_lat) = libm::sincos(point.y.to_radians());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

fn middle_of(bounds: Bounds) -> Point {
    Point::new((bounds.min.x + bounds.max.x) / 2.0, (bounds.min.y + bounds.max.y) / 2.0)
}

fn plane_of(points: impl Iterator<Item = Point>) -> Surface {
    let bounds = Bounds::of(points).unwrap_or(Bounds::UNIT_SQUARE);
    let extent = bounds.width().max(bounds.height());
    Surface::Plane { middle: middle_of(bounds), size: if extent > 0.0 { extent } else { 1.0 } }
}

fn region_of(points: impl Iterator<Item = Point> + Clone) -> Option<Surface> {
    let (mut low, mut high) = ([1.0_f64; 3], [-1.0_f64; 3]);
    for vector in points.clone().map(unit_vector) {
        low = [0, 1, 2].map(|k| low[k].min(vector[k]));
        high = [0, 1, 2].map(|k| high[k].max(vector[k]));
    }
    let [x, y, z] = [0, 1, 2].map(|k| low[k] + high[k]);
    let latitude = libm::atan2(z, (x * x + y * y).sqrt());
    let middle = Point::new(libm::atan2(y, x).to_degrees(), latitude.to_degrees());
    let (axis, least) = (unit_vector(middle), libm::cos(REGION_DEGREES.to_radians()));
    let mut vectors = points.map(unit_vector);
    vectors.all(|vector| dot(vector, axis) >= least).then_some(Surface::Region { middle })
}

fn world_of(points: impl Iterator<Item = Point>) -> Surface {
    const LEAST_GAP_DEGREES: usize = 30;
    let mut used = [false; 360];
    points.for_each(|point| used[point.x.rem_euclid(360.0) as usize % 360] = true);
    let gap_from = |start: usize| (0..360).take_while(|k| !used[(start + k) % 360]).count();
    let (gap, start) = (0..360).map(|start| (gap_from(start), start)).max().unwrap_or_default();
    let opposite = if gap < LEAST_GAP_DEGREES { 0 } else { (start + gap / 2 + 180) % 360 };
    Surface::World { meridian: opposite as f64 }
}

/// Equal Earth, from the longitude in radians and the sine of the latitude.
fn equal_earth(longitude: f64, sin_latitude: f64) -> Point {
    const A: [f64; 4] = [1.340264, -0.081106, 0.000893, 0.003796];
    let factor = libm::sin(PI / 3.0);
    let angle = libm::asin(factor * sin_latitude);
    let square = angle * angle;
    let sixth = square * square * square;
    let slope = A[0] + 3.0 * A[1] * square + sixth * (7.0 * A[2] + 9.0 * A[3] * square);
    Point::new(
        longitude * libm::cos(angle) / (factor * slope),
        angle * (A[0] + A[1] * square + sixth * (A[2] + A[3] * square)),
    )
}

/// The longitude and the latitude in radians, by bisection, since y rises with the latitude.
fn from_equal_earth(x: f64, y: f64) -> Option<[f64; 2]> {
    let (mut low, mut high) = (-1.0, 1.0);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if equal_earth(0.0, middle).y < y { low = middle } else { high = middle }
    }
    let longitude = x / equal_earth(1.0, low).x;
    let is_on_globe = longitude.abs() <= PI && y.abs() <= equal_earth(0.0, 1.0).y;
    is_on_globe.then(|| [longitude, libm::asin(low)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pixel_leads_back_to_its_position() {
        let sphere = Metric::GreatCircle(pmedian_geom::Unit::Kilometres);
        let maps = [
            (Metric::Euclidean, [[3e5, 5e6], [4e5, 5.2e6], [3.3e5, 5.1e6]]),
            (sphere, [[175.0, 70.0], [-150.0, 62.0], [179.0, 40.0]]),
            (sphere, [[-120.0, -50.0], [10.0, 60.0], [140.0, 5.0]]),
        ];
        for (metric, points) in maps {
            let points = points.map(|[x, y]| Point::new(x, y));
            let projection = Projection::fit(metric, points.into_iter());
            for point in points {
                let found = projection.position(projection.pixel(point)).unwrap();
                assert!(Metric::Euclidean.distance(found, point) < 1e-7, "{point:?}: {found:?}");
            }
            assert_eq!(projection.position([1e5, 0.0]).is_none(), metric == sphere);
        }
    }

    #[test]
    fn the_projections_agree_with_proj() {
        // From `gdaltransform` on the unit sphere: +proj=eqearth, and +proj=laea about 175° E 70° N.
        let cases = [
            (
                Surface::World { meridian: 0.0 },
                [122.0, 47.0],
                [1.54925433132907, 0.893308324948093],
            ),
            (
                Surface::Region { middle: Point::new(175.0, 70.0) },
                [-150.0, 62.0],
                [0.271926402376386, -0.0599745594533988],
            ),
        ];
        for (surface, [lon, lat], [x, y]) in cases {
            let projection = Projection::unscaled(surface);
            let flat = projection.flatten(projection.vector(Point::new(lon, lat)));
            assert!((flat.x - x).abs() + (flat.y - y).abs() < 1e-9, "{surface:?}: {flat:?}");
        }
    }
}
