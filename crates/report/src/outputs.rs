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

/// A file to write, and what it is to hold.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Csv,
    GeoJson,
    Json,
    Svg,
    Html,
    Workbook,
    Facilities,
    Certificate,
}

/// A file's name does not say what it is to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("end the name with .csv, .xlsx, .geojson, .json, .svg or .html")]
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
/// If a map is asked of rows with no positions, or GeoJSON of positions in no known system.
pub fn prepare_for_outputs(outputs: &[Output], scenario: &mut Scenario) -> Result<(), Error> {
    outputs.iter().try_for_each(|output| output.check(scenario))?;
    let has_rows =
        |output: &Output| matches!(output.kind, Kind::Csv | Kind::GeoJson | Kind::Workbook);
    if !outputs.iter().any(has_rows) {
        scenario.keep_only_names();
    }
    Ok(())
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

    /// Checks that the scenario suits this output.
    ///
    /// # Errors
    /// As [`prepare_for_outputs`].
    pub fn check(&self, scenario: &Scenario) -> Result<(), Error> {
        if matches!(self.kind, Kind::Svg | Kind::GeoJson) && scenario.study().demand().is_none() {
            let message =
                "the demand has no positions to map; add them, or write .csv, .xlsx or .html";
            return Err(Error::input(message).in_file(&self.path));
        }
        if self.kind == Kind::GeoJson {
            check_geojson(scenario.demand_file())?;
        }
        Ok(())
    }

    /// Writes the file whole or not at all, and says what was done. With no plan, a file that
    /// would hold nothing else is left as it is.
    ///
    /// # Errors
    /// If the file cannot be written, or is a certificate of a plan that has no proof.
    pub fn write(&self, report: &Report<'_>) -> Result<String, Error> {
        self.check(report.scenario)?;
        let (file, account) = (report.scenario.demand_file(), report.main());
        let name = self.path.display();
        let save = |write: &dyn Fn(&mut dyn Write) -> io::Result<()>| write_file(&self.path, write);
        let splits = report.scenario.study().splits();
        match (self.kind, account.plan(), &account.answer.certificate) {
            (Kind::Json, ..) => save(&|out| report.write_json(out))?,
            (Kind::Svg, ..) => save(&|out| out.write_all(report.to_svg().as_bytes()))?,
            (Kind::Html, ..) => save(&|out| out.write_all(report.to_html().as_bytes()))?,
            (Kind::Workbook, ..) => save(&|out| report.write_workbook(out))?,
            (Kind::Certificate, _, Some(proof)) => save(&|out| proof.write_json(out))?,
            (_, None, _) => return Ok(format!("{name} was not written, since there is no plan")),
            (Kind::Certificate, Some(_), None) => {
                let message = "not written: the solve ended before it had a proof of any bound";
                return Err(Error::input(message).in_file(&self.path));
            }
            (Kind::Csv, Some(plan), _) => save(&|out| write_services(out, file, plan, splits))?,
            (Kind::GeoJson, Some(plan), _) => {
                save(&|out| write_plan_geojson(out, file, plan, splits, &account.facilities))?;
            }
            (Kind::Facilities, Some(_), _) => {
                let rows = account.facility_rows();
                save(&|out| write_table(out, rows.iter().map(|row| row.iter().map(cell_text))))?;
            }
        }
        let holds_one = report.has_several() && !matches!(self.kind, Kind::Json | Kind::Html);
        match account.p.filter(|_| holds_one && account.plan().is_some()) {
            Some(p) => Ok(format!("wrote {name}, which holds the plan for p = {p}")),
            None => Ok(format!("wrote {name}")),
        }
    }
}

fn cell_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
