//! Where the areas let a new facility stand, worked out afresh from their polygons.

mod ground;

use pmedian_geom::{Bounds, Point};
use pmedian_study::{Area, Study};

use super::certificate::{ClaimedPlan, Stand};
use super::polygon::Polygon;
use crate::Rejection;
use crate::space::{Cell, Space};
pub(super) use ground::Ground;

/// A cell that more of the border meets is taken whole.
const MOST_EDGES: usize = 12;

/// The order of the areas does not matter.
pub(super) fn sketches(areas: &[Area]) -> Vec<String> {
    let mut sketches: Vec<_> = areas.iter().map(sketch).collect();
    sketches.sort();
    sketches
}

/// What a certificate says of an area: its map, its size, and a checksum of its corners (FNV-1a).
fn sketch(area: &Area) -> String {
    let corners = || area.polygons().iter().flatten().flatten();
    let bytes = corners().flat_map(|at| [at.x, at.y]).flat_map(f64::to_le_bytes);
    let mix = |sum: u32, byte: u8| (sum ^ u32::from(byte)).wrapping_mul(16_777_619);
    let (count, sum) = (corners().count(), bytes.fold(2_166_136_261, mix));
    format!("{}, {count} corners, checksum {sum:08x}", area.name().unwrap_or("polygons"))
}

impl Ground {
    /// Checks that the study shuts just the candidates on barred ground, and that a plan's other
    /// new facilities are not on it.
    pub(super) fn check(&self, study: &Study, plan: Option<&ClaimedPlan>) -> Result<(), Rejection> {
        if study.terms().areas.region().is_some_and(|it| it.is_empty()) && !self.is_empty() {
            return Err(Rejection::Plan("it is in doubt whether any ground is allowed".into()));
        }
        for (index, site) in study.candidates().unwrap_or_default().iter().enumerate() {
            let is_shut = study.barred_candidates().binary_search(&index).is_ok();
            let margin = if is_shut { 0.5 } else { 2.0 };
            let is_exempt = site.closing_cost.is_some();
            if is_shut == (is_exempt || site.position.is_none_or(|at| self.allows(at, margin))) {
                let fault = format!("it is in doubt whether candidate {} is barred", index + 1);
                return Err(Rejection::Plan(fault));
            }
        }
        for (facility, number) in plan.iter().flat_map(|plan| &plan.facilities).zip(1..) {
            let is_barred = match facility.site {
                Stand::Position([x, y]) => !self.allows(Point::new(x, y), 2.0),
                Stand::Candidate(index) => study.barred_candidates().contains(&index),
                Stand::Fixed(_) => false,
            };
            if is_barred {
                return Err(Rejection::Plan(format!("facility {number} is on barred ground")));
            }
        }
        Ok(())
    }

    /// Whether too few sites are left for any plan, which has `p` facilities or at least one.
    pub(super) fn is_too_small(&self, study: &Study, p: Option<usize>) -> bool {
        let listed = study.candidates().map_or(0, <[_]>::len) - study.barred_candidates().len();
        study.fixed().len() + listed < p.unwrap_or(1)
            && (!study.places_anywhere() || self.is_empty())
    }

    /// The cell's centre if that is allowed, or else perhaps a point of the border in the cell.
    pub(super) fn site_in(&self, cell: Cell) -> Option<Point> {
        let (within, centre) = outline(cell);
        let on_border = || Some(self.border_in(within, MOST_EDGES)?.first()?[0]);
        self.allows(centre, 0.5).then_some(centre).or_else(on_border)
    }

    /// A polygon in the cell's box that holds all of the cell that is allowed, if any is.
    ///
    /// An affine function is greatest there at a corner of the cell, or where a part of the border
    /// ends. So the box is cut on both sides of each such part, just beyond those points.
    pub(super) fn part_of(&self, space: &impl Space, cell: Cell) -> Option<Polygon> {
        let (within, Point { x, y }) = outline(cell);
        let Some(border) = self.border_in(within, MOST_EDGES) else {
            return Some(Polygon::whole());
        };
        if border.is_empty() {
            return self.allows(Point::new(x, y), 0.5).then(Polygon::whole);
        }
        let halves = cell.map(|span| 0.5 * span.length());
        let blur = [0, 1].map(|k| space.distortion(cell)[k] + 0.5 * self.tolerance / halves[k]);
        if !blur.iter().all(|&blur| blur < 1.0) {
            return Some(Polygon::whole());
        }
        let Bounds { min, max } = within;
        let corners = [min, max, Point::new(min.x, max.y), Point::new(max.x, min.y)];
        let allowed = corners.into_iter().filter(|&corner| self.allows(corner, 0.5));
        let in_box = |at: Point| [(at.x - x) / halves[0], (at.y - y) / halves[1]];
        let extremes: Vec<_> = allowed.chain(border.concat()).map(in_box).collect();
        let mut part = Polygon::whole();
        for [from, to] in border.into_iter().map(|ends| ends.map(in_box)) {
            for sign in [-1.0, 1.0] {
                let (a, b) = (sign * (to[1] - from[1]), sign * (from[0] - to[0]));
                let most =
                    extremes.iter().fold(f64::MIN, |most, at| most.max(a * at[0] + b * at[1]));
                let most = most + a.abs() * blur[0] + b.abs() * blur[1];
                part = part.clip([-a - b, a - b, b - a, a + b].map(|height| height - most));
            }
        }
        Some(part)
    }
}

/// A cell's box and its centre, rounded.
fn outline([x, y]: Cell) -> (Bounds, Point) {
    let at = |east: f64, north: f64| Point::new(x.base + east, y.base + north);
    (Bounds { min: at(x.low, y.low), max: at(x.high, y.high) }, at(x.middle(), y.middle()))
}

/// The box around these points and every polygon. A facility outside it is no farther from any of
/// the points, and still allowed, once it has moved onto it.
pub(super) fn around(study: &Study, points: impl Iterator<Item = Point>) -> Option<Bounds> {
    let polygons = study.inside().iter().chain(study.outside()).flat_map(Area::polygons);
    Bounds::of(polygons.flatten().flatten().copied().chain(points))
}
