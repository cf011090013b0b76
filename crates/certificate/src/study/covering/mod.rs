//! Format 5: proofs that every plan leaves a row far away.
//!
//! Such a proof bounds the longest distance, or shows that a limit on distance cannot be kept. It
//! is a proof about a cover of sets, or else a proof that the study has no plan within a radius.

mod proof;
mod reach;
mod tree;

use pmedian_study::{Count, Distances, Objective, Plan, Study, Tier};
use serde::{Deserialize, Serialize};

use super::areas::Ground;
use super::certificate::{Claims, StudyCertificate};
use super::verify::{VerifiedStudy, verify_claims};
use crate::Rejection;
use crate::space::Space;
pub use proof::{CoverNode, CoverProof};
use reach::Reach;

pub(super) const FORMAT: u64 = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Far {
    /// Every plan has a row with demand at least this far from its facility.
    Cover { radius: f64, proof: CoverProof },
    /// No plan has a value of at most this. With no radius, there is no plan at all.
    Within { radius: Option<f64>, proof: Box<Claims> },
}

#[doc(hidden)]
impl StudyCertificate {
    /// Claims that no plan's longest distance is below the bound, with no proof yet.
    pub fn of_longest(study: &Study, count: Count, plan: Option<&Plan>, bound: f64) -> Self {
        let mut certificate = Self::new(study, count, plan, bound, Vec::new());
        certificate.0.format = certificate.0.format.max(FORMAT);
        certificate
    }

    #[must_use]
    pub fn with_cover(mut self, radius: f64, proof: CoverProof) -> Self {
        self.0.far = Some(Far::Cover { radius, proof });
        self
    }

    /// Takes the proof that the study of the least cost has no plan within the radius.
    #[must_use]
    pub fn with_none_within(mut self, radius: Option<f64>, proof: Self) -> Self {
        self.0.far = Some(Far::Within { radius, proof: proof.0 });
        self
    }
}

/// Checks the bound of format 5. `shown` has the figures of the plan, which is checked already.
pub(super) fn check(
    space: &impl Space,
    (study, ground): (&Study, Option<&Ground>),
    claims: &Claims,
    shown: VerifiedStudy,
) -> Result<VerifiedStudy, Rejection> {
    let refuse = |fault: &str| Err(Rejection::Cover(fault.into()));
    if !claims.nodes.is_empty() || claims.plain.is_some() {
        return refuse("it stands beside another proof");
    }
    let is_longest = study.objective() == Objective::Longest;
    // No plan has a value below `floor`.
    let (floor, leaves) = match (claims.far.as_ref(), claims.p) {
        (None, _) => (0.0, 0),
        (Some(Far::Cover { .. }), None) => return refuse("it needs a set number of facilities"),
        (Some(Far::Cover { .. }), _) if study.may_leave_unserved() => {
            return refuse("this study may leave rows unserved");
        }
        (Some(Far::Cover { .. }), _) if study.places_anywhere() && study.candidates().is_some() => {
            return refuse("this study has both candidates and sites anywhere");
        }
        (Some(&Far::Cover { radius, ref proof }), Some(p)) => {
            let (reach, new) = (Reach::new(space, study, proof, radius)?, p - study.fixed().len());
            let leaves = tree::check(proof, &reach.holders, new)?;
            reach.check(new > 0, ground)?;
            let floor = match study.limit() {
                _ if radius == f64::MAX => f64::INFINITY,
                Some(limit) if radius > limit => f64::INFINITY,
                _ if is_longest && study.service_level().is_none() => radius,
                _ => 0.0,
            };
            (floor, leaves)
        }
        (Some(Far::Within { .. }), _) if !is_longest => {
            return refuse("it is for another objective");
        }
        (Some(&Far::Within { radius, ref proof }), p) => {
            let Some(within) = within(study, radius) else {
                return refuse("its radius is no distance");
            };
            let inner = verify_claims(&within, proof)?;
            if !inner.infeasible || proof.p != p {
                return refuse("it does not show that no plan is within its radius");
            }
            let is_exact =
                study.rounds_down() || !matches!(study.distances(), Distances::Straight(_));
            let beyond = |radius: f64| if is_exact { radius.next_up() } else { radius };
            (radius.map_or(f64::INFINITY, beyond), inner.leaves)
        }
    };
    if !(f64::MIN..=floor).contains(&claims.lower_bound) {
        return refuse(&format!("it shows {floor:?}, but the claim is {:?}", claims.lower_bound));
    }
    // A plan may pass a limit by a rounding that the proof does not cover.
    let value = shown.value.filter(|_| is_longest).unwrap_or(f64::MAX);
    if claims.lower_bound > study.reach_of(value) * (1.0 + Study::ROUNDING) {
        return refuse(&format!(
            "its own plan has {value:?}, but the claim is {:?}",
            claims.lower_bound
        ));
    }
    let infeasible = floor == f64::INFINITY && shown.cost.is_none();
    Ok(VerifiedStudy { infeasible, leaves, ..shown })
}

/// The study whose plans are those of a value of at most the radius.
fn within(study: &Study, radius: Option<f64>) -> Option<Study> {
    let mut tiers = study.tiers().to_vec();
    let percent = study.service_level().unwrap_or(100.0);
    tiers.extend(radius.map(|radius| Tier::new(percent, radius)));
    study.to_builder().objective(Objective::Cost).service_level(None).tiers(tiers).build().ok()
}
