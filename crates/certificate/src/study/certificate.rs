//! What a proof about a study claims.

use std::io::{self, Write};

use pmedian_study::{Count, Placement, Plan, Study};
use serde::{Deserialize, Serialize};

use super::covering::Far;
use super::node::{Step, StudyNode};
use super::sketch::{Sketch, WITH_NETWORK, factor};
use crate::rounding::{add_down, mul_down};
use crate::{Certificate, json};

/// A plan, if one was found, a lower bound on every plan's cost, and the proof of that bound.
///
/// Nothing in it is known to be true until it has been verified.
#[derive(Clone, Debug, PartialEq)]
pub struct StudyCertificate(pub(super) Box<Claims>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Claims {
    pub(super) format: u64,
    pub(super) study: Sketch,
    /// `None` if any number of facilities will do.
    pub(super) p: Option<usize>,
    pub(super) plan: Option<ClaimedPlan>,
    pub(super) lower_bound: f64,
    pub(super) nodes: Vec<Step>,
    /// A proof for the plain problem, in place of `nodes`.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "json::embedded")]
    pub(super) plain: Option<Certificate>,
    /// In format 5, a proof that some row is far, in place of `nodes`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) far: Option<Far>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a plan")]
pub(super) struct ClaimedPlan {
    pub(super) cost: f64,
    pub(super) facilities: Vec<Facility>,
}

/// A facility, and what it is said to serve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a facility")]
pub(super) struct Facility {
    pub(super) site: Stand,
    pub(super) weight: f64,
    pub(super) load: f64,
    /// Its transport, at the rate.
    pub(super) cost: f64,
    /// Those with demand.
    pub(super) rows: Vec<u32>,
    /// One for each of `rows`, or none if it serves them all whole.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) shares: Vec<f64>,
    /// Each of its sources, with the part of its weight that comes from there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) draws: Vec<(usize, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Stand {
    Fixed(usize),
    Candidate(usize),
    Position([f64; 2]),
}

impl StudyCertificate {
    /// Claims that `plan` keeps the study's limits and costs what it says, and that no plan with
    /// this count costs less than `lower_bound`. With no plan, a bound above the most that any
    /// could cost claims that there is none. Under coverage, the bound is on the weight that a plan
    /// leaves uncovered.
    pub fn new(
        study: &Study,
        count: Count,
        plan: Option<&Plan>,
        lower_bound: f64,
        nodes: Vec<StudyNode>,
    ) -> Self {
        let sketch = Sketch::of(study);
        let takes_rows = |node: &StudyNode| match &node.0 {
            Step::Leaf(dual) => dual.whole,
            step => step.is_on_rows(),
        };
        let is_new = study.places_anywhere() && nodes.iter().any(takes_rows);
        Self(Box::new(Claims {
            format: if is_new { WITH_NETWORK } else { sketch.format() },
            study: sketch,
            p: if let Count::Exactly(p) = count { Some(p) } else { None },
            plan: plan.map(|plan| ClaimedPlan::of(study, plan)),
            lower_bound,
            nodes: nodes.into_iter().map(|node| node.0).collect(),
            plain: None,
            far: None,
        }))
    }

    /// Takes the bound from a proof for the plain problem on the same demand and fixed sites. Its
    /// claim is scaled by the rate and the detour, gains the sites' costs, and is rounded down.
    pub fn from_plain(study: &Study, plan: &Plan, plain: Certificate) -> Self {
        let (count, lower_bound) = (Count::Exactly(plain.p), scaled_bound(study, &plain));
        let mut certificate = Self::new(study, count, Some(plan), lower_bound, Vec::new());
        certificate.0.plain = Some(plain);
        certificate
    }

    /// The same proof, beside another plan.
    #[doc(hidden)]
    #[must_use]
    pub fn with_plan(mut self, study: &Study, plan: &Plan) -> Self {
        self.0.plan = Some(ClaimedPlan::of(study, plan));
        self
    }

    /// The number of facilities that the claims are about.
    pub fn count(&self) -> Count {
        self.0.p.map_or(Count::Free, Count::Exactly)
    }

    /// The cost claimed, if there is a plan.
    pub fn cost(&self) -> Option<f64> {
        self.0.plan.as_ref().map(|plan| plan.cost)
    }

    /// The lower bound claimed: on the cost, the weight left uncovered, or the longest distance.
    pub fn lower_bound(&self) -> f64 {
        self.0.lower_bound
    }

    /// Writes the certificate as one line of JSON, with every digit.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, writer: impl Write) -> io::Result<()> {
        json::write(&self.0, writer)
    }
}

/// What the plain problem's bound implies for the study, whose limits can only add to the cost.
pub(super) fn scaled_bound(study: &Study, plain: &Certificate) -> f64 {
    let new = plain.p.saturating_sub(study.fixed().len()) as f64;
    let transport = study.rate() * factor(study) * plain.lower_bound.max(0.0);
    let sites = study.fixed().iter().map(|site| site.handling_cost);
    let handling =
        mul_down(sites.fold(study.anywhere().handling_cost, f64::min), weight_at_least(study));
    (transport + (new * study.anywhere().opening_cost + handling.max(0.0)))
        * (1.0 - 4.0 * f64::EPSILON)
}

fn weight_at_least(study: &Study) -> f64 {
    study.weights().iter().copied().fold(0.0, add_down)
}

impl ClaimedPlan {
    fn of(study: &Study, plan: &Plan) -> Self {
        let idle = |open: &pmedian_study::Facility| Facility {
            site: match open.placement {
                Placement::Fixed(index) => Stand::Fixed(index),
                Placement::Candidate(index) => Stand::Candidate(index),
                Placement::Anywhere(at) => Stand::Position([at.x, at.y]),
            },
            weight: open.weight,
            load: open.load,
            cost: open.transport_cost,
            rows: Vec::new(),
            shares: Vec::new(),
            draws: Vec::new(),
        };
        let mut facilities: Vec<Facility> = plan.facilities().iter().map(idle).collect();
        for service in plan.services().iter().filter(|it| study.has_demand(it.row as usize)) {
            let facility = &mut facilities[service.facility as usize];
            facility.rows.push(service.row);
            facility.shares.push(service.share);
        }
        for flow in plan.flows() {
            let facility = &mut facilities[flow.facility as usize];
            facility.draws.push((flow.source as usize, flow.weight / facility.weight));
        }
        for facility in &mut facilities {
            if facility.shares.iter().all(|&share| share == 1.0) {
                facility.shares = Vec::new();
            }
        }
        Self { cost: plan.cost(), facilities }
    }
}
