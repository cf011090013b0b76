//! A file's own columns, kept for the report.

use std::borrow::Cow;

use pmedian_tables::number::{Mark, Quantity};
use pmedian_tables::{Builder, Table, named, numbered};
use pmedian_text::quote;

use crate::columns::{self, Columns, Place};
use crate::faults::is_weight;
use crate::numbers::decimal;
use crate::numbers::field::Field;
use crate::numbers::record::unreadable;
use crate::{Error, ReadOptions};

/// The rows of a file as text, in the order of their points.
#[derive(Clone, Debug)]
pub struct Rows {
    pub(crate) table: Table,
    pub(crate) chosen: Columns,
    pub(crate) file: String,
    /// The decimal mark that was given.
    mark: Option<Mark>,
}

impl Rows {
    pub(crate) fn new(table: Table, chosen: Columns, file: &str, options: &ReadOptions) -> Self {
        Self { table, chosen, file: file.into(), mark: options.mark() }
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

    /// Whether a name, or a number from 1, stands for a column.
    pub fn has_column(&self, column: &str) -> bool {
        !named(self.columns(), column).is_empty()
            || numbered(column, self.columns().len()).is_some()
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

    /// Where a row stands in its file, such as `row 14`. It takes a pass over the file's text.
    pub fn place(&self, row: usize) -> String {
        if row < self.len() { self.table.list(&[row]) } else { String::new() }
    }

    /// A row's place from 0 in the frame that it came from, and otherwise the row itself.
    #[doc(hidden)]
    pub fn origin(&self, row: usize) -> usize {
        if self.table.frame.is_some() { self.table.starts[row] as usize } else { row }
    }

    /// A column of amounts, such as costs or capacities. Messages name `option` as its source.
    ///
    /// # Errors
    /// If there is no such column, or one of its cells is no number from 0 to 1e100.
    pub fn numbers(&self, column: &str, option: &str) -> Result<Vec<f64>, Error> {
        self.amounts(column, option).map_err(|error| error.in_file(&self.file))
    }

    fn amounts(&self, column: &str, option: &str) -> Result<Vec<f64>, Error> {
        let table = &self.table;
        let mut field =
            Field::new(columns::given(table, option, column)?, Quantity::Weight, Mark::Point);
        let known = self.chosen.fields.iter().filter(|known| known.column != field.column);
        let mut fields: Vec<Field> = [field].into_iter().chain(known.copied()).collect();
        let mut notices = Vec::new();
        let settled = decimal::settle(table, table.len(), &mut fields, &mut notices);
        let doubt = notices.iter().find(|notice| notice.is_warning());
        field.mark = match (settled, doubt, self.mark) {
            (Ok(()), None, _) => fields[0].mark,
            (.., Some(mark)) => mark,
            (Err(error), ..) => return Err(error),
            (_, Some(_), _) => {
                let name = table.heading(field.column);
                return Err(Error::ambiguous(format!(
                    "the numbers of {name} may have decimals or thousands; pass --decimal"
                )));
            }
        };
        let amount = |row: usize| {
            let held = table.held_number(table.starts[row] as usize, field.column);
            if let Some(value) = held.filter(|&value| is_weight(value)) {
                return Ok(value);
            }
            let cell = table.cell(row, field.column);
            let message = match field.read(cell, table.typed) {
                Some(value) if is_weight(value) => return Ok(value),
                Some(_) => format!(
                    "{} is out of range: --{option} must be from 0 to 1e100",
                    quote(cell.raw)
                ),
                None if cell.is_blank() => {
                    format!("the cell is empty; give it a number for --{option}")
                }
                None => unreadable(table, &field, &cell.text()),
            };
            Err(table.at_cell(row, field.column, Error::invalid(message)))
        };
        (0..table.len()).map(amount).collect()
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
        self.chosen =
            Columns { fields: Vec::new(), name: column.as_ref().map(|_| 0), ..self.chosen };
        self.table = names.finish(column.into_iter().collect(), self.table.noun);
    }
}
