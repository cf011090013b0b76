//! Reads the numbers of the chosen columns, in parallel and straight into their final place.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use pmedian_geom::Point;
use pmedian_tables::Table;
use pmedian_text::Notice;
use rayon::prelude::*;

use super::decimal;
use super::field::Field;
use super::record::Reader;
use crate::Error;

/// Every row's position and weight. What cannot be read is NaN.
pub(crate) struct Values {
    pub(crate) points: Vec<Point>,
    pub(crate) weights: Vec<f64>,
    is_whole: bool,
}

/// Finds the fields' decimal marks, unless they are given, and reads a table that has rows.
///
/// The first rows nearly always show the marks. Only if a later row disagrees are all searched.
pub(crate) fn read(
    table: &Table,
    fields: &mut [Field],
    is_mark_given: bool,
    notices: &mut Vec<Notice>,
) -> Result<Values, Error> {
    const FIRST_ROWS: usize = 100;
    if is_mark_given {
        decimal::spare_coordinates(table, fields);
        return Ok(read_as_set(table, fields, notices));
    }
    let mut found = Vec::new();
    if table.len() > FIRST_ROWS && decimal::settle(table, FIRST_ROWS, fields, &mut found).is_ok() {
        let values = read_as_set(table, fields, &mut found);
        if values.is_whole {
            fields.iter_mut().for_each(|field| field.whole = false);
            notices.append(&mut found);
            return Ok(values);
        }
    }
    decimal::settle(table, table.len(), fields, notices)?;
    Ok(read_as_set(table, fields, notices))
}

fn read_as_set(table: &Table, fields: &[Field], notices: &mut Vec<Notice>) -> Values {
    let reader = Reader::new(table, fields);
    let (is_whole, first_short) = (AtomicBool::new(true), AtomicUsize::new(usize::MAX));
    let carefully = |row| {
        let (values, fault) = reader.row(row);
        if fault.is_some() {
            is_whole.store(false, Relaxed);
        } else if !table.typed && table.cells(row).count() < table.columns.len() {
            first_short.fetch_min(row, Relaxed);
        }
        values
    };
    let read = |row| {
        let quick = if table.frame.is_some() {
            reader.held_row(row, fields)
        } else {
            reader.quick_row(row)
        };
        let [x, y, weight] = quick.unwrap_or_else(|| carefully(row));
        (Point::new(x, y), weight)
    };
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    let rows = (0..table.len()).into_par_iter().with_min_len(4096).with_max_len(16_384);
    rows.map(read).unzip_into_vecs(&mut points, &mut weights);

    if let short @ ..usize::MAX = first_short.into_inner() {
        let short = table.list(&[short]);
        let message =
            format!("{short} is the first with too few cells; the last are taken as empty");
        notices.push(Notice::plain(message));
    }
    Values { points, weights, is_whole: is_whole.into_inner() }
}
