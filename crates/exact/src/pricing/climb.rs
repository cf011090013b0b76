//! Climbing to a local peak of the gain: move to the median of the points that add to it, and repeat.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{Block, LANES, Quad, Site, distances, vectorized};
use pmedian_weber::internal::{Cluster, Member, descend};

use super::{Landscape, Peak};
use crate::cuts::{self, Memberships};

/// Evaluates and improves single sites.
pub(crate) struct Climber<'a, const D: usize> {
    pub(super) landscape: Landscape<'a, D>,
    pub(super) reaches: Vec<f64>,
    memberships: Memberships,
}

impl<'a, const D: usize> Climber<'a, D> {
    pub(crate) fn new(landscape: Landscape<'a, D>) -> Self {
        let memberships = Memberships::of(&landscape.dual.cuts, landscape.instance.cloud.len());
        Self { landscape, reaches: landscape.reaches(), memberships }
    }

    /// The site with its value.
    pub(crate) fn evaluate(&self, site: Peak<D>) -> Peak<D> {
        self.look(site, &mut Vec::new(), &mut Vec::new())
    }

    /// A site at least as good as `start`, placed to this relative `accuracy`, with its value.
    pub(crate) fn climb(&self, start: Peak<D>, accuracy: f64) -> Peak<D> {
        let blocks = self.landscape.instance.cloud.blocks();
        let [mut members, mut solved] = [(); 2].map(|()| Vec::with_capacity(64));
        let mut nearby = Vec::with_capacity(128);
        let mut best = self.look(start, &mut nearby, &mut members);
        for _ in 0..4 {
            if members == solved {
                break;
            }
            let site = descend(Cluster { blocks, members: &members }, best.at, accuracy).site;
            if site == best.at {
                break;
            }
            std::mem::swap(&mut members, &mut solved);
            let next = self.look(
                Peak::at(site, &self.landscape.instance.embedding),
                &mut nearby,
                &mut members,
            );
            if next.value <= best.value || !self.landscape.instance.domain.contains(next.chart) {
                break;
            }
            best = next;
        }
        best
    }

    /// Values a site, and lists the points that add to its gain.
    fn look(&self, site: Peak<D>, nearby: &mut Vec<u32>, members: &mut Vec<Member>) -> Peak<D> {
        self.landscape.instance.cloud.tree().within_reach(&self.reaches, &site.at, nearby);
        members.clear();
        let gain = vectorized!(simd => self.gain_with(simd, &site.at, nearby, members));
        Peak { value: gain + self.landscape.bonus(site.chart), ..site }
    }

    #[inline(always)]
    fn gain_with<S: Simd>(
        &self,
        simd: S,
        site: &Site<D>,
        nearby: &[u32],
        members: &mut Vec<Member>,
    ) -> f64 {
        let Landscape { instance, dual, .. } = self.landscape;
        let mut gain = f64x4::splat(simd, 0.0);
        members.resize(nearby.len(), Member::new(0, 0));
        let (mut count, mut in_cuts) = (0, Vec::new());
        for &index in nearby {
            let index = index as usize;
            let surplus = surplus(simd, &instance.cloud.blocks()[index], &dual.prices[index], site);
            gain += surplus;
            let lanes = surplus.simd_gt(0.0).to_bitmask() as u32;
            members[count] = Member::new(index, lanes);
            count += usize::from(lanes != 0);
            if !self.memberships.is_empty() && lanes != 0 {
                self.note_cuts(index, &surplus.to_array(), &mut in_cuts);
            }
        }
        members.truncate(count);
        gain.reduce_sum() - self.lost_to_tolls(&mut in_cuts)
    }

    /// Lists each cut that has a part of a block's surpluses, with that part.
    pub(super) fn note_cuts(&self, block: usize, surpluses: &Quad, in_cuts: &mut Vec<(u32, f64)>) {
        for (point, &surplus) in (block * LANES..).zip(surpluses).filter(|(_, s)| **s > 0.0) {
            let cuts = self.memberships.of_point(point).iter();
            in_cuts.extend(cuts.map(|&(cut, part)| (cut, part * surplus)));
        }
    }

    /// What the cuts take off the sum of a site's surpluses.
    pub(super) fn lost_to_tolls(&self, in_cuts: &mut [(u32, f64)]) -> f64 {
        in_cuts.sort_by_key(|&(cut, _)| cut);
        let loss = |parts: &[(u32, f64)]| {
            let toll = self.landscape.dual.cuts[parts[0].0 as usize].toll;
            cuts::loss(parts.iter().map(|&(_, surplus)| surplus), toll)
        };
        in_cuts.chunk_by(|a, b| a.0 == b.0).filter(|parts| parts.len() > 1).map(loss).sum()
    }
}

/// What each of a block's points adds to the gain of a site.
#[inline(always)]
pub(super) fn surplus<S: Simd, const D: usize>(
    simd: S,
    block: &Block<D>,
    prices: &Quad,
    site: &Site<D>,
) -> f64x4<S> {
    let cost = f64x4::load_array_ref(simd, &block.weight) * distances(simd, block, site);
    (f64x4::load_array_ref(simd, prices) - cost).max(0.0)
}
