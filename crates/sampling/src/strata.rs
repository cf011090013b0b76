//! Demand points sorted into strata, and samples of one from each.

use pmedian_geom::{Bounds, Demand, Metric, Point, SeededRng};
use rand::RngExt;

use crate::Tessellation;

/// The strata that hold some point, row by row from the lower left. Empty ones are left out.
///
/// Memory is linear in the number of points, however fine the tessellation.
#[derive(Clone, Debug, PartialEq)]
pub struct Strata {
    /// Indices of points, stratum after stratum.
    members: Vec<usize>,
    /// Where each stratum begins in `members`, and then where the last ends.
    edges: Vec<usize>,
    totals: Vec<f64>,
}

impl Strata {
    /// Lays the tessellation over the least box around the demand.
    ///
    /// On the sphere the box is one of longitude and latitude, and crosses the antimeridian if
    /// that makes it narrower.
    pub fn new(demand: &Demand, tessellation: Tessellation) -> Self {
        if demand.metric() == Metric::Euclidean {
            return Self::within(demand, demand.bounds(), tessellation);
        }
        let points = east_of_widest_gap(demand.points());
        let bounds = Bounds::of(points.iter().copied()).unwrap_or(demand.bounds());
        Self::sort(&points, demand.weights(), bounds, tessellation)
    }

    /// Lays the tessellation over a given box. A point outside joins a stratum at the edge.
    pub fn within(demand: &Demand, bounds: Bounds, tessellation: Tessellation) -> Self {
        Self::sort(demand.points(), demand.weights(), bounds, tessellation)
    }

    fn sort(points: &[Point], weights: &[f64], bounds: Bounds, tessellation: Tessellation) -> Self {
        let fraction = |offset: f64, side: f64| if side > 0.0 { offset / side } else { 0.0 };
        let stratum = |point: &Point| {
            let u = fraction(point.x - bounds.min.x, bounds.width());
            tessellation.stratum(u, fraction(point.y - bounds.min.y, bounds.height()))
        };
        let mut keyed: Vec<(usize, usize)> = points.iter().map(stratum).zip(0..).collect();
        keyed.sort_unstable();
        let (mut edges, mut totals) = (vec![0], Vec::new());
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
            edges.push(edges[totals.len()] + run.len());
            totals.push(run.iter().map(|&(_, index)| weights[index]).sum());
        }
        Self { members: keyed.into_iter().map(|(_, index)| index).collect(), edges, totals }
    }

    /// The number of strata that hold a point, which is the size of a sample.
    pub fn count(&self) -> usize {
        self.totals.len()
    }

    /// The indices of the points in each stratum.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        self.edges.windows(2).map(|edge| &self.members[edge[0]..edge[1]])
    }

    /// The total weight of each stratum.
    pub fn totals(&self) -> &[f64] {
        &self.totals
    }

    /// The index of one point from each stratum, each as likely as the others there.
    pub fn draw(&self, rng: &mut SeededRng) -> Vec<usize> {
        self.members().map(|members| members[rng.random_range(0..members.len())]).collect()
    }
}

/// The points, with longitudes counted east from the end of the widest span that holds none.
fn east_of_widest_gap(points: &[Point]) -> Vec<Point> {
    let mut longitudes: Vec<f64> = points.iter().map(|point| point.x.rem_euclid(360.0)).collect();
    longitudes.sort_unstable_by(f64::total_cmp);
    let around = (longitudes[0] + 360.0 - longitudes[longitudes.len() - 1], longitudes[0]);
    let gaps = longitudes.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
    let (_, west) = gaps.fold(around, |widest, gap| if gap.0 > widest.0 { gap } else { widest });
    let east = |longitude: f64| (longitude.rem_euclid(360.0) - west).rem_euclid(360.0);
    points.iter().map(|point| Point::new(east(point.x), point.y)).collect()
}
