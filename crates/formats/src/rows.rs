//! A file's own columns, kept for the report.

use std::borrow::Cow;
use std::collections::HashMap;

use pmedian_tables::number::Mark;
use pmedian_tables::{Builder, Sheet, Table};
use pmedian_text::quote;
use unicode_normalization::UnicodeNormalization;

use crate::columns::{Columns, Place, given};
use crate::site_table::Joined;
use crate::{Error, ReadOptions};

/// The rows of a file as text, in the order of their points.
#[derive(Clone, Debug)]
pub struct Rows {
    pub(crate) table: Table,
    pub(crate) chosen: Columns,
    pub(crate) file: String,
    /// The decimal mark that was given.
    pub(crate) mark: Option<Mark>,
    /// More columns for these sites, from another table.
    pub(crate) joined: Option<Joined>,
    /// The other sheets of a workbook of sites, each with the options that would join it.
    pub(crate) other_sheets: Vec<(Sheet, String)>,
}

impl Rows {
    pub(crate) fn new(table: Table, chosen: Columns, file: &str, options: &ReadOptions) -> Self {
        Self {
            table,
            chosen,
            file: file.into(),
            mark: options.mark(),
            joined: None,
            other_sheets: Vec::new(),
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// Whether the rows have positions. Only beside a table of distances may they have none.
    pub fn has_positions(&self) -> bool {
        self.chosen.place != Place::Nowhere
    }

    /// The names of the columns. In a file with no header they are `1`, `2` and so on.
    pub fn columns(&self) -> &[String] {
        &self.table.columns
    }

    /// A row's cells, one for each column. There are none past the last row.
    pub fn cells(&self, row: usize) -> Vec<Cow<'_, str>> {
        if row >= self.len() {
            return Vec::new();
        }
        self.table.full_row(row).map(|cell| cell.text()).collect()
    }

    /// A row's name, if the file has a column of names and the row fills it.
    pub fn name(&self, row: usize) -> Option<Cow<'_, str>> {
        let column = self.chosen.name.filter(|_| row < self.len())?;
        Some(self.table.cell(row, column).trimmed()).filter(|name| !name.is_empty())
    }

    /// Each row's text in the column that `option` names. Texts that differ only in case, or in how
    /// Unicode spells a letter, all come as the first of them does.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn texts(&self, column: &str, option: &str) -> Result<Vec<Cow<'_, str>>, Error> {
        let column = given(&self.table, option, column).map_err(|it| it.in_file(&self.file))?;
        let mut first = HashMap::new();
        let text = |row| {
            let text = self.table.cell(row, column).trimmed();
            first.entry(text.nfkc().collect::<String>().to_lowercase()).or_insert(text).clone()
        };
        Ok((0..self.len()).map(text).collect())
    }

    /// Where a row stands in its file, such as `row 14`. It takes a pass over the file's text.
    pub fn place(&self, row: usize) -> String {
        if row < self.len() { self.table.list(&[row]) } else { String::new() }
    }

    /// A row's place in its file and its name, for a message.
    #[doc(hidden)]
    pub fn describe(&self, row: usize) -> String {
        match self.name(row) {
            Some(name) => format!("{} ({})", self.place(row), quote(&name)),
            None => self.place(row),
        }
    }

    /// What messages call the file.
    #[doc(hidden)]
    pub fn file(&self) -> &str {
        &self.file
    }

    /// A row's place from 0 in the frame that it came from, and otherwise the row itself.
    #[doc(hidden)]
    pub fn origin(&self, row: usize) -> usize {
        if self.table.frame.is_some() { self.table.starts[row] as usize } else { row }
    }

    /// Frees every column but that of the names.
    pub fn keep_only_names(&mut self) {
        if self.table.frame.is_some() {
            return;
        }
        let mut names = Builder::default();
        let mut last = 0;
        for (row, number) in self.table.numbers().enumerate() {
            let skipped = (last + 1..number).try_for_each(|_| names.skip_row());
            let named = self.name(row).map_or(Ok(()), |name| names.text(0, &name));
            if skipped.and(named).and_then(|()| names.end_row()).is_err() {
                // The names alone are as large as the file, so there is nothing to free.
                return;
            }
            last = number;
        }
        let column = self.chosen.name.map(|column| self.table.columns[column].clone());
        let (place, name) = (self.chosen.place, column.as_ref().map(|_| 0));
        self.chosen = Columns { place, name, ..Columns::default() };
        self.table = names.finish(column.into_iter().collect(), self.table.noun);
    }
}
