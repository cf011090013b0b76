//! Sampling with no regard to position.

use pmedian_geom::{Demand, SeededRng};

/// The indices of `size` different points, each set as likely as any other, or of all the points
/// if there are fewer.
pub fn simple_random_sample(demand: &Demand, size: usize, rng: &mut SeededRng) -> Vec<usize> {
    let count = demand.points().len();
    rand::seq::index::sample(rng, count, size.min(count)).into_vec()
}
