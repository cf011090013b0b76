//! A file's first rows, for a front end that shows what it has read.

use pmedian_tables::{Request, Table};

use crate::columns::{self, Place};
use crate::job::Job;
use crate::{Error, ErrorKind, Input, ReadOptions, Rows};

const ROWS_SHOWN: usize = 8;

/// The top of a table.
pub struct Preview {
    /// The names of the columns.
    pub columns: Vec<String>,
    /// The first few rows.
    pub rows: Vec<Vec<String>>,
    /// The number of all the rows.
    pub count: usize,
    /// A workbook's visible sheets, of which this is the first.
    pub sheets: Vec<String>,
    /// The columns that were chosen, each with the option that would name it.
    pub chosen: Vec<(&'static str, usize)>,
}

impl Preview {
    fn of(table: &Table) -> Self {
        let row = |row| table.full_row(row).map(|cell| cell.text().into_owned()).collect();
        Self {
            columns: table.columns.clone(),
            rows: (0..table.len().min(ROWS_SHOWN)).map(row).collect(),
            count: table.len(),
            sheets: table.sheet.iter().cloned().collect(),
            chosen: Vec::new(),
        }
    }

    /// That of any file, whether or not it holds positions. Of several likely sheets, it takes
    /// the workbook's first.
    ///
    /// # Errors
    /// If the file is no table.
    pub fn read(input: &Input, sheet: Option<&str>, options: &ReadOptions) -> Result<Self, Error> {
        let load = |sheet| {
            let job = Job { sheet, ..Job::demand(options) };
            job.load(input.open()?, Request::new(&|names| columns::is_header(names, &job)))
        };
        let layer = load(sheet).or_else(|error| match error.kind() {
            ErrorKind::Ambiguous | ErrorKind::Options => load(Some("1")).map_err(|_| error),
            _ => Err(error),
        })?;
        let mut preview = Self::of(&layer.table);
        preview.sheets.extend(layer.other_sheets.into_iter().map(|sheet| sheet.name));
        Ok(preview)
    }
}

impl Rows {
    /// The first rows, and the columns that were chosen.
    #[doc(hidden)]
    pub fn preview(&self) -> Preview {
        let chosen = &self.chosen;
        let axes = if chosen.in_degrees() { ["lon", "lat"] } else { ["x", "y"] };
        let coordinates = chosen.coordinates().into_iter().flatten().map(|field| field.column);
        let position = if let Place::Cell(column) = chosen.place { Some(column) } else { None };
        let weight = chosen.weight().map(|field| field.column);
        let others = [("position", position), ("weight", weight), ("name", chosen.name)];
        let others = others.into_iter().filter_map(|(option, column)| Some((option, column?)));
        let chosen = axes.into_iter().zip(coordinates).chain(others).collect();
        Preview { chosen, ..Preview::of(&self.table) }
    }
}
