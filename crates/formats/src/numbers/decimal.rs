//! Decides each column's decimal mark.
//!
//! `1,5` and `1,234.5` can be read in one way only, and settle their column. `1,234` can be read in
//! two. A column with nothing but such values follows the other columns, or else the user must say.

use pmedian_tables::Table;
use pmedian_tables::number::{Mark, Quantity, parse};
use pmedian_text::{Notice, quote};
use rayon::prelude::*;

use super::field::Field;
use crate::Error;

/// What a cell or a column says about its decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    Nothing,
    /// This row can be read in two ways.
    Either(usize),
    Only(Mark),
}

impl Evidence {
    fn of_cell(table: &Table, row: usize, field: &Field) -> Self {
        let cell = table.cell(row, field.column);
        if (table.typed && !cell.quoted) || !cell.raw.contains(['.', ',']) {
            return Self::Nothing;
        }
        let text = cell.text();
        match [Mark::Point, Mark::Comma].map(|mark| parse(&text, mark, field.quantity).is_some()) {
            [true, false] => Self::Only(Mark::Point),
            [false, true] => Self::Only(Mark::Comma),
            [true, true] => Self::Either(row),
            [false, false] => Self::Nothing,
        }
    }

    /// That of the first cell that settles the column, or else of the first that says anything.
    fn of_column(table: &Table, rows: usize, field: &Field) -> Self {
        if !table.is_empty() && table.held_number(0, field.column).is_some() {
            return Self::Nothing;
        }
        let rows = (0..rows).into_par_iter().with_min_len(4096);
        let cells = rows.map(|row| Self::of_cell(table, row, field));
        match cells.clone().by_exponential_blocks().find_first(|&seen| seen != Self::Nothing) {
            Some(either @ Self::Either(_)) => {
                let settling =
                    cells.by_exponential_blocks().find_first(|seen| seen.mark().is_some());
                settling.unwrap_or(either)
            }
            first => first.unwrap_or(Self::Nothing),
        }
    }

    fn mark(self) -> Option<Mark> {
        if let Self::Only(mark) = self { Some(mark) } else { None }
    }
}

/// In a column whose every mark has three digits after it, a bare `850` tells that they are
/// thousands: a program that writes three decimals writes them in every row.
fn looks_grouped(table: &Table, rows: usize, field: &Field) -> bool {
    let cells = (0..rows).map(|row| table.cell(row, field.column).trimmed());
    let bare = cells.filter(|text| text != "0" && text.bytes().all(|byte| byte.is_ascii_digit()));
    matches!(bare.map(|text| text.len()).max(), Some(1..=3))
}

/// Sets the decimal mark of each field from its cells in the first `rows` rows.
pub(crate) fn settle(
    table: &Table,
    rows: usize,
    fields: &mut [Field],
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    let evidence: Vec<_> =
        fields.iter().map(|field| Evidence::of_column(table, rows, field)).collect();
    let mut marks = evidence.iter().filter_map(|seen| seen.mark());
    let common = marks.next().filter(|&first| marks.all(|mark| mark == first));
    for (field, seen) in fields.iter_mut().zip(evidence) {
        field.mark = seen.mark().or(common).unwrap_or_default();
        field.whole = seen == Evidence::Nothing && rows < table.len();
        let Evidence::Either(row) = seen else { continue };
        let text = table.cell(row, field.column).text();
        let value = |mark| parse(&text, mark, field.quantity).unwrap_or(f64::NAN);
        // Software that writes decimal commas does not separate cells by commas or spaces.
        let implies_point = !table.typed && b", ".contains(&table.delimiter) && text.contains('.');
        if common.is_none() && !implies_point {
            let message = format!(
                "{} may be {} or {}; pass --decimal=. for the first or --decimal=, for the second",
                quote(&text),
                value(Mark::Point),
                value(Mark::Comma)
            );
            return Err(table.at_cell(row, field.column, Error::ambiguous(message)));
        }
        let is_decimal = text.contains(field.mark.sign());
        if is_decimal && field.quantity == Quantity::Weight && looks_grouped(table, rows, field) {
            let other = if field.mark == Mark::Point { Mark::Comma } else { Mark::Point };
            notices.push(Notice::warning(format!(
                "{} in column {} is read as {}, but the column looks like whole numbers with \
                 thousands; if it means {}, pass --decimal={}",
                quote(&text),
                table.heading(field.column),
                value(field.mark),
                value(other),
                other.sign()
            )));
        } else if text.contains(if field.mark == Mark::Point { ',' } else { '.' }) {
            notices.push(Notice::plain(format!(
                "{} in column {} is read as {}, going by the other columns; --decimal overrides this",
                quote(&text),
                quote(&table.columns[field.column]),
                value(field.mark)
            )));
        }
    }
    if fields.iter().any(|field| field.mark == Mark::Comma) {
        notices.push(Notice::plain("the comma is read as the decimal mark"));
    }
    Ok(())
}

/// A mark may be given for the weights of a file whose coordinates, pasted from elsewhere, can only
/// be read with the other.
pub(crate) fn spare_coordinates(table: &Table, fields: &mut [Field]) {
    for field in fields.iter_mut().filter(|field| field.quantity != Quantity::Weight) {
        let marks = (0..table.len().min(1000))
            .filter_map(|row| Evidence::of_cell(table, row, field).mark());
        if let Some(other) =
            marks.clone().next().filter(|_| marks.clone().all(|mark| mark != field.mark))
        {
            field.mark = other;
        }
    }
}
