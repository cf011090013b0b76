//! One solve, by the method asked for.

use pmedian_altern::altern_monitored;
use pmedian_exact::{ProofOptions, prove};
use pmedian_geom::{Monitor, Point, Problem, Unmonitored};
use pmedian_search::{SearchOptions, search};

use crate::clock::Clock;
use crate::{Error, Method, Options, Outcome, Status, start};

/// Places the problem's new facilities.
///
/// # Errors
/// If an option is out of range, or does not suit the method or the problem. Running out of time is
/// no error: see [`Outcome::status`].
pub fn solve(problem: &Problem, options: &Options) -> Result<Outcome, Error> {
    solve_monitored(problem, options, &Unmonitored)
}

/// [`solve`], with a monitor that hears the cost and the bound as they move, and may stop it.
///
/// # Errors
/// As [`solve`].
pub fn solve_monitored(
    problem: &Problem,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Outcome, Error> {
    solve_from(problem, &[], options, monitor)
}

/// A proof starts from these new sites, if there is one for each facility.
pub(crate) fn solve_from(
    problem: &Problem,
    start: &[Point],
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Outcome, Error> {
    let proof_options = proof_options(options)?;
    let clock = Clock::start(options.limit(), monitor);
    // From inside the pool, each of the many short parallel steps starts without a wake-up.
    rayon::scope(|_| {
        let seed = options.seed;
        let solution = match options.method {
            Method::Auto => return proven(problem, start, &proof_options, &clock, monitor),
            Method::Search => search(problem, &SearchOptions::default().with_seed(seed), &clock),
            Method::Altern => {
                altern_monitored(problem, &start::given_or_random(problem, options)?, &clock)?
            }
            Method::Gsrs => {
                altern_monitored(problem, &start::spatial_means(problem, options, &clock)?, &clock)?
            }
        };
        Ok(Outcome {
            p: problem.p(),
            solution,
            lower_bound: None,
            status: Status::Heuristic,
            certificate: None,
        })
    })
}

/// Checks the options, and gives the part that a proof needs.
pub(crate) fn proof_options(options: &Options) -> Result<ProofOptions, Error> {
    if options.certificate && options.method != Method::Auto {
        return Err(Error::CertificateWithoutProof);
    }
    start::check(options)?;
    let proof = ProofOptions::default()
        .with_gap(options.gap)
        .with_seed(options.seed)
        .with_certificate(options.certificate);
    proof.check()?;
    Ok(proof)
}

fn proven(
    problem: &Problem,
    start: &[Point],
    options: &ProofOptions,
    clock: &Clock,
    caller: &dyn Monitor,
) -> Result<Outcome, Error> {
    let proof = prove(problem, start, options, clock)?;
    let status = match proof.status {
        pmedian_exact::Status::Optimal => Status::Optimal,
        pmedian_exact::Status::PrecisionLimit => Status::PrecisionLimit,
        _ => Status::stopped(caller),
    };
    Ok(Outcome {
        p: problem.p(),
        solution: proof.solution,
        lower_bound: Some(proof.lower_bound),
        status,
        certificate: proof.certificate,
    })
}
