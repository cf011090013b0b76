//! The runners-up: each is the best plan of the study once the sets before it are ruled out.

use pmedian_geom::{Monitor, Quiet};
use pmedian_study::{Count, Placement, Plan, Study, StudyError};

use crate::clock::Clock;
use crate::one_count::solve_count;
use crate::{Answer, Error, HowMany, Options, Status};

/// The `count` best sets of candidates other than that of `best`, in order.
///
/// Under [`HowMany::Cheapest`] they are of any size, and otherwise of the size of `best`. Each
/// answer's bound and status are about the sets that have not come before it, and none has a
/// certificate. The time limit is for each, and they share any total time. The list is shorter if there
/// are no more sets, or the work is stopped. If a solve ends with no plan and no proof of that, its
/// answer is the last.
///
/// # Errors
/// If the study has no candidates, or an option is out of range.
pub fn next_best(
    study: &Study,
    how_many: HowMany,
    best: &Plan,
    count: usize,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Vec<Answer>, Error> {
    if study.places_anywhere() {
        return Err(StudyError::Conflict("the next best sets of sites need candidates").into());
    }
    let size = match how_many {
        HowMany::Cheapest => Count::Free,
        _ => Count::Exactly(best.facilities().len()),
    };
    let options = options.clone().with_certificate(false);
    let (mut rest, mut answers) = (without(study, best)?, Vec::new());
    let clock = Clock::start(options.total_time, monitor);
    while answers.len() < count && !clock.with_overtime().should_stop() {
        let options = clock.allot(&options, 1.0 / (count - answers.len()) as f64);
        let answer = solve_count(&rest, size, &options, 1.0, &Quiet(monitor))?;
        let Some(plan) = &answer.plan else {
            answers.extend(Some(answer).filter(|answer| answer.status != Status::Infeasible));
            break;
        };
        rest = without(&rest, plan)?;
        answers.push(answer);
    }
    Ok(answers)
}

fn without(study: &Study, plan: &Plan) -> Result<Study, StudyError> {
    study.to_builder().excluding(Placement::candidate_set(&plan.new_placements())).build()
}
