//! What it costs to check a proof.

use anyhow::Result;

use super::{MILLION, MILLION_GAP, OPTIMAL, THREADS};
use crate::bench::Bench;
use crate::bench::instance::Instance;
use crate::bench::product::Goal;
use crate::bench::record::Record;
use crate::bench::report::digits;

/// Points, facilities, and the gap to be proven.
const PROOFS: [(usize, usize, f64); 3] =
    [(700, 15, OPTIMAL), (10_000, 10, OPTIMAL), (MILLION, 10, MILLION_GAP)];

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    for (points, p, gap) in PROOFS {
        let instance = Instance::new(bench.maps.generated("uniform", "random", points)?, p);
        let goal = Goal::Proof { gap, limit: 30.0 };
        let [solve, verify] = bench.product.verify(&instance, goal, THREADS)?.map(digits);
        record.figure(
            &format!("{}, --gap {gap}, verify", instance.name()),
            format!("{verify} s, after a solve of {solve} s"),
        );
    }
    Ok(())
}
