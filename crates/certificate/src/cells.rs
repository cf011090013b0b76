//! Shows that a site's value, plus a bonus in each of some rectangles, stays under a ceiling.
//!
//! The rectangles cut the domain into pieces, on each of which the bonuses are constant. A piece is
//! halved until the value is under what they leave of the ceiling in every cell.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pmedian_geom::{Bounds, Point};
use rayon::prelude::*;

use crate::Rejection;
use crate::rounding::add_down;
use crate::space::{Cell, Space, Span};

/// The work allowed for a leaf, in visits to a row, is this much and [`WORK_PER_ROW`] for each row.
const WORK: u64 = 4_000_000_000;
const WORK_PER_ROW: u64 = 100_000;
/// What a cell costs beside its rows.
const WORK_PER_CELL: u64 = 16;
/// The work left once a claim is lost, for finding a site that shows it to be false.
const LAST_LOOK: u64 = 1_000_000;
/// A piece is cut into this many cells for the threads to share, however many threads there are.
const SHARES: usize = 64;

/// A site's value in one cell.
pub(crate) struct Estimate {
    pub(crate) bound: f64,
    /// Rounded up further than `bound`, so that a small cell either passes or fails.
    pub(crate) at_centre: f64,
    /// The groups that may gain anything in the cell.
    pub(crate) kept: Vec<u32>,
}

/// A site's value, as a function of its position. Its rows come in groups.
pub(crate) trait Surface: Sync {
    const ROWS_IN_GROUP: usize;

    fn groups(&self) -> usize;

    /// No group but the listed ones gains in the cell. A bound under `ceiling` is low enough.
    fn estimate(&self, cell: Cell, listed: &[u32], ceiling: f64) -> Estimate;
}

/// A cell whose bound is above the ceiling, with the groups that gain in it.
type Open = (Cell, Vec<u32>);

/// Why the value was not shown to stay under the ceiling.
#[derive(Debug, PartialEq)]
pub(crate) enum Failure {
    /// With the allowance for rounding, it is above the ceiling here.
    Exceeded(Point),
    /// The work is spent, or a cell is too small to halve.
    Undecided,
}

impl Failure {
    pub(crate) fn of_node(self, node: usize) -> Rejection {
        match self {
            Self::Exceeded(at) => Rejection::Bound { node, at: Some(at) },
            Self::Undecided => Rejection::Undecided { node },
        }
    }
}

pub(crate) struct Search<'a, S, V> {
    space: &'a S,
    surface: V,
    pub(crate) work_left: AtomicU64,
}

impl<'a, S: Space, V: Surface> Search<'a, S, V> {
    pub(crate) fn new(space: &'a S, surface: V) -> Self {
        let rows = (surface.groups() * V::ROWS_IN_GROUP) as u64;
        Self { space, surface, work_left: AtomicU64::new(WORK + WORK_PER_ROW * rows) }
    }

    /// Succeeds only if `value(x) + Σ bonus · 1(x in its rectangle) ≤ ceiling` in the closed domain.
    pub(crate) fn with_bonuses(
        &self,
        Bounds { min, max }: Bounds,
        bonuses: &[(Bounds, f64)],
        ceiling: f64,
    ) -> Result<(), Failure> {
        // Pieces are half-open, like the rectangles. No side lies strictly between a number and the
        // next, so the sliver added here is in the same rectangles as the domain's closed edge.
        let whole = Bounds { min, max: Point::new(max.x.next_up(), max.y.next_up()) };
        let mut pieces = vec![(whole, 0, ceiling)];
        while let Some((piece, depth, ceiling)) = pieces.pop() {
            self.spend(0)?;
            let Some(&(rectangle, bonus)) = bonuses.get(depth) else {
                self.stays_under(Bounds { min: piece.min, max: lesser(piece.max, max) }, ceiling)?;
                continue;
            };
            match cut(piece, rectangle).filter(|_| bonus != 0.0) {
                Some((inside, outside)) => {
                    pieces.extend(outside.map(|part| (part, depth + 1, ceiling)));
                    pieces.push((inside, depth + 1, add_down(ceiling, -bonus)));
                }
                None => pieces.push((piece, depth + 1, ceiling)),
            }
        }
        Ok(())
    }

