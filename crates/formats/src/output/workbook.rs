//! An Excel workbook. Text is stored as text, so none of it is ever run as a formula.

use std::io::{self, Cursor, Write};
use std::sync::Arc;

use pmedian_study::Plan;
use pmedian_text::{count_text, quote};
use rayon::prelude::*;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Worksheet};
use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipArchive, ZipWriter};

use super::lines::Lines;
use super::row_sheet::RowSheet;
use super::typed::TypedCells;
use super::{header, misuse};
use crate::{DemandFile, Error, ErrorKind};

/// What a sheet can hold below its header.
const MOST_LINES: usize = (1 << 20) - 1;
const MOST_COLUMNS: usize = 1 << 14;
/// What a cell can hold, in units of UTF-16.
const MOST_LETTERS: usize = 32_767;

/// Sheets in the order that they are added. They need no disk, not even a temporary folder.
#[derive(Default)]
pub struct Workbook<'a> {
    sheets: rust_xlsxwriter::Workbook,
    row_sheets: Vec<RowSheet<'a>>,
}

impl<'a> Workbook<'a> {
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
        let header = header(file, Lines::result_names(shares));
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

    /// Adds sentences, and labels with their values.
    ///
    /// # Errors
    /// If the name cannot be a sheet's, or a cell does not fit in a workbook.
    pub fn add_text_sheet(&mut self, name: &str, rows: &[Vec<Value>]) -> io::Result<()> {
        let sheet = self.add_sheet(name)?;
        sheet.set_column_width(0, 26).and_then(|s| s.set_column_width(1, 18)).map_err(misuse)?;
        (0..).zip(rows).try_for_each(|(line, cells)| write_line(sheet, line, cells))
    }

    /// Adds a header and the rows below it.
    ///
    /// # Errors
    /// If the name cannot be a sheet's, or a cell does not fit in a workbook.
    pub fn add_table(&mut self, name: &str, rows: &[Vec<Value>]) -> io::Result<()> {
        let Some((header, rows)) = rows.split_first() else { return Ok(()) };
        let header: Vec<_> = header.iter().map(|name| name.as_str().unwrap_or_default()).collect();
        let sheet = self.add_headed_sheet(name, &header)?;
        (1..).zip(rows).try_for_each(|(line, cells)| write_line(sheet, line, cells))
    }

    /// Adds the lines of [`write_services`](crate::write_services), on as many sheets as they need.
    /// The file has passed [`Self::check`].
    ///
    /// # Errors
    /// As [`Self::add_table`], and if the plan does not fit the file's rows.
    pub fn add_rows(
        &mut self,
        name: &str,
        file: &'a DemandFile,
        plan: &Plan,
        shares: bool,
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
        let header = header(file, planned.names());
        let typed = Arc::new(TypedCells::new(&file.rows));
        for (number, lines) in (1..).zip(all.chunks(MOST_LINES)) {
            let name = if number == 1 { name.to_owned() } else { format!("{name} {number}") };
            self.add_headed_sheet(&name, &Vec::from_iter(header.iter().map(String::as_str)))?;
            self.row_sheets.push(RowSheet {
                part: format!("xl/worksheets/sheet{}.xml", self.sheets.worksheets().len()),
                file,
                typed: typed.clone(),
                lines: lines.to_vec(),
                columns: header.len() as u16,
            });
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

    fn add_sheet(&mut self, name: &str) -> io::Result<&mut Worksheet> {
        self.sheets.add_worksheet().set_name(name).map_err(misuse)
    }

    fn add_headed_sheet(&mut self, name: &str, header: &[&str]) -> io::Result<&mut Worksheet> {
        let (sheet, bold) = (self.add_sheet(name)?, Format::new().set_bold());
        for (column, name) in (0..=u16::MAX).zip(header) {
            let width = name.chars().count().clamp(12, 40) as f64 + 2.0;
            sheet.set_column_width(column, width).map_err(misuse)?;
            sheet.write_string_with_format(0, column, *name, &bold).map_err(misuse)?;
        }
        sheet.set_freeze_panes(1, 0).map_err(misuse)
    }
}

fn write_line(sheet: &mut Worksheet, line: u32, cells: &[Value]) -> io::Result<()> {
    (0..=u16::MAX).zip(cells).try_for_each(|(column, cell)| {
        let written = match (cell, cell.as_f64()) {
            (_, Some(number)) => sheet.write_number(line, column, number),
            (Value::String(text), _) => sheet.write_string(line, column, text),
            (Value::Bool(truth), _) => sheet.write_boolean(line, column, *truth),
            _ => return Ok(()),
        };
        written.map(drop).map_err(misuse)
    })
}
