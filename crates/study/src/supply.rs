//! Plants and ports, from which the facilities draw the weight that they serve.

use pmedian_geom::{Demand, Metric, Point};

use crate::{DistanceTable, Distances, Placement, Study, StudyError};

/// A plant or a port.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// Where it is. Only a study with a table of inbound distances may leave this out.
    pub position: Option<Point>,
    /// What it costs for each unit of weight that it sends.
    pub unit_cost: f64,
    /// The most weight that it sends, if that is limited.
    pub capacity: Option<f64>,
    /// What it costs if it sends anything.
    pub opening_cost: f64,
    /// If the sources have these, every facility draws from them in these proportions.
    pub share: Option<f64>,
}

impl Source {
    /// A source here, with no costs and no capacity.
    pub fn at(position: Point) -> Self {
        Self { position: Some(position), ..Self::default() }
    }

    /// Sets [`Self::unit_cost`].
    pub fn with_unit_cost(self, unit_cost: f64) -> Self {
        Self { unit_cost, ..self }
    }

    /// Sets [`Self::capacity`].
    pub fn with_capacity(self, capacity: impl Into<Option<f64>>) -> Self {
        Self { capacity: capacity.into(), ..self }
    }

    /// Sets [`Self::opening_cost`].
    pub fn with_opening_cost(self, opening_cost: f64) -> Self {
        Self { opening_cost, ..self }
    }

    /// Sets [`Self::share`].
    pub fn with_share(self, share: impl Into<Option<f64>>) -> Self {
        Self { share: share.into(), ..self }
    }
}

impl Study {
    /// The sources. With none, the weight costs nothing to bring to a facility.
    pub fn sources(&self) -> &[Source] {
        &self.terms.sources
    }

    /// The cost of a unit of weight over a unit of distance from a source to a facility.
    pub fn inbound_rate(&self) -> f64 {
        self.terms.inbound_rate.unwrap_or(self.terms.rate)
    }

    /// The distance from a source to a facility, or infinity if there is no way.
    ///
    /// # Panics
    /// If the study has no such source or site.
    pub fn inbound_distance(&self, source: usize, placement: Placement) -> f64 {
        let Some(table) = self.inbound_table() else {
            let metric = self.demand().map_or(Metric::Euclidean, Demand::metric);
            let ends = self.sources()[source].position.zip(self.site(placement).position);
            return ends.map_or(f64::INFINITY, |(from, to)| self.finish(metric.distance(from, to)));
        };
        let site = self.site_number(placement);
        let given = site.map_or(f64::INFINITY, |site| table.columns()[source].distance(site));
        if self.rounds_down() { given.floor() } else { given }
    }

    /// What it costs to bring a unit of weight from a source to a facility.
    pub(crate) fn unit_supply_cost(&self, source: usize, placement: Placement) -> f64 {
        match self.inbound_distance(source, placement) {
            f64::INFINITY => f64::INFINITY,
            distance => self.inbound_rate() * distance + self.sources()[source].unit_cost,
        }
    }

    /// The sources of a facility that has no regard to the others, each with its part of 1: those
    /// with a share, or else the cheapest.
    pub(crate) fn own_sources(&self, placement: Placement) -> Vec<(usize, f64)> {
        let shares = self.sources().iter().filter_map(|source| source.share);
        let total: f64 = shares.clone().sum();
        if total > 0.0 {
            return shares.map(|share| share / total).enumerate().filter(|it| it.1 > 0.0).collect();
        }
        let costs = (0..self.sources().len()).map(|it| (self.unit_supply_cost(it, placement), it));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, it)| (it, 1.0)).into_iter().collect()
    }

    /// Whether what one facility draws bears on the others: a source has a capacity or an opening cost.
    #[doc(hidden)]
    pub fn sources_are_shared(&self) -> bool {
        self.sources().iter().any(|source| source.capacity.is_some() || source.opening_cost > 0.0)
    }

    /// The inbound distances, unless they are straight.
    #[doc(hidden)]
    pub fn inbound_table(&self) -> Option<&DistanceTable> {
        match self.terms.inbound.as_ref()? {
            Distances::Straight(_) => None,
            Distances::Table(table) => Some(table),
            Distances::Roads(network) => Some(network.table()),
        }
    }

    pub(crate) fn check_supply(&self) -> Result<(), StudyError> {
        let (sources, check) = (self.sources(), StudyError::check_amount);
        check("the inbound rate", self.inbound_rate())?;
        let metric = self.demand().map_or(Metric::Euclidean, Demand::metric);
        for (index, source) in sources.iter().enumerate() {
            check("the cost of a source", source.unit_cost)?;
            check("the opening cost of a source", source.opening_cost)?;
            check("the capacity of a source", source.capacity.unwrap_or(0.0))?;
            check("the share of a source", source.share.unwrap_or(0.0))?;
            let checked = source.position.map_or(Ok(()), |position| metric.check(position));
            checked.map_err(|cause| StudyError::Position { kind: "source", index, cause })?;
        }
        if let Some(fault) = self.supply_conflict() {
            return Err(StudyError::Conflict(fault));
        }
        let Some(table) = self.inbound_table() else { return Ok(()) };
        let (fixed, candidates) = (self.fixed().len(), self.candidates().map_or(0, <[_]>::len));
        let length = StudyError::check_length;
        length("sources with inbound distances", table.columns().len(), sources.len())?;
        length("sites with inbound distances", table.points(), fixed + candidates)?;
        let is_cut_off = |at: Placement| {
            self.own_sources(at).iter().any(|own| self.inbound_distance(own.0, at).is_infinite())
        };
        if let Some(index) = (0..fixed).position(|site| is_cut_off(Placement::Fixed(site))) {
            return Err(StudyError::Unsupplied { kind: "fixed site", index });
        }
        match (0..candidates).position(|site| is_cut_off(Placement::Candidate(site))) {
            Some(index) => Err(StudyError::Unsupplied { kind: "candidate", index }),
            None => Ok(()),
        }
    }

    fn supply_conflict(&self) -> Option<&'static str> {
        let (sources, is_measured) = (self.sources(), self.terms.inbound.is_none());
        let shares = sources.iter().filter_map(|source| source.share);
        let (with_share, total) = (shares.clone().count(), shares.sum::<f64>());
        let is_straight = matches!(self.distances(), Distances::Straight(_));
        let faults = [
            (
                sources.is_empty() && (self.terms.inbound_rate.is_some() || !is_measured),
                "an inbound rate or inbound distances need sources",
            ),
            (
                !sources.is_empty() && is_measured && !is_straight,
                "sources need inbound distances, where those to the demand are a table's or a network's",
            ),
            (
                is_measured && sources.iter().any(|source| source.position.is_none()),
                "straight inbound distances need a position for every source",
            ),
            (!is_measured && self.places_anywhere(), "given inbound distances need candidates"),
            (
                self.sources_are_shared() && self.places_anywhere(),
                "sources with a capacity or an opening cost need candidates",
            ),
            (
                with_share > 0 && (with_share < sources.len() || total == 0.0),
                "if one source has a share then each needs one, and not all of them may be 0",
            ),
            (
                with_share > 0 && self.sources_are_shared(),
                "sources with shares send set amounts, so they take no capacity and no opening cost",
            ),
        ];
        faults.into_iter().find_map(|(holds, fault)| holds.then_some(fault))
    }
}
