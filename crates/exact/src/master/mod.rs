//! The restricted master: better prices for the columns in the pool.
//!
//! Nothing here needs to be rigorous, since any prices give a bound.

mod coefficients;
mod columns;
mod directions;
mod exponential;
mod objective;
mod region;
mod shares;
#[cfg(test)]
mod tests;
mod tolls;

use pmedian_core::proof::{Smoothing, TrustRegion};
use pmedian_core::{Constraint, LANES, Quad, lbfgs, vectorized};
use pmedian_geom::Monitor;

use crate::dual::{Dual, Instance};
use crate::pool::Column;
use crate::service::Service;
use coefficients::Scaled;
use columns::Columns;
use directions::{Directions, even_rise};
use objective::Objective;
use tolls::Tariff;

/// The master is unfinished if its steps run out while 8 of them gain this many τ for each site.
const MUCH_GAIN: f64 = 0.04;
/// With care it stops only below this many τ in all. One place can be far from its best prices and
/// still gain slowly, and its shares then show a gap that is not there.
const CAREFUL_GAIN: f64 = 0.05;
/// With fewer sites, the steps of single prices change what a facility is worth quickly enough.
const LEVEL_FROM: usize = 30;

/// How long the master may work.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) steps: usize,
    /// It stops when 8 steps gain less than this many τ for each site.
    pub(crate) least_gain: f64,
    /// Whether a cut or a branch will rest on the shares.
    pub(crate) is_careful: bool,
}

/// How a round of the master ended.
pub(crate) struct Mastered {
    /// The trust region kept some price or multiplier from rising, so the bound says little yet.
    pub(crate) trust_region_binds: bool,
    /// The steps ran out while they still gained much, so the shares say little yet.
    pub(crate) unfinished: bool,
    /// The columns' values, weighted by their shares. The dual objective's linear term less this
    /// estimates the relaxation's value.
    pub(crate) column_term: f64,
    /// The smooth stand-in for the bound.
    pub(crate) value: f64,
    /// The greatest value of a column, leaving out any that stand far above the rest.
    pub(crate) top_value: f64,
    columns: Columns,
    scaled: Vec<Scaled>,
    tolls: Vec<f64>,
    tau: f64,
}

impl Mastered {
    /// Who serves whom. The pool must be as the master left it.
    pub(crate) fn service<const D: usize>(&self, pool: &[Column<D>]) -> Service {
        self.columns
            .service(pool, Tariff { scaled: &self.scaled, tolls: &self.tolls, tau: self.tau })
    }
}

/// Improves the dual, and sets each column's share and value under it.
pub(crate) fn improve<const D: usize>(
    instance: &Instance<D>,
    constraints: &[Constraint],
    smoothing: Smoothing,
    Effort { steps, least_gain, is_careful }: Effort,
    dual: &mut Dual,
    pool: &mut [Column<D>],
    monitor: &dyn Monitor,
) -> Mastered {
    let (blocks, sites, tau) = (instance.cloud.blocks(), instance.sites as f64, smoothing.tau);
    let TrustRegion { widths, limits } = region::around(instance, smoothing, dual);
    let mut x = std::mem::take(&mut dual.prices);
    let mut tolls: Vec<f64> = dual.cuts.iter().map(|cut| cut.toll.max(tau)).collect();
    x.resize(widths.len(), Quad::default());
    let others = x[blocks.len()..].as_flattened_mut().iter_mut();
    others.zip(dual.multipliers.iter().chain(&tolls)).for_each(|(x, value)| *x = *value);
    let first_toll = blocks.len() * LANES + constraints.len();

    let mut objective =
        Objective::new(instance, constraints, &dual.cuts, pool, tau, (&widths, &limits), monitor);
    let mut directions = Directions { cuts: &dual.cuts, first_toll, rise: Vec::new() };
    // While the smoothing hides a whole site's cost, many places trade facilities freely.
    if instance.sites >= LEVEL_FROM && smoothing.epsilon * sites < 1.0 {
        vectorized!(simd => objective.set_prices(simd, &x, &mut widths.clone()));
        let tariff = Tariff { scaled: &objective.scaled, tolls: &tolls, tau };
        directions.rise = even_rise(&objective.columns.service(pool, tariff));
    }
    let usual_gain = least_gain * sites * tau;
    let least_gain = if is_careful { usual_gain.min(CAREFUL_GAIN * tau) } else { usual_gain };
    let budget = lbfgs::Budget { steps, least_gain };
    let last_gain = maximise(&mut objective, &directions, &mut x, &widths, &budget, monitor);
    let mut scratch = widths;
    let value = objective.evaluate(&x, &mut scratch);
    let trust_region_binds = region::confine(instance, &mut x, &limits, &mut dual.rounds_held);
    vectorized!(simd => objective.set_prices(simd, &x, &mut scratch));
    let Objective { columns, scaled, shares, level, .. } = objective;

    dual.multipliers.copy_from_slice(&x[blocks.len()..].as_flattened()[..constraints.len()]);
    for ((cut, toll), new) in
        dual.cuts.iter_mut().zip(&mut tolls).zip(&x.as_flattened()[first_toll..])
    {
        *toll = new.max(tau);
        cut.toll = *toll;
    }
    x.truncate(blocks.len());
    dual.prices = x;

    let (mut column_term, mut top_value) = (0.0, f64::NEG_INFINITY);
    let tariff = Tariff { scaled: &scaled, tolls: &tolls, tau };
    for (index, (site, share)) in pool.iter_mut().zip(shares).enumerate() {
        let account =
            vectorized!(simd => columns.coefficients[index].account(simd, &scaled, blocks));
        let extra = dual.bonus(constraints, site.peak.chart) - columns.tolls[index].loss(tariff);
        (site.peak.value, site.share, site.spread) = (account.gain + extra, share, account.spread);
        column_term += share * (account.sloped_gain + extra);
        top_value = top_value.max(site.peak.value);
    }
    Mastered {
        trust_region_binds,
        unfinished: last_gain > MUCH_GAIN * sites * tau,
        column_term,
        value,
        top_value: top_value.min(level + shares::FULL * tau),
        columns,
        scaled,
        tolls,
        tau,
    }
}

/// Runs L-BFGS in the variables of `directions`, and returns the gain of its last steps.
fn maximise(
    objective: &mut Objective,
    directions: &Directions,
    x: &mut Vec<Quad>,
    widths: &[Quad],
    budget: &lbfgs::Budget,
    monitor: &dyn Monitor,
) -> f64 {
    let mut carried = Vec::new();
    let function = |x: &[Quad], gradient: &mut [Quad]| {
        if directions.is_empty() {
            return objective.evaluate(x, gradient);
        }
        x.clone_into(&mut carried);
        directions.carry(&mut carried, 1.0);
        let value = objective.evaluate(&carried, gradient);
        directions.pull_back(gradient);
        value
    };
    directions.carry(x, -1.0);
    let last_gain = lbfgs::maximise(function, x, widths, budget, monitor);
    directions.carry(x, 1.0);
    last_gain
}
