//! Workbooks: `.xlsx`, `.xlsm`, `.xlsb`, `.xls` and `.ods`.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{
    Data, DataRef, Ods, OdsError, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, Xlsb,
    Xlsx,
};
use pmedian_text::{Notice, quote};

use super::grid::{Grid, as_code, damaged};
use crate::archive::Archive;
use crate::table::Table;
use crate::{Error, Layer, Request, Sheet, header, limits};

type Bytes<'a> = Cursor<&'a [u8]>;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// The container of `.xls` files, and of any workbook that has a password.
    Compound,
    Xlsx,
    Xlsb,
    Ods,
}

impl Kind {
    pub(super) fn of(bytes: &[u8], archive: Option<&Archive<'_>>) -> Option<Self> {
        let has = |ending| archive.is_some_and(|archive| !archive.ending_in(ending).is_empty());
        let parts = [
            ("workbook.xml", Self::Xlsx),
            ("workbook.bin", Self::Xlsb),
            ("content.xml", Self::Ods),
        ];
        let zipped = parts.into_iter().find(|(part, _)| has(part)).map(|(_, kind)| kind);
        zipped.or(bytes.starts_with(b"\xd0\xcf\x11\xe0").then_some(Self::Compound))
    }
}

pub(super) fn read(
    bytes: &[u8],
    kind: Kind,
    archive: Option<&mut Archive<'_>>,
    request: &Request<'_>,
) -> Result<Layer, Error> {
    let is_uncalculated = archive.map_or(Ok(false), is_uncalculated)?;
    // The library is large, and a fault that a damaged file finds in it must not end the program.
    let choose =
        AssertUnwindSafe(|| choose_sheet(&mut open(bytes, kind)?, is_uncalculated, request));
    let mut layer = catch_unwind(choose).map_err(|_| damaged("it is malformed"))??;
    header::apply(&mut layer.table, 0, request, &mut layer.notices)
        .map_err(|error| error.in_sheet(layer.table.sheet.as_deref()))?;
    Ok(layer)
}

/// Whether the workbook asks to be calculated when it is opened, as those that programs write do.
fn is_uncalculated(archive: &mut Archive<'_>) -> Result<bool, Error> {
    let part = archive.load("xl/workbook.xml", limits::BYTES)?;
    let text = part.as_ref().map(|part| String::from_utf8_lossy(&part.bytes)).unwrap_or_default();
    let value = text.split_once("fullCalcOnLoad=").and_then(|(_, rest)| rest.get(1..2));
    Ok(matches!(value, Some("1" | "t")))
}

fn open(bytes: &[u8], kind: Kind) -> Result<Sheets<Bytes<'_>>, Error> {
    let reader = Cursor::new(bytes);
    let locked = || Error::invalid("the workbook has a password; save a copy without one");
    let lock: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    match kind {
        Kind::Xlsx => Xlsx::new(reader).map(Sheets::Xlsx).map_err(damaged),
        Kind::Xlsb => Xlsb::new(reader).map(Sheets::Xlsb).map_err(damaged),
        Kind::Ods => Ods::new(reader).map(Sheets::Ods).map_err(|error| match error {
            OdsError::Password => locked(),
            _ => damaged(error),
        }),
        Kind::Compound => Xls::new(reader).map(Sheets::Xls).map_err(|error| match error {
            XlsError::Password => locked(),
            _ if memchr::memmem::find(bytes, &lock).is_some() => locked(),
            _ => damaged(error),
        }),
    }
}

/// The sheet that the request names, or else the only visible one with the wanted columns.
fn choose_sheet(
    workbook: &mut Sheets<Bytes<'_>>,
    is_uncalculated: bool,
    request: &Request<'_>,
) -> Result<Layer, Error> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    limits::SHEETS.check(sheets.len())?;
    let names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
    let (mut filled, mut fitting) = (Vec::new(), Vec::new());
    let visible = (0..names.len()).filter(|&index| sheets[index].visible == SheetVisible::Visible);
    for index in visible.filter(|_| names.len() > 1) {
        let head = match read_sheet(workbook, &names[index], header::REACH + 1, false) {
            Err(_) if request.sheet.is_some() => continue,
            head => head?.0.text,
        };
        fitting.extend(header::named(&head, 0, b',', request).map(|_| index));
        let head: Vec<_> =
            header::first_lines(&head, 0, b',').take(5).map(|line| line.cells).collect();
        filled.extend(
            (!head.is_empty()).then(|| (index, Sheet { name: names[index].clone(), head })),
        );
    }
    let (likely, hint) = match fitting.is_empty() {
        true => (filled.iter().map(|(index, _)| *index).collect(), request.if_no_sheet),
        false => (fitting, ""),
    };
    let index =
        request.choose_sheet(&names, if names.len() == 1 { vec![0] } else { likely }, hint)?;
    let (table, doubt) = read_sheet(workbook, &names[index], usize::MAX, is_uncalculated)?;
    let mut notices = vec![Notice::plain(format!("using sheet {}", quote(&names[index])))];
    notices.extend(doubt);
    let others = filled
        .into_iter()
        .filter(|(other, _)| *other != index && !request.is_taken(&names, *other));
    Ok(Layer {
        other_sheets: others.map(|(_, sheet)| sheet).collect(),
        ..Layer::new(table, None, notices)
    })
}

