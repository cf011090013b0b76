//! Each point's nearest site.
//!
//! The filtering of Kanungo and others (2002): on the way down the tree, a site is dropped once it
//! is farther from all of a box than others are sure to be. The rest are tried four points at once.

use fearless_simd::{f64x4, prelude::*};

use crate::tree::Node;
use crate::vectorized;
use crate::{
    Block, LANES, PLANE, ShortArcs, Site, Tree, arc_and_sine, distance, offsets, squared_norm,
};

/// Stands for the nearest site of a point that a fixed facility serves, or none.
pub const FIXED: u32 = u32::MAX;
/// Below this many pairs of a block and a site, trying all is quicker than filtering.
const FILTER_FROM: usize = 384;
/// Past this squared chord, chords are too alike to tell which arc is shorter.
const NEAR_ANTIPODE: f64 = 3.9;
const PARALLEL_FROM: usize = 1 << 12;

/// The nearest sites of a block's points.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    /// The index of each point's site, or [`FIXED`].
    pub site: [u32; LANES],
    /// The distance to it.
    pub distance: [f64; LANES],
}

impl Near {
    /// No site.
    pub const NONE: Self = Self { site: [FIXED; LANES], distance: [f64::INFINITY; LANES] };
}

/// Finds each point's nearest site (`RANK` 1) or second nearest (2). Of equals, the first wins.
pub fn nearest_sites<const D: usize, const RANK: usize>(
    blocks: &[Block<D>],
    tree: &Tree<D>,
    sites: &[Site<D>],
    near: &mut [Near],
) {
    if sites.len() < RANK {
        return near.fill(Near::NONE);
    }
    let mut candidates = Vec::with_capacity(4 * sites.len());
    candidates.extend(0..sites.len() as u32);
    Filter::<D, RANK> { blocks, tree, sites }.descend(tree.root(), &mut candidates, 0, near);
}

struct Filter<'a, const D: usize, const RANK: usize> {
    blocks: &'a [Block<D>],
    tree: &'a Tree<D>,
    sites: &'a [Site<D>],
}

impl<const D: usize, const RANK: usize> Filter<'_, D, RANK> {
    /// The node's candidates are those of `stack` from `first` on.
    fn descend(&self, node: Node, stack: &mut Vec<u32>, mut first: usize, near: &mut [Near]) {
        let restore = stack.len();
        let worth_filtering =
            |count: usize| count > RANK && count * node.blocks.len() >= FILTER_FROM / 4;
        if worth_filtering(restore - first) {
            self.filter(&node, stack, first);
            first = restore;
        }
        let count = stack.len() - first;
        match node.halves() {
            Some([left, right]) if node.blocks.len() >= PARALLEL_FROM => {
                let (near_left, near_right) = near.split_at_mut(left.blocks.len());
                let half = |node, near| self.descend(node, &mut stack[first..].to_vec(), 0, near);
                rayon::join(|| half(left, near_left), || half(right, near_right));
            }
            Some([left, right]) if count > RANK && count * node.blocks.len() >= FILTER_FROM => {
                let (near_left, near_right) = near.split_at_mut(left.blocks.len());
                self.descend(left, stack, first, near_left);
                self.descend(right, stack, first, near_right);
            }
            _ => {
                let blocks = &self.blocks[node.blocks];
                vectorized!(simd => self.try_all(simd, blocks, &stack[first..], near));
            }
        }
        stack.truncate(restore);
    }

    /// Pushes the candidates that may be among the `RANK` nearest somewhere in the node's box.
    fn filter(&self, node: &Node, stack: &mut Vec<u32>, first: usize) {
        let [low, high] = self.tree.corners(node);
        let span = |site: u32, gap: fn(f64, f64) -> f64| {
            let site = &self.sites[site as usize];
            (0..D).map(|k| gap(low[k] - site[k], site[k] - high[k])).map(|v| v * v).sum::<f64>()
        };
        let mut sure = [f64::INFINITY; 2];
        for &site in &stack[first..] {
            let farthest = span(site, f64::min);
            sure = [sure[0].min(farthest), sure[1].min(sure[0].max(farthest))];
        }
        let sure = if D != PLANE && sure[RANK - 1] > NEAR_ANTIPODE {
            f64::INFINITY
        } else {
            sure[RANK - 1]
        };
        for index in first..stack.len() {
            if span(stack[index], |below, above| below.max(above).max(0.0)) <= sure {
                stack.push(stack[index]);
            }
        }
    }

    /// The site of this rank for each point, from the distances themselves.
    #[cold]
    fn by_arcs(&self, block: &Block<D>, candidates: &[u32]) -> [u32; LANES] {
        std::array::from_fn(|lane| {
            let at = block.at.map(|coordinates| coordinates[lane]);
            let arc = |&site: &u32| (distance(at, self.sites[site as usize]), site);
            let mut arcs: Vec<_> = candidates.iter().map(arc).collect();
            arcs.sort_by(|a, b| a.0.total_cmp(&b.0));
            arcs[RANK - 1].1
        })
    }

    #[inline(always)]
    fn try_all<S: Simd>(
        &self,
        simd: S,
        blocks: &[Block<D>],
        candidates: &[u32],
        near: &mut [Near],
    ) {
        for (block, near) in blocks.iter().zip(near) {
            let mut least = [f64x4::splat(simd, f64::INFINITY); 2];
            // The indices ride in the bits of floats, to share the masks' width.
            let mut which = [f64x4::splat(simd, f64::from_bits(candidates[0].into())); 2];
            for &candidate in candidates {
                let squared = squared_norm(&offsets(simd, block, &self.sites[candidate as usize]));
                let index = f64x4::splat(simd, f64::from_bits(candidate.into()));
                let nearest = squared.simd_lt(least[0]);
                if RANK == 2 {
                    which[1] =
                        nearest.select(which[0], squared.simd_lt(least[1]).select(index, which[1]));
                    least[1] = least[1].min(least[0].max(squared));
                }
                which[0] = nearest.select(index, which[0]);
                least[0] = least[0].min(squared);
            }
            near.site = which[RANK - 1].to_array().map(|index| index.to_bits() as u32);
            let distance = if D == PLANE {
                least[RANK - 1].sqrt()
            } else if let Some(arcs) = ShortArcs::of(least[RANK - 1]) {
                arcs.squared_sine.sqrt() * arcs.over_sine
            } else {
                if least[RANK - 1].simd_gt(NEAR_ANTIPODE).any_true() {
                    near.site = self.by_arcs(block, candidates);
                }
                let mut towards = [f64x4::splat(simd, 0.0); D];
                for (k, towards) in towards.iter_mut().enumerate() {
                    let site = near.site.map(|site| self.sites[site as usize][k]);
                    *towards =
                        f64x4::load_array(simd, site) - f64x4::load_array_ref(simd, &block.at[k]);
                }
                arc_and_sine(simd, block, &towards).0
            };
            distance.store_array(&mut near.distance);
        }
    }
}
