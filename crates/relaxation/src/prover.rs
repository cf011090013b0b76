//! What the parts of a proof share.

use std::sync::Arc;

use pmedian_core::geom::{Monitor, Progress, Quiet};
use pmedian_model::Model;
use pmedian_siting::{Attempt, Hints, Search};
use pmedian_study::{Count, Placement, Plan};

use crate::candidates::Candidates;
use crate::domain::{Domain, Task};
use crate::instance::Instance;
use crate::node::Node;
use crate::parts::Part;
use crate::{Settings, anywhere, total_load};
use pmedian_core::proof::Smoothing;

/// The best plans so far.
#[derive(Clone)]
pub(crate) struct Incumbent {
    pub(crate) plan: Option<Arc<Plan>>,
    /// Where the bound lets rows split and the study does not, no bound can pass the cost of a plan
    /// that splits them. Otherwise this is infinite.
    pub(crate) split_cost: f64,
}

impl Incumbent {
    pub(crate) fn new(plan: Option<Plan>) -> Self {
        Self { plan: plan.map(Arc::new), split_cost: f64::INFINITY }
    }

    /// The plan's [loss](Plan::loss) in the study's units, or infinity.
    pub(crate) fn cost(&self) -> f64 {
        self.plan.as_ref().map_or(f64::INFINITY, |plan| plan.loss())
    }

    pub(crate) fn keep_better(&mut self, plan: Option<impl Into<Arc<Plan>>>) {
        if let Some(plan) = plan.map(Into::into).filter(|plan| plan.loss() < self.cost()) {
            self.plan = Some(plan);
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.keep_better(other.plan);
        self.split_cost = self.split_cost.min(other.split_cost);
    }
}

pub(crate) struct StudyProver<'a> {
    pub(crate) instance: Instance<'a>,
    pub(crate) domain: Box<dyn Domain>,
    pub(crate) search: Search<'a>,
    /// The search behind [`Incumbent::split_cost`].
    pub(crate) split_search: Option<Search<'a>>,
    /// Whether a gap that stays open calls for random searches too, beside those from the shares.
    pub(crate) searches_again: bool,
    /// What the trace calls its tree. A zone's has no name.
    pub(crate) name: Option<&'static str>,
    pub(crate) settings: Settings,
    pub(crate) monitor: &'a dyn Monitor,
}

impl<'a> StudyProver<'a> {
    pub(crate) fn new(
        model: Model<'a>,
        count: Count,
        search: Search<'a>,
        attempt: &Attempt,
        settings: Settings,
        monitor: &'a dyn Monitor,
    ) -> Self {
        let instance = Instance::new(model, count, attempt.as_ref().ok());
        let domain = domain(&instance);
        Self {
            instance,
            domain,
            search,
            split_search: None,
            searches_again: true,
            name: Some("tree"),
            settings,
            monitor,
        }
    }

    /// Does some work with the prover whose points are the node's, parts included.
    pub(crate) fn with_parts<T>(&self, parts: &[Part], work: impl FnOnce(&Self) -> T) -> T {
        if parts.is_empty() {
            return work(self);
        }
        let (instance, search) = (self.instance.with_parts(parts), self.search.clone());
        work(&Self { domain: domain(&instance), instance, search, split_search: None, ..*self })
    }

    /// A bound this high proves that there is no plan.
    pub(crate) fn beyond_any_plan(&self) -> f64 {
        (2.0 * self.instance.dearest).max(1.0)
    }

    /// The bound that closes a node.
    pub(crate) fn target(&self, best: &Incumbent) -> f64 {
        // A little inside the gap asked for, so that rounding cannot reopen it.
        let model = &self.instance.model;
        let target = model.bound_within(0.995 * self.settings.gap, best.cost());
        // The last hundredth of a gap that cannot close is not worth waiting for.
        let lost = ((best.cost() - best.split_cost) / model.value(best.split_cost)).clamp(0.0, 1.0);
        let attainable =
            model.bound_within((0.01 * lost).max(0.5 * self.settings.gap), best.split_cost);
        let target =
            if target > best.split_cost { attainable } else { target } * self.instance.scale;
        match self.instance.unit {
            _ if target.is_infinite() => self.beyond_any_plan(),
            Some(unit) => (((target / unit).ceil() - 1.0) * unit).next_up(),
            None => target,
        }
    }

