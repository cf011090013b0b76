//! Reads demand and sites from spreadsheets, text and map layers, and writes results.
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
//! `pmedian-tables` turns any format into a table of text, and perhaps a geometry for each row.
//! Columns, numbers and coordinate systems are then settled here, in one way for all of them.
//!
//! [`read_study`] reads demand together with sites and a table of distances. The features
//! `geopackage` and `parquet` add those formats.
//!
//! Messages print the fields of [`ReadOptions`] as the flags of the `pmedian` command. Another front
//! end spells them in its own way, with [`Error::spelled`] and [`Notice::spelled`].

mod amounts;
mod areas;
mod checks;
mod columns;
mod demand;
mod distances;
mod faults;
mod filter;
mod gazetteer;
mod ids;
mod input;
mod job;
mod numbers;
mod options;
mod output;
mod own;
mod positions;
mod preview;
mod reading;
mod rows;
mod scale;
mod site_table;
mod sites;
mod study;
mod today;
mod weights;
mod words;

pub use areas::land;
pub use demand::{DemandFile, read_demand, read_demand_bytes};
pub use filter::Filter;
pub use input::Input;
pub use options::ReadOptions;
pub use output::csv::{write_assignment, write_demand, write_rows};
pub use output::geojson::{check_geojson, write_geojson};
pub use pmedian_crs::{Crs, CrsError};
pub use pmedian_geom as geom;
pub use pmedian_study::DistanceTable;
pub use pmedian_tables::{Error, ErrorKind};
pub use pmedian_text::Notice;
pub use reading::read_study;
pub use rows::Rows;
pub use scale::Scale;
pub use sites::{FixedSites, SiteFile, read_fixed};
pub use study::{Inputs, StudyFiles};

// The project's own commands share these. They are not promised between releases.
#[doc(hidden)]
pub use distances::write_distances;
#[doc(hidden)]
pub use output::{
    csv::{write_services, write_table},
    file::{check_output, write_file},
    geojson::write_plan_geojson,
    look::currency_affixes,
    summary_sheet::{Columns, Summary},
    workbook::Workbook,
};
#[doc(hidden)]
pub use pmedian_tables::{Across, Column, Datum, Frame, Shapes};
#[doc(hidden)]
pub use {pmedian_tables::limits, preview::Preview};
