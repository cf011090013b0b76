//! Reads a file of demand.

use std::path::Path;

use pmedian_geom::{Demand, DemandError, Metric, Point, Unit};
use pmedian_tables::Source;
use pmedian_text::Notice;

use crate::checks::meaning;
use crate::columns::without_ids;
use crate::job::Job;
use crate::positions::Positions;
use crate::{Crs, Error, ReadOptions, Rows};

/// Demand, with what else its file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DemandFile {
    /// One point for each row. Where [`Rows::has_positions`] is false, all are at the origin.
    pub demand: Demand,
    /// The rows' names and own columns.
    pub rows: Rows,
    /// The coordinate system of the demand's points, if it is known.
    pub crs: Option<Crs>,
    /// What was chosen, assumed or skipped, for the user to see.
    pub notices: Vec<String>,
    /// The same, with the warnings told from the rest.
    pub notes: Vec<Notice>,
    pub(crate) name: String,
    /// The system of the file's own coordinates, which Web Mercator's points have left.
    pub(crate) own_crs: Option<Crs>,
    /// Whether the weights came from another table or a formula, and so are in no column.
    pub(crate) has_summed_weights: bool,
    /// Whether only the costs of the lanes are known, which then stand in for the distances.
    pub(crate) lacks_distances: bool,
    outlines: Vec<Vec<Vec<Point>>>,
}

impl DemandFile {
    /// The rings of each row's polygons, outer and holes alike, in the system of the demand.
    /// It is empty if no row has any.
    pub fn outlines(&self) -> &[Vec<Vec<Point>>] {
        &self.outlines
    }

    /// Whether a table of costs is all there is: no other table, nor positions, gives distances.
    #[doc(hidden)]
    pub fn lacks_distances(&self) -> bool {
        self.lacks_distances
    }

    /// Other rows in place of these, each of weight 1.
    pub(crate) fn with_rows(&self, rows: Rows, points: Vec<Point>) -> Result<Self, Error> {
        let weights = vec![1.0; points.len()];
        let demand = Demand::new(self.demand.metric(), points, weights).map_err(Error::invalid)?;
        Ok(Self {
            demand,
            name: rows.file.clone(),
            rows,
            crs: self.crs.clone(),
            notices: Vec::new(),
            notes: Vec::new(),
            own_crs: None,
            has_summed_weights: false,
            lacks_distances: false,
            outlines: Vec::new(),
        })
    }

    pub(crate) fn add_notes(&mut self, file: &str, notes: Vec<Notice>) {
        notes.into_iter().for_each(|note| self.add_note(note.in_file(file)));
    }

    pub(crate) fn add_note(&mut self, note: Notice) {
        self.notices.push(note.to_string());
        self.notes.push(note);
    }
}

/// Reads demand from a file, or from standard input if the path is `-`.
///
/// The format is found from the content. The result is the same on any number of threads.
///
/// # Errors
/// If the file cannot be read, is no demand, or can be read in two ways.
pub fn read_demand(path: impl AsRef<Path>, options: &ReadOptions) -> Result<DemandFile, Error> {
    options.check()?;
    read(Source::open(path.as_ref())?, options)
}

/// Reads demand from memory, where a shapefile must be zipped. Messages call it by `name`.
///
/// # Errors
/// As [`read_demand`].
pub fn read_demand_bytes(
    bytes: Vec<u8>,
    name: &str,
    options: &ReadOptions,
) -> Result<DemandFile, Error> {
    options.check()?;
    read(Source::from_bytes(bytes, name), options)
}

fn read(source: Source, options: &ReadOptions) -> Result<DemandFile, Error> {
    let (name, job) = (source.name.clone(), Job::demand(options));
    validate(job.run(source, Positions::read)?, &name, &job)
}

/// Makes demand of rows that have their weights.
pub(crate) fn validate(
    mut read: Positions,
    name: &str,
    job: &Job<'_>,
) -> Result<DemandFile, Error> {
    let own_crs = read.geometry.crs.clone();
    if let Some(crs) = own_crs.as_ref().filter(|crs| crs.is_web_mercator()) {
        read.convert(crs, &Crs::wgs84()).map_err(|error| error.in_file(name))?;
    }
    let metric = measure(&mut read, job).map_err(|error| error.in_file(name))?;
    question(&mut read, job);
    let Positions { table, chosen, geometry, weights, notices, .. } = read;
    let has_summed_weights =
        chosen.formula.is_some() || !(job.reads_weights || job.options.unweighted);
    let demand = Demand::new(metric, geometry.points, weights).map_err(|error| {
        let remedy = match error {
            DemandError::NoWeight if table.sheet.is_some() => {
                "; pass --weight to choose another column, or if these are formulas, recalculate \
                 the workbook and save it"
            }
            DemandError::NoWeight => "; pass --weight to choose another column",
            _ => "",
        };
        Error::invalid(format!("{error}{remedy}")).in_file(name)
    })?;
    let mut file = DemandFile {
        demand,
        rows: Rows::new(table, chosen, name, job.options),
        crs: geometry.crs,
        notices: Vec::new(),
        notes: Vec::new(),
        name: name.into(),
        own_crs,
        has_summed_weights,
        lacks_distances: false,
        outlines: geometry.outlines,
    };
    file.add_notes(name, notices);
    Ok(file)
}

/// Chooses the metric, and says what it means on this map.
fn measure(read: &mut Positions, job: &Job<'_>) -> Result<Metric, Error> {
    let (options, crs) = (job.options, read.geometry.crs.as_ref());
    let unit = crs.and_then(Crs::unit);
    let metric = match options.units {
        units if read.in_degrees() => Metric::GreatCircle(units.unwrap_or(Unit::Kilometres)),
        Some(_) if unit.is_none() => {
            return Err(Error::options(
                "--units needs to know the file's own unit, and it is in a plane that states none; \
                 drop --units, pass --crs, or pass --lon and --lat if the columns are degrees",
            ));
        }
        _ => Metric::Euclidean,
    };
    let Some(crs) = crs.filter(|_| !job.by_name) else { return Ok(metric) };
    let is_plain = read.chosen.coordinates().is_some() && !read.chosen.in_degrees();
    if !crs.is_geographic() {
        let unit = unit.map_or("its unit".into(), |unit| unit.name());
        let unit = options.units.map_or(unit.clone(), |to| format!("{}, from {unit}", to.symbol()));
        let message = format!("distances are measured in the plane of {crs}, in {unit}");
        read.notices.push(Notice::plain(message));
    } else if is_plain && Some(crs) == options.crs.as_ref() {
        read.notices.push(Notice::plain(format!(
            "x and y are longitude and latitude in {crs}, so distances are great circles"
        )));
    }
    read.notices.extend(crs.notices(&read.geometry.points));
    Ok(metric)
}

/// Warns of weights and rows that may be no demand, unless an option has settled that.
fn question(read: &mut Positions, job: &Job<'_>) {
    let Positions { table, chosen, weights, other_sheets, notices, .. } = read;
    if job.reads_weights && job.options.weight.is_none() {
        notices.extend(match chosen.weight() {
            Some(_) => meaning::density(table, chosen),
            None if job.by_name && without_ids(table).is_some() => None,
            None => meaning::weights_unused(table, chosen)
                .or_else(|| meaning::weights_elsewhere(table, other_sheets)),
        });
    }
    if job.filters.is_empty() {
        notices.extend(meaning::facilities(table, chosen, weights));
    }
}