    /// Keeps a better plan, unless a stop may have cut its search short and there is another.
    pub(crate) fn offer(&self, best: &mut Incumbent, plan: Option<Plan>) {
        if best.plan.is_none() || !self.monitor.should_stop() {
            best.keep_better(plan);
        }
    }

    /// Descends from these sites.
    pub(crate) fn descend(&self, start: &[Placement], hints: Hints, best: &mut Incumbent) {
        let seed = self.settings.seed;
        let found = self.search.improve_with((start, hints), seed, 0.0, &Quiet(self.monitor)).ok();
        let found = match (&best.plan, found) {
            (Some(plan), Some(found)) => Some(self.search.combine(plan, &found)),
            (_, found) => found,
        };
        self.offer(best, found);
        let split = self
            .split_search
            .as_ref()
            .map(|search| search.improve(start, seed, 0.0, &Quiet(self.monitor)));
        best.split_cost = split
            .and_then(Result::ok)
            .map_or(best.split_cost, |plan| plan.loss().min(best.split_cost));
    }

    /// A working bound in the study's units, rounded up if every plan's cost is whole.
    pub(crate) fn user_bound(&self, bound: f64) -> f64 {
        let bound = bound / self.instance.scale;
        if self.instance.unit.is_some() && bound < 1e15 { bound.ceil() } else { bound }
    }

    pub(crate) fn task(&self, best: &Incumbent, node: &Node) -> Task<'_> {
        let (instance, cost) = (&self.instance, best.cost() * self.instance.scale);
        let target = self.target(best);
        let is_open_ended = target == self.beyond_any_plan();
        let likely_cost = if is_open_ended {
            node.evidence.bound.max(0.05 * target)
        } else if instance.model.is_coverage() {
            // A site earns from the weight that it covers.
            (instance.dearest - cost).max(1e-9 * instance.dearest)
        } else {
            let cost = cost.min(best.split_cost * instance.scale);
            (cost - instance.total_floor).max(0.01 * cost)
        };
        let smoothing =
            Smoothing::new(likely_cost, self.facilities(best), instance.points.len(), node.epsilon);
        Task { instance, smoothing, target, cost, monitor: self.monitor }
    }

    /// Whether knapsacks of whole rows may raise the bound, with at most so many rows to a facility.
    pub(crate) fn may_pack(&self, best: &Incumbent, most_rows: f64) -> bool {
        let instance = &self.instance;
        let are_few = instance.points.len() as f64 <= most_rows * self.facilities(best) as f64;
        instance.packs() && (instance.singles_out_rows || (instance.model.is_listed() && are_few))
    }

    /// Closes a node whose sites cannot hold the load, and says whether it did.
    pub(crate) fn close_if_overloaded(&self, task: Task, node: &mut Node) -> bool {
        let Some(dual) = total_load::overload(task, node) else { return false };
        let mut trial = Node { dual, ..node.clone() };
        let bound = self.domain.appraise(task, &mut trial).bound;
        if bound >= task.target && trial.keep_if_better(bound) {
            node.evidence = trial.evidence;
        }
        node.evidence.bound >= task.target
    }

    /// How many facilities a good plan has.
    pub(crate) fn facilities(&self, best: &Incumbent) -> usize {
        match (&best.plan, self.instance.count) {
            (Some(plan), _) => plan.facilities().len(),
            (None, Count::Exactly(p)) => p,
            (None, Count::Free) => self.instance.points.len().isqrt(),
        }
    }

    pub(crate) fn report(&self, best: &Incumbent, bound: f64) {
        let bound = Some(self.user_bound(bound));
        self.monitor.report(Progress::new(self.facilities(best), best.cost(), bound));
    }
}

fn domain(Instance { model, points, .. }: &Instance) -> Box<dyn Domain> {
    match model.rows.demand.filter(|_| !model.is_listed()) {
        Some(demand) => anywhere::domain(model, demand, points),
        None => Box::new(Candidates { settles: true }),
    }
}
