//! Published instances with candidate sites, against exact solvers from PyPI.

use anyhow::Result;

use super::sets::{CANDIDATES, compare, solve_set};
use super::tally::{each, summary};
use crate::cases::{Case, matches};
use crate::peers::{HIGHS, PBP, Peer, SPOPT};
use crate::rounding::percent;
use crate::runner::{Aim, Runner};

/// The peers get a whole matrix, and are not tried on more points than this.
const PEER_POINTS: usize = 1500;

pub(super) fn pmed(runner: &mut Runner) -> Result<()> {
    let cases = runner.published("pmed")?;
    race(runner, CANDIDATES, "OR-Library's graphs", &cases, &[PBP, SPOPT], 0.05)
}

pub(super) fn warehouses(runner: &mut Runner) -> Result<()> {
    for (set, title) in
        [("uncapacitated", "warehouses with rent"), ("split", "warehouses with split capacities")]
    {
        let cases = runner.published(set)?;
        race(runner, CANDIDATES, title, &cases, &[HIGHS], 0.2)?;
    }
    Ok(())
}

/// Proves a set on one thread, in at most this share of the fastest peer's time.
pub(super) fn race(
    runner: &mut Runner,
    table: &str,
    title: &str,
    cases: &[Case],
    peers: &[Peer],
    share: f64,
) -> Result<()> {
    let aim = Aim { threads: 1, ..Aim::proof(120.0) };
    let runs = solve_set(runner, table, title, cases, |_| aim)?;
    each(runner.record, title, "all proven", &runs, |_, run| run.is_proven());
    compare(runner, title, &runs, peers, Some(share))
}

pub(super) fn tsplib(runner: &mut Runner) -> Result<()> {
    let is_main = |case: &Case| {
        ["rl1304", "pcb3038", "usa13509"].iter().any(|file| matches(&case.name, file))
    };
    let (main, others): (Vec<_>, Vec<_>) =
        runner.published("tsplib")?.into_iter().partition(is_main);
    let seconds = runner.seconds(60.0);
    let title = "rl1304, pcb3038, usa13509";
    let mut runs = solve_set(runner, CANDIDATES, title, &main, |_| Aim::proof(60.0))?;
    let proven = runs.iter().filter(|(_, run)| run.is_proven()).count();
    if !runs.is_empty() {
        runner.record.target(
            &format!("rl1304, pcb3038 and usa13509, {} rows, {seconds} s each", runs.len()),
            summary(&runs),
            "4 in 5 proven, all within 0.02 %",
            5 * proven >= 4 * runs.len() && runs.iter().all(|(_, run)| run.gap() <= 2e-4),
        );
    }
    // A row that is still open gets all of its time, in which to close or better it.
    let is_open = |case: &Case| case.bound < case.cost;
    let aim = |case: &Case| if is_open(case) { Aim::proof(60.0) } else { Aim::within(0.002, 60.0) };
    let other_runs = solve_set(runner, CANDIDATES, "fl1400, u1432, pla85900", &others, aim)?;
    let work = format!("the rest of tsplib, {seconds} s each");
    each(runner.record, &work, "gap ≤ 0.2 %", &other_runs, |_, run| run.gap() <= 0.002);
    for (case, run) in other_runs.iter().filter(|(case, _)| is_open(case)) {
        let (cost, known) = (run.cost.unwrap_or(f64::INFINITY), case.cost);
        let measured = format!("{cost} against the best known {known}, gap {}", percent(run.gap()));
        runner.record.figure(&format!("{}, open in the literature", case.name), measured);
    }
    runs.retain(|(case, _)| case.study.weights().len() <= PEER_POINTS);
    compare(runner, "rl1304", &runs, &[PBP], None)
}

pub(super) fn fl1400(runner: &mut Runner) -> Result<()> {
    let cases = runner.published("tsplib/fl1400/p300")?;
    let runs = solve_set(runner, CANDIDATES, "fl1400, p = 300", &cases, |_| Aim::proof(60.0))?;
    let work = format!("fl1400, p = 300, {} s", runner.seconds(60.0));
    each(runner.record, &work, "gap ≤ 0.01 %", &runs, |_, run| run.gap() <= 1e-4);
    Ok(())
}

pub(super) fn whole(runner: &mut Runner) -> Result<()> {
    let is_small = |case: &Case| case.study.weights().len() <= 50;
    let (small, large): (Vec<_>, Vec<_>) =
        runner.published("whole")?.into_iter().partition(is_small);
    let seconds = runner.seconds(30.0);
    let (title, aim) = ("whole rows, 50 points", Aim { threads: 1, ..Aim::proof(30.0) });
    let runs = solve_set(runner, CANDIDATES, title, &small, |_| aim)?;
    let work = format!("whole, 50 points, {seconds} s each");
    each(runner.record, &work, "all proven", &runs, |_, run| run.is_proven());
    compare(runner, title, &runs, &[HIGHS], None)?;

    let runs = solve_set(runner, CANDIDATES, "whole rows, 100 to 402 points", &large, |case| {
        Aim { cost: 1.005 * case.cost, ..Aim::within(0.03, 30.0) }
    })?;
    let work = format!("whole, more points, {seconds} s each");
    each(runner.record, &work, "excess ≤ 0.5 %, gap ≤ 3 %", &runs, |case, run| {
        run.excess(case) <= 0.005 && run.gap() <= 0.03
    });
    Ok(())
}
