//! A study in the making.

use std::sync::{Arc, OnceLock};

use pmedian_geom::{Demand, Unit};

use crate::checks::{check_lengths, check_numbers, check_positions, conflict};
use crate::terms::{Rows, Terms};
use crate::{
    DistanceTable, Distances, Network, Objective, Site, SiteCount, Source, Study, StudyError, Tier,
};

/// Gathers the parts of a [`Study`], in any order. [`Self::build`] checks them.
#[derive(Clone, Debug)]
#[must_use]
pub struct StudyBuilder {
    pub(crate) terms: Terms,
    costs_are_per_row: bool,
    detour: Option<f64>,
    unit_scale: f64,
}

impl Study {
    /// Starts from the plain problem: sites anywhere, straight distances, no costs and no limits.
    pub fn builder(demand: impl Into<Arc<Demand>>) -> StudyBuilder {
        StudyBuilder::new(Rows::Located(demand.into()))
    }

    /// Starts from rows that have weights and no positions. They need a table of distances.
    pub fn builder_without_positions(weights: Vec<f64>) -> StudyBuilder {
        StudyBuilder::new(Rows::Unlocated(weights.into()))
    }

    /// Starts a variation of this study.
    pub fn to_builder(&self) -> StudyBuilder {
        StudyBuilder::of(self.terms.clone())
    }
}

impl StudyBuilder {
    fn new(rows: Rows) -> Self {
        let terms = Terms {
            rows,
            loads: None,
            fixed: Vec::new(),
            candidates: None,
            anywhere: Site::default(),
            distances: Distances::Straight(1.0),
            areas: <_>::default(),
            plane_unit: None,
            round_down: false,
            rate: 1.0,
            split: false,
            max_distance: None,
            service_level: None,
            tiers: Vec::new(),
            objective: Objective::Cost,
            unserved_costs: None,
            budget: None,
            site_counts: Vec::new(),
            excluded: Vec::new(),
            also_anywhere: false,
            max_new: None,
            sources: Vec::new(),
            inbound_rate: None,
            inbound: None,
            lane_costs: None,
        };
        Self::of(terms)
    }

    fn of(terms: Terms) -> Self {
        Self { terms, costs_are_per_row: false, detour: None, unit_scale: 1.0 }
    }

    /// Other rows in place of the study's, which stand in for them.
    #[doc(hidden)]
    pub fn rows(mut self, demand: Demand, loads: Vec<f64>) -> Self {
        self.terms.rows = Rows::Located(demand.into());
        self.loads(loads)
    }

    /// The sites that are already open. Their opening costs, closing costs and least loads are ignored.
    pub fn fixed(mut self, sites: Vec<Site>) -> Self {
        let open = |site| Site { opening_cost: 0.0, min_load: 0.0, closing_cost: None, ..site };
        self.terms.fixed = sites.into_iter().map(open).collect();
        self
    }

    /// New facilities go only at these sites, each with its own opening cost and capacity.
    pub fn candidates(mut self, sites: Vec<Site>) -> Self {
        self.terms.candidates = Some(sites);
        self
    }

    /// New facilities go anywhere, beside the candidates, which must all be
    /// [open today](Site::open_today).
    pub fn also_anywhere(mut self, also_anywhere: bool) -> Self {
        self.terms.also_anywhere = also_anywhere;
        self
    }

    /// At most this many facilities are neither fixed nor [open today](Site::open_today).
    pub fn max_new(mut self, most: impl Into<Option<usize>>) -> Self {
        self.terms.max_new = most.into();
        self
    }

    /// The least load of each new facility anywhere.
    pub fn min_load(mut self, load: f64) -> Self {
        self.terms.anywhere.min_load = load;
        self
    }

    /// The opening cost of each new facility anywhere.
    pub fn opening_cost(mut self, cost: f64) -> Self {
        self.terms.anywhere.opening_cost = cost;
        self
    }

    /// What each new facility anywhere costs for a unit of weight.
    pub fn handling_cost(mut self, cost: f64) -> Self {
        self.terms.anywhere.handling_cost = cost;
        self
    }

    /// The capacity of each new facility anywhere.
    pub fn capacity(mut self, capacity: impl Into<Option<f64>>) -> Self {
        self.terms.anywhere.capacity = capacity.into();
        self
    }

    /// What each row counts against capacity, in place of its weight.
    pub fn loads(mut self, loads: Vec<f64>) -> Self {
        self.terms.loads = Some(loads.into());
        self
    }

    /// Takes distances from a table with a column for each fixed site, then each candidate.
    pub fn table(mut self, table: impl Into<Arc<DistanceTable>>) -> Self {
        self.terms.distances = Distances::Table(table.into());
        self
    }

    /// Measures along a network with a node for each row, fixed site and candidate.
    pub fn roads(mut self, network: impl Into<Arc<Network>>) -> Self {
        self.terms.distances = Distances::Roads(network.into());
        self
    }

    /// Multiplies straight distances by this, as a stand-in for roads.
    pub fn detour(self, factor: f64) -> Self {
        Self { detour: Some(factor), ..self }
    }

    /// Measures a plane in `unit`, of which one unit of the coordinates is `scale`.
    pub fn plane_unit(mut self, unit: Unit, scale: f64) -> Self {
        self.terms.plane_unit = Some(unit);
        Self { unit_scale: scale, ..self }
    }

