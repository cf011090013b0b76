//! A node of the tree, and one round of column generation at it.

use std::sync::Arc;

use pmedian_core::proof::{FIRST_EPSILON, MASTER_STEPS, Smoothing};
use pmedian_core::{Constraint, LANES, Near, nearest_sites};

use crate::appraise::Appraiser;
use crate::dual::{Dual, DualObjective, Instance, price_limit};
use crate::goal::{Evidence, Goal, Incumbent};
use crate::master::{self, Effort, Mastered};
use crate::pool::{self, Column};
use crate::pricing::Peak;

/// Pricing may overstate a peak by this many τ.
const PRICING_TOLERANCE: f64 = 0.4;
/// A peak within this many τ of the best column may join the pool.
const JOINS: f64 = 2.0;
/// A bound within this many τ a site of the pool's own shows that no column is missing.
const COMPLETE: f64 = 3.0;
/// A column with a greater share is climbed from in each round.
const IN_USE: f64 = 0.1;

/// The solutions that obey some constraints, and the state of the work on their bound.
#[derive(Clone)]
pub(crate) struct Node<const D: usize> {
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) dual: Dual,
    pub(crate) pool: Vec<Column<D>>,
    pub(crate) epsilon: f64,
    pub(crate) evidence: Evidence,
    /// The last round's guess at the relaxation's value, which no prices can pass.
    pub(crate) estimate: f64,
}

/// What a round found.
pub(crate) struct Round<const D: usize> {
    pub(crate) smoothing: Smoothing,
    pub(crate) mastered: Mastered,
    /// The true bound from this round's prices, and its margin for rounding.
    pub(crate) bound: f64,
    pub(crate) margin: f64,
    /// Whether more rounds with this smoothing would gain little.
    pub(crate) is_settled: bool,
    /// New columns.
    pub(crate) peaks: Vec<Peak<D>>,
}

impl<const D: usize> Node<D> {
    /// The node with no constraints. Each price starts between the point's nearest two facilities.
    pub(crate) fn root(instance: &Instance<D>, incumbent: &Incumbent<D>) -> Self {
        let cloud = instance.cloud;
        let (mut first, mut second) = (Vec::new(), vec![Near::NONE; cloud.blocks().len()]);
        cloud.assign(&incumbent.sites, &mut first);
        nearest_sites::<D, 2>(cloud.blocks(), cloud.tree(), &incumbent.sites, &mut second);
        let Smoothing { epsilon, site_cost, .. } =
            instance.smoothing(incumbent.cost, FIRST_EPSILON);
        let dual = Dual::from_fn(cloud, |i, spot| {
            let [first, second] = [&first, &second].map(|near| near[i / LANES].distance[i % LANES]);
            // Without the limit, a heavy point on its own would stall the first round.
            spot.weight * first
                + (0.5 * spot.weight * (second.min(spot.to_fixed) - first)).min(site_cost)
        });
        let pool = incumbent
            .sites
            .iter()
            .map(|&site| Peak::at(site, &instance.embedding).into())
            .collect();
        let (constraints, evidence) = (Vec::new(), Evidence::default());
        Self { constraints, dual, pool, epsilon, evidence, estimate: f64::INFINITY }
    }

    /// This node with one more constraint. The evidence still holds, with a multiplier of 0.
    pub(crate) fn child(&self, constraint: Constraint) -> Self {
        let mut child = self.clone();
        child.constraints.push(constraint);
        child.dual.multipliers.push(0.0);
        child
    }

    /// Raises each price to the point's least cost in the pool, if that adds more than `least_gain`
    /// in all, and says whether it did. The master leaves the prices of very light points behind,
    /// and no branch closes that part of a gap.
    pub(crate) fn raise_lagging_prices(&mut self, instance: &Instance<D>, least_gain: f64) -> bool {
        let (sites, mut nearest) = (Vec::from_iter(self.pool.iter().map(|it| it.peak.at)), vec![]);
        instance.cloud.assign(&sites, &mut nearest);
        let distances = nearest.iter().flat_map(|near| near.distance);
        let costs = instance.cloud.spots().zip(distances);
        let costs = costs.map(|(spot, distance)| (spot.weight * distance).min(price_limit(&spot)));
        let (costs, prices) = (Vec::from_iter(costs), self.dual.prices.as_flattened_mut());
        let gain: f64 = costs.iter().zip(&*prices).map(|(cost, it)| (cost - it).max(0.0)).sum();
        if gain > least_gain {
            prices.iter_mut().zip(costs).for_each(|(price, cost)| *price = price.max(cost));
        }
        gain > least_gain
    }

    /// Improves the prices for the pool, and prices every site. If the monitor stops the master,
    /// there is no result.
    pub(crate) fn round(
        &mut self,
        instance: &Instance<D>,
        incumbent: &Incumbent<D>,
        goal: Goal,
    ) -> Option<Round<D>> {
        let Self { constraints, dual, pool, .. } = self;
        let (smoothing, monitor) = (instance.smoothing(incumbent.cost, self.epsilon), goal.monitor);
        pool::trim(pool, instance);
        pool::sort_by_place(pool, instance);
        let is_careful = smoothing.blur < incumbent.cost - self.estimate;
        let effort =
            Effort { steps: MASTER_STEPS, least_gain: goal.schedule.least_gain, is_careful };
        let mastered =
            master::improve(instance, constraints, smoothing, effort, dual, pool, monitor);
        if monitor.should_stop() {
            return None;
        }
        let objective = DualObjective::new(instance, constraints, dual);
        let (floor, tau) = (mastered.top_value, smoothing.tau);
        let appraiser = Appraiser {
            instance,
            constraints,
            floor,
            tolerance: PRICING_TOLERANCE * tau,
            accuracy: goal.schedule.climb_accuracy * self.epsilon.sqrt(),
            target: goal.target(incumbent),
            keep_from: floor - JOINS * tau,
            monitor,
        };
        let in_use = pool.iter().filter(|site| site.share > IN_USE).map(|site| site.peak);
        let found = appraiser.appraise(dual, objective, in_use.collect());
        if found.bound > self.evidence.bound {
            self.evidence = Evidence { bound: found.bound, dual: Arc::new(dual.clone()) };
        }
        self.estimate = objective.linear_term() - mastered.column_term;
        Some(Round {
            smoothing,
            bound: found.bound,
            margin: objective.margin(floor),
            // While the trust region binds, the gap that shows is false, and so is a branch on it.
            is_settled: !mastered.trust_region_binds
                && !mastered.unfinished
                && found.bound >= objective.bound(floor + COMPLETE * tau),
            mastered,
            peaks: found.peaks,
        })
    }
}
