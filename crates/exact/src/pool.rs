//! The pool: the sites that the master knows of.

use std::collections::HashMap;

use pmedian_geom::internal::{Site, chord_squared};

use crate::dual::Instance;
use crate::master::Smoothing;
use crate::pricing::Peak;

/// A site with a smaller share is idle.
pub(crate) const LEAST_SHARE: f64 = 1e-3;
/// A site that is idle for this many rounds is dropped.
const PATIENCE: u8 = 6;

/// A site of the pool.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate<const D: usize> {
    pub(crate) peak: Peak<D>,
    /// How much of a facility the fractional solution puts here.
    pub(crate) share: f64,
    /// The mean distance of the points that it would serve: the local scale of length.
    pub(crate) spread: f64,
    idle_rounds: u8,
}

impl<const D: usize> From<Peak<D>> for Candidate<D> {
    fn from(peak: Peak<D>) -> Self {
        Self { peak, share: 0.0, spread: 0.0, idle_rounds: 0 }
    }
}

/// Drops the sites that have long had no share, and adds the peaks that differ from the rest.
pub(crate) fn refresh<const D: usize>(
    pool: &mut Vec<Candidate<D>>,
    mut peaks: Vec<Peak<D>>,
    smoothing: Smoothing,
) {
    pool.retain_mut(|candidate| {
        candidate.idle_rounds =
            if candidate.share < LEAST_SHARE { candidate.idle_rounds + 1 } else { 0 };
        candidate.idle_rounds < PATIENCE
    });
    // Sites this close differ in value by well under τ, unless a kink or a rule lies between.
    let grain = 0.5 * smoothing.epsilon.sqrt() * smoothing.mean_distance;
    let key = |peak: &Peak<D>| peak.at.map(|coordinate| (coordinate / grain).floor().to_bits());
    let mut best_nearby = HashMap::with_capacity(pool.len() + peaks.len());
    for Candidate { peak, .. } in pool.iter() {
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
pub(crate) fn trim<const D: usize>(pool: &mut Vec<Candidate<D>>, instance: &Instance<D>) {
    let most = instance.sites * ((1 << 22) / instance.cloud.len()).max(6);
    if pool.len() > most {
        pool.sort_by(|a, b| b.peak.value.total_cmp(&a.peak.value));
        pool.truncate(most);
    }
}

/// Pool sites so close that they stand for one facility, or for part of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clump<const D: usize> {
    /// The site with the greatest share.
    pub(crate) leader: Candidate<D>,
    pub(crate) share: f64,
}

/// Gathers the sites with a real share into clumps `closeness` local lengths wide, heaviest first.
pub(crate) fn clumps<const D: usize>(pool: &[Candidate<D>], closeness: f64) -> Vec<Clump<D>> {
    let mut support: Vec<_> =
        pool.iter().filter(|candidate| candidate.share > LEAST_SHARE).copied().collect();
    support.sort_by(|a, b| a.peak.at[0].total_cmp(&b.peak.at[0]));
    let mut heaviest_first: Vec<usize> = (0..support.len()).collect();
    heaviest_first.sort_by(|&a, &b| support[b].share.total_cmp(&support[a].share));
    let mut taken = vec![false; support.len()];
    let mut clumps = Vec::new();
    for index in heaviest_first {
        if taken[index] {
            continue;
        }
        let leader = support[index];
        let (centre, radius): (Site<D>, _) = (leader.peak.at, closeness * leader.spread);
        let first = support.partition_point(|other| other.peak.at[0] < centre[0] - radius);
        let mut share = 0.0;
        for other in (first..support.len())
            .take_while(|&other| support[other].peak.at[0] <= centre[0] + radius)
        {
            if !taken[other] && chord_squared(support[other].peak.at, centre) <= radius * radius {
                taken[other] = true;
                share += support[other].share;
            }
        }
        clumps.push(Clump { leader, share });
    }
    clumps.sort_by(|a, b| b.share.total_cmp(&a.share));
    clumps
}
