//! A study as the solvers see it. It is lowered once, and no solver reads the study itself.
//!
//! ```
//! use pmedian_model::Model;
//! use pmedian_model::study::Study;
//! use pmedian_model::study::geom::{Demand, Metric};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 3.0], [9.0, 0.0, 1.0]])?;
//! let study = Study::builder(demand).max_distance(5.0).service_level(75.0).build()?;
//! let model = Model::lower(&study);
//! // Any row may be served from afar, but only a weight of 1 in all.
//! assert_eq!(model.reach(), f64::INFINITY);
//! assert_eq!(model.tiers[0].far_weight, 1.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![doc(hidden)]

mod border;
mod lower;
mod merging;
mod model;
mod ruler;
mod supply;
mod variants;

pub use border::{Border, Capsule};
pub use model::{Costs, Limit, Model, ROOM, ROUNDING, Rows, Side, SiteOption, Tier, Unserved};
pub use pmedian_study as study;
pub use ruler::{Ruler, Vector, cross, dot};
pub use supply::{SourceOption, Supply};
