//! Separation: finding the cuts that a fractional solution breaks.
//!
//! Each point is served once in all. So an odd set breaks its cut if the columns that serve an odd
//! number of its points have shares that add up to less than 1. A beam search looks for such sets.

use std::collections::HashSet;

use pmedian_geom::Monitor;
use rayon::prelude::*;

use super::overlaps::Overlaps;
use super::{Cut, MOST_POINTS};
use crate::service::Service;

/// The sets that the search keeps of each size.
const BEAM: usize = 12;
/// A point joins a set if columns of this much share go from odd to even.
const LEAST_OVERLAP: f64 = 0.2;
/// A set that falls short of 1 by this much is a cut, and by this much ends its search.
const BROKEN: f64 = 0.15;
const BADLY_BROKEN: f64 = 0.5;
/// An even set with less than this left odd has doubled back.
const DOUBLED_BACK: f64 = 0.55;
/// A set with more than this left odd has strayed.
const STRAYED: f64 = 1.9;
/// A column takes about this many points of new cuts at once.
const CROWDED: f64 = 6.0;

/// Some of the shared points.
#[derive(Clone, Default)]
struct Set {
    points: Vec<u32>,
    /// The columns that serve an odd number of them, and their share.
    odd: Vec<u32>,
    odd_share: f64,
    slack: f64,
    /// 1 / the least depth of its points.
    shallowness: f64,
}

/// Cuts that the solution breaks. None is among `cuts`, and no two share a point.
pub(crate) fn separate(
    service: &Service,
    cuts: &[Cut],
    tau: f64,
    monitor: &dyn Monitor,
) -> Vec<Cut> {
    let overlaps = Overlaps::new(service, cuts, tau);
    let count = overlaps.points.len();
    let search = |scratch: &mut Vec<f64>, seed| {
        if monitor.should_stop() { None } else { overlaps.broken_set(seed, scratch) }
    };
    let seeds = (0..count as u32).into_par_iter().with_min_len(64);
    let mut found: Vec<Set> = seeds.map_init(|| vec![0.0; count], search).flatten().collect();
    found.sort_by(|a, b| b.promise().total_cmp(&a.promise()));

    let points_of = |cut: &Cut| cut.members.iter().map(|&(point, _)| point).collect::<Vec<_>>();
    let known: HashSet<Vec<u32>> = cuts.iter().map(points_of).collect();
    let (mut used, mut crowds) = (vec![false; count], vec![0.0; overlaps.shares.len()]);
    let mut new = Vec::new();
    for set in found {
        let shared = || set.points.iter().map(|&index| &overlaps.points[index as usize]);
        let columns = || shared().flat_map(|shared| &shared.columns).map(|&column| column as usize);
        let crowd: f64 = columns().map(|column| overlaps.shares[column] * crowds[column]).sum();
        if crowd > CROWDED * set.points.len() as f64
            || set.points.iter().any(|&index| used[index as usize])
        {
            continue;
        }
        let mut cut = Cut::new(shared().map(|shared| (shared.point, shared.part)).collect(), 0.0);
        cut.members.sort_by_key(|&(point, _)| point);
        if !known.contains(&points_of(&cut)) {
            set.points.iter().for_each(|&index| used[index as usize] = true);
            columns().for_each(|column| crowds[column] += 1.0);
            new.push(cut);
        }
    }
    new
}

impl Set {
    fn violation(&self) -> f64 {
        1.0 - self.odd_share - self.slack
    }

    /// Deep points carry a high toll, and few points leave more for other cuts.
    fn promise(&self) -> f64 {
        self.violation() / (self.shallowness * self.points.len() as f64).sqrt()
    }
}

impl Overlaps {
    /// The most promising broken set that grows from one point. `scratch` is all zeros.
    fn broken_set(&self, seed: u32, scratch: &mut [f64]) -> Option<Set> {
        let mut beam = vec![self.joined(&Set::default(), seed)];
        let mut best: Option<Set> = None;
        for size in 2..=MOST_POINTS {
            let is_odd = size % 2 == 1;
            let mut steps = Vec::new();
            for set in &beam {
                for (index, odd_share) in self.neighbours(set, scratch) {
                    let left = odd_share + set.slack + self.points[index as usize].slack;
                    if is_odd && left < 1.0 - BROKEN {
                        let broken = self.joined(set, index);
                        if best.as_ref().is_none_or(|best| broken.promise() > best.promise()) {
                            best = Some(broken);
                        }
                    }
                    // A path along a cycle of half facilities leaves 1 odd: a half at each end.
                    if (is_odd || odd_share > DOUBLED_BACK) && left < STRAYED {
                        steps.push(((left - 1.0).max(0.1 * (1.0 - left)), set, index));
                    }
                }
            }
            if best.as_ref().is_some_and(|best| best.violation() > BADLY_BROKEN) {
                break;
            }
            steps.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut next: Vec<Set> = Vec::with_capacity(BEAM);
            for (_, set, index) in steps {
                if next.len() < BEAM && next.iter().all(|set| set.points.last() != Some(&index)) {
                    next.push(self.joined(set, index));
                }
            }
            beam = next;
        }
        best
    }

    /// The points that may join a set, each with the share that would then be odd.
    fn neighbours(&self, set: &Set, overlaps: &mut [f64]) -> Vec<(u32, f64)> {
        let mut found = Vec::new();
        for &column in &set.odd {
            for &index in &self.served[column as usize] {
                if overlaps[index as usize] == 0.0 {
                    found.push((index, 0.0));
                }
                overlaps[index as usize] += self.shares[column as usize];
            }
        }
        found.retain_mut(|(index, odd_share)| {
            let overlap = std::mem::take(&mut overlaps[*index as usize]);
            let joins = overlap >= LEAST_OVERLAP && !set.points.contains(index);
            if joins {
                let own = self.share_of(&self.points[*index as usize].columns);
                *odd_share = set.odd_share + own - 2.0 * overlap;
            }
            joins
        });
        found
    }

    fn joined(&self, set: &Set, index: u32) -> Set {
        let shared = &self.points[index as usize];
        let stays = set.odd.iter().filter(|column| !shared.columns.contains(column));
        let comes = shared.columns.iter().filter(|column| !set.odd.contains(column));
        let odd: Vec<u32> = stays.chain(comes).copied().collect();
        Set {
            points: [&set.points[..], &[index]].concat(),
            odd_share: self.share_of(&odd),
            odd,
            slack: set.slack + shared.slack,
            shallowness: set.shallowness.max(1.0 / shared.depth),
        }
    }
}
