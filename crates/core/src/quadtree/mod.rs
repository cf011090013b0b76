//! Pricing over a map: a true upper bound on the value of every site, and the best sites on the way.
//!
//! Branch and bound on a quadtree. Once a cell is smaller than the discs that reach it, it becomes
//! a *district* and is searched for its own peak. Districts share nothing, so they run on any
//! number of threads with one result, and one pass finds the peaks all over the map.

mod discs;
mod priced;
mod quarters;
mod zoom;

use pmedian_geom::{Monitor, Point};
use rayon::prelude::*;

use crate::{Constraint, Embedding, PLANE, Rect, Shape, Site};
pub use discs::Discs;
pub use priced::{Focus, Peak, Priced};
use quarters::Parts;

/// Cells with this many blocks share their districts among threads.
const PARALLEL_DISTRICTS: usize = 256;

/// What sites gain from blocks of points.
pub trait Terrain<const D: usize>: Sync {
    /// The number of blocks.
    fn block_count(&self) -> usize;

    /// The gains in a cell from the listed blocks, which include all that add anything there. A
    /// bound as low as `enough` need not be made closer. The `hint` is the parent cell's, or 0.
    fn gains(&self, shape: &Shape<D>, listed: &[u32], hint: f64, enough: f64) -> Gains;

    /// As [`Self::gains`], with the most that a site gains in each quarter of the cell: the
    /// south-west, south-east, north-west and north-east. A low quarter is then never visited.
    #[doc(hidden)]
    #[inline]
    fn gains_by_quarter(
        &self,
        shape: &Shape<D>,
        listed: &[u32],
        hint: f64,
        enough: f64,
    ) -> (Gains, [f64; 4]) {
        (self.gains(shape, listed, hint, enough), [f64::INFINITY; 4])
    }

    /// The typical radius of the listed blocks' discs that reach a cell.
    fn disc_radius(&self, centre: Site<D>, reach: [f64; 2], listed: &[u32]) -> f64;

    /// Discs whose gain is nowhere less. With them, a plane is searched between its floats too.
    fn as_discs(&self) -> Option<Discs<'_, D>> {
        None
    }
}

/// The gains in one cell.
pub struct Gains {
    /// The gain at the centre, from [`Floor::centre`](crate::Floor::centre).
    pub centre: f64,
    /// No site in the cell gains more.
    pub bound: f64,
    /// The blocks that can add to a gain in the cell.
    pub blocks: Vec<u32>,
    /// A site in the cell that may be better than the centre, with its gain.
    pub witness: Option<(Point, f64)>,
    /// A number that speeds the work on the cell's parts, such as a shadow price.
    pub hint: f64,
}

/// The search for the greatest gain plus bonuses.
#[derive(Clone, Copy)]
pub struct Quadtree<'a, T, const D: usize> {
    /// What sites gain.
    pub terrain: T,
    /// Where they may lie, from [`Rect::covering`].
    pub domain: Rect,
    /// That of the terrain's points.
    pub embedding: &'a Embedding,
    /// The branching constraints.
    pub constraints: &'a [Constraint],
    /// Their multipliers. Missing ones are zero.
    pub multipliers: &'a [f64],
}

struct Cell {
    rect: Rect,
    reach: [f64; 2],
    /// The centre on the chart.
    middle: Point,
    /// The better of the centre and the witness, and its value.
    best: Point,
    value: f64,
    bound: f64,
    /// From [`Terrain::gains_by_quarter`].
    quarter_gains: [f64; 4],
    blocks: Vec<u32>,
    hint: f64,
}

