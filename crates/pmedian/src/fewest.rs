//! The fewest facilities that keep a study's limits, and perhaps reach a mean distance.

use pmedian_certificate::AnyCertificate;
use pmedian_geom::{Monitor, Quiet};
use pmedian_relaxation::FIRST_EFFORT;
use pmedian_study::{Count, Objective, Plan, SiteCount, Study, StudyError};

use crate::clock::{Clock, least_time};
use crate::covering::{fewest_to_cover, is_pure};
use crate::least::{Counts, MeanDistance, Trial, least_p};
use crate::one_count::{solve_count, solve_count_from, unproven};
use crate::remedies::with_sites;
use crate::solve::proof_options;
use crate::{Answer, Error, HowMany, Method, Options, Status, Target, obstacle, solve_study};

/// The searches for a cheaper plan that reaches the mean distance, each at four times the rate.
const TRADE_OFFS: i32 = 6;
/// The share of a total time for finding p, where a solve for the cost is to follow.
const COUNT_SHARE: f64 = 0.75;
/// The share for a cover that only bounds p.
const BOUND_SHARE: f64 = 0.15;

pub(crate) fn fewest(
    study: &Study,
    mean_distance: Option<f64>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Answer, Error> {
    proof_options(options)?;
    let clock = Clock::start(options.total_time, monitor);
    if mean_distance.is_some()
        && (study.objective() != Objective::Cost || study.may_leave_unserved())
    {
        return Err(Error::Study(StudyError::Conflict(
            "a mean distance to reach needs the objective cost, with every row served",
        )));
    }
    let mean = MeanDistance::new(mean_distance.unwrap_or(f64::MAX), study.weights().len())?;
    // Costs that differ from site to site would hide a plan that is dear but near enough.
    let free = mean_distance.map(|mean| without_site_costs(study, mean)).transpose()?.flatten();
    let tried = free.as_ref().unwrap_or(study);
    // Searches that only lead to the proofs need not try hard.
    let effort = if options.method == Method::Auto { FIRST_EFFORT } else { 1.0 };
    let reaches = |answer: &Answer| {
        answer.plan.as_ref().is_some_and(|plan| mean.is_reached_by(plan.mean_distance()))
    };
    let solve = |p: usize, start: Option<&Answer>, options: &Options| {
        let start = start.and_then(|answer| answer.plan.as_ref());
        let answer = solve_count_from(tried, (Count::Exactly(p), start), options, effort, monitor)?;
        let opening = tried.anywhere().opening_cost * (p - tried.fixed().len()) as f64;
        // Candidates keep their opening costs only under a budget.
        let opening =
            tried.budget().map_or(opening, |budget| budget * (1.0 + 2.0 * Study::ROUNDING));
        let rules_out = |bound| {
            mean_distance.is_some()
                && mean.is_ruled_out(bound, opening, tried.rate() * tried.total_weight())
        };
        let is_too_few =
            answer.status == Status::Infeasible || answer.lower_bound.is_some_and(rules_out);
        Ok(Trial { p, reaches: reaches(&answer), is_too_few, result: answer })
    };
    let (mut answer, mut possible) = (None, 1);
    if !obstacle::has_no_plan_at_any_p(study) {
        let (fewest, most) = obstacle::useful_counts(study).into_inner();
        let settles = mean_distance.is_none() && is_pure(study);
        let share = if settles { COUNT_SHARE } else { BOUND_SHARE };
        let cover = fewest_to_cover(study, settles, &clock.allot(options, share), monitor);
        possible = fewest.max(cover.as_ref().map_or(0, |cover| study.fixed().len() + cover.least));
        let plan =
            cover.filter(|_| settles).and_then(|cover| Plan::nearest(study, &cover.sites).ok());
        if let Some(plan) = plan.filter(|plan| plan.facilities().len() <= most) {
            answer = Some(cheapened(study, plan, options, (&clock, monitor))?);
        } else {
            let counts = Counts {
                range: possible.min(most)..=most,
                more_may_spoil: may_favour_fewer(study),
            };
            let options = &clock.allot(options, if free.is_some() { COUNT_SHARE } else { 1.0 });
            let best;
            (best, possible) = least_p(counts, options, monitor, solve)?;
            answer = match best.result {
                Answer { plan: None, .. } => None,
                Answer { plan: Some(nearest), .. } if free.is_some() => {
                    Some(costed(study, &nearest, mean, options, (&clock, monitor))?)
                }
                Answer { plan: Some(plan), status: Status::Heuristic, p, .. } => {
                    Some(Answer { p, ..unproven(study, plan, options, monitor) })
                }
                answer => Some(answer),
            };
        }
    }
    // That no number of facilities will do is a claim about all of them at once.
    let at_any_p = || solve_study(study, HowMany::Cheapest, &clock.allot(options, 1.0), monitor);
    let answer = answer.map_or_else(at_any_p, Ok)?;
    let reached = reaches(&answer);
    let proven_least = reached && answer.p.is_some_and(|p| p <= possible);
    let target = Target { mean_distance, reached, proven_least, fewest_possible: possible };
    Ok(Answer { target: Some(target), ..answer })
}

/// Whether it is too late to start one more solve.
fn is_late(study: &Study, clock: &Clock) -> bool {
    clock.with_overtime().sparing(least_time(study)).should_stop()
}

/// The answer for as many facilities as a plan has.
fn cheapened(
    study: &Study,
    plan: Plan,
    options: &Options,
    (clock, monitor): (&Clock, &dyn Monitor),
) -> Result<Answer, Error> {
    if is_late(study, clock) {
        return Ok(unproven(study, plan, options, monitor));
    }
    let from = (Count::Exactly(plan.facilities().len()), Some(&plan));
    solve_count_from(study, from, &clock.allot(options, 1.0), 1.0, monitor)
}

/// Whether a plan may leave no room for one more site: no money, no place in a group, or no load.
fn may_favour_fewer(study: &Study) -> bool {
    let sites = study.candidates().unwrap_or_default();
    let is_mixed = study.places_anywhere() && !sites.is_empty();
    let costs_differ = is_mixed || sites.iter().any(|it| it.opening_cost != sites[0].opening_cost);
    // With sites that are shut, the most that can be open is then not plain to see.
    let has_rules = !study.site_counts().is_empty() || !study.barred_candidates().is_empty();
    let is_group = |it: &SiteCount| (1..it.candidates.len()).contains(it.open.end());
    (study.budget().is_some() && costs_differ)
        || study.site_counts().iter().any(is_group)
        || study.has_min_load()
        || (has_rules && (is_mixed || study.max_new().is_some()))
}

/// The study in which only transport counts, if its sites have other costs that differ. A budget
/// needs the opening costs, so a high rate makes them negligible.
fn without_site_costs(study: &Study, mean_distance: f64) -> Result<Option<Study>, Error> {
    if study.lane_costs().is_some() {
        return Err(StudyError::Conflict("a mean distance to reach takes no costs of lanes").into());
    }
    let is_costed = study.candidates().is_some() && study.has_opening_cost();
    let has_others =
        study.has_handling_cost() || study.has_closing_cost() || !study.sources().is_empty();
    if !is_costed && !has_others && study.budget().is_none() {
        return Ok(None);
    }
    let keeps_opening = study.budget().is_some() || study.candidates().is_none();
    let mut builder = with_sites(study, |mut site| {
        site.closing_cost = site.closing_cost.map(|_| 0.0);
        site.with_opening_cost(if keeps_opening { site.opening_cost } else { 0.0 })
            .with_handling_cost(0.0)
    });
    if !study.sources().is_empty() {
        let free = study.sources().iter().map(|it| it.with_unit_cost(0.0).with_opening_cost(0.0));
        builder = builder.sources(free.collect()).inbound_rate(0.0);
    }
    let rate = 1e5 * study.budget().unwrap_or(0.0) / (mean_distance * study.total_weight());
    let hurried = builder.clone().rate(rate.max(study.rate())).build();
    Ok(Some(hurried.or_else(|_| builder.build())?))
}

/// The answer for as many facilities as `nearest` has, which is a plan of the least distance. If
/// the cheapest plan misses the mean distance, a dearer one takes its place, and the gap shows.
fn costed(
    study: &Study,
    nearest: &Plan,
    mean: MeanDistance,
    options: &Options,
    (clock, monitor): (&Clock, &dyn Monitor),
) -> Result<Answer, Error> {
    if is_late(study, clock) {
        return Ok(unproven(study, recosted(study, nearest), options, monitor));
    }
    let count = Count::Exactly(nearest.facilities().len());
    let cheapest = solve_count(study, count, &clock.allot(options, COUNT_SHARE), 1.0, monitor)?;
    let reaches = |plan: &Plan| mean.is_reached_by(plan.mean_distance());
    if cheapest.plan.as_ref().is_some_and(reaches) {
        return Ok(cheapest);
    }
    let mut plan = recosted(study, nearest);
    let quick = options.clone().with_method(Method::Search).with_certificate(false);
    for step in (1..=TRADE_OFFS).take_while(|_| !is_late(study, clock)) {
        let quick = clock.allot(&quick, 1.0 / f64::from(TRADE_OFFS - step + 1));
        let rate = study.rate() * 4f64.powi(step);
        let Ok(hurried) = study.to_builder().rate(rate).build() else { break };
        let found = solve_count(&hurried, count, &quick, FIRST_EFFORT, &Quiet(monitor))?.plan;
        let found = found.filter(reaches).map(|found| recosted(study, &found));
        plan = found.filter(|found| found.cost() < plan.cost()).unwrap_or(plan);
    }
    let certificate = cheapest.certificate.map(|proof| match proof {
        AnyCertificate::Study(proof) => proof.with_plan(study, &plan).into(),
        plain => plain,
    });
    let mut answer = Answer { plan: Some(plan), certificate, ..cheapest };
    answer.status = match (answer.gap(), answer.status) {
        (None, _) => Status::Heuristic,
        (Some(gap), _) if gap <= options.gap => Status::Optimal,
        (_, Status::NoPlan) => Status::stopped(monitor),
        (_, Status::Optimal) => Status::BoundLimit,
        (_, status) => status,
    };
    Ok(answer)
}

/// A plan of another study that has the same limits, at this one's costs.
fn recosted(study: &Study, plan: &Plan) -> Plan {
    Plan::supplied(study, &plan.new_placements(), &plan.shares(), plan.flows())
        .expect("the limits are the same")
}
