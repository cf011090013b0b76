//! GeoPackage (OGC 12-128), whose layers are chosen as sheets are.

use std::fmt::{Debug, Display};

use pmedian_crs::Crs;
use pmedian_text::{Notice, quote};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB};

use crate::shape::Shape;
use crate::table::Builder;
use crate::{Error, Geometry, Layer, Request, Source};

pub(super) fn is_sqlite(bytes: &[u8]) -> bool {
    bytes.len() > 100 && bytes.starts_with(b"SQLite format 3\0")
}

fn damaged(cause: impl Display + Debug) -> Error {
    Error::damaged(cause, |cause| {
        format!("the GeoPackage cannot be read ({cause}); export it again")
    })
}

pub(super) fn read(source: Source, request: &Request<'_>) -> Result<Layer, Error> {
    let Source { mut bytes, path, .. } = source;
    let mut notices = Vec::new();
    let log = path.map(|path| {
        [path.into_os_string(), "-wal".into()].into_iter().collect::<std::ffi::OsString>()
    });
    if log.is_some_and(|log| std::fs::metadata(log).is_ok_and(|log| log.len() > 0)) {
        notices.push(Notice::warning(
            "the latest edits are still in its -wal file, and are not read; close the program \
             that has it open",
        ));
    }
    // SQLite opens a copy in memory only if its header asks for no write-ahead log.
    bytes[18..20].fill(1);
    let mut database = Connection::open_in_memory().map_err(damaged)?;
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true).map_err(damaged)?;
    drop(bytes);

    // A view is a program that need never end, so only tables are read.
    let tables = texts(&database, "SELECT name FROM sqlite_master WHERE type = 'table'", [])?;
    // To SQLite, the letter case of a name does not count.
    let has = |name: &str| tables.iter().any(|table| table.eq_ignore_ascii_case(name));
    if !has("gpkg_contents") || !has("gpkg_spatial_ref_sys") {
        return Err(super::others::needs_gdal("an SQLite database that is no GeoPackage"));
    }
    let of_kind = |kind: &str| {
        let names =
            texts(&database, "SELECT table_name FROM gpkg_contents WHERE data_type = ?1", [kind])?;
        Ok::<_, Error>(
            names
                .into_iter()
                .filter(|name| has(name) && name != "layer_styles")
                .collect::<Vec<_>>(),
        )
    };
    let (features, attributes) = (of_kind("features")?, of_kind("attributes")?);
    let likely = if features.is_empty() { attributes.len() } else { features.len() };
    let names = [features, attributes].concat();
    let name = &names[request.choose_sheet(&names, (0..likely).collect(), "")?];
    notices.push(Notice::plain(format!("using layer {}", quote(name))));

    let described = |field: &str| {
        let query = format!(
            "SELECT CAST({field} AS TEXT) FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys \
             USING (srs_id) WHERE table_name = ?1 COLLATE NOCASE"
        );
        has("gpkg_geometry_columns").then(|| texts(&database, &query, [name]).ok()?.pop()).flatten()
    };
    let code = described("organization || ':' || organization_coordsys_id");
    let definition =
        described("definition").filter(|text| text.contains('[') && !text.contains("Undefined"));
    let crs = match (code.and_then(|code| code.parse::<Crs>().ok()), definition) {
        (None, Some(text)) => request.stated_crs(&text, &mut notices)?,
        (crs, _) => crs,
    };
    let geometry =
        described("column_name").map(|column| (column, Geometry { crs, ..Geometry::default() }));
    let mut layer = read_rows(&database, name, geometry, request)?;
    (layer.table.sheet, layer.notices) = (Some(name.clone()), notices);
    Ok(layer)
}

fn texts(
    database: &Connection,
    query: &str,
    values: impl rusqlite::Params,
) -> Result<Vec<String>, Error> {
    let mut statement = database.prepare(query).map_err(damaged)?;
    statement.query_map(values, |row| row.get(0)).and_then(Iterator::collect).map_err(damaged)
}

fn read_rows(
    database: &Connection,
    table: &str,
    mut geometry: Option<(String, Geometry)>,
    request: &Request<'_>,
) -> Result<Layer, Error> {
    let query = format!("SELECT * FROM \"{}\"", table.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(damaged)?;
    // The library panics on a column's name that is not UTF-8, and not on such a value.
    let mut names = texts(database, "SELECT name FROM pragma_table_xinfo(?1)", [table])?;
    let place = geometry
        .as_ref()
        .and_then(|(column, _)| names.iter().position(|name| name.eq_ignore_ascii_case(column)));
    let own: Vec<usize> = (0..names.len()).filter(|&index| Some(index) != place).collect();
    place.into_iter().for_each(|place| drop(names.remove(place)));

    let (mut builder, mut rows) = (Builder::default(), statement.query([]).map_err(damaged)?);
    while let Some(row) = rows.next().map_err(damaged)? {
        for (column, &index) in own.iter().enumerate() {
            match row.get_ref(index).map_err(damaged)? {
                ValueRef::Integer(number) => builder.literal(column, &number.to_string())?,
                ValueRef::Real(number) => builder.literal(column, &number.to_string())?,
                ValueRef::Text(text) => builder.text(column, &String::from_utf8_lossy(text))?,
                ValueRef::Null | ValueRef::Blob(_) => {}
            }
        }
        builder.end_row()?;
        if let (Some(place), Some((_, geometry))) = (place, &mut geometry) {
            let blob = row.get_ref(place).map_err(damaged)?.as_blob().ok();
            let in_degrees = geometry.crs.as_ref().or(request.crs).is_some_and(Crs::is_geographic);
            geometry.push(blob.map_or(Ok(Shape::default()), shape), in_degrees);
        }
    }
    let geometry = place.and(geometry).map(|(_, geometry)| geometry);
    Ok(Layer::new(builder.finish(names, "feature"), geometry, Vec::new()))
}

/// Well-known binary, after a header of 8 bytes and an envelope whose size the flags give.
fn shape(blob: &[u8]) -> Result<Shape, Error> {
    const ENVELOPES: [usize; 5] = [0, 32, 48, 48, 64];
    let flags = blob.get(3).filter(|_| blob.starts_with(b"GP"));
    let envelope = flags.and_then(|flags| ENVELOPES.get(usize::from((flags >> 1) & 7)));
    let binary = envelope.and_then(|envelope| blob.get(8 + envelope..));
    Shape::from_wkb(binary.ok_or_else(|| damaged("a geometry is malformed"))?)
}
