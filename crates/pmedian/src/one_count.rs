//! One solve of a study, for a set number of facilities or a free one.

use pmedian_certificate::{AnyCertificate, StudyCertificate};
use pmedian_geom::{Demand, Monitor, Problem, Progress, Quiet};
use pmedian_relaxation::{Ending, FIRST_EFFORT, Settings, prove_from};
use pmedian_siting::Search;
use pmedian_study::{Count, Objective, Placement, Plan, Study, StudyError};

use crate::clock::Clock;
use crate::covering::{Try, first_attempt, searched};
use crate::solve::{proof_options, solve_from};
use crate::{Answer, Error, Method, Options, Status, coverage, longest, unbarred};

/// The share of the time for improving a plan that is given, so that some is left for its bound.
const IMPROVING_SHARE: f64 = 0.3;

/// The answer, less its target and its obstacle. The effort is that of [`Method::Search`].
pub(crate) fn solve_count(
    study: &Study,
    count: Count,
    options: &Options,
    effort: f64,
    monitor: &dyn Monitor,
) -> Result<Answer, Error> {
    solve_count_from(study, (count, None), options, effort, monitor)
}

/// The same, perhaps from a plan of that size. Under the objective of cost it ends with none worse.
pub(crate) fn solve_count_from(
    study: &Study,
    (count, start): (Count, Option<&Plan>),
    options: &Options,
    effort: f64,
    monitor: &dyn Monitor,
) -> Result<Answer, Error> {
    study.check_count(count)?;
    tracing::info!("solve: {count:?} facilities for {} rows", study.weights().len());
    let answer = match (study.demand(), count) {
        (Some(demand), Count::Exactly(p)) if study.is_plain() => {
            plain(study, demand, (p, start), options, monitor)?
        }
        _ if matches!(options.method, Method::Altern | Method::Gsrs) => {
            proof_options(options)?;
            return Err(Error::Study(StudyError::Conflict(
                "the methods altern and gsrs are for a set number of sites anywhere, with no limits",
            )));
        }
        _ if study.objective() == Objective::Longest => {
            proof_options(options)?;
            rayon::scope(|_| longest::solve(study, count, options, effort, monitor))
        }
        _ if study.has_areas() => unbarred::solve(study, (count, start), options, effort, monitor)?,
        _ => general(study, (count, start), options, effort, monitor)?,
    };
    // Where fewer facilities serve everyone on the spot, only those are paid for and claimed.
    let open = answer.plan.as_ref().map(|plan| plan.facilities().len());
    match (open, count) {
        (Some(open), Count::Exactly(p))
            if open < p && (study.has_opening_cost() || study.max_new().is_some()) =>
        {
            Ok(Answer {
                p: Some(p),
                ..solve_count(study, Count::Exactly(open), options, effort, monitor)?
            })
        }
        _ => Ok(answer),
    }
}

/// Hears the plain problem's costs, and passes on the study's.
struct Priced<'a> {
    study: &'a Study,
    /// The costs of opening and handling, which are the same in every plan.
    constant: f64,
    caller: &'a dyn Monitor,
}

impl Priced<'_> {
    fn cost(&self, plain: f64) -> f64 {
        self.study.rate() * self.study.finish(plain) + self.constant
    }
}

impl Monitor for Priced<'_> {
    fn should_stop(&self) -> bool {
        self.caller.should_stop()
    }

    fn report(&self, Progress { p, cost, lower_bound, .. }: Progress) {
        self.caller.report(Progress::new(
            p,
            self.cost(cost),
            lower_bound.map(|bound| self.cost(bound)),
        ));
    }
}

/// A rate, a detour and costs that every facility shares move no site, so the fast path serves.
pub(crate) fn plain(
    study: &Study,
    demand: &Demand,
    (p, start): (usize, Option<&Plan>),
    options: &Options,
    caller: &dyn Monitor,
) -> Result<Answer, Error> {
    let fixed: Vec<_> = study.fixed().iter().filter_map(|site| site.position).collect();
    let problem = Problem::new(demand, p)?.with_fixed(&fixed)?;
    let opening_cost = study.anywhere().opening_cost * problem.new_site_count() as f64;
    let constant = opening_cost + study.anywhere().handling_cost * study.total_weight();
    let priced = Priced { study, constant, caller };
    let new = start.iter().flat_map(|plan| &plan.facilities()[fixed.len()..]);
    let start: Vec<_> = new.filter_map(|facility| facility.position).collect();
    let outcome = solve_from(&problem, &start, options, &priced)?;
    // Only an area can be in the way, and the facilities then move off it.
    let plan = Plan::from_solution(study, &outcome.solution).ok().or_else(|| {
        let start =
            Vec::from_iter(outcome.solution.new_sites().iter().map(|&at| Placement::Anywhere(at)));
        Search::new(study, Count::Exactly(p))
            .improve(&start, options.seed, 0.0, &Quiet(caller))
            .ok()
    });

    let is_unpriced = study.rate() == 1.0
        && study.finish(1.0) == 1.0
        && !study.has_opening_cost()
        && !study.has_handling_cost();
    let certificate = outcome.certificate.zip(plan.as_ref()).map(|(plain, plan)| {
        match is_unpriced && !study.has_areas() {
            true => AnyCertificate::from(plain),
            false => StudyCertificate::from_plain(study, plan, plain).into(),
        }
    });
    // This is more than the rounding of the products and the sums.
    let rows = if study.has_handling_cost() { study.weights().len() } else { 0 };
    let rounding = if is_unpriced && !study.has_areas() {
        0.0
    } else {
        1e-11 + 2.0 * rows as f64 * f64::EPSILON
    };
    let lower_bound = outcome.lower_bound.map(|bound| priced.cost(bound) * (1.0 - rounding));
    Ok(Answer {
        p: Some(p),
        plan,
        lower_bound,
        bound: lower_bound,
        status: outcome.status,
        certificate,
        target: None,
        obstacle: None,
    })
}

