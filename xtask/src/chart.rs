//! `cargo xtask chart`: the excess cost of each start in `comparison.csv`, as a figure.

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use pmedian_figures::{Colour, Dot, DotChart};

use crate::labels;

/// With more values of p than this, only their mean is drawn.
const MOST_COLUMNS: usize = 4;

const COLUMNS: [&str; 9] = [
    "layout",
    "p",
    "start",
    "sampling",
    "weights",
    "samples",
    "excess",
    "excess_low",
    "excess_high",
];

/// The flags of `chart`.
#[derive(clap::Args)]
pub struct Arguments {
    /// The comparison.csv of a run. Of several, each is a column named after its folder.
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// A row of `comparison.csv`.
struct Row {
    layout: String,
    p: String,
    start: (String, Colour),
    dot: Dot,
}

/// Prints the figure.
///
/// # Errors
/// If a file cannot be read, or is no `comparison.csv`.
pub fn run(arguments: &Arguments) -> Result<()> {
    let mut columns = Vec::new();
    for path in &arguments.files {
        let read = || columns_of(&std::fs::read_to_string(path)?, arguments.files.len() == 1);
        for (heading, rows) in read().with_context(|| path.display().to_string())? {
            let folder = path.parent().and_then(|folder| folder.file_name());
            let folder = folder.filter(|_| arguments.files.len() > 1);
            columns.push((folder.map_or(heading, |name| name.to_string_lossy().into()), rows));
        }
    }
    Ok(std::io::stdout().write_all(draw(&columns).as_bytes())?)
}

/// The figure of one run's `comparison.csv`.
pub(crate) fn to_svg(csv: &str) -> Result<String> {
    Ok(draw(&columns_of(csv, true)?))
}

/// A column for each layout, or else for each of a few values of p if those are wanted.
fn columns_of(csv: &str, may_split_by_p: bool) -> Result<Vec<(String, Vec<Row>)>> {
    let rows = read(csv)?;
    let mut parts: Vec<(&str, &str)> = rows.iter().map(|row| (&*row.layout, &*row.p)).collect();
    parts.dedup();
    let has_one_layout = parts.iter().filter(|part| part.1 == "all").count() == 1;
    let by_p = may_split_by_p && has_one_layout && (2..=MOST_COLUMNS + 1).contains(&parts.len());
    let mut columns: Vec<(String, Vec<Row>)> = Vec::new();
    for row in rows.into_iter().filter(|row| (row.p != "all") == by_p) {
        let heading = if by_p { format!("p = {}", row.p) } else { row.layout.clone() };
        match columns.last_mut().filter(|column| column.0 == heading) {
            Some(column) => column.1.push(row),
            None => columns.push((heading, vec![row])),
        }
    }
    Ok(columns)
}

fn read(csv: &str) -> Result<Vec<Row>> {
    let mut lines = csv.lines().map(|line| line.split(','));
    let header = lines.next().context("it is empty")?;
    let row = |fields| {
        let row: HashMap<&str, &str> = header.clone().zip(fields).collect();
        ensure!(COLUMNS.iter().all(|name| row.contains_key(name)), "it is not a comparison.csv");
        let percent = |name| row[name].parse().ok().map(|fraction: f64| 100.0 * fraction);
        let excess = percent("excess").context("an excess is not a number")?;
        let interval = percent("excess_low").zip(percent("excess_high"));
        let mut name = labels::start(row["start"]);
        if !row["sampling"].is_empty() {
            name += &format!(", {}", labels::sampling(row["sampling"]));
        }
        if row["weights"] == "stratum-total" {
            name += ", totals";
        }
        if !["", "100"].contains(&row["samples"]) {
            name += &format!(", {} drawn", row["samples"]);
        }
        Ok(Row {
            layout: row["layout"].into(),
            p: row["p"].into(),
            start: (name, labels::look(row["start"]).0),
            dot: Dot::new(excess, interval, format!("{excess:.2}").replace("-0.00", "0.00")),
        })
    };
    lines.map(row).collect()
}

fn draw(columns: &[(String, Vec<Row>)]) -> String {
    let mut starts = Vec::new();
    for row in columns.iter().flat_map(|(_, rows)| rows) {
        if !starts.contains(&row.start) {
            starts.push(row.start.clone());
        }
    }
    let title = "Mean cost above the optimum, in percent, with 95 % intervals";
    let mut chart = DotChart::new(title, starts.clone());
    for (heading, rows) in columns {
        let dot = |start| rows.iter().find(|row| &row.start == start).map(|row| row.dot.clone());
        chart =
            chart.with_column(format!("{heading}: excess, %"), starts.iter().map(dot).collect());
    }
    chart.to_svg()
}
