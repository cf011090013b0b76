//! The parts of a model, and the plans that follow from a solver's choices.

use std::sync::Arc;

use pmedian_study::geom::{Demand, Point};
use pmedian_study::{Breach, Count, DistanceTable, Flow, Placement, Plan, Share, Study};

use crate::{Border, Ruler, Supply, Vector};

/// The fraction by which a plan may pass a capacity, a tier's allowance or a side constraint.
pub const ROUNDING: f64 = Study::ROUNDING;
/// A bound counts such a limit this many times over: a little more than a plan or the checker may.
pub const ROOM: f64 = 1.0 + 1.05 * ROUNDING;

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
    /// A new facility anywhere, less its supply. Any candidates beside it are today's sites.
    pub anywhere: Option<SiteOption>,
    /// The most of those that a plan may have.
    pub most_anywhere: Option<usize>,
    /// Of the ground that they may take, if areas limit it.
    pub border: Option<Border<'a>>,
    /// The candidates that areas shut, in ascending order. A side constraint says so too.
    pub barred: &'a [usize],
    /// What it costs to close all of today's sites. A site that stays open takes its part off again.
    pub closing_cost: f64,
    pub supply: Supply<'a>,
    /// Whether some site limits its load, from above or from below.
    pub has_capacity: bool,
    pub has_min_load: bool,
    /// If not, each row takes its own best among the open facilities.
    pub shares_may_pay: bool,
    /// Whether whole distances give every plan of whole rows a whole cost.
    pub has_whole_costs: bool,
    pub costs: Costs<'a>,
    /// Their distances rise, and none passes the limit.
    pub tiers: Vec<Tier>,
    pub sides: Vec<Side>,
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
    pub unserved: Unserved<'a>,
}

/// What it costs to leave a row unserved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unserved<'a> {
    Barred,
    /// For each row, so much for each unit of its weight.
    Priced(&'a [f64]),
    /// Its weight, since the objective is coverage.
    Weight,
}

/// A facility that is open, or may be.
#[derive(Clone, Copy, Debug, Default)]
pub struct SiteOption {
    /// It matters only where distances are straight.
    pub position: Point,
    /// Less any closing cost, so it may be below 0.
    pub opening_cost: f64,
    pub min_load: f64,
    /// What a unit of weight costs to supply and to handle there, as a distance that would cost the same.
    pub surcharge: f64,
    /// Infinite if there is no limit.
    pub capacity: f64,
}

/// Where distances come from, and how far a row may be served.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'a> {
    /// A column for each site, unless distances are straight.
    pub table: Option<&'a DistanceTable>,
    /// Whether the table holds the costs of lanes. Tiers then go by [`Model::distance`].
    pub has_lanes: bool,
    /// Whether rows that are near on the map are near by this measure.
    pub follows_map: bool,
    /// What the metric's distances are multiplied by, before they are rounded down.
    pub factor: f64,
    pub round_down: bool,
    pub ruler: Ruler,
    /// How much of a distance is paid for: all of it, or under coverage none.
    pub slope: f64,
    pub limit: Option<Limit>,
}

/// A limit on distance.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub distance: f64,
    /// More than the rounding error of a distance near the limit.
    pub slack: f64,
}

/// A tier of service: only so much weight is unserved, or served from beyond a distance.
#[derive(Clone, Copy, Debug)]
pub struct Tier {
    pub limit: Limit,
    pub far_weight: f64,
}

/// A side constraint: the coefficients of the open candidates add up to at most a limit.
#[derive(Clone, Debug)]
pub struct Side {
    /// Candidates in ascending order, with their coefficients, which are about 1 in size.
    pub members: Arc<[(u32, f64)]>,
    /// The coefficient of a facility anywhere.
    pub anywhere: f64,
    pub limit: f64,
    /// What the study's own figures were divided by.
    pub unit: f64,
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

    /// Whether a row asks to be served: it has a weight or a load.
    pub fn has_demand(&self, row: usize) -> bool {
        self.weights[row] > 0.0 || self.loads[row] > 0.0
    }

    pub fn may_go_unserved(&self) -> bool {
        !matches!(self.unserved, Unserved::Barred)
    }

    /// For the whole row, and infinite if it must be served.
    pub fn unserved_cost(&self, row: usize) -> f64 {
        match self.unserved {
            Unserved::Barred => f64::INFINITY,
            Unserved::Priced(costs) => costs[row] * self.weights[row],
            Unserved::Weight => self.weights[row],
        }
    }

    /// The sum of the costs of the rows that may go unserved.
    pub fn total_unserved_cost(&self) -> f64 {
        let rows = 0..if self.may_go_unserved() { self.count() } else { 0 };
        rows.fold(0.0, |sum, row| sum + self.unserved_cost(row))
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

    /// Whether today's sites may stay or close, beside new ones anywhere.
    pub fn is_mixed(&self) -> bool {
        self.anywhere.is_some() && self.sites.len() > self.fixed
    }

    /// Whether the model has a term that a part of it, or a coarser copy, does not carry over.
    pub fn has_network_terms(&self) -> bool {
        self.closing_cost > 0.0
            || self.has_min_load
            || self.supply.is_shared
            || self.study.lane_costs().is_some()
            || self.is_mixed()
    }

    /// The rows' positions, if distances are measured between those.
    pub fn straight(&self) -> Option<&'a Demand> {
        self.rows.demand.filter(|_| self.costs.table.is_none())
    }

