//! The checker's steps for a study, in order.

use pmedian_geom::{Demand, Metric, Point};
use pmedian_study::{Count, Distances, Objective, Study};

use super::areas::{self, Ground};
use super::certificate::{Claims, scaled_bound};
use super::relaxation::Relaxation;
use super::sides::is_over_budget;
use super::sketch::{Sketch, factor};
use super::{anywhere, candidates, covering, loss, plan, tree};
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
    /// No plan costs less. Under another objective than cost, it is 0.
    pub lower_bound: f64,
    /// What the claims are about.
    pub objective: Objective,
    /// The plan's cost, covered weight or longest distance, recomputed, if there is a plan.
    pub value: Option<f64>,
    /// No plan has a better value.
    pub bound: f64,
    /// Whether it is proven that no plan exists.
    pub infeasible: bool,
    /// The number of cases in the proof, those within zones included.
    pub leaves: usize,
}

impl VerifiedStudy {
    /// The difference of the value and the bound over the value, if there is a plan.
    pub fn gap(&self) -> Option<f64> {
        self.value.map(|value| self.objective.gap(value, self.bound))
    }

    fn of_cost(count: Count, cost: Option<f64>, lower_bound: f64) -> Self {
        Self {
            count,
            cost,
            lower_bound,
            objective: Objective::Cost,
            value: cost,
            bound: lower_bound,
            infeasible: false,
            leaves: 0,
        }
    }
}

/// Checks that the certificate's plan keeps the study's limits and costs what it says, and that no
/// plan is better than its bound.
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
            Ok(VerifiedStudy { leaves, ..VerifiedStudy::of_cost(count, Some(cost), lower_bound) })
        }
        AnyCertificate::Study(certificate) => verify_claims(study, &certificate.0),
    }
}

