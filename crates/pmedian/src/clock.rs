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
