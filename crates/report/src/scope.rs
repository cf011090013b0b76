//! What was solved, in sentences: the demand, the cost, the sites and the limits.

use pmedian::{Distances, Objective, Site, Study};
use pmedian_scenario::{Roads, Scenario, Travel};
use serde::Serialize;

use crate::facility::in_degrees;
use crate::next_best::listed;
use crate::numbers::{counted, short_text};
use crate::sites_tried::SitesTried;

/// How far the demand points moved to reach a road, as in the JSON.
#[derive(Serialize)]
pub(crate) struct Moved {
    mean_metres: f64,
    max_metres: f64,
}

impl Moved {
    pub(crate) fn new(roads: &Roads) -> Self {
        let moves = &roads.moves().points;
        let mean_metres = moves.iter().sum::<f64>() / moves.len() as f64;
        Self { mean_metres, max_metres: moves.iter().copied().fold(0.0, f64::max) }
    }

    fn words(self) -> String {
        let [mean, most] = [self.mean_metres, self.max_metres].map(|m| short_text(m.round(), 1));
        format!(
            "The points moved {mean} m on average, and {most} m at most, to reach a road. That is \
             not part of a distance."
        )
    }
}

/// A line for each of them that is not that of the plain problem.
pub(crate) fn scope(scenario: &Scenario) -> Vec<String> {
    let study = scenario.study();
    let points = counted(study.weights().len(), "demand point", "demand points");
    let weight = short_text(study.total_weight(), 7);
    let demand = format!("{points} of total weight {weight}. Cost is {}.", cost(scenario));
    let moved = scenario.roads().map(|roads| Moved::new(roads).words());
    let lines = [
        Some(demand),
        scaled(scenario),
        unserved(scenario),
        moved,
        sites(scenario),
        crate::areas::scope(study),
        today(scenario),
        supply(scenario),
        limits(scenario),
    ];
    lines.into_iter().flatten().collect()
}

fn scaled(scenario: &Scenario) -> Option<String> {
    let scales: Vec<_> = scenario.terms().scale.iter().map(ToString::to_string).collect();
    (!scales.is_empty()).then(|| format!("The demand is scaled by {}.", listed(&scales)))
}

fn unserved(scenario: &Scenario) -> Option<String> {
    let study = scenario.study();
    let price = study.unserved_costs().and_then(|costs| span(costs.iter().copied()));
    let price = price.map(|price| format!(", at a cost of {price} for each unit of weight"));
    match study.objective() {
        Objective::Coverage => Some(format!(
            "Demand that is not covered goes unserved{}, and is in no mean or longest distance.",
            price.unwrap_or_default()
        )),
        _ => Some(format!("Demand may go unserved{}.", price?)),
    }
}

/// What follows a distance: a space and its unit, if that is known.
pub(crate) fn unit_suffix(scenario: &Scenario) -> String {
    scenario.distance_unit().map_or(String::new(), |unit| format!(" {unit}"))
}

/// How distance is measured.
fn distance(scenario: &Scenario) -> String {
    let (study, terms) = (scenario.study(), scenario.terms());
    let mut distance = match (study.distances(), study.units()) {
        (Distances::Table(_), _) => "the table's distance".to_owned(),
        (Distances::Roads(_), units) => {
            let travel = match terms.travel.unwrap_or_default() {
                Travel::Foot => "on foot".to_owned(),
                vehicle => format!("by {vehicle}"),
            };
            match units.filter(|_| !terms.minutes) {
                Some(units) => format!("road distance {travel} in {units}"),
                None => format!("minutes {travel}"),
            }
        }
        (Distances::Straight(_), Some(units)) if in_degrees(study) => {
            format!("great-circle distance in {units}")
        }
        (Distances::Straight(_), units) => {
            match units.map(String::from).or(scenario.plane_unit().map(|unit| unit.name())) {
                Some(unit) => format!("straight-line distance in {unit}"),
                None => "straight-line distance".to_owned(),
            }
        }
    };
    if let Some(detour) = terms.detour {
        distance += &format!(", with a detour of {}", short_text(detour, 12));
    }
    if study.rounds_down() {
        distance += ", rounded down";
    }
    distance
}

