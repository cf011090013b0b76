//! One plan on the map: its sites and their colours, and who serves each dot.

use std::collections::BTreeMap;

use pmedian_geom::{Demand, Metric, Point};
use pmedian_study::{Distances, Service, Study};
use serde::Serialize;

use super::areas::areas_of;
use super::captioned::Source;
use super::colours::colours_of;
use super::ground::{Layer, reach_layers};
use super::path::{Pixel, push_line, rounded};
use super::projection::{Projection, Surface};
use super::scene::Scene;
use super::supply::{Supplier, suppliers};
use super::thin::Detail;
use super::{Plan, PlanMap};

/// Sites carry their numbers while no more than this many are in view.
pub(super) const MOST_NUMBERED: usize = 60;
/// More lines from dots to sites than this, or circles about sites, would hide the map.
const MOST_SPOKES: usize = 15_000;
pub(super) const MOST_CIRCLES: usize = 100;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Layout {
    pub(super) sites: Vec<Site>,
    pub(super) sources: Vec<Supplier>,
    /// Whether each dot goes to the site that is nearest in a straight line.
    pub(super) is_nearest: bool,
    /// How opaque the lines from dots to their sites are; zero if there are none.
    pub(super) spoke_opacity: f64,
    /// Path data of the borders between areas.
    pub(super) borders: String,
    /// For each dot, the site that serves most of it, or −1; and the distance from there.
    owners: Vec<i32>,
    distances: Vec<f64>,
    /// The dots that several sites share, or that are served only in part.
    splits: BTreeMap<usize, Vec<Part>>,
    /// The dots beyond the maximum distance or, with no plan, those at fault.
    pub(super) ringed: Vec<usize>,
    /// With no plan: what is wrong with some of those dots, and path data of the circle about each
    /// in which a facility would have to stand.
    faults: BTreeMap<usize, String>,
    pub(super) fault_circles: String,
    /// The dots with demand that go unserved, in whole or in part.
    pub(super) unserved: Vec<usize>,
    /// The roads that each site reaches, if they are drawn.
    pub(super) reach: Vec<Layer>,
    /// The distance that the circles, the rings and the reach are about.
    #[serde(skip)]
    pub(super) radius: Option<f64>,
    /// The percent of the cost that the sites' leeway is about.
    #[serde(skip)]
    pub(super) leeway: f64,
}

/// A site, its share of a dot, and its distance.
pub(super) type Part = (usize, f64, f64);

#[derive(Default, Serialize)]
pub(super) struct Site {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) at: Option<Pixel>,
    pub(super) fixed: bool,
    pub(super) colour: &'static str,
    /// Path data of its service area, and of the circle at the maximum distance. Either may be empty.
    pub(super) area: String,
    pub(super) circle: String,
    /// Path data of the area in which it could stand instead, if that is known.
    pub(super) leeway: String,
    pub(super) full: bool,
    name: String,
}

impl Layout {
    pub(super) fn new(scene: &Scene<'_>, plan: &Plan<'_>, detail: Detail) -> Self {
        let study = plan.study(scene.map.study);
        let is_nearest = match (plan.source, study) {
            (Source::Solution(_), _) => true,
            (_, study) => study.is_some_and(|study| {
                matches!(study.distances(), Distances::Straight(_))
                    && !study.has_capacity()
                    && !study.has_min_load()
                    && !study.cheapest_may_be_farther()
            }),
        };
        let radius = plan.radius.or(study.and_then(Study::max_distance));
        let mut layout = Self { is_nearest, radius, leeway: plan.leeway.1, ..Self::default() };
        match plan.source {
            Source::Solution(solution) => layout.serve_nearest(scene, solution.sites()),
            Source::Plan(plan) => layout.serve(study, rows_of(scene), plan.services()),
        }
        layout.add_sites(scene, study, &plan.sites());
        layout.describe_sites(plan);
        if let Source::Plan(own) = plan.source {
            let (flows, names) = (Some(own.flows()), &plan.source_names);
            layout.sources = suppliers(&scene.projection, study, flows, &layout.sites, names);
        }
        for (site, ring) in layout.sites.iter_mut().zip(&plan.leeway.0) {
            let closed = ring.iter().chain(ring.first()).map(|&at| scene.projection.pixel(at));
            push_arcs(&mut site.leeway, &scene.projection, &closed.collect::<Vec<_>>());
        }
        let colours = layout.sites.iter().map(|site| site.colour);
        layout.reach = reach_layers(scene, &plan.reach, colours, detail);
        let is_placed = layout.sites.iter().any(|site| site.at.is_some());
        if !is_nearest && is_placed && layout.reach.is_empty() && scene.dots.len() <= MOST_SPOKES {
            layout.spoke_opacity = rounded((10.0 / (scene.dots.len() as f64).sqrt()).min(0.5));
        }
        layout
    }

