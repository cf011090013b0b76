//! The time around a solve: reading the file, and stopping when told to.

use anyhow::Result;

use super::{MILLION, REPEATS, THREADS};
use crate::Bench;
use crate::instance::Instance;
use crate::product::Goal;
use crate::record::Record;
use crate::rounding::digits;

/// Points, facilities, and a time limit far too short for a proof.
const HURRIED: [(usize, usize, f64); 6] = [
    (3038, 300, 0.5),
    (85_900, 1000, 0.1),
    (85_900, 1000, 3.0),
    (MILLION, 10, 0.5),
    (MILLION, 1000, 3.0),
    (10 * MILLION, 10, 1.0),
];

pub(super) fn time_limit(bench: &Bench, record: &mut Record) -> Result<()> {
    for (points, p, limit) in HURRIED {
        let instance = Instance::new(bench.maps.generated("uniform", "random", points)?, p);
        let reading = bench.product.read(&instance.file, THREADS, REPEATS)?;
        let answer =
            bench.product.solve(&instance, Goal::Proof { gap: 1e-8, limit }, THREADS, 1)?;
        let (seconds, allowed) = (answer.seconds - reading, limit + f64::max(0.1 * limit, 0.2));
        record.target(
            &format!("{}, --time-limit {limit}", instance.name()),
            format!("{} s, beside {} s of reading", digits(seconds), digits(reading)),
            &format!("≤ {} s", digits(allowed)),
            seconds <= allowed,
        );
    }
    Ok(())
}

pub(super) fn reading(bench: &Bench, record: &mut Record) -> Result<()> {
    let file = bench.maps.generated("uniform", "random", MILLION)?;
    for (threads, words) in [(1, "one thread"), (THREADS, "two threads")] {
        let pandas = bench.peers.read(&file, threads, REPEATS)?;
        let seconds = bench.product.read(&file, threads, REPEATS)?;
        record.figure(
            &format!("reading a million rows of CSV, {words}"),
            format!(
                "{} × pandas.read_csv's time ({} s)",
                digits(seconds / pandas),
                digits(seconds)
            ),
        );
    }
    Ok(())
}
