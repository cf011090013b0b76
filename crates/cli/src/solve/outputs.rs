//! The files that a solve writes. All are checked before it starts.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::bail;
use pmedian_formats::{DemandFile, write_assignment, write_file, write_geojson, write_table};

use super::arguments::{Arguments, Results};
use super::report::Report;
use crate::{console, usage_error};

#[derive(Clone)]
pub(super) struct Output {
    path: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Csv,
    GeoJson,
    Json,
    Svg,
    Html,
    Facilities,
    Certificate,
}

/// The outputs asked for, if each can be written and none would replace an input or another.
pub(super) fn checked(arguments: &Arguments) -> anyhow::Result<Vec<Output>> {
    let Results { out, facilities, certificate, .. } = &arguments.results;
    let mut outputs = out.clone();
    for (path, kind) in [(facilities, Kind::Facilities), (certificate, Kind::Certificate)] {
        outputs.extend(path.clone().map(|path| Output { path, kind }));
    }
    let mut places = Vec::new();
    for Output { path, .. } in &outputs {
        pmedian_formats::check_output(path, &arguments.sources.paths())?;
        let place = place(path);
        if places.contains(&place) {
            let name = path.display();
            return Err(usage_error(format!("two outputs would be written to {name}; rename one")));
        }
        places.push(place);
    }
    Ok(outputs)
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

/// Checks that the demand suits the outputs, and frees what none of them needs.
pub(super) fn prepare(outputs: &[Output], file: &mut DemandFile) -> anyhow::Result<()> {
    let wants = |kind| outputs.iter().any(|output| output.kind == kind);
    if wants(Kind::GeoJson) {
        pmedian_formats::check_geojson(file)?;
    } else if !wants(Kind::Csv) {
        file.rows.keep_only_names();
    }
    Ok(())
}

impl Output {
    pub(super) fn by_extension(path: PathBuf) -> Result<Self, &'static str> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let kind = match extension.to_str() {
            Some("csv") => Kind::Csv,
            Some("geojson") => Kind::GeoJson,
            Some("json") => Kind::Json,
            Some("svg") => Kind::Svg,
            Some("html" | "htm") => Kind::Html,
            _ => return Err("end the name with .csv, .geojson, .json, .svg or .html"),
        };
        Ok(Self { path, kind })
    }

    pub(super) fn write(&self, report: &Report<'_>) -> anyhow::Result<()> {
        let (file, answer, name) = (&report.input.file, report.last(), self.path.display());
        let certificate = answer.outcome.certificate.as_ref();
        if self.kind == Kind::Certificate && certificate.is_none() {
            bail!("{name} was not written: the solve ended before it had a proof of any bound");
        }
        write_file(&self.path, |out| match self.kind {
            Kind::Csv => write_assignment(out, file, &report.assignment),
            Kind::GeoJson => {
                let sites = answer.outcome.solution.sites().iter().copied();
                let facilities: Vec<_> = sites.zip(&answer.facilities).collect();
                write_geojson(out, file, &report.assignment, &facilities)
            }
            Kind::Facilities => write_table(out, answer.facility_rows()),
            Kind::Json => report.write_json(out),
            Kind::Svg => out.write_all(report.to_svg().as_bytes()),
            Kind::Html => out.write_all(report.to_html().as_bytes()),
            Kind::Certificate => certificate.map_or(Ok(()), |proof| proof.write_json(out)),
        })?;
        if report.has_several_plans() && !matches!(self.kind, Kind::Json | Kind::Html) {
            console::say(format_args!("wrote {name}, which holds the plan for p = {}", answer.p));
        } else {
            console::say(format_args!("wrote {name}"));
        }
        Ok(())
    }
}
