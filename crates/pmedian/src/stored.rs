//! Answers as a front end stores them, to bring them back beside the same study.
//!
//! What was stored must open in every later release, so a new field needs a default.

use pmedian_certificate::AnyCertificate;
use pmedian_geom::Point;
use pmedian_study::{Flow, Placement, Plan, Share, Study};
use serde::{Deserialize, Serialize};

use crate::{Answer, Obstacle, Status, Target};

#[derive(Serialize, Deserialize)]
pub struct StoredAnswer {
    p: Option<usize>,
    status: Status,
    lower_bound: Option<f64>,
    /// Only where it is not the lower bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bound: Option<f64>,
    plan: Option<StoredPlan>,
    certificate: Option<String>,
    target: Option<(Option<f64>, bool, bool)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fewest_possible: Option<usize>,
    obstacle: Option<Obstacle>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredPlan {
    new: Vec<StoredPlacement>,
    /// Each row, facility and share. There are none if each row goes to its nearest.
    shares: Option<Vec<(u32, u32, f64)>>,
    /// Each source, facility and weight, unless each row goes to its nearest.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    flows: Vec<(u32, u32, f64)>,
    transport_cost: f64,
    mean_distance: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPlacement {
    Candidate(usize),
    Anywhere(f64, f64),
}

impl StoredAnswer {
    /// # Errors
    /// If the certificate cannot be written as JSON.
    pub fn of(answer: &Answer, study: &Study) -> std::io::Result<Self> {
        // With no `..`, a new field does not compile until it is stored.
        let Answer { p, plan, lower_bound, bound, status, certificate, target, obstacle } = answer;
        let is_nearest = |plan: &Plan| {
            Plan::nearest(study, &plan.new_placements()).is_ok_and(|nearest| {
                nearest.services() == plan.services() && nearest.flows() == plan.flows()
            })
        };
        let text = |certificate: &AnyCertificate| {
            let mut json = Vec::new();
            certificate.write_json(&mut json)?;
            String::from_utf8(json).map_err(std::io::Error::other)
        };
        Ok(Self {
            p: *p,
            status: *status,
            lower_bound: *lower_bound,
            bound: bound.filter(|_| lower_bound.is_none()),
            plan: plan.as_ref().map(|plan| StoredPlan::of(plan, is_nearest(plan))),
            certificate: certificate.as_ref().map(text).transpose()?,
            fewest_possible: target.map(|target| target.fewest_possible),
            target: target.map(
                |Target { mean_distance, reached, proven_least, fewest_possible: _ }| {
                    (mean_distance, reached, proven_least)
                },
            ),
            obstacle: obstacle.clone(),
        })
    }

    /// The answer, unless it does not fit this study.
    pub fn restore(self, study: &Study) -> Option<Answer> {
        let Self {
            p,
            status,
            lower_bound,
            bound,
            plan,
            certificate,
            target,
            fewest_possible,
            obstacle,
        } = self;
        let bound = bound.or(lower_bound);
        let plan = plan.map(|plan| plan.restore(study).ok_or(())).transpose().ok()?;
        let certificate = certificate.map(|json| AnyCertificate::read_json(json.as_bytes()));
        let certificate = certificate.transpose().ok()?;
        let target = target.map(|(mean_distance, reached, proven_least)| Target {
            mean_distance,
            reached,
            proven_least,
            fewest_possible: fewest_possible.or(p.filter(|_| proven_least)).unwrap_or(1),
        });
        let mut rows = obstacle.iter().flat_map(|obstacle| &obstacle.rows);
        let fits = rows.all(|&row| row < study.weights().len());
        fits.then_some(Answer {
            p,
            plan,
            lower_bound,
            bound,
            status,
            certificate,
            target,
            obstacle,
        })
    }
}

impl StoredPlan {
    pub fn of(plan: &Plan, is_nearest: bool) -> Self {
        let new = plan.facilities().iter().filter_map(|facility| match facility.placement {
            Placement::Fixed(_) => None,
            Placement::Candidate(index) => Some(StoredPlacement::Candidate(index)),
            Placement::Anywhere(Point { x, y }) => Some(StoredPlacement::Anywhere(x, y)),
        });
        let shares = plan.services().iter().map(|own| (own.row, own.facility, own.share));
        Self {
            new: new.collect(),
            shares: (!is_nearest).then(|| shares.collect()),
            flows: plan
                .flows()
                .iter()
                .filter(|_| !is_nearest)
                .map(|it| (it.source, it.facility, it.weight))
                .collect(),
            transport_cost: plan.transport_cost(),
            mean_distance: plan.mean_distance(),
        }
    }

    pub fn restore(self, study: &Study) -> Option<Plan> {
        let placement = |stored| match stored {
            StoredPlacement::Candidate(index) => Placement::Candidate(index),
            StoredPlacement::Anywhere(x, y) => Placement::Anywhere(Point::new(x, y)),
        };
        let new: Vec<_> = self.new.into_iter().map(placement).collect();
        let share = |(row, facility, share)| Share { row, facility, share };
        let flows: Vec<_> = self
            .flows
            .into_iter()
            .map(|(source, to, weight)| Flow::new(source, to, weight))
            .collect();
        let plan = match self.shares {
            Some(shares) => {
                Plan::supplied(study, &new, &Vec::from_iter(shares.into_iter().map(share)), &flows)
            }
            None => Plan::nearest(study, &new),
        };
        plan.ok()?.with_totals(self.transport_cost, self.mean_distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cause;

    #[test]
    fn an_obstacle_of_format_1_is_read() {
        let causes = [
            (r#""heavy_rows""#, Cause::HeavyRows),
            (r#""packing""#, Cause::Packing),
            (
                r#"{"total_capacity":{"load":3.0,"capacity":2.0}}"#,
                Cause::TotalCapacity { load: 3.0, capacity: 2.0 },
            ),
        ];
        for (cause, expected) in causes {
            let json = format!(
                r#"{{"p":2,"status":"no_plan","lower_bound":null,"plan":null,"certificate":null,"target":[null,false,false],"obstacle":{{"cause":{cause},"rows":[1],"enough_p":3,"enough_distance":null,"enough_capacity":1.5,"needs_both":false}}}}"#
            );
            let stored: StoredAnswer = serde_json::from_str(&json).unwrap();
            assert_eq!((stored.status, stored.obstacle.unwrap().cause), (Status::NoPlan, expected));
        }
    }
}
