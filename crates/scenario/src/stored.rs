//! Findings as JSON, to be brought back beside the same scenario and question in another process.

use pmedian::{
    Answer, AnyCertificate, Cause, Obstacle, Placement, Plan, Point, Share, Status, Study, Target,
};
use serde::{Deserialize, Serialize};

use crate::{Baseline, Error, Findings, Prepared, Scenario};

const FORMAT: u32 = 1;

const STATUSES: [Status; 8] = [
    Status::Optimal,
    Status::TimeLimit,
    Status::Interrupted,
    Status::PrecisionLimit,
    Status::Heuristic,
    Status::Infeasible,
    Status::NoPlan,
    Status::BoundLimit,
];

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    answers: Vec<StoredAnswer>,
    /// Today's plan, and whether it keeps the limits.
    baseline: Option<(StoredPlan, bool)>,
}

#[derive(Serialize, Deserialize)]
struct StoredAnswer {
    p: Option<usize>,
    status: String,
    lower_bound: Option<f64>,
    plan: Option<StoredPlan>,
    certificate: Option<String>,
    target: Option<(Option<f64>, bool, bool)>,
    obstacle: Option<StoredObstacle>,
}

#[derive(Serialize, Deserialize)]
struct StoredPlan {
    new: Vec<StoredPlacement>,
    /// Each row, facility and share. There are none if each row goes to its nearest.
    shares: Option<Vec<(u32, u32, f64)>>,
    transport_cost: f64,
    mean_distance: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPlacement {
    Candidate(usize),
    Anywhere(f64, f64),
}

#[derive(Serialize, Deserialize)]
struct StoredObstacle {
    cause: StoredCause,
    rows: Vec<usize>,
    enough_p: Option<usize>,
    enough_distance: Option<f64>,
    enough_capacity: Option<f64>,
    needs_both: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredCause {
    Unreachable,
    MaxDistance,
    ServiceLevel,
    HeavyRows,
    TotalCapacity { load: f64, capacity: f64 },
    Packing,
}

#[doc(hidden)]
impl Findings {
    /// What [`Prepared::restore`] reads.
    ///
    /// # Errors
    /// If an answer or its certificate cannot be written as JSON.
    pub fn store(&self, scenario: &Scenario) -> Result<String, Error> {
        let answer = |answer| StoredAnswer::of(answer, scenario.study());
        let answers = self.answers().iter().map(answer).collect::<Result<_, _>>()?;
        let today = |today: &Baseline| (StoredPlan::of(&today.plan, false), today.keeps_limits);
        let stored =
            Stored { format: FORMAT, answers, baseline: self.baseline.as_ref().map(today) };
        serde_json::to_string(&stored).map_err(Error::input)
    }
}

#[doc(hidden)]
impl Prepared<'_> {
    /// Brings back findings in place of solving, unless their plans do not fit this scenario.
    ///
    /// # Errors
    /// If the text is of another format, or a plan does not fit.
    pub fn restore(mut self, stored: &str) -> Result<Findings, Error> {
        let misfit = || Error::input("the plan does not fit its files, which must have changed");
        let stored: Stored = serde_json::from_str(stored).map_err(|_| misfit())?;
        if stored.format != FORMAT || stored.answers.is_empty() {
            return Err(misfit());
        }
        let answers = stored.answers.into_iter().map(|own| own.restore(self.scenario.study()));
        let answers = answers.collect::<Option<_>>().ok_or_else(misfit)?;
        let baseline =
            stored.baseline.zip(self.today.take()).map(|((plan, keeps_limits), today)| {
                let plan = if keeps_limits {
                    today.nearest().or_else(|| plan.restore(&today.study))
                } else {
                    Some(today.unlimited)
                };
                Ok::<_, Error>(Baseline { plan: plan.ok_or_else(misfit)?, keeps_limits })
            });
        Ok(self.findings(answers, baseline.transpose()?))
    }
}

impl StoredAnswer {
    fn of(answer: &Answer, study: &Study) -> Result<Self, Error> {
        let is_nearest = |plan: &Plan| {
            Plan::nearest(study, &plan.new_placements())
                .is_ok_and(|nearest| nearest.services() == plan.services())
        };
        let text = |certificate: &AnyCertificate| {
            let mut json = Vec::new();
            certificate.write_json(&mut json).map_err(Error::input)?;
            String::from_utf8(json).map_err(Error::input)
        };
        Ok(Self {
            p: answer.p,
            status: answer.status.name().into(),
            lower_bound: answer.lower_bound,
            plan: answer.plan.as_ref().map(|plan| StoredPlan::of(plan, is_nearest(plan))),
            certificate: answer.certificate.as_ref().map(text).transpose()?,
            target: answer.target.map(|own| (own.mean_distance, own.reached, own.proven_least)),
            obstacle: answer.obstacle.as_ref().map(StoredObstacle::of),
        })
    }

