//! The smooth stand-in for the bound, over the pool's sites alone: the dual objective with a soft
//! greatest value, less a quadratic penalty for leaving the trust region.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{Constraint, Quad, vectorized};
use pmedian_geom::Monitor;
use rayon::prelude::*;

use super::coefficients::{Coefficients, Scaled};
use super::columns::Columns;
use super::shares::share_out;
use super::tolls::Tariff;
use crate::cuts::Cut;
use crate::dual::Instance;
use crate::pool::Column;

/// With this many blocks in all the columns, an evaluation is shared among threads.
const PARALLEL_FROM: usize = 1 << 16;
/// The columns in a thread's task.
const TASK: usize = 16;

/// The variables are the prices, block by block, then the multipliers, then the tolls.
pub(super) struct Objective<'a> {
    pub(super) columns: Columns,
    /// For each constraint, the columns whose sites lie in its rectangle.
    constrained: Vec<Vec<u32>>,
    constraints: &'a [Constraint],
    cuts: &'a [Cut],
    sites: f64,
    tau: f64,
    limits: &'a [Quad],
    inverse_widths: Vec<Quad>,
    is_parallel: bool,
    pub(super) scaled: Vec<Scaled>,
    values: Vec<f64>,
    /// How much of a facility each column has: the fractional solution.
    pub(super) shares: Vec<f64>,
    /// The value at which a column has a whole facility.
    pub(super) level: f64,
}

