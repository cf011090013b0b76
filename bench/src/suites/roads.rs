//! Solves on roads, from reading the extract to the proof.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pmedian_formats::write_file;
use pmedian_geom::{Point, SeededRng, seeded_rng};
use pmedian_roads::{ExtractWriter, RoadMap, Travel};
use rand::RngExt;

use super::large_studies::large_input;
use crate::rounding::{digits, percent};
use crate::runner::Runner;

/// The generated town has this many junctions each way, this many degrees apart.
const SIDE: i64 = 1000;
const BLOCK: f64 = 0.001;

pub(super) fn run(runner: &mut Runner) -> Result<()> {
    let maps = runner.bench.folder.join("maps");
    if runner.wants("roads/andorra")
        && let Some(folder) = runner.benchmarks()
    {
        let extract = folder.join("roads/andorra.osm.pbf");
        let nodes = RoadMap::read(&extract, Travel::Car)?.lines().concat();
        let near_road = |rng: &mut SeededRng| shaken(nodes[rng.random_range(0..nodes.len())], rng);
        let points = scatter(maps.join("andorra.csv"), 1000, near_road)?;
        let flags = ["-p=10".into(), format!("--roads={}", extract.display())];
        judge(
            runner,
            "Andorra, 1,000 points, p = 10, anywhere on the roads",
            &points,
            &flags,
            5.0,
        )?;
    }
    if runner.wants("roads/grid") {
        let extract = maps.join("grid.osm.pbf");
        let bytes = grid();
        write_file(&extract, |out| out.write_all(&bytes))?;
        let anywhere = |rng: &mut SeededRng| {
            let [x, y] = [(); 2].map(|()| rng.random_range(0.0..BLOCK * (SIDE - 1) as f64));
            Point::new(x, y)
        };
        let points = scatter(maps.join("grid-points.csv"), 10_000, anywhere)?;
        let sites = scatter(maps.join("grid-sites.csv"), 1000, anywhere)?;
        let flags = [
            "-p=20".into(),
            format!("--roads={}", extract.display()),
            format!("--candidates={}", sites.display()),
        ];
        judge(
            runner,
            "a million road nodes, 10,000 points, 1,000 candidates, p = 20",
            &points,
            &flags,
            10.0,
        )?;
    }
    Ok(())
}

fn judge(
    runner: &mut Runner,
    work: &str,
    points: &Path,
    flags: &[String],
    seconds: f64,
) -> Result<()> {
    let run = runner.command(work, points, flags, seconds)?;
    let bytes = run.bytes.unwrap_or(0) as f64;
    large_input(runner.record, work, run.to_string(), bytes);
    runner.record.target(
        work,
        format!(
            "gap {} in {} s and {:.0} MB",
            percent(run.gap()),
            digits(run.seconds),
            bytes / 1e6
        ),
        &format!("proven in {seconds} s and 4 GB"),
        run.is_proven() && run.seconds <= seconds && bytes <= 4e9,
    );
    Ok(())
}

/// Writes this many weighted points, each from its own seed.
fn scatter(file: PathBuf, count: u64, place: impl Fn(&mut SeededRng) -> Point) -> Result<PathBuf> {
    write_file(&file, |out| {
        writeln!(out, "lon,lat,weight")?;
        (0..count).try_for_each(|row| {
            let mut rng = seeded_rng(count, &[row]);
            let at = place(&mut rng);
            writeln!(out, "{:.6},{:.6},{}", at.x, at.y, rng.random_range(1..100))
        })
    })?;
    Ok(file)
}

fn shaken(at: Point, rng: &mut SeededRng) -> Point {
    let [x, y] = [at.x, at.y].map(|degrees| degrees + BLOCK * rng.random_range(-0.3..0.3));
    Point::new(x, y)
}

/// An uneven grid, in which every node is a junction: the worst case for a network of its size.
/// Every tenth street is a main road, and two more are one-way.
fn grid() -> Vec<u8> {
    let (mut extract, mut rng) = (ExtractWriter::default(), seeded_rng(1, &[]));
    for node in 0..SIDE * SIDE {
        let at = Point::new(BLOCK * (node % SIDE) as f64, BLOCK * (node / SIDE) as f64);
        let at = shaken(at, &mut rng);
        extract.node(node + 1, at.x, at.y, &[]);
    }
    for street in 0..SIDE {
        let tags: &[_] = match street % 10 {
            0 => &[("highway", "primary")],
            3 => &[("highway", "residential"), ("oneway", "yes")],
            6 => &[("highway", "residential"), ("oneway", "-1")],
            _ => &[("highway", "residential")],
        };
        extract.way(&Vec::from_iter((0..SIDE).map(|step| 1 + street * SIDE + step)), tags);
        extract.way(&Vec::from_iter((0..SIDE).map(|step| 1 + step * SIDE + street)), tags);
    }
    extract.to_bytes()
}
