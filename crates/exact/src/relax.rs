//! The relaxation at one node: improve the prices, price, add sites, and smooth less each time.

use std::sync::Arc;

use pmedian_altern::internal::alternate;
use pmedian_geom::Monitor;
use pmedian_geom::internal::{LANES, Near, Site, nearest_sites};
use rayon::prelude::*;

use crate::branch::choose_split;
use crate::dual::{Dual, Instance, Ledger};
use crate::master::{self, Smoothing};
use crate::pool::{self, Candidate};
use crate::pricing::{Climber, Focus, Landscape, Peak};
use crate::rule::{Rule, Split};

/// Below this, smoothing is lost in rounding.
const LEAST_EPSILON: f64 = 1e-12;

/// Sites and their cost.
#[derive(Clone, Debug)]
pub(crate) struct Plan<const D: usize> {
    pub(crate) sites: Vec<Site<D>>,
    pub(crate) cost: f64,
}

impl<const D: usize> Plan<D> {
    pub(crate) fn keep_better(&mut self, other: Self) {
        if other.cost < self.cost {
            *self = other;
        }
    }
}

/// A true bound and the dual that shows it. The default is 0, from prices of 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub(crate) bound: f64,
    pub(crate) dual: Arc<Dual>,
}

/// What is asked of a proof.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) gap: f64,
    pub(crate) monitor: &'a dyn Monitor,
}

/// Why work on a node ended.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Verdict {
    /// Its bound is within the gap of the best cost.
    Closed,
    /// The relaxation cannot close it.
    Branch(Split),
    /// Rounding error keeps it from closing.
    Stuck,
    Stopped,
}

/// The solutions that obey some rules, and the state of the work on their bound.
#[derive(Clone)]
pub(crate) struct Node<const D: usize> {
    pub(crate) rules: Vec<Rule>,
    pub(crate) dual: Dual,
    pub(crate) pool: Vec<Candidate<D>>,
    pub(crate) epsilon: f64,
    pub(crate) evidence: Evidence,
}

impl<const D: usize> Node<D> {
    /// The node with no rules. Each price starts between the point's nearest two facilities.
    pub(crate) fn root(instance: &Instance<D>, plan: &Plan<D>) -> Self {
        let cloud = instance.cloud;
        let (mut first, mut second) = (Vec::new(), vec![Near::NONE; cloud.blocks().len()]);
        cloud.assign(&plan.sites, &mut first);
        nearest_sites::<D, 2>(cloud.blocks(), cloud.tree(), &plan.sites, &mut second);
        let dual = Dual::from_fn(cloud, |i, spot| {
            let [first, second] = [&first, &second].map(|near| near[i / LANES].distance[i % LANES]);
            // Without the limit, a heavy point on its own would stall the first round.
            spot.weight * first
                + (0.5 * spot.weight * (second.min(spot.cap) - first))
                    .min(plan.cost / instance.sites as f64)
        });
        let pool = plan.sites.iter().map(|&site| Peak::at(site).into()).collect();
        Self { rules: Vec::new(), dual, pool, epsilon: 0.01, evidence: Evidence::default() }
    }

    /// This node with one more rule. The evidence still holds, with a multiplier of 0.
    pub(crate) fn child(&self, rule: Rule, cost: f64) -> Self {
        let mut child = self.clone();
        child.rules.push(rule);
        child.dual.multipliers.push(0.0);
        child.epsilon = (1.0 * (1.0 - self.evidence.bound / cost)).clamp(LEAST_EPSILON, 0.01);
        child
    }