pub(super) fn verify_claims(study: &Study, claims: &Claims) -> Result<VerifiedStudy, Rejection> {
    let count = claims.p.map_or(Count::Free, Count::Exactly);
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

/// `space` is used only for straight distances.
fn verify_in(
    space: &impl Space,
    study: &Study,
    count: Count,
    claims: &Claims,
) -> Result<VerifiedStudy, Rejection> {
    let Claims { p, lower_bound, ref nodes, .. } = *claims;
    let totals = claims.plan.as_ref().map(|it| plan::check(space, study, p, it)).transpose()?;
    let cost = totals.map(|totals| totals.cost);
    let ground = Ground::of(study);
    let ground = ground.as_ref();
    ground.map_or(Ok(()), |ground| ground.check(study, claims.plan.as_ref()))?;
    let lacks_ground = cost.is_none() && ground.is_some_and(|it| it.is_too_small(study, p));
    let (shown, loss) = match study.objective() {
        Objective::Cost => (VerifiedStudy::of_cost(count, cost, lower_bound), cost),
        Objective::Coverage => {
            let shown = VerifiedStudy {
                objective: Objective::Coverage,
                value: totals.map(|totals| totals.served_weight),
                bound: study.weights().iter().copied().fold(-lower_bound.max(0.0), add_up),
                ..VerifiedStudy::of_cost(count, cost, 0.0)
            };
            (shown, totals.map(|totals| totals.unserved_weight))
        }
        Objective::Longest => {
            let shown = VerifiedStudy {
                objective: Objective::Longest,
                value: totals.map(|totals| totals.longest),
                bound: lower_bound,
                ..VerifiedStudy::of_cost(count, cost, 0.0)
            };
            if lacks_ground {
                return Ok(VerifiedStudy { infeasible: true, ..shown });
            }
            return covering::check(space, (study, ground), claims, shown);
        }
        other => {
            let (name, claimed) = ("objective".into(), "cost, coverage or longest".into());
            return Err(Rejection::Term { name, claimed, given: other.name().into() });
        }
    };
    let most = loss.unwrap_or(f64::MAX);
    if !(f64::MIN..=most).contains(&lower_bound) {
        return Err(Rejection::Claim { claimed: lower_bound, cost: most });
    }
    if claims.far.is_some() {
        return covering::check(space, (study, ground), claims, shown);
    }
    let new = p.map(|p| p - study.fixed().len());
    if lacks_ground || (cost.is_none() && is_over_budget(study, new)) {
        return Ok(VerifiedStudy { infeasible: true, ..shown });
    }
    if let Some(plain) = &claims.plain {
        let leaves = verify_plain(study, plain)?.leaves;
        return match p == Some(plain.p)
            && nodes.is_empty()
            && !study.may_leave_unserved()
            && lower_bound <= scaled_bound(study, plain)
        {
            true => Ok(VerifiedStudy { leaves, ..shown }),
            false => Err(Rejection::Bound { node: 0, at: None }),
        };
    }
    if lower_bound <= 0.0 {
        return Ok(shown);
    }
    // To say that there is no plan takes the longest distance, and so all of them.
    let relaxation = Relaxation::new(space, study, new, cost.map(|_| &nodes[..]));
    match study.demand().filter(|_| study.places_anywhere()) {
        Some(demand) => anywhere::check(&relaxation, (demand, ground), nodes, lower_bound)?,
        None => candidates::check(&relaxation, nodes, lower_bound)?,
    }
    let infeasible = cost.is_none() && lower_bound > dearest(&relaxation);
    Ok(VerifiedStudy { infeasible, leaves: tree::leaves(nodes), ..shown })
}

/// If the study has any plan, it has one that costs no more than this.
fn dearest<S: Space>(relaxation: &Relaxation<S>) -> f64 {
    let study = relaxation.study;
    let unserved =
        |(row, &weight): (usize, &f64)| mul_up(loss::unserved(study, row).unwrap_or(0.0), weight);
    let unserved = study.weights().iter().enumerate().map(unserved).fold(0.0, add_up);
    if loss::is_coverage(study) {
        return unserved;
    }
    let mut longest = match (relaxation.pairs.listed(), study.demand()) {
        (Some(pairs), _) => pairs.map(|(_, distance)| distance).fold(0.0, f64::max),
        (None, Some(demand)) => factor(study) * diameter(study, demand),
        (None, None) => f64::INFINITY,
    };
    longest = longest.min(relaxation.limit);
    let listed = study.candidates().unwrap_or_default().iter().map(|site| site.opening_cost);
    let most = relaxation.new.map_or_else(|| anywhere::most_facilities(study), |new| new as f64);
    let opening = listed
        .chain(loss::closing(study))
        .fold(mul_up(study.anywhere().opening_cost, most), add_up);
    let lanes = study.lane_costs().into_iter().flat_map(|lanes| lanes.columns());
    let lanes = lanes.flat_map(|column| column.iter()).map(|(_, cost)| cost).reduce(f64::max);
    let farthest = study.demand().map_or(0.0, |demand| factor(study) * diameter(study, demand));
    let supply = relaxation.supply.dearest(farthest);
    let (rate, longest) = lanes.map_or((study.rate(), longest), |dearest| (1.0, dearest));
    let weight = widen(rate * study.total_weight(), study.weights().len() + 8);
    let anywhere = study.anywhere();
    let sites = study.fixed().iter().chain(study.candidates().unwrap_or_default());
    let handling = sites.chain([&anywhere]).map(|site| site.handling_cost).fold(0.0, f64::max);
    let handling = widen(handling * study.total_weight(), study.weights().len() + 8);
    [handling, opening, unserved, supply].into_iter().fold(mul_up(weight, longest), add_up)
}

/// How far apart a site can be from a row or a source. In the plane no facility need leave the box
/// around them and the areas.
fn diameter(study: &Study, demand: &Demand) -> f64 {
    if let Metric::GreatCircle(unit) = demand.metric() {
        return std::f64::consts::PI * unit.earth_radius();
    }
    let sites = study.fixed().iter().chain(study.candidates().unwrap_or_default());
    let points = sites.filter_map(|site| site.position).chain(demand.points().iter().copied());
    let points = points.chain(study.sources().iter().filter_map(|source| source.position));
    areas::around(study, points).map_or(0.0, |around| libm::hypot(around.width(), around.height()))
}

fn verify_plain(study: &Study, plain: &Certificate) -> Result<Verified, Rejection> {
    let (None, Some(demand)) = (study.candidates(), study.demand()) else {
        let (name, claimed, given) = ("sites".into(), "anywhere".into(), "candidates".into());
        return Err(Rejection::Term { name, claimed, given });
    };
    let fixed: Vec<Point> = study.fixed().iter().filter_map(|site| site.position).collect();
    verify(demand, &fixed, plain)
}
