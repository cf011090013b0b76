//! Writes a long table that reads back beside the same files.

use std::io::{self, Write};

use pmedian_study::{Placement, Study};

use crate::ids::Ids;
use crate::{Rows, write_table};

/// Writes `site,point,distance` for each fixed site and each candidate of a study.
///
/// `sites` are their files. Rows go by their names, or by their numbers if those are not distinct.
///
/// # Errors
/// If the writer fails.
pub fn write_distances(
    mut out: impl Write,
    study: &Study,
    demand: &Rows,
    sites: &[&Rows],
) -> io::Result<()> {
    let (points, sites) = (ids(&[demand]), ids(sites));
    let candidates = (0..study.candidates().map_or(0, <[_]>::len)).map(Placement::Candidate);
    let placements = (0..study.fixed().len()).map(Placement::Fixed).chain(candidates);
    writeln!(out, "site,point,distance")?;
    placements.zip(&sites).try_for_each(|(placement, site)| {
        let distances: Vec<String> =
            (0..points.len()).map(|row| study.distance(placement, row).to_string()).collect();
        write_table(&mut out, points.iter().zip(&distances).map(|(point, own)| [site, point, own]))
    })
}

fn ids(files: &[&Rows]) -> Vec<String> {
    let names = files.iter().flat_map(|rows| (0..rows.len()).map(|row| rows.name(row)));
    let (mut ids, count) = (Ids::default(), names.clone().count());
    names.flatten().for_each(|name| _ = ids.add(name));
    match ids.len() == count {
        true => ids.list.into_iter().map(String::from).collect(),
        false => (1..=count).map(|number| number.to_string()).collect(),
    }
}
