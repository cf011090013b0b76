//! The sources: what a facility pays for its weight, and what a source earns at prices on that.
//!
//! Each listed site pays a price for each unit of weight that it serves. A source then earns like a
//! site whose rows are the sites: a knapsack of what their prices exceed its own costs by.

use pmedian_geom::Point;
use pmedian_study::{Distances, Source, Study};

use super::distances::{finish, site};
use super::knapsack::{Item, Knapsack};
use super::loss;
use super::roads::{Graph, Targets};
use super::sketch::factor;
use crate::rounding::{add_down, add_up, mul_down, mul_up, widen};
use crate::space::Space;

pub(super) struct Supply<'a, S: Space> {
    space: &'a S,
    study: &'a Study,
    /// From each source to each listed site, unless distances are straight.
    given: Option<Vec<Vec<f64>>>,
}

impl<'a, S: Space> Supply<'a, S> {
    pub(super) fn new(space: &'a S, study: &'a Study) -> Self {
        let given = study.terms().inbound.as_ref().and_then(|distances| match distances {
            Distances::Straight(_) => None,
            Distances::Table(table) => {
                let sites = || 0..table.points();
                Some(
                    table
                        .columns()
                        .iter()
                        .map(|it| sites().map(|site| it.distance(site)).collect())
                        .collect(),
                )
            }
            Distances::Roads(network) => {
                let (graph, sites) = (Graph::new(network, false), network.point_nodes());
                let targets = Targets::new(sites.iter().copied());
                let from = |&node: &u32| {
                    let mut distances = vec![f64::INFINITY; sites.len()];
                    for (site, distance) in graph.distances(node, &targets, f64::MAX) {
                        distances[site as usize] = distance;
                    }
                    distances
                };
                Some(network.site_nodes().iter().map(from).collect())
            }
        });
        Self { space, study, given }
    }

    /// From a source to a facility, which has a number if it is listed; and no more than the truth.
    pub(super) fn distance(
        &self,
        source: usize,
        number: Option<usize>,
        at: Option<Point>,
    ) -> [f64; 2] {
        let (space, study) = (self.space, self.study);
        if let Some(given) = &self.given {
            let distance = number.map_or(f64::INFINITY, |number| given[source][number]);
            return [if study.rounds_down() { distance.floor() } else { distance }; 2];
        }
        let Some((from, to)) = study.sources()[source].position.zip(at) else {
            return [f64::INFINITY; 2];
        };
        let measured = space.distance(space.place(from), space.place(to));
        let floor = mul_down(factor(study), space.at_least(measured)).max(0.0);
        [finish(study, measured), if study.rounds_down() { finish(study, measured) } else { floor }]
    }

    /// At most what a unit of weight is charged from a source to a listed site.
    fn unit_cost(&self, source: usize, number: usize) -> f64 {
        match self.distance(source, Some(number), site(self.study, number).position)[1] {
            f64::INFINITY => f64::INFINITY,
            distance => unit_cost(self.study, source, distance),
        }
    }

    /// What each listed site pays for a unit of weight: its own least cost, and its premium.
    pub(super) fn prices(&self, premiums: &[f64]) -> Vec<f64> {
        let price = |number: usize| {
            let least = blend(self.study, |source| self.unit_cost(source, number));
            add_down(least, premiums.get(number).copied().unwrap_or(0.0))
        };
        (0..listed(self.study)).map(price).collect()
    }

    /// At least what each source earns at these prices, before its opening cost.
    pub(super) fn values(&self, prices: &[f64]) -> Vec<f64> {
        let study = self.study;
        let rows = study.weights().iter().zip(study.loads()).filter(|(weight, _)| **weight > 0.0);
        let lightest = rows.map(|(weight, load)| load / weight).fold(f64::INFINITY, f64::min);
        let total = study.weights().iter().copied().fold(0.0, add_up);
        // No site serves more weight than this.
        let most = |number: usize| match site(study, number).capacity {
            Some(capacity) => widen(capacity * (1.0 + Study::ROUNDING) / lightest, 8).min(total),
            None => total,
        };
        let value = |(index, source): (usize, &Source)| {
            let item = |(number, &price): (usize, &f64)| {
                let gain = (price - self.unit_cost(index, number)).max(0.0);
                Item { gain: mul_up(widen(gain, 2), most(number)), load: most(number) }
            };
            Knapsack::of_source(source).ceiling(prices.iter().enumerate().map(item), false)
        };
        study.sources().iter().enumerate().map(value).collect()
    }

    /// At least what any plan's supply costs, if no facility anywhere is farther from a source.
    pub(super) fn dearest(&self, farthest: f64) -> f64 {
        let study = self.study;
        let given = self.given.iter().flatten().flatten().copied().filter(|it| it.is_finite());
        let longest = given.reduce(f64::max).unwrap_or(farthest);
        let unit_costs = study.sources().iter().map(|source| source.unit_cost);
        let unit =
            unit_costs.reduce(f64::max).map_or(0.0, |it| it + study.inbound_rate() * longest);
        let sent = widen(unit * study.total_weight(), study.weights().len() + 16);
        study.sources().iter().map(|source| source.opening_cost).fold(sent, add_up)
    }
}

/// The number of fixed sites and candidates.
pub(super) fn listed(study: &Study) -> usize {
    study.fixed().len() + study.candidates().map_or(0, <[_]>::len)
}

/// At most what a unit of weight is charged from a source that is at least this far.
pub(super) fn unit_cost(study: &Study, source: usize, distance: f64) -> f64 {
    let inbound = mul_down(study.inbound_rate(), distance).max(0.0);
    if loss::is_coverage(study) {
        0.0
    } else {
        add_down(inbound, study.sources()[source].unit_cost)
    }
}

/// At most the mean of the sources' costs by their shares, or with no shares the least.
pub(super) fn blend(study: &Study, cost: impl Fn(usize) -> f64) -> f64 {
    let shares = study.sources().iter().filter_map(|source| source.share);
    match shares.clone().fold(0.0, add_up) {
        0.0 => (0..study.sources().len()).map(cost).reduce(f64::min).unwrap_or(0.0),
        total => {
            let parts = shares.map(|share| (share / total).next_down()).enumerate();
            let parts = parts.filter(|part| part.1 > 0.0);
            parts.map(|(source, part)| mul_down(part, cost(source)).max(0.0)).fold(0.0, add_down)
        }
    }
}
