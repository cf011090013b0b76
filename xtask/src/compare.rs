//! `cargo xtask compare`: two runs' cells side by side, paired by map.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pmedian_experiment::Estimate;

/// The columns that say which cell a row is of.
const CELL: [&str; 8] =
    ["start", "weights", "layout", "map", "surface", "p", "sampling", "samples"];

/// The columns that count runs, and those that are means already.
const COUNTS: [&str; 3] = ["within_nearest", "within_matched", "optimal"];
const MEANS: [&str; 3] = ["mean_excess", "mean_start_distance", "mean_spread_about_mean"];

/// The flags of `compare`.
#[derive(clap::Args)]
pub struct Arguments {
    /// The summary.csv of one run.
    first: PathBuf,
    /// That of another, on the same maps.
    second: PathBuf,
}

/// The value of each measure in each cell.
type Summary = BTreeMap<([String; CELL.len()], &'static str), f64>;

/// Prints each measure's mean in both runs, and the second less the first with its 95 % interval.
///
/// # Errors
/// If a file cannot be read or is no `summary.csv`, or the two have no cell in common.
pub fn run(Arguments { first, second }: &Arguments) -> Result<()> {
    let [first, second] =
        [first, second].map(|path| read(path).with_context(|| path.display().to_string()));
    let (first, second) = (first?, second?);
    let mut pairs: BTreeMap<_, BTreeMap<_, Vec<[f64; 2]>>> = BTreeMap::new();
    for (key @ ([start, weights, layout, map, ..], measure), &value) in &first {
        if let Some(&other) = second.get(key) {
            let maps = pairs.entry((start, weights, layout, measure)).or_default();
            maps.entry(map).or_default().push([value, other]);
        }
    }
    ensure!(!pairs.is_empty(), "the two runs have no cell in common");
    let mut text =
        "start,weights,layout,measure,maps,first,second,change,change_low,change_high\n".to_owned();
    for ((start, weights, layout, measure), maps) in pairs {
        let estimate = |of: fn(&[f64; 2]) -> f64| {
            let mean = |cells: &Vec<_>| cells.iter().map(of).sum::<f64>() / cells.len() as f64;
            Estimate::of_values(&Vec::from_iter(maps.values().map(mean))).context("no map")
        };
        let (before, after) = (estimate(|pair| pair[0])?.value, estimate(|pair| pair[1])?.value);
        let Estimate { value: change, interval, .. } = estimate(|pair| pair[1] - pair[0])?;
        let interval = interval.map_or(",".into(), |(low, high)| format!("{low},{high}"));
        let maps = maps.len();
        text += &format!(
            "{start},{weights},{layout},{measure},{maps},{before},{after},{change},{interval}\n"
        );
    }
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}

fn read(path: &Path) -> Result<Summary> {
    let csv = std::fs::read_to_string(path)?;
    let mut lines = csv.lines().map(|line| line.split(','));
    let header = lines.next().context("it is empty")?;
    let mut summary = Summary::new();
    for (line, fields) in (2..).zip(lines) {
        let row: HashMap<&str, &str> = header.clone().zip(fields).collect();
        let mut columns = CELL.iter().chain(&COUNTS).chain(&MEANS).chain(&["runs"]);
        ensure!(columns.all(|name| row.contains_key(name)), "line {line} is not of a summary.csv");
        let number = |name: &str| {
            let number = row[name].parse().ok().filter(|number: &f64| number.is_finite());
            number.with_context(|| format!("{name} in line {line} is not a number"))
        };
        for measure in COUNTS.into_iter().chain(MEANS).filter(|name| !row[name].is_empty()) {
            let runs = if COUNTS.contains(&measure) { number("runs")?.max(1.0) } else { 1.0 };
            summary
                .insert((CELL.map(|name| row[name].to_owned()), measure), number(measure)? / runs);
        }
    }
    Ok(summary)
}
