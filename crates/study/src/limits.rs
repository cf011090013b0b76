//! How far the rows may be from their facilities.

use pmedian_geom::{Metric, Point};

use crate::{Distances, Objective, Study};

/// A tier of service: so much of the weight is served within a distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tier {
    /// From 0 to 100, of all the weight, served or not.
    pub percent: f64,
    /// In the study's unit.
    pub distance: f64,
}

impl Tier {
    /// This percentage of the weight within this distance.
    pub fn new(percent: f64, distance: f64) -> Self {
        Self { percent, distance }
    }
}

/// The weight that may be unserved or beyond a distance.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub distance: f64,
    pub far_weight: f64,
}

impl Study {
    /// How far a row with demand may be from the facility that serves it.
    pub fn max_distance(&self) -> Option<f64> {
        self.terms.max_distance
    }

    /// The percentage of the weight that must be within [`Self::max_distance`], if not all of it.
    /// Under [`Objective::Longest`] it is the percentage whose distance is to be least.
    pub fn service_level(&self) -> Option<f64> {
        self.terms.service_level
    }

    /// The further tiers of service, as they were given.
    pub fn tiers(&self) -> &[Tier] {
        &self.terms.tiers
    }

    /// The distance that holds for all that is served. It is the maximum distance, unless that is
    /// a service level's, or else that of a tier of 100 percent.
    pub fn limit(&self) -> Option<f64> {
        let is_for_all = self.service_level().is_none() || self.objective() != Objective::Cost;
        let whole = self.tiers().iter().filter(|tier| tier.percent == 100.0);
        let whole = whole.filter(|_| !self.may_leave_unserved()).map(|tier| tier.distance);
        whole.chain(self.max_distance().filter(|_| is_for_all)).reduce(f64::min)
    }

    /// The service level and the tiers, less those that the limit implies. Their distances rise.
    #[doc(hidden)]
    pub fn allowances(&self) -> Vec<Allowance> {
        let level = self.service_level().filter(|_| self.objective() != Objective::Longest);
        let level = level.zip(self.max_distance()).map(|(percent, at)| Tier::new(percent, at));
        let limit = self.limit().unwrap_or(f64::INFINITY);
        let binds = |tier: &Tier| tier.distance < limit || self.may_leave_unserved();
        let allowance = |tier: Tier| Allowance {
            distance: tier.distance.min(limit),
            far_weight: self.weight_beyond(tier.percent),
        };
        let tiers = self.tiers().iter().copied().chain(level);
        let mut all: Vec<_> = tiers.filter(binds).map(allowance).collect();
        all.sort_by(|a, b| {
            a.distance.total_cmp(&b.distance).then(a.far_weight.total_cmp(&b.far_weight))
        });
        all.dedup_by_key(|allowance| allowance.distance);
        all
    }

    /// The weight that the service level allows beyond the maximum distance, before rounding.
    pub fn far_weight(&self) -> Option<f64> {
        self.service_level().map(|percent| self.weight_beyond(percent))
    }

    fn weight_beyond(&self, percent: f64) -> f64 {
        (100.0 - percent) / 100.0 * self.total_weight()
    }

    /// More than the rounding error of a distance near the maximum; zero where those are exact.
    pub fn distance_slack(&self) -> f64 {
        self.max_distance().map_or(0.0, |limit| self.slack_at(limit))
    }

    /// The same near any distance.
    #[doc(hidden)]
    pub fn slack_at(&self, distance: f64) -> f64 {
        let (Distances::Straight(factor), Some(demand), false) =
            (self.distances(), self.demand(), self.rounds_down())
        else {
            return 0.0;
        };
        let size = |point: Point| point.x.abs().max(point.y.abs());
        let extent = match demand.metric() {
            Metric::GreatCircle(unit) => unit.earth_radius(),
            _ => size(demand.bounds().min).max(size(demand.bounds().max)),
        };
        1e-14 * (distance + factor * extent)
    }

    /// The longest distance that counts as within the maximum: twice the slack more, or infinity.
    pub fn reach(&self) -> f64 {
        self.max_distance().map_or(f64::INFINITY, |limit| self.reach_of(limit))
    }

    /// The same for any distance.
    #[doc(hidden)]
    pub fn reach_of(&self, distance: f64) -> f64 {
        distance + 2.0 * self.slack_at(distance)
    }

    /// Whether a number of facilities may be too few to serve the demand at all.
    pub fn has_limit(&self) -> bool {
        let is_limited = self.has_capacity() || self.limit().is_some();
        (is_limited && !self.may_leave_unserved()) || !self.allowances().is_empty()
    }

    /// Whether the best way to serve the rows from given facilities may be to share some. If not,
    /// each row takes its own best.
    #[doc(hidden)]
    pub fn shares_may_pay(&self) -> bool {
        let has_choice = self.unserved_costs().is_some() || self.cheapest_may_be_farther();
        let is_costed = self.objective() != Objective::Coverage;
        self.has_capacity()
            || self.has_min_load()
            || self.sources_are_shared()
            || (has_choice && is_costed && !self.allowances().is_empty())
    }
}
