//! An Excel workbook. Text is stored as text, so none of it is ever run as a formula.

use std::io::{self, Write};

use pmedian_study::Plan;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Worksheet, XlsxError};
use serde_json::Value;

use super::lines::Lines;
use super::typed::TypedCells;
use super::{added, added_names, own_names};
use crate::DemandFile;

/// What a sheet can hold, its header included.
const MOST_LINES: u32 = 1 << 20;

/// Sheets in the order that they are added. Their cells wait in temporary files, not in memory.
#[derive(Default)]
pub struct Workbook(rust_xlsxwriter::Workbook);

impl Workbook {
    /// Adds sentences, and labels with their values.
    ///
    /// # Errors
    /// If the name cannot be a sheet's, or a cell does not fit in a workbook.
    pub fn add_text_sheet(&mut self, name: &str, rows: &[Vec<Value>]) -> io::Result<()> {
        let sheet = self.add_sheet(name)?;
        sheet.set_column_width(0, 26).and_then(|s| s.set_column_width(1, 18)).map_err(refusal)?;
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
    ///
    /// # Errors
    /// As [`Self::add_table`], and if the plan does not fit the file's rows.
    pub fn add_rows(
        &mut self,
        name: &str,
        file: &DemandFile,
        plan: &Plan,
        shares: bool,
    ) -> io::Result<()> {
        let lines = Lines::Planned { plan, shares };
        lines.check(file)?;
        let names = added_names(file, lines.names());
        let own = own_names(file.rows.columns(), &names);
        let header: Vec<_> = own.iter().map(String::as_str).chain(names).collect();
        self.add_headed_sheet(name, &header)?;
        let (typed, mut sheets, mut line) = (TypedCells::new(&file.rows), 1, 0);
        (0..file.rows.len()).try_for_each(|row| {
            lines.visit(row, |served| {
                line += 1;
                if line == MOST_LINES {
                    (sheets, line) = (sheets + 1, 1);
                    self.add_headed_sheet(&format!("{name} {sheets}"), &header)?;
                }
                let own = added(file, row).map(|(_, value)| value);
                let results = served.iter().flat_map(|s| [s.facility as f64, s.distance, s.share]);
                let numbers = own.chain(results.take(lines.names().len())).map(Value::from);
                let sheet = self.0.worksheets_mut().last_mut().expect("a sheet was added");
                write_line(sheet, line, &typed.row(row).chain(numbers).collect::<Vec<_>>())
            })
        })
    }

    /// Writes the workbook. The same sheets give the same bytes, so it bears no true date.
    ///
    /// # Errors
    /// If the writer fails, or two sheets have one name.
    pub fn write(mut self, mut out: impl Write) -> io::Result<()> {
        let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(refusal)?;
        self.0.set_properties(&DocProperties::new().set_creation_datetime(&date));
        out.write_all(&self.0.save_to_buffer().map_err(refusal)?)
    }

    fn add_sheet(&mut self, name: &str) -> io::Result<&mut Worksheet> {
        self.0.add_worksheet_with_constant_memory().and_then(|s| s.set_name(name)).map_err(refusal)
    }

    fn add_headed_sheet(&mut self, name: &str, header: &[&str]) -> io::Result<&mut Worksheet> {
        let (sheet, bold) = (self.add_sheet(name)?, Format::new().set_bold());
        for (column, name) in (0..=u16::MAX).zip(header) {
            let width = name.chars().count().clamp(12, 40) as f64 + 2.0;
            sheet.set_column_width(column, width).map_err(refusal)?;
            sheet.write_string_with_format(0, column, *name, &bold).map_err(refusal)?;
        }
        sheet.set_freeze_panes(1, 0).map_err(refusal)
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
        written.map(drop).map_err(refusal)
    })
}

fn refusal(error: XlsxError) -> io::Error {
    io::Error::other(match error {
        XlsxError::MaxStringLengthExceeded => {
            "a cell is longer than the 32,767 characters that Excel holds; write .csv".to_owned()
        }
        XlsxError::RowColumnLimitError => {
            "there are more than the 16,384 columns that Excel holds; write .csv".to_owned()
        }
        error => error.to_string(),
    })
}
