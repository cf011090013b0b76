//! All that is to be drawn.

use pmedian_crs::Crs;
use pmedian_geom::{Demand, Metric, Point, Unit};
use pmedian_study::Study;

use super::{Plan, Table, Tiles};

/// Demand and the plans that serve it, ready to draw.
pub struct PlanMap<'a> {
    /// None if the rows have no positions.
    pub(super) demand: Option<&'a Demand>,
    pub(super) study: Option<&'a Study>,
    pub(super) plans: Vec<Plan<'a>>,
    pub(super) title: String,
    /// What the curve measures, and what its dots and its bars mean.
    pub(super) curve: [String; 3],
    pub(super) warnings: Vec<String>,
    pub(super) no_plan: Option<String>,
    pub(super) rows_at_fault: Vec<usize>,
    /// Why there is no plan, in a line; and what is wrong with each of the first rows at fault.
    pub(super) reason: (String, Vec<String>),
    pub(super) today: Vec<(Point, String)>,
    pub(super) lead: (Vec<String>, Vec<Table>),
    pub(super) tables: Vec<Table>,
    pub(super) notes: Vec<String>,
    pub(super) point_name: &'a dyn Fn(usize) -> Option<String>,
    pub(super) candidate_name: &'a dyn Fn(usize) -> Option<String>,
    pub(super) shows_candidates: bool,
    /// What the study's distances are called.
    pub(super) distance_name: &'static str,
    pub(super) crs: Option<&'a Crs>,
    pub(super) outlines: &'a [Vec<Vec<Point>>],
    /// With their credit.
    pub(super) roads: Option<(Vec<Vec<Point>>, String)>,
    pub(super) tiles: Option<Tiles>,
}

impl<'a> PlanMap<'a> {
    /// The map of one plan, which was solved for this demand.
    pub fn new(demand: &'a Demand, plan: Plan<'a>) -> Self {
        Self::empty(Some(demand), None).with_plan(plan)
    }

    /// The map of a study, with no plan until [`Self::with_plan`] adds one.
    ///
    /// It shows the candidates and the maximum distance. Where the nearest facility in a straight
    /// line need not be the one that serves a row, it joins the two by a line, and draws no areas.
    pub fn of(study: &'a Study) -> Self {
        Self::empty(study.demand(), Some(study))
    }

    fn empty(demand: Option<&'a Demand>, study: Option<&'a Study>) -> Self {
        Self {
            demand,
            study,
            plans: Vec::new(),
            title: "Facility plan".to_owned(),
            curve: [
                "Cost",
                "A dot is the cost of a plan.",
                "Its bar is the proven lower bound: no plan costs less.",
            ]
            .map(String::from),
            warnings: Vec::new(),
            no_plan: None,
            rows_at_fault: Vec::new(),
            reason: (String::new(), Vec::new()),
            today: Vec::new(),
            lead: Default::default(),
            tables: Vec::new(),
            notes: Vec::new(),
            point_name: &|_| None,
            candidate_name: &|_| None,
            shows_candidates: true,
            distance_name: "Distance",
            crs: None,
            outlines: &[],
            roads: None,
            tiles: None,
        }
    }

    /// Adds a plan for a larger p. The picture shows the last plan. The page draws the curve of
    /// cost against p through all of them, and lets the reader switch among the last 24 or those about
    /// the cheapest, and fewer if they are large.
    pub fn with_plan(mut self, plan: Plan<'a>) -> Self {
        self.plans.push(plan);
        self
    }

    /// Sets the heading.
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Names what the curve measures, with a sentence on its dots and one on its bars.
    pub fn with_curve(self, measure: &str, dots: &str, bars: &str) -> Self {
        Self { curve: [measure, dots, bars].map(String::from), ..self }
    }

    /// Adds a warning about the input, which stands above everything else.
    pub fn with_warning(mut self, warning: impl Into<String>) -> Self {
        self.warnings.push(warning.into());
        self
    }

    /// Says why there is no plan, or none for some p. A map with no plan rings the rows at fault,
    /// which count from 0.
    pub fn with_no_plan(self, words: impl Into<String>, rows_at_fault: &[usize]) -> Self {
        Self { no_plan: Some(words.into()), rows_at_fault: rows_at_fault.to_vec(), ..self }
    }

    /// Writes on a map with no plan why it has none, and beside the first rows at fault what is
    /// wrong with each. A note may be empty.
    pub fn with_reason(self, words: impl Into<String>, notes: Vec<String>) -> Self {
        Self { reason: (words.into(), notes), ..self }
    }

    /// Marks today's sites, each with its name or an empty one.
    pub fn with_today(self, today: Vec<(Point, String)>) -> Self {
        Self { today, ..self }
    }

    /// Sets what stands above the plans on the page. The first sentence is its headline.
    #[doc(hidden)]
    pub fn with_lead(self, sentences: Vec<String>, tables: Vec<Table>) -> Self {
        Self { lead: (sentences, tables), ..self }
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

    /// Names the candidates, by index, for the details that the page shows on hover.
    pub fn with_candidate_names(self, candidate_name: &'a dyn Fn(usize) -> Option<String>) -> Self {
        Self { candidate_name, ..self }
    }

    /// Leaves out the candidates that were not chosen, as when they are all the nodes of a network.
    pub fn without_candidates(self) -> Self {
        Self { shows_candidates: false, ..self }
    }

    /// Says that the study's distances are only the costs of its lanes.
    #[doc(hidden)]
    pub fn with_lane_costs(self) -> Self {
        Self { distance_name: "Lane cost", ..self }
    }

    /// Names the coordinate system of a plane, which places it on Earth and gives it a unit.
    pub fn with_crs(self, crs: &'a Crs) -> Self {
        Self { crs: Some(crs), ..self }
    }

    /// Gives each row the rings of its polygon, holes included, in the demand's coordinates. Each
    /// takes the colour of its facility. They are left out where dots are merged.
    pub fn with_outlines(self, outlines: &'a [Vec<Vec<Point>>]) -> Self {
        Self { outlines, ..self }
    }

    /// Draws roads, given in longitude and latitude. If they are too many, the last are left out.
    pub fn with_roads(self, roads: Vec<Vec<Point>>, credit: impl Into<String>) -> Self {
        Self { roads: Some((roads, credit.into())), ..self }
    }

    /// Lays a street map under the page's map, if its place on Earth is known. The reader's
    /// browser fetches the tiles; the picture has none.
    pub fn with_tiles(self, tiles: Tiles) -> Self {
        Self { tiles: Some(tiles), ..self }
    }

    /// Whether the rows have positions. Without them, the page and the picture hold only the words.
    pub fn has_map(&self) -> bool {
        self.demand.is_some()
    }

    /// The unit for distances on the ground.
    pub(super) fn unit(&self) -> Unit {
        match self.demand.map(Demand::metric) {
            Some(Metric::GreatCircle(unit)) => unit,
            _ if self.study.and_then(Study::units) == Some(Unit::Miles.symbol()) => Unit::Miles,
            _ => Unit::Kilometres,
        }
    }
}