/// The terms of each kind of facility that is not fixed.
fn unfixed(study: &Study) -> Vec<Site> {
    let anywhere = study.places_anywhere().then(|| study.anywhere());
    study.candidates().unwrap_or_default().iter().copied().chain(anywhere).collect()
}

fn cost(scenario: &Scenario) -> String {
    let (study, new) = (scenario.study(), unfixed(scenario.study()));
    let mut cost = match scenario.costs_per_row() {
        Some(true) => "the table's cost of each row's lane".to_owned(),
        Some(false) => "weight times the table's cost of each lane".to_owned(),
        None if study.rate() == 1.0 => format!("weight times {}", distance(scenario)),
        None => {
            let rate = short_text(study.rate(), 12);
            format!("weight times {}, at a rate of {rate}", distance(scenario))
        }
    };
    let handling = span(new.iter().chain(study.fixed()).map(|site| site.handling_cost));
    if let Some(costs) = handling.filter(|_| study.has_handling_cost()) {
        cost += &format!(", plus {costs} for each unit of weight handled");
    }
    if let Some(costs) =
        span(new.iter().map(|site| site.opening_cost)).filter(|_| study.has_opening_cost())
    {
        let has_today = new.iter().any(|site| site.closing_cost.is_some());
        let which = if has_today { "facility that opens or stays" } else { "new facility" };
        cost += &format!(", plus {costs} for each {which}");
    }
    if scenario.costs_per_row().is_some() && scenario.has_distances() {
        cost += &format!(". Limits and reports keep {}", distance(scenario));
    }
    cost
}

fn today(scenario: &Scenario) -> Option<String> {
    let study = scenario.study();
    let costs = study.candidates()?.iter().filter_map(|site| site.closing_cost);
    let (count, costs) = (costs.clone().count(), span(costs)?);
    let cost =
        if study.has_closing_cost() { format!(", at a cost of {costs}") } else { String::new() };
    let who =
        if count == 1 { "Today's site".into() } else { format!("Each of today's {count} sites") };
    let but = if study.fixed().is_empty() { "" } else { " that is not fixed" };
    Some(format!("{who}{but} may stay, or close{cost}."))
}

fn supply(scenario: &Scenario) -> Option<String> {
    let (study, sources) = (scenario.study(), scenario.study().sources());
    let how = match (sources.first()?.share, sources.len()) {
        (_, 1) => "",
        (Some(_), _) => " in set shares",
        (None, _) => " as is cheapest",
    };
    let table = if scenario.has_inbound_table() { " on the inbound table's distance" } else { "" };
    let (count, rate) = (counted(sources.len(), "source", "sources"), study.inbound_rate());
    let mut words =
        format!("Facilities draw from {count}{how}, at a rate of {}{table}", short_text(rate, 12));
    let costs = [
        (span(sources.iter().map(|source| source.unit_cost)), "unit of weight sent"),
        (span(sources.iter().map(|source| source.opening_cost)), "source used"),
    ];
    for (cost, unit) in costs {
        words.extend(
            cost.filter(|cost| cost != "0").map(|it| format!(", plus {it} for each {unit}")),
        );
    }
    Some(words + ".")
}

