//! The options that say how to read the files.

use pmedian_formats::Crs;
use pmedian_scenario::{ReadOptions, Unit};

use crate::definition::option;
use crate::types::{
    COLUMN, DISTANCE, FILTER, SHEET, SWITCH, TABLE, TEXT, THREE_COLUMNS, Type, chosen, parsed, text,
};
use crate::{Definition, Kind, Task, Value};

const UNITS: &[&str] = &["km", "mi"];
const CRS: Type<Crs> = Type::new(Kind::Text, "EPSG:N", parsed);

fn reading(task: &mut Task) -> &mut ReadOptions {
    &mut task.settings.reading
}

pub(super) fn file() -> Vec<Definition> {
    vec![option(
        "file",
        TABLE,
        |task| &mut task.settings.inputs.demand,
        "Demand: CSV, a workbook, JSON, Parquet, a map layer, GeoTIFF or TSPLIB; - reads standard input",
    )]
}

#[rustfmt::skip]
pub(super) fn units() -> Vec<Definition> {
    vec![
        option("units", Type::new(Kind::Choice(UNITS), "UNITS", unit),
            |task| &mut reading(task).units,
            "Unit of distances [default: km on the globe, and its own in a plane]"),
    ]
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
        option("places", TABLE, |task| &mut task.settings.inputs.places,
            "Positions for rows that have only a postcode or a town: a file of GeoNames, or any \
             table with positions; repeatable"),
        option("places-sheet", SHEET, |task| &mut reading(task).places_sheet,
            "Sheet that holds those places; alone, it is one of FILE"),
        option("places-where", FILTER, |task| &mut reading(task).place_filters,
            "Rows that are those places, as for --where"),
        option("postcode", COLUMN, |task| &mut reading(task).postcode,
            "Column of postcodes"),
        option("town", COLUMN, |task| &mut reading(task).town,
            "Column of towns"),
        option("country", COLUMN, |task| &mut reading(task).country,
            "Column of countries, or a code such as DE for all rows"),
        option("cell-size", DISTANCE, |task| &mut reading(task).cell_size,
            "Merge a raster's cells into squares of about this width, in the unit of distances"),
        option("weight", COLUMN, |task| &mut reading(task).weight,
            "Column of weights, or sums and products as in \"kg*trips\"; with none, every weight is 1")
            .column_of("file"),
        option("unweighted", SWITCH, |task| &mut reading(task).unweighted,
            "Every weight is 1, whatever columns there are")
            .excludes(&["weight", "weights", "weights-sheet", "key"]),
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
            "Sheet, layer of a GeoPackage or band of a raster, by name or by number from 1"),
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
        option("crs", CRS, |task| &mut reading(task).crs,
            "Coordinate system of a file that states none"),
    ]
}

#[rustfmt::skip]
pub(super) fn others() -> Vec<Definition> {
    vec![
        option("site-name", COLUMN, |task| &mut reading(task).site_name,
            "Column of names in the files of sites"),
        option("site-x", COLUMN, |task| &mut reading(task).site_x,
            "Column of x in the files of sites")
            .needs("site-y").excludes(&["site-lon", "site-lat"]),
        option("site-y", COLUMN, |task| &mut reading(task).site_y,
            "Column of y in the files of sites")
            .needs("site-x").excludes(&["site-lon", "site-lat"]),
        option("site-lon", COLUMN, |task| &mut reading(task).site_lon,
            "Column of longitude in the files of sites")
            .needs("site-lat"),
        option("site-lat", COLUMN, |task| &mut reading(task).site_lat,
            "Column of latitude in the files of sites")
            .needs("site-lon"),
        option("site-crs", CRS, |task| &mut reading(task).site_crs,
            "Coordinate system of a file of sites that states none [default: --crs]"),
        option("site-table", TABLE, |task| &mut task.settings.inputs.site_table,
            "More columns for the sites, such as rents, joined by their names or ids"),
        option("site-table-sheet", SHEET, |task| &mut reading(task).site_table_sheet,
            "Sheet that holds those columns"),
        option("site-table-where", FILTER, |task| &mut reading(task).site_table_filters,
            "Rows that hold them, as for --where"),
        option("fixed-sheet", SHEET, |task| &mut reading(task).fixed_sheet,
            "Sheet that holds the sites already open"),
        option("fixed-where", FILTER, |task| &mut reading(task).fixed_filters,
            "Rows that are the sites already open, as for --where"),
        option("candidates-sheet", SHEET, |task| &mut reading(task).candidates_sheet,
            "Sheet that holds the candidates"),
        option("candidates-where", FILTER, |task| &mut reading(task).candidate_filters,
            "Rows that are the candidates, as for --where"),
        option("baseline-sheet", SHEET, |task| &mut reading(task).baseline_sheet,
            "Sheet that holds today's sites"),
        option("baseline-where", FILTER, |task| &mut reading(task).baseline_filters,
            "Rows that are today's sites, as for --where"),
        option("distances-sheet", SHEET, |task| &mut reading(task).distances_sheet,
            "Sheet that holds the distances"),
        option("distance-columns", THREE_COLUMNS,
            |task| &mut reading(task).distance_columns,
            "Columns of a long table of distances"),
        option("distances-where", FILTER, |task| &mut reading(task).distance_filters,
            "Rows of the distances to keep, as for --where"),
        option("sites-down", SWITCH, |task| &mut reading(task).sites_down,
            "A wide table has the sites down and the points across")
            .excludes(&["points-down", "distance-columns"]),
        option("points-down", SWITCH, |task| &mut reading(task).points_down,
            "A wide table has the points down and the sites across")
            .excludes(&["distance-columns"]),
        option("symmetric", SWITCH, |task| &mut reading(task).symmetric,
            "A pair that is given once holds both ways"),
        option("no-route", TEXT.shown_as("VALUE"), |task| &mut reading(task).no_route,
            "This value in the table marks a pair that cannot be served; repeatable"),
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
