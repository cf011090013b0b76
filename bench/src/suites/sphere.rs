//! What it costs to have positions in degrees: one country, against the same points in a plane.

use anyhow::Result;

use super::tally::geometric_mean;
use super::{MILLION, MILLION_GAP, OPTIMAL, REPEATS, THREADS};
use crate::Bench;
use crate::instance::Instance;
use crate::product::Goal;
use crate::record::Record;
use crate::rounding::{seconds, times};

/// Points, values of p, and the gap to be proven. The two proofs of one p may branch differently,
/// so several are averaged.
const PROOFS: [(usize, &[usize], f64); 3] = [
    (700, &[5, 10, 15, 20, 25], OPTIMAL),
    (5000, &[5, 10, 20, 40], OPTIMAL),
    (MILLION, &[10], MILLION_GAP),
];

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    let (mut ledger, limit) = (bench.ledger(record)?, bench.seconds(30.0));
    for (points, counts, gap) in PROOFS {
        if !bench.wants(&format!("sphere/{points}")) {
            continue;
        }
        let (plane, goal) =
            (bench.maps.generated("clustered", "random", points)?, Goal::Proof { gap, limit });
        let sphere = bench.maps.in_degrees(&plane)?;
        let mut cells = vec![
            ("points", pmedian_text::count_text(points)),
            ("p", counts.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")),
        ];
        for program in bench.programs()? {
            let (mut durations, mut all_end) = ([Vec::new(), Vec::new()], true);
            for &p in counts {
                for (file, durations) in [&plane, &sphere].into_iter().zip(&mut durations) {
                    let instance = Instance::new(file.clone(), p);
                    let solve = || program.solve(&instance, goal, THREADS, REPEATS);
                    let answer = ledger.run(program.run_name(&instance, goal), solve)?;
                    all_end &= answer.gap() <= gap;
                    durations.push(answer.seconds);
                }
            }
            let [flat, round] = durations.map(|durations| geometric_mean(&durations));
            let text = match all_end {
                true => format!("{} ({})", times(round / flat), seconds(round)),
                false => format!("not all proven in {limit} s"),
            };
            cells.push((program.label, text));
        }
        record.row("sphere", cells);
    }
    Ok(())
}
