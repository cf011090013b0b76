//! A plan with its words, figures and tables.

use pmedian_geom::{Point, Solution};
use pmedian_study::{Facility, Placement, Study};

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
    /// For each facility, the ring within which it may move; and the percent that this may cost.
    pub(super) leeway: (Vec<Vec<Point>>, f64),
    pub(super) names: Vec<String>,
    pub(super) source_names: Vec<String>,
    /// Empty unless they are shared with other plans.
    pub(super) colours: Vec<&'static str>,
    pub(super) is_cheapest: bool,
    /// The name and the study of the scenario that it is for.
    pub(super) scenario: Option<(String, &'a Study)>,
    pub(super) decision: Option<String>,
    pub(super) badge: Option<String>,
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
            leeway: (Vec::new(), 0.0),
            names: Vec::new(),
            source_names: Vec::new(),
            colours: Vec::new(),
            is_cheapest: false,
            scenario: None,
            decision: None,
            badge: None,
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

    /// Gives each facility the edge of the area in which it could stand, for at most this many
    /// percent more cost. The rings are in the demand's coordinates, and may be empty.
    pub fn with_leeway(self, rings: Vec<Vec<Point>>, percent: f64) -> Self {
        Self { leeway: (rings, percent), ..self }
    }

    /// Names the facilities, in order. One whose name is empty goes by its number.
    pub fn with_names(self, names: Vec<String>) -> Self {
        Self { names, ..self }
    }

    /// Names the study's sources, in order.
    pub fn with_source_names(self, source_names: Vec<String>) -> Self {
        Self { source_names, ..self }
    }

    /// Says whether this is the cheapest of the map's plans, which the page marks and opens on.
    pub fn with_cheapest(self, is_cheapest: bool) -> Self {
        Self { is_cheapest, ..self }
    }

    /// Makes it the plan of a scenario, whose study has the map's rows and its own limits. The page
    /// then offers the plans by name, opens on the first, and draws no curve.
    #[doc(hidden)]
    pub fn with_scenario(self, name: &str, study: &'a Study) -> Self {
        Self { scenario: Some((name.to_owned(), study)), ..self }
    }

    /// Its scenario's study, or else this one.
    pub(super) fn study(&self, of_map: Option<&'a Study>) -> Option<&'a Study> {
        self.scenario.as_ref().map(|own| own.1).or(of_map)
    }

    /// Sets the sentence that the page leads with: what to do, and what comes of it.
    pub fn with_decision(self, sentence: impl Into<String>) -> Self {
        Self { decision: Some(sentence.into()), ..self }
    }

    /// Sums up the status in a few words, which the page shows above it.
    pub fn with_badge(self, words: impl Into<String>) -> Self {
        Self { badge: Some(words.into()), ..self }
    }

    /// Each facility's colour as `#rrggbb`, once [`share_colours`](super::share_colours) has set it.
    pub fn colours(&self) -> &[&'static str] {
        &self.colours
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

    /// Whether a facility has a capacity, and uses all of it.
    pub(super) fn is_full(&self, facility: usize) -> bool {
        let Source::Plan(plan) = self.source else { return false };
        let open = &plan.facilities()[facility];
        open.capacity.is_some_and(|room| room > 0.0 && open.load / room >= 1.0 - Study::ROUNDING)
    }

    /// What tells each facility's site from any other: its position, or else its place in the study.
    pub(super) fn places(&self) -> Vec<(u8, u64, u64)> {
        let position = |at: Point| (0, at.x.to_bits(), at.y.to_bits());
        let place = |open: &Facility| match (open.position, open.placement) {
            (Some(at), _) | (_, Placement::Anywhere(at)) => position(at),
            (_, Placement::Fixed(index)) => (1, index as u64, 0),
            (_, Placement::Candidate(index)) => (2, index as u64, 0),
        };
        match self.source {
            Source::Solution(solution) => solution.sites().iter().copied().map(position).collect(),
            Source::Plan(plan) => plan.facilities().iter().map(place).collect(),
        }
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
