//! Reads the polygons that new facilities must keep in, or out of.

mod land;
mod system;

use pmedian_crs::fits_degrees;
use pmedian_geom::{Bounds, Point};
use pmedian_study::{Area, AreaError, PolygonFault};
use pmedian_tables::{Geometry, Layer, Request, Source, Table, key, written_shape};
use pmedian_text::Notice;

use crate::job::Job;
use crate::{DemandFile, Error, filter};
pub use land::land;
pub(crate) use land::land_around;

/// The names of a column of well-known text, by which a header is known.
const SHAPE_COLUMNS: [&str; 7] =
    ["wkt", "geometry", "geom", "thegeom", "shape", "polygon", "wktgeom"];

/// Each is its outer ring, and then its holes.
type Polygons = Vec<Vec<Vec<Point>>>;

/// The polygons of a file in the demand's system, and the notes on them.
pub(crate) fn read(
    source: Source,
    demand: &DemandFile,
    job: &Job<'_>,
) -> Result<(Area, Vec<Notice>), Error> {
    let is_header =
        |names: &[String]| names.iter().any(|name| SHAPE_COLUMNS.contains(&key(name).as_str()));
    let mut layer = job.load(source, Request::new(&is_header))?;
    let sheet = layer.table.sheet.clone();
    if layer.geometry.is_none() && layer.table.columns.iter().any(|name| is_shape(name)) {
        layer.table.take_header_as_data();
    }
    of_layer(layer, demand, job).map_err(|error| error.in_sheet(sheet.as_deref()))
}

fn of_layer(
    mut layer: Layer,
    demand: &DemandFile,
    job: &Job<'_>,
) -> Result<(Area, Vec<Notice>), Error> {
    let option = job.own_option("where");
    if layer.table.is_empty() {
        return Err(no_polygons());
    }
    filter::apply(&mut layer, &Vec::from_iter(job.filters), &option)?;
    let Layer { table, geometry, mut notices, .. } = layer;
    let mut geometry = geometry.map_or_else(|| written(&table), Ok)?;
    let (mut polygons, mut rows) = (Polygons::new(), Vec::new());
    for row in 0..table.len() {
        polygons.extend(geometry.take_polygons(row));
        if rows.len() == polygons.len() {
            let remedy = format!("delete it, or leave it out with --{option}");
            let lacks = |what: &str| Error::invalid(format!("{what}; {remedy}"));
            let fault = match geometry.fault(row) {
                None => lacks("it is a point, not a polygon, so it has no inside"),
                Some(fault) if fault.cause().contains("is a line") => {
                    lacks("it is a line, not a polygon, so it has no inside; buffer it")
                }
                Some(fault) if fault.cause().contains("no geometry") => lacks("it has no polygon"),
                Some(fault) => fault.clone(),
            };
            return Err(table.at_row(row, fault));
        }
        rows.resize(polygons.len(), row);
    }
    let at_row = |error: AreaError, when: &str| {
        let remedy = match error.fault {
            PolygonFault::Position(_) => "",
            _ => "; mend it, as with `ogr2ogr -makevalid`",
        };
        let message = format!("{when}its polygon is not valid: {}{remedy}", error.fault);
        table.at_row(rows[error.polygon], Error::invalid(message))
    };
    let metric = demand.demand.metric();
    notices.extend(
        long_edge(&polygons).filter(|_| {
            polygons.iter().flatten().flatten().all(fits_degrees) && demand.crs.is_some()
        }),
    );
    let area = match system::settle(geometry.crs, &polygons, demand, job, &mut notices)? {
        None => Area::new(metric, polygons).map_err(|error| at_row(error, ""))?,
        Some(change) => {
            let given = Area::new(change.metric, polygons).map_err(|error| at_row(error, ""))?;
            let converted = given.polygons().iter().zip(&rows).map(|(rings, &row)| {
                let rings = rings.iter().map(|ring| change.ring(ring));
                rings.collect::<Result<_, _>>().map_err(|error| table.at_row(row, error))
            });
            Area::new(metric, converted.collect::<Result<_, _>>()?)
                .map_err(|error| at_row(error, "in the demand's coordinate system, "))?
        }
    };
    notices.extend(is_remote(&area, demand.demand.bounds()).then(|| {
        Notice::warning(
            "the polygons are far from all the demand; check their coordinate system, and that \
             x or the longitude comes first",
        )
    }));
    Ok((area, notices))
}

/// Says how an edge is read whose longitudes are more than half a turn apart.
fn long_edge(polygons: &Polygons) -> Option<Notice> {
    let mut edges = polygons.iter().flatten().flat_map(|ring| ring.array_windows());
    let [from, to] =
        edges.find(|[a, b]| (180_f64.next_up()..360.0).contains(&(a.x - b.x).abs()))?;
    Some(Notice::plain(format!(
        "the edge from longitude {} to {} is taken the short way round the globe; for the long \
         way, add a corner between them",
        from.x, to.x
    )))
}

fn no_polygons() -> Error {
    Error::invalid(
        "there are no polygons; give a map layer, or a table with a column of well-known text \
         such as \"POLYGON((0 0, 4 0, 4 3, 0 0))\", in quotes",
    )
}

fn is_shape(text: &str) -> bool {
    written_shape(text, &mut None).is_some()
}

/// The shapes in the one column that has polygons written out, or else in the first with any shapes.
fn written(table: &Table) -> Result<Geometry, Error> {
    let first = |column: usize| {
        let mut cells = (0..table.len()).map(|row| table.cell(row, column));
        cells.find(|cell| !cell.is_blank()).map(|cell| cell.trimmed()).unwrap_or_default()
    };
    let mut columns: Vec<_> = (0..table.columns.len()).filter(|&it| is_shape(&first(it))).collect();
    let is_point = |&column: &usize| first(column).to_uppercase().contains("POINT");
    if !columns.iter().all(is_point) {
        columns.retain(|column| !is_point(column));
    }
    let column = match columns[..] {
        [] => return Err(no_polygons()),
        [only] => only,
        [a, b, ..] => {
            let [a, b] = [a, b].map(|column| table.heading(column));
            return Err(Error::ambiguous(format!("both {a} and {b} hold shapes; delete one")));
        }
    };
    let mut geometry = Geometry { crs: table.crs.clone(), ..Geometry::default() };
    for row in 0..table.len() {
        let text = table.cell(row, column).trimmed();
        let shape = written_shape(&text, &mut geometry.crs).unwrap_or_else(|| Ok(<_>::default()));
        geometry.push(shape, false);
    }
    Ok(geometry)
}

/// Whether the polygons' box misses that of the demand by more than the size of either.
fn is_remote(area: &Area, demand: Bounds) -> bool {
    let Some(own) = Bounds::of(area.polygons().iter().flatten().flatten().copied()) else {
        return false;
    };
    let size = [own, demand].iter().fold(0.0, |size, it| it.width().max(it.height()).max(size));
    let gap = |turn: f64| {
        let east = (own.min.x + turn - demand.max.x).max(demand.min.x - own.max.x - turn);
        east.max(own.min.y - demand.max.y).max(demand.min.y - own.max.y)
    };
    let turns: &[f64] = if area.is_sphere() { &[-360.0, 0.0, 360.0] } else { &[0.0] };
    turns.iter().all(|&turn| gap(turn) > size)
}
