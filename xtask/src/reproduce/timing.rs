//! The time that a run takes. It is kept apart from the results, which never vary.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use cpu_time::{ProcessTime, ThreadTime};
use tempfile::NamedTempFile;

use super::folder::draft_in;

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
        let mut text = "method,runs,cpu_seconds,cpu_ms_per_run,wall_seconds,threads\n".to_owned();
        for (method, (runs, taken)) in &methods {
            let seconds = taken.as_secs_f64();
            text +=
                &format!("{method},{runs},{seconds:.2},{:.3},,\n", 1e3 * seconds / *runs as f64);
        }
        text += &format!("all,,{processor:.2},,{wall:.2},{threads}\n");
        let write = || {
            let Some((mut draft, place)) = draft_of(file)? else { return fs::write(file, &text) };
            draft.write_all(text.as_bytes())?;
            Ok(draft.persist(place).map(drop)?)
        };
        write().with_context(|| format!("cannot write {}", file.display()))
    }
}

/// Refuses, before any work, a file that is one of the inputs or that cannot be written.
pub(super) fn check_file<'a>(file: &Path, inputs: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
    // Opening a pipe to identify it could block.
    for input in inputs.filter(|input| input.is_file() && file.is_file()) {
        let is_input = same_file::is_same_file(input, file).unwrap_or(false);
        ensure!(!is_input, "--timing would overwrite the input {}", input.display());
    }
    draft_of(file).map(drop).with_context(|| format!("cannot write {}", file.display()))
}

/// A new file to write, and the place to rename it to. A pipe or a device is written directly.
fn draft_of(file: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    if file.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if file.exists() && !file.is_file() {
        return Ok(None);
    }
    let place = fs::canonicalize(file).or_else(|_| std::path::absolute(file))?;
    Ok(Some((draft_in(place.parent().unwrap_or(&place))?, place)))
}
