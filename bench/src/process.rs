//! Runs a program, and measures its time and memory.

use std::io::read_to_string;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use wait4::Wait4;

/// The threads of every run whose target does not ask for one.
pub(super) const THREADS: usize = 2;

/// A run of this many seconds, pmedian's or a peer's, is not repeated.
pub(super) const SLOW: f64 = 2.0;

/// A program that ended well.
pub(super) struct Finished {
    pub(super) output: String,
    /// From its start to its end.
    pub(super) seconds: f64,
    /// Its peak resident memory. Linux counts our own peak too, so the benchmark holds no large map.
    pub(super) bytes: u64,
}

pub(super) fn measure(command: &mut Command) -> Result<Finished> {
    measure_allowing(0, command)
}

/// As [`measure`], where this exit status is no failure either.
pub(super) fn measure_allowing(code: i32, command: &mut Command) -> Result<Finished> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
    let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).context("no pipes")?;
    let notices = std::thread::spawn(|| read_to_string(stderr));
    let output = read_to_string(stdout)?;
    let end = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    let notices = notices.join().map_err(|_| anyhow!("cannot read from {command:?}"))??;
    let ended_well = end.status.success() || end.status.code() == Some(code);
    ensure!(ended_well, "{command:?} ended with {}:\n{notices}", end.status);
    Ok(Finished { output, seconds, bytes: end.rusage.maxrss })
}

/// The run of median time, or the first if that is slow.
pub(super) fn median_of(repeats: usize, command: &mut Command) -> Result<Finished> {
    let mut runs = vec![measure(command)?];
    while runs.len() < repeats && runs[0].seconds < SLOW {
        runs.push(measure(command)?);
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(runs.len() / 2))
}

/// Runs a step of the set-up, and lets it show its own progress.
pub(super) fn prepare(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn output_is_kept_and_a_failure_is_explained() {
        let shell = |script| measure(Command::new("sh").args(["-c", script]));
        let finished = shell("echo result; echo notice >&2").unwrap();
        assert!(finished.output == "result\n" && finished.bytes > 0);
        let error = shell("echo $((6 * 7)) >&2; exit 3").err().unwrap().to_string();
        assert!(error.ends_with("3:\n42\n"), "{error}");
    }
}