    /// Succeeds only if the value is at most `ceiling` throughout the closed box.
    pub(crate) fn stays_under(&self, within: Bounds, ceiling: f64) -> Result<(), Failure> {
        let all: Vec<u32> = (0..self.surface.groups() as u32).collect();
        let mut open = VecDeque::from_iter(self.look(cell_of(within), &all, ceiling)?);
        while open.len() < SHARES
            && let Some(halves) = open.front().and_then(|&(cell, _)| self.halves(cell))
            && let Some((_, listed)) = open.pop_front()
        {
            for half in halves {
                open.extend(self.look(half, &listed, ceiling)?);
            }
        }
        let failure = open.into_par_iter().find_map_first(|it| self.depth_first(it, ceiling).err());
        failure.map_or(Ok(()), Err)
    }

    fn depth_first(&self, start: Open, ceiling: f64) -> Result<(), Failure> {
        let (mut open, mut last_look) = (vec![start], None);
        while let Some((cell, listed)) = open.pop() {
            if let Some(left) = &mut last_look {
                *left =
                    u64::checked_sub(*left, Self::work(listed.len())).ok_or(Failure::Undecided)?;
            }
            let Some(halves) = self.halves(cell) else {
                // The search may have followed the very edge of a region that is far too high.
                last_look.get_or_insert(LAST_LOOK);
                continue;
            };
            for half in halves {
                open.extend(self.look(half, &listed, ceiling)?);
            }
        }
        if last_look.is_none() { Ok(()) } else { Err(Failure::Undecided) }
    }

    /// Returns the cell, unless the value is shown to stay under the ceiling in it.
    fn look(&self, cell: Cell, listed: &[u32], ceiling: f64) -> Result<Option<Open>, Failure> {
        self.spend(listed.len())?;
        let Estimate { bound, at_centre, kept } = self.surface.estimate(cell, listed, ceiling);
        if bound <= ceiling {
            return Ok(None);
        }
        // A wide cell's allowance blurs its centre, so the centre is looked at alone too.
        let centre = cell.map(|span| Span { low: span.middle(), high: span.middle(), ..span });
        if at_centre > ceiling && self.surface.estimate(centre, &kept, ceiling).at_centre > ceiling
        {
            let [x, y] = cell.map(|span| span.base + span.middle());
            return Err(Failure::Exceeded(Point::new(x, y)));
        }
        Ok(Some((cell, kept)))
    }

    /// None if the cell is too small to halve.
    fn halves(&self, cell: Cell) -> Option<[Cell; 2]> {
        let (axis, span) = self.space.longer_side(cell);
        let (middle, mut halves) = (span.middle(), [cell; 2]);
        halves[0][axis] = Span { high: middle, ..span };
        halves[1][axis] = Span { low: middle, ..span };
        (span.low < middle && middle < span.high).then_some(halves)
    }

    /// What a cell with this many groups costs.
    fn work(groups: usize) -> u64 {
        WORK_PER_CELL + (groups * V::ROWS_IN_GROUP) as u64
    }

    fn spend(&self, groups: usize) -> Result<(), Failure> {
        let pay = |left: u64| left.checked_sub(Self::work(groups));
        self.work_left.try_update(Relaxed, Relaxed, pay).map(drop).or(Err(Failure::Undecided))
    }
}

pub(crate) fn cell_of(Bounds { min, max }: Bounds) -> Cell {
    [(min.x, max.x), (min.y, max.y)].map(|(low, high)| Span { base: 0.0, low, high })
}

/// The part of a half-open piece that is in a rectangle, if there is one, and the parts around it.
fn cut(piece: Bounds, rectangle: Bounds) -> Option<(Bounds, impl Iterator<Item = Bounds>)> {
    let min = Point::new(piece.min.x.max(rectangle.min.x), piece.min.y.max(rectangle.min.y));
    let max = lesser(piece.max, rectangle.max);
    let around = [
        (piece.min, Point::new(min.x, piece.max.y)),
        (Point::new(max.x, piece.min.y), piece.max),
        (Point::new(min.x, piece.min.y), Point::new(max.x, min.y)),
        (Point::new(min.x, max.y), Point::new(max.x, piece.max.y)),
    ];
    let part = |(min, max): (Point, Point)| {
        (min.x < max.x && min.y < max.y).then_some(Bounds { min, max })
    };
    Some((part((min, max))?, around.into_iter().filter_map(part)))
}

fn lesser(a: Point, b: Point) -> Point {
    Point::new(a.x.min(b.x), a.y.min(b.y))
}