    /// A facility anywhere. Among candidates it stands for none, and has no cost and no limit.
    pub fn new_site(&self) -> SiteOption {
        self.anywhere.unwrap_or(SiteOption { capacity: f64::INFINITY, ..SiteOption::default() })
    }

    /// The least and the greatest surcharge, with no supply counted for a facility anywhere.
    pub fn surcharges(&self) -> [f64; 2] {
        let all = self.sites.iter().chain(&self.anywhere).map(|site| site.surcharge);
        all.fold([f64::INFINITY, 0.0], |[least, most], next| [least.min(next), most.max(next)])
    }

    pub fn site(&self, placement: Placement) -> SiteOption {
        match placement {
            Placement::Fixed(index) => self.sites[index],
            Placement::Candidate(index) => self.candidates()[index],
            Placement::Anywhere(position) => {
                let surcharge = self.new_site().surcharge + self.supply.surcharge(placement);
                SiteOption { position, surcharge, ..self.new_site() }
            }
        }
    }

    /// No row is served from farther than this, which may be infinite.
    pub fn reach(&self) -> f64 {
        self.costs.limit.map_or(f64::INFINITY, Limit::reach)
    }

    /// The shortest distance at which anything changes for a row.
    pub fn inner_limit(&self) -> Option<Limit> {
        self.tiers.first().map(|tier| tier.limit).or(self.costs.limit)
    }

    /// Each tier's reach, and last the limit's. A pair is in the *band* of the first that holds it.
    pub fn band_reaches(&self) -> Vec<f64> {
        self.tiers.iter().map(|tier| tier.limit.reach()).chain([self.reach()]).collect()
    }

    pub fn is_coverage(&self) -> bool {
        matches!(self.rows.unserved, Unserved::Weight)
    }

    /// What a gap is a part of, for a plan with this [loss](Plan::loss).
    pub fn value(&self, loss: f64) -> f64 {
        if self.is_coverage() { (self.rows.total_weight - loss).max(0.0) } else { loss }
    }

    /// The bound that proves a plan with this loss to within a gap.
    pub fn bound_within(&self, gap: f64, loss: f64) -> f64 {
        if self.is_coverage() { loss - gap * self.value(loss) } else { loss * (1.0 - gap) }
    }

    /// Whether even the cheapest set of so many facilities passes the budget, or the most new ones.
    pub fn is_over_budget(&self, count: Count) -> bool {
        self.study.budget().is_some_and(|most| self.study.least_opening_cost(count) > most * ROOM)
            || self.study.needs_too_many_new(count)
    }

    /// The listed site of this number.
    pub fn placement(&self, site: usize) -> Placement {
        self.study.placement(site)
    }

    /// What a unit of weight pays for a pair that is this far apart, as a distance; or infinity.
    pub fn paid(&self, placement: Placement, row: usize, distance: f64) -> f64 {
        let lane = self.costs.table.filter(|_| self.study.lane_costs().is_some()).map(|table| {
            let site = match placement {
                Placement::Fixed(index) => index,
                Placement::Candidate(index) => self.fixed + index,
                Placement::Anywhere(_) => unreachable!("lanes need candidates"),
            };
            table.columns()[site].distance(row)
        });
        let entry = lane.unwrap_or(distance);
        if entry.is_finite() { self.costs.slope * entry } else { entry }
    }

    /// Whether the areas leave too few sites for so many facilities.
    pub fn lacks_ground(&self, count: Count) -> bool {
        self.study.lacks_ground(count)
    }

    /// The position, or else the nearest at which a new facility may stand.
    #[inline]
    pub fn snapped(&self, at: Vector) -> Vector {
        self.border.map_or(at, |border| border.snapped(at))
    }

    /// Two corners of the box around the areas, where those may draw a facility away from the rows.
    pub fn area_corners(&self) -> impl Iterator<Item = Point> + use<> {
        let bounds = self.border.and_then(|border| border.region.bounds());
        bounds.into_iter().flat_map(|bounds| [bounds.min, bounds.max])
    }

    /// The distance from a facility to a row, or infinity.
    pub fn distance(&self, placement: Placement, row: usize) -> f64 {
        self.study.distance(placement, row)
    }

    /// The sum of the loads, and the most that so many facilities could hold.
    pub fn load_and_capacity(&self, count: Count) -> (f64, f64) {
        self.study.load_and_capacity(count)
    }

    /// The plan in which each row takes its own best.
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

    /// The same with these flows.
    ///
    /// # Errors
    /// If they break a limit.
    pub fn supplied(
        &self,
        new: &[Placement],
        shares: &[Share],
        flows: &[Flow],
    ) -> Result<Plan, Breach> {
        Plan::supplied(self.study, new, shares, flows)
    }
}
