//! The allowed ground and its border, as far as a proof asks about them.
//!
//! An edge is divided wherever another polygon's meets it, and a part is on the border if there is
//! allowed ground within half the tolerance on one side.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use pmedian_geom::{Bounds, Point};
use pmedian_study::{Area, Study};
use rstar::{AABB, RTree, RTreeObject};

/// As a share of the largest coordinate, which on the sphere is 360.
const TOLERANCE: f64 = 128.0 * f64::EPSILON;

type Line = [Point; 2];
type Window = AABB<[f64; 2]>;

struct Edge {
    ends: Line,
    polygon: usize,
    /// Its parts on the border.
    border: OnceLock<Box<[Line]>>,
}

impl RTreeObject for Edge {
    type Envelope = Window;

    fn envelope(&self) -> Window {
        window(self.ends, 0.0)
    }
}

/// An area's edges, and whether facilities must be in it.
struct Layer {
    edges: RTree<Edge>,
    is_inside: bool,
}

pub(in crate::study) struct Ground {
    layers: Vec<Layer>,
    is_sphere: bool,
    pub(super) tolerance: f64,
}

impl Ground {
    /// None if the study has no areas.
    pub(in crate::study) fn of(study: &Study) -> Option<Self> {
        let is_sphere = study.inside().iter().chain(study.outside()).next()?.is_sphere();
        let inside = study.inside().iter().map(|area| Layer::new(area, true));
        let outside = study.outside().iter().map(|area| Layer::new(area, false));
        let corners = super::around(study, std::iter::empty()).map(|it| [it.min, it.max]);
        let sizes = corners.into_iter().flatten().map(|at| at.x.abs().max(at.y.abs()));
        let tolerance = TOLERANCE * if is_sphere { 360.0 } else { sizes.fold(0.0, f64::max) };
        Some(Self { layers: inside.chain(outside).collect(), is_sphere, tolerance })
    }

    /// Whether a point is on allowed ground, or within so many tolerances of its border.
    pub(in crate::study) fn allows(&self, point: Point, tolerances: f64) -> bool {
        let point = self.on_chart(point);
        let passes = |line: Line, by: f64| clip(line, window([point; 2], by)).is_some();
        let (margin, sliver) = (tolerances * self.tolerance, 0.25 * self.tolerance);
        let mut is_in_sliver = false;
        for (layer, edge, turn) in self.around([point; 2], margin) {
            if self.border(layer, edge).iter().any(|&line| passes(turned(line, turn), margin)) {
                return true;
            }
            is_in_sliver |= passes(turned(edge.ends, turn), sliver);
        }
        !is_in_sliver && self.is_open(point, None)
    }

    pub(super) fn is_empty(&self) -> bool {
        let has_border = |(index, layer): (usize, &Layer)| {
            layer.edges.iter().any(|edge| !self.border(index, edge).is_empty())
        };
        !self.allows(Point::new(1.0, 1.0), 0.5) && !self.layers.iter().enumerate().any(has_border)
    }

    /// The border within half a tolerance of a box, unless more than so many edges are near it.
    pub(super) fn border_in(&self, Bounds { min, max }: Bounds, most: usize) -> Option<Vec<Line>> {
        let (within, mut near) = (window([min, max], 0.5 * self.tolerance), Vec::new());
        for (index, layer) in self.layers.iter().enumerate() {
            let (edges, before) = (layer.edges.locate_in_envelope_intersecting(within), near.len());
            let crossing = edges.filter(|edge| clip(edge.ends, within).is_some());
            near.extend(crossing.take(most + 1).map(|edge| (index, edge)));
            let middle = self.on_chart(Point::new(min.x.midpoint(max.x), min.y.midpoint(max.y)));
            if near.len() == before && !layer.lets(middle, None) {
                return Some(Vec::new());
            }
        }
        let border = near.iter().flat_map(|&(layer, edge)| self.border(layer, edge));
        (near.len() <= most).then(|| border.filter_map(|&line| clip(line, within)).collect())
    }

    fn on_chart(&self, mut point: Point) -> Point {
        if self.is_sphere {
            point.x += 360.0 * (f64::from(point.x < -180.0) - f64::from(point.x >= 180.0));
            point.y = point.y.abs().min(90.0 - 0.5 * self.tolerance).copysign(point.y);
        }
        point
    }

    /// The edges near a line, each with its layer and the turn of the globe that brings it there.
    fn around(&self, line: Line, margin: f64) -> Vec<(usize, &Edge, f64)> {
        let (turns, mut found) = (if self.is_sphere { 3 } else { 1 }, Vec::new());
        for turn in [0.0, -360.0, 360.0].into_iter().take(turns) {
            for (index, layer) in self.layers.iter().enumerate() {
                let within = window(turned(line, -turn), margin);
                let edges = layer.edges.locate_in_envelope_intersecting(within);
                found.extend(edges.map(|edge| (index, edge, turn)));
            }
        }
        found
    }

