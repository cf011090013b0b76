//! A set of studies as one row of a table, with what a peer made of the same instances.

use anyhow::Result;

use super::tally::{Runs, geometric_mean};
use crate::cases::Case;
use crate::effort::spaced;
use crate::ledger::Measured;
use crate::peers::Peer;
use crate::rounding::{digits, gap, seconds, times};
use crate::runner::{Aim, Runner};

/// The tables that several suites share.
pub(super) const CANDIDATES: &str = "candidates";
pub(super) const ANYWHERE: &str = "anywhere";
pub(super) const OBJECTIVES: &str = "objectives";
pub(super) const AGAINST: &str = "time against a peer";

/// Solves as many of a set's cases as the limits allow, and gives the set a row in a table.
pub(super) fn solve_set<'a>(
    runner: &mut Runner,
    table: &str,
    title: &str,
    cases: &'a [Case],
    aim: impl Fn(&Case) -> Aim,
) -> Result<Vec<(&'a Case, Measured)>> {
    let mut runs = Vec::new();
    for case in spaced(cases, runner.bench.effort.instances) {
        runs.push((case, runner.solve(case, aim(case))?));
    }
    let aims = runs.iter().map(|(case, _)| runner.limited(aim(case)));
    let Some(loosest) = aims.max_by(|a, b| a.gap.total_cmp(&b.gap)) else { return Ok(runs) };
    let mut limit = format!("{} s", loosest.seconds);
    if loosest.threads == 1 {
        limit += ", one thread";
    }
    if loosest.gap > 0.0 {
        limit += &format!(" or {} %", 100.0 * loosest.gap);
    }
    let mut instances = cases.len().to_string();
    if runs.len() < cases.len() {
        instances = format!("{} of {instances}", runs.len());
    }
    let cells = vec![
        ("set", title.into()),
        ("instances", instances),
        ("limit", limit),
        ("proven", proven(&runs).to_string()),
        ("worst gap", worst_gap(&runs, "")),
        ("worst excess", worst_excess(&runs)),
        ("slowest", slowest(&runs)),
    ];
    runner.record.row(table, cells);
    Ok(runs)
}

fn proven(runs: &Runs) -> usize {
    runs.iter().filter(|(_, run)| run.is_closed()).count()
}

fn slowest(runs: &Runs) -> String {
    seconds(runs.iter().map(|(_, run)| run.seconds).fold(0.0, f64::max))
}

/// Among the runs that stay open, after these words. Those that have no gap are counted.
fn worst_gap(runs: &Runs, words: &str) -> String {
    let open = || runs.iter().map(|(_, run)| run).filter(|run| !run.is_closed());
    let widest = open().map(Measured::gap).filter(|&gap| gap < 1.0).reduce(f64::max);
    let mut parts = Vec::from_iter(widest.map(|widest| format!("{words}{}", gap(widest))));
    let lack = |run: &Measured| match run.cost {
        Some(_) => "no bound",
        None if run.status == "capped" => "no answer",
        None => "no plan",
    };
    for lacking in ["no bound", "no plan", "no answer"] {
        let count = open().filter(|run| run.gap() >= 1.0 && lack(run) == lacking).count();
        parts.extend((count > 0).then(|| format!("{lacking} for {count}")));
    }
    parts.join("; ")
}

/// Among the plans whose best known value is listed, and beyond the rounding of that.
fn worst_excess(runs: &Runs) -> String {
    let excess = |(case, run): &(&Case, Measured)| {
        let is_same = (run.cost? - case.cost).abs() <= case.rounding;
        case.cost.is_finite().then(|| if is_same { 0.0 } else { run.excess(case) })
    };
    let excesses = Vec::from_iter(runs.iter().filter_map(excess));
    let worst = excesses.iter().copied().reduce(f64::max);
    worst.map(|worst| gap(worst.max(0.0))).unwrap_or_default()
}

/// Gives a peer as much time as pmedian had, and the two a row in the table `beside-highs`.
/// Returns the runs of both, on the instances that the peer got.
pub(super) fn beside<'a>(
    runner: &mut Runner,
    title: &str,
    runs: &Runs<'a>,
    peer: Peer,
    cap: f64,
) -> Result<Vec<(&'a Case, [Measured; 2])>> {
    let ours =
        Vec::from_iter(spaced(runs, runner.bench.effort.peer_instances).into_iter().cloned());
    let cases = || ours.iter().map(|&(case, _)| case);
    let theirs = runner.peer_on_each(peer, &Vec::from_iter(cases().map(|case| (case, cap))))?;
    let theirs = Vec::from_iter(cases().zip(theirs));
    if !theirs.is_empty() {
        let cells = vec![
            ("set", title.into()),
            ("instances", ours.len().to_string()),
            ("pmedian", in_words(&ours)),
            (peer.label, in_words(&theirs)),
        ];
        runner.record.row("beside-highs", cells);
    }
    let both = ours.into_iter().zip(theirs);
    Ok(both.map(|((case, ours), (_, theirs))| (case, [ours, theirs])).collect())
}