    /// The demand unserved, and the sites that are open in any case.
    pub(super) fn with_no_plan(scene: &Scene<'_>) -> Self {
        let fixed = scene.map.study.map_or(&[][..], Study::fixed);
        let radius = scene.map.study.and_then(Study::max_distance);
        let mut layout = Self { radius, ..Self::default() };
        layout.add_sites(
            scene,
            scene.map.study,
            &Vec::from_iter(fixed.iter().map(|site| (site.position, true))),
        );
        layout.sources = suppliers(&scene.projection, scene.map.study, None, &[], &[]);
        layout.blame(scene.map, rows_of(scene));
        let radius = radius.filter(|_| layout.ringed.len() <= MOST_CIRCLES);
        if let Some(radius) =
            radius.and_then(|limit| service_radius(scene, scene.map.study?, limit))
        {
            for &dot in &layout.ringed {
                let circle = scene.projection.circle(scene.dots[dot].point, radius);
                push_arcs(&mut layout.fault_circles, &scene.projection, &circle);
            }
        }
        layout
    }

    /// Who serves these rows, which have no positions.
    pub(super) fn without_map(map: &PlanMap<'_>, plan: Option<&Plan<'_>>, rows: &[usize]) -> Self {
        let study = plan.map_or(map.study, |plan| plan.study(map.study));
        let radius = plan.and_then(|plan| plan.radius).or(study.and_then(Study::max_distance));
        let (mut layout, rows) = (Self { radius, ..Self::default() }, rows.iter().copied());
        match plan.map(|plan| (plan, plan.source)) {
            Some((plan, Source::Plan(source))) => {
                layout.serve(study, rows, source.services());
                layout.sites.resize_with(source.facilities().len(), Site::default);
                layout.describe_sites(plan);
            }
            _ => layout.blame(map, rows),
        }
        layout
    }

    /// Leaves these rows unserved, and rings those at fault.
    fn blame(&mut self, map: &PlanMap<'_>, rows: impl Iterator<Item = usize> + Clone) {
        self.serve(map.study, rows.clone(), &[]);
        self.unserved.clear();
        let at_fault: BTreeMap<usize, usize> = map.rows_at_fault.iter().copied().zip(0..).collect();
        for (dot, row) in rows.enumerate() {
            let Some(&rank) = at_fault.get(&row) else { continue };
            self.ringed.push(dot);
            self.faults.extend(map.reason.1.get(rank).map(|note| (dot, note.clone())));
        }
    }

    fn describe_sites(&mut self, plan: &Plan<'_>) {
        for (index, site) in self.sites.iter_mut().enumerate() {
            site.colour = plan.colours.get(index).copied().unwrap_or(site.colour);
            site.name = plan.names.get(index).cloned().unwrap_or_default();
            site.full = plan.is_full(index);
        }
    }

    /// Who serves a dot.
    pub(super) fn parts(&self, dot: usize) -> Vec<Part> {
        let whole = usize::try_from(self.owners[dot]).map(|site| (site, 1.0, self.distances[dot]));
        self.splits.get(&dot).cloned().unwrap_or_else(|| Vec::from_iter(whole))
    }

    /// The site that serves most of a dot.
    pub(super) fn owner(&self, dot: usize) -> Option<&Site> {
        self.sites.get(usize::try_from(self.owners[dot]).ok()?)
    }

    pub(super) fn has_splits(&self) -> bool {
        !self.splits.is_empty()
    }

