//! What is asked: demand, sites, distances, costs and limits.

use std::sync::{Arc, OnceLock};

use pmedian_geom::{Demand, Metric, Problem, Unit};

use crate::terms::{Rows, Terms};
use crate::{DistanceTable, Network, Objective, Placement, Site, StudyError};

/// A facility location problem, less the number of facilities. One that exists is valid.
///
/// A plan costs the rate times the sum of weight times distance, plus the costs of opening, closing,
/// handling, supply and what is not served. Clones share the demand and the distances.
#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) terms: Terms,
    pub(crate) usable_lanes: OnceLock<Arc<DistanceTable>>,
}

/// How distance is measured.
#[derive(Clone, Debug)]
pub enum Distances {
    /// By the demand's metric, times this factor.
    Straight(f64),
    /// As a table gives them.
    Table(Arc<DistanceTable>),
    /// Along the shortest path from the facility.
    Roads(Arc<Network>),
}

/// How many facilities a plan has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// This many, fixed ones included.
    Exactly(usize),
    /// As many as is cheapest.
    Free,
}

impl Study {
    /// A load may pass a capacity by this fraction of it, for rounding. So may the weight beyond
    /// a distance pass what a service level allows, and the opening costs a budget.
    pub const ROUNDING: f64 = 1e-9;

    /// The demand with its positions, unless it has none.
    pub fn demand(&self) -> Option<&Demand> {
        match &self.terms.rows {
            Rows::Located(demand) => Some(demand),
            Rows::Unlocated(_) => None,
        }
    }

    /// Each row's weight.
    pub fn weights(&self) -> &[f64] {
        match &self.terms.rows {
            Rows::Located(demand) => demand.weights(),
            Rows::Unlocated(weights) => weights,
        }
    }

    /// The sum of the weights, which is positive.
    pub fn total_weight(&self) -> f64 {
        self.demand().map_or_else(|| self.weights().iter().sum(), Demand::total_weight)
    }

    /// What each row counts against capacity.
    pub fn loads(&self) -> &[f64] {
        self.terms.loads.as_deref().unwrap_or(self.weights())
    }

    /// Whether a row asks to be served: it has a weight or a load.
    pub fn has_demand(&self, row: usize) -> bool {
        self.weights()[row] > 0.0 || self.loads()[row] > 0.0
    }

    /// The sites that are already open.
    pub fn fixed(&self) -> &[Site] {
        &self.terms.fixed
    }

    /// Where new facilities may go, one at most on each. `None` means anywhere, and see
    /// [`Self::places_anywhere`].
    pub fn candidates(&self) -> Option<&[Site]> {
        self.terms.candidates.as_deref()
    }

    /// The terms of a new facility anywhere.
    pub fn anywhere(&self) -> Site {
        self.terms.anywhere
    }

    /// The position, opening cost and capacity of a facility.
    ///
    /// # Panics
    /// If the study has no such site.
    pub fn site(&self, placement: Placement) -> Site {
        match placement {
            Placement::Fixed(index) => self.terms.fixed[index],
            Placement::Candidate(index) => self.candidates().unwrap_or_default()[index],
            Placement::Anywhere(point) => Site { position: Some(point), ..self.terms.anywhere },
        }
    }

    /// A listed site's place among the fixed sites and then the candidates.
    #[doc(hidden)]
    pub fn site_number(&self, placement: Placement) -> Option<usize> {
        match placement {
            Placement::Fixed(index) => Some(index),
            Placement::Candidate(index) => Some(self.terms.fixed.len() + index),
            Placement::Anywhere(_) => None,
        }
    }

    /// The listed site of such a number.
    #[doc(hidden)]
    pub fn placement(&self, site: usize) -> Placement {
        site.checked_sub(self.terms.fixed.len())
            .map_or(Placement::Fixed(site), Placement::Candidate)
    }

    /// How distance is measured, before [`Self::rounds_down`].
    pub fn distances(&self) -> &Distances {
        &self.terms.distances
    }

