//! Maps too large for a distance matrix, where KMeans is the only peer.

use std::slice;

use anyhow::Result;

use super::{MILLION, MILLION_GAP, REPEATS, THREADS};
use crate::Bench;
use crate::instance::Instance;
use crate::peers::KMEANS;
use crate::product::Goal;
use crate::record::Record;
use crate::rounding::{digits, percent, seconds};

pub(super) fn pla(bench: &Bench, record: &mut Record) -> Result<()> {
    for p in [100, 1000].into_iter().filter(|p| bench.wants(&format!("pla/p{p}"))) {
        let file = bench.maps.named_or_like("pla85900.tsp", "uniform", 85_900)?;
        race(bench, record, &Instance::new(file, p), 0.005, |_| 300.0)?;
    }
    Ok(())
}

pub(super) fn million(bench: &Bench, record: &mut Record) -> Result<()> {
    for layout in ["uniform", "clustered"] {
        if !bench.wants(&format!("million/{layout}")) {
            continue;
        }
        let instance = Instance::new(bench.maps.generated(layout, "random", MILLION)?, 10);
        let bytes = race(bench, record, &instance, MILLION_GAP, |kmeans| 10.0 * kmeans)?;
        let each = bytes as f64 / MILLION as f64;
        let name = instance.name();
        let measured = format!("{} bytes a point", digits(each));
        record.target(&format!("{name}, peak memory"), measured, "≤ 200", each <= 200.0);
    }
    Ok(())
}

/// Runs KMeans, the search, and a proof whose time limit follows from KMeans's seconds. Returns
/// pmedian's peak memory.
fn race(
    bench: &Bench,
    record: &mut Record,
    instance: &Instance,
    gap: f64,
    limit: impl Fn(f64) -> f64,
) -> Result<u64> {
    let kmeans = bench.peers.solve(KMEANS, slice::from_ref(instance), THREADS, REPEATS)?.remove(0);
    let limit = bench.seconds(limit(kmeans.seconds));
    let search = bench.product.solve(instance, Goal::Search, THREADS, REPEATS)?;
    let proof = bench.product.solve(instance, Goal::Proof { gap, limit }, THREADS, REPEATS)?;

    let name = instance.name();
    let (saving, ratio) = (1.0 - search.cost / kmeans.cost, search.seconds / kmeans.seconds);
    record.target(
        &format!("{name}, --no-proof"),
        format!("{} below KMeans's cost, {} × its time", percent(saving), digits(ratio)),
        "> 0 %, ≤ 1 ×",
        saving > 0.0 && ratio <= 1.0,
    );
    record.target(
        &format!("{name}, proven gap"),
        format!("{} in {} s", percent(proof.gap()), digits(proof.seconds)),
        &format!("≤ {} % in {} s", 100.0 * gap, digits(limit)),
        proof.gap() <= gap && proof.seconds <= limit,
    );
    let bytes = search.bytes.max(proof.bytes).unwrap_or_default();
    let mut cells = vec![
        ("map", instance.map()),
        ("p", instance.p.to_string()),
        (KMEANS.label, kmeans.to_string()),
        ("`--no-proof`", seconds(search.seconds)),
        ("its saving", percent(saving)),
        ("with a bound", proof.to_string()),
        ("peak MB", format!("{:.0}", bytes as f64 / 1e6)),
    ];
    for release in bench.releases()? {
        let proof = release.solve(instance, Goal::Proof { gap, limit }, THREADS, REPEATS)?;
        cells.push((release.label, proof.to_string()));
    }
    record.row("kmeans", cells);
    Ok(bytes)
}
