//! What one file is read for, and loading its table.

use pmedian_tables::{Layer, RasterOptions, Request, Source};

use crate::{Crs, Error, ErrorKind, Filter, ReadOptions};

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    /// They were given for the demand's file. Another file takes what fits it.
    pub(crate) options: &'a ReadOptions,
    /// The option that names the file, unless it is the demand's.
    pub(crate) option: Option<&'a str>,
    pub(crate) sheet: Option<&'a str>,
    /// Sheets of this file that hold something else.
    pub(crate) taken_sheets: &'a [&'a str],
    pub(crate) filters: &'a [Filter],
    /// The option that names the column of names, and its value, if the file must have that column.
    pub(crate) name: Option<(&'static str, &'a str)>,
    pub(crate) reads_weights: bool,
    /// Whether a table gives the distances, so that rows need names and no positions.
    pub(crate) by_name: bool,
    /// Whether that table is this very one.
    pub(crate) holds_distances: bool,
}

impl<'a> Job<'a> {
    pub(crate) fn demand(options: &'a ReadOptions) -> Self {
        Self {
            option: None,
            filters: &options.filters,
            name: options.name.as_deref().map(|name| ("name", name)),
            reads_weights: !options.unweighted,
            ..Self::other(options, "", &options.sheet)
        }
    }

    pub(crate) fn other(
        options: &'a ReadOptions,
        option: &'a str,
        sheet: &'a Option<String>,
    ) -> Self {
        Self {
            options,
            option: Some(option),
            sheet: sheet.as_deref(),
            taken_sheets: &[],
            filters: &[],
            name: None,
            reads_weights: false,
            by_name: false,
            holds_distances: false,
        }
    }

    pub(crate) fn is_demand(&self) -> bool {
        self.option.is_none()
    }

    /// The system that was given for this file.
    pub(crate) fn crs(&self) -> Option<&'a Crs> {
        let own = self.options.site_crs.as_ref().filter(|_| !self.is_demand());
        own.or(self.options.crs.as_ref())
    }

    /// The name of this file's own `sheet` or `where` option.
    pub(crate) fn own_option(&self, name: &str) -> String {
        self.option.map_or(name.into(), |file| format!("{file}-{name}"))
    }

    /// Loads the table. `request` says how to know its header.
    pub(crate) fn load(&self, source: Source, request: Request<'_>) -> Result<Layer, Error> {
        source.parse(&Request {
            no_header: self.options.no_header,
            sheet: self.sheet,
            sheet_option: &self.own_option("sheet"),
            taken_sheets: self.taken_sheets,
            delimiter: self.options.delimiter,
            encoding: self.options.encoding.as_deref(),
            trusts_file: !self.is_demand(),
            crs: self.crs(),
            raster: RasterOptions {
                cell_size: self.options.cell_size,
                units: self.options.units,
                skips_bad_cells: self.options.skip_bad_rows,
            },
            ..request
        })
    }

    /// Reads a file, with the demand's delimiter, decimal mark and `no_header` only if it is the
    /// demand's or is unclear without them. Two files often come from different programs.
    pub(crate) fn run<T>(
        &self,
        source: Source,
        read: impl Fn(Source, &Job<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let name = source.name.clone();
        self.run_on(source, read).map_err(|error| error.in_file(name))
    }

    /// The same for any number of files.
    pub(crate) fn run_on<S: Clone, T>(
        &self,
        source: S,
        read: impl Fn(S, &Job<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let given = self.options;
        let bare =
            ReadOptions { delimiter: None, decimal: None, no_header: false, ..given.clone() };
        if self.is_demand() || bare == *given {
            read(source, self)
        } else {
            match read(source.clone(), &Job { options: &bare, ..*self }) {
                Err(error) if error.kind() == ErrorKind::Ambiguous => read(source, self),
                outcome => outcome,
            }
        }
    }
}
