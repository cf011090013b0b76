//! Rows that cannot be read: all are counted, and then refused or left out.

use pmedian_geom::{Point, PointError};
use pmedian_tables::number::is_number;
use pmedian_tables::{Table, key};
use pmedian_text::{Notice, quote};

use crate::Error;
use crate::columns::Columns;
use crate::columns::names::{DEGREES, Header, PLANE};

pub(crate) fn is_weight(value: f64) -> bool {
    (0.0..=1e100).contains(&value)
}

/// The bad rows of a table.
pub(crate) struct Faults {
    /// Why the first cannot be read.
    first: Error,
    count: usize,
    /// Some of them, as in `rows 8 and 9`.
    listed: String,
    /// Whether no row is good, so that leaving out the bad is no remedy.
    is_all: bool,
    /// Nor is it one if another table begins among them.
    second_header: Option<Error>,
}

impl Faults {
    /// The rows in order, which are not none.
    pub(crate) fn of(table: &Table, rows: &[usize], first: Error) -> Self {
        let starts: Vec<u32> = rows.iter().map(|&row| table.starts[row]).collect();
        Self::at(table, &starts, first, rows.len() == table.len())
    }

    /// The same for rows that are given by their offsets.
    pub(crate) fn at(table: &Table, starts: &[u32], first: Error, is_all: bool) -> Self {
        let second_header = second_header(table, starts.iter().take(10_000).copied());
        Self { first, count: starts.len(), listed: table.list_at(starts), is_all, second_header }
    }

    /// A warning that they are left out, if that was asked for. `loss` says what goes with them.
    pub(crate) fn skip(self, may_skip: bool, loss: &str) -> Result<Notice, Error> {
        let Self { first, count, listed, is_all, second_header } = self;
        second_header.map_or(Ok(()), Err)?;
        match count {
            1 if is_all => Err(first),
            _ if is_all => Err(first.and(format!("None of the {count} rows can be read"))),
            _ if may_skip => Ok(Notice::warning(format!(
                "left out what cannot be read{loss}: {listed}. In the first, {}",
                first.cause()
            ))),
            1 => Err(first.and("To leave it out, pass --skip-bad-rows")),
            _ => Err(first.and(format!(
                "In all, {count} cannot be read: {listed}. To leave them out, pass --skip-bad-rows"
            ))),
        }
    }
}

/// The first of these rows that names other columns than the header does, as a refusal.
pub(crate) fn second_header(table: &Table, mut starts: impl Iterator<Item = u32>) -> Option<Error> {
    let own: Vec<String> = table.columns.iter().map(|name| key(name)).collect();
    starts.find_map(|start| {
        let cells = table.cells_at(start as usize).map(|cell| cell.trimmed().into_owned());
        let cells: Vec<String> = cells.collect();
        let filled = || cells.iter().map(|cell| key(cell)).enumerate().filter(|c| !c.1.is_empty());
        let is_header = table.header.is_some()
            && filled().count() > 1
            && !cells.iter().any(|cell| is_number(cell))
            && filled().any(|(column, name)| own.get(column) != Some(&name))
            && (filled().any(|(_, name)| own.contains(&name))
                || [PLANE, DEGREES].iter().any(|&roles| Header::new(&cells).has_pair(roles)));
        let message = is_header.then(|| {
            format!(
                "{} is a second header, so another table begins here; move it to a sheet or a \
                 file of its own",
                quote(&cells.join(", "))
            )
        })?;
        let error = Error::invalid(message).in_sheet(table.sheet.as_deref());
        Some(error.at(table.noun, table.number_at(start as usize)))
    })
}

/// How much weight goes with some rows, as far as it can be read.
pub(crate) fn lost_weight(weights: &[f64], rows: &[usize]) -> String {
    let known = |weight: &f64| is_weight(*weight);
    let lost = rows.iter().map(|&row| weights[row]).filter(known);
    let all: f64 = weights.iter().copied().filter(known).sum();
    let unknown = if lost.clone().count() < rows.len() { "a known " } else { "a " };
    format!(", with {unknown}weight of {} out of {}", rounded(lost.sum()), rounded(all))
}

/// A sum without the noise of its rounding errors.
pub(crate) fn rounded(sum: f64) -> f64 {
    format!("{sum:.11e}").parse().unwrap_or(sum) + 0.0
}

pub(crate) fn bad_position(
    table: &Table,
    chosen: &Columns,
    row: usize,
    point: Point,
    cause: PointError,
) -> Error {
    let mut message = cause.to_string();
    if let PointError::Longitude(value) | PointError::Latitude(value) = cause
        && value.abs() > 1000.0
    {
        message += " (if they are projected, pass --crs, and --x and --y for columns)";
    }
    let Some(fields) = chosen.coordinates() else {
        return table.at_row(row, Error::invalid(message));
    };
    let column =
        fields[usize::from(matches!(cause, PointError::Y(_) | PointError::Latitude(_)))].column;
    if point.x.is_nan() || point.y.is_nan() {
        let message = "its minutes, seconds or hemisphere are missing or do not fit; correct them";
        return table.at_cell(row, column, Error::invalid(message));
    }
    out_of_range(table, row, column, &message)
}

pub(crate) fn bad_weight(table: &Table, row: usize, column: usize, value: f64) -> Error {
    let fault = if value < 0.0 { "negative" } else { "above 1e100" };
    out_of_range(
        table,
        row,
        column,
        &format!("a weight cannot be {fault}; correct it, or delete the row"),
    )
}

fn out_of_range(table: &Table, row: usize, column: usize, message: &str) -> Error {
    let value = quote(&table.cell(row, column).text());
    table.at_cell(row, column, Error::invalid(format!("{value} is out of range: {message}")))
}
