//! What the objective of coverage adds to a solve, which makes the uncovered weight least.

use pmedian_geom::{Monitor, Quiet};
use pmedian_siting::Search;
use pmedian_study::{Count, Objective, Plan, Study};

/// The most weight that can be covered, if no less than `uncovered` is left out.
pub(crate) fn bound(study: &Study, uncovered: f64) -> f64 {
    let (weights, total) = (study.weights(), study.total_weight());
    let is_exact = total < 1e15 && weights.iter().chain([&uncovered]).all(|it| it.fract() == 0.0);
    let rounding = if is_exact { 0.0 } else { 2.0 * (weights.len() + 1) as f64 * f64::EPSILON };
    total * (1.0 + rounding) - uncovered
}

/// A plan that covers no less, and costs less if a descent finds one before it is stopped.
pub(crate) fn cheapened(study: &Study, count: Count, plan: Plan, monitor: &dyn Monitor) -> Plan {
    let found = covered_rows_first(study, &plan).and_then(|costed| {
        let start = plan.new_placements();
        let found = Search::new(&costed, count).improve(&start, 0, 0.0, &Quiet(monitor)).ok()?;
        let new = found.new_placements();
        // The new sites may happen to reach more.
        let nearest = Plan::nearest(study, &new).ok();
        let nearest = nearest.filter(|nearest| nearest.unserved_weight() < found.unserved_weight());
        nearest.or_else(|| Plan::supplied(study, &new, &found.shares(), found.flows()).ok())
    });
    let rank = |plan: &Plan| (plan.unserved_weight(), plan.cost());
    found.filter(|found| rank(found) < rank(&plan) && !monitor.should_stop()).unwrap_or(plan)
}

/// The study of the least cost, in which no saving makes up for a row that the plan covers.
fn covered_rows_first(study: &Study, plan: &Plan) -> Option<Study> {
    let weights = study.weights();
    let covered =
        || plan.services().iter().map(|it| it.row as usize).filter(|&row| weights[row] > 0.0);
    let lightest = covered().map(|row| weights[row]).reduce(f64::min)?;
    let mut costs = vec![0.0; weights.len()];
    let dear = (4.0 * plan.cost() / lightest).min(1e100);
    covered().for_each(|row| costs[row] = dear);
    study.to_builder().objective(Objective::Cost).unserved_costs(costs).build().ok()
}
