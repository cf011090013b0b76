//! Plans from moving each facility anywhere to one of some options.

use pmedian_study::geom::Monitor;
use pmedian_study::{Placement, Plan};

use crate::Search;
use crate::anywhere::Spread;
use crate::run::Run;

/// The effort of a choice among the options of a trade.
const TRADE_EFFORT: f64 = 0.1;

impl Search<'_> {
    /// Meets a service level as cheaply as it can by moving each of these new facilities to an
    /// option near it or, where rows out of reach go unserved, to any option. It finds no plan in
    /// other studies, or with candidates or capacities.
    pub fn trade(
        &self,
        start: &[Placement],
        options: &[Placement],
        monitor: &dyn Monitor,
    ) -> Option<Plan> {
        if let Some(search) = self.at_most.as_ref().filter(|_| self.ground.model.is_coverage()) {
            return search.trade(start, options, monitor);
        }
        let (ground, run) = (&self.ground, Run::new(0, 0.0, monitor));
        if ground.needs_prices()
            || !ground.model.candidates().is_empty()
            || ground.model.is_listed()
            || self.capacities.is_some()
        {
            return None;
        }
        let sites = [self.sites.at.clone(), self.vectors(start)].concat();
        if ground.count.is_some_and(|count| count != sites.len()) {
            return None;
        }
        let (spread, options) = (Spread::new(ground, sites), self.vectors(options));
        let traded = match ground.far_weight {
            Some(_) => spread.traded(ground, &options, run),
            None => spread.chosen_among(ground, &options, Run { effort: TRADE_EFFORT, ..run })?,
        };
        self.plan(self.with_positions(&traded.sites, false, run), run).ok()
    }
}