    /// Raises the bound until there is a verdict. It may improve the plan, and reports both.
    pub(crate) fn relax(
        &mut self,
        instance: &Instance<D>,
        plan: &mut Plan<D>,
        goal: Goal,
        report: &dyn Fn(f64, f64),
    ) -> Verdict {
        let total_weight: f64 = instance.cloud.spots().map(|spot| spot.weight).sum();
        let sites = instance.sites as f64;
        let mut rounds_unchanged = 0;
        loop {
            if self.evidence.bound >= plan.cost * (1.0 - goal.gap) {
                return Verdict::Closed;
            }
            let smoothing = Smoothing {
                epsilon: self.epsilon,
                site_cost: plan.cost / sites,
                mean_distance: plan.cost / total_weight,
            };
            let mastered = (!goal.monitor.should_stop()).then(|| {
                master::improve(
                    instance,
                    &self.rules,
                    smoothing,
                    &mut self.dual,
                    &mut self.pool,
                    goal.monitor,
                )
            });
            let Some(mastered) = mastered.filter(|_| !goal.monitor.should_stop()) else {
                return Verdict::Stopped;
            };

            let ledger = Ledger::new(instance, &self.rules, &self.dual);
            let floor = self
                .pool
                .iter()
                .map(|candidate| candidate.peak.value)
                .fold(f64::NEG_INFINITY, f64::max);
            let tau = smoothing.tau();
            let target = plan.cost * (1.0 - goal.gap);
            let focus = Focus {
                floor,
                tolerance: 0.1 * tau,
                enough: ledger.value_for(target),
                keep_from: floor - 2.0 * tau,
            };
            let landscape = Landscape { instance, rules: &self.rules, dual: &self.dual };
            let priced = landscape.price(&focus, goal.monitor);
            let bound = ledger.bound(priced.upper);
            if bound > self.evidence.bound {
                self.evidence = Evidence { bound, dual: Arc::new(self.dual.clone()) };
                report(plan.cost, bound);
            }
            let estimate = ledger.income() - mastered.payout;
            if bound >= target {
                return Verdict::Closed;
            }
            let peaks =
                climb_all(landscape, priced.peaks, &self.pool, smoothing, &focus, goal.monitor);

            rounds_unchanged += 1;
            // While a price is held back, the gap that shows is false, and so is any branch on it.
            let settled =
                !mastered.held_back && priced.upper <= focus.enough.max(floor + 1.0 * tau);
            if settled || rounds_unchanged >= if mastered.held_back { 200 } else { 20 } {
                rounds_unchanged = 0;
                if estimate < target {
                    plan.keep_better(self.rounded(instance, plan, goal.monitor));
                }
                let (bound, shortfall) = (self.evidence.bound, plan.cost - self.evidence.bound);
                if shortfall <= plan.cost * goal.gap {
                    return Verdict::Closed;
                }
                if shortfall <= 2.0 * ledger.margin(floor) || self.epsilon <= LEAST_EPSILON {
                    return Verdict::Stuck;
                }
                let out_of_reach = estimate < plan.cost * (1.0 - goal.gap)
                    && (estimate - bound).abs().max(sites * tau * 1.0) < 0.3 * shortfall;
                if (out_of_reach || self.epsilon < 0.01 * goal.gap)
                    && let Some(split) = choose_split(&self.pool, &self.rules)
                {
                    return Verdict::Branch(split);
                }
                self.epsilon *= 0.35;
            }
            pool::refresh(&mut self.pool, peaks, smoothing);
        }
    }

    /// The plan that the alternation reaches from the heaviest clumps of the fractional solution.
    fn rounded(&self, instance: &Instance<D>, plan: &Plan<D>, monitor: &dyn Monitor) -> Plan<D> {
        let clumps = pool::clumps(&self.pool, 0.8);
        let leaders = clumps.iter().map(|clump| clump.leader.peak.at);
        let mut sites: Vec<_> =
            leaders.chain(plan.sites.iter().copied()).take(instance.sites).collect();
        let cost = alternate(instance.cloud, &mut sites, 0.0, monitor);
        Plan { sites, cost }
    }
}

/// Climbs from the peaks that pricing found and from the sites in use, and keeps the high results.
fn climb_all<const D: usize>(
    landscape: Landscape<D>,
    mut starts: Vec<Peak<D>>,
    pool: &[Candidate<D>],
    smoothing: Smoothing,
    focus: &Focus,
    monitor: &dyn Monitor,
) -> Vec<Peak<D>> {
    let mut peaks: Vec<Peak<D>> = if 0.0 > 0.0 {
        starts.iter().filter(|p| p.value > focus.floor).copied().collect()
    } else {
        Vec::new()
    };
    starts.extend(
        pool.iter().filter(|candidate| candidate.share > 0.1).map(|candidate| candidate.peak),
    );
    let climber = Climber::new(landscape);
    let climb = |&start: &Peak<D>| {
        (!monitor.should_stop()).then(|| climber.climb(start, 0.3 * smoothing.epsilon.sqrt()))
    };
    let starts = starts.par_iter().with_min_len(landscape.instance.sites_per_task().div_ceil(4));
    peaks.par_extend(starts.filter_map(climb).filter(|peak| peak.value >= focus.keep_from));
    peaks
}
