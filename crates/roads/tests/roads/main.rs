//! The roads of small extracts that the tests write themselves.

use pmedian_roads::study::RoadUnit;
use pmedian_roads::study::geom::{Point, Unit};
use pmedian_roads::{Candidates, Error, ExtractWriter, Placed, Places, RoadMap, RoadRules, Travel};

mod anywhere;
mod files;
mod local;
mod placing;
mod tags;

const KM: RoadUnit = RoadUnit::Length(Unit::Kilometres);
const STREET: &[(&str, &str)] = &[("highway", "residential")];
const ONE_WAY: &[(&str, &str)] = &[("highway", "residential"), ("oneway", "yes")];

/// The position this many kilometres east and north of where the equator meets the prime meridian.
fn at(east: f64, north: f64) -> Point {
    let degrees = |km: f64| (km / Unit::Kilometres.earth_radius()).to_degrees();
    Point::new(degrees(east), degrees(north))
}

/// An extract with nodes at these kilometres, numbered from 1.
fn extract(nodes: &[(f64, f64)]) -> ExtractWriter {
    let mut extract = ExtractWriter::default();
    for (&(east, north), id) in nodes.iter().zip(1..) {
        extract.node(id, at(east, north).x, at(east, north).y, &[]);
    }
    extract
}

fn read(extract: &ExtractWriter, travel: Travel) -> Result<RoadMap, Error> {
    RoadMap::from_reader(extract.to_bytes().as_slice(), travel)
}

/// From each position to each, to three decimals.
fn distances(map: &RoadMap, positions: &[Point], unit: RoadUnit) -> Vec<Vec<f64>> {
    let placed = map.place(&Places::new(positions, Candidates::Listed(positions)), unit).unwrap();
    let rounded =
        |column: Vec<f64>| column.iter().map(|value| (1e3 * value).round() / 1e3).collect();
    columns(&placed).into_iter().map(rounded).collect()
}

fn columns(placed: &Placed) -> Vec<Vec<f64>> {
    let columns = placed.network.table().columns().iter();
    columns.map(|column| column.iter().map(|(_, distance)| distance).collect()).collect()
}
