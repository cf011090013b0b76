//! The instances of the paper's size, on one thread, against every peer.

use anyhow::Result;
use pmedian_surfaces::Surface;

use super::{OPTIMAL, REPEATS};
use crate::Bench;
use crate::instance::Instance;
use crate::peers::{COOPER, FASTERPAM, KMEANS};
use crate::product::Goal;
use crate::record::{Record, Run};
use crate::rounding::{percent, rough, times};

/// The runs of pmedian's proof and of its search come first, in this order.
const GOALS: [(&str, Goal); 2] =
    [("", Goal::Proof { gap: OPTIMAL, limit: 30.0 }), (" --no-proof", Goal::Search)];

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    let mut listed = bench.maps.listed(|file, _| file.ends_with("700.csv"))?;
    let mut generated = Vec::new();
    for surface in Surface::ALL {
        let file = bench.maps.generated("uniform", surface.name(), 700)?;
        generated.extend((2..=15).map(|p| Instance::new(file.clone(), p)));
    }
    for instances in [&mut listed, &mut generated] {
        instances
            .retain(|instance| bench.wants(&format!("small/{}/p{}", instance.map(), instance.p)));
    }
    // The search was developed on the listed maps, so its excess is also given on the others.
    let (timed, others) = if listed.is_empty() { (generated, listed) } else { (listed, generated) };
    let (runs, other_runs) = (compare(bench, &timed, REPEATS)?, compare(bench, &others, 1)?);
    let Some(fasterpam) = runs.iter().find(|run| run.method == FASTERPAM.label) else {
        return Ok(());
    };
    let ratio = |run: &Run| run.seconds / fasterpam.seconds;
    for (index, run) in runs.iter().enumerate() {
        let mut cells =
            vec![("method", run.method.clone()), ("above the optimum", percent(run.excess))];
        cells.extend(other_runs.get(index).map(|other| ("on other maps", percent(other.excess))));
        cells.push(("time, ms", rough(1e3 * run.seconds)));
        cells.push(("against FasterPAM", times(ratio(run))));
        record.row("small", cells);
    }

    let (work, proof, search) =
        (format!("{} instances of 700 points", timed.len()), &runs[0], &runs[1]);
    let gap = proof.gap.unwrap_or(1.0);
    record.target(
        &format!("{work}, proven"),
        format!("widest gap {}, {} FasterPAM's time", percent(gap), times(ratio(proof))),
        "≤ 0.0001 %, ≤ 0.3 ×",
        gap <= OPTIMAL && ratio(proof) <= 0.3,
    );
    record.target(
        &format!("{work}, --no-proof"),
        format!(
            "mean excess {}, {} FasterPAM's time",
            percent(search.excess),
            times(ratio(search))
        ),
        "≤ 0.01 %, ≤ 0.2 ×",
        search.excess <= 1e-4 && ratio(search) <= 0.2,
    );
    record.runs = runs;
    Ok(())
}

/// Each method's means. Where no optimum is listed, pmedian's proof gives it.
fn compare(bench: &Bench, instances: &[Instance], repeats: usize) -> Result<Vec<Run>> {
    if instances.is_empty() {
        return Ok(Vec::new());
    }
    let mut methods = Vec::new();
    for program in bench.programs()? {
        for (flag, goal) in GOALS {
            let solve = |instance| program.solve(instance, goal, 1, repeats);
            let answers = instances.iter().map(solve).collect::<Result<Vec<_>>>()?;
            methods.push((format!("{}{flag}", program.label), answers));
        }
    }
    for peer in [COOPER, FASTERPAM, KMEANS] {
        methods.push((peer.label.into(), bench.peers.solve(peer, instances, 1, repeats)?));
    }
    let optima: Vec<f64> = (instances.iter().zip(&methods[0].1))
        .map(|(instance, proof)| instance.optimum.unwrap_or(proof.cost))
        .collect();
    Ok(methods.iter().map(|(method, answers)| Run::new(method, answers, &optima)).collect())
}
