//! Costs that are given for each lane from a site to a row, in place of the rate times the distance.

use std::sync::Arc;

use crate::{DistanceTable, Objective, Placement, Study, StudyError, TableColumn};

impl Study {
    /// The cost of a unit of weight on each lane, if those are given.
    pub fn lane_costs(&self) -> Option<&DistanceTable> {
        self.terms.lane_costs.as_deref()
    }

    /// The given cost of a unit of weight on a lane, which is infinite if there is no such lane.
    pub(crate) fn lane_cost(&self, placement: Placement, row: usize) -> Option<f64> {
        Some(self.lane_costs()?.columns()[self.site_number(placement)?].distance(row))
    }

    /// The lanes that exist and are within the limit, each with its cost or, under coverage, its
    /// distance. The first call works them out.
    #[doc(hidden)]
    pub fn usable_lanes(&self) -> Option<&DistanceTable> {
        let lanes = self.lane_costs()?;
        if self.usable_lanes.get().is_none() {
            let reach = self.limit().map_or(f64::MAX, |limit| self.reach_of(limit));
            let covers = self.objective() == Objective::Coverage;
            let usable =
                lanes.mapped(|site, row, cost| match self.distance(self.placement(site), row) {
                    distance if distance > reach => f64::INFINITY,
                    distance if covers => distance,
                    _ => cost,
                });
            self.usable_lanes.get_or_init(|| Arc::new(usable));
        }
        self.usable_lanes.get().map(Arc::as_ref)
    }

    /// Checks the lanes, and divides their costs by the weights if they are for whole rows.
    pub(crate) fn settle_lanes(&mut self, are_per_row: bool) -> Result<(), StudyError> {
        let Some(lanes) = self.lane_costs() else {
            let fault = StudyError::Conflict("costs for whole rows need the costs of lanes");
            return if are_per_row { Err(fault) } else { Ok(()) };
        };
        if self.places_anywhere() {
            return Err(StudyError::Conflict("the costs of lanes need candidates"));
        }
        let (weights, sites) = (self.weights(), self.listed_sites().count());
        StudyError::check_length("points with lane costs", lanes.points(), weights.len())?;
        StudyError::check_length("sites with lane costs", lanes.columns().len(), sites)?;
        if !are_per_row {
            return Ok(());
        }
        for (row, cost) in lanes.columns().iter().flat_map(TableColumn::iter) {
            if weights[row] > 0.0 {
                StudyError::check_amount("the cost of a unit of weight", cost / weights[row])?;
            } else if cost > 0.0 && self.has_demand(row) {
                return Err(StudyError::Conflict(
                    "a row with a load and a cost needs a weight above 0",
                ));
            }
        }
        let for_a_unit =
            |_, row: usize, cost| if weights[row] > 0.0 { cost / weights[row] } else { 0.0 };
        self.terms.lane_costs = Some(Arc::new(lanes.mapped(for_a_unit)));
        Ok(())
    }
}
