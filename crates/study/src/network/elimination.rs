//! Shortest paths from many sources, by Gaussian elimination with `min` and `+` (Carré, 1971).
//!
//! Each node in turn is bypassed by arcs between its neighbours, as in a contraction hierarchy, but
//! with no search for better ways round, so the work is on small dense matrices. A shortest path then
//! climbs to later nodes and descends to earlier ones. One sweep up and one down find those from a
//! whole batch of sources, in the lanes of vectors (Delling and others' PHAST, 2011).

use std::sync::{Mutex, OnceLock};

use pmedian_geom::checkpoint;
use pmedian_kernel::vectorized;
use rayon::prelude::*;

use super::Road;
use super::min_plus::{FAR, Lengths, TILE, bypass, first_columns, relax, relax_tile};
use super::order::{Allowance, NONE, Order};

/// One thread eliminates a subtree with at most this part of the fronts, while it is in the cache.
const SUBTREE: f64 = 1.0 / 256.0;

/// The arcs between a front's pivots and its members, with a row for each pivot.
#[derive(Default)]
struct Arcs {
    /// Empty unless a source lies in the front or below it.
    leaving: Box<[u32]>,
    /// Empty unless a target does.
    arriving: Box<[u32]>,
}

/// A network that is ready for sweeps from some sources to some targets.
///
/// A front's members are pivots of it or of the fronts above it. So a node is known by its *depth*,
/// the number of those that are eliminated later, and a sweep needs room for one branch only.
pub(super) struct Hierarchy {
    /// Its members are depths, in descending order.
    order: Order,
    /// For each node, the front of which it is a pivot, and its depth.
    homes: Vec<(u32, u32)>,
    /// Each front's place in a walk from the top that finishes one branch before the next.
    ranks: Vec<u32>,
    arcs: Vec<Arcs>,
    /// The fronts that have a target in or below them, by rank.
    descent: Vec<u32>,
    /// The rank, the depth and the index of each target, in order.
    targets: Vec<(u32, u32, usize)>,
    depths: usize,
}

impl Hierarchy {
    /// There is none if it would take more than is allowed.
    pub(super) fn new(
        (nodes, roads): (usize, &[Road]),
        [sources, targets]: [&[u32]; 2],
        allowed: Allowance,
    ) -> Option<Self> {
        let mut order = Order::new(nodes, roads, allowed)?;
        let homes = number_by_depth(&mut order, nodes);
        let depths = homes.iter().map(|home| home.1 as usize + 1).max().unwrap_or(0);
        let (ranks, sizes) = ranks(&order);
        let (arcs, descent) = (Vec::new(), Vec::new());
        let mut all = Self { order, homes, ranks, arcs, descent, targets: Vec::new(), depths };
        all.targets = all.placed(targets);
        all.descent = all.above(targets);
        all.arcs = all.eliminate(roads, &sizes, [&all.above(sources), &all.descent]);
        Some(all)
    }

    /// Sources with like ranks have most of their way up in common.
    pub(super) fn rank(&self, node: u32) -> u32 {
        self.ranks[self.homes[node as usize].0 as usize]
    }

    fn placed(&self, nodes: &[u32]) -> Vec<(u32, u32, usize)> {
        let place = |(&node, index)| (self.rank(node), self.homes[node as usize].1, index);
        let mut placed: Vec<_> = nodes.iter().zip(0..).map(place).collect();
        placed.sort_unstable();
        placed
    }

    /// The fronts that have one of these nodes in or below them, by rank.
    fn above(&self, nodes: &[u32]) -> Vec<u32> {
        let (mut is_found, mut found) = (vec![false; self.ranks.len()], Vec::new());
        for &node in nodes {
            let mut front = self.homes[node as usize].0;
            while front != NONE && !std::mem::replace(&mut is_found[front as usize], true) {
                found.push(front);
                front = self.order.fronts[front as usize].parent;
            }
        }
        found.sort_unstable_by_key(|&front| self.ranks[front as usize]);
        found
    }

    /// Its members' depths, and how many of them are pivots.
    fn members(&self, front: u32) -> (&[u32], usize) {
        let front = &self.order.fronts[front as usize];
        (&self.order.members[front.members.clone()], front.pivots)
    }

