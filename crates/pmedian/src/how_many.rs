//! How many facilities: the cost for each p, and the least p that reaches a mean distance.

use std::ops::RangeInclusive;

use pmedian_geom::{Monitor, Problem};

use crate::least::{MeanDistance, Trial, least_p};
use crate::solve::proof_options;
use crate::{Error, Options, Outcome, solve_monitored};

/// Solves for each p of the range, in place of the problem's own. The time limit is for each.
///
/// If the monitor stops it, the list ends with the p that was being solved.
///
/// # Errors
/// As [`solve`](crate::solve()), and if the range is empty or has a p that the problem cannot take.
pub fn solve_range(
    problem: &Problem,
    range: RangeInclusive<usize>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Vec<Outcome>, Error> {
    if range.is_empty() {
        return Err(Error::EmptyRange(*range.start(), *range.end()));
    }
    problem.with_p(*range.end())?;
    let mut outcomes = Vec::new();
    for p in range {
        outcomes.push(solve_monitored(&problem.with_p(p)?, options, monitor)?);
        if monitor.should_stop() {
            break;
        }
    }
    Ok(outcomes)
}

/// The fewest facilities found to reach a mean distance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LeastP {
    /// The solution with that many.
    pub outcome: Outcome,
    /// Whether it reaches the mean distance. It may not if the monitor stopped the work, or if more
    /// than [`Problem::MAX_P`] facilities would be needed.
    pub reached: bool,
    /// Whether it reaches the mean distance and a lower bound shows that one facility fewer cannot.
    pub proven_least: bool,
}

/// Finds the least p, in place of the problem's own, whose weighted mean distance is at most
/// `mean_distance`. The time limit is for each p that is tried.
///
/// Quick solves close in on p; then the method asked for solves it, and the p below it.
///
/// # Errors
/// As [`solve`](crate::solve()), and if the distance is negative or not finite.
pub fn solve_for_mean_distance(
    problem: &Problem,
    mean_distance: f64,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<LeastP, Error> {
    proof_options(options)?;
    let mean = MeanDistance::new(mean_distance, problem.demand().weights().len())?;
    let total_weight = problem.demand().total_weight();

    let solve = |p: usize, options: &Options| {
        let outcome = solve_monitored(&problem.with_p(p)?, options, monitor)?;
        let is_too_few =
            outcome.lower_bound.is_some_and(|bound| mean.is_ruled_out(bound, 0.0, total_weight));
        let reaches = mean.is_reached_by(outcome.solution.cost() / total_weight);
        Ok(Trial { p, reaches, is_too_few, result: outcome })
    };
    let range = problem.fixed().len().max(1)..=Problem::MAX_P;
    let (best, proven_least) = least_p(range, options, monitor, solve)?;
    Ok(LeastP { reached: best.reaches, proven_least, outcome: best.result })
}