    fn add_sites(
        &mut self,
        scene: &Scene<'_>,
        study: Option<&Study>,
        sites: &[(Option<Point>, bool)],
    ) {
        let projection = &scene.projection;
        // Areas that are not drawn still tell which sites should differ in colour.
        let areas = areas_of(projection, sites);
        // An area would claim the rows in it that are not served.
        let has_areas =
            self.is_nearest && scene.outlines.paths.is_empty() && self.unserved.is_empty();
        let radius = self.radius.filter(|_| sites.len() <= MOST_CIRCLES);
        let radius = radius.and_then(|limit| service_radius(scene, study?, limit));
        for ((&(position, fixed), area), colour) in sites.iter().zip(&areas).zip(colours_of(&areas))
        {
            let at = position.map(|position| projection.pixel(position).map(rounded));
            let mut site = Site { at, fixed, colour, ..Site::default() };
            if has_areas {
                area.rings.iter().for_each(|ring| push_line(&mut site.area, ring));
                self.borders += &area.borders;
            }
            if let Some((position, radius)) = position.zip(radius) {
                push_arcs(&mut site.circle, projection, &projection.circle(position, radius));
            }
            self.sites.push(site);
        }
    }

    fn serve(
        &mut self,
        study: Option<&Study>,
        rows: impl Iterator<Item = usize>,
        services: &[Service],
    ) {
        let has_demand = |row: usize| study.is_some_and(|study| study.has_demand(row));
        let reach = match (study, self.radius) {
            (Some(study), radius) if radius == study.max_distance() => study.reach(),
            (_, radius) => radius.map_or(f64::INFINITY, |radius| radius * (1.0 + Study::ROUNDING)),
        };
        for (index, row) in rows.enumerate() {
            let before =
                |row: usize| services.partition_point(|service| (service.row as usize) < row);
            let own = &services[before(row)..before(row + 1)];
            let largest = own.iter().max_by(|a, b| a.share.total_cmp(&b.share));
            self.owners.push(largest.map_or(-1, |service| service.facility as i32));
            self.distances.push(largest.map_or(0.0, |service| short(service.distance)));
            if own.iter().any(|service| service.share < 1.0) {
                let part = |s: &Service| (s.facility as usize, short(s.share), short(s.distance));
                self.splits.insert(index, own.iter().map(part).collect());
            }
            if has_demand(row) && own.iter().any(|service| service.distance > reach) {
                self.ringed.push(index);
            }
            let served: f64 = own.iter().map(|service| service.share).sum();
            if has_demand(row) && served < 1.0 - Study::ROUNDING {
                self.unserved.push(index);
            }
        }
    }

    /// A solution has no assignment of its own.
    fn serve_nearest(&mut self, scene: &Scene<'_>, sites: &[Point]) {
        let dots = scene.dots.iter().map(|dot| [dot.point.x, dot.point.y, 1.0]);
        let served: Vec<(usize, f64)> = match Demand::from_rows(scene.metric, dots) {
            Ok(dots) => {
                let nearest = dots.assign(sites);
                nearest.sites.into_iter().zip(nearest.distances).collect()
            }
            // Dots are refused only if they span under 1e-100, where one site is as near as another.
            Err(_) => scene
                .dots
                .iter()
                .map(|dot| (0, scene.metric.distance(dot.point, sites[0])))
                .collect(),
        };
        (self.owners, self.distances) =
            served.into_iter().map(|(site, distance)| (site as i32, short(distance))).unzip();
    }
}

/// The row that each dot stands for.
fn rows_of<'a>(scene: &'a Scene<'_>) -> impl Iterator<Item = usize> + Clone + 'a {
    scene.dots.iter().map(|dot| dot.index)
}

/// Appends a line, broken where it crosses the world's cut.
fn push_arcs(path: &mut String, projection: &Projection, pixels: &[Pixel]) {
    let arcs = pixels.chunk_by(|a, b| (a[0] - b[0]).abs() <= projection.longest_step());
    arcs.for_each(|arc| push_line(path, arc));
}

/// A distance as a radius on the map, if it is straight and short enough to show.
fn service_radius(scene: &Scene<'_>, study: &Study, limit: f64) -> Option<f64> {
    let Distances::Straight(factor) = study.distances() else { return None };
    let radius = if study.rounds_down() { limit.floor() + 1.0 } else { limit } / factor;
    match (scene.metric, scene.projection.surface) {
        (Metric::GreatCircle(unit), _) => {
            Some(radius / unit.earth_radius()).filter(|&angle| angle < 2.0)
        }
        (_, Surface::Plane { size, .. }) => Some(radius).filter(|&radius| radius < 3.0 * size),
        _ => None,
    }
}

/// To the four digits that the page shows.
fn short(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
