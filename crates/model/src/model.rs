//! The parts of a model, and the plans that follow from a solver's choices.

use pmedian_study::geom::{Demand, Point};
use pmedian_study::{Breach, Count, DistanceTable, Placement, Plan, Share, Study};

use crate::Ruler;

/// The fraction by which a plan may pass a capacity or the allowance of a tier.
pub const ROUNDING: f64 = Study::ROUNDING;

/// Rows to serve, sites to choose from, what a pair costs, and the constraints on the side.
#[derive(Clone, Debug)]
pub struct Model<'a> {
    /// It costs and checks each plan.
    pub(crate) study: &'a Study,
    pub rows: Rows<'a>,
    /// The fixed sites, and then the candidates.
    pub sites: Vec<SiteOption>,
    /// How many of those are fixed.
    pub fixed: usize,
    /// A new facility, if there are no candidates.
    pub anywhere: Option<SiteOption>,
    pub has_capacity: bool,
    /// Whether whole distances give every plan of whole rows a whole cost.
    pub has_whole_costs: bool,
    pub costs: Costs<'a>,
    pub tier: Option<Tier>,
}

#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    /// Their positions, if they have any.
    pub demand: Option<&'a Demand>,
    pub weights: &'a [f64],
    pub total_weight: f64,
    pub loads: &'a [f64],
    /// The cost of a unit of weight over a unit of distance.
    pub rate: f64,
    /// Whether a row may be shared among facilities.
    pub split: bool,
}

/// A facility that is open, or may be.
#[derive(Clone, Copy, Debug, Default)]
pub struct SiteOption {
    /// It matters only where distances are straight.
    pub position: Point,
    pub opening_cost: f64,
    /// What a unit of weight costs there, as a distance that would cost the same.
    pub surcharge: f64,
    /// Infinite if there is no limit.
    pub capacity: f64,
}

/// Where distances come from, and how far a row may be served.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'a> {
    /// A column for each site, unless distances are straight.
    pub table: Option<&'a DistanceTable>,
    /// Whether rows that are near on the map are near by this measure.
    pub follows_map: bool,
    /// What the metric's distances are multiplied by, before they are rounded down.
    pub factor: f64,
    pub round_down: bool,
    pub ruler: Ruler,
    pub limit: Option<Limit>,
}

/// A limit on distance.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub distance: f64,
    /// More than the rounding error of a distance near the limit.
    pub slack: f64,
}

/// A tier of service: only so much weight is served from beyond a distance.
#[derive(Clone, Copy, Debug)]
pub struct Tier {
    pub limit: Limit,
    pub far_weight: f64,
}

impl Limit {
    /// The longest distance that counts as within it.
    pub fn reach(self) -> f64 {
        self.distance + 2.0 * self.slack
    }
}

impl Rows<'_> {
    pub fn count(&self) -> usize {
        self.weights.len()
    }

    /// Whether a row must be served: it has a weight or a load.
    pub fn has_demand(&self, row: usize) -> bool {
        self.weights[row] > 0.0 || self.loads[row] > 0.0
    }

    /// The cost of a unit of distance for all the rows together.
    pub fn total_rate(&self) -> f64 {
        self.rate * self.total_weight
    }
}

impl Costs<'_> {
    /// The distance for one from the metric or the table.
    #[inline]
    pub fn finish(&self, measured: f64) -> f64 {
        if self.round_down { (self.factor * measured).floor() } else { self.factor * measured }
    }
}

impl<'a> Model<'a> {
    pub fn candidates(&self) -> &[SiteOption] {
        &self.sites[self.fixed..]
    }

    /// Whether new facilities go at candidates, and not anywhere.
    pub fn is_listed(&self) -> bool {
        self.anywhere.is_none()
    }

    /// The rows' positions, if distances are measured between those.
    pub fn straight(&self) -> Option<&'a Demand> {
        self.rows.demand.filter(|_| self.costs.table.is_none())
    }

    /// A facility anywhere. Among candidates it stands for none, and has no cost and no limit.
    pub fn new_site(&self) -> SiteOption {
        self.anywhere.unwrap_or(SiteOption { capacity: f64::INFINITY, ..SiteOption::default() })
    }

    /// The least and the greatest surcharge.
    pub fn surcharges(&self) -> [f64; 2] {
        let all = self.sites.iter().chain(&self.anywhere).map(|site| site.surcharge);
        all.fold([f64::INFINITY, 0.0], |[least, most], next| [least.min(next), most.max(next)])
    }

    pub fn site(&self, placement: Placement) -> SiteOption {
        match placement {
            Placement::Fixed(index) => self.sites[index],
            Placement::Candidate(index) => self.candidates()[index],
            Placement::Anywhere(position) => SiteOption { position, ..self.new_site() },
        }
    }

    /// No row is served from farther than this, which may be infinite.
    pub fn reach(&self) -> f64 {
        self.costs.limit.map_or(f64::INFINITY, Limit::reach)
    }

    /// The shortest distance at which anything changes for a row.
    pub fn inner_limit(&self) -> Option<Limit> {
        self.tier.map(|tier| tier.limit).or(self.costs.limit)
    }

    /// The distance from a facility to a row, or infinity.
    pub fn distance(&self, placement: Placement, row: usize) -> f64 {
        self.study.distance(placement, row)
    }

    /// The sum of the loads, and the most that so many facilities could hold.
    pub fn load_and_capacity(&self, count: Count) -> (f64, f64) {
        self.study.load_and_capacity(count)
    }

    /// The plan in which each row goes to its nearest facility.
    ///
    /// # Errors
    /// If that breaks a limit.
    pub fn nearest(&self, new: &[Placement]) -> Result<Plan, Breach> {
        Plan::nearest(self.study, new)
    }

    /// The plan with these shares.
    ///
    /// # Errors
    /// If they break a limit.
    pub fn plan(&self, new: &[Placement], shares: &[Share]) -> Result<Plan, Breach> {
        Plan::new(self.study, new, shares)
    }

    /// The same problem, but that rows may be split.
    pub fn with_split_rows(&self) -> Option<Study> {
        self.study.to_builder().split(true).build().ok()
    }

    /// The same problem on merged rows, which may be split.
    pub fn with_merged_rows(&self, demand: Demand, loads: Vec<f64>) -> Option<Study> {
        self.study.to_builder().rows(demand, loads).split(self.has_capacity).build().ok()
    }
}
