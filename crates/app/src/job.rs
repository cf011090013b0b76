//! One piece of work in the background: what it has to tell, and how it is stopped.

use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pmedian::{Cancellation, Monitor, Progress};
use pmedian_report::Measure;
use pmedian_request::Task;
use pmedian_scenario::Error;
use serde::Serialize;

use crate::message::Message;
use crate::solve::{Rows, View};
use crate::versus::Versus;

/// How often the page hears of a long solve.
const PULSE: Duration = Duration::from_millis(200);
/// As much as a main thread has, on which the command solves.
const STACK_BYTES: usize = 8 << 20;

/// A lock stays of use after a panic, so that one failed solve spoils no other.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub(crate) struct Job {
    /// The page counts its changes, so that a late request replaces no newer one.
    pub(crate) turn: u64,
    /// The user wants the best plan so far.
    is_stopped: AtomicBool,
    /// Nobody wants the answer.
    is_cancelled: AtomicBool,
    /// Abandons reading and shortest paths, which have no best so far. Later jobs may share it.
    pub(crate) reading: Cancellation,
    news: Mutex<News>,
    changed: Condvar,
    stage: Mutex<Stage>,
}

/// What the page has not heard yet.
#[derive(Default, Serialize)]
pub(crate) struct News {
    pub(crate) rows: Option<Rows>,
    /// All that now hold.
    pub(crate) messages: Option<Vec<Message>>,
    pub(crate) view: Option<View>,
    pub(crate) versus: Option<Versus>,
    progress: Option<Standing>,
    refusal: Option<Message>,
    done: bool,
}

#[derive(Clone, Default)]
struct Stage {
    doing: String,
    measure: Option<Measure>,
    latest: Option<Progress>,
}

#[derive(Serialize)]
struct Standing {
    doing: String,
    text: Option<String>,
    /// The value, the bound and the gap.
    figures: Option<[Option<f64>; 3]>,
}

impl Job {
    pub(crate) fn new(turn: u64, reading: Cancellation) -> Arc<Self> {
        Arc::new(Self { turn, reading, ..Self::default() })
    }

    /// Does the work on a thread of its own. However it ends, the page is told.
    pub(crate) fn start(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<(), Error> + Send + 'static,
    ) {
        let job = self.clone();
        let fault = || Err(Error::input("pmedian met a fault of its own; the study is unharmed"));
        let run = move || {
            job.end(catch_unwind(AssertUnwindSafe(|| work(&job))).unwrap_or_else(|_| fault()));
        };
        if let Err(error) = thread::Builder::new().spawn(run) {
            self.end(Err(Error::input(format!("the solve cannot start: {error}"))));
        }
    }

    fn end(&self, outcome: Result<(), Error>) {
        self.tell(|news| {
            (news.refusal, news.done) = (outcome.err().as_ref().map(Into::into), true)
        });
    }

    /// Asks for the best plan so far, and says whether a solve has begun that could give one.
    pub(crate) fn stop(&self) -> bool {
        self.is_stopped.store(true, Relaxed);
        lock(&self.stage).measure.is_some()
    }

    pub(crate) fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
        self.tell(|news| news.done = true);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    pub(crate) fn tell(&self, add: impl FnOnce(&mut News)) {
        add(&mut lock(&self.news));
        self.changed.notify_all();
    }

    /// Names what the figures that follow are about.
    pub(crate) fn turn_to(&self, doing: &str, measure: Option<Measure>) {
        *lock(&self.stage) = Stage { doing: doing.into(), measure, latest: None };
    }

    /// Waits a moment for a plan or for the end, and gives all that is new.
    pub(crate) fn news(&self) -> News {
        let is_quiet = |news: &mut News| !news.done && news.view.is_none();
        let waited = self.changed.wait_timeout_while(lock(&self.news), PULSE, is_quiet);
        let (mut kept, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let news = mem::take(&mut *kept);
        kept.done = news.done;
        let Stage { doing, measure, latest } = lock(&self.stage).clone();
        let text = measure.zip(latest).map(|(measure, at)| measure.progress_text(at));
        let figures = measure.zip(latest).map(|(measure, at)| measure.standing(at));
        News { progress: Some(Standing { doing, text, figures }), ..news }
    }

    /// Works on threads that nothing else uses, so that one tab's long solve holds up no other's.
    pub(crate) fn on_own_threads(
        &self,
        task: &Task,
        work: impl FnOnce() -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        pmedian::force_scalar(task.scalar);
        let reading = self.reading.clone();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(task.threads.map_or(0, usize::from))
            .stack_size(STACK_BYTES)
            .start_handler(move |_| reading.bind());
        let pool = pool.build().map_err(|error| {
            Error::input(format!("cannot start the threads: {error}; try fewer --threads"))
        })?;
        let stopped = || Err(Error::input("it was stopped before the answer was ready"));
        pool.install(|| Cancellation::catch(work)).unwrap_or_else(stopped)
    }

    /// A monitor that stops at the latest after `most`, and at the user's word only after `least`.
    pub(crate) fn watch(&self, least: Duration, most: Duration) -> Watch<'_> {
        Watch { job: self, start: Instant::now(), least, most, has_stopped: false.into() }
    }
}

impl News {
    /// Of a job that a newer one has replaced.
    pub(crate) fn none() -> Self {
        Self { done: true, ..Self::default() }
    }
}

pub(crate) struct Watch<'a> {
    job: &'a Job,
    start: Instant,
    least: Duration,
    most: Duration,
    has_stopped: AtomicBool,
}

impl Watch<'_> {
    pub(crate) fn has_stopped(&self) -> bool {
        self.has_stopped.load(Relaxed)
    }
}

impl Monitor for Watch<'_> {
    fn should_stop(&self) -> bool {
        let allowed = if self.job.is_stopped.load(Relaxed) { self.least } else { self.most };
        let is_over = self.job.is_cancelled()
            || (allowed != Duration::MAX && self.start.elapsed() >= allowed);
        if is_over {
            self.has_stopped.store(true, Relaxed);
        }
        is_over
    }

    fn report(&self, progress: Progress) {
        lock(&self.job.stage).latest = Some(progress);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_ends_the_job_with_a_refusal() {
        let job = Job::new(1, Cancellation::default());
        job.start(|job| {
            let _held = lock(&job.stage);
            panic!("on purpose")
        });
        let last = std::iter::repeat_with(|| job.news()).find(|news| news.done).unwrap();
        assert!(last.refusal.is_some());
    }
}
