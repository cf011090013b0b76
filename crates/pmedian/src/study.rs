//! The general entry: a study, and how many facilities it is to have.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use pmedian_geom::Monitor;
use pmedian_study::{Count, Study};

use crate::clock::{Clock, least_time};
use crate::fewest::fewest;
use crate::one_count::solve_count;
use crate::{Answer, Error, Obstacle, Options, obstacle};

/// The search for remedies takes what is left of the time limit, held between these.
const LEAST_ADVICE_TIME: Duration = Duration::from_millis(200);
const MOST_ADVICE_TIME: Duration = Duration::from_secs(5);

/// How the number of facilities is settled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum HowMany {
    /// This many, fixed ones included.
    Exactly(usize),
    /// As many as is cheapest, with their opening costs.
    Cheapest,
    /// The fewest that keep the study's limits.
    Fewest,
    /// The fewest that can keep the study's limits and reach this weighted mean distance. The plan
    /// is the cheapest that was found to reach it, and the bound is on every plan of that size.
    MeanDistance(f64),
}

/// Finds the cheapest plan for a study. The time limit is for each p that is tried.
///
/// # Errors
/// If an option is out of range, or the number of facilities does not suit the study.
pub fn solve_study(
    study: &Study,
    how_many: HowMany,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Answer, Error> {
    let count = match how_many {
        HowMany::Exactly(p) => Count::Exactly(p),
        HowMany::Cheapest => Count::Free,
        HowMany::Fewest => return fewest(study, None, options, monitor),
        HowMany::MeanDistance(mean) => return fewest(study, Some(mean), options, monitor),
    };
    let start = Instant::now();
    let answer = solve_count(study, count, options, 1.0, monitor)?;
    Ok(explained(
        answer,
        study,
        count,
        options.limit().map(|all| all.saturating_sub(start.elapsed())),
        monitor,
    ))
}

/// Adds the obstacle to an answer that has no plan.
fn explained(
    answer: Answer,
    study: &Study,
    count: Count,
    time_left: Option<Duration>,
    monitor: &dyn Monitor,
) -> Answer {
    let time = time_left.unwrap_or(Duration::MAX).clamp(LEAST_ADVICE_TIME, MOST_ADVICE_TIME);
    let clock = Clock::start(Some(time), monitor).sparing(least_time(study));
    let ended_by_itself = time_left != Some(Duration::ZERO) && !monitor.should_stop();
    let find = || Obstacle { ended_by_itself, ..obstacle::find(study, count, &clock) };
    let obstacle = answer.plan.is_none().then(|| rayon::scope(|_| find()));
    Answer { obstacle, ..answer }
}

/// Solves a study for each p of the range. The time limit is for each.
///
/// If the monitor or the total time stops it, the list ends with the p that was being solved.
///
/// # Errors
/// As [`solve_study`], and if the range is empty.
pub fn solve_study_range(
    study: &Study,
    range: RangeInclusive<usize>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Vec<Answer>, Error> {
    if range.is_empty() {
        return Err(Error::EmptyRange(*range.start(), *range.end()));
    }
    study.check_count(Count::Exactly(*range.end()))?;
    let solve = |p, options: &Options| solve_study(study, HowMany::Exactly(p), options, monitor);
    Clock::start(options.total_time, monitor).each(*range.start()..range.end() + 1, options, solve)
}
