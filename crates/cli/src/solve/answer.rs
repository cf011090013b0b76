//! A solution in the analyst's terms. Its fields, in order, are the JSON that scripts rely on.

use std::borrow::Cow;

use pmedian::Outcome;
use pmedian_geom::{Assignment, Demand, Metric, Point};
use serde::Serialize;

use super::coverage::{Coverage, coverage, round_distances};
use crate::input::Input;

#[derive(Serialize)]
pub(super) struct Answer<'a> {
    #[serde(skip)]
    pub(super) outcome: &'a Outcome,
    pub(super) p: usize,
    pub(super) cost: f64,
    pub(super) lower_bound: Option<f64>,
    pub(super) gap: Option<f64>,
    pub(super) status: &'static str,
    pub(super) points: usize,
    pub(super) total_weight: f64,
    metric: &'static str,
    pub(super) units: Option<&'static str>,
    pub(super) mean_distance: f64,
    /// Over the points of positive weight.
    pub(super) max_distance: f64,
    pub(super) coverage: Vec<Coverage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) target: Option<Target>,
    pub(super) facilities: Vec<Facility<'a>>,
}

/// What `--mean-distance` asked for, and how far it was met.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Target {
    pub(super) mean_distance: f64,
    pub(super) reached: bool,
    pub(super) proven_least: bool,
}

#[derive(Serialize)]
pub(super) struct Facility<'a> {
    #[serde(flatten)]
    position: Position,
    pub(super) fixed: bool,
    /// The rows that it is nearest to, those of zero weight included.
    pub(super) points: usize,
    pub(super) weight: f64,
    cost: f64,
    /// None where it serves no weight.
    pub(super) mean_distance: Option<f64>,
    pub(super) max_distance: Option<f64>,
    /// A fixed site's own name.
    pub(super) name: Option<Cow<'a, str>>,
    /// The nearest demand point, counted from 1.
    pub(super) nearest_point: usize,
    pub(super) nearest_name: Option<Cow<'a, str>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Position {
    Plane { x: f64, y: f64 },
    Sphere { lon: f64, lat: f64 },
}

/// What one site serves.
#[derive(Clone, Copy, Default)]
struct Load {
    points: usize,
    weight: f64,
    cost: f64,
    longest: f64,
}

impl<'a> Answer<'a> {
    /// With no `within` given, the coverage is reported at round distances.
    pub(super) fn new(
        input: &'a Input,
        outcome: &'a Outcome,
        assignment: &Assignment,
        within: &[f64],
    ) -> Self {
        let (demand, solution) = (&input.file.demand, &outcome.solution);
        let sites = solution.sites();
        let loads = loads(demand, assignment, sites.len());
        let nearest = nearest_points(demand, assignment, sites);
        let units = match demand.metric() {
            Metric::GreatCircle(unit) => Some(unit.symbol()),
            _ => None,
        };
        let facility = |index: usize| {
            let (Point { x, y }, load) = (sites[index], loads[index]);
            let fixed = input.fixed.as_ref().filter(|fixed| index < fixed.points.len());
            Facility {
                position: match units {
                    Some(_) => Position::Sphere { lon: x, lat: y },
                    None => Position::Plane { x, y },
                },
                fixed: fixed.is_some(),
                points: load.points,
                weight: load.weight,
                cost: load.cost,
                mean_distance: (load.weight > 0.0).then(|| load.cost / load.weight),
                max_distance: (load.weight > 0.0).then_some(load.longest),
                name: fixed.and_then(|fixed| fixed.rows.name(index)),
                nearest_point: nearest[index] + 1,
                nearest_name: input.file.rows.name(nearest[index]),
            }
        };
        let mean_distance = solution.cost() / demand.total_weight();
        let max_distance = loads.iter().map(|load| load.longest).fold(0.0, f64::max);
        let round = round_distances(mean_distance, max_distance);
        let limits = if within.is_empty() { &round } else { within };
        Self {
            outcome,
            p: outcome.p,
            cost: solution.cost(),
            lower_bound: outcome.lower_bound,
            gap: outcome.gap(),
            status: outcome.status.name(),
            points: demand.points().len(),
            total_weight: demand.total_weight(),
            metric: demand.metric().name(),
            units,
            mean_distance,
            max_distance,
            coverage: coverage(demand, &assignment.distances, limits),
            target: None,
            facilities: (0..sites.len()).map(facility).collect(),
        }
    }
}

fn loads(demand: &Demand, assignment: &Assignment, sites: usize) -> Vec<Load> {
    let mut loads = vec![Load::default(); sites];
    let rows = assignment.sites.iter().zip(&assignment.distances).zip(demand.weights());
    for ((&site, &distance), &weight) in rows {
        let load = &mut loads[site];
        load.points += 1;
        load.weight += weight;
        load.cost += weight * distance;
        if weight > 0.0 {
            load.longest = load.longest.max(distance);
        }
    }
    loads
}

/// The index of the demand point nearest to each site, even if another site serves it.
fn nearest_points(demand: &Demand, assignment: &Assignment, sites: &[Point]) -> Vec<usize> {
    let mut nearest = vec![(f64::INFINITY, 0); sites.len()];
    for (index, (&site, &distance)) in
        assignment.sites.iter().zip(&assignment.distances).enumerate()
    {
        if distance < nearest[site].0 {
            nearest[site] = (distance, index);
        }
    }
    // A point is no nearer to another site than to its own, which rules out nearly every pair.
    let mut loosest: Vec<(f64, usize)> = nearest.iter().map(|best| best.0).zip(0..).collect();
    loosest.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (index, (&point, &own)) in demand.points().iter().zip(&assignment.distances).enumerate() {
        for &(_, site) in loosest.iter().take_while(|(reach, _)| own < *reach) {
            if own < nearest[site].0 {
                let distance = demand.metric().distance(point, sites[site]);
                if distance < nearest[site].0 {
                    nearest[site] = (distance, index);
                }
            }
        }
    }
    nearest.into_iter().map(|(_, index)| index).collect()
}

#[cfg(test)]
mod tests {
    use pmedian_surfaces::{MapOptions, generate};

    use super::*;

    #[test]
    fn the_nearest_points_are_those_of_a_plain_search() {
        for (points, sites) in [(5, 40), (60, 40), (500, 7)] {
            let map = |n, seed| generate(&MapOptions::default().with_points(n), seed).unwrap();
            let (demand, sites) = (map(points, 1), map(sites, 2));
            let found = nearest_points(&demand, &demand.assign(sites.points()), sites.points());
            assert_eq!(found, sites.assign(demand.points()).sites);
        }
    }
}
