//! Solves a case, and holds each claim against the checker and the brute force.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use pmedian::{Answer, AnyCertificate, Count, HowMany, Monitor, Options, Progress, Status, Study};
use pmedian::{Objective, Tier, VerifiedStudy, solve_study, verify_study};
use serde_json::Value;

use crate::brute_force::cheapest;
use crate::studies::Case;

/// Stops the solve once it has been asked so many times, and keeps the bounds that it hears.
pub(crate) struct Watch {
    patience: usize,
    asked: AtomicUsize,
    heard: Mutex<Vec<Progress>>,
}

impl Watch {
    pub(crate) fn new(patience: usize) -> Self {
        Self { patience, asked: AtomicUsize::new(0), heard: Mutex::default() }
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.asked.load(Ordering::Relaxed) > self.patience
    }
}

impl Monitor for Watch {
    fn should_stop(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) >= self.patience
    }

    fn report(&self, progress: Progress) {
        self.heard.lock().unwrap().push(progress);
    }
}

/// The answer's certificate, as its file holds it.
pub(crate) fn written(answer: &Answer) -> Value {
    let mut json = Vec::new();
    answer.certificate.as_ref().expect("a certificate").write_json(&mut json).unwrap();
    serde_json::from_slice(&json).unwrap()
}

pub(crate) fn read(certificate: &Value) -> AnyCertificate {
    AnyCertificate::read_json(certificate.to_string().as_bytes()).unwrap()
}

pub(crate) fn judge(case: &Case) -> Answer {
    let Case { ref study, how_many, patience, gap, seed } = *case;
    let watch = Watch::new(patience);
    let options = Options::default().with_certificate(true).with_gap(gap).with_seed(seed);
    let answer = solve_study(study, how_many, &options, &watch).unwrap();
    let verified = verified(case, &answer);
    assert_no_spoilt_plan_passes(study, &written(&answer));
    if !case.is_tiny() {
        return answer;
    }
    let found = cheapest(study, verified.count);
    eprintln!("seed {seed}: the brute force finds {found:?}, beside {verified:?}");
    if let Some(found) = found {
        assert!(!verified.infeasible, "said to be infeasible, but a plan costs {found}");
        if verified.objective == Objective::Coverage {
            let covered = (study.total_weight() - found) * (1.0 - 1e-13) - 1e-15 * found;
            assert!(verified.bound >= covered, "a plan covers {covered}");
        }
        let mut bounds = vec![answer.certificate.as_ref().unwrap().lower_bound()];
        if how_many == HowMany::Cheapest || Some(verified.count) == asked(how_many) {
            bounds.extend(watch.heard.lock().unwrap().iter().filter_map(|it| it.lower_bound));
        }
        let highest = bounds.into_iter().fold(0.0, f64::max);
        assert!(highest <= found * (1.0 + 1e-13), "a bound of {highest}, but a plan costs {found}");
        // On the sphere a distance that is computed as the limit may truly be beyond it, and the
        // checker's bound need not cover such a plan.
        let is_limited = study.max_distance().is_some() || !study.tiers().is_empty();
        let surely_within = match is_limited && study.metric_name() == "great_circle" {
            true => cheapest(&with_shorter_limits(study), verified.count),
            false => Some(found),
        };
        if let Some(cost) = surely_within {
            assert_no_higher_claim_passes(study, written(&answer), cost);
        }
    }
    let possible = answer.target.map_or(0, |target| target.fewest_possible);
    if possible > study.fixed().len().max(1) {
        assert_eq!(
            cheapest(study, Count::Exactly(possible - 1)),
            None,
            "{possible} are said to be needed"
        );
    }
    answer
}

fn with_shorter_limits(study: &Study) -> Study {
    let shorter = |limit: f64| (limit - 4.0 * study.slack_at(limit)).max(0.0);
    let tiers = study.tiers().iter().map(|tier| Tier::new(tier.percent, shorter(tier.distance)));
    let builder = study.to_builder().tiers(tiers.collect());
    builder.max_distance(study.max_distance().map(shorter)).build().unwrap()
}

