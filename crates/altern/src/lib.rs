//! ALTERN: Cooper's (1964) alternation of allocation and location.
//!
//! It ends in a local optimum that depends on the start, and does nothing to escape it.
//!
//! ```
//! use pmedian_altern::geom::{Demand, Metric, Point, Problem};
//!
//! let rows = [[0.0, 0.0, 2.0], [1.0, 0.0, 1.0], [9.0, 0.0, 1.0], [10.0, 0.0, 2.0]];
//! let demand = Demand::from_rows(Metric::Euclidean, rows)?;
//! let start = [Point::new(2.0, 1.0), Point::new(6.0, 1.0)];
//! let solution = pmedian_altern::altern(&Problem::new(&demand, 2)?, &start)?;
//! assert_eq!(solution.sites(), [Point::new(0.0, 0.0), Point::new(10.0, 0.0)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alternate;

use pmedian_core::{Frame, by_metric};
use pmedian_geom::{Monitor, Point, Problem, ProblemError, Solution, Unmonitored};

pub use pmedian_geom as geom;

/// What the solver crates share. None of it is promised between releases.
#[doc(hidden)]
pub mod internal {
    pub use crate::alternate::alternate;
}

/// Alternates from `start` until the cost stops falling.
///
/// `start` has a site for each new facility, or fewer, and the solution keeps their order. Fixed
/// facilities serve demand and stay where they are. A site left with no points moves to the point
/// that costs most.
///
/// # Errors
/// If a site is no position, or the sites and the fixed ones are none or more than p.
pub fn altern(problem: &Problem, start: &[Point]) -> Result<Solution, ProblemError> {
    altern_monitored(problem, start, &Unmonitored)
}

/// [`altern`], which the monitor may stop between two rounds.
///
/// # Errors
/// As [`altern`].
pub fn altern_monitored(
    problem: &Problem,
    start: &[Point],
    monitor: &dyn Monitor,
) -> Result<Solution, ProblemError> {
    problem.check_new_sites(start)?;
    Ok(by_metric!(problem.demand().metric(), run(problem, start, monitor)))
}

fn run<const D: usize>(problem: &Problem, start: &[Point], monitor: &dyn Monitor) -> Solution {
    let frame = Frame::<D>::new(problem);
    let mut sites = frame.sites(start);
    alternate::alternate(frame.cloud(), &mut sites, 0.0, monitor);
    frame.solution(&sites)
}
