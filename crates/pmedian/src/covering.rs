//! What the method of covering adds to a study that must serve every row within a distance.

use pmedian_certificate::StudyCertificate;
use pmedian_cover::{Aim, Fewest, Settings, cover};
use pmedian_geom::{Monitor, Quiet};
use pmedian_model::Model;
use pmedian_siting::{Attempt, Search};
use pmedian_study::{Count, Objective, Placement, Plan, Study};

use crate::clock::{Clock, OVERTIME};
use crate::{Method, Options};

/// A guess at a number of facilities, which sets the work of a search for it.
const USUAL_COUNT: usize = 30;

/// How a search for a first plan is run.
#[derive(Clone, Copy)]
pub(crate) struct Try {
    pub(crate) seed: u64,
    pub(crate) effort: f64,
    /// Whether to go on until it is known if the rows can be reached, where nothing else limits a plan.
    pub(crate) persists: bool,
}

/// Whether any sites that reach the rows make a plan.
pub(crate) fn is_pure(study: &Study) -> bool {
    let has_loads = study.has_capacity() || study.has_min_load() || study.sources_are_shared();
    suits(study) && !has_loads && !study.limits_sites() && study.allowances().is_empty()
}

/// Whether the method knows the study's sites and distances: not lanes, nor today's sites beside
/// sites anywhere.
pub(crate) fn suits(study: &Study) -> bool {
    study.lane_costs().is_none() && !(study.places_anywhere() && study.candidates().is_some())
}

/// The work of a short try at covering: a second or two on a large map, at an effort of 1.
pub(crate) fn work(study: &Study, p: usize, effort: f64) -> u64 {
    (effort * (2e4 * study.weights().len() as f64 * p as f64).clamp(1e7, 1e9)) as u64
}

/// Searches for a plan, and failing that for a cover within the limit.
///
/// # Errors
/// With its proof, if so many facilities cannot reach every row.
pub(crate) fn first_attempt(
    (study, count): (&Study, Count),
    search: &Search,
    Try { seed, effort, persists }: Try,
    monitor: &dyn Monitor,
) -> Result<Attempt, StudyCertificate> {
    let attempt = search.find(seed, effort, monitor);
    let (Err(_), Count::Exactly(p), Some(limit)) = (&attempt, count, study.limit()) else {
        return Ok(attempt);
    };
    if study.may_leave_unserved() || !suits(study) || monitor.should_stop() {
        return Ok(attempt);
    }
    let work = if persists && is_pure(study) { u64::MAX } else { work(study, p, effort.max(0.5)) };
    let settings = Settings { aim: Aim::WithinLimit, seed, proves: true, work };
    let found = cover(&Model::lower(study), p, settings, &Quiet(monitor));
    if let Some(proof) = found.proof.filter(|_| found.bound > limit) {
        let certificate = StudyCertificate::of_longest(study, count, None, f64::MAX);
        return Err(certificate.with_cover(found.bound, proof));
    }
    if found.longest > study.reach_of(limit) {
        return Ok(attempt);
    }
    let improved = search.improve(&found.sites, seed, effort, monitor);
    Ok(improved.or_else(|_| plan_of_cover(study, p, &found.sites).map_or(attempt, Ok)))
}

/// A cover may need fewer than p facilities. Idle ones make up the number, unless they need a load.
pub(crate) fn plan_of_cover(study: &Study, p: usize, sites: &[Placement]) -> Option<Plan> {
    Plan::nearest(study, sites)
        .ok()
        .filter(|it| it.facilities().len() == p || !study.has_min_load())
}

/// A plan, if a short search finds one, or else the rows that its best try left out.
pub(crate) fn searched(
    study: &Study,
    count: Count,
    how: Try,
    monitor: &dyn Monitor,
) -> Option<Attempt> {
    first_attempt((study, count), &Search::new(study, count), how, monitor).ok()
}

/// The fewest sites found to reach every row, if all must be reached, and how many are too few.
/// Unless that settles the study, it is only a short try for the sake of the bound.
pub(crate) fn fewest_to_cover(
    study: &Study,
    settles: bool,
    options: &Options,
    monitor: &dyn Monitor,
) -> Option<Fewest> {
    let proves = options.method == Method::Auto;
    let must_cover = study.limit().is_some()
        && !study.may_leave_unserved()
        && study.objective() == Objective::Cost;
    if !must_cover || !suits(study) || !(proves || settles && options.method == Method::Search) {
        return None;
    }
    let work = match settles {
        true if proves => u64::MAX,
        true => work(study, USUAL_COUNT, 2.0),
        false => work(study, USUAL_COUNT, 0.3),
    };
    let settings = Settings { aim: Aim::WithinLimit, seed: options.seed, proves, work };
    let limit = options.time_limit.map(|limit| limit.max(OVERTIME));
    let clock = Clock::start(options.clone().with_time_limit(limit).limit(), monitor);
    rayon::scope(|_| pmedian_cover::fewest(&Model::lower(study), settings, &clock))
}
