//! The time that a run takes. It is kept apart from the results, which never vary.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use cpu_time::{ProcessTime, ThreadTime};

pub(super) struct Timing {
    wall: Instant,
    processor: ProcessTime,
    /// The runs and the processor time of each method.
    methods: Mutex<BTreeMap<String, (usize, Duration)>>,
}

impl Timing {
    pub(super) fn start() -> Self {
        Self { wall: Instant::now(), processor: ProcessTime::now(), methods: Mutex::default() }
    }

    /// Does some runs of a method on this thread, and counts their time.
    pub(super) fn measure<T>(&self, method: String, runs: usize, work: impl FnOnce() -> T) -> T {
        let clock = ThreadTime::now();
        let outcome = work();
        let taken = clock.elapsed();
        let mut methods = self.methods.lock().unwrap_or_else(PoisonError::into_inner);
        let total = methods.entry(method).or_default();
        *total = (total.0 + runs, total.1 + taken);
        outcome
    }

    /// Prints the totals, and writes the details to a file if one is named.
    pub(super) fn finish(self, threads: usize, file: Option<&Path>) -> Result<()> {
        let (wall, processor) =
            (self.wall.elapsed().as_secs_f64(), self.processor.elapsed().as_secs_f64());
        eprintln!(
            "This took {wall:.1} s, and {processor:.1} s of processor time (threads: {threads})."
        );
        let Some(file) = file else { return Ok(()) };
        let methods = self.methods.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(pmedian_formats::write_file(file, |out| {
            writeln!(out, "method,runs,cpu_seconds,cpu_ms_per_run,wall_seconds,threads")?;
            for (method, (runs, taken)) in &methods {
                let seconds = taken.as_secs_f64();
                writeln!(
                    out,
                    "{method},{runs},{seconds:.2},{:.3},,",
                    1e3 * seconds / *runs as f64
                )?;
            }
            writeln!(out, "all,,{processor:.2},,{wall:.2},{threads}")
        })?)
    }
}
