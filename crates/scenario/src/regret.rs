//! Each scenario's sites under every other scenario.

use std::sync::Arc;

use pmedian::{Monitor, Objective, Placement, Plan, Point, Site, Study};
use pmedian_allocate::allocate;
use rayon::prelude::*;

use crate::restricted::cheapest_services;
use crate::{Amount, Error, Findings, Scenario, Terms, sites};

/// How a set of sites does under a scenario.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// The cost, covered weight or longest distance, as that scenario's objective is.
    Value(f64),
    /// No way was found to keep its limits.
    BreaksLimits,
    /// It has no distances from one of the sites, or the work was stopped.
    Unknown,
}

impl Outcome {
    /// The value, if there is one.
    pub fn value(self) -> Option<f64> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

/// What is lost by building one scenario's sites, if another scenario comes true.
///
/// The sites are costed as today's are: with the rows assigned afresh under the other scenario's
/// demand, distances, costs and limits, whatever it says of p, the budget, keep and drop. Those
/// of its own sites of today that are not among them pay their closing costs.
#[derive(Clone, Debug)]
pub struct Regrets {
    /// By the scenario whose sites they are, and then by the one that comes true.
    outcomes: Vec<Option<Vec<Outcome>>>,
    /// The best value that any of the sets has under each scenario.
    best: Vec<Option<f64>>,
}

/// A scenario's plan, if it has one.
type Solved<'a> = (&'a Scenario, Option<&'a Plan>);

impl Regrets {
    /// Costs the first plan of each under all. Equal sets and equal scenarios are costed once.
    pub fn new(solved: &[(&Scenario, &Findings)], monitor: &dyn Monitor) -> Self {
        let solved: Vec<Solved<'_>> =
            solved.iter().map(|(own, found)| (*own, found.answers()[0].plan.as_ref())).collect();
        let all = 0..solved.len();
        let first = |is_same: &dyn Fn(Solved<'_>, Solved<'_>) -> bool| -> Vec<usize> {
            let like = |own| (0..own).find(|&other| is_same(solved[own], solved[other]));
            all.clone().map(|own| like(own).unwrap_or(own)).collect()
        };
        let (sets, futures) = (first(&same_sites), first(&|a, b| same_future(a.0, b.0)));
        let outcome = |set: usize, future: usize| {
            let mut own = all.clone().filter(|&it| (sets[it], futures[it]) == (set, future));
            match (own.find_map(|it| solved[it].1), solved[set]) {
                (Some(plan), _) => Outcome::Value(plan.value()),
                (None, (from, Some(plan))) if (sets[set], futures[future]) == (set, future) => {
                    let open = plan.facilities().iter().map(|facility| facility.placement);
                    costed(from, &Vec::from_iter(open), solved[future].0, monitor)
                }
                _ => Outcome::Unknown,
            }
        };
        let row = |set| all.clone().into_par_iter().map(|future| outcome(set, future)).collect();
        let distinct: Vec<Vec<Outcome>> = all.clone().into_par_iter().map(row).collect();
        let row = |own: usize| futures.iter().map(|&future| distinct[sets[own]][future]).collect();
        let outcomes: Vec<Option<Vec<Outcome>>> =
            all.clone().map(|own| solved[own].1.map(|_| row(own))).collect();
        let best = |under: usize| {
            let values = outcomes.iter().flatten().filter_map(|row| row[under].value());
            let covers = solved[under].0.study().objective() == Objective::Coverage;
            values.reduce(if covers { f64::max } else { f64::min })
        };
        Self { best: all.clone().map(best).collect(), outcomes }
    }

    /// How the sites of one scenario do under another. There is none if the first has no plan.
    pub fn outcome(&self, sites: usize, under: usize) -> Option<Outcome> {
        self.outcomes.get(sites)?.as_ref()?.get(under).copied()
    }

    /// How much worse that is than the best of the sets there, as a fraction of the best.
    pub fn regret(&self, sites: usize, under: usize) -> Option<f64> {
        let (value, best) = (self.outcome(sites, under)?.value()?, self.best[under]?);
        let loss = (value - best).abs();
        Some(if loss <= Study::ROUNDING * best { 0.0 } else { loss / best })
    }

    /// The largest regret of a scenario's sites, and the scenario that gives it. There is none
    /// unless they have a value wherever any of the sets has one.
    pub fn largest(&self, sites: usize) -> Option<(f64, usize)> {
        let counted = (0..self.best.len()).filter(|&under| self.best[under].is_some());
        let all: Option<Vec<_>> = counted.map(|it| Some((self.regret(sites, it)?, it))).collect();
        all?.into_iter().reduce(|most, next| if next.0 > most.0 { next } else { most })
    }

    /// The first scenario whose sites have the least of those.
    pub fn least(&self) -> Option<usize> {
        let all = (0..self.best.len()).filter_map(|own| Some((self.largest(own)?.0, own)));
        all.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, own)| own)
    }
}

impl Scenario {
    /// How these sites do, if no others are open. They are costed as for a regret.
    #[doc(hidden)]
    pub fn outcome_of(&self, open: &[Placement], monitor: &dyn Monitor) -> Outcome {
        costed(self, open, self, monitor)
    }
}

