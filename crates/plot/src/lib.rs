//! SVG figures and offline HTML pages, from plain data.
//!
//! ```
//! use pmedian_geom::{Demand, Metric, Point, Problem};
//! use pmedian_plot::plan::{Plan, PlanMap};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 2.0], [3.0, 4.0, 1.0]])?;
//! let solution = Problem::new(&demand, 1)?.evaluate(&[Point::new(0.0, 0.0)])?;
//! let map = PlanMap::new(&demand, Plan::new(&solution)).with_title("Farms & mills");
//! assert!(map.to_svg().contains("Farms &amp; mills"));
//! assert!(map.to_html().starts_with("<!doctype html>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod escape;
pub mod figures;
pub mod plan;
