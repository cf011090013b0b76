//! A sketch of the study that a certificate was made for.
//!
//! No proof rests on it. It lets the checker name the option that differs. Every term of a study
//! passes through here, so a new one cannot compile until the checker knows of it.

use pmedian_study::terms::{SiteTerms, SourceTerms, Terms};
use pmedian_study::{Distances, Objective, Site, Source, Study};
use serde::{Deserialize, Serialize};

use super::areas::sketches;
use super::node::is_default;
use crate::Rejection;

pub(super) const FORMAT: u64 = 2;
/// The same with the terms that format 2 lacks. Only a study that has one of them gets it.
pub(super) const WITH_MORE_TERMS: u64 = 4;
/// The same with the terms of a network: today's sites, least loads, sources, lanes and areas.
pub(super) const WITH_NETWORK: u64 = 6;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the terms of a study")]
pub(super) struct Sketch {
    metric: String,
    units: Option<String>,
    rows: usize,
    fixed_sites: usize,
    candidates: Option<usize>,
    distance_factor: f64,
    round_down: bool,
    rate: f64,
    /// Summed over the candidates, or that of one facility anywhere.
    opening_cost: f64,
    /// Likewise, over those that have one.
    capacity: Option<f64>,
    fixed_capacity: Option<f64>,
    split: bool,
    max_distance: Option<f64>,
    service_level: Option<f64>,
    // The terms below are those of format 4.
    /// Summed over all the sites, with one facility for those anywhere.
    #[serde(default, skip_serializing_if = "is_default")]
    handling_cost: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    objective: Option<String>,
    /// Summed over the rows.
    #[serde(default, skip_serializing_if = "is_default")]
    unserved_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    budget: Option<f64>,
    /// Each is a percentage and a distance.
    #[serde(default, skip_serializing_if = "is_default")]
    tiers: Vec<[f64; 2]>,
    /// Each has its candidates, and the least and the most that are open.
    #[serde(default, skip_serializing_if = "is_default")]
    site_counts: Vec<(Vec<usize>, usize, usize)>,
    #[serde(default, skip_serializing_if = "is_default")]
    excluded_sets: Vec<Vec<usize>>,
    /// The edition of the rules that made the roads, if it is not the first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) road_rules: Option<u32>,
    // The terms below are those of format 6.
    #[serde(default, skip_serializing_if = "is_default")]
    min_load: f64,
    /// Summed over today's sites, if there are any.
    #[serde(default, skip_serializing_if = "is_default")]
    closing_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    max_new: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    also_anywhere: bool,
    /// Each has its unit cost, capacity, opening cost and share.
    #[serde(default, skip_serializing_if = "is_default")]
    sources: Vec<(f64, Option<f64>, f64, Option<f64>)>,
    #[serde(default, skip_serializing_if = "is_default")]
    inbound_rate: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    given_inbound_distances: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    lane_costs: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    areas_to_be_inside: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    areas_to_be_outside: Vec<String>,
}

impl Sketch {
    pub(super) fn of(study: &Study) -> Self {
        let &Terms {
            ref fixed,
            ref candidates,
            anywhere,
            ref areas,
            round_down,
            rate,
            split,
            max_distance,
            service_level,
            ref tiers,
            objective,
            ref unserved_costs,
            budget,
            ref site_counts,
            ref excluded,
            max_new,
            also_anywhere,
            ref sources,
            ref inbound,
            ref lane_costs,
            // It is read through the study, which knows its default.
            inbound_rate: _,
            // These are data, from which every claim is worked out afresh.
            rows: _,
            loads: _,
            distances: _,
            plane_unit: _,
        } = study.terms();
        let anywhere = study.places_anywhere().then_some(&anywhere);
        let new = Totals::of(candidates.iter().flatten().chain(anywhere));
        let source = |source: &Source| {
            let SourceTerms { position: _, unit_cost, capacity, opening_cost, share } =
                source.terms();
            (unit_cost, capacity, opening_cost, share)
        };
        Self {
            metric: study.metric_name().to_owned(),
            units: study.units().map(str::to_owned),
            rows: study.weights().len(),
            fixed_sites: fixed.len(),
            candidates: candidates.as_ref().map(Vec::len),
            distance_factor: factor(study),
            round_down,
            rate,
            opening_cost: new.opening_cost,
            capacity: new.capacity,
            fixed_capacity: Totals::of(fixed).capacity,
            split,
            max_distance,
            service_level,
            handling_cost: new.handling_cost + Totals::of(fixed).handling_cost,
            objective: (objective != Objective::Cost).then(|| objective.name().to_owned()),
            unserved_cost: unserved_costs.as_ref().map(|costs| costs.iter().sum()),
            budget,
            tiers: tiers.iter().map(|tier| [tier.percent, tier.distance]).collect(),
            site_counts: site_counts
                .iter()
                .map(|it| (it.candidates.clone(), *it.open.start(), *it.open.end()))
                .collect(),
            areas_to_be_inside: sketches(&areas.inside),
            areas_to_be_outside: sketches(&areas.outside),
            excluded_sets: excluded.clone(),
            min_load: new.min_load,
            closing_cost: new.closing_cost,
            max_new,
            also_anywhere,
            sources: sources.iter().map(source).collect(),
            inbound_rate: (!sources.is_empty()).then(|| study.inbound_rate()),
            given_inbound_distances: inbound.is_some(),
            lane_costs: lane_costs.is_some(),
            road_rules: match study.distances() {
                Distances::Roads(network) => Some(network.rules()).filter(|&rules| rules > 1),
                _ => None,
            },
        }
    }

