//! Streams the pairs of a table, whatever its layout.

use std::borrow::Cow;

use pmedian_tables::number::{Mark, Quantity, parse, plain};
use pmedian_tables::{Cell, Table};
use pmedian_text::{Notice, quote, quote_value};

use super::layout::{Layout, is_infinite, is_missing};
use super::wide::{Down, Wide};
use crate::faults::is_weight;
use crate::numbers::decimal;
use crate::numbers::field::Field;
use crate::numbers::record::unreadable;
use crate::words::TOTAL;
use crate::{Error, ReadOptions};

/// A site, a point and their distance, as they stand in the table.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) site: &'a str,
    pub(super) point: &'a str,
    pub(super) cell: Cell<'a>,
    /// The distance, if a frame holds it as a number or a formula gives it.
    held: Option<f64>,
    /// The offset of its row in the table's text.
    pub(super) start: usize,
    pub(super) column: usize,
    /// Whether its row has too many cells or too few.
    pub(super) is_misfit: bool,
}

impl Pair<'_> {
    /// The same pair in the other direction.
    pub(super) fn turned(&self) -> Self {
        Self { site: self.point, point: self.site, ..*self }
    }
}

/// The values that mark a pair that cannot be served.
pub(super) struct NoRoute<'a> {
    words: &'a [String],
    numbers: Vec<f64>,
}

impl<'a> NoRoute<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        let number = |word: &String| {
            plain(word.trim()).or_else(|| parse(word, Mark::Comma, Quantity::Length))
        };
        Self {
            words: &options.no_route,
            numbers: options.no_route.iter().filter_map(number).collect(),
        }
    }

    pub(super) fn has_number(&self, value: f64) -> bool {
        self.numbers.contains(&value)
    }

    pub(super) fn has_word(&self, text: &str) -> bool {
        self.words.iter().any(|word| word.trim().eq_ignore_ascii_case(text.trim()))
    }
}

pub(super) struct Pairs<'a> {
    pub(super) table: Table,
    pub(super) layout: Layout,
    pub(super) file: &'a str,
    /// That of the distances, or one for each column of their formula.
    fields: Vec<Field>,
    no_route: NoRoute<'a>,
}

impl<'a> Pairs<'a> {
    /// Settles the decimal mark, unless it is given.
    pub(super) fn new(
        table: Table,
        layout: Layout,
        file: &'a str,
        options: &'a ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<Self, Error> {
        let columns: Vec<usize> = match &layout {
            Layout::Long { distance, .. } => distance.fields.iter().map(|own| own.column).collect(),
            Layout::Wide(wide) => wide.across.iter().copied().take(20).collect(),
        };
        let mark = options.mark();
        let field = |column| Field::new(column, Quantity::Length, mark.unwrap_or_default());
        let mut fields: Vec<Field> = columns.into_iter().map(field).collect();
        if mark.is_none() {
            decimal::settle(&table, table.len(), &mut fields, notices)?;
        }
        if layout.wide().is_some() {
            // The first column of a triangle may have nothing to show its mark.
            fields.sort_by_key(|field| field.mark != Mark::Comma);
        }
        fields.extend(fields.is_empty().then(|| field(0)));
        Ok(Self { table, layout, file, fields, no_route: NoRoute::new(options) })
    }

    /// A filter that keeps the rows of the first site of a long table.
    pub(super) fn first_site(&self) -> Option<String> {
        let Layout::Long { site, .. } = self.layout else { return None };
        Some(format!("{}={}", self.table.columns[site], self.table.cell(0, site).trimmed()))
    }

