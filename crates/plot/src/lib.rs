//! The map of a p-median solution, as an SVG picture or an offline HTML page.
//!
//! ```
//! use pmedian_plot::geom::{Demand, Metric, Point, Problem};
//! use pmedian_plot::plan::{Plan, PlanMap};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 2.0], [3.0, 4.0, 1.0]])?;
//! let solution = Problem::new(&demand, 1)?.evaluate(&[Point::new(0.0, 0.0)])?;
//! let map = PlanMap::new(&demand, Plan::new(&solution)).with_title("Farms & mills");
//! assert!(map.to_svg().contains("Farms &amp; mills"));
//! assert!(map.to_html().starts_with("<!doctype html>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod plan;

pub use pmedian_geom as geom;
pub use {pmedian_atlas as atlas, pmedian_crs as crs, pmedian_study as study};
