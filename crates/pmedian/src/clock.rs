//! A time limit, as a monitor around the caller's.

use std::time::{Duration, Instant};

use pmedian_geom::{Monitor, Progress};
use pmedian_study::Study;

use crate::Options;

/// Work that is still wanted at a limit may go on for this long.
pub(crate) const OVERTIME: Duration = Duration::from_millis(400);
/// For each row, about what a search takes that is stopped as soon as it starts.
const LEAST_TIME: Duration = Duration::from_nanos(600);

/// Stops at a deadline, or when the caller's monitor does.
#[derive(Clone, Copy)]
pub struct Clock<'a> {
    deadline: Option<Instant>,
    caller: &'a dyn Monitor,
}

/// How far past a limit a search of this study may end, if it starts just before.
pub(crate) fn least_time(study: &Study) -> Duration {
    LEAST_TIME * study.weights().len() as u32
}

impl<'a> Clock<'a> {
    /// A clock that runs out so long from now, or never.
    pub fn start(limit: Option<Duration>, caller: &'a dyn Monitor) -> Self {
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), caller }
    }

    /// A clock for a part of the work, with this share of the time that is left.
    pub(crate) fn share(&self, share: f64) -> Self {
        self.sparing(self.left().unwrap_or_default().mul_f64(1.0 - share))
    }

    /// A clock that runs out so much earlier.
    pub(crate) fn sparing(&self, spared: Duration) -> Self {
        let earlier = |deadline: Instant| deadline.checked_sub(spared).unwrap_or_else(Instant::now);
        Self { deadline: self.deadline.map(earlier), ..*self }
    }

    /// A clock that runs out a little later, and well within a second.
    #[must_use]
    pub fn with_overtime(&self) -> Self {
        Self { deadline: self.deadline.and_then(|it| it.checked_add(OVERTIME)), ..*self }
    }

    /// The clock for a search that only improves on an answer: this one or, once it has run out,
    /// its overtime. There is none if the search would end too late.
    pub(crate) fn for_polishing(&self, study: &Study) -> Option<Self> {
        let overtime = self.with_overtime().sparing(least_time(study));
        (!overtime.should_stop()).then(|| if self.should_stop() { overtime } else { *self })
    }

    /// The time that is left, if there is a limit.
    pub fn left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The options for a part of the work, whose total time is this share of what is left.
    pub fn allot(&self, options: &Options, share: f64) -> Options {
        options.clone().with_total_time(self.left().map(|left| left.mul_f64(share)))
    }

    /// Solves for each item, with equal shares of the time that is left, and always for the first.
    pub(crate) fn each<T, E>(
        &self,
        items: impl ExactSizeIterator<Item = usize>,
        options: &Options,
        solve: impl Fn(usize, &Options) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        let (count, mut results) = (items.len(), Vec::new());
        for item in items {
            results.push(solve(item, &self.allot(options, 1.0 / (count - results.len()) as f64))?);
            if self.with_overtime().should_stop() {
                break;
            }
        }
        Ok(results)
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
