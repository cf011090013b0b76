//! GeoJSON as in RFC 7946: longitude and latitude in WGS 84.

use std::collections::HashSet;
use std::io::{self, Write};

use pmedian_crs::Conversion;
use pmedian_geom::{Assignment, Point};
use pmedian_study::Plan;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::Value;

use super::lines::Lines;
use super::typed::TypedCells;
use super::{misuse, own_names, write_each};
use crate::{Crs, DemandFile, Error};

/// Checks that the demand can be written as GeoJSON, so that a refusal comes before the solve.
///
/// # Errors
/// If the file's coordinate system is unknown, or a position cannot be converted to WGS 84.
pub fn check_geojson(file: &DemandFile) -> Result<(), Error> {
    let conversion = conversion(file)?;
    let points = file.demand.points().par_iter();
    points
        .find_map_first(|&point| to_wgs84(&conversion, point).err())
        .map_or(Ok(()), |error| Err(error.in_file(&file.name)))
}

/// Writes one collection of points: the facilities, and then the demand.
///
/// Every feature has a `role` (`facility` or `demand`) and a `facility` (from 1). A facility also
/// has the fields of the struct or map given with its position. A demand point has its `weight`,
/// its `distance` and its own columns.
///
/// # Errors
/// As [`check_geojson`], and if the writer fails or the assignment does not fit the file's rows.
pub fn write_geojson(
    out: impl Write,
    file: &DemandFile,
    assignment: &Assignment,
    facilities: &[(Point, impl Serialize)],
) -> io::Result<()> {
    let facilities = facilities.iter().map(|(point, statistics)| (Some(*point), statistics));
    write_features(out, file, Lines::Nearest(assignment), facilities, &[])
}

/// As [`write_geojson`], with a point for each row and facility of a plan, and perhaps its `share`.
/// After the facilities comes a polygon for each of the `leeways`, with those properties.
///
/// # Errors
/// As [`write_geojson`].
pub fn write_plan_geojson(
    out: impl Write,
    file: &DemandFile,
    plan: &Plan,
    shares: bool,
    statistics: &[impl Serialize],
    leeways: &[(&[Point], Value)],
) -> io::Result<()> {
    let facilities = plan.facilities().iter().map(|facility| facility.position).zip(statistics);
    write_features(out, file, Lines::Planned { plan, shares }, facilities, leeways)
}

fn write_features(
    mut out: impl Write,
    file: &DemandFile,
    lines: Lines<'_>,
    facilities: impl Iterator<Item = (Option<Point>, impl Serialize)>,
    leeways: &[(&[Point], Value)],
) -> io::Result<()> {
    lines.check(file)?;
    let conversion = conversion(file).map_err(misuse)?;
    let open = |out: &mut Vec<u8>, point: Option<Point>, role: &str, facility: Option<usize>| {
        out.extend(br#"{"type":"Feature","geometry":"#);
        match point.map(|point| to_wgs84(&conversion, point)).transpose().map_err(misuse)? {
            Some(position) => {
                out.extend(br#"{"type":"Point","coordinates":"#);
                serde_json::to_writer(&mut *out, &position)?;
                out.push(b'}');
            }
            None => out.extend(b"null"),
        }
        write!(out, r#","properties":{{"role":"{role}""#)?;
        property(out, "facility", &facility)
    };

    let mut head = b"{\"type\":\"FeatureCollection\",\"features\":[\n".to_vec();
    for (index, (point, statistics)) in facilities.enumerate() {
        open(&mut head, point, "facility", Some(index + 1))?;
        if let Value::Object(fields) = serde_json::to_value(statistics)? {
            let mut own = fields.iter().filter(|(key, _)| *key != "role" && *key != "facility");
            own.try_for_each(|(key, value)| property(&mut head, key, value))?;
        }
        head.extend(b"}},\n");
    }
    for (edge, properties) in leeways {
        head.extend(br#"{"type":"Feature","geometry":"#);
        serde_json::to_writer(&mut head, &polygon(&conversion, edge))?;
        head.extend(br#","properties":"#);
        serde_json::to_writer(&mut head, properties)?;
        head.extend(b"},\n");
    }
    out.write_all(&head)?;

    let (keys, typed) = (keys(file, lines), TypedCells::new(&file.rows));
    write_each(&mut out, file.rows.len(), |line, row| {
        lines.visit(row, |served| {
            open(line, Some(file.demand.points()[row]), "demand", served.facility)?;
            property(line, "weight", &file.demand.weights()[row])?;
            property(line, lines.names(file)[1], &served.distance)?;
            for (key, value) in keys.iter().zip(typed.row(row)) {
                key.iter().try_for_each(|key| property(line, key, &value))?;
            }
            if lines.has_shares() {
                property(line, "share", &served.share)?;
            }
            line.write_all(b"}},\n")
        })?;
        if row + 1 == file.rows.len() {
            // The last feature has no comma after it.
            line.remove(line.len() - 2);
        }
        Ok(())
    })?;
    out.write_all(b"]}\n")
}

/// None if the edge is empty, or leaves the map of its system. One that crosses the antimeridian
/// goes on past 180°, so that it stays in one piece.
fn polygon(conversion: &Conversion, edge: &[Point]) -> Option<Value> {
    let [start, _] = to_wgs84(conversion, *edge.first()?).ok()?;
    let position = |&point: &Point| {
        let [x, y] = to_wgs84(conversion, point).ok()?;
        Some([x - 360.0 * ((x - start) / 360.0).round(), y])
    };
    let ring: Vec<_> = edge.iter().chain(&edge[..1]).map(position).collect::<Option<_>>()?;
    Some(serde_json::json!({ "type": "Polygon", "coordinates": [ring] }))
}

fn conversion(file: &DemandFile) -> Result<Conversion, Error> {
    let fault = match &file.crs {
        Some(crs) => match crs.to(&Crs::wgs84()) {
            Some(conversion) => return Ok(conversion),
            None => format!("{crs} cannot be converted to it"),
        },
        None => "x and y are in no stated system".into(),
    };
    let message = format!(
        "GeoJSON is in WGS 84, and {fault}; pass --crs=EPSG:N with the file's system, or write .csv"
    );
    Err(Error::ambiguous(message).in_file(&file.name))
}

fn to_wgs84(conversion: &Conversion, point: Point) -> Result<[f64; 2], Error> {
    let Point { x, y } = conversion.apply(point).ok_or_else(|| {
        let Point { x, y } = point;
        Error::invalid(format!("({x:?}, {y:?}) lies off the map of its system; check --crs"))
    })?;
    Ok([if x > 180.0 { x - 360.0 } else { x }, y])
}

fn property(out: &mut Vec<u8>, key: &str, value: &impl Serialize) -> io::Result<()> {
    out.push(b',');
    serde_json::to_writer(&mut *out, key)?;
    out.push(b':');
    Ok(serde_json::to_writer(out, value)?)
}

/// A distinct key for each column, but none for a weight column that `weight` already stands for.
fn keys(file: &DemandFile, lines: Lines<'_>) -> Vec<Option<String>> {
    let columns = file.rows.columns();
    let weight = file.rows.chosen.weight().map(|field| field.column);
    let mut taken = HashSet::new();
    let key = |(column, mut name): (usize, String)| {
        if weight == Some(column) && columns[column].eq_ignore_ascii_case("weight") {
            return None;
        }
        while name.is_empty() || !taken.insert(name.to_lowercase()) {
            name = format!("{name}_{}", column + 1);
        }
        Some(name)
    };
    let names = own_names(columns, &[&["role", "weight"], lines.names(file)].concat());
    names.into_iter().enumerate().map(key).collect()
}
