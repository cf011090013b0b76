//! The prices and multipliers from which a bound follows.

use std::borrow::Cow;

use pmedian_core::Quad;
use pmedian_study::Placement;

use crate::branch::Quota;
use crate::instance::Instance;
use crate::knapsack::Room;
use crate::parts::Part;

/// The multipliers of the relaxed constraints. Missing ones are zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dual {
    pub(crate) prices: Vec<Quad>,
    /// For each tier, the distance that a point beyond it pays on top.
    pub(crate) far_prices: Vec<f64>,
    /// One for each quota.
    pub(crate) multipliers: Vec<f64>,
    /// With a set number of candidates, the earnings that part those chosen from the rest.
    pub(crate) level: f64,
    /// Whether a site's knapsack takes its points whole.
    pub(crate) whole: bool,
    /// Under least loads, what every unit of load pays, and an open site for any that it lacks. The
    /// prices include it, so none need be negative.
    pub(crate) load_price: f64,
    /// For each site of the model, as a distance, if the sources are shared.
    pub(crate) premiums: Vec<f64>,
    /// The parts that have been cut from points. Their prices follow those of the rows.
    pub(crate) parts: Vec<Part>,
}

impl Dual {
    /// The prices that [`Links`](crate::links::Links) index: the points' own, and then those beyond each tier.
    pub(crate) fn earning_prices(&self, instance: &Instance) -> Cow<'_, [Quad]> {
        let mut prices = Cow::from(&self.prices);
        let mut charge = 0.0;
        for tier in 0..instance.far_allowances.len() {
            charge += self.far_prices.get(tier).unwrap_or(&0.0);
            let far = |(price, rate): (&Quad, &Quad)| -> Quad {
                std::array::from_fn(|lane| price[lane] - charge * rate[lane])
            };
            prices.to_mut().extend(self.prices.iter().zip(&instance.points.rates).map(far));
        }
        prices
    }

    /// What a site costs to open, with the price of its least load, and its room.
    pub(crate) fn terms(&self, instance: &Instance, site: Placement) -> (f64, Room) {
        let (terms, load_price) = (instance.terms(site), self.load_price);
        let room = Room { capacity: terms.capacity, min_load: terms.min_load, load_price };
        (terms.opening_cost + load_price * terms.min_load, room)
    }

    /// Raises the price of load, and each point's with it. No bound falls by that.
    pub(crate) fn raise_load_price(&mut self, instance: &Instance, rise: f64) {
        self.load_price += rise;
        let prices = self.prices.as_flattened_mut().iter_mut();
        prices
            .zip(instance.points.loads.as_flattened())
            .for_each(|(price, load)| *price += rise * load);
    }

    /// The prices, the closing costs, and the constants of the load, the tiers and the quotas; and their sizes' sum.
    pub(crate) fn constant(&self, instance: &Instance, quotas: &[Quota]) -> (f64, f64) {
        let prices: f64 = self.prices.iter().map(|quad| quad.iter().sum::<f64>()).sum();
        let tiers = self.far_prices.iter().zip(&instance.far_allowances);
        let far = tiers.fold(0.0, |sum, (price, allowance)| sum + price * allowance);
        let far = far + self.load_price * instance.total_load;
        let closing = instance.model.closing_cost * instance.scale;
        let terms = quotas.iter().zip(&self.multipliers).map(|(q, mu)| q.sign * mu * q.count);
        let size = prices
            + far
            + terms.clone().map(f64::abs).sum::<f64>()
            + instance.closing_size(closing);
        (prices - far + terms.sum::<f64>() + closing, size)
    }
}

pub(crate) type Evidence = pmedian_core::proof::Evidence<Dual>;
