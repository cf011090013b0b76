//! Spatial statistics of the weights on a map in the plane.

use pmedian_geom::{Demand, Metric, Point};
use rstar::RTree;
use rstar::primitives::GeomWithData;

mod kriging;
mod moran;
mod variogram;

pub use kriging::Kriging;
pub use moran::morans_i;
pub use variogram::Variogram;

/// An index of a map's points.
#[derive(Clone, Debug)]
struct Neighbours(RTree<GeomWithData<[f64; 2], usize>>);

impl Neighbours {
    /// There is none on the sphere.
    fn new(demand: &Demand) -> Option<Self> {
        let points = demand.points().iter().enumerate();
        let entries = points.map(|(index, point)| GeomWithData::new([point.x, point.y], index));
        (demand.metric() == Metric::Euclidean).then(|| Self(RTree::bulk_load(entries.collect())))
    }

    /// The indices of the points, from the nearest.
    fn of(&self, point: Point) -> impl Iterator<Item = usize> {
        self.0.nearest_neighbor_iter([point.x, point.y]).map(|entry| entry.data)
    }
}