    pub(super) fn each(
        &self,
        mut take: impl FnMut(&Pair<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (table, mut cells) = (&self.table, Vec::new());
        let width = table.columns.len();
        for (row, start) in table.stream().enumerate() {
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
            let at = |column: usize, is_misfit| Pair {
                site: "",
                point: "",
                cell: cells[column],
                held: held(column),
                start,
                column,
                is_misfit,
            };
            match &self.layout {
                &Layout::Long { site, point, ref distance } => {
                    let (site_id, point_id) = (cells[site].trimmed(), cells[point].trimmed());
                    let is_total = |own: &str, other: &str| other.is_empty() && TOTAL.has(own);
                    if is_total(&site_id, &point_id) || is_total(&point_id, &site_id) {
                        continue;
                    }
                    let last =
                        self.fields.iter().fold(site.max(point), |last, own| last.max(own.column));
                    let is_misfit = is_long || (is_short && count <= last);
                    let at = |field: &Field| Pair {
                        site: &site_id,
                        point: &point_id,
                        ..at(field.column, is_misfit)
                    };
                    if distance.column().is_some() {
                        take(&at(&self.fields[0]))?;
                        continue;
                    }
                    // A cell that has no distance stands for the whole formula.
                    let value =
                        |field: &Field| self.value(&at(field), field).filter(|own| own.is_finite());
                    take(&match self.fields.iter().find(|field| value(field).is_none()) {
                        Some(field) => at(field),
                        None => {
                            let held = distance
                                .value(&|place| value(&self.fields[place]).unwrap_or(f64::NAN));
                            Pair { held: Some(held), ..at(&self.fields[0]) }
                        }
                    })?;
                }
                Layout::Wide(Wide { down, across, has_sites_down, .. }) => {
                    let id: Cow<'_, str> = match down {
                        Down::Column(id) => cells[*id].trimmed(),
                        Down::InOrder(ids) => ids[row].as_str().into(),
                    };
                    // A row of a triangle ends at its own column, or just before.
                    let is_cut = is_short
                        && !table.columns[count.saturating_sub(1)..=count]
                            .iter()
                            .any(|name| *name == id);
                    for &column in across {
                        let name = table.columns[column].as_str();
                        let (site, point) =
                            if *has_sites_down { (&*id, name) } else { (name, &*id) };
                        take(&Pair { site, point, ..at(column, is_long || is_cut) })?;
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
        self.value(pair, self.field(pair))
    }

    fn field(&self, pair: &Pair<'_>) -> &Field {
        match self.layout {
            Layout::Long { .. } => self.fields.iter().find(|field| field.column == pair.column),
            Layout::Wide(_) => None,
        }
        .unwrap_or(&self.fields[0])
    }

    fn value(&self, pair: &Pair<'_>, field: &Field) -> Option<f64> {
        match pair.held.or_else(|| field.read(pair.cell, self.table.typed)) {
            // A place is at 0 from itself, whatever else 0 marks. Equal numbers may be two places.
            Some(0.0) if pair.site == pair.point && plain(pair.site).is_none() => Some(0.0),
            Some(value) if self.no_route.has_number(value) => Some(f64::INFINITY),
            Some(value) => is_weight(value).then_some(value + 0.0),
            None => {
                let text = pair.cell.raw;
                let is_diagonal = pair.site == pair.point && text.eq_ignore_ascii_case("x");
                let is_none = is_infinite(text)
                    || is_missing(text)
                    || is_diagonal
                    || self.no_route.has_word(text);
                is_none.then_some(f64::INFINITY)
            }
        }
    }

    /// Whether a pair that has no distance is only left out, and not said to have no route.
    pub(super) fn is_unsaid(&self, pair: &Pair<'_>) -> bool {
        let text = pair.cell.raw;
        pair.held.is_none()
            && (is_missing(text) || text.eq_ignore_ascii_case("x"))
            && !self.no_route.has_word(text)
    }

    /// Why a pair has no distance.
    pub(super) fn explain(&self, pair: &Pair<'_>) -> Error {
        let (table, field) = (&self.table, self.field(pair));
        let text = pair.held.map_or(pair.cell.trimmed(), |value| format!("{value:?}").into());
        let remedy = format!(
            "if it marks a pair that cannot be served, pass --no-route={}",
            quote_value(&text)
        );
        let message = match pair.held.or_else(|| field.read(pair.cell, table.typed)) {
            _ if pair.is_misfit => format!(
                "the row has {} cells, but there are {} columns; correct it, or if the file is cut \
                 short, export it again",
                table.cells_at(pair.start).count(),
                table.columns.len()
            ),
            _ if pair.site.is_empty() || pair.point.is_empty() => {
                "the row lacks an id; give it one, or delete it".into()
            }
            Some(value) if value < 0.0 => format!(
                "{} is negative, and a distance cannot be; correct it, or {remedy}",
                quote(&text)
            ),
            Some(_) => format!("{} is above 1e100; {remedy}", quote(&text)),
            None if text.starts_with('=') => unreadable(table, field, &text),
            None => format!(
                "{}, or {remedy}",
                unreadable(table, &Field { column: pair.column, ..*field }, &text)
            ),
        };
        self.at(pair, Error::invalid(message))
    }

    pub(super) fn at(&self, pair: &Pair<'_>, error: Error) -> Error {
        let table = &self.table;
        let error =
            error.in_sheet(table.sheet.as_deref()).at(table.noun, table.number_at(pair.start));
        error.in_cell(&table.columns[pair.column], &pair.cell.text()).in_file(self.file)
    }
}
