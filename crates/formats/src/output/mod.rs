//! Writers of results.

pub(crate) mod csv;
pub(crate) mod file;
pub(crate) mod geojson;
mod lines;
pub(crate) mod look;
mod row_sheet;
pub(crate) mod summary_sheet;
mod typed;
pub(crate) mod workbook;

use std::collections::HashSet;
use std::io::{self, Write};

use pmedian_geom::{Demand, Metric};
use rayon::prelude::*;

use crate::DemandFile;

/// Formats rows in parallel and writes them in order, a few megabytes at a time.
fn write_each(
    out: &mut impl Write,
    count: usize,
    format: impl Fn(&mut Vec<u8>, usize) -> io::Result<()> + Sync,
) -> io::Result<()> {
    const BLOCK: usize = 1024;
    let format_block = |&first: &usize| {
        pmedian_geom::checkpoint();
        let mut block = Vec::new();
        (first..count.min(first + BLOCK))
            .try_for_each(|row| format(&mut block, row))
            .map(|()| block)
    };
    for batch in (0..count).step_by(BLOCK).collect::<Vec<_>>().chunks(64) {
        let blocks: Vec<Vec<u8>> = batch.par_iter().map(format_block).collect::<io::Result<_>>()?;
        blocks.iter().try_for_each(|block| out.write_all(block))?;
    }
    Ok(())
}

/// The shortest spelling that reads back as the same number.
fn write_number(out: &mut Vec<u8>, value: f64) -> io::Result<()> {
    if value == 0.0 || (1e-6..1e16).contains(&value.abs()) {
        write!(out, "{value}")
    } else {
        write!(out, "{value:e}")
    }
}

/// The names of a file's own columns, changed where they would clash with the columns we add.
fn own_names(columns: &[String], added: &[&str]) -> Vec<String> {
    let taken: HashSet<String> = columns.iter().map(|name| name.to_lowercase()).collect();
    let rename = |name: &String| {
        let mut name = name.clone();
        if added.iter().any(|added| added.eq_ignore_ascii_case(&name)) {
            while taken.contains(&name.to_lowercase()) {
                name += "_input";
            }
        }
        name
    };
    columns.iter().map(rename).collect()
}

fn axes(demand: &Demand) -> &'static [&'static str] {
    if demand.metric() == Metric::Euclidean { &["x", "y"] } else { &["lon", "lat"] }
}

/// The columns to add to a row, with their values: a position or a weight that has none of its own.
fn added(file: &DemandFile, row: usize) -> impl Iterator<Item = (&'static str, f64)> {
    let (point, weight) = (file.demand.points()[row], file.demand.weights()[row]);
    let lacks_columns = file.rows.has_positions() && file.rows.chosen.coordinates().is_none();
    let position =
        axes(&file.demand).iter().copied().zip([point.x, point.y]).filter(move |_| lacks_columns);
    position.chain(file.has_summed_weights.then_some(("weight", weight)))
}

/// The file's own columns, any that are added to them, and then these.
fn header(file: &DemandFile, results: &[&str]) -> Vec<String> {
    let added = Vec::from_iter(added(file, 0).map(|(name, _)| name).chain(results.iter().copied()));
    let own = own_names(file.rows.columns(), &added);
    own.into_iter().chain(added.into_iter().map(String::from)).collect()
}

fn misuse(message: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message.to_string())
}
