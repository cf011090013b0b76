//! Runs studies through the library, the command and the peers, and keeps each run in a ledger.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Instant;

use anyhow::{Result, anyhow};
use cpu_time::ProcessTime;
use pmedian::{HowMany, Monitor, Options, Progress, solve_study};
use rayon::ThreadPoolBuilder;

use super::cases::{self, Case};
use super::ledger::{Ledger, Measured};
use super::peers::Peer;
use super::process::THREADS;
use super::record::Record;
use super::{Arguments, Bench};

/// A solve shorter than this many seconds is timed three times.
const BRIEF: f64 = 0.3;

/// What a solve is to reach. It is stopped there, as a user who watched it would stop it.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) seconds: f64,
    /// On one thread the clock is the process's CPU time, as it is for the peers.
    pub(super) threads: usize,
    pub(super) gap: f64,
    pub(super) cost: f64,
    /// Whether to find the least p, whatever the case's own.
    pub(super) fewest: bool,
}

impl Aim {
    pub(super) fn proof(seconds: f64) -> Self {
        Self { seconds, threads: THREADS, gap: -1.0, cost: f64::INFINITY, fewest: false }
    }

    pub(super) fn within(gap: f64, seconds: f64) -> Self {
        Self { gap, ..Self::proof(seconds) }
    }
}

struct Watch {
    aim: Aim,
    start: (Instant, ProcessTime),
    reached: AtomicBool,
}

impl Watch {
    fn seconds(&self) -> f64 {
        let (wall, cpu) = &self.start;
        if self.aim.threads == 1 { cpu.elapsed() } else { wall.elapsed() }.as_secs_f64()
    }
}

impl Monitor for Watch {
    fn should_stop(&self) -> bool {
        // Reading the CPU's clock is slow, and on one thread it is never ahead of the wall's.
        let may_be_late = self.start.0.elapsed().as_secs_f64() > self.aim.seconds;
        self.reached.load(Ordering::Relaxed) || may_be_late && self.seconds() > self.aim.seconds
    }

    fn report(&self, progress: Progress) {
        if progress.cost <= self.aim.cost && progress.gap().is_some_and(|gap| gap <= self.aim.gap) {
            self.reached.store(true, Ordering::Relaxed);
        }
    }
}

