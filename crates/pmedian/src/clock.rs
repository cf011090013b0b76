//! The time limit, as a monitor around the caller's.

use std::time::{Duration, Instant};

use pmedian_geom::{Monitor, Progress};

pub(crate) struct Clock<'a> {
    deadline: Option<Instant>,
    caller: &'a dyn Monitor,
}

impl<'a> Clock<'a> {
    pub(crate) fn start(limit: Option<Duration>, caller: &'a dyn Monitor) -> Self {
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), caller }
    }

    /// A clock for a part of the work, with this share of the time that is left.
    pub(crate) fn share(&self, share: f64) -> Self {
        let spared = self.left().unwrap_or_default().mul_f64(1.0 - share);
        Self { deadline: self.deadline.map(|deadline| deadline - spared), caller: self.caller }
    }

    pub(crate) fn left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

impl Monitor for Clock<'_> {
    fn should_stop(&self) -> bool {
        self.caller.should_stop()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn report(&self, progress: Progress) {
        self.caller.report(progress);
    }
}
