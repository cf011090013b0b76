//! The fewest facilities that keep a study's limits, and perhaps reach a mean distance.

use pmedian_certificate::AnyCertificate;
use pmedian_geom::{Monitor, Quiet};
use pmedian_relaxation::FIRST_EFFORT;
use pmedian_study::{Count, Objective, Plan, Site, SiteCount, Study, StudyError};

use crate::least::{MeanDistance, Trial, first_p, least_p};
use crate::one_count::solve_count;
use crate::solve::proof_options;
use crate::{Answer, Error, HowMany, Method, Options, Status, Target, obstacle, solve_study};

/// The searches for a cheaper plan that reaches the mean distance, each at four times the rate.
const TRADE_OFFS: i32 = 6;

pub(crate) fn fewest(
    study: &Study,
    mean_distance: Option<f64>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Answer, Error> {
    proof_options(options)?;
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
    let solve = |p: usize, options: &Options| {
        let answer = solve_count(tried, Count::Exactly(p), options, effort, monitor)?;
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
    let mut target = Target { mean_distance, reached: false, proven_least: false };
    let mut answer = None;
    if !obstacle::has_no_plan_at_any_p(study) {
        let counts = obstacle::useful_counts(study);
        let (best, proven_least) = match may_favour_fewer(study) {
            true => first_p(counts, options, monitor, solve)?,
            false => least_p(counts, options, monitor, solve)?,
        };
        target.proven_least = proven_least;
        answer = match (&best.result.plan, &free) {
            (None, _) => None,
            (Some(_), None) => Some(best.result),
            (Some(nearest), Some(_)) => Some(costed(study, nearest, mean, options, monitor)?),
        };
    }
    // That no number of facilities will do is a claim about all of them at once.
    let answer =
        answer.map_or_else(|| solve_study(study, HowMany::Cheapest, options, monitor), Ok)?;
    target.reached = reaches(&answer);
    Ok(Answer { target: Some(target), ..answer })
}

/// Whether a plan may leave no room for one more site: no money, or no place in a group.
fn may_favour_fewer(study: &Study) -> bool {
    let sites = study.candidates().unwrap_or_default();
    let costs_differ = sites.iter().any(|it| it.opening_cost != sites[0].opening_cost);
    let is_group = |it: &SiteCount| (1..it.candidates.len()).contains(it.open.end());
    (study.budget().is_some() && costs_differ) || study.site_counts().iter().any(is_group)
}

/// The study in which only transport counts, if its sites have other costs that differ. A budget
/// needs the opening costs, so a high rate makes them negligible.
fn without_site_costs(study: &Study, mean_distance: f64) -> Result<Option<Study>, Error> {
    let is_costed = study.candidates().is_some() && study.has_opening_cost();
    if !is_costed && !study.has_handling_cost() && study.budget().is_none() {
        return Ok(None);
    }
    let free = |sites: &[Site]| {
        let opening_cost = |site: &Site| study.budget().map_or(0.0, |_| site.opening_cost);
        sites
            .iter()
            .map(|it| it.with_opening_cost(opening_cost(it)).with_handling_cost(0.0))
            .collect()
    };
    let mut builder = study.to_builder().fixed(free(study.fixed())).handling_cost(0.0);
    if let Some(candidates) = study.candidates() {
        builder = builder.candidates(free(candidates));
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
    monitor: &dyn Monitor,
) -> Result<Answer, Error> {
    let count = Count::Exactly(nearest.facilities().len());
    let cheapest = solve_count(study, count, options, 1.0, monitor)?;
    let reaches = |plan: &Plan| mean.is_reached_by(plan.mean_distance());
    if cheapest.plan.as_ref().is_some_and(reaches) {
        return Ok(cheapest);
    }
    let mut plan = recosted(study, nearest);
    let quick = options.clone().with_method(Method::Search).with_certificate(false);
    for step in (1..=TRADE_OFFS).take_while(|_| !monitor.should_stop()) {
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
        (_, Status::NoPlan) if monitor.should_stop() => Status::Interrupted,
        (_, Status::NoPlan) => Status::TimeLimit,
        (_, Status::Optimal) => Status::BoundLimit,
        (_, status) => status,
    };
    Ok(answer)
}

/// A plan of another study that has the same limits, at this one's costs.
fn recosted(study: &Study, plan: &Plan) -> Plan {
    Plan::new(study, &plan.new_placements(), &plan.shares()).expect("the limits are the same")
}