fn same_sites(one: Solved<'_>, other: Solved<'_>) -> bool {
    let open = |plan: &Plan| Vec::from_iter(plan.facilities().iter().map(|it| it.placement));
    shares_sites(one.0, other.0) && one.1.map(open) == other.1.map(open)
}

/// Whether a placement means the same site in both.
fn shares_sites(one: &Scenario, other: &Scenario) -> bool {
    let roads = |it: &Scenario| it.roads.as_ref().map(Arc::as_ptr);
    Arc::ptr_eq(&one.origin, &other.origin)
        && one.terms().pins == other.terms().pins
        && (one.lists_candidates() || roads(one) == roads(other))
}

/// Whether they differ only in which sites may be chosen.
fn same_future(one: &Scenario, other: &Scenario) -> bool {
    let terms = |it: &Scenario| Terms {
        keep: Vec::new(),
        drop: Vec::new(),
        budget: None,
        max_new: it.terms().max_new.map(|_| 0),
        ..it.terms().clone()
    };
    Arc::ptr_eq(&one.origin, &other.origin)
        && one.settings.roads == other.settings.roads
        && terms(one) == terms(other)
}

fn costed(from: &Scenario, open: &[Placement], under: &Scenario, monitor: &dyn Monitor) -> Outcome {
    let twins: Vec<_> = open.iter().map(|&at| twin(from, at, under)).collect();
    let Some(study) =
        (!monitor.should_stop()).then(|| study_of(from, open, under, &twins)).flatten()
    else {
        return Outcome::Unknown;
    };
    let open: Vec<_> = (0..twins.len()).map(Placement::Candidate).collect();
    let found = cheapest_services(&study, &open)
        .or_else(|| Some(allocate(&study, &open, monitor).ok()?.plan));
    let candidates = under.study().candidates().unwrap_or_default().iter().enumerate();
    let closed =
        candidates.filter(|(index, _)| !twins.contains(&Some(Placement::Candidate(*index))));
    let closing_cost: f64 = closed.filter_map(|(_, site)| site.closing_cost).sum();
    match found {
        _ if monitor.should_stop() => Outcome::Unknown,
        Some(plan) if plan.objective() == Objective::Cost => {
            Outcome::Value(plan.cost() + closing_cost)
        }
        Some(plan) => Outcome::Value(plan.value()),
        None => Outcome::BreaksLimits,
    }
}

/// The study of `under`, with these sites of `from` as its only candidates.
fn study_of(
    from: &Scenario,
    open: &[Placement],
    under: &Scenario,
    twins: &[Option<Placement>],
) -> Option<Study> {
    let open = open.iter().copied();
    let site = |(at, twin): (Placement, &Option<Placement>)| match *twin {
        Some(twin) => Some(under.study().site(twin)),
        None => Some(stranger(from.study().site(at), position(from, at, under)?, under.terms())),
    };
    let sites: Vec<Site> = open.zip(twins).map(site).collect::<Option<_>>()?;
    let mut network = None;
    if let Some(roads) = under.roads().filter(|_| twins.contains(&None)) {
        let points: Vec<_> = sites.iter().map(|site| site.position).collect::<Option<_>>()?;
        network = Some(roads.network_at(&points, under.demand_file())?);
    }
    under.restricted(sites, twins, network, |_, lack| Error::input(lack)).ok()
}

/// Where a site of one scenario is in the coordinates of another.
fn position(from: &Scenario, at: Placement, under: &Scenario) -> Option<Point> {
    let (point, _) = from.study().site(at).position.zip(under.study().demand())?;
    match (&from.demand_file().crs, &under.demand_file().crs) {
        (own, other) if own == other => Some(point),
        (own, other) => own.as_ref()?.to(other.as_ref()?)?.apply(point),
    }
}

/// The same site in another scenario: by its position, or by its name if one of them has none.
fn twin(from: &Scenario, at: Placement, under: &Scenario) -> Option<Placement> {
    if shares_sites(from, under) {
        return Some(at);
    }
    let (study, name, point) = (under.study(), from.site_name(at), position(from, at, under));
    let fixed = (0..study.fixed().len()).map(Placement::Fixed);
    let all =
        fixed.chain((0..study.candidates().map_or(0, <[Site]>::len)).map(Placement::Candidate));
    let has_name = |other: &Placement| name.is_some() && under.site_name(*other) == name;
    let is_same = |other: &Placement| match point.zip(study.site(*other).position) {
        Some((own, other)) => own == other,
        None => has_name(other),
    };
    let same: Vec<_> = all.filter(is_same).collect();
    same.iter().copied().find(has_name).or(same.first().copied())
}

/// A site that a scenario does not list. It has that scenario's terms, and its own where those
/// are columns.
fn stranger(own: Site, position: Point, terms: &Terms) -> Site {
    let is_column = |amount: &Option<Amount>| matches!(amount, Some(Amount::Column(_)));
    let new = sites::unlisted(terms);
    let source = |amount| if is_column(amount) { own } else { new };
    Site::at(position)
        .with_opening_cost(source(&terms.opening_cost).opening_cost)
        .with_handling_cost(source(&terms.handling_cost).handling_cost)
        .with_capacity(source(&terms.capacity).capacity)
        .with_min_load(source(&terms.min_load).min_load)
}
