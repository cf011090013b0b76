//! Places p facilities anywhere on a map so that the weighted distance to demand is least, and
//! proves it: the continuous p-median problem.
//!
//! ```
//! use pmedian::{Demand, Metric, Options, Problem, Status, Unit};
//!
//! // Longitude, latitude and weight.
//! let towns = [[-0.1, 51.5, 9.0], [2.4, 48.9, 7.0], [13.4, 52.5, 4.0], [12.5, 41.9, 3.0]];
//! let demand = Demand::from_rows(Metric::GreatCircle(Unit::Kilometres), towns)?;
//! let outcome = pmedian::solve(&Problem::new(&demand, 2)?, &Options::default().with_certificate(true))?;
//! assert_eq!(outcome.status, Status::Optimal);
//! println!("{outcome}");
//!
//! // Anyone can check the proof, with none of the solver's code.
//! pmedian::verify(&demand, &[], &outcome.certificate.unwrap())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Study`] adds candidates, a table or roads for distances, opening costs and limits:
//!
//! ```
//! use pmedian::{Demand, HowMany, Metric, Options, Site, Status, Study, Unmonitored};
//!
//! let rows = [[0.0, 0.0, 2.0], [3.0, 0.0, 2.0], [9.0, 0.0, 1.0]];
//! let demand = Demand::from_rows(Metric::Euclidean, rows)?;
//! let plot = |&at| Site::at(at).with_opening_cost(10.0).with_capacity(3.0);
//! let plots = demand.points().iter().map(plot).collect();
//! let study = Study::builder(demand).candidates(plots).build()?;
//! let answer = pmedian::solve_study(&study, HowMany::Cheapest, &Options::default(), &Unmonitored)?;
//! assert_eq!(answer.status, Status::Optimal);
//!
//! // Two plots open, and the one in the middle serves the far row too.
//! assert_eq!(answer.plan.unwrap().cost(), 2.0 * 10.0 + 6.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Work runs on the rayon pool in force. One seed gives the same result on any number of threads,
//! unless a time limit or a monitor ends the solve.

mod answer;
mod clock;
mod coverage;
mod covering;
mod fewest;
mod how_many;
mod least;
mod leeway;
mod longest;
mod next_best;
mod obstacle;
mod one_count;
mod options;
mod outcome;
mod remedies;
mod solve;
mod start;
#[doc(hidden)]
pub mod stored;
mod study;
mod unbarred;

pub use answer::{Answer, Cause, Obstacle, Target};
#[doc(hidden)]
pub use clock::Clock;
pub use how_many::{LeastP, solve_for_mean_distance, solve_range};
pub use leeway::{Leeway, leeway, leeway_monitored};
pub use next_best::next_best;
pub use options::{Method, Options};
pub use outcome::{Error, Outcome, Status};
pub use pmedian_certificate::{
    AnyCertificate, Certificate, ReadError, Rejection, StudyCertificate, Verified, VerifiedStudy,
    verify, verify_study,
};
#[doc(hidden)]
pub use pmedian_geom::Cancellation;
pub use pmedian_geom::{
    Assignment, Bounds, Demand, DemandError, Metric, Monitor, Point, PointError, Problem,
    ProblemError, Progress, Solution, Unit, Unmonitored, force_scalar,
};
pub use pmedian_search::Tessellation;
pub use pmedian_study::{
    Area, AreaError, Breach, Count, DistanceTable, Distances, Facility, Flow, Network, Objective,
    Placement, Plan, PolygonFault, Road, RoadUnit, Service, Share, Site, SiteCount, Source, Study,
    StudyBuilder, StudyError, TableColumn, Tier,
};
pub use solve::{solve, solve_monitored};
pub use study::{HowMany, solve_study, solve_study_range};
