//! The sources' part in the smooth objective (see [`crate::sources`]).
//!
//! There is a variable for each site of the pool: its premium on all that it could serve.

use fearless_simd::prelude::*;
use pmedian_core::{LANES, Quad, vectorized};

use super::hinges::{Hinges, Market, Scaled};
use super::selection::Selection;
use crate::branch::{Quota, State};
use crate::domain::Task;
use crate::instance::Instance;
use crate::knapsack::Room;
use crate::links::Links;
use crate::node::{Column, Node};
use crate::sources;

/// The width of a source's hinge at a site, in τ.
const WIDTH: f64 = 2.0;

#[derive(Default)]
pub(super) struct Supply<'a> {
    /// Each with its index, and whether it must be open. Those that are shut are left out.
    sources: Vec<(usize, bool, Hinges)>,
    opening_costs: &'a [f64],
    quotas: &'a [Quota],
    tau: f64,
    /// For each site of the pool, the most that it can serve.
    throughputs: Vec<f64>,
    scaled: Vec<Scaled>,
    loads: Vec<Quad>,
    /// Each point's rate, and the same over its width, band after band.
    rates: [Vec<Quad>; 2],
    /// How much of each of `sources` the fractional solution has, and what it has besides its sites.
    shares: Vec<f64>,
    extras: Vec<f64>,
}

/// The most that a site of the pool can serve. Rows that go unserved draw nothing.
pub(super) fn throughput(instance: &Instance, column: &Column) -> f64 {
    instance.number(column.site).map_or(0.0, |site| instance.sources.throughputs[site])
}

impl<'a> Supply<'a> {
    pub(super) fn new(
        task: Task<'a>,
        node: &'a Node,
        pool: &[Column],
        inverse_widths: &[Quad],
    ) -> Self {
        let (instance, tau) = (task.instance, task.smoothing.tau);
        if node.sources.is_empty() {
            return Self::default();
        }
        let (width, blocks) = (WIDTH * tau, pool.len().div_ceil(LANES));
        let throughputs: Vec<f64> = pool.iter().map(|it| throughput(instance, it)).collect();
        let quads = |padding: f64, of: &dyn Fn(usize, usize) -> f64| {
            let mut quads = vec![[padding; LANES]; blocks];
            for (index, column) in pool.iter().enumerate().filter(|it| throughputs[it.0] > 0.0) {
                let site = instance.number(column.site).into_iter();
                site.for_each(|site| quads.as_flattened_mut()[index] = of(index, site));
            }
            quads
        };
        let hinges = |source: usize| {
            let costs = quads(f64::INFINITY, &|at, site| {
                throughputs[at] * instance.sources.premiums[site][source]
            });
            let links = Links { blocks: (0..blocks as u32).collect(), costs, ..Links::default() };
            let room = Room { capacity: instance.sources.capacities[source], ..Room::default() };
            let hinges = Hinges::new(&links, &[[1.0 / width; LANES]], room, 0.0);
            (source, node.sources[source] == State::Open, hinges)
        };
        let live = (0..node.sources.len()).filter(|&source| node.sources[source] != State::Shut);
        let (points, bands) = (&instance.points, instance.far_allowances.len() + 1);
        let over_width =
            points.quads(|it| points.rates.as_flattened()[it] * inverse_widths.as_flattened()[it]);
        Self {
            sources: live.map(hinges).collect(),
            opening_costs: &instance.sources.opening_costs,
            quotas: &node.quotas,
            tau,
            scaled: vec![Scaled { width: [width; LANES], ..Scaled::default() }; blocks],
            loads: quads(0.0, &|at, _| throughputs[at] / width),
            rates: [points.rates.repeat(bands), over_width.repeat(bands)],
            throughputs,
            ..Self::default()
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.throughputs.is_empty()
    }

    /// Makes each site pay its premium.
    pub(super) fn charge(&self, columns: &mut [Hinges], premiums: &[f64]) {
        let sites = columns.iter_mut().zip(premiums).zip(&self.throughputs);
        vectorized!(simd => for ((column, premium), &most) in sites.filter(|site| *site.1 > 0.0) {
            column.set_premium(simd, premium / most, &self.rates[1]);
        });
    }

    /// What the sources earn. Their slopes are taken off those of the multipliers and the premiums.
    pub(super) fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let (multipliers, premiums) = x.split_at(self.quotas.len());
        for (index, premium) in premiums.iter().enumerate().take(self.throughputs.len()) {
            self.scaled[index / LANES].price[index % LANES] = premium / (WIDTH * self.tau) + 0.5;
        }
        let (market, mut earned) = (Market { scaled: &self.scaled, loads: &self.loads }, 0.0);
        let mut slopes = vec![Quad::default(); self.scaled.len()];
        self.shares.clear();
        self.extras.clear();
        vectorized!(simd => for (source, is_open, hinges) in &mut self.sources {
            let extra = sources::bonus(self.quotas, multipliers, *source).0 - self.opening_costs[*source];
            let idle = if *is_open { f64::NEG_INFINITY } else { -16.0 * self.tau - extra };
            let mut share = [hinges.value(simd, market, idle) + extra];
            earned += match is_open {
                true => std::mem::replace(&mut share[0], 1.0),
                false => Selection::Above(0.0).choose(&mut share, self.tau, &mut Vec::new()).0,
            };
            if share[0] > 1e-6 {
                hinges.subtract_slopes(simd, market, share[0], 0..slopes.len(), &mut slopes);
            }
            self.shares.push(share[0]);
            self.extras.push(extra);
        });
        let (of_multipliers, of_premiums) = gradient.split_at_mut(self.quotas.len());
        for (slope, quota) in of_multipliers.iter_mut().zip(self.quotas) {
            let counted =
                self.sources.iter().zip(&self.shares).filter(|it| quota.region.has_source(it.0.0));
            *slope -= quota.sign * counted.map(|it| it.1).sum::<f64>();
        }
        let sent = slopes.as_flattened().iter().take(self.throughputs.len());
        of_premiums.iter_mut().zip(sent).for_each(|(slope, sent)| *slope += sent);
        earned
    }