    /// The distances from the fixed sites and then the candidates, unless they are straight.
    pub fn table(&self) -> Option<&DistanceTable> {
        match &self.terms.distances {
            Distances::Straight(_) => None,
            Distances::Table(table) => Some(table),
            Distances::Roads(network) => Some(network.table()),
        }
    }

    /// Whether distances are rounded down to whole numbers.
    pub fn rounds_down(&self) -> bool {
        self.terms.round_down
    }

    /// The distance from a facility to a row, or infinity if it cannot serve it.
    ///
    /// # Panics
    /// If the study has no such site or row.
    pub fn distance(&self, placement: Placement, row: usize) -> f64 {
        match (self.table(), placement) {
            (Some(table), Placement::Fixed(site)) => {
                self.finish(table.columns()[site].distance(row))
            }
            (Some(table), Placement::Candidate(site)) => {
                self.finish(table.columns()[self.terms.fixed.len() + site].distance(row))
            }
            (Some(_), Placement::Anywhere(_)) => f64::INFINITY,
            (None, _) => {
                let (demand, site) = self.demand().zip(self.site(placement).position).unzip();
                let demand = demand.expect("straight distances have positions");
                self.finish(
                    demand.metric().distance(demand.points()[row], site.unwrap_or_default()),
                )
            }
        }
    }

    /// The study's distance for one from its metric or its table: times the factor, and rounded.
    #[inline]
    pub fn finish(&self, distance: f64) -> f64 {
        let factor =
            if let Distances::Straight(factor) = self.terms.distances { factor } else { 1.0 };
        let distance = factor * distance;
        // The cast is `floor` without its call, which the compiler would make in either case.
        if self.terms.round_down && distance < 1e18 { distance as i64 as f64 } else { distance }
    }

