//! Turns the cells of a sheet into a table's text, with each row under its own number.

use std::fmt::{Debug, Display};

use calamine::{Data, ExcelDateTime};
use pmedian_text::Notice;

use crate::table::{Builder, Table};
use crate::{Error, limits};

#[derive(Default)]
pub(super) struct Grid {
    builder: Builder,
    row: usize,
    /// The first column of the row that is still free.
    column: usize,
    filled_rows: usize,
    /// The row and the value of the first number that seems to be a rounded id.
    rounded: Option<(usize, f64)>,
}

impl Grid {
    pub(super) fn filled_rows(&self) -> usize {
        self.filled_rows
    }

    pub(super) fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<(), Error> {
        if *value == Data::Empty {
            return Ok(());
        }
        if (row, column) < (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        }
        limits::ROWS.check(row)?;
        (self.row..row).try_for_each(|_| self.builder.skip_row())?;
        self.filled_rows += usize::from(row > self.row || self.column == 0);
        (self.row, self.column) = (row, column + 1);
        if let (None, &Data::Float(number)) = (self.rounded, value) {
            self.rounded = is_rounded_id(number).then_some((row, number));
        }
        match value {
            Data::Int(_) | Data::Float(_) | Data::Bool(_) => {
                self.builder.literal(column, &value.to_string())
            }
            Data::DateTime(time) => self.builder.text(column, &iso_8601(time)),
            Data::String(text) => self.builder.text(column, text),
            _ => self.builder.text(column, &value.to_string()),
        }
    }

    pub(super) fn finish(self) -> (Table, Option<Notice>) {
        let doubt = self.rounded.map(|(row, number)| {
            Notice::warning(format!(
                "row {} is the first with a number of over 15 digits, {number}, whose last digits \
                 a workbook rounds; if these are ids, export them again as text",
                row + 1
            ))
        });
        (self.builder.finish(Vec::new(), "row"), doubt)
    }
}

/// A date is text, so that a number which the spreadsheet took for a date is not read as its serial.
fn iso_8601(time: &ExcelDateTime) -> String {
    const DAYS_TO_YEAR_10000: f64 = 2_958_466.0;
    let days = time.as_f64();
    if time.is_duration() || !(1.0..DAYS_TO_YEAR_10000).contains(&days) {
        let (sign, seconds) =
            (if days < 0.0 { "-" } else { "" }, (days.abs() * 86_400.0).round() as u64);
        return format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    if days.fract() == 0.0 { date } else { format!("{date} {hour:02}:{minute:02}:{second:02}") }
}

pub(super) fn damaged(cause: impl Display + Debug) -> Error {
    Error::damaged(cause, |cause| {
        format!("the workbook cannot be read ({cause}); save it again as .xlsx or CSV")
    })
}

/// Whether a number has more digits than a workbook keeps, as a long id does and `1e20` does not.
fn is_rounded_id(number: f64) -> bool {
    (1e15..1e30).contains(&number) && number.to_string().trim_end_matches('0').len() > 10
}

/// A whole number as a format of zeros shows it, such as a postcode under `00000` or `00000-0000`.
pub(super) fn as_code(number: f64, format: &str) -> Option<String> {
    let format = format.split(';').next()?;
    let places = format.matches('0').count();
    let is_code = places > 1 && format.chars().all(|sign| "0- \\\"".contains(sign));
    if !is_code || !(0.0..1e15).contains(&number) || number.fract() != 0.0 {
        return None;
    }
    let digits = format!("{:0places$}", number as u64);
    let (extra, digits) = digits.split_at(digits.len() - places);
    let mut digits = digits.chars();
    let shown = format.chars().filter(|sign| !"\\\"".contains(*sign));
    Some(
        extra
            .chars()
            .chain(shown.filter_map(|sign| if sign == '0' { digits.next() } else { Some(sign) }))
            .collect(),
    )
}
