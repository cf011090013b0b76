//! Turns the bytes of a file into a table of text, and perhaps a position for each row.
//!
//! ```
//! use pmedian_tables::{Request, Source};
//!
//! let source = Source::from_bytes("Towns in 2024\nname;people\nAsh;120\n".into(), "towns.csv");
//! let is_header = |cells: &[String]| cells.iter().any(|cell| cell == "people");
//! let table = source.parse(&Request::new(&is_header))?.table;
//! assert_eq!((table.len(), table.cell(0, 1).raw), (1, "120"));
//! # Ok::<(), pmedian_tables::Error>(())
//! ```
//!
//! The format is found from the content. Each has a reader in `readers`, and all yield a `Layer`.
//! This crate serves `pmedian-formats`, and only what that re-exports is promised between releases.

mod angle;
mod archive;
mod encoding;
mod error;
mod folder;
#[doc(hidden)]
mod frame;
mod header;
#[doc(hidden)]
mod layer;
#[doc(hidden)]
mod polygons;
mod readers;
#[doc(hidden)]
mod request;
#[doc(hidden)]
mod shape;
mod source;
#[doc(hidden)]
mod table;
#[doc(hidden)]
mod written;

#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod number;

pub use error::{Error, ErrorKind};
pub use source::Source;
#[doc(hidden)]
pub use {
    frame::{Across, Frame, Shapes},
    layer::{Geometry, Layer, Sheet, retain},
    readers::geonames::columns as geonames,
    readers::geotiff::{CELL, RasterOptions},
    request::{Request, equivalents, is_accent, is_delimiter, key, named, numbered},
    shape::Shape,
    source::parts,
    table::{Builder, Cell, Cells, Column, Datum, Fetch, Table, is_padding},
    written::written_shape,
};