    /// Rounds distances down to whole numbers, as published benchmarks do. It needs candidates.
    pub fn round_down(mut self, round_down: bool) -> Self {
        self.terms.round_down = round_down;
        self
    }

    /// The cost of a unit of weight over a unit of distance; 1 by default.
    pub fn rate(mut self, rate: f64) -> Self {
        self.terms.rate = rate;
        self
    }

    /// The cost of a unit of weight on each lane, in place of the rate times its distance, with
    /// columns as for [`Self::table`]. A lane that it lacks cannot be used.
    pub fn lane_costs(mut self, costs: impl Into<Arc<DistanceTable>>) -> Self {
        self.terms.lane_costs = Some(costs.into());
        self
    }

    /// Those costs are for a row's whole weight. The study keeps them divided by it.
    pub fn lane_costs_per_row(self, costs_are_per_row: bool) -> Self {
        Self { costs_are_per_row, ..self }
    }

    /// Each facility draws the weight that it serves from these.
    pub fn sources(mut self, sources: Vec<Source>) -> Self {
        self.terms.sources = sources;
        self
    }

    /// The rate from a source to a facility; by default that from a facility to a row.
    pub fn inbound_rate(mut self, rate: impl Into<Option<f64>>) -> Self {
        self.terms.inbound_rate = rate.into();
        self
    }

    /// Takes inbound distances from a table with a column for each source. Its points are the fixed
    /// sites, and then the candidates.
    pub fn inbound_table(mut self, table: impl Into<Arc<DistanceTable>>) -> Self {
        self.terms.inbound = Some(Distances::Table(table.into()));
        self
    }

    /// Measures them along a network whose sites are the sources, with the same points.
    pub fn inbound_roads(mut self, network: impl Into<Arc<Network>>) -> Self {
        self.terms.inbound = Some(Distances::Roads(network.into()));
        self
    }

    /// Lets a row be shared among facilities.
    pub fn split(mut self, split: bool) -> Self {
        self.terms.split = split;
        self
    }

    /// No row with demand is farther than this from the facility that serves it.
    pub fn max_distance(mut self, distance: impl Into<Option<f64>>) -> Self {
        self.terms.max_distance = distance.into();
        self
    }

    /// Only this percentage of the weight need be within the maximum distance.
    pub fn service_level(mut self, percent: impl Into<Option<f64>>) -> Self {
        self.terms.service_level = percent.into();
        self
    }

    /// So much of the weight is served within each of these distances. A maximum distance beside
    /// them holds for all, unless it is a [service level's](Self::service_level).
    pub fn tiers(mut self, tiers: Vec<Tier>) -> Self {
        self.terms.tiers = tiers;
        self
    }

    /// What is best; the least cost by default.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.terms.objective = objective;
        self
    }

    /// Lets any row go unserved, at this cost for each unit of its weight.
    pub fn unserved_cost(self, cost: impl Into<Option<f64>>) -> Self {
        let rows = match &self.terms.rows {
            Rows::Located(demand) => demand.weights().len(),
            Rows::Unlocated(weights) => weights.len(),
        };
        self.unserved_costs(cost.into().map(|cost| vec![cost; rows]))
    }

    /// The same, with a cost for each row.
    pub fn unserved_costs(mut self, costs: impl Into<Option<Vec<f64>>>) -> Self {
        self.terms.unserved_costs = costs.into().map(Arc::from);
        self
    }

    /// The opening costs add up to at most this.
    pub fn budget(mut self, budget: impl Into<Option<f64>>) -> Self {
        self.terms.budget = budget.into();
        self
    }

    /// Keeps, shuts or limits the number of some candidates.
    pub fn site_counts(mut self, counts: Vec<SiteCount>) -> Self {
        self.terms.site_counts = counts;
        self
    }

    /// Rules out one more set of candidates, in ascending order, as the open ones.
    #[doc(hidden)]
    pub fn excluding(mut self, candidates: Vec<usize>) -> Self {
        self.terms.excluded.push(candidates);
        self
    }

    /// The study, if its parts are valid and agree.
    ///
    /// # Errors
    /// If a number is out of range, two parts differ in length, or one contradicts another.
    pub fn build(self) -> Result<Study, StudyError> {
        let Self { mut terms, costs_are_per_row, detour, unit_scale } = self;
        terms.candidates.take_if(|sites| terms.also_anywhere && sites.is_empty());
        terms.also_anywhere &= terms.candidates.is_some();
        let mut study = Study { terms, usable_lanes: OnceLock::new() };
        StudyError::check_factor("the detour", detour.unwrap_or(1.0))?;
        StudyError::check_factor("the scale of the unit", unit_scale)?;
        match &mut study.terms.distances {
            Distances::Straight(factor) => *factor *= detour.unwrap_or(1.0) * unit_scale,
            _ if detour.is_some() => {
                return Err(StudyError::Conflict("a detour is for straight distances only"));
            }
            _ => {}
        }
        check_numbers(&study)?;
        check_lengths(&study)?;
        check_positions(&study)?;
        study.settle_areas()?;
        study.check_site_counts()?;
        // All of the weight is the plain limit, which also holds for rows that have only a load.
        let given_level = study.terms.service_level;
        study.terms.service_level =
            given_level.filter(|&percent| percent < 100.0 || study.may_leave_unserved());
        conflict(&study, given_level).map_or(Ok(()), |fault| Err(StudyError::Conflict(fault)))?;
        study.settle_lanes(costs_are_per_row)?;
        study.check_supply()?;
        Ok(study)
    }
}
