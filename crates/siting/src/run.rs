//! What the searches have in common: their terms, and how they compare tries.

use pmedian_study::geom::{Monitor, SeededRng};
use rand::RngExt;

/// How good a try is. Less is better, and a breach of the limits outweighs any cost.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) breach: f64,
    pub(crate) cost: f64,
}

impl Score {
    pub(crate) const WORST: Self = Self { breach: f64::INFINITY, cost: f64::INFINITY };

    /// Whether nothing can be better.
    pub(crate) fn is_perfect(self) -> bool {
        self.breach == 0.0 && self.cost == 0.0
    }
}

/// What a caller knows of good plans, beside the facilities that a search starts from.
#[derive(Clone, Copy, Default)]
pub struct Hints<'a> {
    /// The sources to use at the start.
    pub sources: &'a [usize],
    /// The likely candidates. If there are any, a search may try no others where that would be slow.
    pub shortlist: &'a [usize],
}

/// The terms of one call of a search.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) seed: u64,
    pub(crate) effort: f64,
    pub(crate) hints: Hints<'a>,
    pub(crate) monitor: &'a dyn Monitor,
    /// Hears the number of facilities and the score of each better try.
    pub(crate) report: &'a (dyn Fn(usize, Score) + Sync),
}

impl<'a> Run<'a> {
    /// One with no hints, which reports nothing.
    pub(crate) fn new(seed: u64, effort: f64, monitor: &'a dyn Monitor) -> Self {
        Self { seed, effort: effort.max(0.0), hints: Hints::default(), monitor, report: &|_, _| () }
    }

    /// A step on the way, with a part of the effort, whose tries are not plans.
    pub(crate) fn quiet(self, part: f64) -> Self {
        Self { effort: part * self.effort, report: &|_, _| (), ..self }
    }
}

/// Stops with the caller's monitor, and hides what is reported.
impl Monitor for Run<'_> {
    fn should_stop(&self) -> bool {
        self.monitor.should_stop()
    }
}

/// A number whose logarithm is uniform.
pub(crate) fn log_uniform([low, high]: [f64; 2], rng: &mut SeededRng) -> f64 {
    low * libm::pow(high / low, rng.random())
}