fn in_words(runs: &Runs) -> String {
    if proven(runs) == runs.len() {
        return format!("all proven; slowest {}", slowest(runs));
    }
    let mut words = format!("{} proven; {}", proven(runs), worst_gap(runs, "within "));
    let excess = worst_excess(runs);
    if !excess.is_empty() {
        words += &format!("; excess {excess}");
    }
    words
}

/// Records pmedian's time as a share of the fastest peer's. A capped peer counts as the cap.
pub(super) fn compare(
    runner: &mut Runner,
    title: &str,
    runs: &Runs,
    peers: &[Peer],
    share: Option<f64>,
) -> Result<()> {
    let runs = spaced(runs, runner.bench.effort.peer_instances);
    let mut fastest = Vec::from_iter(runs.iter().map(|&&(case, _)| (case, f64::INFINITY)));
    let mut are_capped = vec![true; runs.len()];
    for &peer in peers {
        // Only the fastest counts, so no peer needs longer than an earlier one took.
        let rivals = runner.peer_on_each(peer, &fastest)?;
        if rivals.is_empty() {
            return Ok(());
        }
        for (index, rival) in rivals.iter().enumerate() {
            fastest[index].1 = fastest[index].1.min(rival.seconds);
            are_capped[index] &= !rival.is_proven();
        }
    }
    let ratios = runs.iter().zip(&fastest).map(|((_, run), (_, rival))| run.seconds / rival);
    let ratios = Vec::from_iter(ratios);
    let (ratio, worst) = (geometric_mean(&ratios), ratios.iter().copied().fold(0.0, f64::max));
    let capped = are_capped.iter().filter(|&&is_capped| is_capped).count();
    let unproven = runs.iter().filter(|(_, run)| !run.is_proven()).count();

    let labels = Vec::from_iter(peers.iter().map(|peer| peer.label)).join(" or ");
    let at_most = if capped > 0 && unproven == 0 { "at most " } else { "" };
    let mut remarks = format!("{} instances", runs.len());
    if capped > 0 {
        remarks += &format!(", {capped} capped at {} s", runner.bench.effort.cap);
    }
    if unproven > 0 {
        remarks += &format!(", {unproven} not proven by pmedian");
    }
    let cell = format!("{at_most}{} {labels} ({remarks})", times(ratio));
    runner.record.add_cell(title, AGAINST, cell);
    let work = format!("{title}, against {labels}");
    let measured = format!(
        "{at_most}{} × the time, and {} × at worst ({remarks})",
        digits(ratio),
        digits(worst)
    );
    let is_met = |share| ratio <= share && unproven == 0;
    match share {
        Some(share) => {
            runner.record.target(&work, measured, &format!("≤ {share} ×"), is_met(share))
        }
        None => runner.record.figure(&work, measured),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use pmedian::{Demand, Metric, Study};

    use super::*;

    #[test]
    fn no_open_run_is_hidden_in_a_summary() {
        let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 1.0]]).unwrap();
        let case = Case::new("", Study::builder(demand).build().unwrap(), Some(1));
        let case = Case { cost: 64.0, rounding: 0.01, ..case };
        let run = |status: &str, cost, lower_bound| {
            let status = status.into();
            (&case, Measured { status, cost, lower_bound, seconds: 2.0, ..Measured::default() })
        };
        let runs = [
            run("optimal", Some(64.005), Some(64.005)),
            run("optimal", Some(64.0), Some(48.0)),
            run("time_limit", Some(96.0), Some(0.0)),
            run("no_plan", None, Some(10.0)),
        ];
        assert_eq!(in_words(&runs[..1]), "all proven; slowest 2.0 s");
        assert_eq!(in_words(&runs[..2]), "1 proven; within 25 %; excess 0 %");
        let all = "1 proven; within 25 %; no bound for 1; no plan for 1; excess 50 %";
        assert_eq!(in_words(&runs), all);
    }
}
