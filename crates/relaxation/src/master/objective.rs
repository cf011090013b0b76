//! The smooth stand-in for the bound, over the pool's sites alone, less a quadratic penalty past
//! each end of the trust region.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{LANES, Quad, vectorized};
use rayon::prelude::*;

use super::hinges::{Hinges, Market, Scaled};
use super::selection::Selection;
use super::supply::Supply;
use crate::branch::Quota;

/// With this many blocks in all the columns, an evaluation is shared among threads.
const PARALLEL_FROM: usize = 1 << 15;
/// A site whose earnings were this many τ below the level needs no exact shadow price.
const IDLE: f64 = 24.0;

/// A tier's part of the objective. Its variable is its far price times `scale`.
#[derive(Clone, Copy)]
pub(super) struct Far {
    pub(super) allowance: f64,
    pub(super) scale: f64,
}

/// The variables are the prices, block by block, then the far prices, the multipliers and the premiums.
pub(super) struct Objective<'a> {
    /// Those that must be open come first.
    pub(super) columns: Vec<Hinges>,
    pub(super) open: usize,
    pub(super) opening_costs: Vec<f64>,
    pub(super) selection: Selection,
    pub(super) quotas: &'a [Quota],
    /// For each quota, the columns in its region, with their coefficients.
    pub(super) counted: Vec<Vec<(u32, f64)>>,
    pub(super) tiers: &'a [Far],
    pub(super) rates: &'a [Quad],
    pub(super) tau: f64,
    pub(super) limits: &'a [Quad],
    pub(super) inverse_widths: &'a [Quad],
    /// The prices, band after band.
    pub(super) scaled: Vec<Scaled>,
    pub(super) loads: Vec<Quad>,
    /// What each column has besides its points: the quotas' bonuses, less its opening cost.
    pub(super) extras: Vec<f64>,
    /// How much of a facility each column has: the fractional solution.
    pub(super) shares: Vec<f64>,
    /// How much of each of `scaled` the fractional solution leaves unserved.
    pub(super) slopes: Vec<Quad>,
    pub(super) level: f64,
    pub(super) scratch: Vec<f64>,
    pub(super) supply: Supply<'a>,
}

