//! Tiers of service that the searches cannot count as they go.
//!
//! The weight beyond each tier gets a price, and a search ignores the tiers but for that. A price
//! rises while its tier is broken, and falls while it is not. The rows are allocated afresh to each
//! set of facilities found, with the tiers in force, and the best plan is kept.

use pmedian_allocate::Unserved;
use pmedian_allocate::internal::{far_weights, serve, serve_from};
use pmedian_study::Placement;
use pmedian_study::geom::{Monitor, derive_seed};

use crate::run::{Run, Score};
use crate::{Attempt, Search};

/// The rounds of a descent, and those that an effort of 1 adds.
const ROUNDS: [f64; 2] = [6.0, 20.0];
/// The further rounds for which the prices may rise while there is no plan.
const PATIENCE: u64 = 6;
/// A price first moves by this factor, and by the root of that whenever it turns, down to the last.
const FACTORS: [f64; 2] = [4.0, 1.2];

/// The search for a tier's price.
#[derive(Clone, Copy)]
struct Price {
    value: f64,
    factor: f64,
    is_rising: Option<bool>,
}

impl Price {
    fn follow(&mut self, is_broken: bool) {
        self.factor = match self.is_rising.replace(is_broken) {
            Some(was_rising) if was_rising != is_broken => self.factor.sqrt().max(FACTORS[1]),
            _ => self.factor,
        };
        self.value *= if is_broken { self.factor } else { 1.0 / self.factor };
    }
}

impl Search<'_> {
    /// The best plan from these facilities, or from nothing.
    pub(crate) fn with_priced_tiers(&self, start: Option<&[Placement]>, run: Run) -> Attempt {
        let (ground, model) = (&self.ground, &self.ground.model);
        let is_counted =
            |new: &&[Placement]| ground.count.is_none_or(|p| p == model.fixed + new.len());
        let served = |new: &[Placement]| {
            let (own, sources) = (serve(model, new, &run).map(|it| it.plan), run.hints.sources);
            let hinted = (model.supply.is_shared && !sources.is_empty())
                .then(|| serve_from(model, new, sources, &run));
            match (own, hinted.and_then(Result::ok)) {
                (Ok(own), Some(hinted)) if own.loss() < hinted.plan.loss() => Ok(own),
                (own, hinted) => hinted.map_or(own, |hinted| Ok(hinted.plan)),
            }
        };
        let mut best = start.filter(is_counted).map(served);
        let price = |distance: f64| {
            let distance = if model.costs.has_lanes { 0.1 * ground.dearest() } else { distance };
            let value =
                if model.is_coverage() { 1.0 } else { distance.max(0.01 * ground.dearest()) };
            Price { value: value.max(f64::MIN_POSITIVE), factor: FACTORS[0], is_rising: None }
        };
        let mut prices: Vec<_> = model.tiers.iter().map(|it| price(it.limit.distance)).collect();
        let (mut priced, mut latest) = (self.clone(), start.map(<[_]>::to_vec));
        let rounds = (ROUNDS[0] + ROUNDS[1] * run.effort.sqrt()) as u64;
        for round in 0..rounds + PATIENCE {
            let has_plan = matches!(best, Some(Ok(_)));
            if best.is_some() && (run.should_stop() || (has_plan && round >= rounds)) {
                break;
            }
            let values: Vec<f64> = prices.iter().map(|price| price.value).collect();
            priced.ground.set_prices(&values);
            let part =
                Run { seed: derive_seed(run.seed, &[round]), ..run.quiet(3.0 / rounds as f64) };
            // The searches know of no distance but a lane's cost, so that takes in the prices.
            let lanes = model.costs.has_lanes.then(|| model.with_priced_lanes(&values)).flatten();
            let on_lanes = lanes.as_ref().map(|study| Search::new(study, self.count()));
            let search = on_lanes.as_ref().unwrap_or(&priced);
            let new = match &latest {
                Some(start) => search.facilities_from(start, part).0,
                None => search.facilities(part).0,
            };
            let found = serve(model, &new, &run).map(|allocation| allocation.plan);
            // A round that was cut short is dropped, so that a later stop never does worse.
            if best.is_none() || ((!has_plan || is_better(&found, &best)) && !run.should_stop()) {
                let score = found
                    .as_ref()
                    .map_or(Score::WORST, |it| Score { breach: 0.0, cost: it.loss() });
                (run.report)(model.fixed + new.len(), score);
                best = Some(found);
            }
            let far = far_weights(model, &new, &values, &run);
            for ((price, tier), far) in prices.iter_mut().zip(&model.tiers).zip(far) {
                price.follow(far > tier.far_weight);
            }
            latest = Some(new);
        }
        best.unwrap_or_else(|| Err(Unserved::new(Vec::new())))
    }
}

fn is_better(found: &Attempt, best: &Option<Attempt>) -> bool {
    matches!((found, best), (Ok(found), Some(Ok(best))) if found.loss() < best.loss())
}