    fn restore(self, study: &Study) -> Option<Answer> {
        let mut answer = Answer::bare(STATUSES.into_iter().find(|own| own.name() == self.status)?);
        (answer.p, answer.lower_bound) = (self.p, self.lower_bound);
        answer.target = self.target.map(|(mean, reached, least)| Target::new(mean, reached, least));
        if let Some(plan) = self.plan {
            answer.plan = Some(plan.restore(study)?);
        }
        if let Some(json) = self.certificate {
            answer.certificate = Some(AnyCertificate::read_json(json.as_bytes()).ok()?);
        }
        if let Some(obstacle) = self.obstacle {
            answer.obstacle = Some(obstacle.restore(study)?);
        }
        Some(answer)
    }
}

impl StoredPlan {
    fn of(plan: &Plan, is_nearest: bool) -> Self {
        let new = plan.facilities().iter().filter_map(|facility| match facility.placement {
            Placement::Fixed(_) => None,
            Placement::Candidate(index) => Some(StoredPlacement::Candidate(index)),
            Placement::Anywhere(Point { x, y }) => Some(StoredPlacement::Anywhere(x, y)),
        });
        let shares = plan.services().iter().map(|own| (own.row, own.facility, own.share));
        Self {
            new: new.collect(),
            shares: (!is_nearest).then(|| shares.collect()),
            transport_cost: plan.transport_cost(),
            mean_distance: plan.mean_distance(),
        }
    }

    fn restore(self, study: &Study) -> Option<Plan> {
        let placement = |stored| match stored {
            StoredPlacement::Candidate(index) => Placement::Candidate(index),
            StoredPlacement::Anywhere(x, y) => Placement::Anywhere(Point::new(x, y)),
        };
        let new: Vec<_> = self.new.into_iter().map(placement).collect();
        let share = |(row, facility, share)| Share { row, facility, share };
        let plan = match self.shares {
            Some(shares) => Plan::new(study, &new, &Vec::from_iter(shares.into_iter().map(share))),
            None => Plan::nearest(study, &new),
        };
        plan.ok()?.with_totals(self.transport_cost, self.mean_distance)
    }
}

impl StoredObstacle {
    fn of(obstacle: &Obstacle) -> Self {
        let &Obstacle { enough_p, enough_distance, enough_capacity, needs_both, .. } = obstacle;
        let cause = match obstacle.cause {
            Cause::Unreachable => StoredCause::Unreachable,
            Cause::MaxDistance => StoredCause::MaxDistance,
            Cause::ServiceLevel => StoredCause::ServiceLevel,
            Cause::HeavyRows => StoredCause::HeavyRows,
            Cause::TotalCapacity { load, capacity } => {
                StoredCause::TotalCapacity { load, capacity }
            }
            _ => StoredCause::Packing,
        };
        let rows = obstacle.rows.clone();
        Self { cause, rows, enough_p, enough_distance, enough_capacity, needs_both }
    }

    fn restore(self, study: &Study) -> Option<Obstacle> {
        let cause = match self.cause {
            StoredCause::Unreachable => Cause::Unreachable,
            StoredCause::MaxDistance => Cause::MaxDistance,
            StoredCause::ServiceLevel => Cause::ServiceLevel,
            StoredCause::HeavyRows => Cause::HeavyRows,
            StoredCause::TotalCapacity { load, capacity } => {
                Cause::TotalCapacity { load, capacity }
            }
            StoredCause::Packing => Cause::Packing,
        };
        let mut own = Obstacle::bare(cause, self.rows);
        (own.enough_p, own.enough_distance) = (self.enough_p, self.enough_distance);
        (own.enough_capacity, own.needs_both) = (self.enough_capacity, self.needs_both);
        own.rows.iter().all(|&row| row < study.weights().len()).then_some(own)
    }
}
