//! Reads the numbers of the chosen columns, in parallel and straight into their final place.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use pmedian_geom::Point;
use pmedian_tables::{Frame, Table};
use pmedian_text::Notice;
use rayon::prelude::*;

use super::decimal;
use super::field::Field;
use super::record::{Reader, slot};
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
    let (points, weights) = match &table.frame {
        Some(frame) => read_held(frame, &table.starts, fields, &carefully),
        None => {
            let read = |row| {
                let [x, y, weight] = reader.quick_row(row).unwrap_or_else(|| carefully(row));
                (Point::new(x, y), weight)
            };
            let (mut points, mut weights) = (Vec::new(), Vec::new());
            let rows = (0..table.len()).into_par_iter().with_min_len(4096).with_max_len(16_384);
            rows.map(read).unzip_into_vecs(&mut points, &mut weights);
            (points, weights)
        }
    };

    if let short @ ..usize::MAX = first_short.into_inner() {
        let short = table.list(&[short]);
        let message =
            format!("{short} is the first with too few cells; the last are taken as empty");
        notices.push(Notice::plain(message));
    }
    Values { points, weights, is_whole: is_whole.into_inner() }
}

/// Copies a frame's numbers. A row that has any but finite ones is read `carefully`, as text.
fn read_held(
    frame: &Frame,
    starts: &[u32],
    fields: &[Field],
    carefully: &(impl Fn(usize) -> [f64; 3] + Sync),
) -> (Vec<Point>, Vec<f64>) {
    const CHUNK: usize = 1024;
    let (mut pairs, mut weights) = (vec![[0.0; 2]; starts.len()], vec![0.0; starts.len()]);
    let chunks =
        (pairs.par_chunks_mut(CHUNK), weights.par_chunks_mut(CHUNK), starts.par_chunks(CHUNK));
    chunks.into_par_iter().enumerate().for_each(|(chunk, (pairs, weights, starts))| {
        pmedian_geom::checkpoint();
        let mut held = [[0.0; CHUNK], [0.0; CHUNK], [1.0; CHUNK]];
        for (index, field) in fields.iter().enumerate() {
            frame.columns[field.column].fill(starts, &mut held[slot(index, field)]);
        }
        for (at, (pair, weight)) in pairs.iter_mut().zip(weights).enumerate() {
            let own = [held[0][at], held[1][at], held[2][at]];
            let is_finite = own.iter().all(|value| value.is_finite());
            [pair[0], pair[1], *weight] =
                if is_finite { own } else { carefully(chunk * CHUNK + at) };
        }
    });
    (pairs.into_iter().map(|[x, y]| Point::new(x, y)).collect(), weights)
}
