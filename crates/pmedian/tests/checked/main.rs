//! Over every mix of sites, distances, costs and limits, and stopped at any moment, the checker
//! accepts what the solver claims, and no plan that a brute force finds contradicts it.
//!
//! For the long mode, or one case:
//! `PMEDIAN_CASES=0..20000 cargo test -p pmedian --test checked every_claim`.
//! With `-- --nocapture` it prints each case before solving it.

mod areas;
mod brute_force;
mod edges;
mod faults;
mod hard;
mod judge;
mod leeway;
mod longest;
mod many_rows;
mod mix;
mod network;
mod network_examples;
mod on_time;
mod site_counts;
mod stopping;
mod studies;
mod terms;
mod towns;
mod trace;
mod transport;
mod zones;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pmedian::{Count, HowMany, Status};

use judge::judge;
use mix::Mix;
use studies::Case;

/// Runs each seed's case to its end, and then fails if any did.
fn run<T: Send>(quick: Range<u64>, case: impl Fn(u64) -> T + Sync) -> Vec<T> {
    let seeds = std::env::var("PMEDIAN_CASES").map_or(quick, |range| {
        let (first, end) = range.split_once("..").expect("a range, such as 0..1000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    // On one thread a solve stops at the same moment in every run.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let (mut results, mut failed) = (Vec::new(), Vec::new());
    for seed in seeds {
        match catch_unwind(AssertUnwindSafe(|| pool.install(|| case(seed)))) {
            Ok(result) => results.push(result),
            Err(_) => failed.push(seed),
        }
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    results
}

#[test]
fn every_claim_is_accepted_and_true() {
    let results = run(0..2 * Mix::COUNT, |seed| {
        let case = Case::random(seed);
        eprintln!("{case}");
        // A load that would need too many facilities is bad input.
        if case.how_many == HowMany::Cheapest && case.study.check_count(Count::Free).is_err() {
            return None;
        }
        let status = judge(&case).status;
        eprintln!("seed {seed}: {status:?}");
        (case.is_tiny() && case.is_patient()).then_some((seed, status))
    });
    let (proven, open): (Vec<_>, Vec<_>) = results
        .into_iter()
        .flatten()
        .partition(|(_, status)| matches!(status, Status::Optimal | Status::Infeasible));
    eprintln!("of the tiny cases, {} are proven, and these are not: {open:?}", proven.len());
    assert!(proven.len() >= 5 * open.len(), "too few cases are proven for the test to mean much");
}

/// The root's bound once went to the monitor without that of the candidates it had settled.
#[test]
fn progress_stays_true_after_candidates_are_settled() {
    assert_eq!(judge(&Case::random(30_526)).status, Status::Optimal);
}
