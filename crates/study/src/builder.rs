//! A study in the making.

use std::sync::Arc;

use pmedian_geom::{Demand, Metric, Unit};

use crate::terms::{Rows, Terms};
use crate::{
    DistanceTable, Distances, Network, Objective, Site, SiteCount, Study, StudyError, Tier,
};

/// Gathers the parts of a [`Study`], in any order. [`Self::build`] checks them.
#[derive(Clone, Debug)]
#[must_use]
pub struct StudyBuilder {
    terms: Terms,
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
        StudyBuilder { terms: self.terms.clone(), detour: None, unit_scale: 1.0 }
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
        };
        Self { terms, detour: None, unit_scale: 1.0 }
    }

    /// Other rows in place of the study's, which stand in for them.
    #[doc(hidden)]
    pub fn rows(mut self, demand: Demand, loads: Vec<f64>) -> Self {
        self.terms.rows = Rows::Located(demand.into());
        self.loads(loads)
    }

    /// The sites that are already open. Their opening costs are ignored.
    pub fn fixed(mut self, sites: Vec<Site>) -> Self {
        self.terms.fixed = sites.into_iter().map(|site| site.with_opening_cost(0.0)).collect();
        self
    }

    /// New facilities go only at these sites, each with its own opening cost and capacity.
    pub fn candidates(mut self, sites: Vec<Site>) -> Self {
        self.terms.candidates = Some(sites);
        self
    }

    /// The opening cost of each new facility, where there are no candidates.
    pub fn opening_cost(mut self, cost: f64) -> Self {
        self.terms.anywhere.opening_cost = cost;
        self
    }

    /// What each new facility costs for a unit of weight, where there are no candidates.
    pub fn handling_cost(mut self, cost: f64) -> Self {
        self.terms.anywhere.handling_cost = cost;
        self
    }

    /// The capacity of each new facility, where there are no candidates.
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
        let Self { terms, detour, unit_scale } = self;
        let mut study = Study { terms };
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
        study.check_site_counts()?;
        // All of the weight is the plain limit, which also holds for rows that have only a load.
        let given_level = study.terms.service_level;
        study.terms.service_level =
            given_level.filter(|&percent| percent < 100.0 || study.may_leave_unserved());
        conflict(&study, given_level).map_or(Ok(study), |fault| Err(StudyError::Conflict(fault)))
    }
}

fn check_numbers(study: &Study) -> Result<(), StudyError> {
    let check = StudyError::check_amount;
    StudyError::check_factor("the rate", study.terms.rate)?;
    if study.demand().is_none() {
        study.weights().iter().try_for_each(|&weight| check("a weight", weight))?;
        if study.total_weight() < 1e-100 {
            let (name, range) = ("the total weight", "at least 1e-100");
            return Err(StudyError::Range { name, value: study.total_weight(), range });
        }
    }
    study
        .terms
        .loads
        .iter()
        .flat_map(|loads| loads.iter())
        .try_for_each(|&load| check("a load", load))?;
    for site in study
        .terms
        .fixed
        .iter()
        .chain(study.terms.candidates.iter().flatten())
        .chain([&study.terms.anywhere])
    {
        check("an opening cost", site.opening_cost)?;
        check("a handling cost", site.handling_cost)?;
        check("a capacity", site.capacity.unwrap_or(0.0))?;
    }
    check("the maximum distance", study.terms.max_distance.unwrap_or(0.0))?;
    check("the budget", study.budget().unwrap_or(0.0))?;
    let unserved_costs = study.unserved_costs().unwrap_or_default();
    unserved_costs.iter().try_for_each(|&cost| check("an unserved cost", cost))?;
    study.tiers().iter().try_for_each(|tier| check("the distance of a tier", tier.distance))?;
    let mut levels = study.tiers().iter().map(|tier| tier.percent).chain(study.service_level());
    match levels.find(|value| !(0.0..=100.0).contains(value)) {
        Some(value) => {
            Err(StudyError::Range { name: "the service level", value, range: "from 0 to 100" })
        }
        None => Ok(()),
    }
}

fn check_lengths(study: &Study) -> Result<(), StudyError> {
    let rows = study.weights().len();
    StudyError::check_length("loads", study.loads().len(), rows)?;
    StudyError::check_length(
        "unserved costs",
        study.unserved_costs().map_or(rows, <[_]>::len),
        rows,
    )?;
    let (points_measured, sites_measured) = match &study.terms.distances {
        Distances::Straight(_) => return Ok(()),
        Distances::Table(table) => (table.points(), table.columns().len()),
        Distances::Roads(network) => (network.point_nodes().len(), network.site_nodes().len()),
    };
    let sites = study.terms.fixed.len() + study.candidates().map_or(0, <[Site]>::len);
    StudyError::check_length("points with distances", points_measured, rows)?;
    StudyError::check_length("sites with distances", sites_measured, sites)
}

fn check_positions(study: &Study) -> Result<(), StudyError> {
    let metric = study.demand().map_or(Metric::Euclidean, Demand::metric);
    let lists = [("fixed site", study.fixed()), ("candidate", study.candidates().unwrap_or(&[]))];
    for (kind, sites) in lists {
        for (index, site) in sites.iter().enumerate() {
            let checked = site.position.map_or(Ok(()), |position| metric.check(position));
            checked.map_err(|cause| StudyError::Position { kind, index, cause })?;
        }
    }
    Ok(())
}

fn conflict(study: &Study, given_level: Option<f64>) -> Option<&'static str> {
    let straight = matches!(study.terms.distances, Distances::Straight(_));
    let mut sites = study.terms.fixed.iter().chain(study.terms.candidates.iter().flatten());
    let located = study.demand().is_some() && sites.all(|site| site.position.is_some());
    let listed = study.terms.candidates.as_ref();
    let objective = study.objective();
    let faults = [
        (study.terms.anywhere.capacity == Some(0.0), "new facilities need a capacity above 0"),
        (straight && !located, "straight distances need a position for every row and site"),
        (!straight && listed.is_none(), "a table or a network needs candidates"),
        (study.terms.round_down && listed.is_none(), "rounding distances down needs candidates"),
        (listed.is_some_and(Vec::is_empty) && study.terms.fixed.is_empty(), "there are no sites"),
        (
            listed.is_some() && study.terms.anywhere != Site::default(),
            "with candidates, each has its own opening cost and capacity, and its own handling cost",
        ),
        (
            given_level.is_some()
                && study.max_distance().is_none()
                && objective != Objective::Longest,
            "a service level needs a maximum distance",
        ),
        (
            objective == Objective::Coverage && study.max_distance().is_none(),
            "the objective coverage needs a maximum distance",
        ),
        (
            objective == Objective::Longest && study.unserved_costs().is_some(),
            "the objective longest serves every row, so it takes no unserved cost",
        ),
    ];
    faults.into_iter().find_map(|(holds, fault)| holds.then_some(fault))
}
