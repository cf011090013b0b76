//! One reader for each format, and the choice among them.

mod delimited;
mod encoding;
mod header;
mod source;
mod tsplib;

use pmedian_geom::Point;

pub(crate) use source::{SHAPEFILE_PARTS, Source, sidecar};

use crate::columns::Purpose;
use crate::table::Table;
use crate::{Crs, Error, ReadOptions};

/// What any format yields.
pub(crate) struct Layer {
    pub(crate) table: Table,
    pub(crate) geometry: Option<Geometry>,
    pub(crate) notices: Vec<String>,
}

/// One position for each row of a table.
pub(crate) struct Geometry {
    pub(crate) points: Vec<Point>,
    pub(crate) crs: Option<Crs>,
}

impl Source {
    /// Reads the format that the content shows, whatever the file's extension.
    pub(crate) fn parse(self, options: &ReadOptions, purpose: Purpose) -> Result<Layer, Error> {
        let mut notices = Vec::new();
        let text =
            encoding::decode(self.bytes, options.encoding.as_deref(), purpose, &mut notices)?;
        let mut layer = if tsplib::is_tsplib(&text) {
            tsplib::read(text)?
        } else {
            delimited::read(text, options)?
        };
        layer.notices.splice(..0, notices);
        Ok(layer)
    }
}
