//! Threads that take whole jobs in turn, under a progress bar.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

#[derive(Clone, Copy)]
pub(super) struct Workers {
    threads: usize,
}

impl Workers {
    pub(super) fn new(threads: Option<NonZeroUsize>) -> Self {
        let threads = threads.or_else(|| thread::available_parallelism().ok());
        Self { threads: threads.map_or(1, NonZeroUsize::get) }
    }

    pub(super) fn threads(self) -> usize {
        self.threads
    }

    /// The outcome of a job on each item, in order. The first error stops the rest.
    ///
    /// Each worker gives the solvers a pool of one thread, so that a job stays on its thread and
    /// that thread's clock times the job alone.
    pub(super) fn map<T: Sync, U: Send>(
        self,
        items: &[T],
        job: impl Fn(&T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let next = AtomicUsize::new(0);
        let take_turns = || {
            let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let done =
                turns.map_while(|place| Some(job(items.get(place)?).map(|value| (place, value))));
            done.collect::<Result<Vec<_>>>()
                .inspect_err(|_| next.store(items.len(), Ordering::Relaxed))
        };
        let work = || rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(take_turns);
        let mut done = thread::scope(|scope| -> Result<Vec<_>> {
            let handles: Vec<_> =
                (0..self.threads.min(items.len())).map(|_| scope.spawn(work)).collect();
            let mut done = Vec::new();
            for handle in handles {
                done.extend(
                    handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                );
            }
            Ok(done)
        })?;
        done.sort_unstable_by_key(|&(place, _)| place);
        Ok(done.into_iter().map(|(_, value)| value).collect())
    }

    /// [`Self::map`] with a bar on a terminal, and otherwise a line for each tenth.
    pub(super) fn map_with_progress<T: Sync, U: Send>(
        self,
        label: &'static str,
        items: &[T],
        job: impl Fn(&T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len}, {eta} left")?;
        let bar = ProgressBar::new(items.len() as u64).with_style(style).with_prefix(label);
        let finished = AtomicUsize::new(0);
        let outcome = self.map(items, |item| {
            let value = job(item)?;
            bar.inc(1);
            let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
            if bar.is_hidden() && done * 10 / items.len() > (done - 1) * 10 / items.len() {
                eprintln!("{label}: {done} of {}", items.len());
            }
            Ok(value)
        });
        bar.finish_and_clear();
        outcome
    }
}
