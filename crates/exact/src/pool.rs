//! The pool: the columns of the restricted master, each a site.

use std::collections::HashMap;

use pmedian_core::proof::Smoothing;
use pmedian_core::{Fraction, LEAST_SHARE, clumps};

use crate::dual::Instance;
use crate::pricing::Peak;

/// Fewer points than this stay in the cache, in whatever order the columns take them.
const SORTED_FROM: usize = 1 << 12;

/// A site that the master may open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column<const D: usize> {
    pub(crate) peak: Peak<D>,
    /// How much of a facility the fractional solution puts here.
    pub(crate) share: f64,
    /// The mean distance of the points that it would serve: the local scale of length.
    pub(crate) spread: f64,
    idle_rounds: u8,
}

impl<const D: usize> From<Peak<D>> for Column<D> {
    fn from(peak: Peak<D>) -> Self {
        Self { peak, share: 0.0, spread: 0.0, idle_rounds: 0 }
    }
}

/// Drops the sites that have had no share for `patience` rounds, and adds the peaks that differ from the rest.
pub(crate) fn refresh<const D: usize>(
    pool: &mut Vec<Column<D>>,
    mut peaks: Vec<Peak<D>>,
    instance: &Instance<D>,
    smoothing: Smoothing,
    patience: u8,
) {
    pool.retain_mut(|column| {
        column.idle_rounds = if column.share < LEAST_SHARE { column.idle_rounds + 1 } else { 0 };
        column.idle_rounds < patience
    });
    // Sites this close differ in value by well under τ, unless a kink or a constraint lies between.
    let grain = 0.5 * smoothing.epsilon.sqrt() * instance.mean_distance(smoothing.cost);
    let key = |peak: &Peak<D>| peak.at.map(|coordinate| (coordinate / grain).floor().to_bits());
    let mut best_nearby = HashMap::with_capacity(pool.len() + peaks.len());
    for Column { peak, .. } in pool.iter() {
        let best = best_nearby.entry(key(peak)).or_insert(peak.value);
        *best = peak.value.max(*best);
    }
    peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
    for peak in peaks {
        let best = best_nearby.entry(key(&peak)).or_insert(f64::NEG_INFINITY);
        if peak.value > *best + 0.1 * smoothing.tau {
            *best = peak.value;
            pool.push(peak.into());
        }
    }
}

/// Keeps the master's memory, which goes as points × pool ÷ sites, linear in the points.
pub(crate) fn trim<const D: usize>(pool: &mut Vec<Column<D>>, instance: &Instance<D>) {
    let most = instance.sites * ((1 << 22) / instance.cloud.len()).max(6);
    if pool.len() > most {
        pool.sort_by(|a, b| b.peak.value.total_cmp(&a.peak.value));
        pool.truncate(most);
    }
}

/// Puts neighbours on the map next to each other, so that the master finds their points in the cache.
pub(crate) fn sort_by_place<const D: usize>(pool: &mut [Column<D>], instance: &Instance<D>) {
    if instance.cloud.len() < SORTED_FROM {
        return;
    }
    // From west to east in strips about two sites wide, and from south to north in each.
    let strips = (instance.sites / 4).isqrt().max(1);
    pool.sort_by(|a, b| a.peak.chart.x.total_cmp(&b.peak.chart.x));
    for strip in pool.chunks_mut(pool.len() / strips + 1) {
        strip.sort_by(|a, b| a.peak.chart.y.total_cmp(&b.peak.chart.y));
    }
}

/// The pool as a fractional solution, in the same order.
pub(crate) fn fractions<const D: usize>(pool: &[Column<D>]) -> Vec<Fraction<D>> {
    let fraction = |&Column { peak, share, spread, .. }: &Column<D>| Fraction {
        at: peak.at,
        chart: peak.chart,
        share,
        spread,
    };
    pool.iter().map(fraction).collect()
}

/// The leading site of each of the pool's [`clumps`], heaviest first.
pub(crate) fn leaders<const D: usize>(
    pool: &[Column<D>],
    closeness: f64,
) -> impl Iterator<Item = Peak<D>> {
    clumps(&fractions(pool), closeness).into_iter().map(|clump| pool[clump.leader].peak)
}