fn sites(scenario: &Scenario) -> Option<String> {
    let count = scenario.study().candidates().map_or(0, <[Site]>::len);
    let listed = scenario.candidate_rows().map_or(0, |rows| rows.len());
    Some(match SitesTried::of(scenario) {
        SitesTried::Anywhere => return None,
        SitesTried::Candidates => {
            format!(
                "New facilities are chosen from {}.",
                counted(listed, "candidate", "candidates")
            )
        }
        SitesTried::Roads
            if scenario.roads().is_some_and(|own| own.map().has_restricted_roads()) =>
        {
            "New facilities may go anywhere on the roads that all may use and stop on.".to_owned()
        }
        SitesTried::Roads => "New facilities may go anywhere on the roads.".to_owned(),
        SitesTried::RoadNodes => format!(
            "New facilities may go on {} of the roads, one on each; the claim is about those nodes, \
             not the places between them.",
            counted(count, "node", "nodes")
        ),
    })
}

fn limits(scenario: &Scenario) -> Option<String> {
    let study = scenario.study();
    let capacities = |sites: &[Site]| span(sites.iter().filter_map(|site| site.capacity));
    let new = capacities(&unfixed(study));
    let capacity = match (new, capacities(study.fixed())) {
        (Some(new), Some(fixed)) if new != fixed => {
            Some(format!("{new} for a new facility and {fixed} for a fixed one"))
        }
        (Some(new), None) if !study.fixed().is_empty() => Some(format!("{new} for a new facility")),
        (Some(each), _) => Some(format!("{each} for each facility")),
        (None, fixed) => fixed.map(|fixed| format!("{fixed} for a fixed site")),
    };
    let capacity = capacity.map(|capacity| {
        let load = short_text(study.loads().iter().sum(), 7);
        let rows = if study.splits() { "rows may be shared" } else { "each row goes whole to one" };
        format!("a capacity of {capacity} (the load is {load} in all, and {rows})")
    });
    let within = |percent: Option<f64>, limit: f64| {
        let who = match percent {
            Some(percent) => format!("{}% of the weight", short_text(percent, 12)),
            None if study.may_leave_unserved() => "all that is served".to_owned(),
            None => "all demand".to_owned(),
        };
        format!("{who} within {}{} of its facility", short_text(limit, 12), unit_suffix(scenario))
    };
    let distance = match (study.objective(), study.service_level()) {
        (Objective::Coverage, None) => None,
        (Objective::Longest, _) => study.max_distance().map(|limit| within(None, limit)),
        (_, level) => study.max_distance().map(|limit| within(level, limit)),
    };
    let tiers = study.tiers().iter().map(|tier| within(Some(tier.percent), tier.distance));
    let budget =
        study.budget().map(|most| format!("opening costs of {} at most", short_text(most, 12)));
    let named = [(&scenario.terms().keep, "kept open"), (&scenario.terms().drop, "shut")];
    let named = named.into_iter().filter(|(names, _)| !names.is_empty());
    let named = named.map(|(names, state)| format!("{} {state}", listed(names)));
    let least = span(unfixed(study).iter().map(|site| site.min_load));
    let unless = if study.fixed().is_empty() { "" } else { " that is not fixed" };
    let others = [
        least
            .filter(|_| study.has_min_load())
            .map(|it| format!("a load of at least {it} on each facility{unless}")),
        span(study.sources().iter().filter_map(|source| source.capacity))
            .map(|most| format!("a capacity of {most} for a source")),
        scenario
            .one_per()
            .map(|column| format!("one candidate at most for each {}", listed(&[column.into()]))),
        study.max_new().map(|most| counted(most, "new facility", "new facilities") + " at most"),
    ];
    let limits = capacity.into_iter().chain(others.into_iter().flatten()).chain(tiers);
    let limits: Vec<_> = limits.chain(distance).chain(budget).chain(named).collect();
    (!limits.is_empty()).then(|| format!("Limits: {}.", limits.join("; ")))
}

/// The one value that they share, or the least and the most.
fn span(values: impl Iterator<Item = f64> + Clone) -> Option<String> {
    let [least, most] = [values.clone().reduce(f64::min)?, values.reduce(f64::max)?];
    let [least, most] = [least, most].map(|value| short_text(value, 10));
    Some(if least == most { least } else { format!("{least} to {most}") })
}
