//! The checker's steps for a study, in order.

use pmedian_geom::{Bounds, Demand, Metric, Point};
use pmedian_study::{Count, Distances, Study};

use super::certificate::{Claims, scaled_bound};
use super::relaxation::Relaxation;
use super::sketch::{Sketch, factor};
use super::{anywhere, candidates, plan, tree};
use crate::plane::Plane;
use crate::rounding::{add_up, mul_up, widen};
use crate::space::Space;
use crate::sphere::Sphere;
use crate::{AnyCertificate, Certificate, Rejection, Verified, verify};

/// What a certificate has been shown to prove about a study.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VerifiedStudy {
    /// The number of facilities that the claims are about.
    pub count: Count,
    /// The cost of the certificate's plan, recomputed, if it has one.
    pub cost: Option<f64>,
    /// No plan costs less.
    pub lower_bound: f64,
    /// Whether it is proven that no plan exists.
    pub infeasible: bool,
    /// The number of cases in the proof, those within zones included.
    pub leaves: usize,
}

impl VerifiedStudy {
    /// `(cost − lower_bound) / cost` if there is a plan, and 0 at zero cost.
    pub fn gap(&self) -> Option<f64> {
        self.cost.map(|cost| if cost > 0.0 { (cost - self.lower_bound) / cost } else { 0.0 })
    }
}

/// Checks that the certificate's plan keeps the study's limits and costs what it says, and that no
/// plan costs less than its lower bound.
///
/// The study's rows and sites must be in the order that the certificate was made for. The work
/// runs on the rayon pool in force.
///
/// # Errors
/// If the certificate is for another study, or a claim is false or not proven.
pub fn verify_study(
    study: &Study,
    certificate: &AnyCertificate,
) -> Result<VerifiedStudy, Rejection> {
    let count = certificate.count();
    match certificate {
        AnyCertificate::Plain(plain) => {
            Sketch::plain(study).check(study)?;
            let Verified { cost, lower_bound, leaves } = verify_plain(study, plain)?;
            Ok(VerifiedStudy { count, cost: Some(cost), lower_bound, infeasible: false, leaves })
        }
        AnyCertificate::Study(certificate) => {
            let claims = &certificate.0;
            claims.study.check(study)?;
            study.check_count(count).map_err(|fault| Rejection::Plan(fault.to_string()))?;
            match (study.distances(), study.demand().map(Demand::metric)) {
                (Distances::Straight(_), Some(Metric::GreatCircle(unit))) => {
                    verify_in(&Sphere::new(unit), study, count, claims)
                }
                (Distances::Straight(_), Some(given)) if given != Metric::Euclidean => {
                    Err(Rejection::Metric { claimed: Metric::Euclidean, given })
                }
                _ => verify_in(&Plane, study, count, claims),
            }
        }
    }
}

/// `space` is used only for straight distances.
fn verify_in(
    space: &impl Space,
    study: &Study,
    count: Count,
    claims: &Claims,
) -> Result<VerifiedStudy, Rejection> {
    let Claims { p, lower_bound, ref nodes, .. } = *claims;
    let cost = claims.plan.as_ref().map(|it| plan::check(space, study, p, it)).transpose()?;
    let most = cost.unwrap_or(f64::MAX);
    if !(f64::MIN..=most).contains(&lower_bound) {
        return Err(Rejection::Claim { claimed: lower_bound, cost: most });
    }
    let shown = VerifiedStudy { count, cost, lower_bound, infeasible: false, leaves: 0 };
    if let Some(plain) = &claims.plain {
        let leaves = verify_plain(study, plain)?.leaves;
        return match p == Some(plain.p)
            && nodes.is_empty()
            && lower_bound <= scaled_bound(study, plain)
        {
            true => Ok(VerifiedStudy { leaves, ..shown }),
            false => Err(Rejection::Bound { node: 0, at: None }),
        };
    }
    if lower_bound <= 0.0 {
        return Ok(shown);
    }
    let new = p.map(|p| p - study.fixed().len());
    // To say that there is no plan takes the longest distance, and so all of them.
    let relaxation = Relaxation::new(space, study, new, cost.map(|_| &nodes[..]));
    match study.demand().filter(|_| study.candidates().is_none()) {
        Some(demand) => anywhere::check(&relaxation, demand, nodes, lower_bound)?,
        None => candidates::check(&relaxation, nodes, lower_bound)?,
    }
    let infeasible = cost.is_none() && lower_bound > dearest(&relaxation);
    Ok(VerifiedStudy { infeasible, leaves: tree::leaves(nodes), ..shown })
}

/// If the study has any plan, it has one that costs no more than this.
fn dearest<S: Space>(relaxation: &Relaxation<S>) -> f64 {
    let study = relaxation.study;
    let mut longest = match (relaxation.pairs.listed(), study.demand()) {
        (Some(pairs), _) => pairs.map(|(_, distance)| distance).fold(0.0, f64::max),
        (None, Some(demand)) => factor(study) * diameter(study, demand),
        (None, None) => f64::INFINITY,
    };
    if let (Some(limit), None) = (study.max_distance(), study.service_level()) {
        longest = longest.min(limit);
    }
    let opening = match (study.candidates(), relaxation.new) {
        (Some(sites), _) => sites.iter().map(|site| site.opening_cost).fold(0.0, add_up),
        (None, Some(new)) => mul_up(study.anywhere().opening_cost, new as f64),
        (None, None) => mul_up(study.anywhere().opening_cost, anywhere::most_facilities(study)),
    };
    let weight = widen(study.rate() * study.total_weight(), study.weights().len() + 8);
    let anywhere = study.anywhere();
    let sites = study.fixed().iter().chain(study.candidates().unwrap_or_default());
    let handling = sites.chain([&anywhere]).map(|site| site.handling_cost).fold(0.0, f64::max);
    let handling = widen(handling * study.total_weight(), study.weights().len() + 8);
    add_up(add_up(mul_up(weight, longest), handling), opening)
}

/// How far apart a row and a site can be. In the plane no facility need leave the rows' box.
fn diameter(study: &Study, demand: &Demand) -> f64 {
    if let Metric::GreatCircle(unit) = demand.metric() {
        return std::f64::consts::PI * unit.earth_radius();
    }
    let sites = study.fixed().iter().chain(study.candidates().unwrap_or_default());
    let points = sites.filter_map(|site| site.position).chain(demand.points().iter().copied());
    Bounds::of(points).map_or(0.0, |around| libm::hypot(around.width(), around.height()))
}

fn verify_plain(study: &Study, plain: &Certificate) -> Result<Verified, Rejection> {
    let (None, Some(demand)) = (study.candidates(), study.demand()) else {
        let (name, claimed, given) = ("sites".into(), "anywhere".into(), "candidates".into());
        return Err(Rejection::Term { name, claimed, given });
    };
    let fixed: Vec<Point> = study.fixed().iter().filter_map(|site| site.position).collect();
    verify(demand, &fixed, plain)
}
