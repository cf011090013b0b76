//! Proves a solution of the continuous p-median problem optimal, or finds the one that is.
//!
//! It raises a Lagrangian lower bound by column generation. Where a gap remains it adds cuts, and
//! then branches on the number of facilities in a rectangle. The bound is true whenever the work
//! is stopped.
//!
//! ```
//! use pmedian_exact::geom::{Demand, Metric, Point, Problem, Unmonitored};
//! use pmedian_exact::{ProofOptions, Status, prove};
//!
//! let corners = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0], [1.0, 1.0, 1.0]];
//! let demand = Demand::from_rows(Metric::Euclidean, corners)?;
//! // A local optimum that costs 2.
//! let start = [Point::new(0.5, 0.0), Point::new(0.5, 1.0)];
//! let proof = prove(&Problem::new(&demand, 2)?, &start, &ProofOptions::default(), &Unmonitored)?;
//! assert_eq!(proof.status, Status::Optimal);
//! assert!(1.93184 < proof.lower_bound && proof.solution.cost() < 1.93186);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod appraise;
mod certify;
mod cuts;
mod dual;
mod goal;
mod levels;
mod master;
mod node;
mod pool;
mod pricing;
mod proof;
mod relax;
mod rounding;
mod schedule;
mod service;
mod single;
mod tree;

use pmedian_certificate::Certificate;
use pmedian_core::{Frame, Rect, by_metric};
use pmedian_geom::{Monitor, Point, Problem};
use pmedian_search::SearchOptions;
use pmedian_search::internal::Search;

pub use proof::{Proof, ProofError, ProofOptions, Status};

use dual::Instance;
use goal::{Goal, Incumbent};
use schedule::Schedule;
use tree::PlainProver;

pub use pmedian_certificate as certificate;
pub use pmedian_geom as geom;

/// Finds a solution and a lower bound within [`ProofOptions::gap`] of its cost.
///
/// `start` is a guess at the new sites; the better it is, the quicker the proof. Unless it has one
/// for each new facility, a search supplies the guess instead: pass `&[]` to ask for that.
///
/// # Errors
/// If the gap is out of range, or `start` has too many sites or one that is no position.
pub fn prove(
    problem: &Problem,
    start: &[Point],
    options: &ProofOptions,
    monitor: &dyn Monitor,
) -> Result<Proof, ProofError> {
    options.check()?;
    if !start.is_empty() {
        problem.check_new_sites(start)?;
    }
    Ok(by_metric!(problem.demand().metric(), prove_in(problem, start, options, monitor)))
}

fn prove_in<const D: usize>(
    problem: &Problem,
    start: &[Point],
    options: &ProofOptions,
    monitor: &dyn Monitor,
) -> Proof {
    let frame = Frame::<D>::local(problem);
    let (cloud, count) = (frame.cloud(), problem.new_site_count());
    let schedule = Schedule::new(cloud.len(), count, options);
    let sites = frame.sites(start);
    let mut incumbent = if sites.len() == count && count < cloud.len() {
        Incumbent::alternated(cloud, sites, 0.0, monitor)
    } else {
        let report = |cost| monitor.report(frame.progress(cost, None));
        let search = Search {
            options: SearchOptions::default()
                .with_seed(options.seed)
                .with_effort(schedule.search_effort),
            monitor,
            report: &report,
        };
        let (sites, cost) = search.run(cloud, count, None);
        Incumbent { sites, cost }
    };

    tracing::info!("search: a plan that costs {}", frame.user_cost(incumbent.cost));
    let prover = PlainProver {
        instance: Instance {
            cloud,
            sites: count,
            domain: Rect::covering(frame.domain()),
            embedding: frame.embedding(),
            is_coarse: false,
            is_sample: options.is_sample,
            rows: problem.demand().points().len(),
        },
        // A little inside the gap asked for, since the final cost is summed in another order.
        goal: Goal { gap: 0.995 * options.gap, schedule, monitor },
        seed: options.seed,
        keep_duals: options.certificate,
        report: &|cost, bound| monitor.report(frame.progress(cost, Some(bound))),
    };
    let (bound, record) = prover.run(&mut incumbent);

    let (solution, lower_bound) = (frame.solution(&incumbent.sites), frame.user_bound(bound));
    let status = if solution.cost() - lower_bound <= options.gap * solution.cost() {
        Status::Optimal
    } else if monitor.should_stop() {
        Status::Stopped
    } else {
        Status::PrecisionLimit
    };
    let certificate = options.certificate.then(|| {
        Certificate::new(
            problem,
            &solution,
            lower_bound,
            certify::certificate_nodes(&frame, record),
        )
    });
    Proof { solution, lower_bound, status, certificate }
}
