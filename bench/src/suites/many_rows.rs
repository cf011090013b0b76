//! Studies of up to a million rows in towns, each in a process of its own, against the last release.

use std::path::PathBuf;

use anyhow::Result;
use pmedian_text::count_text;

use super::{MILLION, THREADS};
use crate::ledger::{Ledger, Measured};
use crate::product::{Product, RELEASES};
use crate::record::Record;
use crate::rounding::{gap, seconds};
use crate::{Bench, towns};

const SPARE_CAPACITY: f64 = 0.2;
/// The distances in the table for each row.
const NEAREST: usize = 10;
/// A solve is on time if it ends within so many seconds of its limit.
const LATENESS: f64 = 1.0;
/// About 60 facilities reach every row within this distance.
const REACH: f64 = 85.0;
/// The total time in which the fewest facilities are sought, and that of the long run.
const FEWEST_TIMES: [f64; 2] = [5.0, 60.0];

#[derive(Clone, Copy)]
enum Term {
    None,
    Distance(f64),
    Capacity,
    Coverage(f64),
    Table,
}

/// Its name, rows, candidates (0 for sites anywhere), p and term. Then its time limit, and the gap
/// that is to be proven by then, or none if only a plan is due.
type Work = (&'static str, [usize; 3], Term, f64, Option<f64>);

const WORKS: [Work; 11] = [
    ("quick", [MILLION, 1000, 20], Term::None, 3.0, Some(0.005)),
    ("close", [MILLION, 1000, 20], Term::None, 20.0, Some(0.001)),
    ("distance", [MILLION, 1000, 20], Term::Distance(300.0), 10.0, Some(0.01)),
    ("capacity", [MILLION, 1000, 20], Term::Capacity, 30.0, Some(0.01)),
    ("coverage", [MILLION, 1000, 20], Term::Coverage(80.0), 10.0, Some(0.005)),
    ("candidates", [100_000, 10_000, 20], Term::None, 10.0, Some(0.001)),
    ("table", [100_000, 10_000, 3000], Term::Table, 10.0, Some(0.01)),
    ("on-time/candidates", [100_000, 10_000, 1000], Term::Capacity, 3.0, None),
    ("on-time/anywhere", [100_000, 0, 1000], Term::Capacity, 3.0, None),
    ("on-time/million-candidates", [MILLION, 1000, 200], Term::Capacity, 3.0, None),
    ("on-time/million-anywhere", [MILLION, 0, 200], Term::Capacity, 3.0, None),
];

/// A study as the command takes it.
struct Job {
    title: String,
    file: PathBuf,
    flags: Vec<String>,
}

impl Job {
    fn new(bench: &Bench, rows: usize, sites: usize, p: Option<usize>, term: Term) -> Result<Self> {
        let shrink = bench.arguments.shrink.get();
        let (rows, sites) = (rows.div_ceil(shrink), sites.div_ceil(shrink));
        let p = p.map(|p| p.div_ceil(shrink).max(p.min(20)));
        let (mut title, mut flags) =
            (format!("{} rows, sites anywhere", count_text(rows)), Vec::new());
        if sites > 0 {
            title = format!("{} rows, {} candidates", count_text(rows), count_text(sites));
            flags
                .push(format!("--candidates={}", bench.maps.candidates_in_towns(sites)?.display()));
        }
        if let Some(p) = p {
            title += &format!(", p = {p}");
            flags.push(format!("-p={p}"));
        }
        match term {
            Term::None => {}
            Term::Distance(distance) => {
                title += &format!(", all within {distance}");
                flags.push(format!("--max-distance={distance}"));
            }
            Term::Coverage(distance) => {
                title += &format!(", the most within {distance}");
                flags.extend([format!("--max-distance={distance}"), "--objective=coverage".into()]);
            }
            Term::Capacity => {
                let load = towns::total_weight(rows) / p.unwrap_or(1) as f64;
                title += &format!(", {} % spare capacity", 100.0 * SPARE_CAPACITY);
                flags.push(format!("--capacity={}", (1.0 + SPARE_CAPACITY) * load));
            }
            Term::Table => {
                let table = bench.maps.nearest_in_towns(rows, sites, NEAREST)?;
                title += &format!(", a table of the {NEAREST} nearest");
                flags.push(format!("--distances={}", table.display()));
            }
        }
        Ok(Self { title, file: bench.maps.towns(rows)?, flags })
    }

    /// Solves it under a time limit, with any further flag.
    fn solve(
        &self,
        program: &Product,
        ledger: &mut Ledger<Measured>,
        limit: f64,
        flag: Option<String>,
    ) -> Result<Measured> {
        let flags: Vec<String> = self.flags.iter().cloned().chain(flag.clone()).collect();
        let name = format!("{}, {flag:?}, limit {limit} s, {}", self.title, program.label);
        ledger.run(name, || {
            let (printed, run) = program.solve_with(&self.file, &flags, limit, THREADS)?;
            let (value, bound) = (printed["value"].as_f64(), printed["bound"].as_f64());
            let printed: Measured = serde_json::from_value(printed)?;
            Ok(Measured {
                seconds: run.seconds,
                cost: value.or(printed.cost),
                lower_bound: bound.or(printed.lower_bound),
                ..printed
            })
        })
    }
}

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    let mut ledger = bench.ledger(record)?;
    for (name, [rows, sites, p], term, limit, most_gap) in WORKS {
        if !bench.wants(&format!("many-rows/{name}")) {
            continue;
        }
        let (job, limit) = (Job::new(bench, rows, sites, Some(p), term)?, bench.seconds(limit));
        let flag = most_gap.map(|gap| format!("--gap={gap}"));
        let run = job.solve(&bench.product, &mut ledger, limit, flag.clone())?;
        let mut measured = run.to_string();
        let or_gap = most_gap.map(|gap| format!(" or {} %", 100.0 * gap)).unwrap_or_default();
        row(record, job.title.clone(), format!("{limit} s{or_gap}"), run.to_string());
        // The release has no other objective than cost.
        let release = bench.releases()?.get(RELEASES.len() - 1);
        if let Some(release) = release.filter(|_| !matches!(term, Term::Coverage(_))) {
            let peer = job.solve(release, &mut ledger, limit, flag)?;
            measured += &format!("; {}: {peer}", release.label);
        }
        let (target, met) = match most_gap {
            Some(most) => {
                (format!("{} in {limit} s", gap(most)), run.gap() <= most && run.seconds <= limit)
            }
            None => {
                // The time limit starts once the file is read.
                let latest = limit + LATENESS + bench.product.read(&job.file, THREADS, 1)?;
                (
                    format!("a plan in {}", seconds(latest)),
                    run.cost.is_some() && run.seconds <= latest,
                )
            }
        };
        record.target(&job.title, measured, &target, met);
    }
    if bench.wants("many-rows/fewest") { fewest(bench, record, &mut ledger) } else { Ok(()) }
}

