//! Reads the numbers of the chosen columns, in parallel and straight into their final place.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pmedian_geom::Point;
use rayon::prelude::*;

use crate::Error;
use crate::columns::{Columns, Field};
use crate::error::quote;
use crate::number::{self, Quantity};
use crate::table::Table;

/// Why a row has no values.
enum Fault {
    /// The cell of this field is no number.
    Cell(Field),
    /// A filled cell lies beyond the last column.
    Surplus,
    /// The row ends before this field.
    Short(Field),
}

/// A row's x, y and weight, and whether it lacks cells that are not needed.
#[inline]
fn read_row(table: &Table, fields: &[Field], row: usize) -> Result<([f64; 3], bool), Fault> {
    let mut values = [0.0, 0.0, 1.0];
    let (mut count, mut fault) = (0, None);
    for cell in table.cells(row) {
        if let Some(index) = fields.iter().position(|field| field.column == count) {
            let field = &fields[index];
            let slot = if field.quantity == Quantity::Weight { 2 } else { index };
            match field.read(cell, table.typed) {
                Some(value) => values[slot] = value,
                None => fault = fault.or(Some(*field)),
            }
        } else if count >= table.columns.len() && !cell.is_blank() {
            return Err(Fault::Surplus);
        }
        count += 1;
    }
    match (fault, fields.iter().find(|field| field.column >= count)) {
        (_, Some(&field)) if !table.typed => Err(Fault::Short(field)),
        (Some(field), _) | (_, Some(&field)) => Err(Fault::Cell(field)),
        (None, None) => Ok((values, count < table.columns.len())),
    }
}

/// Every row's position and weight, or the fault of the first bad row.
pub(crate) fn read(
    table: &Table,
    columns: &Columns,
    notices: &mut Vec<String>,
) -> Result<(Vec<Point>, Vec<f64>), Error> {
    let [first_bad, first_short] = [usize::MAX; 2].map(AtomicUsize::new);
    let note = |first: &AtomicUsize, row: usize| {
        if row < first.load(Relaxed) {
            first.fetch_min(row, Relaxed);
        }
    };
    let read = |row| {
        let outcome = read_row(table, &columns.fields, row);
        match outcome {
            Err(_) => note(&first_bad, row),
            Ok((_, true)) => note(&first_short, row),
            Ok(_) => {}
        }
        let [x, y, weight] = outcome.map_or([0.0; 3], |(values, _)| values);
        (Point::new(x, y), weight)
    };
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    let rows = (0..table.len()).into_par_iter().with_min_len(4096).with_max_len(16_384);
    rows.map(read).unzip_into_vecs(&mut points, &mut weights);

    let [bad, short] = [first_bad, first_short].map(AtomicUsize::into_inner);
    if bad < table.len()
        && let Err(fault) = read_row(table, &columns.fields, bad)
    {
        return Err(explain(table, bad, fault));
    }
    if short < table.len() && !table.typed {
        let (noun, number) = (table.noun, table.number(short));
        notices.push(format!(
            "{noun} {number} is the first with too few cells; the last are taken as empty"
        ));
    }
    Ok((points, weights))
}

fn explain(table: &Table, row: usize, fault: Fault) -> Error {
    let cells: Vec<_> = table.cells(row).map(|cell| cell.text()).collect();
    let shape = format!(
        "{} has {} cells, but there are {} columns",
        quote(&cells.join(char::from(table.delimiter).encode_utf8(&mut [0; 4]))),
        cells.len(),
        table.columns.len()
    );
    match fault {
        Fault::Surplus => {
            let remedy = format!(
                "name every column, and put quotes around any cell that holds {:?}",
                char::from(table.delimiter)
            );
            table.at_row(row, Error::invalid(format!("{shape}; {remedy}")))
        }
        Fault::Short(field) => {
            let message = format!("{shape}; complete the row, or delete it if it is a note");
            table.at_cell(row, field.column, Error::invalid(message))
        }
        Fault::Cell(field) => {
            let text = table.cell(row, field.column).text();
            let (value, text) = (quote(&text), text.trim());
            let message = if text.is_empty() && field.quantity == Quantity::Weight {
                "the weight is empty; give it one, or 0 for no demand, or delete the row".into()
            } else if text.is_empty() {
                "the cell is empty; give the row a position, or delete it if it is a total or a note".into()
            } else if text == table.columns[field.column] {
                format!("{value} repeats the header; delete the row")
            } else if number::is_number(text) && text.contains(['.', ',']) {
                format!(
                    "{value} does not fit the column's decimal mark, {:?}; correct the cell, or \
                     pass --decimal",
                    field.mark.sign()
                )
            } else {
                format!("{value} is not a finite number; correct the cell, or delete the row")
            };
            table.at_cell(row, field.column, Error::invalid(message))
        }
    }
}
