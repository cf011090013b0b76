//! An Excel workbook. Text is stored as text, so none of it is ever run as a formula.

use std::io::{self, Cursor, Write};
use std::sync::Arc;

use pmedian_study::Plan;
use pmedian_text::{count_text, quote};
use rayon::prelude::*;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Worksheet, XlsxError};
use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipArchive, ZipWriter};

use super::lines::Lines;
use super::look::Look;
use super::row_sheet::RowSheet;
use super::summary_sheet::Summary;
use super::typed::TypedCells;
use super::{header, misuse};
use crate::{DemandFile, Error, ErrorKind};

/// What a sheet can hold below its header.
const MOST_LINES: usize = (1 << 20) - 1;
const MOST_COLUMNS: usize = 1 << 14;
/// What a cell can hold, in units of UTF-16.
const MOST_LETTERS: usize = 32_767;

/// The widths and the formats of the rows' columns go by about so many of their lines.
const SAMPLED_LINES: usize = 300;
/// In characters. To print more across a page would take too small a type.
const WIDEST_PAGE: f64 = 200.0;

/// Sheets in the order that they are added. They need no disk, not even a temporary folder.
#[derive(Default)]
pub struct Workbook<'a> {
    sheets: rust_xlsxwriter::Workbook,
    row_sheets: Vec<RowSheet<'a>>,
    currency: Option<String>,
}

impl<'a> Workbook<'a> {
    /// Shows the costs of the sheets that are added from now on in this currency.
    pub fn set_currency(&mut self, currency: Option<&str>) {
        self.currency = currency.map(String::from);
    }

    /// Checks that a workbook can hold a file's rows, and these other texts, before any solve.
    ///
    /// # Errors
    /// If there are too many columns, or a cell is too long.
    pub fn check(
        file: &DemandFile,
        shares: bool,
        mut others: impl Iterator<Item = impl AsRef<str>>,
    ) -> Result<(), Error> {
        let refuse = |what: String, most: usize, unit: &str| {
            let most = count_text(most);
            let message =
                format!("{what} more than the {most} {unit} that Excel holds; write .csv");
            Err(Error::new(ErrorKind::Limit, message))
        };
        let header = row_header(file, shares);
        if header.len() > MOST_COLUMNS {
            return refuse("the rows have".into(), MOST_COLUMNS, "columns");
        }
        let is_long =
            |text: &str| text.len() > MOST_LETTERS && text.encode_utf16().count() > MOST_LETTERS;
        let table = &file.rows.table;
        let long_cell = (0..table.len()).into_par_iter().find_map_first(|row| {
            let column = table.full_row(row).position(|cell| is_long(&cell.text()))?;
            Some(format!(
                "the cell in {}, column {},",
                file.rows.place(row),
                quote(&header[column])
            ))
        });
        let long_name = || match header.iter().find(|name| is_long(name)) {
            Some(name) => Some(quote(name)),
            None => others.find(|name| is_long(name.as_ref())).map(|name| quote(name.as_ref())),
        };
        let long = long_cell.or_else(long_name);
        long.map_or(Ok(()), |what| refuse(what + " has", MOST_LETTERS, "characters"))
    }

    /// Adds the sheet "Summary". The tables of its charts may be added later.
    ///
    /// # Errors
    /// If a cell does not fit in a workbook.
    pub fn add_summary(&mut self, summary: &Summary<'_>) -> io::Result<()> {
        let currency = self.currency.clone();
        self.add_sheet("Summary")
            .and_then(|sheet| summary.write(sheet, currency.as_deref()))
            .map_err(misuse)
    }

    /// Adds a header and the rows below it. A column whose header speaks of a share or a gap is
    /// shown in percent, and one that speaks of a cost, a saving or a regret in the currency.
    ///
    /// # Errors
    /// If the name cannot be a sheet's, or a cell does not fit in a workbook.
    pub fn add_table(&mut self, name: &str, rows: &[Vec<Value>]) -> io::Result<()> {
        let Some((header, rows)) = rows.split_first() else { return Ok(()) };
        let header: Vec<_> = header.iter().map(|name| name.as_str().unwrap_or_default()).collect();
        let look =
            |(k, name): (usize, &&str)| Look::of(name, column(rows, k), self.currency.as_deref());
        let looks: Vec<_> = header.iter().enumerate().map(look).collect();
        let formats: Vec<_> = looks.iter().map(Look::format).collect();
        let sheet = self.add_headed_sheet(name, &header, &looks, rows.len()).map_err(misuse)?;
        for (line, cells) in (1..).zip(rows) {
            for (column, (cell, format)) in (0..=u16::MAX).zip(cells.iter().zip(&formats)) {
                write_cell(sheet, line, column, cell, format).map_err(misuse)?;
            }
        }
        Ok(())
    }

