//! Cutting a cell into parts that cover it.

use rayon::prelude::*;

use super::{Cell, Quadtree, Terrain};
use crate::{PLANE, Rect};

/// Cells with this many blocks share their quarters among threads.
const PARALLEL_QUARTERS: usize = 1 << 14;

/// Up to four parts of a cell, kept off the heap.
pub(super) struct Parts {
    rects: [Rect; 4],
    count: usize,
}

impl Default for Parts {
    #[inline]
    fn default() -> Self {
        Self { rects: [Rect { low: [0.0; 2], high: [0.0; 2] }; 4], count: 0 }
    }
}

impl Parts {
    #[inline]
    pub(super) fn push(&mut self, rect: Rect) {
        self.rects[self.count] = rect;
        self.count += 1;
    }

    #[inline]
    pub(super) fn rects(&self) -> &[Rect] {
        &self.rects[..self.count]
    }
}

impl Cell {
    /// No site in this part of the cell gains more.
    #[inline]
    pub(super) fn most_gain(&self, part: &Rect) -> f64 {
        // The first and the last of the two halves that the part meets.
        let halves =
            |k: usize, middle: f64| [part.low[k] >= middle, part.high[k] > middle].map(usize::from);
        let ([west, east], [south, north]) = (halves(0, self.middle.x), halves(1, self.middle.y));
        let gain = |column: usize, row: usize| self.quarter_gains[column + 2 * row];
        if (west, south) == (east, north) {
            return gain(west, south);
        }
        gain(west, south).max(gain(east, south)).max(gain(west, north)).max(gain(east, north))
    }
}

impl<T: Terrain<D>, const D: usize> Quadtree<'_, T, D> {
    /// The parts of a cell: four, two if it is long, or none if that side cannot be cut. The whole
    /// globe gives way to the map's [hull](Self::hull).
    #[inline(always)]
    pub(super) fn quarters(&self, cell: &Cell) -> Parts {
        let mut parts = Parts::default();
        if let Some(hull) = self.hull().filter(|_| cell.rect == self.domain) {
            parts.push(hull);
            return parts;
        }
        let cut = |axis: usize| {
            let (cut, on_a_constraint) = self.cut(cell, axis)?;
            let is_long = 1.5 * cell.reach[axis] >= cell.reach[1 - axis];
            (on_a_constraint || (is_long && !self.is_finest(cell))).then_some(cut)
        };
        let Rect { low: [west, south], high: [east, north] } = cell.rect;
        let mut add = |low, high| parts.push(Rect { low, high });
        match (cut(0), cut(1)) {
            (Some(x), Some(y)) => {
                add([west, south], [x, y]);
                add([x, south], [east, y]);
                add([west, y], [x, north]);
                add([x, y], [east, north]);
            }
            (Some(x), None) => {
                add([west, south], [x, north]);
                add([x, south], [east, north]);
            }
            (None, Some(y)) => {
                add([west, south], [east, y]);
                add([west, y], [east, north]);
            }
            (None, None) => {}
        }
        parts
    }

    /// The cells of some parts of a cell.
    #[inline(always)]
    pub(super) fn cells(&self, cell: &Cell, rects: &[Rect], threshold: f64) -> Vec<Cell> {
        let part = |rect: &Rect| self.cell(*rect, &cell.blocks, cell.hint, threshold);
        if cell.blocks.len() >= PARALLEL_QUARTERS {
            rects.par_iter().map(part).collect()
        } else {
            rects.iter().map(part).collect()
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
    #[inline(always)]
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
