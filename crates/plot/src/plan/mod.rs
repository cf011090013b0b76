//! The map of a solved problem, as an SVG picture or as one HTML page that works offline.
//!
//! Longitude and latitude are drawn in an equal-area projection centred on the demand. Above
//! 50,000 points, neighbours are merged into one dot. All text is shown as text, never as markup.

mod areas;
mod curve;
mod dots;
mod grid;
mod key;
mod layout;
mod numbers;
mod page;
mod path;
mod picture;
mod projection;
mod scene;
mod table;

use pmedian_geom::{Demand, Solution};

pub use table::Table;

/// Demand and one or more plans that serve it, ready to draw.
pub struct PlanMap<'a> {
    demand: &'a Demand,
    plans: Vec<Plan<'a>>,
    title: String,
    tables: Vec<Table>,
    notes: Vec<String>,
    point_name: &'a dyn Fn(usize) -> Option<String>,
}

impl<'a> PlanMap<'a> {
    /// The map of one plan, which was solved for this demand.
    pub fn new(demand: &'a Demand, plan: Plan<'a>) -> Self {
        let title = "Facility plan".to_owned();
        let (tables, notes) = (Vec::new(), Vec::new());
        Self { demand, plans: vec![plan], title, tables, notes, point_name: &|_| None }
    }

    /// Adds a plan for a larger p. The picture shows the last plan. The page draws the curve of
    /// cost against p through all of them, and lets the reader switch among the last 24, or
    /// fewer if they are large.
    pub fn with_plan(mut self, plan: Plan<'a>) -> Self {
        self.plans.push(plan);
        self
    }

    /// Sets the heading.
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a table that the page shows whichever plan is chosen.
    pub fn with_table(mut self, table: Table) -> Self {
        self.tables.push(table);
        self
    }

    /// Adds a line to the foot of the page, such as the source of the data.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Names the demand points, by index, for the details that the page shows on hover.
    pub fn with_point_names(self, point_name: &'a dyn Fn(usize) -> Option<String>) -> Self {
        Self { point_name, ..self }
    }

    /// The map of the last plan as an SVG document.
    pub fn to_svg(&self) -> String {
        picture::Picture::new(self).to_string()
    }

    /// The page: a map that pans and zooms, with the plans' figures and tables.
    pub fn to_html(&self) -> String {
        page::Page::new(self).to_string()
    }
}

/// One solution, and what to say of it.
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    solution: &'a Solution,
    lower_bound: Option<f64>,
    status: Option<Status>,
    figures: Vec<(String, String)>,
    facilities: Option<Table>,
    tables: Vec<Table>,
}

#[derive(Clone, Debug)]
struct Status {
    proven: bool,
    words: String,
}

impl<'a> Plan<'a> {
    /// The plan that opens a solution's sites. They are numbered from 1, in its order.
    pub fn new(solution: &'a Solution) -> Self {
        Self {
            solution,
            lower_bound: None,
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
}