fn asked(how_many: HowMany) -> Option<Count> {
    match how_many {
        HowMany::Exactly(p) => Some(Count::Exactly(p)),
        HowMany::Cheapest => Some(Count::Free),
        _ => None,
    }
}

/// What the checker finds, which must be all that the answer says.
fn verified(case: &Case, answer: &Answer) -> VerifiedStudy {
    let (cost, status) = (answer.plan.as_ref().map(|plan| plan.cost()), answer.status);
    let verified = verify_study(&case.study, &read(&written(answer)))
        .unwrap_or_else(|rejection| panic!("{status:?} at {cost:?}, but {rejection}"));
    assert!(verified.infeasible || status != Status::Infeasible, "infeasibility is not shown");
    assert_eq!(verified.cost.is_some(), cost.is_some());
    if let Some(bound) = answer.lower_bound {
        assert!(bound <= verified.lower_bound, "{bound} is more than {}", verified.lower_bound);
    }
    if let (Objective::Coverage, Some(bound)) = (verified.objective, answer.bound) {
        assert!(bound >= verified.bound, "{bound} is less than {}", verified.bound);
        assert!(answer.lower_bound.is_none() && answer.value().is_none_or(|value| value <= bound));
    }
    if status == Status::Optimal {
        assert!(answer.gap().unwrap() <= case.gap, "optimal with a gap of {:?}", answer.gap());
    }
    // Facilities that would serve no one are not opened, once everyone is served on the spot.
    if asked(case.how_many).is_some_and(|count| count != verified.count) {
        let transport = answer.plan.as_ref().map(|plan| plan.transport_cost());
        assert_eq!(transport, Some(0.0), "the claims are for {:?}", verified.count);
    }
    verified
}

/// The checker refuses the solver's own prices as a proof of more than a plan costs.
pub(crate) fn assert_no_higher_claim_passes(study: &Study, mut certificate: Value, cost: f64) {
    let claim = (cost * (1.0 + 1e-10)).max(f64::MIN_POSITIVE);
    certificate["lower_bound"] = claim.into();
    // With its plan, a claim above the cost would be refused before any price is looked at.
    if let Some(plan) = certificate.get_mut("plan") {
        *plan = Value::Null;
    }
    let verdict = verify_study(study, &read(&certificate));
    assert!(verdict.is_err(), "a plan costs {cost}, but the checker finds {verdict:?}");
}

/// The checker refuses a plan that is said to cost less, or that leaves out a row.
fn assert_no_spoilt_plan_passes(study: &Study, certificate: &Value) {
    let is_plain = certificate.get("plan").is_none();
    let plan = if is_plain { certificate } else { &certificate["plan"] };
    let Some(cost) = plan["cost"].as_f64() else { return };
    let refuse = |spoil: &dyn Fn(&mut Value)| {
        let mut spoilt = certificate.clone();
        spoilt["lower_bound"] = 0.into();
        spoil(if is_plain { &mut spoilt } else { &mut spoilt["plan"] });
        assert!(verify_study(study, &read(&spoilt)).is_err(), "{spoilt} passes");
    };
    // On the sphere a stated cost may be off by some nanometres for each unit of weight.
    let on_sphere = study.metric_name() == "great_circle";
    let noise = 1e-10 * f64::from(on_sphere) * study.rate() * study.total_weight();
    refuse(&|plan| plan["cost"] = (cost * (1.0 - 1e-9) - noise - 1e-100).into());
    if study.may_leave_unserved() {
        return;
    }
    refuse(&|plan| {
        for facility in plan["facilities"].as_array_mut().unwrap() {
            if let Some(points) = facility.get_mut("points") {
                *points = 0.into();
            }
            for list in ["rows", "shares"] {
                facility.get_mut(list).and_then(Value::as_array_mut).map(Vec::pop);
            }
        }
    });
}
