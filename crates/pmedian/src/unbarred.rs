//! A study that is plain but for its areas. The plain problem's bound holds for it, so if the plain
//! optimum is on allowed ground, the faster method has proven it.

use pmedian_geom::{Monitor, Quiet};
use pmedian_siting::Search;
use pmedian_study::{Count, Plan, Study};

use crate::clock::Clock;
use crate::one_count::{general, plain};
use crate::{Answer, Error, Method, Options, Status};

/// The answer for a study with areas, whose objective is not the longest distance.
pub(crate) fn solve(
    study: &Study,
    (count, start): (Count, Option<&Plan>),
    options: &Options,
    effort: f64,
    caller: &dyn Monitor,
) -> Result<Answer, Error> {
    let free = study.to_builder().without_areas().build()?;
    let (Some(demand), Count::Exactly(p), Method::Auto, true) =
        (study.demand(), count, options.method, free.is_plain())
    else {
        return general(study, (count, start), options, effort, caller);
    };
    let clock = Clock::start(options.limit(), caller);
    let rest = || options.clone().with_time_limit(clock.left());
    let glance =
        rayon::scope(|_| Search::new(&free, count).find(options.seed, 0.0, &Quiet(&clock)));
    let is_likely =
        glance.is_ok_and(|it| it.new_placements().iter().all(|&at| study.may_build(at)));
    if !is_likely || study.lacks_ground(count) {
        return general(study, (count, start), &rest(), effort, caller);
    }
    let first = plain(study, demand, (p, start), &rest(), caller)?;
    if first.gap().is_some_and(|gap| gap <= options.gap) {
        return Ok(first);
    } else if clock.should_stop() && first.plan.is_some() {
        return Ok(Answer { status: Status::stopped(caller), ..first });
    }
    let second = general(study, (count, start), &rest(), effort, caller)?;
    let gap = |answer: &Answer| answer.gap().unwrap_or(f64::INFINITY);
    let status = match second.status {
        Status::NoPlan if clock.should_stop() => Status::stopped(caller),
        Status::NoPlan => Status::BoundLimit,
        status => status,
    };
    Ok(if gap(&first) < gap(&second) { Answer { status, ..first } } else { second })
}