    /// `euclidean`, `great_circle`, `table` or `road`.
    pub fn metric_name(&self) -> &'static str {
        match (&self.terms.distances, self.demand()) {
            (Distances::Roads(_), _) => "road",
            (Distances::Straight(_), Some(demand)) => demand.metric().name(),
            _ => "table",
        }
    }

    /// `km`, `mi` or `min`, if the unit of distance is known.
    pub fn units(&self) -> Option<&'static str> {
        match (&self.terms.distances, self.demand().map(Demand::metric)) {
            (Distances::Roads(network), _) => Some(network.unit().symbol()),
            (Distances::Table(_), _) => None,
            (Distances::Straight(_), Some(Metric::GreatCircle(unit))) => Some(unit.symbol()),
            (Distances::Straight(_), _) => self.terms.plane_unit.map(Unit::symbol),
        }
    }

    /// The cost of a unit of weight over a unit of distance.
    pub fn rate(&self) -> f64 {
        self.terms.rate
    }

    /// Whether a row may be shared among facilities.
    pub fn splits(&self) -> bool {
        self.terms.split
    }

    /// What is best.
    pub fn objective(&self) -> Objective {
        self.terms.objective
    }

    /// For each row, what a unit of its weight costs if it goes unserved.
    pub fn unserved_costs(&self) -> Option<&[f64]> {
        self.terms.unserved_costs.as_deref()
    }

    /// Whether a row may go unserved: at a cost, or because the objective is coverage.
    pub fn may_leave_unserved(&self) -> bool {
        self.terms.unserved_costs.is_some() || self.terms.objective == Objective::Coverage
    }

    /// The most that the opening costs may add up to.
    pub fn budget(&self) -> Option<f64> {
        self.terms.budget
    }

    /// The least that a plan with so many facilities pays to open them.
    pub fn least_opening_cost(&self, count: Count) -> f64 {
        let fixed = self.terms.fixed.len();
        let new = if let Count::Exactly(p) = count { p } else { 1 }.saturating_sub(fixed);
        self.least_sum(new, |site| site.opening_cost)
    }

    /// The least that so many facilities which are not fixed can add up to, or all if they are fewer.
    fn least_sum(&self, count: usize, of: impl Fn(&Site) -> f64) -> f64 {
        let copies = if self.places_anywhere() { self.max_new().unwrap_or(count) } else { 0 };
        let listed = self.candidates().unwrap_or_default().iter().map(|site| (of(site), 1));
        let mut kinds: Vec<_> = listed.chain([(of(&self.terms.anywhere), copies)]).collect();
        kinds.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut sum, mut left) = (0.0, count);
        for (each, copies) in kinds {
            let taken = copies.min(left);
            sum += if taken > 0 { taken as f64 * each } else { 0.0 };
            left -= taken;
        }
        sum
    }

    /// The least that the least loads of so many facilities add up to.
    pub fn least_total_load(&self, count: Count) -> f64 {
        let new = if let Count::Exactly(p) = count { p } else { 1 };
        self.least_sum(new.saturating_sub(self.terms.fixed.len()), |site| site.min_load)
    }

    /// Whether some facility has a least load.
    pub fn has_min_load(&self) -> bool {
        self.sites().any(|site| site.min_load > 0.0)
    }

    /// Whether some site has a capacity.
    pub fn has_capacity(&self) -> bool {
        self.sites().any(|site| site.capacity.is_some())
    }

    /// Whether some new facility has an opening cost.
    pub fn has_opening_cost(&self) -> bool {
        self.sites().any(|site| site.opening_cost > 0.0)
    }

    /// Whether some facility has a handling cost.
    pub fn has_handling_cost(&self) -> bool {
        self.sites().any(|site| site.handling_cost > 0.0)
    }

    /// Whether a row's cheapest facility may be another than its nearest.
    #[doc(hidden)]
    pub fn cheapest_may_be_farther(&self) -> bool {
        let mut costs = self.sites().map(|site| site.handling_cost);
        costs.next().is_some_and(|first| costs.any(|cost| cost != first))
            || !self.sources().is_empty()
            || self.lane_costs().is_some()
    }

    /// The sum of the loads, and the most that so many facilities could hold, which may be infinite.
    pub fn load_and_capacity(&self, count: Count) -> (f64, f64) {
        let room = |site: &Site| site.capacity.unwrap_or(f64::INFINITY);
        let new = match count {
            Count::Exactly(p) => p.saturating_sub(self.terms.fixed.len()),
            Count::Free => usize::MAX,
        };
        let is_endless = count == Count::Free && self.places_anywhere() && self.max_new().is_none();
        let new_room =
            if is_endless { f64::INFINITY } else { 0.0 - self.least_sum(new, |it| -room(it)) };
        (self.loads().iter().sum(), self.terms.fixed.iter().map(room).sum::<f64>() + new_room)
    }

    pub(crate) fn listed_sites(&self) -> impl Iterator<Item = &Site> {
        self.terms.fixed.iter().chain(self.candidates().unwrap_or_default())
    }

    fn sites(&self) -> impl Iterator<Item = &Site> {
        self.listed_sites().chain(self.places_anywhere().then_some(&self.terms.anywhere))
    }

    /// Checks that the study can have this many facilities.
    ///
    /// # Errors
    /// If they are none, fewer than the fixed sites, or more than there are sites for; or if
    /// their number is free, and the load needs more than [`Problem::MAX_P`].
    pub fn check_count(&self, count: Count) -> Result<(), StudyError> {
        let (Count::Exactly(p), fixed) = (count, self.terms.fixed.len()) else {
            let (load, capacity) = self.load_and_capacity(Count::Exactly(Problem::MAX_P));
            let is_too_much = self.places_anywhere()
                && self.max_new().is_none()
                && self.terms.split
                && load > capacity;
            return if is_too_much {
                Err(StudyError::TooMuchLoad { load, capacity })
            } else {
                Ok(())
            };
        };
        match self.candidates().filter(|_| !self.places_anywhere()).map(<[Site]>::len) {
            _ if !(1..=Problem::MAX_P).contains(&p) => Err(StudyError::P(p)),
            _ if p < fixed => Err(StudyError::TooManyFixed { p, fixed }),
            Some(candidates) if p > fixed + candidates => {
                Err(StudyError::TooFewCandidates { p, candidates, fixed })
            }
            _ => Ok(()),
        }
    }
}
