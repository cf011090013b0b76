//! Reads demand from CSV, Excel, GeoJSON, shapefiles and TSPLIB, and writes results.
//!
//! ```
//! use pmedian_formats::geom::Point;
//! use pmedian_formats::{ReadOptions, read_demand_bytes, write_assignment};
//!
//! let text = "Name;X;Y;Demand\nMill;0;0;1,5\nFarm;3;4;2\n";
//! let file = read_demand_bytes(text.into(), "farms.csv", &ReadOptions::default())?;
//! assert_eq!(file.demand.total_weight(), 3.5);
//!
//! let mut out = Vec::new();
//! write_assignment(&mut out, &file, &file.demand.assign(&[Point::new(0.0, 0.0)]))?;
//! assert!(out.ends_with(b"Farm,3,4,2,1,5\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each format has a reader that yields the same thing: a table of text, and perhaps a geometry for
//! each row. Columns, numbers and coordinate systems are then settled in one place for all of them.
//! Messages name the flags of the `pmedian` command, which are the fields of [`ReadOptions`].

mod columns;
mod crs;
mod decimal;
mod demand;
mod digits;
mod error;
mod field;
mod fixed;
mod input;
mod limits;
mod names;
mod number;
mod options;
mod output;
mod positions;
mod record;
mod rows;
mod table;
mod totals;
mod values;

pub use crs::{Crs, CrsError};
pub use demand::{DemandFile, read_demand, read_demand_bytes};
pub use error::{Error, ErrorKind};
pub use fixed::{FixedSites, read_fixed};
pub use options::ReadOptions;
pub use output::csv::{write_assignment, write_demand, write_rows};
pub use output::geojson::{check_geojson, write_geojson};
pub use pmedian_geom as geom;
pub use rows::Rows;

// The project's own commands share these. They are not promised between releases.
#[doc(hidden)]
pub use output::{
    csv::write_table,
    file::{check_output, write_file},
};
