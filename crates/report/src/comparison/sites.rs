//! Which sites are open in all of the scenarios, in some, or in none.

use std::collections::{BTreeMap, HashMap};

use pmedian::Placement;
use pmedian_atlas::nearest_town;
use pmedian_scenario::Scenario;

use super::Comparison;
use crate::facility::Facility;

/// A site, or with sites anywhere the neighbourhood of a town or a row.
pub(super) struct Place {
    pub(super) name: String,
    pub(super) is_fixed: bool,
    /// For each scenario, the weight that is served from it, if it is open.
    pub(super) weights: Vec<Option<f64>>,
}

impl Place {
    pub(super) fn open_count(&self) -> usize {
        self.weights.iter().flatten().count()
    }
}

/// What tells a place from the others: its name, and the position of a site that is listed.
type Key = (String, Option<[u64; 2]>);

impl Comparison<'_> {
    /// Every facility and every listed candidate, those that are most often open first.
    pub(super) fn places(&self) -> Vec<Place> {
        let (mut places, mut known) = (Vec::<Place>::new(), HashMap::new());
        let mut place = |key: Key, is_fixed: bool, open: Option<(usize, f64)>| {
            let name = key.0.clone();
            let index = *known.entry(key).or_insert(places.len());
            if index == places.len() {
                places.push(Place { name, is_fixed, weights: vec![None; self.reports.len()] });
            }
            if let Some((scenario, weight)) = open {
                *places[index].weights[scenario].get_or_insert(0.0) += weight;
                places[index].is_fixed &= is_fixed;
            }
        };
        for (index, account) in self.accounts().enumerate() {
            let open = account.plan().map_or(&[][..], |plan| plan.facilities());
            for (facility, open) in account.facilities.iter().zip(open) {
                let key = listed(account.scenario, open.placement);
                let key = key.unwrap_or_else(|| (neighbourhood(account.scenario, facility), None));
                place(key, facility.fixed, Some((index, facility.weight)));
            }
        }
        for scenario in self.reports.iter().map(|report| report.scenario) {
            let rows = 0..scenario.candidate_rows().map_or(0, |rows| rows.len());
            let keys = rows.filter_map(|row| listed(scenario, Placement::Candidate(row)));
            keys.for_each(|key| place(key, false, None));
        }
        places.sort_by_key(|place| std::cmp::Reverse(place.open_count()));
        tell_apart(&mut places);
        places
    }
}

fn listed(scenario: &Scenario, at: Placement) -> Option<Key> {
    let number = match at {
        Placement::Fixed(index) => format!("fixed site {}", index + 1),
        Placement::Candidate(index)
            if scenario.lists_candidates() || scenario.site_name(at).is_some() =>
        {
            format!("candidate {}", index + 1)
        }
        _ => return None,
    };
    let position = scenario.study().site(at).position.map(|at| [at.x, at.y].map(f64::to_bits));
    Some((scenario.site_label(at).map_or(number, String::from), position))
}

fn neighbourhood(scenario: &Scenario, facility: &Facility<'_>) -> String {
    let town = facility.at.and_then(scenario.to_degrees()).map(|at| nearest_town(at).name);
    // Within a city, its name would be every facility's.
    let is_wide = || {
        let corners = scenario.study().demand().map(|demand| demand.bounds());
        let degrees = corners.map(|it| [it.min, it.max].map(scenario.to_degrees()));
        matches!(degrees, Some([Some(a), Some(b)]) if (a.x - b.x).abs().max((a.y - b.y).abs()) > 3.0)
    };
    match (town.filter(|_| is_wide()).or(facility.nearest_name.as_deref()), facility.nearest_point)
    {
        (Some(name), _) => format!("near {name}"),
        (None, row) => format!("near point {}", row.unwrap_or_default()),
    }
}

/// Numbers the places that share a name.
fn tell_apart(places: &mut [Place]) {
    let mut seen = BTreeMap::new();
    for place in places {
        let count = seen
            .entry((place.name.clone(), place.is_fixed))
            .and_modify(|count| *count += 1)
            .or_insert(1);
        if *count > 1 {
            place.name = format!("{} ({count})", place.name);
        }
    }
}
