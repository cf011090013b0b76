//! The sources as the solvers see them.

use pmedian_study::geom::{Bounds, Metric, Point};
use pmedian_study::terms::SourceTerms;
use pmedian_study::{DistanceTable, Distances, Placement, Source, Study};

use crate::Model;

/// A cost of supply is counted as the distance to a row that would cost the same.
#[derive(Clone, Debug)]
pub struct Supply<'a> {
    study: &'a Study,
    pub sources: Vec<SourceOption>,
    /// What a unit of inbound distance counts for.
    pub slope: f64,
    /// Whether the facilities compete for a source's capacity, or share its opening cost. If not,
    /// a site's surcharge is all that there is to its supply.
    pub is_shared: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct SourceOption {
    /// It matters only where inbound distances are straight.
    pub position: Point,
    /// For a unit of weight, wherever that goes.
    pub surcharge: f64,
    /// In weight, and infinite if there is no limit.
    pub capacity: f64,
    pub opening_cost: f64,
    /// Its part of what every facility draws, if that is set.
    pub share: Option<f64>,
}

impl<'a> Supply<'a> {
    /// With no `rate`, the costs do not count.
    pub(crate) fn lower(study: &'a Study, rate: Option<f64>) -> Self {
        let total_share: f64 = study.sources().iter().filter_map(|source| source.share).sum();
        let option = |source: &Source| {
            let SourceTerms { position, unit_cost, capacity, opening_cost, share } = source.terms();
            SourceOption {
                position: position.unwrap_or_default(),
                surcharge: rate.map_or(0.0, |rate| unit_cost / rate),
                capacity: capacity.unwrap_or(f64::INFINITY),
                opening_cost: rate.map_or(0.0, |_| opening_cost),
                share: share.map(|share| share / total_share),
            }
        };
        let mut sources: Vec<_> = study.sources().iter().map(option).collect();
        let is_shared = sources.iter().any(|it| it.capacity.is_finite() || it.opening_cost > 0.0);
        sources.retain(|_| is_shared || rate.is_some());
        let slope = rate.map_or(0.0, |rate| study.inbound_rate() / rate);
        Self { study, sources, slope, is_shared }
    }

    /// For a unit of weight from a source to a facility, and never above the truth. It is infinite
    /// if there is no way.
    pub fn charge(&self, source: usize, placement: Placement) -> f64 {
        let (study, distance) = (self.study, self.study.inbound_distance(source, placement));
        if distance.is_infinite() {
            return distance;
        }
        // On the sphere a distance's error does not shrink with it.
        let is_rough = study.inbound_table().is_none() && study.metric_name() == "great_circle";
        let error = if is_rough { 2.0 * study.slack_at(0.0) } else { 0.0 };
        self.slope * (distance - error).max(0.0) + self.sources[source].surcharge
    }

    /// What a unit of weight costs at a facility with these charges from the sources: their mean
    /// by the shares, or else the least.
    pub fn blend(&self, charge: impl Fn(usize) -> f64) -> f64 {
        let Some(first) = self.sources.first() else { return 0.0 };
        if first.share.is_none() {
            return (0..self.sources.len()).map(charge).fold(f64::INFINITY, f64::min);
        }
        let shares = self.sources.iter().filter_map(|source| source.share).enumerate();
        shares.filter(|it| it.1 > 0.0).map(|(source, share)| share * charge(source)).sum()
    }

    /// That of a facility which has no regard to the others.
    pub fn surcharge(&self, placement: Placement) -> f64 {
        self.blend(|source| self.charge(source, placement))
    }

    /// How much more than that a unit costs from each source.
    pub fn premiums(&self, placement: Placement) -> Vec<f64> {
        let charges = Vec::from_iter((0..self.sources.len()).map(|it| self.charge(it, placement)));
        let least = self.blend(|source| charges[source]);
        charges.into_iter().map(|charge| charge - least).collect()
    }
}

impl Model<'_> {
    /// No row, listed site or source is farther from another in a straight line, before rounding down.
    pub fn diameter(&self) -> f64 {
        let Some(demand) = self.rows.demand else { return 0.0 };
        let sites = self.sites.iter().map(|site| site.position).chain(self.area_corners());
        let sources = self.study.sources().iter().filter_map(|source| source.position);
        let around =
            Bounds::of(sites.chain(sources).chain([demand.bounds().min, demand.bounds().max]));
        let factor =
            if let Distances::Straight(factor) = self.study.distances() { *factor } else { 1.0 };
        factor
            * match demand.metric() {
                Metric::GreatCircle(unit) => std::f64::consts::PI * unit.earth_radius(),
                _ => around.map_or(0.0, |around| around.width().hypot(around.height())),
            }
    }

    /// No unit of weight costs more to supply, in some cheapest plan.
    pub fn dearest_supply(&self) -> f64 {
        let dearest = self.supply.sources.iter().map(|source| source.surcharge).reduce(f64::max);
        let longest =
            || self.study.inbound_table().map_or_else(|| self.diameter(), DistanceTable::greatest);
        dearest.map_or(0.0, |dearest| dearest + self.supply.slope * longest())
    }

    /// The greatest cost of a lane, usable or not, or else 0.
    pub fn dearest_lane(&self) -> f64 {
        self.study.lane_costs().map_or(0.0, DistanceTable::greatest)
    }
}