    /// Eliminates the fronts, and keeps the arcs that sweeps will use. The small subtrees come first,
    /// and then the fronts above them, all of one height at a time.
    fn eliminate(&self, roads: &[Road], sizes: &[u32], used: [&[u32]; 2]) -> Vec<Arcs> {
        let fronts = &self.order.fronts;
        let [climbed, descended] = used.map(|used| {
            let mut is_used = vec![false; fronts.len()];
            used.iter().for_each(|&front| is_used[front as usize] = true);
            is_used
        });
        // A road belongs to the front that first eliminates one of its ends.
        let roads = Groups::new(
            fronts.len(),
            roads.iter().map(|road| {
                let [from, to] = [road.from, road.to].map(|node| self.homes[node as usize]);
                (from.0.min(to.0), Road { from: from.1, to: to.1, length: road.length })
            }),
        );
        let parents = || fronts.iter().map(|it| it.parent).zip(0..).filter(|it| it.0 != NONE);
        let children = Groups::new(fronts.len(), parents());
        let is_large =
            |front: u32| f64::from(sizes[front as usize]) > SUBTREE * fronts.len() as f64;
        let (mut heights, mut by_rank) = (vec![0; fronts.len()], vec![0; fronts.len()]);
        for (parent, child) in parents().filter(|it| is_large(it.0)) {
            heights[parent as usize] = heights[parent as usize].max(heights[child as usize] + 1);
        }
        self.ranks.iter().zip(0..).for_each(|(&rank, front)| by_rank[rank as usize] = front);
        let count = heights.iter().max().map_or(0, |&most: &u32| most + 1);
        let is_top = |&(_, front): &(u32, u32)| {
            let parent = fronts[front as usize].parent;
            parent == NONE || is_large(parent)
        };
        let levels = Groups::new(count as usize, heights.iter().copied().zip(0..).filter(is_top));

        let arcs: Vec<OnceLock<Arcs>> = fronts.iter().map(|_| OnceLock::new()).collect();
        let matrices: Vec<Mutex<Vec<u32>>> = fronts.iter().map(|_| Mutex::default()).collect();
        let matrix_of = |front: u32| matrices[front as usize].lock().expect("no holder panics");
        let eliminate = |&front: &u32| {
            checkpoint();
            let (members, pivots) = self.members(front);
            let (size, index) = (members.len(), front as usize);
            let below = children.of(front).iter();
            let below = below.map(|&child| (child, std::mem::take(&mut *matrix_of(child))));
            let mut matrix = self.assembled(members, roads.of(front), below);
            bypass(&mut matrix, size, pivots);
            let mut own = Arcs::default();
            if climbed[index] {
                own.leaving = matrix[..pivots * size].into();
            }
            if descended[index] {
                own.arriving = first_columns(&matrix, size, pivots);
            }
            arcs[index].get_or_init(|| own);
            *matrix_of(front) = matrix;
        };
        for level in (0..count).map(|height| levels.of(height)) {
            level.par_iter().for_each(|&top| {
                let count = if is_large(top) { 1 } else { sizes[top as usize] as usize };
                by_rank[self.ranks[top as usize] as usize..][..count]
                    .iter()
                    .rev()
                    .for_each(eliminate);
            });
        }
        arcs.into_iter().map(|own| own.into_inner().expect("every front has a level")).collect()
    }

    /// The arcs among a front's members: its own roads, and the ways through the fronts below it.
    fn assembled(
        &self,
        members: &[u32],
        roads: &[Road],
        children: impl Iterator<Item = (u32, Vec<u32>)>,
    ) -> Vec<u32> {
        let (size, place) = (members.len(), |depth: u32| members.partition_point(|&it| it > depth));
        let (mut matrix, mut places) = (vec![FAR; size * size], Vec::new());
        for road in roads {
            let entry = &mut matrix[place(road.from) * size + place(road.to)];
            *entry = road.length.min(*entry);
        }
        for (child, below) in children {
            let (own, pivots) = self.members(child);
            places.clear();
            // Both lists descend, so each search goes on from the last.
            let mut left = members.iter().enumerate();
            places.extend(
                own[pivots..].iter().filter_map(|own| Some(left.find(|it| it.1 == own)?.0)),
            );
            let rows = below.chunks(own.len()).skip(pivots);
            for (row, &from) in rows.zip(&places) {
                let entries = &mut matrix[from * size..][..size];
                for (&length, &to) in row[pivots..].iter().zip(&places) {
                    entries[to] = entries[to].min(length);
                }
            }
        }
        matrix
    }

    /// For each target, the lengths from at most one batch of the sources.
    pub(super) fn sweep(&self, sources: &[u32]) -> Vec<Lengths> {
        vectorized!(_simd => {
            let mut branch = vec![Lengths::FAR; self.depths];
            let climbed = self.climb(sources, &mut branch);
            self.descend(climbed, &mut branch)
        })
    }

