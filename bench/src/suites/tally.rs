//! A target that each of several cases must meet.

use crate::cases::Case;
use crate::ledger::Measured;
use crate::record::{Record, mean};
use crate::rounding::{digits, percent};

/// How many of the cases that miss a target are named.
const NAMED: usize = 3;

/// Cases, each with pmedian's run.
pub(super) type Runs<'a> = [(&'a Case, Measured)];

/// Records how many runs pass, the slowest and the widest gap. With no runs there is no line.
pub(super) fn each(
    record: &mut Record,
    work: &str,
    target: &str,
    runs: &Runs,
    passes: impl Fn(&Case, &Measured) -> bool,
) {
    let missed = runs.iter().filter(|(case, run)| !passes(case, run));
    let missed: Vec<_> = missed.map(|(case, _)| case.name.as_str()).collect();
    let mut measured = format!("{} pass; {}", runs.len() - missed.len(), summary(runs));
    if !missed.is_empty() {
        let more = if missed.len() > NAMED { ", …" } else { "" };
        measured += &format!("; not {}{more}", missed[..missed.len().min(NAMED)].join(", "));
    }
    if !runs.is_empty() {
        record.target(&format!("{work}, {} rows", runs.len()), measured, target, missed.is_empty());
    }
}

pub(super) fn summary(runs: &Runs) -> String {
    let most =
        |figure: fn(&Measured) -> f64| runs.iter().map(|(_, run)| figure(run)).fold(0.0, f64::max);
    let proven = runs.iter().filter(|(_, run)| run.is_proven()).count();
    let (gap, seconds) = (percent(most(Measured::gap)), digits(most(|run| run.seconds)));
    format!("{proven} proven, widest gap {gap}, slowest {seconds} s")
}

pub(super) fn geometric_mean(values: &[f64]) -> f64 {
    mean(values.iter().map(|value| value.ln())).exp()
}