pub(super) struct Runner<'a> {
    pub(super) bench: &'a Bench,
    pub(super) record: &'a mut Record,
    pub(super) ledger: Ledger<Measured>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(bench: &'a Bench, record: &'a mut Record) -> Result<Self> {
        Ok(Self { ledger: bench.ledger(record)?, bench, record })
    }

    fn arguments(&self) -> &'a Arguments {
        &self.bench.arguments
    }

    /// Whether `--rows` asks for the case of this name.
    pub(super) fn wants(&self, name: &str) -> bool {
        self.bench.wants(name)
    }

    /// The folder of `--instances`. Without it, the record says that the suite needs it.
    pub(super) fn instances(&mut self) -> Option<&'a Path> {
        self.folder(self.arguments().instances.as_deref(), "--instances")
    }

    /// The folder of `--benchmarks`, likewise.
    pub(super) fn benchmarks(&mut self) -> Option<&'a Path> {
        self.folder(self.arguments().benchmarks.as_deref(), "--benchmarks")
    }

    /// The file of `--cities`, likewise.
    pub(super) fn cities(&mut self) -> Option<&'a Path> {
        self.folder(self.arguments().cities.as_deref(), "--cities")
    }

    fn folder(&mut self, folder: Option<&'a Path>, flag: &str) -> Option<&'a Path> {
        if folder.is_none() {
            let work = format!("suite {}", self.record.suite);
            self.record.figure(&work, format!("left out what needs {flag}"));
        }
        folder
    }

    /// The wanted rows of a set of values.csv.
    pub(super) fn published(&mut self, set: &str) -> Result<Vec<Case>> {
        let Some(folder) = self.benchmarks() else { return Ok(Vec::new()) };
        cases::published(folder, &|name| cases::matches(name, set) && self.wants(name))
    }

    /// The wanted rows of the folder `centre` or `covering`.
    pub(super) fn objective(&mut self, set: &str) -> Result<Vec<Case>> {
        let Some(folder) = self.benchmarks() else { return Ok(Vec::new()) };
        let read = if set == "centre" { cases::centres } else { cases::coverings };
        read(&folder.join(set), &|name| self.wants(name))
    }

    /// The wanted rows of a set of limits.csv.
    pub(super) fn limits(&mut self, set: &str) -> Result<Vec<Case>> {
        let Some(folder) = self.instances() else { return Ok(Vec::new()) };
        cases::limits(folder, &|name| cases::matches(name, set) && self.wants(name))
    }

    /// A target's seconds, or the suite's limit if that is less.
    pub(super) fn seconds(&self, target: f64) -> f64 {
        self.bench.seconds(target)
    }

    /// What a solve gets of its aim, under the limits and `--one-thread`.
    pub(super) fn limited(&self, aim: Aim) -> Aim {
        let threads = if self.arguments().one_thread { 1 } else { aim.threads };
        Aim { seconds: self.seconds(aim.seconds), threads, ..aim }
    }

    /// Solves a case in this process. A claim against the listed figures is a missed target.
    pub(super) fn solve(&mut self, case: &Case, aim: Aim) -> Result<Measured> {
        let aim = self.limited(aim);
        let name = format!("{}, threads {}, limit {} s", case.name, aim.threads, aim.seconds);
        let run = self.ledger.run(name, || {
            let mut runs = vec![solve(case, aim)?];
            while runs.len() < 3 && runs[0].seconds < BRIEF {
                runs.push(solve(case, aim)?);
            }
            runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            Ok(runs.swap_remove(runs.len() / 2))
        })?;
        if let Some(fault) = run.contradiction(case) {
            self.record.target(&case.name, fault, "agrees with the list", false);
        }
        Ok(run)
    }

    /// Runs a peer for at most these seconds and those of the cap, unless that is zero.
    pub(super) fn peer(
        &mut self,
        peer: Peer,
        case: &Case,
        seconds: f64,
    ) -> Result<Option<Measured>> {
        Ok(self.peer_on_each(peer, &[(case, seconds)])?.pop())
    }

    /// The same for several cases. A peer has one thread, so each core takes a case.
    pub(super) fn peer_on_each(
        &mut self,
        peer: Peer,
        jobs: &[(&Case, f64)],
    ) -> Result<Vec<Measured>> {
        let (peers, cap) = (&self.bench.peers, self.bench.effort.cap);
        let mut runs = Vec::new();
        if cap == 0.0 {
            return Ok(runs);
        }
        // Otherwise two threads might install it at once.
        peers.python()?;
        for together in jobs.chunks(THREADS) {
            thread::scope(|scope| {
                let start = |&(case, seconds): &(_, f64)| {
                    let (case, cap): (&Case, _) = (case, cap.min(seconds));
                    let name = format!("{}, {}, cap {cap:.3} s", case.name, peer.label);
                    let solve = move || peers.solve_case(peer, case, cap);
                    let running = (!self.ledger.has(&name)).then(|| scope.spawn(solve));
                    (name, running)
                };
                for (name, running) in Vec::from_iter(together.iter().map(start)) {
                    let ended = || running.and_then(|running| running.join().ok());
                    let wait = || ended().unwrap_or_else(|| Err(anyhow!("its thread failed")));
                    runs.push(self.ledger.run(name, wait)?);
                }
                anyhow::Ok(())
            })?;
        }
        for ((case, _), run) in jobs.iter().zip(&runs) {
            // Otherwise it was given another problem, and its time says nothing.
            if run.is_proven() && run.excess(case).abs() > 1e-4 {
                let measured =
                    format!("{} finds {:?}, but {} is listed", peer.label, run.cost, case.cost);
                self.record.target(&case.name, measured, "agrees with the list", false);
            }
        }
        Ok(runs)
    }

    /// Solves with the command, in a process of its own.
    pub(super) fn command(
        &mut self,
        name: &str,
        file: &Path,
        flags: &[String],
        seconds: f64,
    ) -> Result<Measured> {
        let (product, seconds) = (&self.bench.product, self.seconds(seconds));
        self.ledger.run(format!("{name}, limit {seconds} s"), || {
            let (printed, run) = product.solve_with(file, flags, seconds, THREADS)?;
            Ok(Measured {
                seconds: run.seconds,
                bytes: Some(run.bytes),
                ..serde_json::from_value(printed)?
            })
        })
    }
}

fn solve(case: &Case, aim: Aim) -> Result<Measured> {
    // The options' time limit is for each p, and the watch's is for all of them.
    let options = Options::default().with_time_limit(None);
    let how_many = if aim.fewest { HowMany::Fewest } else { case.how_many() };
    let pool = ThreadPoolBuilder::new().num_threads(aim.threads).build()?;
    let start = (Instant::now(), ProcessTime::now());
    // Another p's gap is no reason to stop the search for the least.
    let gap = if aim.fewest { -1.0 } else { aim.gap };
    let options = if aim.fewest { options.with_gap(aim.gap.max(1e-6)) } else { options };
    let watch = Watch { aim: Aim { gap, ..aim }, start, reached: false.into() };
    let answer = pool.install(|| solve_study(&case.study, how_many, &options, &watch))?;
    let seconds = watch.seconds();
    let is_open = answer.target.is_some_and(|target| !target.proven_least);
    Ok(Measured {
        status: if is_open { "least p not proven" } else { answer.status.name() }.into(),
        seconds,
        cost: answer.value(),
        lower_bound: answer.bound.filter(|_| !is_open),
        p: answer.p,
        bytes: None,
    })
}
