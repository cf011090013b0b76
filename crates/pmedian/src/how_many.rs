//! How many facilities: the cost for each p, and the least p that reaches a mean distance.

use std::ops::RangeInclusive;

use pmedian_geom::{Monitor, Problem};

use crate::solve::proof_options;
use crate::{Error, Method, Options, Outcome, solve_monitored};

/// Solves for each p of the range, in place of the problem's own. The time limit is for each.
///
/// If the monitor stops it, the list ends with the p that was being solved.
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
pub fn solve_for_mean_distance(
    problem: &Problem,
    mean_distance: f64,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<LeastP, Error> {
    proof_options(options)?;
    if !(0.0..f64::INFINITY).contains(&mean_distance) {
        return Err(Error::MeanDistance(mean_distance));
    }
    let total_weight = problem.demand().total_weight();
    let reaches = |cost: f64| cost / total_weight <= mean_distance;
    let solve =
        |p: usize, options: &Options| solve_monitored(&problem.with_p(p)?, options, monitor);
    let fewest = problem.fixed().len().max(1);
    let quick_method = if options.method == Method::Auto { Method::Search } else { options.method };
    let quick = options.clone().with_method(quick_method).with_certificate(false);

    let (mut too_few, mut best) = (fewest - 1, solve(fewest, &quick)?);
    while !reaches(best.solution.cost()) && best.p < Problem::MAX_P && !monitor.should_stop() {
        too_few = best.p;
        best = solve((2 * best.p - fewest + 1).min(Problem::MAX_P), &quick)?;
    }
    while reaches(best.solution.cost()) && too_few + 1 < best.p && !monitor.should_stop() {
        let middle = solve(too_few.midpoint(best.p), &quick)?;
        if reaches(middle.solution.cost()) { best = middle } else { too_few = middle.p }
    }

    let mut ruled_out = false;
    if options.method == Method::Auto && !monitor.should_stop() {
        // The proof starts from the same search, so it is worse only if it is cut short.
        let proven = solve(best.p, options)?;
        if reaches(proven.solution.cost()) || !reaches(best.solution.cost()) {
            best = proven;
        }
        while reaches(best.solution.cost()) && best.p > fewest && !monitor.should_stop() {
            let fewer = solve(best.p - 1, options)?;
            if !reaches(fewer.solution.cost()) {
                ruled_out = fewer.lower_bound.is_some_and(|bound| !reaches(bound));
                break;
            }
            best = fewer;
        }
    }
    let reached = reaches(best.solution.cost());
    Ok(LeastP { reached, proven_least: reached && (ruled_out || best.p == fewest), outcome: best })
}
