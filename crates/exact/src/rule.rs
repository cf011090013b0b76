//! Branching rules: how many new sites a rectangle of the chart holds.

use pmedian_geom::{Bounds, Point};

/// A rectangle that holds its lower sides and not its upper ones. A side may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub(crate) low: [f64; 2],
    pub(crate) high: [f64; 2],
}

impl Rect {
    /// The least rectangle that holds a closed box.
    pub(crate) fn covering(Bounds { min, max }: Bounds) -> Self {
        Self { low: [min.x, min.y], high: [max.x.next_up(), max.y.next_up()] }
    }

    pub(crate) fn contains(&self, Point { x, y }: Point) -> bool {
        self.low[0] <= x && x < self.high[0] && self.low[1] <= y && y < self.high[1]
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        (0..2).all(|k| self.low[k] < other.high[k] && other.low[k] < self.high[k])
    }

    pub(crate) fn covers(&self, other: &Self) -> bool {
        (0..2).all(|k| self.low[k] <= other.low[k] && other.high[k] <= self.high[k])
    }
}

/// The constraint `sign · (sites in rect − count) ≥ 0`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub(crate) rect: Rect,
    pub(crate) sign: f64,
    pub(crate) count: f64,
}

/// The two cases "at most `count` sites in `rect`" and "more than that".
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub(crate) rect: Rect,
    pub(crate) count: usize,
}

impl Split {
    pub(crate) fn rules(&self) -> [Rule; 2] {
        let count = self.count as f64;
        [
            Rule { rect: self.rect, sign: -1.0, count },
            Rule { rect: self.rect, sign: 1.0, count: count + 1.0 },
        ]
    }
}

impl Rule {
    /// What a unit of this rule's multiplier adds to the gain of a site.
    pub(crate) fn bonus(&self, chart: Point) -> f64 {
        if self.rect.contains(chart) { self.sign } else { 0.0 }
    }

    /// The most that [`Self::bonus`] is anywhere in a cell.
    pub(crate) fn most_bonus(&self, cell: &Rect) -> f64 {
        let counts = if self.sign > 0.0 { self.rect.meets(cell) } else { self.rect.covers(cell) };
        if counts { self.sign } else { 0.0 }
    }
}
