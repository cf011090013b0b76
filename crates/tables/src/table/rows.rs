//! A table's cells, and its rows as messages name them.

use std::sync::Arc;

use pmedian_crs::Crs;
use pmedian_text::{count_text, quote};

use super::{Cell, Cells, Records};
use crate::{Error, Frame};

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub text: String,
    pub starts: Vec<u32>,
    pub delimiter: u8,
    pub columns: Vec<String>,
    /// The upper row of a header that has two.
    pub above: Vec<String>,
    /// The offset of the header, if it is a row of the text.
    pub header: Option<u32>,
    /// Whether the format tells numbers from text. If so, exactly the text is in quotes.
    pub typed: bool,
    /// What `starts` was before any row was left out. It is empty until then.
    pub unfiltered: Vec<u32>,
    /// What the format calls a row.
    pub noun: &'static str,
    pub sheet: Option<String>,
    /// The system of the shapes that a frame has in a column like any other.
    pub crs: Option<Crs>,
    /// What holds the cells in place of the text. A row's start is then its place in this.
    pub frame: Option<Arc<Frame>>,
}

/// The items of one iterator or of another.
#[derive(Clone)]
enum Either<T, F> {
    Left(T),
    Right(F),
}

impl<T: Iterator, F: Iterator<Item = T::Item>> Iterator for Either<T, F> {
    type Item = T::Item;

    #[inline]
    fn next(&mut self) -> Option<T::Item> {
        match self {
            Self::Left(items) => items.next(),
            Self::Right(items) => items.next(),
        }
    }
}

impl Table {
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    #[inline]
    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.cells_at(self.starts[row] as usize)
    }

    #[inline]
    pub fn cells_at(&self, start: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        match &self.frame {
            None => Either::Left(self.text_at(start)),
            Some(frame) => {
                Either::Right(frame.columns.iter().map(move |own| own.cell(start, frame.rows)))
            }
        }
    }

    /// The cells of a table that is no frame.
    #[inline]
    pub fn text_at(&self, start: usize) -> Cells<'_> {
        Cells::new(&self.text, start, self.delimiter)
    }

    /// A cell's number with no text between, if a frame holds its column as numbers.
    #[inline]
    pub fn held_number(&self, start: usize, column: usize) -> Option<f64> {
        self.frame.as_ref()?.columns[column].number(start)
    }

    /// One cell for each column, however short the row.
    pub fn full_row(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        let cells = (!self.columns.is_empty()).then(|| self.cells(row)).into_iter().flatten();
        cells.chain(std::iter::repeat(Cell::default())).take(self.columns.len())
    }

    pub fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        self.cell_at(self.starts[row] as usize, column)
    }

    pub fn cell_at(&self, start: usize, column: usize) -> Cell<'_> {
        let cell = match &self.frame {
            None => self.text_at(start).nth(column),
            Some(frame) => frame.columns.get(column).map(|own| own.cell(start, frame.rows)),
        };
        cell.unwrap_or_default()
    }

    /// A column's name, for a message.
    pub fn heading(&self, column: usize) -> String {
        quote(&self.columns[column])
    }

    /// The first `most` different values of a column.
    pub fn distinct(&self, column: usize, most: usize) -> Vec<String> {
        let mut values: Vec<String> = Vec::new();
        for value in (0..self.len()).map(|row| self.cell(row, column).trimmed()) {
            if values.len() == most {
                break;
            }
            if values.iter().all(|known| *known != value) {
                values.push(value.into_owned());
            }
        }
        values
    }

    /// The offset of every filled row from the first on, even if `starts` is only a sample.
    pub fn stream(&self) -> impl Iterator<Item = usize> {
        let first = self.starts.first().map_or(self.text.len(), |&first| first as usize);
        match &self.frame {
            _ if !self.unfiltered.is_empty() => {
                Either::Right(self.starts.iter().map(|&start| start as usize))
            }
            None => {
                Either::Left(Either::Left(Records::new(&self.text, first, self.delimiter).filled()))
            }
            Some(frame) => Either::Left(Either::Right(0..frame.rows)),
        }
    }

    /// Keeps the rows whose place in `keep` is true.
    pub fn retain(&mut self, keep: &[bool]) {
        if self.unfiltered.is_empty() {
            self.unfiltered = self.starts.clone();
        }
        crate::retain(&mut self.starts, keep);
    }

    /// The number of rows, with those that were left out.
    pub fn full_len(&self) -> usize {
        self.len().max(self.unfiltered.len())
    }

    /// A row's place from 0, counting those that were left out.
    pub fn origin(&self, row: usize) -> usize {
        self.unfiltered.binary_search(&self.starts[row]).unwrap_or(row)
    }

    /// Makes the header the first row, and numbers the columns.
    pub fn take_header_as_data(&mut self) {
        if let Some(header) = self.header.take() {
            self.starts.insert(0, header);
            self.columns = (1..=self.columns.len()).map(|number| number.to_string()).collect();
        }
    }

    /// The number that a spreadsheet would show beside each row. It takes a pass over the text.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        self.numbers_at(&self.starts)
    }

    fn numbers_at(&self, starts: &[u32]) -> impl Iterator<Item = usize> {
        let (mut records, mut number) = (Records::new(&self.text, 0, self.delimiter).peekable(), 1);
        starts.iter().map(move |&start| {
            if let Some(frame) = &self.frame {
                return frame.row_number(start as usize);
            }
            while records.next_if(|&record| record < start as usize).is_some() {
                number += 1;
            }
            number
        })
    }

    pub fn number_at(&self, start: usize) -> usize {
        self.numbers_at(&[start as u32]).sum()
    }

    /// Rows in ascending order, for a message, as in `rows 8, 9 and 12`.
    pub fn list(&self, rows: &[usize]) -> String {
        self.list_at(&rows.iter().map(|&row| self.starts[row]).collect::<Vec<_>>())
    }

    /// The same for rows that are given by their offsets.
    pub fn list_at(&self, starts: &[u32]) -> String {
        const MOST: usize = 10;
        let numbers = self.numbers_at(starts).take(MOST).map(|number| number.to_string());
        let more =
            (starts.len() > MOST).then(|| format!("{} more", count_text(starts.len() - MOST)));
        match &numbers.chain(more).collect::<Vec<_>>()[..] {
            [] => String::new(),
            [only] => format!("{} {only}", self.noun),
            [others @ .., last] => format!("{}s {} and {last}", self.noun, others.join(", ")),
        }
    }

    pub fn at_row(&self, row: usize, error: Error) -> Error {
        error
            .in_sheet(self.sheet.as_deref())
            .at(self.noun, self.number_at(self.starts[row] as usize))
    }

    pub fn at_cell(&self, row: usize, column: usize, error: Error) -> Error {
        self.at_row(row, error).in_cell(&self.columns[column], &self.cell(row, column).text())
    }
}
