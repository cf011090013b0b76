//! Where new facilities may go: on a list of candidates, or anywhere.

use pmedian_core::geom::Monitor;
use pmedian_study::{Placement, Plan};

use crate::branch::Branch;
use crate::instance::Instance;
use crate::node::{Fix, Node};
use crate::services::Services;
use pmedian_core::proof::Smoothing;

/// What the work on a node is for.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) instance: &'a Instance<'a>,
    pub(crate) smoothing: Smoothing,
    /// A bound this high closes the node.
    pub(crate) target: f64,
    /// The incumbent's cost, or infinity.
    pub(crate) cost: f64,
    pub(crate) monitor: &'a dyn Monitor,
}

impl Task<'_> {
    /// What branching must add to a bound. With no plan yet, one is guessed to lie close above it.
    pub(crate) fn shortfall(&self, bound: f64) -> f64 {
        let guess = if self.cost.is_finite() { f64::INFINITY } else { 0.05 * self.smoothing.cost };
        // The bound on a covered weight is often whole, and one that rises at all rises by much.
        let unit = self.instance.unit.filter(|_| self.instance.model.is_coverage());
        (self.target - bound).min(guess).max(unit.map_or(f64::NEG_INFINITY, |unit| 0.25 * unit))
    }

    /// The size of a point's price, by which its steps and its smoothing go.
    pub(crate) fn price_scale(&self, point: usize, price: f64) -> f64 {
        let Smoothing { site_cost, facilities, .. } = self.smoothing;
        let part = self.instance.sizes[point] * site_cost * facilities;
        part.min(site_cost).max(0.5 * (price - self.instance.floors[point])).max(1e-200)
    }
}

/// What pricing found.
pub(crate) struct Appraisal {
    /// A true bound, from the node's dual.
    pub(crate) bound: f64,
    /// What it would be if the pool were all the sites that there are.
    pub(crate) pool_bound: f64,
    /// How much of the bound was given up for rounding, roughly.
    pub(crate) margin: f64,
    pub(crate) fix: Option<Fix>,
}

pub(crate) trait Domain: Sync {
    /// Prices every site, which gives a true bound, and renews the pool with the best of them.
    fn appraise(&self, task: Task, node: &mut Node) -> Appraisal;

    /// Drops the sites that a wider smoothing no longer tells from their neighbours.
    fn thin(&self, _: Task, _: &mut Node) {}

    /// The sites with which the fractional solution would most cheaply obey a branch. A trial that
    /// lacked them would take a branch that a small move dodges for a strong one.
    fn dodges(&self, _: &Instance, _: &Node, _: &Branch) -> Vec<Placement> {
        Vec::new()
    }

    /// The new facilities that the fractional solution points to.
    fn round(&self, instance: &Instance, node: &Node) -> Vec<Placement>;

    /// Branches that cut the fractional solution off, the most promising first.
    fn branches(
        &self,
        task: Task,
        node: &Node,
        services: &Services,
        plan: Option<&Plan>,
    ) -> Vec<Branch>;

    /// Whether the fractional solution calls for a [hasty](crate::node::Pace::Hasty) tree.
    fn is_diffuse(&self, _: Task, _: &Node) -> bool {
        false
    }

    /// Branches on shares that look like the master's noise. Such a share can hide a real gap, as
    /// when a site is needed only for the last grain of the load.
    fn fine_branches(&self, task: Task, node: &Node, services: &Services) -> Vec<Branch>;
}
