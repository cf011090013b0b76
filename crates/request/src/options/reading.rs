//! The options that say how to read the files.

use pmedian_scenario::{ReadOptions, Unit};

use crate::definition::option;
use crate::types::{COLUMN, FILTER, SHEET, SWITCH, TABLE, TEXT, Type, chosen, parsed, text};
use crate::{Definition, Kind, Task, Value};

const UNITS: &[&str] = &["km", "mi"];

fn reading(task: &mut Task) -> &mut ReadOptions {
    &mut task.settings.reading
}

pub(super) fn file() -> Vec<Definition> {
    vec![option(
        "file",
        TABLE,
        |task| &mut task.settings.inputs.demand,
        "Demand: CSV, a workbook, JSON, Parquet, a map layer or TSPLIB; - reads standard input",
    )]
}

#[rustfmt::skip]
pub(super) fn demand() -> Vec<Definition> {
    vec![
        option("x", COLUMN, |task| &mut reading(task).x,
            "Column of x in a plane, by name or by number from 1")
            .needs("y").excludes(&["lon", "lat", "position"]),
        option("y", COLUMN, |task| &mut reading(task).y,
            "Column of y in a plane")
            .needs("x").excludes(&["lon", "lat", "position"]),
        option("lon", COLUMN, |task| &mut reading(task).lon,
            "Column of longitude; distances are then great circles")
            .needs("lat").excludes(&["position"]),
        option("lat", COLUMN, |task| &mut reading(task).lat,
            "Column of latitude")
            .needs("lon").excludes(&["position"]),
        option("radians", SWITCH, |task| &mut reading(task).radians,
            "Longitude and latitude are in radians"),
        option("position", COLUMN, |task| &mut reading(task).position,
            "Column of well-known text, or of \"latitude, longitude\" pairs"),
        option("weight", COLUMN, |task| &mut reading(task).weight,
            "Column of weights; with none, every weight is 1")
            .column_of("file"),
        option("weights", TABLE, |task| &mut task.settings.inputs.weights,
            "Sum the weights from another table, such as order lines; --weight names its column"),
        option("weights-sheet", SHEET, |task| &mut reading(task).weights_sheet,
            "Sheet that holds those weights; alone, it is one of FILE"),
        option("key", Type::new(Kind::Columns, "COLUMN[,COLUMN]", parsed::<String>),
            |task| &mut reading(task).key,
            "Column of FILE to sum the weights by, and after a comma theirs if it differs"),
        option("where", FILTER, |task| &mut reading(task).filters,
            "Keep only the rows with this value, or with != leave them out; repeatable"),
        option("skip-bad-rows", SWITCH, |task| &mut reading(task).skip_bad_rows,
            "Leave out the rows that cannot be read, and say which"),
        option("name", COLUMN, |task| &mut reading(task).name,
            "Column of the rows' names"),
        option("sheet", SHEET, |task| &mut reading(task).sheet,
            "Sheet of a workbook or layer of a GeoPackage, by name or by number from 1"),
        option("delimiter", Type::new(Kind::Text, "SIGN", delimiter),
            |task| &mut reading(task).delimiter,
            "What separates cells: tab, space, or a sign such as ;"),
        option("decimal", Type::new(Kind::Text, "MARK", decimal),
            |task| &mut reading(task).decimal,
            "The decimal mark: . or ,"),
        option("encoding", TEXT.shown_as("NAME"), |task| &mut reading(task).encoding,
            "Text encoding, such as windows-1252"),
        option("no-header", SWITCH, |task| &mut reading(task).no_header,
            "The first row is data"),
        option("crs", Type::new(Kind::Text, "EPSG:N", parsed::<pmedian_formats::Crs>),
            |task| &mut reading(task).crs,
            "Coordinate system of a file that states none"),
        option("units", Type::new(Kind::Choice(UNITS), "UNITS", unit),
            |task| &mut reading(task).units,
            "Unit of distances [default: km on the globe, and its own in a plane]"),
    ]
}

#[rustfmt::skip]
pub(super) fn others() -> Vec<Definition> {
    vec![
        option("site-name", COLUMN, |task| &mut reading(task).site_name,
            "Column of names in the files of sites"),
        option("fixed-sheet", SHEET, |task| &mut reading(task).fixed_sheet,
            "Sheet that holds the sites already open"),
        option("fixed-where", FILTER, |task| &mut reading(task).fixed_filters,
            "Rows that are the sites already open, as for --where"),
        option("candidates-sheet", SHEET, |task| &mut reading(task).candidates_sheet,
            "Sheet that holds the candidates"),
        option("candidates-where", FILTER, |task| &mut reading(task).candidate_filters,
            "Rows that are the candidates, as for --where"),
        option("distances-sheet", SHEET, |task| &mut reading(task).distances_sheet,
            "Sheet that holds the distances"),
        option("distance-columns", Type::new(Kind::Columns, "SITE,POINT,DISTANCE", three_columns),
            |task| &mut reading(task).distance_columns,
            "Columns of a long table of distances"),
    ]
}

fn unit(value: &Value) -> Result<Unit, String> {
    chosen(value, UNITS, &[Unit::Kilometres, Unit::Miles])
}

fn delimiter(value: &Value) -> Result<char, String> {
    match text(value)?.to_lowercase().as_str() {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "pipe" => Ok('|'),
        sign => sign.parse().map_err(|_| "give tab, space, or a sign such as ;".into()),
    }
}

fn decimal(value: &Value) -> Result<char, String> {
    match text(value)? {
        "." | "point" | "dot" => Ok('.'),
        "," | "comma" => Ok(','),
        _ => Err("give . or ,".into()),
    }
}

fn three_columns(value: &Value) -> Result<[String; 3], String> {
    let columns: Vec<String> = text(value)?.split(',').map(String::from).collect();
    columns.try_into().map_err(|_| "give three columns: SITE,POINT,DISTANCE".into())
}