impl Objective<'_> {
    pub(super) fn evaluate(&mut self, x: &[Quad], gradient: &mut [Quad]) -> f64 {
        let blocks = self.inverse_widths.len();
        let parallel = self.columns.iter().map(Hinges::len).sum::<usize>() >= PARALLEL_FROM;
        let mut value = vectorized!(simd => self.set_prices(simd, x));
        let others = x[blocks..].as_flattened();
        let premiums = self.tiers.len() + self.quotas.len();
        self.supply.charge(&mut self.columns, &others[premiums..]);
        value -= loop {
            self.value_columns(&others[self.tiers.len()..], parallel);
            let (open, undecided) = self.shares.split_at_mut(self.open);
            let (earned, level) = self.selection.choose(undecided, self.tau, &mut self.scratch);
            let earned = earned + open.iter().sum::<f64>();
            open.fill(1.0);
            // If the level has fallen, a site that was taken for idle may be none.
            let has_fallen = level < self.level - 0.33 * IDLE * self.tau;
            self.level = level;
            if self.loads.is_empty() || !has_fallen {
                break earned;
            }
        };
        self.subtract_slopes(parallel);

        let (of_prices, of_others) = gradient.split_at_mut(blocks);
        of_prices.copy_from_slice(&self.slopes[..blocks]);
        of_others.fill(Quad::default());
        let of_others = of_others.as_flattened_mut();
        let mut served_far = 0.0;
        for (tier, far) in self.tiers.iter().enumerate().rev() {
            let band = self.slopes[(tier + 1) * blocks..].as_flattened().iter();
            let band = band.zip(self.rates.as_flattened());
            for (total, (slope, rate)) in of_prices.as_flattened_mut().iter_mut().zip(band) {
                (*total, served_far) = (*total + slope, served_far - slope * rate);
            }
            value -= others[tier] / far.scale * far.allowance;
            of_others[tier] = (served_far - far.allowance) / far.scale;
        }
        for (index, (quota, counted)) in
            (self.tiers.len()..).zip(self.quotas.iter().zip(&self.counted))
        {
            let held =
                |&(column, coefficient): &(u32, f64)| coefficient * self.shares[column as usize];
            let held: f64 = counted.iter().map(held).sum();
            value += quota.sign * others[index] * quota.count;
            of_others[index] = quota.sign * (quota.count - held);
        }
        if !self.supply.is_empty() {
            value -= self
                .supply
                .evaluate(&others[self.tiers.len()..], &mut of_others[self.tiers.len()..]);
            let (market, slopes) = (self.market(), &mut of_others[premiums..]);
            vectorized!(simd => self.supply.add_draws(simd, market, &self.columns, &self.shares, slopes));
        }
        let limits = self.limits[blocks..].as_flattened();
        for (slope, (variable, &limit)) in of_others.iter_mut().zip(others.iter().zip(limits)) {
            let (overshoot, stiffness) = (variable - variable.clamp(0.0, limit), 3.0 / self.tau);
            value -= 0.5 * stiffness * overshoot * overshoot;
            *slope -= stiffness * overshoot;
        }
        value
    }

    /// Scales the prices, and returns their sum less their penalties, with the slopes of that.
    #[inline(always)]
    fn set_prices<S: Simd>(&mut self, simd: S, x: &[Quad]) -> f64 {
        let blocks = self.inverse_widths.len();
        let mut sum = f64x4::splat(simd, 0.0);
        let inputs = x.iter().zip(self.limits.iter().zip(self.inverse_widths));
        for ((scaled, slope), (price, (limit, inverse))) in
            self.scaled.iter_mut().zip(&mut self.slopes).zip(inputs)
        {
            let price = f64x4::load_array_ref(simd, price);
            let inverse = f64x4::load_array_ref(simd, inverse);
            let overshoot = (price - f64x4::load_array_ref(simd, limit)).max(0.0);
            (price * inverse + 0.5).store_array(&mut scaled.price);
            (1.0 - overshoot * inverse * 2.0).store_array(slope);
            sum += price - overshoot * overshoot * inverse;
        }
        for (tier, far) in self.tiers.iter().enumerate() {
            let far_price = x[blocks..].as_flattened()[tier] / far.scale;
            let inputs = self.rates.iter().zip(self.inverse_widths);
            for (block, (rate, inverse)) in (tier * blocks..).zip(inputs) {
                let inner = self.scaled[block].price;
                self.scaled[blocks + block].price = std::array::from_fn(|lane| {
                    inner[lane] - far_price * rate[lane] * inverse[lane]
                });
            }
        }
        self.slopes[blocks..].fill([0.0; LANES]);
        sum.reduce_sum()
    }

    /// Leaves each column's earnings in the shares.
    fn value_columns(&mut self, multipliers: &[f64], parallel: bool) {
        self.extras.clear();
        self.extras.extend(self.opening_costs.iter().map(|cost| -cost));
        for ((quota, mu), counted) in self.quotas.iter().zip(multipliers).zip(&self.counted) {
            for &(column, coefficient) in counted {
                self.extras[column as usize] += quota.sign * mu * coefficient;
            }
        }
        let market = Market { scaled: &self.scaled, loads: &self.loads };
        let (extras, open, idle) = (&self.extras, self.open, self.level - IDLE * self.tau);
        let part = if parallel { 32 } else { extras.len().max(1) };
        let value = |(index, (values, columns)): (usize, (&mut [f64], &mut [Hinges]))| {
            let columns = (index * part..).zip(values.iter_mut().zip(columns));
            vectorized!(simd => for (index, (value, column)) in columns {
                let idle = if index < open { f64::NEG_INFINITY } else { idle - extras[index] };
                *value = column.value(simd, market, idle) + extras[index];
            });
        };
        if parallel {
            let parts = self.shares.par_chunks_mut(part).zip(self.columns.par_chunks_mut(part));
            parts.enumerate().for_each(value);
        } else {
            value((0, (&mut self.shares, &mut self.columns)));
        }
    }

    /// Each point's slopes are taken off in the columns' order, however the points are divided.
    fn subtract_slopes(&mut self, parallel: bool) {
        let market = Market { scaled: &self.scaled, loads: &self.loads };
        // Far blocks break the order of a column's list, in which a part is looked up.
        let parts =
            if parallel && self.tiers.is_empty() { rayon::current_num_threads() } else { 1 };
        let part = self.scaled.len().div_ceil(parts);
        let subtract = |(index, slopes): (usize, &mut [Quad])| {
            let blocks = index * part..index * part + slopes.len();
            vectorized!(simd => for (column, &share) in self.columns.iter().zip(&self.shares) {
                if share > 1e-6 {
                    column.subtract_slopes(simd, market, share, blocks.clone(), slopes);
                }
            });
        };
        if parts > 1 {
            self.slopes.par_chunks_mut(part).enumerate().for_each(subtract);
        } else {
            subtract((0, &mut self.slopes));
        }
    }

    pub(super) fn market(&self) -> Market<'_> {
        Market { scaled: &self.scaled, loads: &self.loads }
    }

    /// What the fractional solution of the last evaluation earns, with no smoothing, and what it
    /// pays for the least loads that it lacks.
    pub(super) fn earned(&self) -> (f64, f64) {
        let (market, mut earned, mut lacking) = (self.market(), self.supply.earned(), 0.0);
        vectorized!(simd => for ((column, share), extra) in self.columns.iter().zip(&self.shares).zip(&self.extras) {
            if *share > 0.0 {
                let beyond = column.beyond_least(simd, market);
                earned += share * (column.surplus_taken(simd, market) + extra - beyond.max(0.0));
                lacking -= share * beyond.min(0.0);
            }
        });
        (earned, lacking)
    }
}
