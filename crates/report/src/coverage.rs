//! The share of demand within each of several distances of its facility.

use pmedian::{Plan, Study};
use serde::Serialize;

use crate::numbers::{decimal, exponent};

#[derive(Serialize)]
pub(crate) struct Coverage {
    pub(crate) distance: f64,
    /// The fraction of the total weight that is no farther away.
    pub(crate) share: f64,
}

/// With no distances given, it is at round ones and at those of the study's limits.
pub(crate) fn coverage(study: &Study, plan: &Plan, within: &[f64]) -> Vec<Coverage> {
    let mut distances = within.to_vec();
    if within.is_empty() {
        distances = round_distances(plan.mean_distance(), plan.max_distance());
        // Beyond the limit of a plan that leaves rows out, every distance has the same share.
        let last = study.limit().filter(|_| study.may_leave_unserved());
        distances.retain(|&distance| last.is_none_or(|last| distance < last));
        distances.extend(limits(study));
        distances.sort_by(f64::total_cmp);
        distances.dedup();
    }
    let share = |distance| share_within(study, plan, distance);
    distances.into_iter().map(|distance| Coverage { distance, share: share(distance) }).collect()
}

fn limits(study: &Study) -> impl Iterator<Item = f64> {
    study.tiers().iter().map(|tier| tier.distance).chain(study.max_distance())
}

/// At the distance of a limit, a row is within it if it counts as such for the limit. Under the
/// objective of the longest distance, any distance may be that limit.
pub(crate) fn reach_of(study: &Study, distance: f64) -> f64 {
    let is_limit = study.objective() == pmedian::Objective::Longest
        || limits(study).any(|limit| limit == distance);
    if is_limit { study.reach_of(distance) } else { distance }
}

pub(crate) fn share_within(study: &Study, plan: &Plan, distance: f64) -> f64 {
    let reach = reach_of(study, distance);
    if reach >= plan.max_distance() && plan.unserved_weight() == 0.0 {
        return 1.0;
    }
    let within = plan.services().iter().filter(|service| service.distance <= reach);
    let weights = study.weights();
    within.fold(0.0, |sum, service| sum + service.share * weights[service.row as usize])
        / study.total_weight()
}

/// Round distances from below half the mean up to one that covers everything.
fn round_distances(mean: f64, longest: f64) -> Vec<f64> {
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
