//! Makes a table from the cells of a format that tells numbers from text.

use std::borrow::Cow;
use std::collections::HashMap;

use pmedian_text::quote;

use super::Table;
use crate::{Error, limits};

/// Takes cells from left to right and from top to bottom.
#[derive(Default)]
pub struct Builder {
    text: String,
    starts: Vec<u32>,
    row_start: usize,
    column: usize,
    /// Cells passed over. They take no room in a sparse file, but do here.
    empty: usize,
}

impl Builder {
    fn move_to(&mut self, column: usize) -> Result<(), Error> {
        limits::COLUMNS.check(column + 1)?;
        limits::BYTES.check(self.text.len())?;
        self.empty += column.saturating_sub(self.column + 1);
        limits::EMPTY.check(self.empty)?;
        self.text.extend(std::iter::repeat_n(',', column - self.column));
        self.column = column;
        Ok(())
    }

    /// Adds a number or a truth value, spelled as in JSON.
    ///
    /// # Errors
    /// If the table would pass a limit on its size.
    pub fn literal(&mut self, column: usize, literal: &str) -> Result<(), Error> {
        self.move_to(column)?;
        self.text.push_str(literal);
        Ok(())
    }

    /// Adds text.
    ///
    /// # Errors
    /// If the table would pass a limit on its size.
    pub fn text(&mut self, column: usize, text: &str) -> Result<(), Error> {
        self.move_to(column)?;
        self.text.extend(["\"", &text.replace('"', "\"\""), "\""]);
        Ok(())
    }

    /// Ends a row that is listed.
    ///
    /// # Errors
    /// If the table would pass a limit on its size.
    pub fn end_row(&mut self) -> Result<(), Error> {
        limits::ROWS.check(self.starts.len() + 1)?;
        self.starts.push(self.row_start as u32);
        self.skip_row()
    }

    /// Ends a row that counts in the numbering but is not listed.
    ///
    /// # Errors
    /// If the table would pass a limit on its size.
    pub fn skip_row(&mut self) -> Result<(), Error> {
        pmedian_geom::checkpoint();
        self.text.push('\n');
        (self.row_start, self.column) = (self.text.len(), 0);
        limits::BYTES.check(self.text.len())
    }

    pub fn finish(self, columns: Vec<String>, noun: &'static str) -> Table {
        let Self { text, starts, .. } = self;
        Table { text, starts, delimiter: b',', columns, typed: true, noun, ..Table::default() }
    }
}

pub(crate) enum Value<'a> {
    /// A number or a truth value, spelled as in JSON.
    Literal(Cow<'a, str>),
    Text(Cow<'a, str>),
    Null,
}

/// Takes rows whose cells come with their names, in any order. A new name adds a column.
#[derive(Default)]
pub(crate) struct Keyed {
    builder: Builder,
    names: Vec<String>,
    columns: HashMap<String, usize>,
}

impl Keyed {
    pub(crate) fn add(&mut self, row: Vec<(String, Value<'_>)>) -> Result<(), Error> {
        let mut cells = Vec::with_capacity(row.len());
        for (name, value) in row {
            let column = *self.columns.entry(name).or_insert_with_key(|name| {
                self.names.push(name.clone());
                self.names.len() - 1
            });
            limits::COLUMNS.check(self.names.len())?;
            cells.push((column, value));
        }
        cells.sort_by_key(|cell| cell.0);
        if let Some(twice) = cells.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let name = quote(&self.names[twice[0].0]);
            return Err(Error::invalid(format!("the property {name} is given twice; delete one")));
        }
        for (column, value) in cells {
            match value {
                Value::Literal(literal) => self.builder.literal(column, &literal)?,
                Value::Text(text) => self.builder.text(column, &text)?,
                Value::Null => {}
            }
        }
        self.builder.end_row()
    }

    pub(crate) fn finish(self, noun: &'static str) -> Table {
        self.builder.finish(self.names, noun)
    }
}
