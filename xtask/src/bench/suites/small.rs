//! The instances of the paper's size, on one thread, against every peer.

use anyhow::Result;
use pmedian_surfaces::Surface;

use super::{OPTIMAL, PROOF, REPEATS, SEARCH};
use crate::bench::Bench;
use crate::bench::instance::Instance;
use crate::bench::peers::{COOPER, FASTERPAM, KMEANS};
use crate::bench::product::Goal;
use crate::bench::record::{Record, Run};
use crate::bench::report::{digits, percent};

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    let mut instances = bench.maps.listed(|file, _| file.ends_with("700.csv"))?;
    if instances.is_empty() {
        for surface in Surface::ALL {
            let file = bench.maps.generated("uniform", surface.name(), 700)?;
            instances.extend((2..=15).map(|p| Instance::new(file.clone(), p)));
        }
    }
    let solve_all = |goal| -> Result<Vec<_>> {
        instances.iter().map(|instance| bench.product.solve(instance, goal, 1, REPEATS)).collect()
    };
    let proofs = solve_all(Goal::Proof { gap: OPTIMAL, limit: 30.0 })?;
    let optima: Vec<f64> = (instances.iter().zip(&proofs))
        .map(|(instance, proof)| instance.optimum.unwrap_or(proof.cost))
        .collect();

    let work = format!("{} instances of 700 points", instances.len());
    let summarise = |method, answers: &[_]| Run::new(&work, method, 1, answers, &optima);
    let search = summarise(SEARCH, &solve_all(Goal::Search)?);
    let proof = summarise(PROOF, &proofs);
    let [fasterpam, cooper, kmeans] =
        [(FASTERPAM, REPEATS), (COOPER, 1), (KMEANS, 1)].map(|(peer, repeats)| -> Result<Run> {
            Ok(summarise(peer.label, &bench.peers.solve(peer, &instances, 1, repeats)?))
        });
    let fasterpam = fasterpam?;

    let ratio = search.seconds / fasterpam.seconds;
    record.target(
        &format!("{work}, --no-proof"),
        format!("mean excess {}, {} × FasterPAM's time", percent(search.excess), digits(ratio)),
        "≤ 0.01 %, ≤ 0.2 ×",
        search.excess <= 1e-4 && ratio <= 0.2,
    );
    let ratio = proof.seconds / fasterpam.seconds;
    let proven = proofs.iter().filter(|proof| proof.gap() <= OPTIMAL).count();
    let total: f64 = proofs.iter().map(|proof| proof.seconds).sum();
    record.target(
        &format!("{work}, proven to 1e-6"),
        format!(
            "{proven} proven, {} × FasterPAM's time, {} s in all",
            digits(ratio),
            digits(total)
        ),
        "all, ≤ 1 ×, < 10 s",
        proven == proofs.len() && ratio <= 1.0 && total < 10.0,
    );
    record.runs.extend([search, proof, fasterpam, cooper?, kmeans?]);
    Ok(())
}