pub(crate) fn general(
    study: &Study,
    (count, start): (Count, Option<&Plan>),
    options: &Options,
    effort: f64,
    caller: &dyn Monitor,
) -> Result<Answer, Error> {
    proof_options(options)?;
    let clock = Clock::start(options.limit(), caller);
    let settings =
        Settings { gap: options.gap, seed: options.seed, certificate: options.certificate };
    let improved = |search: &Search, start: &Plan, effort| {
        let clock = clock.share(if options.method == Method::Auto { IMPROVING_SHARE } else { 1.0 });
        let found = search.improve(&start.new_placements(), options.seed, effort, &clock).ok();
        found.filter(|found| found.loss() <= start.loss()).unwrap_or_else(|| start.clone())
    };
    // From inside the pool, each of the many short parallel steps starts without a wake-up.
    let mut too_far = None;
    let (plan, proof) = rayon::scope(|_| {
        if options.method != Method::Auto {
            let how = Try { seed: options.seed, effort, persists: false };
            let plan = start.map(|start| improved(&Search::new(study, count), start, effort));
            return (plan.or_else(|| searched(study, count, how, &clock)?.ok()), None);
        }
        let how = Try { seed: options.seed, effort: FIRST_EFFORT, persists: true };
        let first = |search: &Search| {
            if let Some(start) = start {
                return Some(Ok(improved(search, start, FIRST_EFFORT)));
            }
            let attempt = first_attempt((study, count), search, how, &clock);
            attempt.map_err(|proof| too_far = Some(proof)).ok()
        };
        match prove_from(study, count, settings, &clock, first) {
            Some(proof) => {
                (proof.attempt.ok(), Some((proof.ending, proof.lower_bound, proof.nodes)))
            }
            None => (None, Some((Ending::Infeasible, f64::MAX, Vec::new()))),
        }
    });
    let status = match proof.as_ref().map(|proof| proof.0) {
        Some(Ending::Infeasible) => Status::Infeasible,
        _ if plan.is_none() => Status::NoPlan,
        None => Status::Heuristic,
        Some(Ending::Optimal) => Status::Optimal,
        Some(Ending::PrecisionLimit) => Status::PrecisionLimit,
        Some(Ending::BoundLimit) => Status::BoundLimit,
        Some(Ending::Stopped) => Status::stopped(caller),
    };
    let covers = study.objective() == Objective::Coverage;
    let plan = plan.map(|plan| match covers.then(|| clock.for_polishing(study)).flatten() {
        Some(clock) => rayon::scope(|_| coverage::cheapened(study, count, plan, &clock)),
        None => plan,
    });
    let p = match count {
        Count::Exactly(p) => Some(p),
        Count::Free => plan.as_ref().map(|plan| plan.facilities().len()),
    };
    let bound = proof.as_ref().map(|proof| proof.1).filter(|_| status != Status::Infeasible);
    let lower_bound = bound.filter(|_| !covers);
    let bound = lower_bound.or_else(|| bound.map(|uncovered| coverage::bound(study, uncovered)));
    let certificate = proof.filter(|_| options.certificate).map(|(_, lower_bound, nodes)| {
        let own = || StudyCertificate::new(study, count, plan.as_ref(), lower_bound, nodes);
        too_far.unwrap_or_else(own).into()
    });
    Ok(Answer { p, plan, lower_bound, bound, status, certificate, target: None, obstacle: None })
}

/// The answer for a plan that was found with no time left to bound it.
pub(crate) fn unproven(
    study: &Study,
    plan: Plan,
    options: &Options,
    monitor: &dyn Monitor,
) -> Answer {
    let (p, proves) = (plan.facilities().len(), options.method == Method::Auto);
    let (count, objective) = (Count::Exactly(p), study.objective());
    let bound = proves
        .then(|| if objective == Objective::Coverage { coverage::bound(study, 0.0) } else { 0.0 });
    let certificate = options.certificate.then(|| match objective {
        Objective::Longest => StudyCertificate::of_longest(study, count, Some(&plan), 0.0).into(),
        _ => StudyCertificate::new(study, count, Some(&plan), 0.0, Vec::new()).into(),
    });
    Answer {
        p: Some(p),
        plan: Some(plan),
        lower_bound: bound.filter(|_| objective == Objective::Cost),
        bound,
        status: if proves { Status::stopped(monitor) } else { Status::Heuristic },
        certificate,
        target: None,
        obstacle: None,
    }
}
