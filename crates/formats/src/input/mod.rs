//! One reader for each format, and the choice among them.

mod archive;
mod centroid;
mod dbase;
mod delimited;
mod encoding;
mod geojson;
mod grid;
mod header;
mod prj;
mod shapefile;
mod source;
mod tsplib;
mod workbook;

use pmedian_geom::Point;

pub(crate) use source::{Source, parts};

use self::archive::Archive;
use crate::columns::Purpose;
use crate::table::Table;
use crate::{Crs, Error, ReadOptions, limits};

/// What any format yields.
pub(crate) struct Layer {
    pub(crate) table: Table,
    /// A fault in the geometry matters only if no columns are used in its place.
    pub(crate) geometry: Option<Result<Geometry, Error>>,
    pub(crate) notices: Vec<String>,
}

/// One position for each row of a table.
pub(crate) struct Geometry {
    pub(crate) points: Vec<Point>,
    pub(crate) crs: Option<Crs>,
    /// Whether some of the points are centroids.
    pub(crate) has_areas: bool,
}

const NO_GEOMETRY: &str =
    "it has no geometry; give it one or delete it, or pass --lon and --lat to use columns";
const NO_LINES: &str = "it is a line or a surface, not a point or a polygon; export its centroid";

impl Source {
    /// Reads the format that the content shows, whatever the file's extension.
    pub(crate) fn parse(self, options: &ReadOptions, purpose: Purpose) -> Result<Layer, Error> {
        let archive = Archive::open(&self.bytes)?;
        if workbook::is_workbook(&self.bytes, archive.as_ref())? {
            return workbook::read(&self.bytes, options, purpose);
        }
        if purpose == Purpose::Demand && options.sheet.is_some() {
            return Err(Error::options("this is no workbook, so it has no sheets; drop --sheet"));
        }
        if let Some(archive) = archive {
            return shapefile::read_zipped(archive, options);
        }
        if shapefile::is_shapefile(&self.bytes) {
            return shapefile::read_files(&self.bytes, self.path.as_deref(), options);
        }
        let mut notices = Vec::new();
        let label = options.encoding.as_deref();
        let text = encoding::decode(self.bytes, label, purpose, &mut notices)?;
        let mut layer = if geojson::is_json(&text, &self.name) {
            geojson::read(text, options)?
        } else if tsplib::is_tsplib(&text) {
            tsplib::read(text)?
        } else {
            delimited::read(text, options)?
        };
        layer.notices.splice(..0, notices);
        Ok(layer)
    }
}

/// Refuses brackets nested past the limit, before a recursive parser meets them.
fn check_nesting(text: &str, opening: &[u8; 2], closing: &[u8; 2]) -> Result<(), Error> {
    let (mut depth, mut in_string, mut bytes) = (0_usize, false, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if opening.contains(&b'{') => drop(bytes.next()),
            _ if in_string => {}
            _ if opening.contains(&byte) => {
                depth += 1;
                limits::NESTING.check(depth)?;
            }
            _ if closing.contains(&byte) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
