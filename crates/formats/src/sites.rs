//! Reads sites: those already open, and candidates.

use std::path::Path;

use pmedian_crs::fits_degrees;
use pmedian_geom::{Metric, Point};
use pmedian_tables::Source;
use pmedian_text::{Notice, quote, quote_value};

use crate::columns::Place;
use crate::faults::bad_position;
use crate::job::Job;
use crate::positions::Positions;
use crate::{DemandFile, Error, ReadOptions, Rows};

/// Sites that are already open.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FixedSites {
    /// One point for each row, in the coordinate system of the demand. Where
    /// [`Rows::has_positions`] is false, all are at the origin.
    pub points: Vec<Point>,
    /// The rows' names and own columns.
    pub rows: Rows,
    /// What was chosen, assumed or skipped, for the user to see.
    pub notices: Vec<String>,
    /// The same, with the warnings told from the rest.
    pub notes: Vec<Notice>,
}

/// Any file of sites, fixed or candidates.
pub type SiteFile = FixedSites;

impl SiteFile {
    /// A row's position, if the file has any.
    #[doc(hidden)]
    pub fn position(&self, row: usize) -> Option<Point> {
        self.rows.has_positions().then(|| self.points[row])
    }

    /// The rows whose place in `keep` is true, with no notes.
    pub(crate) fn only(&self, keep: &[bool]) -> Self {
        let points = self.points.iter().zip(keep).filter(|pair| *pair.1).map(|pair| *pair.0);
        let mut rows = self.rows.clone();
        rows.table.retain(keep);
        Self { points: points.collect(), rows, notices: Vec::new(), notes: Vec::new() }
    }
}

/// Reads fixed sites, in any format that demand may have, and converts them to the demand's system.
///
/// `options` are those that the demand was read with. The columns that they name are used if this
/// file has them, and their delimiter, decimal mark and `no_header` only if it is unclear without.
///
/// # Errors
/// If the file cannot be read, or its positions cannot be set beside the demand's.
pub fn read_fixed(
    path: impl AsRef<Path>,
    demand: &DemandFile,
    options: &ReadOptions,
) -> Result<FixedSites, Error> {
    options.check()?;
    let job = Job {
        filters: &options.fixed_filters,
        ..Job::other(options, "fixed", &options.fixed_sheet)
    };
    read(Source::open(path.as_ref())?, demand, &job)
}

pub(crate) fn read(source: Source, demand: &DemandFile, job: &Job<'_>) -> Result<SiteFile, Error> {
    let name = source.name.clone();
    // The same checks serve the demand, and their advice names its options.
    let rename = |option: &str| match option {
        "x" | "y" | "lon" | "lat" | "crs" | "name" => Some(format!("site-{option}")),
        "where" => Some(job.own_option(option)),
        _ => None,
    };
    let mut read = job.run(source, Positions::read).map_err(|error| error.renamed(rename))?;
    read.notices = read.notices.into_iter().map(|notice| notice.renamed(rename)).collect();
    if !demand.rows.has_positions() {
        read.chosen.place = Place::Nowhere;
        read.geometry.points.fill(Point::new(0.0, 0.0));
    }
    if read.chosen.place != Place::Nowhere {
        align(&mut read, demand).map_err(|error| error.in_file(&name))?;
    }
    let notes: Vec<Notice> = read.notices.into_iter().map(|note| note.in_file(&name)).collect();
    let notices = notes.iter().map(Notice::to_string).collect();
    let mut rows = Rows::new(read.table, read.chosen, &name, job.options);
    let file = (name != demand.name).then(|| format!("--site-table={} ", quote_value(&name)));
    for sheet in read.other_sheets {
        let options =
            format!("{}--site-table-sheet={}", file.as_deref().unwrap_or(""), quote(&sheet.name));
        rows.other_sheets.push((sheet, options));
    }
    Ok(FixedSites { points: read.geometry.points, rows, notices, notes })
}

/// Converts the sites to the demand's system.
fn align(read: &mut Positions, demand: &DemandFile) -> Result<(), Error> {
    if read.geometry.crs.is_none()
        && let Some(crs) = &demand.own_crs
    {
        if crs.is_geographic() {
            return Err(Error::ambiguous(format!(
                "the sites are x and y in no stated system, and the demand is in {crs}; pass \
                 --site-crs with the sites' system, or --site-crs=EPSG:4326 if they are degrees"
            )));
        }
        let message = format!("the sites are taken to be in {crs}, like the demand");
        read.notices.push(Notice::plain(message));
        read.geometry.crs = Some(crs.clone());
    }
    let (metric, in_degrees) =
        (demand.demand.metric(), |points: &[Point]| points.iter().all(fits_degrees));
    let Some(from) = read.geometry.crs.clone() else {
        let differ = read.chosen.is_named_as_degrees(&read.table)
            && in_degrees(&read.geometry.points)
            && !in_degrees(demand.demand.points());
        read.notices.extend(differ.then(|| {
            Notice::warning(
                "the sites seem to be in degrees, and the demand is not; pass --crs with the \
                 demand's system",
            )
        }));
        return Ok(());
    };
    if !from.is_geographic()
        && in_degrees(&read.geometry.points)
        && !(metric == Metric::Euclidean && in_degrees(demand.demand.points()))
    {
        return Err(Error::ambiguous(format!(
            "the sites should be in {from}, but look like degrees; if they are, pass \
             --site-crs=EPSG:4326"
        )));
    }
    let to = demand.crs.as_ref().ok_or_else(|| {
        Error::ambiguous(format!(
            "the sites are in {from}, but the demand has x and y in no stated system; pass --crs \
             with the demand's system"
        ))
    })?;
    read.convert(&from, to)?;
    read.geometry.points.iter().enumerate().try_for_each(|(row, &point)| {
        metric
            .check(point)
            .map_err(|cause| bad_position(&read.table, &read.chosen, row, point, cause))
    })
}