impl<'a> Objective<'a> {
    pub(super) fn new<const D: usize>(
        instance: &Instance<D>,
        constraints: &'a [Constraint],
        cuts: &'a [Cut],
        pool: &[Column<D>],
        tau: f64,
        (widths, limits): (&[Quad], &'a [Quad]),
        monitor: &dyn Monitor,
    ) -> Self {
        let widths = &widths[..instance.cloud.blocks().len()];
        let inverse = |quad: &Quad| quad.map(|width| if width > 0.0 { 1.0 / width } else { 0.0 });
        let inverse_widths: Vec<Quad> = widths.iter().map(inverse).collect();
        let inside = |constraint: &Constraint| {
            (0..pool.len() as u32)
                .filter(|&site| constraint.rect.contains(pool[site as usize].peak.chart))
                .collect()
        };
        let columns = Columns::new(instance, pool, cuts, &inverse_widths, limits, monitor);
        let size: usize = columns.coefficients.iter().map(Coefficients::len).sum();
        Self {
            columns,
            constrained: constraints.iter().map(inside).collect(),
            constraints,
            cuts,
            sites: instance.sites as f64,
            tau,
            limits,
            inverse_widths,
            is_parallel: size >= PARALLEL_FROM,
            scaled: widths.iter().map(|&width| Scaled { width, ..Scaled::default() }).collect(),
            values: vec![0.0; pool.len()],
            shares: vec![0.0; pool.len()],
            level: f64::NAN,
        }
    }

    pub(super) fn evaluate(&mut self, x: &[Quad], gradient: &mut [Quad]) -> f64 {
        let mut value = vectorized!(simd => self.set_prices(simd, x, gradient));
        let block_count = self.scaled.len();
        let (multipliers, tolls) = x[block_count..].as_flattened().split_at(self.constraints.len());
        self.set_values(multipliers, tolls);
        value -= share_out(&self.values, self.tau, self.sites, &mut self.level, &mut self.shares);

        let (gradient, other_gradient) = gradient.split_at_mut(block_count);
        self.subtract_slopes(gradient);
        other_gradient.fill(Quad::default());
        let other_gradient = other_gradient.as_flattened_mut();

        // A multiplier or a toll adds a straight line, and a penalty outside its limits.
        let held = |inside: &[u32]| inside.iter().map(|&i| self.shares[i as usize]).sum::<f64>();
        let constraints = (self.constraints.iter().zip(&self.constrained))
            .map(|(it, inside)| (it.sign * it.count, it.sign * held(inside), 0.0));
        let cuts = self.cuts.iter().map(|cut| (-cut.pairs(), 0.0, self.tau));
        let [others, limits] = [x, self.limits].map(|all| all[block_count..].as_flattened());
        for (index, (slope, used, least)) in constraints.chain(cuts).enumerate() {
            let overshoot = others[index] - others[index].max(least).min(limits[index]);
            let stiffness = 3.0 / self.tau;
            value += slope * others[index] - 0.5 * stiffness * overshoot * overshoot;
            other_gradient[index] = slope - used - stiffness * overshoot;
        }

        let tariff = Tariff { scaled: &self.scaled, tolls, tau: self.tau };
        let toll_gradient = &mut other_gradient[self.constraints.len()..];
        for (tolls, &share) in self.columns.tolls.iter().zip(&self.shares) {
            if share > 0.0 {
                tolls.slopes(
                    tariff,
                    |cut, paid| toll_gradient[cut] += share * paid,
                    |point, left| gradient.as_flattened_mut()[point] += share * left,
                );
            }
        }
        value
    }

    fn set_values(&mut self, multipliers: &[f64], tolls: &[f64]) {
        let (columns, tariff) =
            (&self.columns, Tariff { scaled: &self.scaled, tolls, tau: self.tau });
        let set = |(task, values): (usize, &mut [f64])| {
            let (coefficients, tolls) =
                (&columns.coefficients[task * TASK..], &columns.tolls[task * TASK..]);
            vectorized!(simd => for (value, column) in values.iter_mut().zip(coefficients) {
                *value = column.smooth_gain(simd, tariff.scaled);
            });
            if !self.cuts.is_empty() {
                values
                    .iter_mut()
                    .zip(tolls)
                    .for_each(|(value, it)| *value -= it.smooth_loss(tariff));
            }
        };
        if self.is_parallel {
            self.values.par_chunks_mut(TASK).enumerate().for_each(set);
        } else {
            set((0, &mut self.values));
        }
        for ((constraint, mu), inside) in
            self.constraints.iter().zip(multipliers).zip(&self.constrained)
        {
            inside.iter().for_each(|&column| self.values[column as usize] += constraint.sign * mu);
        }
    }

    /// Each point's slopes are taken off in the columns' order, however the points are divided.
    fn subtract_slopes(&self, gradient: &mut [Quad]) {
        let parts = if self.is_parallel { 2 * rayon::current_num_threads() } else { 1 };
        let part = gradient.len().div_ceil(parts);
        let subtract = |(index, gradient): (usize, &mut [Quad])| {
            let blocks = index * part..index * part + gradient.len();
            vectorized!(simd => for (column, &share) in self.columns.coefficients.iter().zip(&self.shares) {
                if share > 0.0 {
                    column.subtract_slopes(simd, share, &self.scaled, blocks.clone(), gradient);
                }
            });
        };
        if self.is_parallel {
            gradient.par_chunks_mut(part).enumerate().for_each(subtract);
        } else {
            subtract((0, gradient));
        }
    }

    /// Scales the prices, and returns their sum less their penalties, with the gradient of that.
    #[inline(always)]
    pub(super) fn set_prices<S: Simd>(
        &mut self,
        simd: S,
        x: &[Quad],
        gradient: &mut [Quad],
    ) -> f64 {
        let mut sum = f64x4::splat(simd, 0.0);
        let inputs = x.iter().zip(self.limits.iter().zip(&self.inverse_widths));
        for ((scaled, gradient), (price, (limit, inverse))) in
            self.scaled.iter_mut().zip(gradient).zip(inputs)
        {
            let (price, inverse) =
                (f64x4::load_array_ref(simd, price), f64x4::load_array_ref(simd, inverse));
            let overshoot = (price - f64x4::load_array_ref(simd, limit)).max(0.0);
            (price * inverse + 0.5).store_array(&mut scaled.price);
            (1.0 - overshoot * inverse * 2.0).store_array(gradient);
            sum += price - overshoot * overshoot * inverse;
        }
        sum.reduce_sum()
    }
}
