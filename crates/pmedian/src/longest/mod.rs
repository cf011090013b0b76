//! The objective of the longest distance: a search over the radius.
//!
//! Where only distance matters, the crate `cover` does all of it. Under capacities, a budget or
//! service levels it gives the first bound, and each radius is then tested as a study of its own.

mod radii;

use pmedian_certificate::{CoverProof, StudyCertificate};
use pmedian_cover::{Aim, Settings, cover};
use pmedian_geom::{Monitor, Quiet};
use pmedian_model::Model;
use pmedian_siting::Search;
use pmedian_study::{Count, Objective, Placement, Plan, Study, Tier};

use crate::clock::Clock;
use crate::covering::{is_pure, plan_of_cover, suits, work};
use crate::{Answer, Method, Options, Status};

/// The best plan so far, and what is proven.
pub(crate) struct Longest<'a> {
    study: &'a Study,
    count: Count,
    options: &'a Options,
    pub(crate) plan: Option<Plan>,
    /// No plan has a lower value. It is `f64::MAX` if there is no plan.
    bound: f64,
    evidence: Option<Evidence>,
    /// Whether a proof gave up, though it had time.
    is_out_of_reach: bool,
}

enum Evidence {
    Cover(f64, CoverProof),
    NoneWithin(Option<f64>, StudyCertificate),
}

/// The answer, less its target and its obstacle. The effort is that of [`Method::Search`].
pub(crate) fn solve(
    study: &Study,
    count: Count,
    options: &Options,
    effort: f64,
    caller: &dyn Monitor,
) -> Answer {
    let clock = Clock::start(options.limit(), caller);
    let mut longest = Longest::search(study, count, options, effort, &clock);
    let was_stopped = clock.should_stop();
    if let Some(clock) = clock.for_polishing(study) {
        longest.cheapen(&clock);
    }
    let proves = options.method == Method::Auto;
    let status = match &longest.plan {
        None if proves && longest.bound == f64::MAX => Status::Infeasible,
        None => Status::NoPlan,
        Some(_) if !proves => Status::Heuristic,
        Some(_) if longest.is_proven() => Status::Optimal,
        Some(_) if was_stopped || caller.should_stop() => Status::stopped(caller),
        Some(_) if longest.is_out_of_reach => Status::BoundLimit,
        Some(_) => Status::PrecisionLimit,
    };
    let Longest { plan, bound, evidence, .. } = longest;
    let certificate = options.certificate.then(|| {
        let claims = StudyCertificate::of_longest(study, count, plan.as_ref(), bound);
        match evidence {
            Some(Evidence::Cover(radius, proof)) => claims.with_cover(radius, proof).into(),
            Some(Evidence::NoneWithin(radius, proof)) => {
                claims.with_none_within(radius, proof).into()
            }
            None => claims.into(),
        }
    });
    let p = match count {
        Count::Exactly(p) => Some(p),
        Count::Free => plan.as_ref().map(|plan| plan.facilities().len()),
    };
    let bound = Some(bound).filter(|_| proves && status != Status::Infeasible);
    Answer { p, plan, lower_bound: None, bound, status, certificate, target: None, obstacle: None }
}

impl<'a> Longest<'a> {
    pub(crate) fn search(
        study: &'a Study,
        count: Count,
        options: &'a Options,
        effort: f64,
        clock: &Clock,
    ) -> Self {
        let mut longest = Self {
            study,
            count,
            options,
            plan: None,
            bound: 0.0,
            evidence: None,
            is_out_of_reach: false,
        };
        let is_for_all = study.service_level().is_none();
        let mut start = Vec::new();
        if let (Count::Exactly(p), true) = (count, is_for_all && suits(study)) {
            let proves = options.method == Method::Auto;
            let is_all = is_pure(study);
            let work = if proves && is_all { u64::MAX } else { work(study, p, effort) };
            let settings =
                Settings { aim: Aim::Least { gap: options.gap }, seed: options.seed, proves, work };
            let share = clock.share(0.25);
            let monitor: &dyn Monitor = if is_all { clock } else { &Quiet(&share) };
            let found = cover(&Model::lower(study), p, settings, monitor);
            let is_beyond = study.limit().is_some_and(|limit| found.bound > limit);
            longest.bound = if is_beyond { f64::MAX } else { found.bound };
            longest.evidence = found.proof.map(|proof| Evidence::Cover(found.bound, proof));
            // Costs that differ by site would draw a row away from its nearest facility.
            let near =
                longest.within(Some(found.longest).filter(|_| study.cheapest_may_be_farther()));
            longest.offer(near.and_then(|near| plan_of_cover(&near, p, &found.sites)));
            if is_all || is_beyond {
                return longest;
            }
            start = found.sites;
        }
        longest.test_radii(&start, effort, clock);
        longest
    }

    pub(crate) fn is_proven(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| self.closes(plan.value()))
    }

    fn closes(&self, value: f64) -> bool {
        Objective::Longest.gap(value, self.bound) <= self.options.gap
    }

    fn value(&self) -> f64 {
        self.plan.as_ref().map_or(f64::INFINITY, Plan::value)
    }

    /// The study of the least cost whose plans are those with a value of at most the radius.
    fn within(&self, radius: Option<f64>) -> Option<Study> {
        let percent = self.study.service_level().unwrap_or(100.0);
        let tiers =
            self.study.tiers().iter().copied().chain(radius.map(|it| Tier::new(percent, it)));
        let builder = self.study.to_builder().objective(Objective::Cost).service_level(None);
        builder.tiers(tiers.collect()).build().ok()
    }

    /// A plan of another study with the same rows and sites, as one of this study.
    fn adopted(&self, new: &[Placement], plan: &Plan) -> Option<Plan> {
        Plan::supplied(self.study, new, &plan.shares(), plan.flows()).ok()
    }

    /// Takes a plan of [`Self::within`] if it is better, and says whether it is.
    fn offer(&mut self, plan: Option<Plan>) -> bool {
        let plan = plan.and_then(|plan| self.adopted(&plan.new_placements(), &plan));
        let better = plan.filter(|plan| plan.value() < self.value());
        better.map(|better| self.plan = Some(better)).is_some()
    }

    /// Looks for a cheaper plan of the same value, by one descent.
    fn cheapen(&mut self, monitor: &dyn Monitor) {
        let Some(plan) = &self.plan else { return };
        if plan.value() == 0.0 && self.study.places_anywhere() {
            return;
        }
        let cheaper = self.within(Some(plan.value())).and_then(|within| {
            let search = Search::new(&within, self.count);
            let found = search
                .improve(&plan.new_placements(), self.options.seed, 0.0, &Quiet(monitor))
                .ok()?;
            self.adopted(&found.new_placements(), &found)
        });
        // A row on the edge of its reach may be farther by a rounding.
        let is_as_good = |it: &Plan| self.closes(it.value()) || !self.is_proven();
        if let Some(cheaper) = cheaper.filter(|it| it.cost() < plan.cost() && is_as_good(it)) {
            self.plan = Some(cheaper);
        }
    }
}