    /// The oldest format that has all of these terms.
    pub(super) fn format(&self) -> u64 {
        let has_capacity = self.capacity.or(self.fixed_capacity).is_some();
        let has_more = self.handling_cost > 0.0
            || self.objective.is_some()
            || self.unserved_cost.or(self.budget).is_some()
            || !(self.tiers.is_empty()
                && self.site_counts.is_empty()
                && self.excluded_sets.is_empty())
            || self.road_rules.is_some()
            || (self.service_level.is_some() && has_capacity);
        let has_network = self.min_load > 0.0
            || self.closing_cost.is_some()
            || self.max_new.is_some()
            || !self.sources.is_empty()
            || self.lane_costs
            || !(self.areas_to_be_inside.is_empty() && self.areas_to_be_outside.is_empty());
        if has_network {
            WITH_NETWORK
        } else if has_more {
            WITH_MORE_TERMS
        } else {
            FORMAT
        }
    }

    /// The terms of the plain problem on this study's demand and fixed sites.
    pub(super) fn plain(study: &Study) -> Self {
        let Self { metric, units, rows, fixed_sites, split, .. } = Self::of(study);
        let (distance_factor, rate) = (1.0, 1.0);
        Self { metric, units, rows, fixed_sites, split, distance_factor, rate, ..Self::default() }
    }

    /// Names a term in which the study differs.
    pub(super) fn check(&self, study: &Study) -> Result<(), Rejection> {
        let [claimed, given] = [self, &Self::of(study)].map(|terms| serde_json::json!(terms));
        let terms = [&claimed, &given].into_iter().filter_map(|terms| terms.as_object()).flatten();
        // Other rules of the road may change other terms too.
        let first = (claimed["metric"] == given["metric"]).then_some("road_rules");
        let mut names = first.into_iter().chain(terms.map(|term| term.0.as_str()));
        let Some(name) = names.find(|&name| given[name] != claimed[name]) else {
            return Ok(());
        };
        let [claimed, given] = [&claimed[name], &given[name]]
            .map(|value| if value.is_null() { "none".to_owned() } else { value.to_string() });
        Err(Rejection::Term { name: name.replace('_', " "), claimed, given })
    }
}

/// The sums of some sites' terms.
#[derive(Default)]
struct Totals {
    opening_cost: f64,
    handling_cost: f64,
    capacity: Option<f64>,
    min_load: f64,
    closing_cost: Option<f64>,
}

impl Totals {
    fn of<'a>(sites: impl IntoIterator<Item = &'a Site>) -> Self {
        let mut totals = Self::default();
        for site in sites {
            let SiteTerms {
                position: _,
                opening_cost,
                capacity,
                handling_cost,
                min_load,
                closing_cost,
            } = site.terms();
            totals.min_load += min_load;
            totals.closing_cost =
                totals.closing_cost.into_iter().chain(closing_cost).reduce(|a, b| a + b);
            totals.handling_cost += handling_cost;
            totals.opening_cost += opening_cost;
            totals.capacity = totals.capacity.into_iter().chain(capacity).reduce(|a, b| a + b);
        }
        totals
    }
}

/// What straight distances are multiplied by.
pub(super) fn factor(study: &Study) -> f64 {
    if let Distances::Straight(factor) = *study.distances() { factor } else { 1.0 }
}