    /// The shortest ways that only climb: a rank, and the lengths to that front's pivots.
    #[inline(always)]
    fn climb(&self, sources: &[u32], branch: &mut [Lengths]) -> Vec<(u32, Vec<Lengths>)> {
        let (mut waiting, mut climbed) = (self.placed(sources), Vec::new());
        for front in self.above(sources).into_iter().rev() {
            let ((members, pivots), rank) = (self.members(front), self.ranks[front as usize]);
            while let Some((_, depth, lane)) = waiting.pop_if(|source| source.0 == rank) {
                branch[depth as usize].0[lane] = 0;
            }
            let mut reached = Vec::with_capacity(pivots);
            for (pivot, steps) in
                self.arcs[front as usize].leaving.chunks(members.len()).enumerate()
            {
                let here = std::mem::replace(&mut branch[members[pivot] as usize], Lengths::FAR);
                for (&to, &step) in members[pivot + 1..].iter().zip(&steps[pivot + 1..]) {
                    relax(&mut branch[to as usize].0, step, &here.0);
                }
                reached.push(here);
            }
            climbed.push((rank, reached));
        }
        climbed
    }

    #[inline(always)]
    fn descend(
        &self,
        mut climbed: Vec<(u32, Vec<Lengths>)>,
        branch: &mut [Lengths],
    ) -> Vec<Lengths> {
        let mut found = vec![Lengths::FAR; self.targets.len()];
        let mut targets = self.targets.iter().peekable();
        for &front in &self.descent {
            checkpoint();
            let ((members, pivots), rank) = (self.members(front), self.ranks[front as usize]);
            while climbed.pop_if(|it| it.0 < rank).is_some() {}
            let reached = climbed.pop_if(|it| it.0 == rank).map_or(Vec::new(), |it| it.1);
            let (size, mut end) = (members.len(), pivots);
            for rows in self.arcs[front as usize].arriving.rchunks(TILE[0] * size) {
                let first = end - rows.len() / size;
                let mut tile: [Lengths; TILE[0]] = std::array::from_fn(|at| {
                    reached.get(first + at).copied().unwrap_or(Lengths::FAR)
                });
                let is_full = end - first == TILE[0];
                if is_full {
                    relax_tile(&mut tile, rows, (&members[end..], branch));
                }
                let done = if is_full { end } else { size };
                for (pivot, steps) in (first..end).zip(rows.chunks(size)).rev() {
                    let mut here = tile[pivot - first];
                    for (&from, &step) in members[pivot + 1..done].iter().zip(&steps[pivot + 1..]) {
                        relax(&mut here.0, step, &branch[from as usize].0);
                    }
                    branch[members[pivot] as usize] = here;
                }
                end = first;
            }
            while let Some(&(_, depth, index)) = targets.next_if(|target| target.0 == rank) {
                found[index] = branch[depth as usize];
            }
        }
        found
    }
}

/// Turns the members from nodes into depths, and gives each node's front and depth.
fn number_by_depth(order: &mut Order, nodes: usize) -> Vec<(u32, u32)> {
    let Order { fronts, members } = order;
    let mut homes = vec![(0, 0); nodes];
    for (index, front) in fronts.iter().enumerate().rev() {
        let above = fronts.get(front.parent as usize).map_or(0, |it| members[it.members.start] + 1);
        let (pivots, boundary) = members[front.members.clone()].split_at_mut(front.pivots);
        for (pivot, depth) in pivots.iter_mut().rev().zip(above..) {
            homes[std::mem::replace(pivot, depth) as usize] = (index as u32, depth);
        }
        boundary.iter_mut().for_each(|node| *node = homes[*node as usize].1);
        boundary.sort_unstable_by(|a, b| b.cmp(a));
    }
    homes
}

/// Each front's rank, and the number of fronts in its subtree.
fn ranks(Order { fronts, .. }: &Order) -> (Vec<u32>, Vec<u32>) {
    // One more place stands for the parent of those that have none.
    let parent = |front: usize| (fronts[front].parent as usize).min(fronts.len());
    let mut sizes = vec![1; fronts.len() + 1];
    (0..fronts.len()).for_each(|front| sizes[parent(front)] += sizes[front]);
    let (mut ranks, mut next) = (vec![0; fronts.len()], vec![0; fronts.len() + 1]);
    for front in (0..fronts.len()).rev() {
        ranks[front] = next[parent(front)];
        next[parent(front)] += sizes[front];
        next[front] = ranks[front] + 1;
    }
    (ranks, sizes)
}

/// Items by the number of their group.
struct Groups<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy> Groups<T> {
    fn new(groups: usize, numbered: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; groups + 1];
        let count = |(group, item): (u32, T)| {
            starts[group as usize] += 1;
            item
        };
        let mut items: Vec<T> = numbered.clone().map(count).collect();
        (0..groups).for_each(|group| starts[group + 1] += starts[group]);
        for (group, item) in numbered {
            starts[group as usize] -= 1;
            items[starts[group as usize] as usize] = item;
        }
        Self { items, starts }
    }

    fn of(&self, group: u32) -> &[T] {
        &self.items[self.starts[group as usize] as usize..self.starts[group as usize + 1] as usize]
    }
}
