//! The ground that all of a study's areas allow, and its border.
//!
//! Each edge is cut where another polygon's meets it. A part is on the border if the ground on one
//! of its sides is allowed. Edges that are within the tolerance of each other count as one.

use pmedian_geom::{Bounds, Point};
use rayon::prelude::*;

use super::Area;
use super::edges::{Edges, Piece, Run};
use super::segment::{Segment, grown, meet};

/// A site may be this far on the wrong side of an edge, as a share of the largest coordinate.
pub(super) const TOLERANCE: f64 = 128.0 * f64::EPSILON;

/// Where new facilities may go.
#[doc(hidden)]
#[derive(Debug)]
pub struct Region {
    /// Each is owned by its polygon. Those of the areas to be in come first.
    edges: Edges,
    /// For each area to be in, the number after its last polygon.
    inside: Vec<usize>,
    border: Edges,
    is_sphere: bool,
    tolerance: f64,
    bounds: Option<Bounds>,
}

#[doc(hidden)]
impl Region {
    pub fn new(inside: &[Area], outside: &[Area], is_sphere: bool) -> Self {
        let (mut runs, mut ends) = (Vec::new(), Vec::new());
        for area in inside.iter().chain(outside) {
            let first = ends.last().copied().unwrap_or(0);
            for polygon in 0..area.polygons().len() {
                area.paths(polygon).for_each(|it| runs.extend(Run::along(&it, first + polygon)));
            }
            ends.push(first + area.polygons().len());
        }
        ends.truncate(inside.len());
        let bounds = Bounds::of(runs.iter().flat_map(|run| [run.bounds.min, run.bounds.max]));
        let size = bounds.map_or(0.0, |it| it.max.x.max(it.max.y).max(-it.min.x).max(-it.min.y));
        let tolerance = TOLERANCE * if is_sphere { 360.0 } else { size };
        let (edges, border) = (Edges::new(runs), Edges::new(Vec::new()));
        let region = Self { edges, inside: ends, border, is_sphere, tolerance, bounds };
        let runs: Vec<&Run> = region.edges.runs().collect();
        let border = runs.par_iter().flat_map_iter(|run| region.border_of(run)).collect();
        Self { border: Edges::new(border), ..region }
    }

    /// How far a site may be on the wrong side of the border, in each coordinate.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The box around every polygon.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    /// Whether it allows nothing.
    pub fn is_empty(&self) -> bool {
        self.border.runs().next().is_none() && !self.allows(Point::new(1.0, 1.0))
    }

    pub fn allows(&self, point: Point) -> bool {
        self.allows_within(point, self.tolerance)
    }

    /// The same, with another tolerance.
    pub fn allows_within(&self, point: Point, tolerance: f64) -> bool {
        let point = self.charted(point);
        let is_near = |edges: &Edges, margin: f64| {
            let around = grown(Bounds { min: point, max: point }, margin);
            let mut views = self.views(around);
            views.any(|(view, _)| edges.near(view).any(|edge| edge.clipped(view).is_some()))
        };
        // Between two edges that count as one, rounding may leave a sliver of open ground.
        (self.is_open(point, None) && !is_near(&self.edges, 0.25 * self.tolerance))
            || is_near(&self.border, tolerance)
    }

    /// The parts of the border that are in a box, or within the tolerance of it.
    pub fn border_in(&self, within: Bounds) -> impl Iterator<Item = Segment> {
        let within = grown(within, self.tolerance);
        self.border.near(within).filter_map(move |edge| edge.clipped(within))
    }

