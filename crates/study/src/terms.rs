//! A study's terms, laid open for the lowering and for the checker.
//!
//! Both take them apart with no `..`, so a new term does not compile until both handle it.

use std::sync::Arc;

use pmedian_geom::{Demand, Point, Unit};

pub use crate::area::{Areas, Piece, Region, Segment};
pub use crate::limits::Allowance;
use crate::{DistanceTable, Distances, Objective, Site, SiteCount, Source, Study, Tier};

#[derive(Clone, Debug)]
pub struct Terms {
    pub rows: Rows,
    pub loads: Option<Arc<[f64]>>,
    pub fixed: Vec<Site>,
    pub candidates: Option<Vec<Site>>,
    /// Whether new facilities may go anywhere, though there are candidates.
    pub also_anywhere: bool,
    /// The terms of a new facility anywhere.
    pub anywhere: Site,
    pub areas: Areas,
    pub distances: Distances,
    pub plane_unit: Option<Unit>,
    pub round_down: bool,
    pub rate: f64,
    pub split: bool,
    pub max_distance: Option<f64>,
    pub service_level: Option<f64>,
    pub tiers: Vec<Tier>,
    pub objective: Objective,
    /// For each row, and for each unit of its weight.
    pub unserved_costs: Option<Arc<[f64]>>,
    pub budget: Option<f64>,
    pub site_counts: Vec<SiteCount>,
    /// Sets of candidates, each in ascending order, that are not to be the open ones.
    pub excluded: Vec<Vec<usize>>,
    pub max_new: Option<usize>,
    pub sources: Vec<Source>,
    pub inbound_rate: Option<f64>,
    /// From each source to each site, unless they are measured as the demand's are.
    pub inbound: Option<Distances>,
    /// For a unit of weight.
    pub lane_costs: Option<Arc<DistanceTable>>,
}

#[derive(Clone, Debug)]
pub enum Rows {
    Located(Arc<Demand>),
    Unlocated(Arc<[f64]>),
}

/// A [`Site`], which other crates cannot take apart in full.
pub struct SiteTerms {
    pub position: Option<Point>,
    pub opening_cost: f64,
    pub capacity: Option<f64>,
    pub handling_cost: f64,
    pub min_load: f64,
    pub closing_cost: Option<f64>,
}

#[doc(hidden)]
impl Site {
    pub fn terms(self) -> SiteTerms {
        let Self { position, opening_cost, capacity, handling_cost, min_load, closing_cost } = self;
        SiteTerms { position, opening_cost, capacity, handling_cost, min_load, closing_cost }
    }
}

/// A [`Source`], likewise.
pub struct SourceTerms {
    pub position: Option<Point>,
    pub unit_cost: f64,
    pub capacity: Option<f64>,
    pub opening_cost: f64,
    pub share: Option<f64>,
}

#[doc(hidden)]
impl Source {
    pub fn terms(self) -> SourceTerms {
        let Self { position, unit_cost, capacity, opening_cost, share } = self;
        SourceTerms { position, unit_cost, capacity, opening_cost, share }
    }
}

#[doc(hidden)]
impl Study {
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Whether, for a set number of facilities, the best sites are those of the plain problem.
    pub fn is_plain(&self) -> bool {
        let Terms {
            candidates,
            areas,
            max_distance,
            fixed,
            anywhere,
            tiers,
            objective,
            unserved_costs,
            budget,
            max_new,
            sources,
            // These need candidates, sources or a limit.
            also_anywhere: _,
            inbound: _,
            inbound_rate: _,
            lane_costs: _,
            distances: _,
            round_down: _,
            loads: _,
            split: _,
            service_level: _,
            site_counts: _,
            excluded: _,
            // These move no site.
            rows: _,
            plane_unit: _,
            rate: _,
        } = &self.terms;
        let is_plain = |site: &Site| {
            let SiteTerms {
                capacity,
                handling_cost,
                min_load,
                position: _,
                opening_cost: _,
                closing_cost: _,
            } = site.terms();
            capacity.is_none() && min_load == 0.0 && handling_cost == anywhere.handling_cost
        };
        candidates.is_none()
            && max_distance.is_none()
            && areas.region().is_none()
            && tiers.is_empty()
            && *objective == Objective::Cost
            && unserved_costs.is_none()
            && budget.is_none()
            && max_new.is_none()
            && sources.is_empty()
            && fixed.iter().chain([anywhere]).all(is_plain)
    }
}
