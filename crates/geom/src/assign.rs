//! Each point's nearest site, and the cost that follows.

use crate::{Demand, Point};

/// Each demand point's nearest site, in the order of the points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assignment {
    /// The index of the nearest site; the first, where several are as near.
    pub sites: Vec<usize>,
    /// The distance to that site.
    pub distances: Vec<f64>,
}

impl Demand {
    /// Finds each point's nearest site. With no sites, every distance is infinite.
    pub fn assign(&self, sites: &[Point]) -> Assignment {
        let nearest = |&point: &Point| {
            let distances =
                sites.iter().map(|&site| self.metric().distance(point, site)).enumerate();
            distances
                .fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
        };
        let (sites, distances) = self.points().iter().map(nearest).unzip();
        Assignment { sites, distances }
    }

    /// The sum of weight times distance to the nearest site.
    pub fn cost(&self, sites: &[Point]) -> f64 {
        self.assign(sites).distances.iter().zip(self.weights()).map(|(d, w)| d * w).sum()
    }
}
