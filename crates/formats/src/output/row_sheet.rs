//! A workbook's sheet of the demand's rows, written as it is made (ECMA-376, part 1, 18.3.1).
//!
//! The library would hold every cell in memory, or else in temporary files whose faults are panics.
//! So it writes only this sheet's header, and the rows are put in after that, each cell in
//! the style of its column.

use std::io::{self, Write};
use std::sync::Arc;

use rust_xlsxwriter::{cell_range, column_number_to_name};
use serde_json::Value;

use super::lines::Served;
use super::typed::TypedCells;
use super::{added, write_each, write_number};
use crate::DemandFile;

pub(super) struct RowSheet<'a> {
    /// Its name in the zip archive.
    pub(super) part: String,
    pub(super) file: &'a DemandFile,
    pub(super) typed: Arc<TypedCells<'a>>,
    /// For each line below the header, its row and who serves that.
    pub(super) lines: Vec<(usize, Served)>,
    pub(super) columns: u16,
    pub(super) has_shares: bool,
    /// Those of the facilities.
    pub(super) names: Arc<[String]>,
}

impl RowSheet<'_> {
    /// The cells of a line below the header.
    pub(super) fn cells(&self, index: usize) -> impl Iterator<Item = Value> {
        let (row, served) = self.lines[index];
        let own = added(self.file, row).map(|(_, value)| Some(value));
        let results = served.cells().into_iter().take(2 + usize::from(self.has_shares));
        let name = served.facility.and_then(|number| self.names.get(number - 1)).cloned();
        self.typed.row(row).chain(own.chain(results).map(Value::from)).chain([name.into()])
    }

    /// Whether it may pass the 4 GB that a zip archive holds without its 64-bit extension.
    pub(super) fn is_large(&self) -> bool {
        let cells = self.lines.len() as u64 * u64::from(self.columns);
        let names = self.lines.len() * self.names.iter().map(String::len).max().unwrap_or(0);
        64 * cells + 2 * (self.file.rows.table.text.len() + names) as u64 > u32::MAX.into()
    }

    /// Writes the XML of the sheet, given that of the same sheet with only its header.
    pub(super) fn write(&self, headed: &str, out: &mut impl Write) -> io::Result<()> {
        let end = headed.find("</sheetData>").ok_or(io::ErrorKind::InvalidData)?;
        let (head, tail) = headed.split_at(end);
        let [header, whole] = [0, self.lines.len() as u32].map(|last| {
            format!(r#"<dimension ref="{}""#, cell_range(0, 0, last, self.columns - 1))
        });
        out.write_all(head.replacen(&header, &whole, 1).as_bytes())?;
        let letters = (0..self.columns).map(column_number_to_name);
        let columns: Vec<_> = letters.zip(styles(head, self.columns)).collect();
        write_each(out, self.lines.len(), |xml, index| {
            let line = index + 2;
            write!(xml, r#"<row r="{line}">"#)?;
            for ((letter, style), cell) in columns.iter().zip(self.cells(index)) {
                write_cell(xml, format_args!(r#"r="{letter}{line}"{style}"#), &cell)?;
            }
            xml.write_all(b"</row>")
        })?;
        out.write_all(tail.as_bytes())
    }
}

/// For each column, the attribute that gives a cell its style, from the sheet's runs of columns.
fn styles(head: &str, columns: u16) -> Vec<String> {
    let mut styles = vec![String::new(); columns.into()];
    for run in head.split("<col ").skip(1).filter_map(|rest| rest.split('>').next()) {
        let number = |name: &str| -> Option<usize> {
            run.split_once(&format!("{name}=\""))?.1.split('"').next()?.parse().ok()
        };
        if let [Some(first), Some(last), Some(style)] = ["min", "max", "style"].map(number) {
            styles[first - 1..last].fill(format!(r#" s="{style}""#));
        }
    }
    styles
}

fn write_cell(xml: &mut Vec<u8>, place: std::fmt::Arguments<'_>, cell: &Value) -> io::Result<()> {
    match (cell, cell.as_f64()) {
        (_, Some(number)) => {
            write!(xml, r#"<c {place}><v>"#)?;
            write_number(xml, number)?;
            xml.write_all(b"</v></c>")
        }
        (Value::String(text), _) if !text.is_empty() => {
            write!(xml, r#"<c {place} t="inlineStr"><is><t xml:space="preserve">"#)?;
            write_text(xml, text)?;
            xml.write_all(b"</t></is></c>")
        }
        (Value::Bool(truth), _) => {
            write!(xml, r#"<c {place} t="b"><v>{}</v></c>"#, u8::from(*truth))
        }
        _ => Ok(()),
    }
}

/// What XML cannot hold is written as `_xHHHH_`, and so is the `_` of text that looks like that.
fn write_text(xml: &mut Vec<u8>, text: &str) -> io::Result<()> {
    for (at, letter) in text.char_indices() {
        let is_escaped = match letter {
            '\t' | '\n' => false,
            '_' => text.as_bytes().get(at + 1..at + 7).is_some_and(|next| {
                matches!(next, [b'x', code @ .., b'_'] if code.iter().all(u8::is_ascii_hexdigit))
            }),
            _ => matches!(letter, '\0'..' ' | '\u{fffe}' | '\u{ffff}'),
        };
        match letter {
            _ if is_escaped => write!(xml, "_x{:04X}_", u32::from(letter))?,
            '&' => xml.extend(b"&amp;"),
            '<' => xml.extend(b"&lt;"),
            '>' => xml.extend(b"&gt;"),
            _ => xml.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    Ok(())
}
