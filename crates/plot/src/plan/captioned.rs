//! A plan with its words, figures and tables.

use pmedian_geom::{Point, Solution};
use pmedian_study::{Facility, Placement};

use super::Table;

/// One plan, and what to say of it.
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    pub(super) source: Source<'a>,
    pub(super) lower_bound: Option<f64>,
    /// What the curve shows, if not the cost.
    value: Option<f64>,
    /// The distance that counts as near, if not the study's maximum.
    pub(super) radius: Option<f64>,
    /// For each facility, the lines of the roads that it reaches.
    pub(super) reach: Vec<Vec<Vec<Point>>>,
    pub(super) status: Option<Status>,
    pub(super) figures: Vec<(String, String)>,
    pub(super) facilities: Option<Table>,
    pub(super) tables: Vec<Table>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Source<'a> {
    /// Each point goes to its nearest site.
    Solution(&'a Solution),
    Plan(&'a pmedian_study::Plan),
}

#[derive(Clone, Debug)]
pub(super) struct Status {
    pub(super) proven: bool,
    pub(super) words: String,
}

impl<'a> Plan<'a> {
    /// The plan that opens a solution's sites. They are numbered from 1, in its order.
    pub fn new(solution: &'a Solution) -> Self {
        Self::from_source(Source::Solution(solution))
    }

    /// A study's plan, drawn as it serves the rows. Facilities are numbered from 1, in its order.
    pub fn of(plan: &'a pmedian_study::Plan) -> Self {
        Self::from_source(Source::Plan(plan))
    }

    fn from_source(source: Source<'a>) -> Self {
        Self {
            source,
            lower_bound: None,
            value: None,
            radius: None,
            reach: Vec::new(),
            status: None,
            figures: Vec::new(),
            facilities: None,
            tables: Vec::new(),
        }
    }

    /// Sets the lower bound that the curve shows beside the cost.
    pub fn with_lower_bound(self, lower_bound: Option<f64>) -> Self {
        Self { lower_bound, ..self }
    }

    /// Sets what the curve shows in place of the cost, and the bound beside it, above or below.
    /// [`PlanMap::with_curve`](super::PlanMap::with_curve) names them.
    pub fn with_value(self, value: f64, bound: Option<f64>) -> Self {
        Self { value: Some(value), lower_bound: bound, ..self }
    }

    /// Draws the facilities' circles at this distance, and rings the rows that are served from
    /// farther away. Without it, that is the study's maximum distance.
    pub fn with_radius(self, radius: Option<f64>) -> Self {
        Self { radius, ..self }
    }

    /// Gives each facility the roads that it reaches, in longitude and latitude. They are drawn in
    /// its colour, in place of the lines to its rows.
    pub fn with_reach(self, reach: Vec<Vec<Vec<Point>>>) -> Self {
        Self { reach, ..self }
    }

    /// Says whether the plan is proven optimal, and the same in a sentence or two.
    pub fn with_status(self, proven: bool, words: impl Into<String>) -> Self {
        Self { status: Some(Status { proven, words: words.into() }), ..self }
    }

    /// Adds a headline figure, such as the mean distance.
    pub fn with_figure(mut self, label: impl Into<String>, value: impl Into<String>) -> Self {
        self.figures.push((label.into(), value.into()));
        self
    }

    /// Sets the table with one row for each site, in order. Hovering over a site shows its row.
    pub fn with_facilities(self, table: Table) -> Self {
        Self { facilities: Some(table), ..self }
    }

    /// Adds a table below the facilities.
    pub fn with_table(mut self, table: Table) -> Self {
        self.tables.push(table);
        self
    }

    pub(super) fn value(&self) -> f64 {
        self.value.unwrap_or_else(|| match self.source {
            Source::Solution(solution) => solution.cost(),
            Source::Plan(plan) => plan.cost(),
        })
    }

    /// Each facility's position, if it is known, and whether it is fixed.
    pub(super) fn sites(&self) -> Vec<(Option<Point>, bool)> {
        match self.source {
            Source::Solution(solution) => {
                let fixed = solution.sites().len() - solution.new_sites().len();
                solution.sites().iter().enumerate().map(|(k, &at)| (Some(at), k < fixed)).collect()
            }
            Source::Plan(plan) => {
                let site = |open: &Facility| {
                    (open.position, matches!(open.placement, Placement::Fixed(_)))
                };
                plan.facilities().iter().map(site).collect()
            }
        }
    }
}
