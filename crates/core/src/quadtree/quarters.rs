//! Cutting a cell into parts that cover it.

use rayon::prelude::*;

use super::{Cell, Quadtree, Terrain};
use crate::{PLANE, Rect};

/// Cells with this many blocks share their quarters among threads.
const PARALLEL_QUARTERS: usize = 1 << 14;

impl<T: Terrain<D>, const D: usize> Quadtree<'_, T, D> {
    /// The parts of a cell: four, two if it is long, or none if that side cannot be cut. The whole
    /// globe gives way to the map's [hull](Self::hull).
    pub(super) fn quarters(&self, cell: &Cell, threshold: f64) -> Vec<Cell> {
        if let Some(hull) = self.hull().filter(|_| cell.rect == self.domain) {
            return vec![self.cell(hull, &cell.blocks, cell.hint, threshold)];
        }
        let cuts = [0, 1].map(|axis| self.cut(cell, axis));
        let mut rects = Vec::with_capacity(4);
        rects.push(cell.rect);
        for (axis, cut) in cuts.into_iter().enumerate() {
            let Some((cut, on_a_constraint)) = cut else { continue };
            let is_long = 1.5 * cell.reach[axis] >= cell.reach[1 - axis];
            if on_a_constraint || (is_long && !self.is_finest(cell)) {
                for index in 0..rects.len() {
                    let mut upper = rects[index];
                    (rects[index].high[axis], upper.low[axis]) = (cut, cut);
                    rects.push(upper);
                }
            }
        }
        let part = |rect: &Rect| self.cell(*rect, &cell.blocks, cell.hint, threshold);
        match rects.len() {
            1 => Vec::new(),
            _ if cell.blocks.len() >= PARALLEL_QUARTERS => rects.par_iter().map(part).collect(),
            _ => rects.iter().map(part).collect(),
        }
    }

    /// A smaller box that holds the domain's greatest value. A bonus could draw that outside it.
    fn hull(&self) -> Option<Rect> {
        let is_plain = D != PLANE && self.weighted_constraints().next().is_none();
        let hull = self.embedding.hull().filter(|_| is_plain).map(Rect::covering)?;
        (hull != self.domain && self.domain.covers(&hull)).then_some(hull)
    }

    /// Whether a cell is so small that rounding would hide what a cut shows.
    pub(super) fn is_finest(&self, cell: &Cell) -> bool {
        cell.reach[0].max(cell.reach[1]) < if D == PLANE { 1e-150 } else { f64::EPSILON / 8.0 }
    }

    /// Where to cut along an axis: on a constraint's side within the cell, or else in the middle.
    fn cut(&self, cell: &Cell, axis: usize) -> Option<(f64, bool)> {
        let inside = |cut: &f64| cell.rect.low[axis] < *cut && *cut < cell.rect.high[axis];
        let middle = [cell.middle.x, cell.middle.y][axis];
        let crossing =
            self.weighted_constraints().filter(|(constraint, _)| constraint.rect.meets(&cell.rect));
        let sides = crossing
            .flat_map(|(constraint, _)| [constraint.rect.low[axis], constraint.rect.high[axis]])
            .filter(inside);
        let side = sides.min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()));
        side.map(|side| (side, true)).or(Some(middle).filter(inside).map(|middle| (middle, false)))
    }
}
