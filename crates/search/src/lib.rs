//! Starts for the continuous p-median problem, and a search that escapes ALTERN's local optima.
//!
//! ```
//! use pmedian_search::geom::{Demand, Metric, Problem, Unmonitored};
//! use pmedian_search::{SearchOptions, search};
//!
//! let corners = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0], [1.0, 1.0, 1.0]];
//! let demand = Demand::from_rows(Metric::Euclidean, corners)?;
//! let solution = search(&Problem::new(&demand, 2)?, &SearchOptions::default(), &Unmonitored);
//! // Three corners share a facility; two pairs would cost 2.
//! assert!((solution.cost() - (2.0 + 3f64.sqrt()).sqrt()).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod gsrs;
mod levels;
mod market;
mod patch;
mod recombine;
mod regroup;
mod rounds;
mod sample;
mod shake;
mod starts;

use pmedian_core::{Frame, by_metric};
use pmedian_geom::{Monitor, Problem, Solution};

pub use gsrs::{GsrsOptions, gsrs_start, occupied_strata};
pub use pmedian_geom as geom;
pub use pmedian_sampling::Tessellation;
pub use sample::solve_sample;
pub use starts::{random_start, spread_start};

/// What the solver crates share. None of it is promised between releases.
#[doc(hidden)]
pub mod internal {
    pub use crate::levels::Search;
    pub use crate::recombine::recombine;
    pub use crate::shake::shake;
}

/// How to search.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Decides every random choice.
    pub seed: u64,
    /// The work to do, as a multiple of the default, 1. The least is one descent, which is what
    /// zero or less gives.
    pub effort: f64,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self { seed: 0, effort: 1.0 }
    }
}

impl SearchOptions {
    /// Sets [`Self::seed`].
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`Self::effort`].
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }
}

/// Finds a good solution, with no proof of how good.
///
/// It has fewer than `p` sites if fewer serve all the demand at no cost. Stopped by the monitor,
/// it returns the best so far.
pub fn search(problem: &Problem, options: &SearchOptions, monitor: &dyn Monitor) -> Solution {
    by_metric!(problem.demand().metric(), search_in(problem, options, monitor))
}

fn search_in<const D: usize>(
    problem: &Problem,
    options: &SearchOptions,
    monitor: &dyn Monitor,
) -> Solution {
    let frame = Frame::<D>::new(problem);
    let report = |cost| monitor.report(frame.progress(cost, None));
    let search = internal::Search { options: *options, monitor, report: &report };
    frame.solution(&search.run(frame.cloud(), problem.new_site_count(), None).0)
}
