//! When neighbouring rows may be solved as one.

use crate::{Costs, Model, Rows, SiteOption};

impl Model<'_> {
    /// Whether [merged rows](Self::with_merged_rows) pose nearly the same problem, so that their
    /// sites and prices are good for the real rows.
    ///
    /// The model is taken apart with no `..`, so that a new term does not compile until it is known
    /// to allow that, or is ruled out here.
    pub fn may_merge_rows(&self) -> bool {
        let Self {
            rows,
            anywhere,
            costs,
            tiers,
            // These mean the same whatever the rows, or follow from the other terms.
            sites: _,
            fixed: _,
            most_anywhere: _,
            border: _,
            barred: _,
            sides: _,
            has_capacity: _,
            shares_may_pay: _,
            has_whole_costs: _,
            study: _,
            // These are ruled out below, but for sources that are not shared.
            closing_cost: _,
            supply: _,
            has_min_load: _,
        } = self;
        let SiteOption { position: _, opening_cost: _, surcharge: _, capacity: _, min_load: _ } =
            self.new_site();
        let Rows { demand, weights: _, total_weight: _, loads: _, rate: _, split: _, unserved: _ } =
            rows;
        let Costs {
            table,
            limit,
            follows_map: _,
            factor: _,
            round_down: _,
            ruler: _,
            slope: _,
            has_lanes: _,
        } = costs;
        // A site anywhere would go to the very rim of a merged row's circle.
        demand.is_some()
            && table.is_none()
            && tiers.is_empty()
            && !self.has_network_terms()
            && (anywhere.is_none() || limit.is_none())
    }
}
