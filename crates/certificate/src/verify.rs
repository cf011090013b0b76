//! The checker's steps, in order.

use pmedian_geom::{Demand, Metric, Point, Problem, ProblemError};
use rayon::prelude::*;

use crate::leaf::Claim;
use crate::plane::Plane;
use crate::pools::position_key;
use crate::space::Space;
use crate::sphere::Sphere;
use crate::{Certificate, Rejection, facilities, tree};

/// What a certificate has been shown to prove.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verified {
    /// The cost of the certificate's facilities, recomputed.
    pub cost: f64,
    /// No solution costs less.
    pub lower_bound: f64,
    /// The number of cases in the proof.
    pub leaves: usize,
}

impl Verified {
    /// `(cost − lower_bound) / cost`, and 0 at zero cost.
    pub fn gap(&self) -> f64 {
        if self.cost > 0.0 { (self.cost - self.lower_bound) / self.cost } else { 0.0 }
    }
}

/// Checks that the certificate's facilities cost what it says, and that no [`Certificate::p`]
/// facilities, the `fixed` ones among them, serve `demand` for less than its lower bound.
///
/// The rows of `demand` must be in the order that the certificate was made for. The work runs on the
/// rayon pool in force.
///
/// # Errors
/// If the certificate is for another problem, or a claim is false or not proven.
pub fn verify(
    demand: &Demand,
    fixed: &[Point],
    certificate: &Certificate,
) -> Result<Verified, Rejection> {
    let (claimed, given) = (certificate.metric, demand.metric());
    let other_metric = Rejection::Metric { claimed, given };
    if claimed != given {
        return Err(other_metric);
    }
    let problem = problem(demand, fixed, certificate)?;
    match given {
        Metric::Euclidean => verify_in(&Plane, &problem, certificate),
        Metric::GreatCircle(unit) => verify_in(&Sphere::new(unit), &problem, certificate),
        _ => Err(other_metric),
    }
}

/// The problem that the certificate is about, if its facilities are a solution of it.
fn problem<'a>(
    demand: &'a Demand,
    fixed: &[Point],
    certificate: &Certificate,
) -> Result<Problem<'a>, Rejection> {
    let facilities = &certificate.facilities;
    let claimed = in_any_order(facilities.iter().filter(|f| f.fixed).map(|f| f.site));
    if claimed != in_any_order(fixed.iter().copied()) {
        return Err(Rejection::FixedSites { claimed: claimed.len(), given: fixed.len() });
    }
    let problem = Problem::new(demand, certificate.p)?.with_fixed(fixed)?;
    if !(1..=problem.p()).contains(&facilities.len()) {
        let (expected, given) = (problem.new_site_count(), facilities.len() - fixed.len());
        return Err(ProblemError::SiteCount { expected, given }.into());
    }
    for (index, facility) in facilities.iter().enumerate() {
        demand
            .metric()
            .check(facility.site)
            .map_err(|cause| ProblemError::Site { index, cause })?;
    }
    Ok(problem)
}

fn in_any_order(sites: impl Iterator<Item = Point>) -> Vec<[u64; 2]> {
    let mut keys: Vec<_> = sites.map(position_key).collect();
    keys.sort_unstable();
    keys
}

fn verify_in(
    space: &impl Space,
    problem: &Problem,
    certificate: &Certificate,
) -> Result<Verified, Rejection> {
    let cost = facilities::check(space, problem.demand(), certificate)?;
    let lower_bound = certificate.lower_bound;
    if !(f64::MIN..=cost).contains(&lower_bound) {
        return Err(Rejection::Claim { claimed: lower_bound, cost });
    }
    let leaves = tree::leaves(&certificate.nodes, problem.demand().points().len())?;
    let claim = Claim::new(space, problem, lower_bound, &leaves);
    match leaves.par_iter().find_map_first(|leaf| claim.check(leaf).err()) {
        Some(rejection) => Err(rejection),
        None => Ok(Verified { cost, lower_bound, leaves: leaves.len() }),
    }
}
