//! Gives the rows of a study to facilities that are already placed.
//!
//! With no capacity each row goes to its nearest facility. Rows that may be split get the exact
//! optimum of the transportation problem. Whole rows get that optimum rounded and improved by local
//! search, which is then made exact if the rows are few. Tiers of service are priced, and a row that
//! may go unserved has one more facility to choose, which is never full.
//!
//! ```
//! use pmedian_allocate::allocate;
//! use pmedian_allocate::study::geom::{Demand, Metric, Point, Unmonitored};
//! use pmedian_allocate::study::{Placement, Study};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 4.0]])?;
//! let study = Study::builder(demand).capacity(3.0).split(true).build()?;
//! let depots = [1.0, 5.0].map(|x| Placement::Anywhere(Point::new(x, 0.0)));
//! let allocation = allocate(&study, &depots, &Unmonitored)?;
//! assert_eq!(allocation.plan.cost(), 3.0 * 1.0 + 1.0 * 5.0);
//! assert_eq!(allocation.shadow_prices, [4.0, 0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod exhaust;
mod flow;
mod hasty;
mod instance;
mod pairs;
mod serve;
mod supply;
mod tiers;
mod transport;
mod transship;
mod whole;

use pmedian_model::Model;
pub use pmedian_study as study;
use pmedian_study::geom::Monitor;
use pmedian_study::{Placement, Plan, Study};

/// What the solver crates share. None of it is promised between releases.
#[doc(hidden)]
pub mod internal {
    pub use crate::exhaust::{SharedLimit, exhaust};
    pub use crate::flow::Ordered;
    pub use crate::instance::{Instance, eased, grain, is_large, usable};
    pub use crate::serve::serve;
    pub use crate::supply::{serve_from, supplied};
    pub use crate::tiers::far_weights;
    pub use crate::transport::Transport;
    pub use crate::transship::{Routing, Stages};
    pub use crate::whole::{Breadth, keep_least, pack};
}

/// Who serves whom, and what more capacity would be worth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Allocation {
    /// The facilities with their rows.
    pub plan: Plan,
    /// For each of the plan's facilities, what a further unit of capacity would save if rows
    /// could be split. Below 0, it is what a further unit of its least load would cost.
    pub shadow_prices: Vec<f64>,
}

/// The rows that the best try could not serve within the limits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} of the rows cannot be served within the limits", rows.len())]
#[non_exhaustive]
pub struct Unserved {
    /// Ascending, and counted from 0.
    pub rows: Vec<usize>,
}

impl Unserved {
    #[doc(hidden)]
    pub fn new(rows: Vec<usize>) -> Self {
        Self { rows }
    }
}

/// Serves the rows from the fixed sites and these new facilities. Stopped by the monitor, it
/// gives up on the cost and looks only for shares that keep the limits.
///
/// # Errors
/// If no way was found to serve every row within the limits. That proves that there is none, unless
/// rows go whole under a capacity or a tier, or the monitor stopped it. Which sources with opening costs to use is
/// only searched for. A facility at a site that the study
/// does not allow leaves every row unserved.
pub fn allocate(
    study: &Study,
    new: &[Placement],
    monitor: &dyn Monitor,
) -> Result<Allocation, Unserved> {
    serve::serve(&Model::lower(study), new, monitor)
}
