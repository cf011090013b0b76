//! A facility location [`Study`], and the [`Plan`]s that meet it.
//!
//! ```
//! use pmedian_study::geom::{Demand, Metric, Point};
//! use pmedian_study::{Placement, Plan, Site, Study};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 1.0], [3.0, 4.0, 2.0]])?;
//! let plots = vec![Site::at(Point::new(0.0, 0.0)).with_opening_cost(7.0)];
//! let study = Study::builder(demand).candidates(plots).max_distance(5.0).build()?;
//! let plan = Plan::nearest(&study, &[Placement::Candidate(0)])?;
//! assert_eq!((plan.transport_cost(), plan.cost()), (10.0, 17.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod builder;
mod checks;
mod error;
mod lanes;
mod limits;
mod network;
mod objective;
mod plan;
mod site;
mod site_count;
mod study;
mod supply;
mod table;
#[doc(hidden)]
pub mod terms;
mod today;

pub use area::{Area, AreaError, PolygonFault};
pub use builder::StudyBuilder;
pub use error::{Breach, StudyError};
pub use limits::Tier;
pub use network::{Network, Road, RoadUnit};
pub use objective::Objective;
pub use plan::{Facility, Flow, Plan, Service, Share};
pub use pmedian_geom as geom;
pub use site::{Placement, Site};
pub use site_count::SiteCount;
pub use study::{Count, Distances, Study};
pub use supply::Source;
pub use table::{DistanceTable, TableColumn};
