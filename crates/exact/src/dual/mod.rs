//! The Lagrangian dual: prices, and the lower bound that follows from them.
//!
//! For any prices λ ≥ 0 within their limits and multipliers μ ≥ 0, every solution that obeys the
//! constraints costs at least Σ λ + Σ sign·μ·count − sites · (the greatest value of any site), where a
//! site's value is Σ max(0, λ − weight · distance) plus its bonuses. Each cut takes its tolls
//! off both. `docs/method.md` proves it.

use pmedian_core::proof::Smoothing;
use pmedian_core::{Cloud, Constraint, Embedding, LANES, PLANE, Quad, Rect, Site, Spot};
use pmedian_geom::Point;

use crate::cuts::Cut;

/// A problem as the bound sees it.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a, const D: usize> {
    pub(crate) cloud: &'a Cloud<D>,
    /// The number of new sites.
    pub(crate) sites: usize,
    /// Where they may lie.
    pub(crate) domain: Rect,
    pub(crate) embedding: Embedding,
    /// The rows of the user's demand: how many terms a checker's sums have.
    pub(crate) rows: usize,
    /// Whether the cloud only stands in for a finer one, to which cuts would not carry over.
    pub(crate) is_coarse: bool,
    /// Whether it is a sample of the experiment. Stored results repeat those proofs to the bit, so
    /// they take none of the short cuts that would move a bound's last digits.
    pub(crate) is_sample: bool,
}

/// A price for each point, a multiplier for each constraint, and cuts with their tolls. Missing
/// ones are zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dual {
    pub(crate) prices: Vec<Quad>,
    pub(crate) multipliers: Vec<f64>,
    pub(crate) cuts: Vec<Cut>,
    /// For each price, about how many rounds in a row its trust region has held it back.
    pub(crate) rounds_held: Vec<u8>,
}

/// The highest price that a point may have: just under what it costs at its nearest fixed site.
pub(crate) fn price_limit<const D: usize>(spot: &Spot<D>) -> f64 {
    if spot.to_fixed.is_infinite() {
        return f64::INFINITY;
    }
    // `Demand::assign` found the distance to within 1.5e-10 of itself, and scaling may underflow.
    spot.weight * (spot.to_fixed * (1.0 - 2e-10) - 1e-150).max(0.0)
}

impl Dual {
    /// The dual with these prices, each brought within its limits, and no multipliers.
    pub(crate) fn from_fn<const D: usize>(
        cloud: &Cloud<D>,
        mut price: impl FnMut(usize, &Spot<D>) -> f64,
    ) -> Self {
        let mut prices = vec![[0.0; LANES]; cloud.blocks().len()];
        for (i, (spot, slot)) in cloud.spots().zip(prices.as_flattened_mut()).enumerate() {
            *slot = price(i, &spot).max(0.0).min(price_limit(&spot));
        }
        Self { prices, ..Self::default() }
    }

    /// What the constraints add to the gain of a site.
    pub(crate) fn bonus(&self, constraints: &[Constraint], chart: Point) -> f64 {
        let weighted = constraints.iter().zip(&self.multipliers);
        weighted.map(|(constraint, mu)| mu * constraint.bonus(chart)).sum()
    }

    /// The price of point `i`.
    pub(crate) fn price(&self, i: usize) -> f64 {
        self.prices.as_flattened().get(i).copied().unwrap_or(0.0)
    }
}

/// The dual objective, as a function of the greatest value of any site.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DualObjective {
    linear_term: f64,
    sites: f64,
    /// What is taken off for rounding: `fixed_margin + margin_rate · sites · |value|`.
    fixed_margin: f64,
    margin_rate: f64,
}

impl DualObjective {
    /// The margin covers the rounding of sums, here and in the checker. That of distances is in the
    /// values of sites already.
    pub(crate) fn new<const D: usize>(
        instance: &Instance<D>,
        constraints: &[Constraint],
        dual: &Dual,
    ) -> Self {
        let sites = instance.sites as f64;
        let prices: f64 = dual.prices.iter().map(|quad| quad.iter().sum::<f64>()).sum();
        let weighted = || constraints.iter().zip(&dual.multipliers);
        let tolls: f64 = dual.cuts.iter().map(|cut| cut.toll * cut.pairs()).sum();
        let magnitude = prices
            + tolls
            + weighted().map(|(constraint, mu)| mu * (constraint.count + sites)).sum::<f64>();
        let margin_rate = 2e-10 + 8.0 * instance.rows as f64 * f64::EPSILON;
        Self {
            linear_term: prices - tolls
                + weighted()
                    .map(|(constraint, mu)| mu * constraint.sign * constraint.count)
                    .sum::<f64>(),
            sites,
            fixed_margin: margin_rate * magnitude,
            margin_rate,
        }
    }

    /// Σ λ + Σ sign·μ·count − Σ pairs · toll.
    pub(crate) fn linear_term(&self) -> f64 {
        self.linear_term
    }

    pub(crate) fn margin(&self, top_value: f64) -> f64 {
        self.fixed_margin + self.margin_rate * self.sites * top_value.abs()
    }

    /// A true bound, if no site's value is above `top_value`.
    pub(crate) fn bound(&self, top_value: f64) -> f64 {
        self.linear_term - self.sites * top_value - self.margin(top_value)
    }

    /// A top value low enough for the bound to reach `target`.
    pub(crate) fn value_for(&self, target: f64) -> f64 {
        let value = (self.linear_term - target) / self.sites;
        value - 1.01 * self.margin(value) / self.sites
    }
}

impl<const D: usize> Instance<'_, D> {
    /// About how much of the cost of these sites the allowance for rounded distances hides.
    pub(crate) fn hidden_cost(&self, sites: &[Site<D>]) -> f64 {
        if D == PLANE {
            return 0.0;
        }
        // Degrees, too, are only about ε radians apart.
        let allowance = self.embedding.allowance::<D>() + f64::EPSILON;
        let mut near = Vec::new();
        self.cloud.assign(sites, &mut near);
        let distances = near.iter().flat_map(|near| near.distance);
        self.cloud.spots().zip(distances).map(|(spot, d)| spot.weight * d.min(allowance)).sum()
    }

    pub(crate) fn smoothing(&self, cost: f64, epsilon: f64) -> Smoothing {
        Smoothing::new(cost, self.sites, self.cloud.len(), epsilon)
    }

    /// About how far a point is from its site, if it is not on it.
    pub(crate) fn mean_distance(&self, cost: f64) -> f64 {
        let left_over = self.cloud.len().saturating_sub(self.sites).max(1);
        cost / self.cloud.total_weight() * self.cloud.len() as f64 / left_over as f64
    }

    /// How many sites' passes over their points make a task worth a thread.
    pub(crate) fn sites_per_task(&self) -> usize {
        (50_000 * self.sites / self.cloud.len().max(1)).clamp(1, 256)
    }
}

#[cfg(test)]
mod tests;
