//! What solving a study gives.

use pmedian_certificate::AnyCertificate;
use pmedian_geom::Progress;
use pmedian_study::{Objective, Plan};
use serde::{Deserialize, Serialize};

use crate::Status;

/// A plan, or the lack of one, and what is proven of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The number of facilities asked for, or else the number chosen, if there is a plan.
    pub p: Option<usize>,
    /// The best plan found. There is none if the status is `Infeasible` or `NoPlan`.
    pub plan: Option<Plan>,
    /// No plan costs less, whatever the status. It is `None` if no bound was sought, or if no plan
    /// exists, or if the objective is not the cost.
    pub lower_bound: Option<f64>,
    /// The same for any objective: no plan has a better [value](Self::value).
    pub bound: Option<f64>,
    /// How the solve ended.
    pub status: Status,
    /// The evidence for the cost and the bound, or that no plan exists, if it was asked for.
    pub certificate: Option<AnyCertificate>,
    /// How far the search for the fewest facilities got, if that was asked for.
    pub target: Option<Target>,
    /// Why there is no plan, and what would give one.
    pub obstacle: Option<Obstacle>,
}

impl Answer {
    /// The plan's cost, covered weight or longest distance, as the objective is.
    pub fn value(&self) -> Option<f64> {
        self.plan.as_ref().map(Plan::value)
    }

    /// The difference of the value and the bound, over the value. At a value of 0 it is 0 if they
    /// agree, and otherwise 1.
    pub fn gap(&self) -> Option<f64> {
        let plan = self.plan.as_ref()?;
        match plan.objective() {
            Objective::Cost => Progress::new(0, plan.cost(), self.lower_bound).gap(),
            other => Some(other.gap(plan.value(), self.bound?)),
        }
    }
}

/// The result of a search for the fewest facilities.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// The mean distance asked for, if it was not only the limits that had to be met.
    pub mean_distance: Option<f64>,
    /// Whether the plan meets the target.
    pub reached: bool,
    /// Whether it does, and a bound shows that no fewer facilities can.
    pub proven_least: bool,
    /// Bounds show that no fewer facilities can meet it. From here up to the plan's, each p is still open.
    pub fewest_possible: usize,
}

/// Why a study has no plan. Each remedy has been tried, and is enough on its own unless
/// [`Self::needs_both`] is set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Obstacle {
    /// What stands in the way.
    pub cause: Cause,
    /// The rows at fault, from 0: those that no site can serve, or else those left out by the best
    /// attempt. It is empty if the fault lies with no row in particular.
    pub rows: Vec<usize>,
    /// A number of facilities that would do.
    pub enough_p: Option<usize>,
    /// A maximum distance that would do.
    pub enough_distance: Option<f64>,
    /// Whether it is proven that no distance would do that is shorter by more than its last digit.
    #[serde(default)]
    pub is_least_distance: bool,
    /// The share of the weight, from 0 to 1, that a search could serve within the maximum distance.
    #[serde(default)]
    pub covered_share: Option<f64>,
    /// A capacity that would do, if every facility that has one had at least this.
    pub enough_capacity: Option<f64>,
    /// A least load that would do, if no facility's were more than this.
    #[serde(default)]
    pub enough_min_load: Option<f64>,
    /// A number of new facilities that would do.
    #[serde(default)]
    pub enough_max_new: Option<usize>,
    /// A capacity that would do, if every source that has one had at least this.
    #[serde(default)]
    pub enough_source_capacity: Option<f64>,
    /// Whether there is a plan once the areas are taken away.
    #[serde(default)]
    pub does_without_areas: bool,
    /// Whether that distance and that capacity would do only together.
    pub needs_both: bool,
    /// Whether the solve ended before its time was up, so that more time would not help.
    #[serde(default)]
    pub ended_by_itself: bool,
}

/// The limit that leaves a study with no plan.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The table has no distance to the rows from any site, or from any p sites together.
    Unreachable,
    /// The rows cannot be served within the maximum distance.
    MaxDistance,
    /// Too little of the weight can be within the maximum distance.
    ServiceLevel,
    /// The rows are heavier than any facility that reaches them, and may not be split.
    HeavyRows,
    /// The facilities cannot hold the whole load.
    TotalCapacity {
        /// The sum of the loads.
        load: f64,
        /// The most that the facilities hold together.
        capacity: f64,
    },
    /// There is room in all, but the rows cannot be fitted into it.
    Packing,
    /// The budget does not pay for the facilities that are asked for, or needed.
    Budget,
    /// The candidates that are kept or shut leave no plan.
    SiteCounts,
    /// The facilities cannot all have their least loads.
    MinLoad,
    /// Too few facilities may be new.
    MaxNew,
    /// The sources cannot send all the weight to the facilities.
    SourceCapacity,
    /// The areas bar the ground that a plan needs.
    Areas,
}

impl Cause {
    /// Its name in the command's JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreachable => "unreachable",
            Self::MaxDistance => "max_distance",
            Self::ServiceLevel => "service_level",
            Self::HeavyRows => "heavy_rows",
            Self::TotalCapacity { .. } => "total_capacity",
            Self::Packing => "packing",
            Self::Budget => "budget",
            Self::SiteCounts => "site_counts",
            Self::MinLoad => "min_load",
            Self::MaxNew => "max_new",
            Self::SourceCapacity => "source_capacity",
            Self::Areas => "areas",
        }
    }
}
