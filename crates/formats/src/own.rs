//! The files that pmedian wrote, read back as they were meant.

use std::collections::HashMap;

use pmedian_tables::number::plain;
use pmedian_tables::{Layer, Table};
use pmedian_text::Notice;

use crate::Filter;
use crate::job::Job;

/// Where the columns of these names are, if the table has them all.
fn columns<const N: usize>(table: &Table, names: [&str; N]) -> Option<[usize; N]> {
    let find = |name: &&str| table.columns.iter().position(|own| own == name);
    names.iter().map(find).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Our GeoJSON holds the demand, the facilities and perhaps their areas. This keeps those that suit the job.
pub(crate) fn role(table: &Table, job: &Job<'_>) -> Option<Filter> {
    let [role, _] = columns(table, ["role", "facility"])?;
    let mut roles = table.distinct(role, 4);
    roles.retain(|role| role != "leeway");
    roles.sort();
    (roles == ["demand", "facility"] && job.filters.iter().all(|filter| filter.column != "role"))
        .then(|| Filter::equal("role", if job.is_demand() { "demand" } else { "facility" }))
}

/// A row that was shared has a line for each facility, each with all of its weight. The first stays.
pub(crate) fn join_shares(layer: &mut Layer) {
    const WHOLE: f64 = 1.0 - 1e-9;
    let table = &layer.table;
    let Some(added @ [.., share]) = columns(table, ["facility", "distance", "share"]) else {
        return;
    };
    let is_added = |column: &usize| added.contains(column) || names_facility(table, *column);
    let mut served: HashMap<Vec<&str>, f64> = HashMap::new();
    let is_first = |row: usize| {
        let Some(share) = plain(table.cell(row, share).raw).filter(|&share| share < 1.0) else {
            return true;
        };
        let own = table.cells(row).enumerate().filter(|(column, _)| !is_added(column));
        let sum = served.entry(own.map(|(_, cell)| cell.raw).collect()).or_default();
        let before = *sum;
        // Two rows may be alike in every cell.
        *sum = if before + share < WHOLE { before + share } else { 0.0 };
        before == 0.0
    };
    let keep: Vec<bool> = (0..table.len()).map(is_first).collect();
    if keep.contains(&false) {
        layer.retain(&keep);
        layer.notices.push(Notice::plain("a row that is shared among facilities counts once"));
    }
}

/// Whether a column is that of our workbook's rows which names their facilities, and not them.
pub(crate) fn names_facility(table: &Table, column: usize) -> bool {
    table.columns[column] == "facility_name" && are_rows(&table.columns)
}

fn are_facilities(names: &[String]) -> bool {
    ["nearest_point", "fixed", "mean_distance"]
        .iter()
        .all(|own| names.iter().any(|name| name == own))
}

fn are_rows(names: &[String]) -> bool {
    names.windows(2).any(|pair| pair == ["facility", "distance"])
}

/// Whether a header is not that of the wrong part of a plan. This chooses the sheet of our workbook.
pub(crate) fn suits(names: &[String], job: &Job<'_>) -> bool {
    if job.is_demand() { !are_facilities(names) } else { !are_rows(names) }
}

/// The facilities of a plan have positions and weights as demand does, and its rows as sites do.
pub(crate) fn mistaken(table: &Table, job: &Job<'_>) -> Option<Notice> {
    // Our GeoJSON has the columns of both, and its rows have been chosen by their role.
    if suits(&table.columns, job)
        || !job.filters.is_empty()
        || columns(table, ["role", "facility"]).is_some()
    {
        return None;
    }
    match job.option {
        None if job.options.weight.is_none() => Some(Notice::warning(
            "these are the facilities of a plan, and count as demand; give them to --fixed, or if \
             that is meant, pass --weight=weight",
        )),
        None | Some("candidates") => None,
        Some(_) => Some(Notice::warning(
            "these are the rows that a plan serves, and count as sites; for its facilities, give \
             the file that --facilities writes",
        )),
    }
}