impl<T: Terrain<D>, const D: usize> Quadtree<'_, T, D> {
    /// Searches the whole domain.
    pub fn price(&self, focus: &Focus, monitor: &dyn Monitor) -> Priced<D> {
        let all: Vec<u32> = (0..self.terrain.block_count() as u32).collect();
        let root = self.cell(self.domain, &all, 0.0, focus.threshold(focus.floor));
        drop(all);
        self.survey(root, focus, monitor)
    }

    /// Prices again after a fall in prices, which leaves the low districts low. A thread takes at
    /// least `per_task` districts.
    pub fn price_again(
        &self,
        before: Priced<D>,
        focus: &Focus,
        per_task: usize,
        monitor: &dyn Monitor,
    ) -> Priced<D> {
        let threshold = focus.threshold(focus.floor);
        let again = |old: Cell| {
            if old.bound <= threshold || monitor.should_stop() {
                return Priced { settled: f64::NEG_INFINITY, high: vec![old], peaks: Vec::new() };
            }
            self.survey(self.cell(old.rect, &old.blocks, old.hint, threshold), focus, monitor)
        };
        let districts = before.high.into_par_iter().with_min_len(per_task);
        Priced::merged(before.settled, districts.map(again).collect())
    }

    /// Splits down to districts, and searches each.
    fn survey(&self, cell: Cell, focus: &Focus, monitor: &dyn Monitor) -> Priced<D> {
        let parallel = cell.blocks.len() >= PARALLEL_DISTRICTS;
        let threshold = focus.threshold(focus.floor);
        let is_large = cell.bound > threshold
            && cell.reach[0].max(cell.reach[1])
                > 0.35
                    * self.terrain.disc_radius(
                        self.embedding.site_at(cell.middle),
                        cell.reach,
                        &cell.blocks,
                    );
        let quarters = if is_large && !monitor.should_stop() {
            self.cells(&cell, self.quarters(&cell).rects(), threshold)
        } else {
            Vec::new()
        };
        if quarters.is_empty() {
            let mut best = self.peak(&cell);
            let bound = self.search(&cell, focus, &mut best, monitor);
            let peaks = if best.value >= focus.keep_from { vec![best] } else { Vec::new() };
            return if bound > focus.floor + focus.tolerance {
                Priced { settled: f64::NEG_INFINITY, high: vec![Cell { bound, ..cell }], peaks }
            } else {
                Priced { settled: bound, high: Vec::new(), peaks }
            };
        }
        drop(cell);
        let survey = |quarter| self.survey(quarter, focus, monitor);
        let parts: Vec<_> = if parallel {
            quarters.into_par_iter().map(survey).collect()
        } else {
            quarters.into_iter().map(survey).collect()
        };
        Priced::merged(f64::NEG_INFINITY, parts)
    }

    /// Depth first, the most promising quarter first. Returns a bound for the whole cell.
    fn search(&self, cell: &Cell, focus: &Focus, best: &mut Peak<D>, monitor: &dyn Monitor) -> f64 {
        let (bound, threshold) = (cell.bound, focus.threshold(best.value));
        if bound <= threshold || monitor.should_stop() {
            return bound;
        }
        let parts = self.quarters(cell);
        if parts.rects().is_empty() {
            let can_zoom = D == PLANE && !self.is_finest(cell);
            return if can_zoom {
                self.zoom(cell, focus, best.value, monitor).min(bound)
            } else {
                bound
            };
        }
        // On a slope, the lower quarters need no pass over their points.
        let (mut finer, mut high) = (f64::NEG_INFINITY, Parts::default());
        for rect in parts.rects() {
            let bound = cell.most_gain(rect) + self.most_bonus(rect);
            if bound <= threshold { finer = finer.max(bound) } else { high.push(*rect) }
        }
        let quarters = self.cells(cell, high.rects(), threshold);
        for quarter in &quarters {
            if quarter.value > best.value {
                *best = self.peak(quarter);
            }
        }
        // Most quarters are done with here, and need no place in the order.
        let threshold = focus.threshold(best.value);
        let (mut order, mut open) = ([cell; 4], 0);
        for quarter in &quarters {
            if quarter.bound <= threshold {
                finer = finer.max(quarter.bound);
            } else {
                (order[open], open) = (quarter, open + 1);
            }
        }
        order[..open].sort_by(|a, b| b.bound.total_cmp(&a.bound));
        let bounds = order[..open].iter().map(|quarter| self.search(quarter, focus, best, monitor));
        bounds.fold(finer, f64::max).min(bound)
    }

    /// A cell, which will be dropped if its bound is at most `threshold`.
    #[inline]
    fn cell(&self, rect: Rect, blocks: &[u32], hint: f64, threshold: f64) -> Cell {
        // The domain's upper sides are a float beyond the last place where a site need be.
        let last = self.domain.high.map(f64::next_down);
        let closed = Rect { high: [0, 1].map(|k| rect.high[k].min(last[k])), ..rect };
        let shape = Shape::embedded(&closed, self.embedding);
        let most_bonus = self.most_bonus(&rect);
        let (gains, quarter_gains) =
            self.terrain.gains_by_quarter(&shape, blocks, hint, threshold - most_bonus);
        let witness = gains.witness.filter(|&(_, gain)| gain > gains.centre);
        let (best, gain) = witness.unwrap_or((shape.chart, gains.centre));
        Cell {
            rect,
            reach: shape.reach,
            middle: shape.chart,
            best,
            value: gain + self.bonus(best),
            bound: gains.bound + most_bonus,
            quarter_gains,
            blocks: gains.blocks,
            hint: gains.hint,
        }
    }

    fn peak(&self, cell: &Cell) -> Peak<D> {
        Peak { at: self.embedding.site_at(cell.best), chart: cell.best, value: cell.value }
    }

    #[inline]
    fn most_bonus(&self, cell: &Rect) -> f64 {
        self.weighted_constraints().map(|(constraint, mu)| mu * constraint.most_bonus(cell)).sum()
    }

    /// What the constraints add to the gain of a site.
    pub fn bonus(&self, chart: Point) -> f64 {
        self.weighted_constraints().map(|(constraint, mu)| mu * constraint.bonus(chart)).sum()
    }

    fn weighted_constraints(&self) -> impl Iterator<Item = (&Constraint, f64)> {
        self.constraints.iter().zip(self.multipliers.iter().copied()).filter(|&(_, mu)| mu > 0.0)
    }
}
