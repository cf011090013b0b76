//! The costs, capacities and loads that options ask of a file's rows.

use pmedian_tables::number::Mark;
use pmedian_tables::{Table, named, numbered};
use pmedian_text::{Notice, quote};

use crate::faults::{is_weight, second_header};
use crate::numbers::decimal;
use crate::numbers::field::Field;
use crate::numbers::formula::{self, Formula};
use crate::numbers::record::unreadable;
use crate::site_table::Joined;
use crate::words::NO_LIMIT;
use crate::{Error, Rows};

/// What an option asks of each row.
struct Asked<'a> {
    option: &'a str,
    /// Whether a row may have none, which is infinity.
    is_limit: bool,
    notices: Vec<Notice>,
}

impl Rows {
    /// Whether a name, or a number from 1, stands for a column, or the text for a sum or a product.
    pub fn has_column(&self, column: &str) -> bool {
        let names = self.header().columns;
        !named(&names, column).is_empty()
            || numbered(column, names.len()).is_some()
            || (column.contains(['+', '*']) && Formula::parse(&names, column).is_some())
    }

    /// A column of amounts, such as costs, or sums and products of columns and numbers, such as
    /// `area*rent+500`. Messages name `option` as its source.
    ///
    /// # Errors
    /// If there is no such column, or one of its cells is no number from 0 to 1e100.
    pub fn numbers(&self, column: &str, option: &str) -> Result<Vec<f64>, Error> {
        self.amounts(column, &mut Asked { option, is_limit: false, notices: Vec::new() })
    }

    /// As [`Self::numbers`], for limits such as capacities. A cell that is blank or `inf` is no
    /// limit, and gives infinity. The notices warn of blanks.
    ///
    /// # Errors
    /// As that.
    pub fn limits(&self, column: &str, option: &str) -> Result<(Vec<f64>, Vec<Notice>), Error> {
        let mut asked = Asked { option, is_limit: true, notices: Vec::new() };
        Ok((self.amounts(column, &mut asked)?, asked.notices))
    }

    /// The names of the rows' own columns, and then of those that are joined to them.
    fn header(&self) -> Table {
        let joined = self.joined.iter().flat_map(Joined::names);
        let columns = self.columns().iter().cloned().chain(joined).collect();
        Table { columns, sheet: self.table.sheet.clone(), ..Table::default() }
    }

    fn amounts(&self, text: &str, asked: &mut Asked<'_>) -> Result<Vec<f64>, Error> {
        let (header, width) = (self.header(), self.columns().len());
        let formula = Formula::given(&header, asked.option, text);
        let formula = formula.map_err(|error| self.elsewhere(error, text).in_file(&self.file))?;
        let mut columns = Vec::new();
        for &Field { column, .. } in &formula.fields {
            columns.push(match self.joined.as_ref().filter(|_| column >= width) {
                Some(joined) => joined.table.column(column - width, &joined.rows(self)?, asked)?,
                None => self.column(column, &Vec::from_iter(0..self.len()), asked)?,
            });
        }
        let amount = |row: usize| match formula.value(&|place| columns[place][row]) {
            value if is_weight(value) || (asked.is_limit && value == f64::INFINITY) => Ok(value),
            value => {
                let error = formula::out_of_range(&formula.describe(&header), value);
                Err(self.table.at_row(row, error).in_file(&self.file))
            }
        };
        (0..self.len()).map(amount).collect()
    }

    /// Adds to the refusal of a column that another sheet has it, if one does.
    fn elsewhere(&self, error: Error, text: &str) -> Error {
        let parts = || text.split(['+', '*']).chain([text]).filter(|part| !self.has_column(part));
        let has = |names: &Vec<String>| parts().any(|part| !named(names, part).is_empty());
        match self.other_sheets.iter().find(|(sheet, _)| sheet.head.iter().any(has)) {
            Some((sheet, options)) => error.and(format!(
                "It is in sheet {}; to join that to the sites, pass {options}",
                quote(&sheet.name)
            )),
            None => error,
        }
    }

    /// The amounts that these rows have in one column.
    fn column(
        &self,
        column: usize,
        rows: &[usize],
        asked: &mut Asked<'_>,
    ) -> Result<Vec<f64>, Error> {
        let (table, option) = (&self.table, asked.option);
        let in_file = |error: Error| {
            // The names of sites are all that is read at first, so another header may be among them.
            let second = second_header(table, table.starts.iter().take(10_000).copied());
            second.unwrap_or(error).in_file(&self.file)
        };
        let field =
            Field { mark: self.mark_of(column).map_err(in_file)?, ..formula::field(column, None) };
        let may_be_blank =
            asked.is_limit && (0..table.len()).any(|row| !table.cell(row, column).is_blank());
        let mut blanks = Vec::new();
        let amount = |&row: &usize| {
            let held = table.held_number(table.starts[row] as usize, column);
            if let Some(value) = held.filter(|&value| is_weight(value)) {
                return Ok(value);
            }
            let cell = table.cell(row, column);
            let message = match field.read(cell, table.typed) {
                Some(value) if is_weight(value) => return Ok(value),
                Some(_) => format!(
                    "{} is out of range: --{option} must be from 0 to 1e100",
                    quote(cell.raw)
                ),
                None if may_be_blank && cell.is_blank() => {
                    blanks.push(row);
                    return Ok(f64::INFINITY);
                }
                None if cell.is_blank() => {
                    format!("the cell is empty; give it a number for --{option}")
                }
                None if asked.is_limit && is_no_limit(&cell.trimmed()) => return Ok(f64::INFINITY),
                None => unreadable(table, &field, &cell.text()),
            };
            Err(in_file(table.at_cell(row, column, Error::invalid(message))))
        };
        let amounts = rows.iter().map(amount).collect::<Result<_, _>>()?;
        blanks.sort_unstable();
        asked.notices.extend((!blanks.is_empty()).then(|| {
            let (name, rows) = (table.heading(column), table.list(&blanks));
            let message =
                format!("{name} is blank in {rows}, which means no limit; write inf to say so");
            Notice::warning(message).in_file(&self.file)
        }));
        Ok(amounts)
    }

    /// The mark that was given is the demand's, so it counts only where the cells leave a doubt.
    fn mark_of(&self, column: usize) -> Result<Mark, Error> {
        let table = &self.table;
        let known = self.chosen.fields.iter().filter(|known| known.column != column).copied();
        let mut fields: Vec<Field> =
            [formula::field(column, None)].into_iter().chain(known).collect();
        let mut notices = Vec::new();
        let settled = decimal::settle(table, table.len(), &mut fields, &mut notices);
        match (settled, notices.iter().any(Notice::is_warning), self.mark) {
            (Ok(()), false, _) => Ok(fields[0].mark),
            (.., Some(mark)) => Ok(mark),
            (Err(error), ..) => Err(error),
            _ => Err(Error::ambiguous(format!(
                "the numbers of {} may have decimals or thousands; pass --decimal",
                table.heading(column)
            ))),
        }
    }
}

fn is_no_limit(text: &str) -> bool {
    text == "∞" || (NO_LIMIT.has(text) && !text.starts_with('-'))
}
