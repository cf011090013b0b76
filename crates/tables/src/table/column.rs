//! A column that a caller holds in memory. Its cells are spelled only when they are looked at.

use std::fmt::Write;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::OnceLock;

use super::Cell;

/// Fetches a part of what the caller holds, from any thread.
pub trait Fetch<Part, T>: Fn(Part) -> T + Send + Sync + RefUnwindSafe + 'static {}

impl<Part, T, F: Fn(Part) -> T + Send + Sync + RefUnwindSafe + 'static> Fetch<Part, T> for F {}

/// What a cell of a [`Column`] holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Missing,
    /// NaN is missing too.
    Number(f64),
    Whole(i64),
    Truth(bool),
    Text(String),
}

pub struct Column {
    pub name: String,
    data: Data,
    blocks: OnceLock<Vec<OnceLock<Block>>>,
}

enum Data {
    Numbers(Box<dyn Numbers>),
    Wholes(Box<dyn Fetch<usize, i64>>),
    Mixed(Box<dyn Fetch<Range<usize>, Vec<Datum>>>),
}

/// Many rows in one call, so that fetching each is inlined.
trait Numbers: Fetch<usize, f64> {
    fn fill(&self, rows: &[u32], numbers: &mut [f64]) {
        numbers.iter_mut().zip(rows).for_each(|(number, &row)| *number = self(row as usize));
    }
}

impl<F: Fetch<usize, f64>> Numbers for F {}

/// Some rows' cells, spelled as a [`Builder`](super::Builder) would.
#[derive(Default)]
struct Block {
    text: String,
    /// Where each cell ends, and whether it is text.
    ends: Vec<(usize, bool)>,
}

impl Column {
    pub fn numbers(name: String, number: impl Fetch<usize, f64>) -> Self {
        Self::new(name, Data::Numbers(Box::new(number)))
    }

    pub fn wholes(name: String, whole: impl Fetch<usize, i64>) -> Self {
        Self::new(name, Data::Wholes(Box::new(whole)))
    }

    /// Any row is fetched once at most, with its neighbours. Those that are not given are missing.
    pub fn mixed(name: String, data: impl Fetch<Range<usize>, Vec<Datum>>) -> Self {
        Self::new(name, Data::Mixed(Box::new(data)))
    }

    fn new(name: String, data: Data) -> Self {
        Self { name, data, blocks: OnceLock::new() }
    }

    /// A row's number with no text between, if the column holds only numbers.
    #[inline]
    pub fn number(&self, row: usize) -> Option<f64> {
        match &self.data {
            Data::Numbers(number) => Some(number(row)),
            Data::Wholes(whole) => Some(whole(row) as f64),
            Data::Mixed(_) => None,
        }
    }

    /// Sets the numbers of these rows, or NaN if the column does not hold only numbers.
    pub fn fill(&self, rows: &[u32], numbers: &mut [f64]) {
        match &self.data {
            Data::Numbers(own) => own.as_ref().fill(rows, numbers),
            _ => {
                for (number, &row) in numbers.iter_mut().zip(rows) {
                    *number = self.number(row as usize).unwrap_or(f64::NAN);
                }
            }
        }
    }

    /// The cell of one of the column's `rows`.
    pub(crate) fn cell(&self, row: usize, rows: usize) -> Cell<'_> {
        // Fetching mixed cells may wait for the caller's lock, so it is done seldom.
        let size = if matches!(self.data, Data::Mixed(_)) { 1024 } else { 32 };
        let unspelled = || (0..rows.div_ceil(size)).map(|_| OnceLock::new()).collect();
        let (first, index) = (row - row % size, row % size);
        let block = self.blocks.get_or_init(unspelled)[row / size]
            .get_or_init(|| self.spell(first..rows.min(first + size)));
        let Some(&(end, quoted)) = block.ends.get(index) else { return Cell::default() };
        let start = index.checked_sub(1).map_or(0, |before| block.ends[before].0);
        Cell { raw: &block.text[start..end], quoted }
    }

    fn spell(&self, rows: Range<usize>) -> Block {
        let data = match &self.data {
            Data::Numbers(number) => rows.map(number).map(Datum::Number).collect(),
            Data::Wholes(whole) => rows.map(whole).map(Datum::Whole).collect(),
            Data::Mixed(data) => data(rows),
        };
        let mut block = Block::default();
        for datum in data {
            let text = &mut block.text;
            // Writing to a string cannot fail.
            let _ = match &datum {
                Datum::Missing => Ok(()),
                Datum::Number(number) if number.is_nan() => Ok(()),
                Datum::Number(number) if *number == 0.0 || (1e-6..1e16).contains(&number.abs()) => {
                    write!(text, "{number}")
                }
                Datum::Number(number) => write!(text, "{number:e}"),
                Datum::Whole(whole) => write!(text, "{whole}"),
                Datum::Truth(truth) => write!(text, "{truth}"),
                Datum::Text(own) => text.write_str(&own.replace('"', "\"\"")),
            };
            block.ends.push((text.len(), matches!(datum, Datum::Text(_))));
        }
        block
    }
}
