//! Streams the pairs of a table, whatever its layout.

use pmedian_tables::number::{Mark, Quantity};
use pmedian_tables::{Cell, Table};
use pmedian_text::{Notice, quote};

use super::layout::{Layout, is_infinite};
use crate::Error;
use crate::faults::is_weight;
use crate::numbers::decimal;
use crate::numbers::field::Field;
use crate::numbers::record::unreadable;

/// A site, a point and their distance, as they stand in the table.
pub(super) struct Pair<'a> {
    pub(super) site: &'a str,
    pub(super) point: &'a str,
    pub(super) cell: Cell<'a>,
    /// The distance that a frame holds as a number. The cell is then left blank.
    held: Option<f64>,
    /// The offset of its row in the table's text.
    pub(super) start: usize,
    pub(super) column: usize,
    /// Whether its row has too many cells or too few.
    pub(super) is_misfit: bool,
}

pub(super) struct Pairs<'a> {
    pub(super) table: &'a Table,
    layout: &'a Layout,
    field: Field,
}

impl<'a> Pairs<'a> {
    /// Settles the decimal mark, unless it is given.
    pub(super) fn new(
        table: &'a Table,
        layout: &'a Layout,
        mark: Option<Mark>,
        notices: &mut Vec<Notice>,
    ) -> Result<Self, Error> {
        let columns = match layout {
            Layout::Long { distance, .. } => std::slice::from_ref(distance),
            Layout::Wide { across, .. } => &across[..across.len().min(20)],
        };
        let field = |column| Field::new(column, Quantity::Length, mark.unwrap_or_default());
        let mut fields: Vec<Field> = columns.iter().copied().map(field).collect();
        if mark.is_none() {
            decimal::settle(table, table.len(), &mut fields, notices)?;
        }
        Ok(Self { table, layout, field: fields.first().copied().unwrap_or(field(0)) })
    }

    pub(super) fn is_wide(&self) -> bool {
        matches!(self.layout, Layout::Wide { .. })
    }

    pub(super) fn each(
        &self,
        mut take: impl FnMut(&Pair<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (table, mut cells) = (self.table, Vec::new());
        let width = table.columns.len();
        for start in table.stream() {
            cells.clear();
            let held = |column| table.held_number(start, column).filter(|&value| is_weight(value));
            if table.frame.is_some() {
                let cell = |column| match held(column) {
                    Some(_) if !self.layout.is_id(column) => Cell::default(),
                    _ => table.cell_at(start, column),
                };
                cells.extend((0..width).map(cell));
            } else {
                cells.extend(table.text_at(start));
            }
            let is_short = cells.len() < width && !table.typed;
            let is_long = !table.typed && cells.iter().skip(width).any(|cell| !cell.is_blank());
            let count = cells.len();
            cells.resize(width, Cell::default());
            match *self.layout {
                Layout::Long { site, point, distance } => {
                    let (site_id, point_id) = (cells[site].trimmed(), cells[point].trimmed());
                    let is_misfit = is_long || (is_short && count <= site.max(point).max(distance));
                    take(&Pair {
                        site: &site_id,
                        point: &point_id,
                        cell: cells[distance],
                        held: held(distance),
                        start,
                        column: distance,
                        is_misfit,
                    })?;
                }
                Layout::Wide { id, ref across, has_sites_down } => {
                    let id = cells[id].trimmed();
                    for &column in across {
                        let name = table.columns[column].as_str();
                        let (site, point) =
                            if has_sites_down { (&*id, name) } else { (name, &*id) };
                        take(&Pair {
                            site,
                            point,
                            cell: cells[column],
                            held: held(column),
                            start,
                            column,
                            is_misfit: is_long || is_short,
                        })?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A pair's distance, which is infinite if it cannot be served. None if it cannot be read.
    pub(super) fn distance(&self, pair: &Pair<'_>) -> Option<f64> {
        if pair.is_misfit || pair.site.is_empty() || pair.point.is_empty() {
            return None;
        }
        match pair.held.or_else(|| self.field.read(pair.cell, self.table.typed)) {
            Some(value) => is_weight(value).then_some(value + 0.0),
            None => {
                let is_none =
                    is_infinite(pair.cell.raw) || (pair.cell.is_blank() && self.is_wide());
                is_none.then_some(f64::INFINITY)
            }
        }
    }

    /// Why a pair has no distance.
    pub(super) fn explain(&self, pair: &Pair<'_>) -> Error {
        let (table, text) = (self.table, pair.cell.trimmed());
        let message = match self.field.read(pair.cell, table.typed) {
            _ if pair.is_misfit => format!(
                "the row has {} cells, but there are {} columns; correct it, or if the file is cut \
                 short, export it again",
                table.cells_at(pair.start).count(),
                table.columns.len()
            ),
            _ if pair.site.is_empty() || pair.point.is_empty() => {
                "the row lacks an id; give it one, or delete it".into()
            }
            _ if text.is_empty() => {
                "the distance is blank; give it one, or delete the row if the pair cannot be served"
                    .into()
            }
            Some(value) if value < 0.0 => format!(
                "{} is negative, and a distance cannot be; correct it, or write inf if the pair cannot be served",
                quote(&text)
            ),
            Some(_) => {
                format!("{} is above 1e100; write inf if the pair cannot be served", quote(&text))
            }
            None => unreadable(table, &Field { column: pair.column, ..self.field }, &text),
        };
        self.at(pair, Error::invalid(message))
    }

    pub(super) fn at(&self, pair: &Pair<'_>, error: Error) -> Error {
        let table = self.table;
        let error =
            error.in_sheet(table.sheet.as_deref()).at(table.noun, table.number_at(pair.start));
        error.in_cell(&table.columns[pair.column], &pair.cell.text())
    }
}
