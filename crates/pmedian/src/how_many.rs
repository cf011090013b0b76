//! How many facilities: the cost for each p, and the least p that reaches a mean distance.

use std::ops::RangeInclusive;

use pmedian_geom::{Monitor, Problem};

use crate::clock::Clock;
use crate::least::{Counts, MeanDistance, Trial, least_p};
use crate::solve::{proof_options, solve_from};
use crate::{Error, Method, Options, Outcome, Status, solve_monitored};

/// Solves for each p of the range, in place of the problem's own. The time limit is for each.
///
/// If the monitor or the total time stops it, the list ends with the p that was being solved.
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
    let solve = |p, options: &Options| solve_monitored(&problem.with_p(p)?, options, monitor);
    Clock::start(options.total_time, monitor).each(*range.start()..range.end() + 1, options, solve)
}

/// The fewest facilities found to reach a mean distance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LeastP {
    /// The solution with that many.
    pub outcome: Outcome,
    /// Whether it reaches the mean distance. It may not if the work was stopped, or if more
    /// than [`Problem::MAX_P`] facilities would be needed.
    pub reached: bool,
    /// Whether it reaches the mean distance and a lower bound shows that one facility fewer cannot.
    pub proven_least: bool,
    /// Bounds show that no fewer facilities can reach it.
    pub fewest_possible: usize,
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

    let solve = |p: usize, start: Option<&Outcome>, options: &Options| {
        let start = start.map_or(&[][..], |start| start.solution.new_sites());
        let outcome = solve_from(&problem.with_p(p)?, start, options, monitor)?;
        let is_too_few =
            outcome.lower_bound.is_some_and(|bound| mean.is_ruled_out(bound, 0.0, total_weight));
        let reaches = mean.is_reached_by(outcome.solution.cost() / total_weight);
        Ok(Trial { p, reaches, is_too_few, result: outcome })
    };
    let range = problem.fixed().len().max(1)..=Problem::MAX_P;
    let counts = Counts { range, more_may_spoil: false };
    let (mut best, fewest_possible) = least_p(counts, options, monitor, solve)?;
    if options.method == Method::Auto && best.result.status == Status::Heuristic {
        // A proof that is given no time still has a bound and a certificate.
        let hurried = options.clone().with_total_time(std::time::Duration::ZERO);
        best = solve(best.p, Some(&best.result), &hurried)?;
    }
    let proven_least = best.reaches && best.p <= fewest_possible;
    Ok(LeastP { reached: best.reaches, proven_least, fewest_possible, outcome: best.result })
}
