//! A column of numbers, and how to read its cells.

use crate::number::{self, Mark, Quantity};
use crate::table::{Cell, Table};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub(crate) column: usize,
    pub(crate) quantity: Quantity,
    pub(crate) mark: Mark,
    /// Whether the mark is still unknown, so that only cells with no point or comma can be read.
    pub(crate) whole: bool,
}

impl Field {
    pub(crate) fn read(&self, cell: Cell<'_>, typed: bool) -> Option<f64> {
        if typed && !cell.quoted {
            return number::plain(cell.raw);
        }
        if self.whole && cell.raw.contains(['.', ',']) {
            return None;
        }
        let plain = if self.mark == Mark::Point { number::plain(cell.raw) } else { None };
        plain.or_else(|| number::parse(&cell.text(), self.mark, self.quantity))
    }

    /// The plain number that `rest` starts with, and its length.
    #[inline]
    pub(crate) fn read_start(&self, rest: &[u8], table: &Table) -> Option<(f64, usize)> {
        let parsed = if self.mark == Mark::Point || table.typed || self.whole {
            fast_float2::parse_partial(rest)
        } else {
            fast_float2::parse_partial(with_points(rest, table.delimiter))
        };
        let (value, length): (f64, usize) = parsed.ok()?;
        let is_early = self.whole && !table.typed && rest[..length].contains(&b'.');
        (value.is_finite() && !is_early).then_some((value, length))
    }
}

/// The start of the text with its decimal commas as points, and its points as no part of a number.
#[inline]
fn with_points(text: &[u8], delimiter: u8) -> [u8; 32] {
    let mut start = [0; 32];
    let length = text.len().min(start.len());
    start[..length].copy_from_slice(&text[..length]);
    start.map(|byte| match byte {
        b',' if delimiter != b',' => b'.',
        b'.' => 0,
        other => other,
    })
}
