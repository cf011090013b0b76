//! The files that a report is written to. All can be checked before the solve.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pmedian_formats::{
    check_geojson, check_output, write_file, write_plan_geojson, write_services, write_table,
};
use pmedian_scenario::{Error, Scenario};
use serde_json::Value;

use crate::Report;
use crate::workbook::check_workbook;

/// A file to write, and what it is to hold.
#[derive(Clone, Debug)]
pub struct Output {
    pub(crate) path: PathBuf,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Csv,
    GeoJson,
    Json,
    Svg,
    Png,
    Html,
    Workbook,
    Facilities,
    Certificate,
    /// Text that no solve changes.
    Text(String),
}

/// Writes what a file holds.
type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// A file's name does not say what it is to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("end the name with .csv, .xlsx, .geojson, .json, .svg, .png or .html")]
#[non_exhaustive]
pub struct UnknownExtension;

/// Checks that each output can be written, and that none would replace an input or another.
///
/// # Errors
/// For the first that fails.
pub fn check_outputs(outputs: &[Output], inputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    let mut places = Vec::new();
    for Output { path, .. } in outputs {
        check_output(path, inputs)?;
        let place = place(path);
        if places.contains(&place) {
            return Err(Error::usage("two outputs would be written here; rename one").in_file(path));
        }
        places.push(place);
    }
    Ok(())
}

/// Where a file that may not exist yet would be, with every link followed.
fn place(path: &Path) -> PathBuf {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // A loop of links has been refused as unwritable.
    match (fs::read_link(path), folder.canonicalize(), path.file_name()) {
        (Ok(link), ..) => place(&folder.join(link)),
        (_, Ok(folder), Some(name)) => folder.join(name),
        _ => path.to_owned(),
    }
}

/// Checks that the scenario suits these outputs, and frees what none of them needs.
///
/// # Errors
/// If a map is asked of rows with no positions, GeoJSON of positions in no known system, or a
/// workbook of cells that it cannot hold.
pub fn prepare_for_outputs(outputs: &[Output], scenario: &mut Scenario) -> Result<(), Error> {
    outputs.iter().try_for_each(|output| output.check(scenario))?;
    free_unwritten_columns(outputs, scenario);
    Ok(())
}

/// Frees the demand's own columns, unless one of these outputs holds them.
pub fn free_unwritten_columns(outputs: &[Output], scenario: &mut Scenario) {
    let has_rows =
        |output: &Output| matches!(output.kind, Kind::Csv | Kind::GeoJson | Kind::Workbook);
    if !outputs.iter().any(has_rows) {
        scenario.keep_only_names();
    }
}

