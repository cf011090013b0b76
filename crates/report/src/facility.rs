//! A facility in the analyst's terms. Its fields, in order, are those of the JSON.

use std::borrow::Cow;

use pmedian::{Demand, DistanceTable, Metric, Placement, Plan, Point, Study};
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

/// The row nearest to each facility, even if another serves it. Of equals, one of its own wins.
fn nearest_rows(study: &Study, plan: &Plan) -> Vec<Option<usize>> {
    let mut nearest = vec![(f64::INFINITY, None); plan.facilities().len()];
    let mut offer = |facility: usize, row: usize, distance: f64| {
        if distance < nearest[facility].0 {
            nearest[facility] = (distance, Some(row));
        }
    };
    plan.services().iter().for_each(|it| offer(it.facility as usize, it.row as usize, it.distance));
    let rows = match (study.table(), study.demand()) {
        (Some(table), _) => least_of_columns(study, table, plan),
        (None, Some(demand)) => nearest_on_map(demand, plan),
        (None, None) => Vec::new(),
    };
    for (facility, (open, row)) in plan.facilities().iter().zip(rows).enumerate() {
        row.into_iter().for_each(|row| offer(facility, row, study.distance(open.placement, row)));
    }
    nearest.into_iter().map(|(_, row)| row).collect()
}

fn least_of_columns(study: &Study, table: &DistanceTable, plan: &Plan) -> Vec<Option<usize>> {
    let least = |open: &pmedian::Facility| {
        let site = study.site_number(open.placement)?;
        Some(table.columns()[site].iter().min_by(|a, b| a.1.total_cmp(&b.1))?.0)
    };
    plan.facilities().iter().map(least).collect()
}

/// The usual search for nearest sites with the parts exchanged, which spares a pass over every pair.
fn nearest_on_map(demand: &Demand, plan: &Plan) -> Vec<Option<usize>> {
    let positions = plan.facilities().iter().map(|open| open.position.unwrap_or_default());
    let sites = Demand::from_rows(demand.metric(), positions.map(|at| [at.x, at.y, 1.0]));
    sites.iter().flat_map(|sites| sites.assign(demand.points()).sites).map(Some).collect()
}

#[cfg(test)]
mod tests {
    use pmedian::{Share, Site, TableColumn};
    use pmedian_surfaces::{MapOptions, generate};

    use super::*;

    #[test]
    fn the_nearest_rows_are_those_of_a_plain_search() {
        for (points, sites) in [(5, 40), (60, 40), (500, 7)] {
            let map = |n, seed| generate(&MapOptions::default().with_points(n), seed).unwrap();
            let (demand, map) = (map(points, 1), map(sites, 2));
            let distances = |&site: &Point| -> Vec<f64> {
                demand.points().iter().map(|&at| Metric::Euclidean.distance(at, site)).collect()
            };
            let columns: Vec<_> = map.points().iter().map(distances).collect();
            let least = |own: &Vec<f64>| (0..points).min_by(|&a, &b| own[a].total_cmp(&own[b]));
            let expected: Vec<_> = columns.iter().map(least).collect();
            let new: Vec<_> = map.points().iter().copied().map(Placement::Anywhere).collect();
            let study = Study::builder(demand).build().unwrap();
            assert_eq!(nearest_rows(&study, &Plan::nearest(&study, &new).unwrap()), expected);

            let study = study.to_builder().capacity(1e9).build().unwrap();
            let in_turn = |row| Share { row, facility: row % sites as u32, share: 1.0 };
            let shares: Vec<_> = (0..points as u32).map(in_turn).collect();
            assert_eq!(nearest_rows(&study, &Plan::new(&study, &new, &shares).unwrap()), expected);

            let table =
                DistanceTable::new(points, columns.into_iter().map(TableColumn::dense).collect());
            let listed = study.to_builder().capacity(None).candidates(vec![Site::default(); sites]);
            let study = listed.table(table.unwrap()).build().unwrap();
            let new: Vec<_> = (0..sites).map(Placement::Candidate).collect();
            assert_eq!(nearest_rows(&study, &Plan::new(&study, &new, &shares).unwrap()), expected);
        }
    }
}
