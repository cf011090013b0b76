//! Points, metrics, validated demand and costs for the continuous p-median problem.
//!
//! ```
//! use pmedian_geom::{Demand, Metric, Point};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 1.0], [3.0, 4.0, 2.0]])?;
//! assert_eq!(demand.cost(&[Point::new(0.0, 0.0)]), 10.0);
//! # Ok::<(), pmedian_geom::DemandError>(())
//! ```

mod assign;
mod cancellation;
mod demand;
mod matching;
mod metric;
mod monitor;
mod problem;
mod seed;

pub use assign::Assignment;
#[doc(hidden)]
pub use cancellation::{Cancellation, checkpoint};
pub use demand::{Demand, DemandError};
pub use matching::match_sites;
pub use metric::{Metric, PointError, Unit};
pub use monitor::{Monitor, Progress, Quiet, Unmonitored};
pub use pmedian_kernel::{Bounds, Point, force_scalar};
pub use problem::{Problem, ProblemError, Solution};
pub use seed::{SeededRng, derive_seed, seeded_rng};
