//! Turns any format's rows into valid positions in a coordinate system, with their weights.

use pmedian_crs::fits_degrees;
use pmedian_geom::{Metric, Point, Unit};
use pmedian_tables::{CELL, Geometry, Layer, Request, Sheet, Source, Table, retain};
use pmedian_text::Notice;
use rayon::prelude::*;

use crate::checks::{places, totals};
use crate::columns::names::{DEGREES, Header};
use crate::columns::{self, Columns, Place, complete_angles, settle_o};
use crate::faults::{Faults, bad_position, bad_weight, is_weight, lost_weight};
use crate::job::Job;
use crate::numbers::field::Field;
use crate::numbers::record::{Reader, explain};
use crate::numbers::{formula, position, values};
use crate::words::{SURE_X, X};
use crate::{Crs, Error, Filter, filter, gazetteer, own};

/// A file's rows, each with its position and its weight.
pub(crate) struct Positions {
    pub(crate) table: Table,
    pub(crate) chosen: Columns,
    pub(crate) geometry: Geometry,
    pub(crate) weights: Vec<f64>,
    pub(crate) other_sheets: Vec<Sheet>,
    pub(crate) notices: Vec<Notice>,
}

impl Positions {
    pub(crate) fn read(source: Source, job: &Job<'_>) -> Result<Self, Error> {
        let is_header = |names: &[String]| columns::is_header(names, job) && own::suits(names, job);
        let hint = "no sheet has columns of coordinates, so geocode the rows, or pass --places for \
                    postcodes or towns; ";
        let hint = if job.by_name { "" } else { hint };
        let mut layer =
            job.load(source, Request { if_no_sheet: hint, ..Request::new(&is_header) })?;
        if job.is_demand() && job.options.cell_size.is_some() && layer.table.noun != CELL {
            return Err(Error::options("--cell-size is for a raster, and this is none; drop it"));
        }
        let sheet = layer.table.sheet.clone();
        let in_sheet = |error: Error| error.in_sheet(sheet.as_deref());
        select(&mut layer, job).map_err(in_sheet)?;
        own::join_shares(&mut layer);
        layer.notices.extend(own::mistaken(&layer.table, job));
        let mut read = Self::parse(layer, job).map_err(in_sheet)?;
        let placing = gazetteer::place(&mut read, job).map_err(in_sheet)?;
        let totals = read.totals(job);
        placing.into_iter().for_each(|placing| placing.report(&mut read, &totals, job));
        read.leave_out(&totals);
        read.settle_crs(job)?;
        read.settle_faults(job)?;
        read.question(job);
        Ok(read)
    }

    /// The rows that have a valid position, with no search for totals or for unlikely positions.
    pub(crate) fn bare(mut layer: Layer, job: &Job<'_>) -> Result<Self, Error> {
        select(&mut layer, job)?;
        let mut read = Self::parse(layer, job)?;
        read.settle_crs(job)?;
        read.settle_faults(job).map(|()| read)
    }

    /// Reads the cells. What cannot be read is NaN.
    fn parse(layer: Layer, job: &Job<'_>) -> Result<Self, Error> {
        let Layer { table, geometry, other_sheets, mut notices } = layer;
        let options = job.options;
        let mut chosen = columns::choose(&table, geometry.is_some(), job, &mut notices)?;
        let mut values =
            values::read(&table, &mut chosen.fields, options.decimal.is_some(), &mut notices)?;
        if let Some(formula) = &mut chosen.formula {
            formula.settle(&table, &chosen.fields, options.mark(), &mut notices)?;
            formula.weigh(&table, &mut values.weights, &mut notices);
        }
        notices.extend(sites_in_degrees(&table, &mut chosen, &values.points, job));
        if let Some(fields) = chosen.coordinates().filter(|_| chosen.in_degrees()) {
            let in_radians =
                options.radians && (job.is_demand() || places::radians(&values.points).is_some());
            complete_angles(&table, fields, in_radians, &mut values.points, &mut notices);
        } else if options.radians && job.is_demand() {
            return Err(Error::options("--radians is for columns of angles; pass --lon and --lat"));
        }
        let geometry = match (chosen.place, geometry) {
            (Place::Geometry, Some(geometry)) => geometry,
            (Place::Cell(column), _) => {
                let mut read = position::read(&table, column, job.crs(), &mut notices);
                notices.extend(settle_o(&table, column, &mut read.points));
                read
            }
            _ => Geometry { points: values.points, ..Geometry::default() },
        };
        if geometry.has_areas {
            notices.push(Notice::plain("polygons and groups of points count at their centroids"));
        }
        Ok(Self { table, chosen, geometry, weights: values.weights, other_sheets, notices })
    }