    /// Adds what each site draws to the slope of its premium.
    #[inline(always)]
    pub(super) fn add_draws<S: Simd>(
        &self,
        simd: S,
        market: Market,
        columns: &[Hinges],
        shares: &[f64],
        gradient: &mut [f64],
    ) {
        for (index, (column, &share)) in columns.iter().zip(shares).enumerate() {
            if share > 1e-6 && self.throughputs[index] > 0.0 {
                gradient[index] +=
                    share * column.taken(simd, market, &self.rates[0]) / self.throughputs[index];
            }
        }
    }

    /// What the sources of the last evaluation earn, with no smoothing.
    pub(super) fn earned(&self) -> f64 {
        let (market, mut earned) = (Market { scaled: &self.scaled, loads: &self.loads }, 0.0);
        vectorized!(simd => for ((source, share), extra) in self.sources.iter().zip(&self.shares).zip(&self.extras) {
            earned += share * (source.2.surplus_taken(simd, market) + extra);
        });
        earned
    }

    /// For each site of the model, the highest premium at which no source would gain by it.
    pub(super) fn idle_premiums(&self, instance: &Instance) -> Vec<f64> {
        let least = |premiums: &Vec<f64>| {
            let offers = self.sources.iter().map(|it| premiums[it.0] + it.2.shadow_price);
            Some(offers.fold(f64::INFINITY, f64::min)).filter(|it| it.is_finite()).unwrap_or(0.0)
        };
        instance.sources.premiums.iter().map(least).collect()
    }

    /// How much of each of so many sources it has.
    pub(super) fn shares(&self, count: usize) -> Vec<f64> {
        let mut shares = vec![0.0; count];
        self.sources.iter().zip(&self.shares).for_each(|(source, &share)| shares[source.0] = share);
        shares
    }
}