    /// All of the border, in a few pieces.
    pub fn border(&self) -> Vec<Piece<'_>> {
        self.border.top()
    }

    /// The parts of a way that are on barred ground, in order, each from one share of it to another.
    pub fn barred_shares(&self, way: Segment) -> Vec<[f64; 2]> {
        let near = |(view, shift): (Bounds, f64)| {
            self.border.near(view).map(move |edge| edge.shifted(-shift))
        };
        let border = self.views(grown(way.bounds(), self.tolerance)).flat_map(near);
        let cuts = ordered(border.flat_map(|edge| way.cuts(edge, self.tolerance)).collect());
        let is_barred = |[from, to]: &&[f64; 2]| !self.allows(way.at(from.midpoint(*to)));
        cuts.array_windows().filter(is_barred).copied().collect()
    }

    /// On the sphere, the same place with a longitude from −180 to just under 180, and off the poles.
    fn charted(&self, point @ Point { x, y }: Point) -> Point {
        if !self.is_sphere {
            return point;
        }
        let turn = if (-180.0..180.0).contains(&x) { 0.0 } else { 360_f64.copysign(x) };
        let highest = 90.0 - 0.5 * self.tolerance;
        Point::new(x - turn, y.clamp(-highest, highest))
    }

    /// A box, and its copy a turn away if it reaches the antimeridian, each with its shift.
    fn views(&self, Bounds { min, max }: Bounds) -> impl Iterator<Item = (Bounds, f64)> + use<> {
        let west = (self.is_sphere && max.x >= 180.0).then_some(-360.0);
        let east = (self.is_sphere && min.x <= -180.0).then_some(360.0);
        let view = move |shift: f64| (Segment(min, max).shifted(shift).bounds(), shift);
        [Some(0.0), west, east].into_iter().flatten().map(view)
    }

    /// Whether each area lets a point be. A polygon whose edge it is on counts in its favour.
    fn is_open(&self, point: Point, on_edge_of: Option<usize>) -> bool {
        let mut around = self.edges.owners_around(self.charted(point));
        around.retain(|&polygon| Some(polygon) != on_edge_of);
        let mut first = 0;
        let is_inside = self.inside.iter().all(|&end| {
            let polygons = std::mem::replace(&mut first, end)..end;
            around.iter().chain(&on_edge_of).any(|polygon| polygons.contains(polygon))
        });
        is_inside && around.iter().all(|&polygon| polygon < first)
    }

    /// The parts of a run that are on the border.
    fn border_of(&self, run: &Run) -> Vec<Run> {
        let margin = self.tolerance;
        let mut others = Vec::new();
        for (view, shift) in self.views(grown(run.bounds, margin)) {
            let runs = self.edges.runs_in(view).filter(|it| it.owner != run.owner || shift != 0.0);
            let near = runs.flat_map(Run::segments).filter(|edge| meet(edge.bounds(), view));
            others.extend(near.map(|edge| edge.shifted(-shift)));
        }
        let mut paths: Vec<Vec<Point>> = Vec::new();
        // The verdict holds from one edge to the next, until another polygon comes between.
        let mut verdict = None;
        for edge in run.segments() {
            let around = grown(edge.bounds(), margin);
            let near = others.iter().filter(|other| meet(other.bounds(), around));
            let cuts: Vec<f64> = near.flat_map(|&other| edge.cuts(other, margin)).collect();
            let is_on_pole = self.is_sphere && edge.at(0.5).y.abs() == 90.0;
            if cuts.is_empty() && !is_on_pole {
                if *verdict.get_or_insert_with(|| self.is_open(edge.at(0.5), Some(run.owner))) {
                    edge.add_to(&mut paths);
                }
                continue;
            }
            verdict = None;
            let [east, north] = edge.heading().map(|part| 0.5 * margin * part);
            for &[from, to] in ordered(cuts).array_windows() {
                let Point { x, y } = edge.at(from.midpoint(to));
                let beside = [Point::new(x - north, y + east), Point::new(x + north, y - east)];
                if beside.into_iter().any(|point| self.is_open(point, None)) {
                    Segment(edge.at(from), edge.at(to)).add_to(&mut paths);
                }
            }
        }
        paths.iter().flat_map(|path| Run::along(path, run.owner)).collect()
    }
}

/// The shares that are from 0 to 1, in order, with those two.
fn ordered(mut shares: Vec<f64>) -> Vec<f64> {
    shares.retain(|share| (0.0..1.0).contains(share));
    shares.extend([0.0, 1.0]);
    shares.sort_by(f64::total_cmp);
    shares.dedup();
    shares
}
