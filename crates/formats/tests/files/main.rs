//! Tests of the readers and writers, on files that the tests make.

mod advice;
mod amounts;
mod columns;
mod containers;
mod delimited;
mod distances;
mod fixed;
mod gdal;
mod geojson;
mod limits;
mod make;
mod meaning;
mod mutation;
mod output;
mod places;
mod rasters;
mod shapefile;
mod spellings;
mod workbook;

use pmedian_formats::{DemandFile, Error, ReadOptions, read_demand_bytes};

fn defaults() -> ReadOptions {
    ReadOptions::default()
}

fn try_read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<DemandFile, Error> {
    read_demand_bytes(bytes.as_ref().into(), "input", options)
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> DemandFile {
    try_read(bytes, &defaults()).unwrap()
}

fn in_crs(code: &str) -> ReadOptions {
    defaults().with_crs(code.parse().unwrap())
}

/// Rows of x, y and weight.
fn values(file: &DemandFile) -> Vec<[f64; 3]> {
    let rows = file.demand.points().iter().zip(file.demand.weights());
    rows.map(|(point, &weight)| [point.x, point.y, weight]).collect()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>, phrases: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    for phrase in phrases {
        assert!(message.contains(phrase), "no {phrase:?} in: {message}");
    }
}

fn warnings(file: &DemandFile) -> Vec<String> {
    file.notes.iter().filter(|note| note.is_warning()).map(ToString::to_string).collect()
}

#[track_caller]
fn assert_noticed(notices: &[String], phrase: &str) {
    assert!(notices.iter().any(|notice| notice.contains(phrase)), "no {phrase:?} in {notices:?}");
}

#[track_caller]
fn assert_near(point: pmedian_geom::Point, [x, y]: [f64; 2], tolerance: f64) {
    assert!(
        (point.x - x).abs().max((point.y - y).abs()) <= tolerance,
        "{point:?} is not ({x}, {y})"
    );
}