    /// The rows of totals. Where the weight is in no one column, a column of amounts shows them.
    fn totals(&mut self, job: &Job<'_>) -> Vec<usize> {
        let Self { table, chosen, geometry, weights, notices, .. } = self;
        let field = |column| formula::field(column, job.options.mark());
        let amounts = match &chosen.formula {
            Some(formula) => formula.fields.clone(),
            None if job.is_demand() && job.options.unweighted => {
                Header::new(&table.columns).amounts().into_iter().take(3).map(field).collect()
            }
            None => Vec::new(),
        };
        let by_amount = amounts.into_iter().find_map(|field| {
            let values = values::read(table, &mut [field], true, &mut Vec::new()).ok()?;
            let (mut chosen, mut found) = (chosen.clone(), Vec::new());
            chosen.fields.push(field);
            let rows =
                totals::find(table, &chosen, (&geometry.points, &values.weights), &mut found);
            (!found.is_empty()).then(|| notices.append(&mut found)).map(|()| rows)
        });
        by_amount
            .unwrap_or_else(|| totals::find(table, chosen, (&geometry.points, weights), notices))
    }

    fn leave_out(&mut self, rows: &[usize]) {
        if !rows.is_empty() {
            let mut keep = vec![true; self.table.len()];
            rows.iter().for_each(|&row| keep[row] = false);
            self.table.retain(&keep);
            retain(&mut self.weights, &keep);
            self.geometry.retain(&keep);
        }
    }

    fn settle_crs(&mut self, job: &Job<'_>) -> Result<(), Error> {
        let Self { table, chosen, geometry, notices, .. } = self;
        let given = job.crs().cloned();
        let mut read = geometry.points.iter().filter(|point| !point.x.is_nan()).peekable();
        geometry.crs = match (chosen.place, geometry.crs.take().or(given.clone())) {
            (Place::Nowhere, _) => None,
            // A frame's shapes with no system are in a plane, where a file has lost its own.
            (Place::Geometry, None)
                if table.frame.is_none() && read.peek().is_some() && read.all(fits_degrees) =>
            {
                return Err(Error::ambiguous(
                    "there is no .prj file or other stated system, and the coordinates could be \
                     degrees; pass --crs=EPSG:4326 if they are, or else the code of their projection",
                ));
            }
            (_, crs) if chosen.in_degrees() => {
                crs.filter(Crs::is_geographic).or(Some(Crs::wgs84()))
            }
            (_, crs) => crs,
        };
        let Some(crs) = &geometry.crs else { return Ok(()) };
        if let Some(given) = given.filter(|given| job.is_demand() && given != crs) {
            let message = format!("the file is in {crs}, so --crs={given} does not apply to it");
            notices.push(Notice::plain(message));
        }
        if let Some([first, _]) = chosen.coordinates().filter(|_| !chosen.in_degrees()) {
            let name = &table.columns[first.column];
            let is_bare = job.options.x.is_none()
                && (job.is_demand() || job.options.site_x.is_none())
                && X.is_in(name)
                && !SURE_X.is_in(name)
                && name.contains(['x', 'X']);
            notices.extend(crs.columns_to_points(&mut geometry.points, is_bare));
        }
        Ok(())
    }

