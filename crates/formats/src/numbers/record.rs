//! Reads the numbers of one row, and explains why a row has none.

use pmedian_tables::Table;
use pmedian_tables::number::{self, Quantity};
use pmedian_text::quote;

use super::field::{Field, leading_number};
use crate::Error;

/// Why a row has no values.
pub(crate) enum Fault {
    /// The cell of this field is no number.
    Cell(Field),
    /// The cells do not match the columns.
    Misfit,
    /// The row ends before this field.
    Short(Field),
}

#[derive(Clone, Copy)]
struct Step {
    field: Field,
    slot: usize,
    bare_mark: Option<u8>,
}

/// The place of a field's value among x, y and the weight.
pub(super) fn slot(index: usize, field: &Field) -> usize {
    if field.quantity == Quantity::Weight { 2 } else { index }
}

pub(crate) struct Reader<'a> {
    table: &'a Table,
    /// What to do with each column.
    plan: Vec<Option<Step>>,
    first_rows_cells: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(table: &'a Table, fields: &[Field]) -> Self {
        let mut plan = vec![None; table.columns.len()];
        for (index, &field) in fields.iter().enumerate() {
            let slot = slot(index, &field);
            plan[field.column] = Some(Step { field, slot, bare_mark: field.bare_mark(table) });
        }
        Self { table, plan, first_rows_cells: table.cells(0).count() }
    }

    /// The values of a regular row of plain numbers, each parsed while its end is sought.
    #[inline(always)]
    pub(crate) fn quick_row(&self, row: usize) -> Option<[f64; 3]> {
        let (mut x, mut y, mut weight) = (0.0, 0.0, 1.0);
        let mut cells = self.table.text_at(self.table.starts[row] as usize);
        for step in &self.plan {
            let Some(step) = step else {
                cells = cells.after_next()?;
                continue;
            };
            let value = cells
                .next_parsed(!self.table.typed, |rest| leading_number(rest, step.bare_mark))?;
            match step.slot {
                0 => x = value,
                1 => y = value,
                _ => weight = value,
            }
        }
        (cells.is_done() || cells.after_next().is_none()).then_some([x, y, weight])
    }

    /// Any row's values, of which those that cannot be read are NaN, and its fault.
    pub(crate) fn row(&self, row: usize) -> ([f64; 3], Option<Fault>) {
        let Self { table, plan, .. } = self;
        let misfit = ([f64::NAN; 3], Some(Fault::Misfit));
        let mut values = [0.0, 0.0, 1.0];
        let (mut count, mut fault) = (0, None);
        for cell in table.cells(row) {
            match plan.get(count) {
                Some(Some(Step { field, slot, .. })) => {
                    values[*slot] = field.read(cell, table.typed).unwrap_or(f64::NAN);
                    fault = fault.or(values[*slot].is_nan().then_some(*field));
                }
                None if !cell.is_blank() => return misfit,
                _ => {}
            }
            count += 1;
        }
        if !table.typed && self.has_slipped(row, count) {
            return misfit;
        }
        let mut missing = plan.iter().skip(count).flatten();
        missing.clone().for_each(|step| values[step.slot] = f64::NAN);
        match missing.next().map(|step| step.field) {
            Some(field) if !table.typed => (values, Some(Fault::Short(field))),
            missing => (values, fault.or(missing).map(Fault::Cell)),
        }
    }

    /// Whether a row of `count` cells, none filled beyond the last column, has its cells out of place.
    fn has_slipped(&self, row: usize, count: usize) -> bool {
        let width = self.plan.len();
        if self.table.delimiter == b' ' {
            // Spaces leave no trace of an empty cell, so any one may be the one that is missing.
            return count < width;
        }
        // A stray delimiter has pushed a number into a last column that was empty.
        count > width.max(self.first_rows_cells)
            && matches!(self.plan.last(), Some(None))
            && number::is_number(self.table.cell(row, width - 1).raw)
    }
}

