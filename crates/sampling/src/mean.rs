//! The spatial mean, in the plane and on the sphere.

use pmedian_geom::{Metric, Point};

/// A running sum of positions: of coordinates in the plane, and of unit vectors on the sphere.
#[derive(Clone, Copy, Default)]
pub(crate) struct PositionSum {
    sum: [f64; 3],
}

impl PositionSum {
    pub(crate) fn add(&mut self, metric: Metric, point: Point) {
        let term = if metric == Metric::Euclidean {
            [point.x, point.y, 1.0]
        } else {
            let (east, north) = (point.x.to_radians(), point.y.to_radians());
            let radius = libm::cos(north);
            [radius * libm::cos(east), radius * libm::sin(east), libm::sin(north)]
        };
        self.sum = std::array::from_fn(|axis| self.sum[axis] + term[axis]);
    }

    /// There is no mean of no points, nor of points that balance about the sphere's centre.
    pub(crate) fn mean(&self, metric: Metric) -> Option<Point> {
        let [x, y, z] = self.sum;
        if metric == Metric::Euclidean {
            let mean = Point::new(x / z, y / z);
            return metric.check(mean).is_ok().then_some(mean);
        }
        let radius = (x * x + y * y).sqrt();
        (radius + z.abs() > 1e-12).then(|| {
            Point::new(libm::atan2(y, x).to_degrees(), libm::atan2(z, radius).to_degrees())
        })
    }
}
