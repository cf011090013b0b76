//! Studies whose size is the point, each in a process of its own so that its memory is known.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use pmedian_formats::{Inputs, ReadOptions, read_study, write_file};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use super::{REPEATS, THREADS};
use crate::Bench;
use crate::process::median_of;
use crate::record::Record;
use crate::rounding::{digits, percent, seconds, times};
use crate::runner::Runner;

const SITES: usize = 1000;
const POINTS: usize = 10_000;

pub(super) fn table(bench: &Bench, record: &mut Record) -> Result<()> {
    let (points, table) =
        (bench.folder.join("maps/named.csv"), bench.folder.join("maps/table.csv"));
    write_file(&points, |out| {
        writeln!(out, "name,weight")?;
        (0..POINTS).try_for_each(|point| writeln!(out, "C{point},1"))
    })?;
    let mut rng = seeded_rng(1, &[]);
    write_file(&table, |out| {
        writeln!(out, "site,point,distance")?;
        (0..SITES * POINTS).try_for_each(|pair| {
            let distance = rng.random_range(0.0..1000.0);
            writeln!(out, "S{},C{},{distance:.3}", pair / POINTS, pair % POINTS)
        })
    })?;
    let pandas = bench.peers.read(&table, THREADS, REPEATS)?;
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("--read-table").args([&points, &table]);
    let run = median_of(REPEATS, command.env("RAYON_NUM_THREADS", THREADS.to_string()))?;
    let ratio = run.seconds / pandas;
    let measured =
        format!("{} × pandas.read_csv's time ({} s)", digits(ratio), digits(run.seconds));
    let work = "reading a table of 10 million distances";
    record.target(work, measured, "< 2 ×", ratio < 2.0);
    let result = format!("{}, {} pandas's time", seconds(run.seconds), times(ratio));
    large_input(record, work, result, run.bytes as f64);
    let each = (run.bytes as f64 - table.metadata()?.len() as f64) / (SITES * POINTS) as f64;
    let measured = format!("{} bytes a pair beside the file", digits(each));
    record.target("reading that table, peak memory", measured, "≤ 12", each <= 12.0);
    Ok(())
}

/// A row of the table that this suite shares with `roads`.
pub(super) fn large_input(record: &mut Record, work: &str, result: String, bytes: f64) {
    let peak = format!("{:.0}", bytes / 1e6);
    record.row("large-inputs", vec![("work", work.into()), ("result", result), ("peak MB", peak)]);
}

/// What the suite's own process does: it reads the two files as the command would, and no more.
pub(crate) fn read_table(points: &Path, table: &Path) -> Result<()> {
    let files = read_study(&Inputs::new(points).with_distances(table), &ReadOptions::default())?;
    let size = files.distances.map(|table| (table.columns().len(), table.points()));
    ensure!(size == Some((SITES, POINTS)), "the table was read as {size:?}");
    Ok(())
}

/// Limits on 100,000 points, and on a quarter as many to see how memory grows.
pub(super) fn limits(runner: &mut Runner) -> Result<()> {
    for limit in ["split", "whole", "distance"] {
        if !runner.wants(&format!("large-limits/{limit}")) {
            continue;
        }
        let mut solve = |points: usize| {
            let file = runner.bench.maps.generated("clustered", "random", points)?;
            let mut flags = vec!["-p=20".to_owned(), "--gap=0.01".into()];
            let plain = runner.bench.product.solve_with(&file, &flags, 60.0, THREADS)?.0;
            let figure =
                |key: &str| plain[key].as_f64().with_context(|| format!("no {key} is printed"));
            flags.push(match limit {
                "distance" => format!("--max-distance={}", 0.9 * figure("max_distance")?),
                _ => format!("--capacity={}", 1.1 * figure("total_weight")? / 20.0),
            });
            flags.extend((limit == "split").then(|| "--split".into()));
            runner.command(&format!("large-limits/{limit}/{points}"), &file, &flags, 60.0)
        };
        let (quarter, run) = (solve(25_000)?, solve(100_000)?);
        let bytes = run.bytes.unwrap_or(0) as f64;
        let growth = bytes / quarter.bytes.unwrap_or(0) as f64;
        let (gap, seconds) = (percent(run.gap()), digits(run.seconds));
        runner.record.target(
            &format!("100,000 points, p = 20, {limit}"),
            format!(
                "gap {gap} in {seconds} s; {:.0} MB, {} × that of 25,000",
                bytes / 1e6,
                digits(growth)
            ),
            "≤ 1 % in 60 s; ≤ 5 ×",
            run.gap() <= 0.01 && run.seconds <= 60.0 && growth <= 5.0,
        );
    }
    Ok(())
}
