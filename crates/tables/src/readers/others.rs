//! Formats that are known and not read, each with a way to convert it.

use crate::Error;

const GDAL: &str = "convert it, as with QGIS or `ogr2ogr points.gpkg FILE`";
const UNPACK: &str = "unpack it, and give the file in it; only zip and gzip are opened";
const PANDAS: &str = "load it with pandas or the program that wrote it, and save it as CSV";
const SPREADSHEET: &str = "open it in a spreadsheet, and save it as .xlsx or CSV";
const NO_TABLE: &str = "give the table that it was made from";
const RASTER: &str = "write it as a GeoTIFF, as with `gdal_translate FILE new.tif`";
const ROADS: &str = "roads go to --roads as .osm.pbf; for points, export a layer with QGIS";
const FEATURE: &str = "this build leaves it out, so turn on its feature or save it as CSV";

/// The offset and the bytes that mark a format, its name and the remedy.
const BINARY: [(usize, &[u8], &str, &str); 25] = [
    (0, b"SQLite format 3\0", "a GeoPackage or SQLite database", FEATURE),
    (0, b"PAR1\x15", "Parquet", FEATURE),
    (0, b"fgb\x03", "FlatGeobuf", GDAL),
    (0, b"AutoCAD Binary DXF", "a DXF drawing", GDAL),
    (0, b"ARROW1\0", "Arrow or Feather", PANDAS),
    (0, b"\x89HDF", "HDF5 or NetCDF", PANDAS),
    (0, b"\x93NUMPY", "a NumPy array", "load it with NumPy, and save it with savetxt"),
    (0, b"\x80\x04\x95", "a Python pickle", PANDAS),
    (0, b"\x80\x05\x95", "a Python pickle", PANDAS),
    (0, b"X\n\0\0\0", "an R data file", "load it in R, and save it with write.csv"),
    (0, b"RDX3\nX\n", "an R data file", "load it in R, and save it with write.csv"),
    (0, b"<stata_dta>", "a Stata file", PANDAS),
    (0, b"$FL2@(#)", "an SPSS file", PANDAS),
    (12, b"\xc2\xea\x81\x60", "a SAS file", PANDAS),
    (0, b"\0\x01\0\0Standard ", "an Access database", "export the table from Access as CSV"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (0, b"\xfd7zXZ", "an xz archive", UNPACK),
    (4, b"1AY&SY", "a bzip2 archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (257, b"ustar", "a tar archive", UNPACK),
    (0, b"%PDF-", "a PDF document", NO_TABLE),
    (0, b"\x89PNG", "a picture", NO_TABLE),
    (0, b"\xff\xd8\xff", "a picture", NO_TABLE),
    (4, b"\x0a\x09OSMHeader", "an OpenStreetMap extract", ROADS),
];
const RASTERS: [&[u8]; 2] = [b"CDF\x01", b"CDF\x02"];

/// What the start of some markup holds, in lower case, with its name and the remedy.
const MARKUP: [(&str, &str, &str); 8] = [
    ("office:spreadsheet", "a spreadsheet in flat XML", SPREADSHEET),
    ("<office:document", "a spreadsheet in flat XML", SPREADSHEET),
    ("<html", "an HTML page, whatever its name says", SPREADSHEET),
    ("<table", "an HTML table, whatever its name says", SPREADSHEET),
    ("<gpx", "GPX", GDAL),
    ("opengis.net/gml", "GML", GDAL),
    ("<osm", "OpenStreetMap XML", ROADS),
    ("<?xml", "XML", PANDAS),
];

pub(super) fn refusal(name: &str, remedy: &str) -> Error {
    Error::invalid(format!("this is {name}, which is not read; {remedy}"))
}

pub(super) fn needs_gdal(name: &str) -> Error {
    refusal(name, GDAL)
}

pub(super) fn refuse_binary(bytes: &[u8]) -> Result<(), Error> {
    let has = |offset: usize, mark| bytes.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    match BINARY.iter().find(|&&(offset, mark, ..)| has(offset, mark)) {
        Some((.., name, remedy)) => Err(refusal(name, remedy)),
        None if RASTERS.iter().any(|mark| has(0, mark)) => Err(refusal("a NetCDF raster", RASTER)),
        None => Ok(()),
    }
}

pub(super) fn refuse_text(text: &str) -> Result<(), Error> {
    let head: String = text.trim_start().chars().take(2000).flat_map(char::to_lowercase).collect();
    let words: Vec<&str> = head.split_whitespace().take(3).collect();
    match words[..] {
        ["!table", "!version", ..] | ["version", _, "charset"] => Err(needs_gdal("a MapInfo file")),
        ["0", "section", "2"] => Err(needs_gdal("a DXF drawing")),
        ["ncols", _, "nrows"] => Err(refusal("an ASCII grid", RASTER)),
        ["version", "https://git-lfs.github.com/spec/v1", _] => {
            Err(refusal("a Git LFS pointer", "fetch the file itself with `git lfs pull`"))
        }
        _ => match MARKUP.iter().find(|(mark, ..)| head.starts_with('<') && head.contains(mark)) {
            Some((_, name, remedy)) => Err(refusal(name, remedy)),
            None => Ok(()),
        },
    }
}