/// A sheet's text, as far as its first `most` filled rows, and any doubt about it.
fn read_sheet(
    workbook: &mut Sheets<Bytes<'_>>,
    name: &str,
    most: usize,
    is_uncalculated: bool,
) -> Result<(Table, Option<Notice>), Error> {
    // One far-off cell would make a range huge, so cells are taken one at a time where they can be.
    let mut fill = || match workbook {
        Sheets::Xlsx(workbook) => {
            let (grid, [has_blanks, has_zeros]) = read_xlsx(workbook, name, most, HashMap::new())?;
            let unsaved = match most == usize::MAX && (has_blanks || (has_zeros && is_uncalculated))
            {
                true => unsaved_formulas(workbook, name, is_uncalculated)?,
                false => HashMap::new(),
            };
            if unsaved.is_empty() {
                Ok(grid)
            } else {
                Ok(read_xlsx(workbook, name, most, unsaved)?.0)
            }
        }
        Sheets::Xlsb(workbook) => {
            let (mut grid, mut cells) =
                (Grid::default(), workbook.worksheet_cells_reader(name).map_err(damaged)?);
            while let Some(cell) = cells.next_cell().map_err(damaged)?
                && grid.filled_rows() <= most
            {
                let (row, column) = cell.get_position();
                grid.put(row as usize, column as usize, &cell.get_value().clone().into())?;
            }
            Ok(grid)
        }
        _ => {
            let is_ods = matches!(workbook, Sheets::Ods(_));
            let (mut grid, range) =
                (Grid::default(), workbook.worksheet_range(name).map_err(damaged)?);
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                // The library keeps the line breaks that GDAL puts around a cell's paragraph.
                let value = match value {
                    Data::String(text) if is_ods => &Data::String(text.trim_matches('\n').into()),
                    value => value,
                };
                grid.put(top as usize + row, left as usize + column, value)?;
            }
            Ok(grid)
        }
    };
    let (table, doubt) = fill().map_err(|error: Error| error.in_sheet(Some(name)))?.finish();
    Ok((Table { sheet: Some(name.into()), ..table }, doubt))
}

/// The text of formulas, by row and column.
type Formulas = HashMap<(u32, u32), String>;

/// The cells, with `formulas` in place of their missing values, and whether any is blank, or 0.
fn read_xlsx(
    workbook: &mut Xlsx<Bytes<'_>>,
    name: &str,
    most: usize,
    mut formulas: Formulas,
) -> Result<(Grid, [bool; 2]), Error> {
    let (mut grid, mut has_blanks, mut has_zeros) = (Grid::default(), false, false);
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)?
        && grid.filled_rows() <= most
    {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let text = match *cell.get_value() {
            DataRef::Empty => {
                has_blanks = true;
                None
            }
            DataRef::Float(number) => {
                has_zeros |= number == 0.0;
                format.and_then(|format| as_code(number, &format.format_code))
            }
            _ => None,
        };
        let (row, column) = cell.get_position();
        let text = formulas.remove(&(row, column)).or(text);
        grid.put(
            row as usize,
            column as usize,
            &text.map_or_else(|| cell.get_value().clone().into(), Data::String),
        )?;
    }
    Ok((grid, [has_blanks, has_zeros]))
}

/// A program that writes a workbook does not work out its formulas. It leaves their values blank,
/// or, if the workbook `is_uncalculated`, may give each in a column the value 0.
fn unsaved_formulas(
    workbook: &mut Xlsx<Bytes<'_>>,
    name: &str,
    is_uncalculated: bool,
) -> Result<Formulas, Error> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut blanks, mut zeros, mut calculated) = (HashMap::new(), Vec::new(), HashSet::new());
    while let Ok(Some(cell)) = cells.next_cell_with_formula() {
        let Some(formula) = cell.formula.map(|formula| format!("={formula}")) else { continue };
        match cell.value {
            DataRef::Empty => drop(blanks.insert(cell.pos, formula)),
            DataRef::Float(0.0) if is_uncalculated => zeros.push((cell.pos, formula)),
            _ => drop(calculated.insert(cell.pos.1)),
        }
    }
    blanks.extend(zeros.into_iter().filter(|((_, column), _)| !calculated.contains(column)));
    Ok(blanks)
}
