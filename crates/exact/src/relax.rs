//! The relaxation at one node: improve the prices, price, add sites, and smooth less each time.

use std::sync::Arc;

use pmedian_altern::internal::alternate;
use pmedian_geom::Monitor;
use pmedian_geom::internal::{LANES, Near, Site, nearest_sites};

use crate::appraise::Appraiser;
use crate::branch;
use crate::dual::{Dual, Instance, Ledger};
use crate::master::{self, Smoothing};
use crate::pool::{self, Candidate};
use crate::pricing::Peak;
use crate::rule::{Rule, Split};

/// The smoothing at the start, and the most that there ever is.
pub(crate) const FIRST_EPSILON: f64 = 0.01;
/// The most steps that the master takes between pricings.
pub(crate) const MASTER_STEPS: usize = 80;
/// Below this, smoothing is lost in rounding.
pub(crate) const LEAST_EPSILON: f64 = 1e-12;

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

impl Evidence {
    pub(crate) fn keep_better(&mut self, other: Self) {
        if other.bound > self.bound {
            *self = other;
        }
    }
}

/// What is asked of a proof.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) gap: f64,
    pub(crate) monitor: &'a dyn Monitor,
}

impl Goal<'_> {
    /// The bound that closes a case.
    pub(crate) fn target<const D: usize>(&self, plan: &Plan<D>) -> f64 {
        plan.cost * (1.0 - self.gap)
    }
}

/// Why work on a node ended.
#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    /// Its bound is within the gap of the best cost.
    Closed,
    /// The relaxation cannot close it, but one of these splits may.
    Branch(Vec<Split>),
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
        let Smoothing { epsilon, site_cost, .. } =
            Smoothing::new(instance, plan.cost, FIRST_EPSILON);
        let dual = Dual::from_fn(cloud, |i, spot| {
            let [first, second] = [&first, &second].map(|near| near[i / LANES].distance[i % LANES]);
            // Without the limit, a heavy point on its own would stall the first round.
            spot.weight * first
                + (0.5 * spot.weight * (second.min(spot.cap) - first)).min(site_cost)
        });
        let pool = plan.sites.iter().map(|&site| Peak::at(site).into()).collect();
        Self { rules: Vec::new(), dual, pool, epsilon, evidence: Evidence::default() }
    }

    /// This node with one more rule. The evidence still holds, with a multiplier of 0.
    pub(crate) fn child(&self, rule: Rule) -> Self {
        let mut child = self.clone();
        child.rules.push(rule);
        child.dual.multipliers.push(0.0);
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
        let (sites, monitor) = (instance.sites as f64, goal.monitor);
        let mut rounds_unchanged = 0;
        while self.evidence.bound < goal.target(plan) {
            if monitor.should_stop() {
                return Verdict::Stopped;
            }
            let smoothing = Smoothing::new(instance, plan.cost, self.epsilon);
            let (dual, pool) = (&mut self.dual, &mut self.pool);
            pool::trim(pool, instance);
            let mastered = master::improve(
                instance,
                &self.rules,
                smoothing,
                MASTER_STEPS,
                dual,
                pool,
                monitor,
            );
            if monitor.should_stop() {
                return Verdict::Stopped;
            }
            let ledger = Ledger::new(instance, &self.rules, dual);
            let estimate = ledger.income() - mastered.payout;
            let tau = smoothing.tau;
            let floor = pool.iter().map(|site| site.peak.value).fold(f64::NEG_INFINITY, f64::max);
            let appraiser = Appraiser {
                instance,
                rules: &self.rules,
                floor,
                tolerance: 0.15 * tau,
                accuracy: 0.3 * self.epsilon.sqrt(),
                target: goal.target(plan),
                keep_from: floor - 2.0 * tau,
                monitor,
            };
            let in_use = pool.iter().filter(|site| site.share > 0.1).map(|site| site.peak);
            let found = appraiser.appraise(dual, in_use.collect());
            if found.bound > self.evidence.bound {
                self.evidence = Evidence { bound: found.bound, dual: Arc::new(dual.clone()) };
                report(plan.cost, found.bound);
            }
            if found.bound >= goal.target(plan) {
                // The plan is within the gap, but the shares often point to the very optimum.
                plan.keep_better(self.rounded(instance, plan, monitor));
                break;
            }

            rounds_unchanged += 1;
            // While a price is held back, the gap that shows is false, and so is any branch on it.
            let settled = !mastered.held_back
                && !mastered.unfinished
                && found.bound >= ledger.bound(floor + 2.0 * tau);
            if settled || rounds_unchanged >= if mastered.held_back { 200 } else { 20 } {
                rounds_unchanged = 0;
                if estimate < goal.target(plan) {
                    plan.keep_better(self.rounded(instance, plan, monitor));
                }
                let (bound, shortfall) = (self.evidence.bound, plan.cost - self.evidence.bound);
                if bound >= goal.target(plan) {
                    break;
                }
                if shortfall <= 2.0 * ledger.margin(floor) || self.epsilon <= LEAST_EPSILON {
                    return Verdict::Stuck;
                }
                let out_of_reach = estimate < goal.target(plan)
                    && (estimate - bound).abs().max(sites * tau) < 0.3 * shortfall;
                if out_of_reach || sites * tau < 0.01 * goal.gap * plan.cost {
                    let splits = branch::splits(&self.pool, &self.rules, monitor);
                    if !splits.is_empty() {
                        return Verdict::Branch(splits);
                    }
                }
                self.epsilon *= 0.25;
            }
            pool::refresh(&mut self.pool, found.peaks, smoothing);
        }
        Verdict::Closed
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
