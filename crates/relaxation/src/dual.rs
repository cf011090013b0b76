//! The prices and multipliers from which a bound follows.

use std::borrow::Cow;

use pmedian_core::Quad;

use crate::branch::Quota;
use crate::instance::Instance;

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

    /// The prices, and the constants of the tiers and the quotas; and their sizes' sum.
    pub(crate) fn constant(&self, instance: &Instance, quotas: &[Quota]) -> (f64, f64) {
        let prices: f64 = self.prices.iter().map(|quad| quad.iter().sum::<f64>()).sum();
        let tiers = self.far_prices.iter().zip(&instance.far_allowances);
        let far = tiers.fold(0.0, |sum, (price, allowance)| sum + price * allowance);
        let terms = quotas.iter().zip(&self.multipliers).map(|(q, mu)| q.sign * mu * q.count);
        (prices - far + terms.clone().sum::<f64>(), prices + far + terms.map(f64::abs).sum::<f64>())
    }
}

pub(crate) type Evidence = pmedian_core::proof::Evidence<Dual>;
