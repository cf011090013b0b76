//! Small studies whose relaxations are weak: published ones beside HiGHS, and random ones.

use anyhow::Result;
use pmedian::{Demand, Metric, Study};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use super::sets::{beside, solve_set};
use super::tally::{each, summary};
use crate::cases::{self, Case, matches};

use crate::peers::TIMED_HIGHS;

use crate::runner::{Aim, Runner};

const SECONDS: f64 = 30.0;
/// Each set's name in the list, and on the page.
const SETS: [(&str, &str); 5] = [
    ("diaz-fernandez", "Díaz and Fernández"),
    ("yang", "Yang"),
    ("tbed1", "TBED1"),
    ("gap", "`gap`"),
    ("koerkel-ghosh", "Körkel and Ghosh"),
];
/// The random studies, and the seconds for each.
const RANDOM: u64 = 600;
const RANDOM_SECONDS: f64 = 2.0;

pub(super) fn published(runner: &mut Runner) -> Result<()> {
    let Some(folder) = runner.benchmarks() else { return Ok(()) };
    let all = cases::hard(&folder.join("hard"), &|name| runner.wants(name))?;
    let seconds = runner.seconds(SECONDS);
    for (set, title) in SETS {
        let cases: Vec<_> = all.iter().filter(|case| matches(&case.name, set)).cloned().collect();
        let runs = solve_set(runner, "hard", title, &cases, |_| Aim::proof(SECONDS))?;
        let (work, record) = (format!("{set}, {seconds} s each"), &mut *runner.record);
        match set {
            "diaz-fernandez" => each(record, &work, "all proven", &runs, |_, run| run.is_proven()),
            "gap" => {
                each(record, &work, "the optimal plan", &runs, |case, run| run.excess(case) <= 0.0)
            }
            "yang" | "tbed1" => {
                each(record, &work, "excess ≤ 0.1 %, gap ≤ 0.2 %", &runs, |case, run| {
                    run.excess(case) <= 0.001 && run.gap() <= 0.002
                })
            }
            _ if runs.is_empty() => {}
            _ => {
                let proven = runs.iter().filter(|(_, run)| run.is_proven()).count();
                record.target(&work, summary(&runs), "half proven", 2 * proven >= runs.len());
            }
        }
        beside(runner, title, &runs, TIMED_HIGHS, seconds)?;
    }
    Ok(())
}

pub(super) fn random(runner: &mut Runner) -> Result<()> {
    let mut sets = KINDS.map(|_| Vec::new());
    for seed in 0..RANDOM {
        let case = random_case(seed)?;
        sets[seed as usize % KINDS.len()].extend(runner.wants(&case.name).then_some(case));
    }
    let mut runs = Vec::new();
    for ((_, title), cases) in KINDS.iter().zip(&sets) {
        runs.extend(solve_set(runner, "random", title, cases, |_| Aim::proof(RANDOM_SECONDS))?);
    }
    let (open, planless) = (
        runs.iter().filter(|(_, run)| !run.is_proven()).count(),
        runs.iter().filter(|(_, run)| !run.is_proven() && run.cost.is_none()).count(),
    );
    let seconds = runner.seconds(RANDOM_SECONDS);
    runner.record.target(
        &format!("random studies with sites anywhere, {} rows, {seconds} s each", runs.len()),
        format!("{open} stay open, {planless} of them with no plan"),
        "under 0.5 % open, none with no plan",
        200 * open < runs.len().max(1) && planless == 0,
    );
    Ok(())
}

/// Each kind's part of a row's name, and its name on the page.
const KINDS: [(&str, &str); 6] = [
    ("opening", "an opening cost"),
    ("distance", "a maximum distance"),
    ("level", "a service level"),
    ("split", "a split capacity"),
    ("whole", "a capacity with whole rows"),
    ("whole-distance", "the same with a distance"),
];

/// Under 30 rows in a square, with one kind of terms. A capacity has up to a third to spare.
fn random_case(seed: u64) -> Result<Case> {
    let (rng, kind) = (&mut seeded_rng(seed, &[]), KINDS[seed as usize % KINDS.len()].0);
    let rows: Vec<[f64; 3]> = (0..rng.random_range(7..30))
        .map(|_| {
            [
                100.0 * rng.random::<f64>(),
                100.0 * rng.random::<f64>(),
                f64::from(rng.random_range(1..=20)),
            ]
        })
        .collect();
    let p: usize = rng.random_range(1..=6);
    let each = rows.iter().map(|row| row[2]).sum::<f64>() / p as f64;
    let capacity = (each * rng.random_range(1.0..1.33)).ceil();
    let radius = rng.random_range(30.0..55.0) / (p as f64).sqrt();
    let study = Study::builder(Demand::from_rows(Metric::Euclidean, rows)?);
    let study = match kind {
        "opening" => study.opening_cost(0.2 * each * radius),
        "distance" => study.max_distance(1.5 * radius),
        "level" => study.max_distance(radius).service_level(rng.random_range(50.0..95.0)),
        "split" => study.capacity(capacity).split(true),
        "whole" => study.capacity(capacity),
        _ => study.capacity(capacity).max_distance(1.6 * radius),
    };
    Ok(Case::new(
        &format!("random/{kind}/{seed}"),
        study.build()?,
        (kind != "opening").then_some(p),
    ))
}
