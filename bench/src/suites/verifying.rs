//! What it costs to check a proof.

use std::fmt::{self, Display};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{MILLION, MILLION_GAP, OPTIMAL, THREADS};
use crate::Bench;
use crate::instance::Instance;
use crate::product::Goal;
use crate::record::Record;
use crate::rounding::{seconds, times};

/// Points, facilities, and the gap to be proven.
const PROOFS: [(usize, usize, f64); 4] =
    [(700, 15, OPTIMAL), (2000, 200, OPTIMAL), (10_000, 10, OPTIMAL), (MILLION, 10, MILLION_GAP)];

/// The seconds of a solve and of the check of its certificate.
#[derive(Clone, Serialize, Deserialize)]
struct Checked([f64; 2]);

impl Display for Checked {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [solve, verify] = self.0;
        write!(out, "{} ({})", times(verify / solve), seconds(verify))
    }
}

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    let mut ledger = bench.ledger(record)?;
    for (points, p, gap) in PROOFS {
        if !bench.wants(&format!("verify/{points}")) {
            continue;
        }
        let instance = Instance::new(bench.maps.generated("uniform", "random", points)?, p);
        let goal = Goal::Proof { gap, limit: bench.seconds(30.0) };
        let mut cells = vec![("points", pmedian_text::count_text(points)), ("p", p.to_string())];
        for program in bench.programs()? {
            let check = || program.verify(&instance, goal, THREADS).map(Checked);
            let checked = ledger.run(program.run_name(&instance, goal), check)?;
            cells.push((program.label, checked.to_string()));
        }
        record.row("verify", cells);
    }
    Ok(())
}