    /// Adds the lines of [`write_services`](crate::write_services), on as many sheets as they need.
    /// Each ends with its facility's name. The file has passed [`Self::check`].
    ///
    /// # Errors
    /// As [`Self::add_table`], and if the plan does not fit the file's rows.
    pub fn add_rows(
        &mut self,
        name: &str,
        file: &'a DemandFile,
        plan: &Plan,
        shares: bool,
        names: Arc<[String]>,
    ) -> io::Result<()> {
        let planned = Lines::Planned { plan, shares };
        planned.check(file)?;
        let mut all = Vec::new();
        for row in 0..file.rows.len() {
            planned.visit(row, |served| {
                all.push((row, served));
                Ok(())
            })?;
        }
        let header = row_header(file, shares);
        let header: Vec<_> = header.iter().map(String::as_str).collect();
        let typed = Arc::new(TypedCells::new(&file.rows));
        for (number, lines) in (1..).zip(all.chunks(MOST_LINES)) {
            let name = if number == 1 { name.to_owned() } else { format!("{name} {number}") };
            let rows = RowSheet {
                part: format!("xl/worksheets/sheet{}.xml", self.sheets.worksheets().len() + 1),
                file,
                typed: typed.clone(),
                lines: lines.to_vec(),
                columns: header.len() as u16,
                has_shares: shares,
                names: names.clone(),
            };
            let sampled = (0..lines.len()).step_by(lines.len().div_ceil(SAMPLED_LINES));
            let sample: Vec<Vec<_>> = sampled.map(|line| rows.cells(line).collect()).collect();
            let measured = header.len() - planned.names(file).len()..header.len() - 1;
            let look = |k: usize| match measured.contains(&k) {
                true => Look::of(header[k], column(&sample, k), None),
                false => Look::plain(column(&sample, k)),
            };
            let looks: Vec<_> = (0..header.len()).map(look).collect();
            self.add_headed_sheet(&name, &header, &looks, lines.len()).map_err(misuse)?;
            self.row_sheets.push(rows);
        }
        Ok(())
    }

    /// Writes the workbook. The same sheets give the same bytes, so it bears no true date.
    ///
    /// # Errors
    /// If the writer fails, or two sheets have one name.
    pub fn write(mut self, mut out: impl Write) -> io::Result<()> {
        let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(misuse)?;
        self.sheets.set_properties(&DocProperties::new().set_creation_datetime(&date));
        let mut headed =
            ZipArchive::new(Cursor::new(self.sheets.save_to_buffer().map_err(misuse)?))?;
        let mut whole = ZipWriter::new(Cursor::new(Vec::new()));
        let undated = SimpleFileOptions::default().last_modified_time(DateTime::default());
        for index in 0..headed.len() {
            let part = headed.by_index(index)?;
            match self.row_sheets.iter().find(|sheet| sheet.part.as_bytes() == part.name_raw()) {
                Some(sheet) => {
                    whole.start_file(&sheet.part, undated.large_file(sheet.is_large()))?;
                    sheet.write(&io::read_to_string(part)?, &mut whole)?;
                }
                None => whole.raw_copy_file(part)?,
            }
        }
        out.write_all(whole.finish()?.get_ref())
    }

    fn add_sheet(&mut self, name: &str) -> Result<&mut Worksheet, XlsxError> {
        let sheet = self.sheets.add_worksheet().set_name(name)?;
        Ok(sheet.set_landscape().set_print_fit_to_pages(1, 0))
    }

    fn add_headed_sheet(
        &mut self,
        name: &str,
        header: &[&str],
        looks: &[Look],
        lines: usize,
    ) -> Result<&mut Worksheet, XlsxError> {
        let sheet = self.add_sheet(name)?;
        for (column, (name, look)) in (0..=u16::MAX).zip(header.iter().zip(looks)) {
            sheet.set_column_width(column, look.width(name))?;
            sheet.set_column_format(column, &look.format())?;
            sheet.write_string_with_format(0, column, *name, &look.header_format())?;
        }
        let width: f64 = header.iter().zip(looks).map(|(name, look)| look.width(name)).sum();
        sheet.set_print_fit_to_pages((width / WIDEST_PAGE).ceil() as u16, 0);
        sheet.autofilter(0, 0, lines as u32, header.len().saturating_sub(1) as u16)?;
        sheet.set_repeat_rows(0, 0)?.set_repeat_columns(0, 0)?.set_freeze_panes(1, 0)
    }
}

fn row_header(file: &DemandFile, shares: bool) -> Vec<String> {
    header(file, &[Lines::result_names(file, shares), &["facility_name"]].concat())
}

fn column(rows: &[Vec<Value>], index: usize) -> impl Iterator<Item = &Value> + Clone {
    rows.iter().filter_map(move |row| row.get(index))
}

pub(super) fn write_cell(
    sheet: &mut Worksheet,
    line: u32,
    column: u16,
    cell: &Value,
    format: &Format,
) -> Result<(), XlsxError> {
    let written = match (cell, cell.as_f64()) {
        (_, Some(number)) => sheet.write_number_with_format(line, column, number, format),
        (Value::String(text), _) => sheet.write_string_with_format(line, column, text, format),
        (Value::Bool(truth), _) => sheet.write_boolean_with_format(line, column, *truth, format),
        _ => return Ok(()),
    };
    written.map(drop)
}