impl Output {
    /// The file whose extension says what it holds.
    ///
    /// # Errors
    /// If the extension is none that is known.
    pub fn by_extension(path: PathBuf) -> Result<Self, UnknownExtension> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let kind = match extension.to_str() {
            Some("csv") => Kind::Csv,
            Some("xlsx") => Kind::Workbook,
            Some("geojson") => Kind::GeoJson,
            Some("json") => Kind::Json,
            Some("svg") => Kind::Svg,
            Some("png") => Kind::Png,
            Some("html" | "htm") => Kind::Html,
            _ => return Err(UnknownExtension),
        };
        Ok(Self { path, kind })
    }

    /// The facilities as CSV.
    pub fn facilities(path: PathBuf) -> Self {
        Self { path, kind: Kind::Facilities }
    }

    /// The proof.
    pub fn certificate(path: PathBuf) -> Self {
        Self { path, kind: Kind::Certificate }
    }

    #[doc(hidden)]
    pub fn text(path: PathBuf, text: String) -> Self {
        Self { path, kind: Kind::Text(text) }
    }

    /// Checks that the scenario suits this output.
    ///
    /// # Errors
    /// As [`prepare_for_outputs`].
    pub fn check(&self, scenario: &Scenario) -> Result<(), Error> {
        let is_map = matches!(self.kind, Kind::Svg | Kind::Png | Kind::GeoJson);
        if is_map && scenario.study().demand().is_none() {
            let message =
                "the demand has no positions to map; add them, or write .csv, .xlsx or .html";
            return Err(Error::input(message).in_file(&self.path));
        }
        if self.kind == Kind::GeoJson {
            check_geojson(scenario.demand_file())?;
        }
        if self.kind == Kind::Workbook {
            check_workbook(scenario).map_err(|error| error.in_file(&self.path))?;
        }
        Ok(())
    }

    /// Writes the file whole or not at all, and says what was done. With no plan, a file that
    /// would hold nothing else is left as it is.
    ///
    /// # Errors
    /// If the file cannot be written, or is a certificate of a plan that has no proof.
    pub fn write(&self, report: &Report<'_>) -> Result<String, Error> {
        let (account, name) = (report.main(), self.path.display());
        let Some(content) = self.content(report)? else {
            return Ok(format!("{name} was not written, since there is no plan"));
        };
        write_file(&self.path, content)?;
        let holds_all = matches!(self.kind, Kind::Json | Kind::Html | Kind::Text(_));
        let holds_one = report.has_several() && !holds_all;
        match account.p.filter(|_| holds_one && account.plan().is_some()) {
            Some(p) => Ok(format!("wrote {name}, which holds the plan for p = {p}")),
            None => Ok(format!("wrote {name}")),
        }
    }

    /// Writes what the file would hold, and touches no disk. Its path only names it in messages.
    ///
    /// # Errors
    /// If the writer fails, or the report lacks the plan or the proof that the file is to hold.
    pub fn write_to(&self, report: &Report<'_>, mut out: impl Write) -> Result<(), Error> {
        let refusal = |cause: String| Error::input(cause).in_file(&self.path);
        let content = self.content(report)?.ok_or_else(|| refusal("there is no plan".into()))?;
        let written = content(&mut out).and_then(|()| out.flush());
        written.map_err(|error| refusal(format!("cannot write the file: {error}")))
    }

    /// None if the file would hold only a plan, and there is none.
    fn content<'a>(&'a self, report: &'a Report<'_>) -> Result<Option<Content<'a>>, Error> {
        self.check(report.scenario)?;
        let (file, account) = (report.scenario.demand_file(), report.main());
        let splits = report.scenario.study().splits();
        Ok(Some(match (&self.kind, account.plan(), &account.answer.certificate) {
            (Kind::Text(text), ..) => Box::new(|out| out.write_all(text.as_bytes())),
            (Kind::Json, ..) => Box::new(|out| report.write_json(out)),
            (Kind::Svg, ..) => Box::new(|out| out.write_all(report.to_svg().as_bytes())),
            (Kind::Png, ..) => Box::new(|out| out.write_all(&report.to_png()?)),
            (Kind::Html, ..) => Box::new(|out| out.write_all(report.to_html().as_bytes())),
            (Kind::Workbook, ..) => Box::new(|out| report.write_workbook(out)),
            (Kind::Certificate, _, Some(proof)) => Box::new(|out| proof.write_json(out)),
            (_, None, _) => return Ok(None),
            (Kind::Certificate, Some(_), None) => {
                let message = "not written: the solve ended before it had a proof of any bound";
                return Err(Error::input(message).in_file(&self.path));
            }
            (Kind::Csv, Some(plan), _) => {
                Box::new(move |out| write_services(out, file, plan, splits))
            }
            (Kind::GeoJson, Some(plan), _) => Box::new(move |out| {
                write_plan_geojson(
                    out,
                    file,
                    plan,
                    splits,
                    &account.facilities,
                    &account.leeway_features(),
                )
            }),
            (Kind::Facilities, Some(_), _) => Box::new(|out| {
                let rows = account.facility_rows();
                write_table(out, rows.iter().map(|row| row.iter().map(cell_text)))
            }),
        }))
    }
}

fn cell_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