fn row(record: &mut Record, study: String, limit: String, result: String) {
    record.row("many-rows", vec![("study", study), ("limit", limit), ("result", result)]);
}

/// The fewest facilities that a short run finds, against a long one.
fn fewest(bench: &Bench, record: &mut Record, ledger: &mut Ledger<Measured>) -> Result<()> {
    let job = Job::new(bench, 100_000, 10_000, None, Term::Distance(REACH))?;
    let times = FEWEST_TIMES.map(|total| bench.seconds(total));
    let [short, long] = times.map(|total| {
        job.solve(&bench.product, ledger, total, Some(format!("--total-time={total}")))
    });
    let (short, long) = (short?, long?);
    let said = |run: &Measured| match run.cost.and(run.p) {
        Some(p) => format!("p = {p} in {}", seconds(run.seconds)),
        None => run.to_string(),
    };
    let title = format!("{}, the fewest", job.title);
    for (run, total) in [&short, &long].into_iter().zip(times) {
        row(record, title.clone(), format!("{total} s in all"), said(run));
    }
    let is_close = short.cost.and(short.p).zip(long.p).is_some_and(|(p, best)| 10 * p <= 11 * best);
    let latest = times[0] + LATENESS + bench.product.read(&job.file, THREADS, 1)?;
    record.target(
        &title,
        format!("{}; {}", said(&short), said(&long)),
        &format!("within a tenth in {}", seconds(latest)),
        is_close && short.seconds <= latest,
    );
    Ok(())
}
