//! Reads the numbers of the chosen columns, in parallel and straight into their final place.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pmedian_geom::Point;
use rayon::prelude::*;

use crate::error::quote;
use crate::field::Field;
use crate::number::{self, Quantity};
use crate::table::Table;
use crate::{Error, decimal};

/// Every row's position and weight.
type Values = (Vec<Point>, Vec<f64>);

/// Why a row has no values.
enum Fault {
    /// The cell of this field is no number.
    Cell(Field),
    /// The cells do not match the columns.
    Misfit,
    /// The row ends before this field.
    Short(Field),
}

struct Reader<'a> {
    table: &'a Table,
    /// For each column, its field and the place of its value among x, y and the weight.
    plan: Vec<Option<(Field, usize)>>,
    first_rows_cells: usize,
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table, fields: &[Field]) -> Self {
        let mut plan = vec![None; table.columns.len()];
        for (index, &field) in fields.iter().enumerate() {
            let slot = if field.quantity == Quantity::Weight { 2 } else { index };
            plan[field.column] = Some((field, slot));
        }
        Self { table, plan, first_rows_cells: table.cells(0).count() }
    }

    /// The values of a regular row of plain numbers, each parsed while its end is sought.
    #[inline]
    fn quick_row(&self, row: usize) -> Option<[f64; 3]> {
        let mut values = [0.0, 0.0, 1.0];
        let mut cells = self.table.cells(row);
        for step in &self.plan {
            match step {
                Some((field, slot)) => {
                    values[*slot] = cells.next_bare(|rest| field.read_start(rest, self.table))?;
                }
                None => drop(cells.next()?),
            }
        }
        cells.next().is_none().then_some(values)
    }

    /// Any row's values, and whether it lacks cells that are not needed.
    fn row(&self, row: usize) -> Result<([f64; 3], bool), Fault> {
        let Self { table, plan, .. } = self;
        let mut values = [0.0, 0.0, 1.0];
        let (mut count, mut fault) = (0, None);
        for cell in table.cells(row) {
            match plan.get(count) {
                Some(Some((field, slot))) => match field.read(cell, table.typed) {
                    Some(value) => values[*slot] = value,
                    None => fault = fault.or(Some(*field)),
                },
                None if !cell.is_blank() => return Err(Fault::Misfit),
                _ => {}
            }
            count += 1;
        }
        if !table.typed && self.has_slipped(row, count) {
            return Err(Fault::Misfit);
        }
        match (fault, plan.iter().skip(count).flatten().next()) {
            (_, Some(&(field, _))) if !table.typed => Err(Fault::Short(field)),
            (Some(field), _) | (_, Some(&(field, _))) => Err(Fault::Cell(field)),
            (None, None) => Ok((values, count < plan.len())),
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

/// Finds the fields' decimal marks, and reads them.
///
/// The first rows nearly always show the marks. Only if a later row disagrees are all searched.
pub(crate) fn detect_and_read(
    table: &Table,
    fields: &mut [Field],
    notices: &mut Vec<String>,
) -> Result<Values, Error> {
    const FIRST_ROWS: usize = 100;
    let mut attempt = |rows: usize| {
        let mut found = Vec::new();
        decimal::settle(table, rows, fields, &mut found)?;
        let values = read(table, fields, &mut found)?;
        fields.iter_mut().for_each(|field| field.whole = false);
        notices.append(&mut found);
        Ok(values)
    };
    attempt(table.len().min(FIRST_ROWS)).or_else(|_| attempt(table.len()))
}

/// Reads the fields of a table that has rows, or gives the fault of the first bad row.
pub(crate) fn read(
    table: &Table,
    fields: &[Field],
    notices: &mut Vec<String>,
) -> Result<Values, Error> {
    let reader = Reader::new(table, fields);
    let [first_bad, first_short] = [usize::MAX; 2].map(AtomicUsize::new);
    let note = |first: &AtomicUsize, row: usize| {
        if row < first.load(Relaxed) {
            first.fetch_min(row, Relaxed);
        }
    };
    let carefully = |row| match reader.row(row) {
        Ok((values, is_short)) => {
            if is_short {
                note(&first_short, row);
            }
            values
        }
        Err(_) => {
            note(&first_bad, row);
            [0.0; 3]
        }
    };
    let read = |row| {
        let [x, y, weight] = match reader.quick_row(row) {
            Some(values) => values,
            None if row > first_bad.load(Relaxed) => [0.0; 3],
            None => carefully(row),
        };
        (Point::new(x, y), weight)
    };
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    let rows = (0..table.len()).into_par_iter().with_min_len(4096).with_max_len(16_384);
    rows.map(read).unzip_into_vecs(&mut points, &mut weights);

    let [bad, short] = [first_bad, first_short].map(AtomicUsize::into_inner);
    if bad < table.len()
        && let Err(fault) = reader.row(bad)
    {
        return Err(explain(table, bad, fault));
    }
    if short < table.len() && !table.typed {
        let (noun, number) = (table.noun, table.number(short));
        notices.push(format!(
            "{noun} {number} is the first with too few cells; the last are taken as empty"
        ));
    }
    Ok((points, weights))
}

fn explain(table: &Table, row: usize, fault: Fault) -> Error {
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
            let text = table.cell(row, field.column).text();
            let (value, text) = (quote(&text), text.trim());
            let message = if text.is_empty() && field.quantity == Quantity::Weight {
                "the weight is empty; give it one, or 0 for no demand, or delete the row".into()
            } else if text.is_empty() {
                "the cell is empty; give the row a position, or delete it if it is a total or a note".into()
            } else if text == table.columns[field.column] {
                format!("{value} repeats the header; delete the row")
            } else if number::is_number(text) && text.contains(['.', ',']) {
                format!(
                    "{value} does not fit the column's decimal mark, {:?}; correct the cell, or \
                     pass --decimal",
                    field.mark.sign()
                )
            } else {
                format!("{value} is not a finite number; correct the cell, or delete the row")
            };
            table.at_cell(row, field.column, Error::invalid(message))
        }
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::number::Mark;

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
            "1 234",
            "9x",
            "0.1234567890123456789012345",
            "0,12345678901234567890123456789012345678901234567890e3",
        ];
        let mut rng = seeded_rng(2, &[]);
        let mut agreed = 0;
        for round in 0..60_000 {
            let delimiter = *b";,\t ".choose(&mut rng).unwrap();
            let row: Vec<_> =
                (0..2 + round % 3).map(|_| *cells.choose(&mut rng).unwrap()).collect();
            let text =
                row.join(&char::from(delimiter).to_string()) + ["", "\n5", "\r\n"][round / 3 % 3];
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
                assert_eq!(reader.row(0).ok(), Some((values, false)), "{:?}", table.text);
                agreed += 1;
            }
        }
        assert!(agreed > 1000, "{agreed}");
    }
}
