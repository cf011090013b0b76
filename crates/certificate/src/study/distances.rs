//! A study's distances, worked out afresh. Sites are numbered fixed first, then the candidates.

use pmedian_geom::Point;
use pmedian_study::{Distances, Network, Site, Study, TableColumn};
use rayon::prelude::*;

use super::balls::Balls;
use super::roads::{Graph, Targets};
use super::sketch::factor;
use crate::rounding::{mul_down, widen};
use crate::space::Space;

/// The site of this number.
pub(super) fn site(study: &Study, number: usize) -> Site {
    match number.checked_sub(study.fixed().len()) {
        Some(candidate) => study.candidates().unwrap_or_default()[candidate],
        None => study.fixed()[number],
    }
}

/// The study's distance for one from its metric, table or network.
pub(super) fn finish(study: &Study, measured: f64) -> f64 {
    let distance = factor(study) * measured;
    if study.rounds_down() { distance.floor() } else { distance }
}

/// What no measured distance exceeds if the study's distance is at most `distance`.
pub(super) fn unfinish(study: &Study, distance: f64) -> f64 {
    widen((distance + f64::from(study.rounds_down())) / factor(study), 8)
}

/// A facility of a plan, as far as distances go.
pub(super) struct Origin<'a> {
    /// Its site's number. With a table or a network it has one.
    pub(super) number: Option<usize>,
    /// With straight distances it has one.
    pub(super) position: Option<Point>,
    pub(super) rows: &'a [u32],
}

/// The distance from each facility to each of its rows, or infinity.
pub(super) fn measure<S: Space>(space: &S, study: &Study, origins: &[Origin]) -> Vec<Vec<f64>> {
    let each = |from: &(dyn Fn(&Origin) -> Option<Vec<f64>> + Sync)| {
        let finished = |origin: &Origin| {
            let measured = from(origin).unwrap_or_else(|| vec![f64::INFINITY; origin.rows.len()]);
            measured.into_iter().map(|distance| finish(study, distance)).collect()
        };
        origins.par_iter().map(finished).collect()
    };
    match study.distances() {
        Distances::Straight(_) => each(&|origin| {
            let (site, points) = (space.place(origin.position?), study.demand()?.points());
            let distance = |&row: &u32| space.distance(space.place(points[row as usize]), site);
            Some(origin.rows.iter().map(distance).collect())
        }),
        Distances::Table(table) => each(&|origin| {
            let column = &table.columns()[origin.number?];
            Some(origin.rows.iter().map(|&row| column.distance(row as usize)).collect())
        }),
        Distances::Roads(network) => {
            let graph = Graph::new(network, false);
            each(&|origin| {
                let nodes = origin.rows.iter().map(|&row| network.point_nodes()[row as usize]);
                let source = network.site_nodes()[origin.number?];
                let mut distances = vec![f64::INFINITY; origin.rows.len()];
                for (index, found) in graph.distances(source, &Targets::new(nodes), f64::MAX) {
                    distances[index as usize] = found;
                }
                Some(distances)
            })
        }
    }
}

/// The pairs of a site and a row that a bound may need.
pub(super) struct Pairs<'a, S: Space> {
    space: &'a S,
    study: &'a Study,
    source: Source<'a, S>,
}

enum Source<'a, S: Space> {
    Straight(Balls<'a, S>),
    /// For each site, the study's distances.
    Listed(Vec<TableColumn>),
}

impl<'a, S: Space> Pairs<'a, S> {
    /// A pair that is farther apart than its row's radius may be left out.
    pub(super) fn new(space: &'a S, study: &'a Study, radii: &[f64]) -> Self {
        let source = match study.distances() {
            Distances::Straight(_) => {
                Source::Straight(Balls::new(space, study.demand().map_or(&[], |it| it.points())))
            }
            Distances::Table(table) => {
                let near = |column: &TableColumn| within(study, radii, column.iter());
                Source::Listed(table.columns().par_iter().map(near).collect())
            }
            Distances::Roads(network) => Source::Listed(along_roads(study, network, radii)),
        };
        Self { space, study, source }
    }

    /// Every distance that was kept, unless they are straight.
    pub(super) fn listed(&self) -> Option<impl Iterator<Item = (usize, f64)>> {
        let Source::Listed(columns) = &self.source else { return None };
        Some(columns.iter().flat_map(TableColumn::iter))
    }

    /// The tree over the rows, if distances are straight.
    pub(super) fn balls(&self) -> Option<&Balls<'a, S>> {
        if let Source::Straight(balls) = &self.source { Some(balls) } else { None }
    }

    /// Prepares [`Self::visit`] to pass over rows that are beyond these radii.
    pub(super) fn sieve(&self, radius: impl Fn(usize) -> f64) -> Vec<f64> {
        let Source::Straight(balls) = &self.source else { return Vec::new() };
        balls.radii(|row| unfinish(self.study, radius(row)))
    }

    /// Visits rows near a site, each with no more than its true distance.
    pub(super) fn visit(&self, number: usize, sieve: &[f64], mut visit: impl FnMut(usize, f64)) {
        let study = self.study;
        match &self.source {
            Source::Listed(columns) => columns[number].iter().for_each(|(row, it)| visit(row, it)),
            Source::Straight(balls) => {
                let position = site(study, number).position.unwrap_or_default();
                let floor = |measured: f64| match study.rounds_down() {
                    true => finish(study, measured),
                    false => mul_down(factor(study), self.space.at_least(measured)).max(0.0),
                };
                balls.visit(position, sieve, |row, measured| visit(row, floor(measured)));
            }
        }
    }
}

fn within(
    study: &Study,
    radii: &[f64],
    measured: impl Iterator<Item = (usize, f64)>,
) -> TableColumn {
    let pairs = measured.map(|(row, distance)| (row as u32, finish(study, distance)));
    let (rows, distances) = pairs.filter(|&(row, it)| it <= radii[row as usize]).unzip();
    TableColumn::sparse(rows, distances)
}

/// Searches from the sites, or backwards from the rows if they are fewer.
fn along_roads(study: &Study, network: &Network, radii: &[f64]) -> Vec<TableColumn> {
    let (sites, points) = (network.site_nodes(), network.point_nodes());
    let backwards = points.len() < sites.len();
    let graph = Graph::new(network, backwards);
    let targets = Targets::new(if backwards { sites } else { points }.iter().copied());
    let search =
        |source: u32, radius: f64| graph.distances(source, &targets, unfinish(study, radius));
    let column = |found: Vec<(u32, f64)>| {
        within(study, radii, found.into_iter().map(|(row, distance)| (row as usize, distance)))
    };
    if !backwards {
        let widest = radii.iter().copied().fold(0.0, f64::max);
        return sites.par_iter().map(|&node| column(search(node, widest))).collect();
    }
    let by_row: Vec<_> =
        points.par_iter().zip(radii).map(|(&node, &radius)| search(node, radius)).collect();
    let mut by_site = vec![Vec::new(); sites.len()];
    for (found, row) in by_row.into_iter().zip(0..) {
        found.into_iter().for_each(|(site, distance)| by_site[site as usize].push((row, distance)));
    }
    by_site.into_iter().map(column).collect()
}
