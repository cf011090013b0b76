//! Bounds for one new site or none, where the prices need no search.

use std::sync::Arc;

use pmedian_altern::internal::alternate;
use pmedian_geom::internal::LANES;

use crate::dual::{Dual, Instance, Ledger};
use crate::pricing::{Climber, Focus, Landscape, Peak};
use crate::relax::{Evidence, Goal, Plan};

/// With no site to place, every price stands at its cap.
pub(crate) fn no_site<const D: usize>(instance: &Instance<D>) -> Evidence {
    let dual = Dual::from_fn(instance.cloud, |_, _| f64::INFINITY);
    Evidence { bound: Ledger::new(instance, &[], &dual).bound(0.0), dual: Arc::new(dual) }
}

/// With one site, the bound is exact once every price is at its cap or beyond any good site.
///
/// Higher prices need a wider margin for rounding, so they rise only as far as they must.
pub(crate) fn one_site<const D: usize>(
    instance: &Instance<D>,
    plan: &mut Plan<D>,
    goal: Goal,
) -> Evidence {
    let cloud = instance.cloud;
    let total_weight: f64 = cloud.spots().map(|spot| spot.weight).sum();
    let mut best = Evidence::default();
    let mut lead = 2.0 * plan.cost / total_weight;
    let mut near = Vec::new();
    for _ in 0..60 {
        if best.bound >= goal.target(plan) || goal.monitor.should_stop() {
            break;
        }
        cloud.assign(&plan.sites, &mut near);
        let dual = Dual::from_fn(cloud, |i, spot| {
            spot.weight * near[i / LANES].distance[i % LANES] + (spot.weight * lead).min(plan.cost)
        });
        let (ledger, landscape) =
            (Ledger::new(instance, &[], &dual), Landscape { instance, rules: &[], dual: &dual });
        let floor = Climber::new(landscape).evaluate(Peak::at(plan.sites[0])).value;
        let enough = ledger.value_for(goal.target(plan));
        let tolerance = 0.5 * (goal.gap * plan.cost).max(ledger.margin(floor));
        let priced =
            landscape.price(&Focus { floor, tolerance, enough, keep_from: floor }, goal.monitor);
        let bound = ledger.bound(priced.upper());
        best.keep_better(Evidence { bound, dual: Arc::new(dual) });
        let cost_before = plan.cost;
        match priced.peaks.iter().max_by(|a, b| a.value.total_cmp(&b.value)) {
            Some(peak) => {
                let mut sites = vec![peak.at];
                let cost = alternate(cloud, &mut sites, 0.0, goal.monitor);
                plan.keep_better(Plan { sites, cost });
            }
            None => break,
        }
        if plan.cost == cost_before {
            lead *= 8.0;
        }
    }
    best
}
