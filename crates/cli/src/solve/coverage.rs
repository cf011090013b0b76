//! The share of demand within each of several distances of its facility.

use pmedian_geom::Demand;
use serde::Serialize;

use crate::numbers::{decimal, exponent};

#[derive(Serialize)]
pub(super) struct Coverage {
    pub(super) distance: f64,
    /// The fraction of the total weight that is no farther away.
    pub(super) share: f64,
}

pub(super) fn coverage(demand: &Demand, distances: &[f64], limits: &[f64]) -> Vec<Coverage> {
    let share = |limit: f64| {
        let within =
            |(&weight, &distance): (&f64, &f64)| if distance <= limit { weight } else { 0.0 };
        demand.weights().iter().zip(distances).map(within).sum::<f64>() / demand.total_weight()
    };
    limits.iter().map(|&distance| Coverage { distance, share: share(distance) }).collect()
}

/// Round distances from below half the mean up to one that covers everything.
pub(super) fn round_distances(mean: f64, longest: f64) -> Vec<f64> {
    const MOST_BEFORE_THE_LAST: usize = 6;
    if mean <= 0.0 {
        return vec![0.0];
    }
    let ladder =
        (exponent(mean) - 1..).flat_map(|power| [1, 2, 5].map(|digit| decimal(digit, power)));
    let below = ladder.clone().skip_while(|&step| step <= mean / 5.0);
    let below = below.take_while(|&step| step < longest).take(MOST_BEFORE_THE_LAST);
    below.chain(ladder.skip_while(|&step| step < longest).take(1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_distances_span_the_mean_and_end_past_the_longest() {
        assert_eq!(round_distances(62.0, 310.0), [20.0, 50.0, 100.0, 200.0, 500.0]);
        assert_eq!(round_distances(1.0, 3e6), [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 5e6]);
        assert_eq!(round_distances(0.0, 0.0), [0.0]);
    }
}
