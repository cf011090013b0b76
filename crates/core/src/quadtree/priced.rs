//! What is asked of pricing, and what it finds.

use pmedian_geom::Point;

use super::Cell;
use crate::{Embedding, Site};

/// A site, in both kinds of coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Peak<const D: usize> {
    /// Its position.
    pub at: Site<D>,
    /// The same on the chart.
    pub chart: Point,
    /// Its gain plus bonuses.
    pub value: f64,
}

impl<const D: usize> Peak<D> {
    /// A site whose value is not yet known.
    pub fn at(at: Site<D>, embedding: &Embedding) -> Self {
        Self { at, chart: embedding.chart_of(at), value: f64::NEG_INFINITY }
    }
}

/// How closely to look.
#[derive(Clone, Copy, Debug)]
pub struct Focus {
    /// A value that some site is known to reach.
    pub floor: f64,
    /// How far the bound may lie above a peak at the floor. Higher peaks get more slack.
    pub tolerance: f64,
    /// A bound this low is all that is needed.
    pub enough: f64,
    /// Peaks below this are not reported.
    pub keep_from: f64,
}

impl Focus {
    /// Cells bounded by this need no closer look, where `best` is reached nearby.
    #[inline]
    pub(super) fn threshold(&self, best: f64) -> f64 {
        let best = best.max(self.floor);
        if best + 0.1 * self.tolerance < self.enough {
            return self.enough;
        }
        best + self.tolerance.max(0.25 * (best - self.floor))
    }
}

/// The result of pricing.
pub struct Priced<const D: usize> {
    /// A bound on the districts that need no second look.
    pub(super) settled: f64,
    /// The others, each with the closest bound found.
    pub(super) high: Vec<Cell>,
    /// The best site of each district, if it is high enough.
    pub peaks: Vec<Peak<D>>,
}

impl<const D: usize> Priced<D> {
    /// No site in the domain has a greater value, even if the monitor cut the search short.
    pub fn upper(&self) -> f64 {
        self.high.iter().map(|cell| cell.bound).fold(self.settled, f64::max)
    }

    pub(super) fn merged(settled: f64, parts: Vec<Self>) -> Self {
        let mut whole = Self { settled, high: Vec::new(), peaks: Vec::new() };
        for part in parts {
            whole.settled = whole.settled.max(part.settled);
            whole.high.extend(part.high);
            whole.peaks.extend(part.peaks);
        }
        whole
    }
}
