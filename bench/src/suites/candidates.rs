//! Published instances with candidate sites, against exact solvers from PyPI.

use anyhow::Result;

use super::tally::{Runs, each, geometric_mean, solve_all, summary};
use crate::cases::{Case, matches};
use crate::peers::{HIGHS, PBP, Peer, SPOPT};
use crate::rounding::{digits, percent};
use crate::runner::{Aim, Runner};

/// The peers get a whole matrix, and are not tried on more points than this.
const PEER_POINTS: usize = 1500;

pub(super) fn pmed(runner: &mut Runner) -> Result<()> {
    let cases = runner.published("pmed")?;
    race(runner, "pmed", &cases, &[PBP, SPOPT], 0.05)
}

pub(super) fn warehouses(runner: &mut Runner) -> Result<()> {
    for set in ["uncapacitated", "split"] {
        let cases = runner.published(set)?;
        race(runner, set, &cases, &[HIGHS], 0.2)?;
    }
    Ok(())
}

/// Proves a set on one thread, in at most this share of the fastest peer's time.
pub(super) fn race(
    runner: &mut Runner,
    set: &str,
    cases: &[Case],
    peers: &[Peer],
    share: f64,
) -> Result<()> {
    let aim = Aim { threads: 1, ..Aim::proof(120.0) };
    let runs = solve_all(runner, cases, |_| aim)?;
    each(runner.record, set, "all proven", &runs, |_, run| run.is_proven());
    compare(runner, set, &runs, peers, Some(share))
}

pub(super) fn tsplib(runner: &mut Runner) -> Result<()> {
    let is_main = |case: &Case| {
        ["rl1304", "pcb3038", "usa13509"].iter().any(|file| matches(&case.name, file))
    };
    let (main, others): (Vec<_>, Vec<_>) =
        runner.published("tsplib")?.into_iter().partition(is_main);
    let seconds = runner.seconds(60.0);
    let mut runs = solve_all(runner, &main, |_| Aim::proof(60.0))?;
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
    let other_runs = solve_all(runner, &others, aim)?;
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

pub(super) fn whole(runner: &mut Runner) -> Result<()> {
    let is_small = |case: &Case| case.study.weights().len() <= 50;
    let (small, large): (Vec<_>, Vec<_>) =
        runner.published("whole")?.into_iter().partition(is_small);
    let seconds = runner.seconds(30.0);
    let runs = solve_all(runner, &small, |_| Aim::proof(30.0))?;
    let work = format!("whole, 50 points, {seconds} s each");
    each(runner.record, &work, "all proven", &runs, |_, run| run.is_proven());
    compare(runner, "whole, 50 points", &runs, &[HIGHS], None)?;

    let runs = solve_all(runner, &large, |case| Aim {
        cost: 1.005 * case.cost,
        ..Aim::within(0.03, 30.0)
    })?;
    let work = format!("whole, more points, {seconds} s each");
    each(runner.record, &work, "excess ≤ 0.5 %, gap ≤ 3 %", &runs, |case, run| {
        run.excess(case) <= 0.005 && run.gap() <= 0.03
    });
    Ok(())
}

/// Records pmedian's time as a share of the fastest peer's. A capped peer counts as the cap.
pub(super) fn compare(
    runner: &mut Runner,
    work: &str,
    runs: &Runs,
    peers: &[Peer],
    share: Option<f64>,
) -> Result<()> {
    let (mut ratios, mut capped) = (Vec::new(), 0);
    for (case, run) in runs {
        let (mut fastest, mut is_capped) = (f64::INFINITY, true);
        for &peer in peers {
            // Only the fastest counts, so no peer needs longer than an earlier one took.
            let Some(rival) = runner.peer(peer, case, fastest)? else { return Ok(()) };
            fastest = fastest.min(rival.seconds);
            is_capped &= !rival.is_proven();
        }
        ratios.push(run.seconds / fastest);
        capped += usize::from(is_capped);
    }
    let Some(worst) = ratios.iter().copied().reduce(f64::max) else { return Ok(()) };
    let (ratio, unproven) =
        (geometric_mean(&ratios), runs.iter().filter(|(_, run)| !run.is_proven()).count());
    let mut measured = format!("{} × the time, and {} × at worst", digits(ratio), digits(worst));
    if capped > 0 {
        let at_most = if unproven == 0 { "at most " } else { "" };
        measured = format!("{at_most}{measured}; capped on {capped}");
    }
    if unproven > 0 {
        measured += &format!("; pmedian left {unproven} unproven");
    }
    let labels: Vec<_> = peers.iter().map(|peer| peer.label).collect();
    let work = format!("{work}, against {}", labels.join(" or "));
    match share {
        Some(share) => runner.record.target(
            &work,
            measured,
            &format!("≤ {share} ×"),
            ratio <= share && unproven == 0,
        ),
        None => runner.record.figure(&work, measured),
    }
    Ok(())
}
