//! The tables of `python/pmedian/_tables.py`, as inputs. Their numbers are read in place.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, resume_unwind};
use std::path::PathBuf;

use pmedian_formats::{Across, Column, Datum, Frame, Input, Shapes};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBool, PyInt, PyString};

use crate::arrays::{item, point};

#[derive(FromPyObject)]
pub(crate) enum Source {
    Path(PathBuf),
    Table(Table),
}

#[derive(FromPyObject)]
pub(crate) struct Table {
    rows: usize,
    columns: Vec<(String, Values)>,
    row_numbers: Option<Bytes>,
    shapes: Option<Geometries>,
    crs: (Option<String>, Option<String>),
    is_matrix: bool,
    is_in_order: bool,
}

#[derive(FromPyObject)]
enum Values {
    /// Whether they are whole, their bytes, and the place of the first and the step to the next.
    Numbers(bool, Bytes, usize, usize),
    /// A function of a first row and an end, which gives a list of plain values.
    Mixed(Py<PyAny>),
}

#[derive(FromPyObject)]
enum Geometries {
    Points(Bytes),
    Binary(Vec<Option<Bytes>>),
}

/// Python's `bytes` never change, so a panic leaves them whole.
#[derive(FromPyObject)]
struct Bytes(PyBackedBytes);

impl std::panic::RefUnwindSafe for Bytes {}

impl Bytes {
    #[inline]
    fn get(&self) -> &[u8] {
        &self.0
    }
}

impl Source {
    pub(crate) fn input(self, name: &str) -> Input {
        match self {
            Self::Path(path) => path.into(),
            Self::Table(table) => Input::frame(table.frame(), name),
        }
    }
}

impl Table {
    fn frame(self) -> Frame {
        let across = if self.is_in_order { Across::InOrder } else { Across::ByName };
        let mut frame = Frame {
            rows: self.rows,
            columns: self.columns.into_iter().map(column).collect(),
            shapes: self.shapes.map(shapes),
            crs: self.crs.into(),
            matrix: self.is_matrix.then_some(across),
            row_numbers: None,
        };
        if let Some(numbers) = self.row_numbers {
            let number = move |row| u64::from_le_bytes(item(numbers.get(), row)) as usize;
            frame.row_numbers = Some(Box::new(number));
        }
        frame
    }
}

fn shapes(geometries: Geometries) -> Shapes {
    match geometries {
        Geometries::Points(pairs) => Shapes::Points(Box::new(move |row| point(pairs.get(), row))),
        Geometries::Binary(all) => Shapes::Binary(Box::new(move |row: usize| {
            all[row].as_ref().map(|bytes| bytes.get().to_vec())
        })),
    }
}

fn column((name, values): (String, Values)) -> Column {
    match values {
        Values::Numbers(is_whole, bytes, first, step) => {
            let at = move |row: usize| item(bytes.get(), first + step * row);
            match is_whole {
                true => Column::wholes(name, move |row| i64::from_le_bytes(at(row))),
                false => Column::numbers(name, move |row| f64::from_le_bytes(at(row))),
            }
        }
        Values::Mixed(fetch) => {
            let fetch = AssertUnwindSafe(fetch);
            Column::mixed(name, move |rows| fetched(&fetch, rows))
        }
    }
}

/// An exception unwinds to `workers`, which raises it in the caller's thread.
fn fetched(fetch: &AssertUnwindSafe<Py<PyAny>>, rows: Range<usize>) -> Vec<Datum> {
    let data = Python::try_attach(|py| {
        let values = fetch.bind(py).call1((rows.start, rows.end))?;
        values.try_iter()?.map(|value| datum(&value?)).collect::<PyResult<_>>()
    });
    match data {
        Some(data) => data.unwrap_or_else(|error| resume_unwind(Box::new(error))),
        None => resume_unwind(Box::new("the interpreter has ended")),
    }
}

fn datum(value: &Bound<'_, PyAny>) -> PyResult<Datum> {
    Ok(if let Ok(text) = value.cast::<PyString>() {
        Datum::Text(text.to_string_lossy().into_owned())
    } else if value.is_none() {
        Datum::Missing
    } else if value.is_instance_of::<PyBool>() {
        Datum::Truth(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        Datum::Whole(value.extract()?)
    } else {
        Datum::Number(value.extract()?)
    })
}