    /// `own` is the layer and the polygon whose edge the point is on.
    fn is_open(&self, point: Point, own: Option<(usize, usize)>) -> bool {
        let polygon = |layer: usize| own.filter(|own| own.0 == layer).map(|own| own.1);
        let mut layers = self.layers.iter().enumerate();
        layers.all(|(index, layer)| layer.lets(self.on_chart(point), polygon(index)))
    }

    fn border<'a>(&self, layer: usize, edge: &'a Edge) -> &'a [Line] {
        edge.border.get_or_init(|| {
            let (line @ [from, to], own) = (edge.ends, (layer, edge.polygon));
            let length = libm::hypot(to.x - from.x, to.y - from.y);
            let (dx, dy) = ((to.x - from.x) / length, (to.y - from.y) / length);
            // A point's distance along the edge, and to its left.
            let local = |Point { x, y }| {
                let (x, y) = (x - from.x, y - from.y);
                (x * dx + y * dy, y * dx - x * dy)
            };
            let mut marks = Vec::new();
            for (index, other, turn) in self.around(line, self.tolerance) {
                if (index, other.polygon) != own || turn != 0.0 {
                    let [a, b] = turned(other.ends, turn).map(local);
                    let touching = [a, b].into_iter().filter(|end| end.1.abs() <= self.tolerance);
                    marks.extend(touching.map(|end| end.0));
                    let crosses = a.1.min(b.1) < 0.0 && a.1.max(b.1) >= 0.0;
                    marks.extend(crosses.then(|| a.0 + (b.0 - a.0) * (a.1 / (a.1 - b.1))));
                }
            }
            let middle = between(line, 0.5);
            if marks.is_empty() && !(self.is_sphere && middle.y.abs() == 90.0) {
                return self.is_open(middle, Some(own)).then_some(line).into_iter().collect();
            }
            let mut shares: Vec<_> = marks.iter().map(|it| (it / length).clamp(0.0, 1.0)).collect();
            shares.extend([0.0, 1.0]);
            shares.sort_unstable_by(f64::total_cmp);
            let has_open_side = |part: &&[f64; 2]| {
                let (Point { x, y }, step) =
                    (between(line, part[0].midpoint(part[1])), self.tolerance / 2.0);
                let side = |step: f64| self.is_open(Point::new(x - step * dy, y + step * dx), None);
                part[0] < part[1] && (side(step) || side(-step))
            };
            let parts = shares.array_windows().filter(has_open_side);
            parts.map(|part| part.map(|share| between(line, share))).collect()
        })
    }
}

impl Layer {
    fn new(area: &Area, is_inside: bool) -> Self {
        let mut edges = Vec::new();
        for polygon in 0..area.polygons().len() {
            for path in area.paths(polygon) {
                let lines = path.array_windows().filter(|[from, to]| from != to);
                edges.extend(lines.map(|&ends| Edge { ends, polygon, border: OnceLock::new() }));
            }
        }
        Self { edges: RTree::bulk_load(edges), is_inside }
    }

    /// Whether it lets a facility stand at a point, which is on an edge of the polygon `own`.
    fn lets(&self, point: Point, own: Option<usize>) -> bool {
        let (northward, mut holding) = ([point, Point::new(point.x, f64::MAX)], BTreeSet::new());
        for edge in self.edges.locate_in_envelope_intersecting(window(northward, 0.0)) {
            let mut ends = edge.ends;
            ends.sort_by(|a, b| a.x.total_cmp(&b.x));
            let share = (point.x - ends[0].x) / (ends[1].x - ends[0].x);
            let is_above = point.x < ends[1].x && between(ends, share).y > point.y;
            if is_above && Some(edge.polygon) != own && !holding.insert(edge.polygon) {
                holding.remove(&edge.polygon);
            }
        }
        if self.is_inside { own.is_some() || !holding.is_empty() } else { holding.is_empty() }
    }
}

fn window([a, b]: Line, margin: f64) -> Window {
    let low = [a.x.min(b.x) - margin, a.y.min(b.y) - margin];
    AABB::from_corners(low, [a.x.max(b.x) + margin, a.y.max(b.y) + margin])
}

fn turned(line: Line, turn: f64) -> Line {
    line.map(|at| Point::new(at.x + turn, at.y))
}

fn between([a, b]: Line, share: f64) -> Point {
    Point::new(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share)
}

/// The part of a line that is in a window.
fn clip(line: Line, within: Window) -> Option<Line> {
    let ([west, south], [east, north]) = (within.lower(), within.upper());
    let mut kept = [0_f64, 1.0];
    let [from, to] = line.map(|at| [west - at.x, at.x - east, south - at.y, at.y - north]);
    for (before, after) in from.into_iter().zip(to) {
        match (before > 0.0, after > 0.0) {
            (true, true) => return None,
            (true, false) => kept[0] = kept[0].max(before / (before - after)),
            (false, true) => kept[1] = kept[1].min(before / (before - after)),
            (false, false) => {}
        }
    }
    (kept[0] <= kept[1]).then(|| kept.map(|share| between(line, share)))
}