    pub(crate) fn in_degrees(&self) -> bool {
        self.geometry.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    /// Refuses the rows that have no valid position or weight, or leaves them out.
    fn settle_faults(&mut self, job: &Job<'_>) -> Result<(), Error> {
        const CHUNK: usize = 4096;
        let metric = if self.in_degrees() {
            Metric::GreatCircle(Unit::Kilometres)
        } else {
            Metric::Euclidean
        };
        let Self { table, chosen, geometry, weights, .. } = &*self;
        let is_bad =
            |&row: &usize| metric.check(geometry.points[row]).is_err() || !is_weight(weights[row]);
        let from =
            |first: usize| Vec::from_iter((first..table.len().min(first + CHUNK)).filter(is_bad));
        let firsts = (0..table.len()).into_par_iter().step_by(CHUNK);
        let bad = firsts.map(from).collect::<Vec<_>>().concat();
        let Some(&row) = bad.first() else { return Ok(()) };
        let point = geometry.points[row];
        let first = match (
            geometry.fault(row),
            Reader::new(table, &chosen.fields).row(row).1,
            metric.check(point),
        ) {
            (Some(fault), ..) => table.at_row(row, fault.clone()),
            (_, Some(fault), _) => explain(table, row, fault),
            (.., Err(cause)) => bad_position(table, chosen, row, point, cause),
            _ => match (&chosen.formula, chosen.weight()) {
                (Some(formula), _) => formula.explain(table, row),
                (_, field) => {
                    bad_weight(table, row, field.map_or(0, |own| own.column), weights[row])
                }
            },
        };
        let loss = if job.reads_weights { lost_weight(weights, &bad) } else { String::new() };
        let is_blank = |field: &Field| table.cell(row, field.column).is_blank();
        let lacks_position = job.options.gazetteer.0.is_none()
            && chosen.coordinates().is_some_and(|both| both.iter().all(is_blank));
        let skipped = Faults::of(table, &bad, first).skip(job.options.skip_bad_rows, &loss);
        let notice =
            skipped.map_err(|error| match lacks_position && columns::has_addresses(table) {
                true => error.and(format!("Or, {}", gazetteer::ADVICE)),
                false => error,
            })?;
        self.notices.push(notice);
        self.leave_out(&bad);
        Ok(())
    }

    /// Warns of positions that are valid but unlikely.
    fn question(&mut self, job: &Job<'_>) {
        let (table, points) = (&self.table, &self.geometry.points);
        if self.chosen.place == Place::Nowhere {
            return;
        }
        let doubts = match &self.geometry.crs {
            Some(crs) if crs.is_geographic() => {
                let misplaced = || places::mirrored(table, &self.chosen, points);
                [places::unlocated(table, points), places::radians(points).or_else(misplaced)]
            }
            Some(crs) => {
                let is_given = job.is_demand() && job.options.crs.as_ref() == Some(crs);
                let at_sea = || is_given.then(|| places::projected_to_sea(points, crs))?;
                [places::degrees_as_projected(points, crs).or_else(at_sea), None]
            }
            None if job.is_demand() && job.options.x.is_none() => {
                [places::degrees_as_plane(points), None]
            }
            None => [None, None],
        };
        self.notices.extend(doubts.into_iter().flatten());
        if job.is_demand() {
            self.notices.extend(places::strays(table, points, &self.weights, self.in_degrees()));
        }
    }

    /// Converts the points to another system.
    pub(crate) fn convert(&mut self, from: &Crs, to: &Crs) -> Result<(), Error> {
        let conversion = from.to(to).ok_or_else(|| {
            Error::invalid(format!(
                "{from} cannot be converted to {to}; export both files in one system"
            ))
        })?;
        if !conversion.is_identity() {
            let fails =
                |point: &mut Point| conversion.apply(*point).map(|new| *point = new).is_none();
            let points = self.geometry.points.par_iter_mut().enumerate();
            if let Some(row) = points.filter_map(|(row, point)| fails(point).then_some(row)).min() {
                let Point { x, y } = self.geometry.points[row];
                let message = format!(
                    "({x:?}, {y:?}) cannot be converted from {from} to {to}; check the position and --crs"
                );
                return Err(self.table.at_row(row, Error::invalid(message)));
            }
            let rings = self.geometry.outlines.par_iter_mut().flatten();
            rings.for_each(|ring| ring.retain_mut(|corner| !fails(corner)));
            self.notices
                .push(Notice::plain(format!("positions are converted from {from} to {to}")));
        }
        self.geometry.crs = Some(to.clone());
        Ok(())
    }
}

/// Keeps the rows that the filters ask for, or those of our own GeoJSON that suit the job.
fn select(layer: &mut Layer, job: &Job<'_>) -> Result<(), Error> {
    let table = &layer.table;
    if table.is_empty() {
        let message = format!("there are no rows of data; give a {} for each point", table.noun);
        return Err(Error::invalid(message));
    }
    let own = own::role(table, job);
    let filters: Vec<&Filter> = job.filters.iter().chain(&own).collect();
    filter::apply(layer, &filters, &job.own_option("where"))
}

/// The demand may have metres under the names of longitude and latitude, and the sites degrees.
fn sites_in_degrees(
    table: &Table,
    chosen: &mut Columns,
    points: &[Point],
    job: &Job<'_>,
) -> Option<Notice> {
    let options = job.options;
    let is_inherited = !job.is_demand() && options.site_crs.is_none() && options.site_x.is_none();
    let is_projected = options.crs.as_ref().is_some_and(|crs| !crs.is_geographic());
    let fit = || points.iter().all(|point| point.x.is_nan() || fits_degrees(point));
    (is_inherited && is_projected && chosen.is_named_as_degrees(table) && fit()).then(|| {
        chosen
            .fields
            .iter_mut()
            .zip(DEGREES)
            .for_each(|(own, role)| own.quantity = role.quantity());
        Notice::plain("these columns hold degrees, unlike those of the demand")
    })
}
