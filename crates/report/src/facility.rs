//! A facility in the analyst's terms. Its fields, in order, are those of the JSON.

use std::borrow::Cow;

use pmedian::{Metric, Objective, Placement, Plan, Point, Study};
use pmedian_atlas::nearest_town;
use pmedian_scenario::Scenario;
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Facility<'a> {
    #[serde(skip)]
    pub(crate) at: Option<Point>,
    /// Its name, with its size if others share that.
    #[serde(skip)]
    pub(crate) label: Option<Cow<'a, str>>,
    #[serde(flatten)]
    position: Position,
    pub(crate) fixed: bool,
    /// The rows that it serves, those with no demand included.
    pub(crate) points: usize,
    pub(crate) weight: f64,
    /// Of transport, at the rate.
    cost: f64,
    pub(crate) mean_distance: Option<f64>,
    pub(crate) max_distance: Option<f64>,
    /// A fixed site's or a candidate's own name.
    pub(crate) name: Option<Cow<'a, str>>,
    /// The nearest demand point that it can reach, counted from 1.
    pub(crate) nearest_point: Option<usize>,
    pub(crate) nearest_name: Option<Cow<'a, str>>,
    opening_cost: f64,
    pub(crate) load: f64,
    pub(crate) capacity: Option<f64>,
    /// Its row among the candidates that the user listed, counted from 1.
    pub(crate) candidate: Option<usize>,
    /// Where it is from the nearest town, in words.
    pub(crate) nearest_town: Option<String>,
    handling_cost: f64,
    inbound_cost: f64,
    pub(crate) min_load: f64,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Position {
    Plane { x: Option<f64>, y: Option<f64> },
    Sphere { lon: Option<f64>, lat: Option<f64> },
}

impl Position {
    pub(crate) fn new(study: &Study, at: Option<Point>) -> Self {
        let (x, y) = at.map(|point| (point.x, point.y)).unzip();
        if in_degrees(study) { Self::Sphere { lon: x, lat: y } } else { Self::Plane { x, y } }
    }
}

impl Facility<'_> {
    pub(crate) fn fullness(&self) -> Option<f64> {
        fullness(self.load, self.capacity)
    }
}

/// The fraction of a capacity that is used. Within rounding of all of it, that is 1.
pub(crate) fn fullness(load: f64, capacity: Option<f64>) -> Option<f64> {
    let used = load / capacity.filter(|&capacity| capacity > 0.0)?;
    Some(if used >= 1.0 - Study::ROUNDING { 1.0 } else { used })
}

/// Whether positions are longitude and latitude.
pub(crate) fn in_degrees(study: &Study) -> bool {
    study.demand().is_some_and(|demand| demand.metric() != Metric::Euclidean)
}

pub(crate) fn facilities<'a>(scenario: &'a Scenario, plan: &Plan) -> Vec<Facility<'a>> {
    let study = scenario.study();
    let (unit, has_distances) = (scenario.length_unit(), scenario.has_distances());
    let listed = scenario.candidate_rows().map_or(0, |rows| rows.len());
    let to_degrees = scenario.to_degrees();
    let town = |position: Point| {
        let position = to_degrees(position)?;
        Some(nearest_town(position).describe(position, unit))
    };
    let facility = |(open, nearest): (&pmedian::Facility, Option<usize>)| Facility {
        at: open.position,
        label: scenario.site_label(open.placement),
        position: Position::new(study, open.position),
        fixed: matches!(open.placement, Placement::Fixed(_)),
        points: open.points,
        weight: open.weight,
        cost: open.transport_cost,
        mean_distance: open.mean_distance.filter(|_| has_distances),
        max_distance: open.max_distance.filter(|_| has_distances),
        name: scenario.site_name(open.placement),
        nearest_point: nearest.map(|row| row + 1),
        nearest_name: nearest.and_then(|row| scenario.demand_file().rows.name(row)),
        opening_cost: open.opening_cost,
        load: open.load,
        capacity: open.capacity,
        candidate: match open.placement {
            Placement::Candidate(index) if index < listed => Some(index + 1),
            _ => None,
        },
        nearest_town: open.position.and_then(town),
        handling_cost: open.handling_cost,
        inbound_cost: open.inbound_cost,
        min_load: study.site(open.placement).min_load,
    };
    let nearest = nearest_rows(study, plan).into_iter().map(|row| row.filter(|_| has_distances));
    plan.facilities().iter().zip(nearest).map(facility).collect()
}

/// The row nearest to each facility, even if another serves it.
fn nearest_rows(study: &Study, plan: &Plan) -> Vec<Option<usize>> {
    let mut nearest = vec![(f64::INFINITY, None); plan.facilities().len()];
    for service in plan.services() {
        let best = &mut nearest[service.facility as usize];
        if service.distance < best.0 {
            *best = (service.distance, Some(service.row as usize));
        }
    }
    // Where loads and costs do not bear on it, a row is no nearer to another facility than to its
    // own, which rules out nearly every pair.
    let goes_to_nearest =
        !(study.has_capacity() || study.has_min_load() || study.cheapest_may_be_farther());
    let mut loosest: Vec<(f64, usize)> = nearest.iter().map(|best| best.0).zip(0..).collect();
    loosest.sort_by(|a, b| b.0.total_cmp(&a.0));
    let uncovered = study.max_distance().filter(|_| study.objective() == Objective::Coverage);
    let unserved = plan.unserved().iter().map(|&(row, _)| (row, uncovered.unwrap_or(0.0)));
    for (row, distance) in plan.services().iter().map(|it| (it.row, it.distance)).chain(unserved) {
        let (row, own) = (row as usize, if goes_to_nearest { distance } else { 0.0 });
        for &(_, facility) in loosest.iter().take_while(|(reach, _)| own < *reach) {
            if own < nearest[facility].0 {
                let distance = study.distance(plan.facilities()[facility].placement, row);
                if distance < nearest[facility].0 {
                    nearest[facility] = (distance, Some(row));
                }
            }
        }
    }
    nearest.into_iter().map(|(_, row)| row).collect()
}

#[cfg(test)]
mod tests {
    use pmedian::Share;
    use pmedian_surfaces::{MapOptions, generate};

    use super::*;

    #[test]
    fn the_nearest_rows_are_those_of_a_plain_search() {
        for (points, sites) in [(5, 40), (60, 40), (500, 7)] {
            let map = |n, seed| generate(&MapOptions::default().with_points(n), seed).unwrap();
            let (demand, map) = (map(points, 1), map(sites, 2));
            let expected: Vec<_> =
                map.assign(demand.points()).sites.into_iter().map(Some).collect();
            let new: Vec<_> = map.points().iter().copied().map(Placement::Anywhere).collect();
            let study = Study::builder(demand).build().unwrap();
            assert_eq!(nearest_rows(&study, &Plan::nearest(&study, &new).unwrap()), expected);

            let study = study.to_builder().capacity(1e9).build().unwrap();
            let in_turn = |row| Share { row, facility: row % sites as u32, share: 1.0 };
            let shares: Vec<_> = (0..points as u32).map(in_turn).collect();
            assert_eq!(nearest_rows(&study, &Plan::new(&study, &new, &shares).unwrap()), expected);
        }
    }
}
