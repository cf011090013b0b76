//! A search that is cut short ends with whatever it has, which by luck may beat a later try. So
//! that a later stop is never worse, searches drop the step that a stop interrupts. Before the
//! first plan there is nothing to fall back on, so a small problem is not stopped until then.

use std::sync::atomic::{AtomicBool, Ordering};

use pmedian_geom::{Monitor, Progress};

/// With up to this many pairs of a row and a facility, a first plan takes a fraction of a second.
const FEW_PAIRS: usize = 1 << 17;

/// A monitor that holds back a stop until [`Self::end`], if the search is short.
pub struct Grace<'a> {
    caller: &'a dyn Monitor,
    is_over: AtomicBool,
}

impl<'a> Grace<'a> {
    /// For a search over so many pairs of a row and a facility, with this effort.
    pub fn new(caller: &'a dyn Monitor, pairs: usize, effort: f64) -> Self {
        Self { caller, is_over: AtomicBool::new(pairs > FEW_PAIRS || effort > 1.0) }
    }

    /// The search has its first plan.
    pub fn end(&self) {
        self.is_over.store(true, Ordering::Relaxed);
    }
}

impl Monitor for Grace<'_> {
    fn should_stop(&self) -> bool {
        self.is_over.load(Ordering::Relaxed) && self.caller.should_stop()
    }

    fn report(&self, progress: Progress) {
        self.caller.report(progress);
    }
}
