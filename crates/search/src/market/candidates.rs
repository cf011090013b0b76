//! The market's candidate sites, which climb to where they gain most.

use std::collections::HashSet;

use fearless_simd::{f32x8, f64x4, prelude::*};
use pmedian_core::{LANES, Site, distances, project, vectorized};
use pmedian_geom::SeededRng;
use pmedian_weber::internal::{Cluster, Member, descend};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::{Market, Octet, WIDTH, load};

/// The most candidates for each site.
const CROWD: usize = 8;
/// A candidate with no share is dropped if it loses more than this part of the fee.
const HOPELESS: f32 = 0.12;

#[derive(Clone)]
pub(super) struct Candidate<const D: usize> {
    pub(super) at: Site<D>,
    /// What it costs to serve the points that could ever pay for it, by octet.
    pub(super) costs: Vec<(u32, Octet)>,
    pub(super) share: f32,
    pub(super) profit: f32,
    /// The sweeps that it sits out, being far from a profit.
    pub(super) rest: u8,
    /// A hash of the points whose median it is.
    cluster: Option<u64>,
    /// A hash of the points that it last climbed towards.
    tried: u64,
}

impl<const D: usize> Market<'_, D> {
    /// Makes candidates of these sites.
    pub(super) fn admit(&mut self, sites: &[Site<D>], share: f32) {
        let new = sites
            .par_iter()
            .map_init(Vec::new, |blocks, &at| Candidate { share, ..self.candidate(at, blocks) });
        let new: Vec<_> = new.collect();
        self.candidates.extend(new);
    }

    /// Adds random candidates, lets all climb a step, and keeps the best.
    pub(super) fn renew(&mut self, rng: &mut SeededRng) {
        let starts: Vec<_> = (0..self.count).filter_map(|_| self.draw_start(rng)).collect();
        self.admit(&starts, 0.0);
        let mut candidates = std::mem::take(&mut self.candidates);
        let mut known: HashSet<_> = candidates.iter().filter_map(|old| old.cluster).collect();
        let climbed: Vec<_> = candidates
            .par_iter_mut()
            .map_init(Default::default, |room, parent| self.climb(parent, &known, room))
            .flatten_iter()
            .collect();
        let hopeful = |candidate: &Candidate<D>| candidate.profit > -HOPELESS * self.fee;
        candidates.retain(|old| old.share > 0.0 || old.cluster.is_some() && hopeful(old));
        candidates.extend(
            climbed
                .into_iter()
                .filter(|new| hopeful(new) && new.cluster.is_some_and(|hash| known.insert(hash))),
        );
        if candidates.len() > CROWD * self.count {
            candidates.select_nth_unstable_by(CROWD * self.count, |a, b| {
                b.share.total_cmp(&a.share).then(b.profit.total_cmp(&a.profit))
            });
            candidates.truncate(CROWD * self.count);
        }
        // Neighbours in a sweep then read the same prices.
        candidates.sort_by_cached_key(|candidate| candidate.costs.first().map(|costs| costs.0));
        self.candidates = candidates;
    }

    /// A place between a random candidate and a point near it.
    fn draw_start(&self, rng: &mut SeededRng) -> Option<Site<D>> {
        let parent = self.candidates.choose(rng)?;
        let point = parent.costs.choose(rng)?.0 as usize * WIDTH + rng.random_range(0..WIDTH);
        let (to, way) = (self.cloud.spot(point.min(self.cloud.len() - 1)).at, rng.random::<f64>());
        Some(project(std::array::from_fn(|k| parent.at[k] + way * (to[k] - parent.at[k]))))
    }

    /// The median of the points that would pay for `parent`, which gains no less, if it is new.
    /// A parent with no share is marked to give way to it.
    fn climb(
        &self,
        parent: &mut Candidate<D>,
        known: &HashSet<u64>,
        (blocks, members): &mut (Vec<u32>, Vec<Member>),
    ) -> Option<Candidate<D>> {
        if parent.profit < -2.5 * HOPELESS * self.fee {
            return None;
        }
        let hash = vectorized!(simd => self.members(simd, parent, members));
        let repeated = std::mem::replace(&mut parent.tried, hash) == hash;
        if members.is_empty() || repeated || known.contains(&hash) {
            return None;
        }
        if parent.share == 0.0 {
            parent.cluster = None;
        }
        let at = descend(Cluster { blocks: self.cloud.blocks(), members }, parent.at, 0.03).site;
        Some(Candidate { cluster: Some(hash), ..self.candidate(at, blocks) })
    }

    /// Lists the points that would pay for the candidate, and returns a hash of them.
    #[inline(always)]
    fn members<S: Simd>(
        &self,
        simd: S,
        candidate: &Candidate<D>,
        members: &mut Vec<Member>,
    ) -> u64 {
        members.resize(2 * candidate.costs.len(), Member::new(0, 0));
        let (mut hash, mut len) = (0u64, 0);
        for (octet, costs) in &candidate.costs {
            let prices = load(simd, &self.prices[*octet as usize]);
            let lanes = load(simd, costs).simd_lt(prices).to_bitmask() as u32;
            // No branch here would be predictable.
            for (block, lanes) in [(2 * octet, lanes & 15), (2 * octet + 1, lanes >> LANES)] {
                members[len] = Member::new(block as usize, lanes);
                len += usize::from(lanes != 0);
            }
            let key = u64::from(2 * octet + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            hash = hash.wrapping_add((key ^ key >> 29).wrapping_mul(lanes.into()));
        }
        members.truncate(len);
        hash
    }

    fn candidate(&self, at: Site<D>, blocks: &mut Vec<u32>) -> Candidate<D> {
        self.cloud.tree().within_reach(&self.reaches, &at, blocks);
        let mut costs = Vec::with_capacity(blocks.len() / 4);
        let gain = vectorized!(simd => self.list(simd, &at, blocks, &mut costs));
        Candidate {
            at,
            costs,
            share: 0.0,
            profit: gain - self.fee,
            rest: 0,
            cluster: None,
            tried: 0,
        }
    }

    /// Lists the costs from a site to those of the blocks that could pay, and returns its gain.
    #[inline(always)]
    fn list<S: Simd>(
        &self,
        simd: S,
        at: &Site<D>,
        blocks: &[u32],
        list: &mut Vec<(u32, Octet)>,
    ) -> f32 {
        let zero = f32x8::splat(simd, 0.0);
        let mut gain = zero;
        let scale = 1.0 / self.unit;
        for pair in blocks.chunk_by(|a, b| a / 2 == b / 2) {
            let mut costs = [f32::INFINITY; WIDTH];
            for &block in pair {
                let points = &self.cloud.blocks()[block as usize];
                let exact = distances(simd, points, at)
                    * f64x4::load_array_ref(simd, &points.weight)
                    * scale;
                costs.as_chunks_mut().0[block as usize % 2] =
                    exact.to_array().map(|cost| cost as f32);
            }
            let (octet, lanes) = (pair[0] / 2, f32x8::load_array(simd, costs));
            if lanes.simd_lt(f32x8::load_array_ref(simd, &self.limits[octet as usize])).any_true() {
                list.push((octet, costs));
                gain +=
                    (f32x8::load_array_ref(simd, &self.prices[octet as usize]) - lanes).max(zero);
            }
        }
        gain.reduce_sum()
    }
}
