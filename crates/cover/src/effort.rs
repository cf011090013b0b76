//! Effort is counted in work and not in time, so that a seed gives one result.

use pmedian_model::study::geom::Monitor;

/// A turn of so much work. A unit is about one visit to an entry of a list.
pub(crate) struct Effort<'a> {
    pub(crate) done: u64,
    allowed: u64,
    monitor: &'a dyn Monitor,
}

impl<'a> Effort<'a> {
    pub(crate) fn new(allowed: u64, monitor: &'a dyn Monitor) -> Self {
        Self { done: 0, allowed, monitor }
    }

    pub(crate) fn add(&mut self, work: usize) {
        self.done += work as u64;
    }

    /// Whether the monitor has ended all of the work, and not only this turn.
    pub(crate) fn is_stopped(&self) -> bool {
        self.monitor.should_stop()
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.done >= self.allowed || self.is_stopped()
    }
}