pub(crate) fn explain(table: &Table, row: usize, fault: Fault) -> Error {
    let cells: Vec<_> = table.cells(row).map(|cell| cell.text()).collect();
    let shape = format!(
        "{} has {} cell{}, but there are {} columns",
        quote(&cells.join(char::from(table.delimiter).encode_utf8(&mut [0; 4]))),
        cells.len(),
        if cells.len() == 1 { "" } else { "s" },
        table.columns.len()
    );
    match fault {
        Fault::Misfit => {
            let remedy = format!(
                "give each column one name and one cell, and put quotes around any cell that holds {:?}",
                char::from(table.delimiter)
            );
            table.at_row(row, Error::invalid(format!("{shape}; {remedy}")))
        }
        Fault::Short(field) => {
            let message = format!("{shape}; complete the row, or delete it if it is a note");
            table.at_cell(row, field.column, Error::invalid(message))
        }
        Fault::Cell(field) => {
            let cell = table.cell(row, field.column);
            let message = match field.quantity {
                _ if !cell.is_blank() => unreadable(table, &field, &cell.text()),
                Quantity::Weight => "the weight is empty; give it one, or 0 for no demand, or delete the row".into(),
                _ => "the cell is empty; give the row a position, or delete it if it is a total or a note".into(),
            };
            table.at_cell(row, field.column, Error::invalid(message))
        }
    }
}

/// Why the text of a cell is no number.
pub(crate) fn unreadable(table: &Table, field: &Field, text: &str) -> String {
    let (value, text) = (quote(text), text.trim());
    if text == table.columns[field.column] {
        format!("{value} repeats the header; delete the row")
    } else if text.starts_with('=') {
        format!(
            "{value} is a formula with no saved value; open the file in a spreadsheet, and save it"
        )
    } else if number::is_number(text) && text.contains(['.', ',']) {
        let mark = field.mark.sign();
        format!(
            "{value} does not fit the column's decimal mark, {mark:?}; correct the cell, or pass --decimal"
        )
    } else {
        format!("{value} is not a finite number; correct the cell, or delete the row")
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::seq::IndexedRandom;

    use super::*;
    use pmedian_tables::number::Mark;

    #[test]
    fn the_quick_row_equals_the_careful_one() {
        let cells = [
            "1",
            "-20",
            "+3",
            "0.25",
            "0,25",
            "1.234",
            "1,234",
            "1,234.5",
            ".5",
            "5.",
            "1e3",
            "1,5E-3",
            "1e999",
            "nan",
            "inf",
            "",
            " 7",
            "7 ",
            "\"8\"",
            "\"1,234\"",
            "\"1.234\"",
            "\"8",
            "\"8\"\"",
            "1 234",
            "9x",
            "0.1234567890123456789012345",
            "0,12345678901234567890123456789012345678901234567890e3",
        ];
        let mut rng = seeded_rng(2, &[]);
        let mut agreed = 0;
        for round in 0..100_000 {
            let delimiter = *b";,\t ".choose(&mut rng).unwrap();
            let row: Vec<_> =
                (0..2 + round % 3).map(|_| *cells.choose(&mut rng).unwrap()).collect();
            let text = row.join(&char::from(delimiter).to_string())
                + ["", "\r\n", "\n555555555555555555555555555555555555555555"][round / 3 % 3];
            let (columns, typed) = (vec![String::new(); 3], delimiter == b',' && round % 5 == 0);
            let table =
                Table { text, starts: vec![0], delimiter, columns, typed, ..Table::default() };
            let mark = *[Mark::Point, Mark::Comma].choose(&mut rng).unwrap();
            let fields = [2, 0].map(|column| Field {
                column,
                quantity: Quantity::Length,
                mark,
                whole: round % 7 == 0,
            });
            let reader = Reader::new(&table, &fields);
            if let Some(values) = reader.quick_row(0) {
                let (careful, fault) = reader.row(0);
                assert!(careful == values && fault.is_none(), "{:?}", table.text);
                agreed += 1;
            }
        }
        assert!(agreed > 1000, "{agreed}");
    }
}
