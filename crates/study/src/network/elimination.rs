//! Shortest paths from many sources, by Gaussian elimination with `min` and `+` (Carré, 1971).
//!
//! Each node in turn is bypassed by arcs between its neighbours, as in a contraction hierarchy, but
//! with no search for better ways round, so the work is on small dense matrices. A shortest path then
//! climbs to later nodes and descends to earlier ones. One sweep up and one down find those from a
//! whole batch of sources, in the lanes of vectors (Delling and others' PHAST, 2011).

use pmedian_geom::checkpoint;
use pmedian_kernel::vectorized;
use rayon::prelude::*;

use super::Road;
use super::order::{Allowance, NONE, Order};

/// Stands for every length from here on. Two of them add up without overflow.
pub(super) const FAR: u32 = u32::MAX / 2;
/// The sources of a sweep.
pub(super) const BATCH: usize = 64;
/// So many pivots are applied to a row at a time, while it is in the cache.
const PANEL: usize = 32;
/// The fewest entries of a matrix that are worth a thread.
const GRAIN: usize = 1 << 13;

/// A length from each source of a batch.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lengths(pub(super) [u32; BATCH]);

impl Lengths {
    const FAR: Self = Self([FAR; BATCH]);
}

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

/// Lowers each length to that of a way through another node, if that is shorter.
#[inline(always)]
fn relax(lengths: &mut [u32], step: u32, others: &[u32]) {
    for (length, other) in lengths.iter_mut().zip(others) {
        *length = (*length).min(other.wrapping_add(step));
    }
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
        let ranks = ranks(&order);
        let (arcs, descent) = (Vec::new(), Vec::new());
        let mut all = Self { order, homes, ranks, arcs, descent, targets: Vec::new(), depths };
        all.targets = all.placed(targets);
        all.descent = all.above(targets);
        all.arcs = all.eliminate(roads, [&all.above(sources), &all.descent]);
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

    /// Eliminates the fronts, all of one height at a time, and keeps the arcs that sweeps will use.
    fn eliminate(&self, roads: &[Road], used: [&[u32]; 2]) -> Vec<Arcs> {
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
        let (children, mut heights) = (Groups::new(fronts.len(), parents()), vec![0; fronts.len()]);
        for (parent, child) in parents() {
            heights[parent as usize] = heights[parent as usize].max(heights[child as usize] + 1);
        }
        let count = heights.iter().max().map_or(0, |&most: &u32| most + 1);
        let levels = Groups::new(count as usize, heights.iter().copied().zip(0..));

        let mut arcs: Vec<Arcs> = fronts.iter().map(|_| Arcs::default()).collect();
        let mut matrices = vec![Vec::new(); fronts.len()];
        for level in (0..count).map(|height| levels.of(height)) {
            let eliminated = |&front: &u32| {
                checkpoint();
                let (members, pivots) = self.members(front);
                let (size, index) = (members.len(), front as usize);
                let mut matrix =
                    self.assembled(members, roads.of(front), children.of(front), &matrices);
                bypass(&mut matrix, size, pivots);
                let mut arcs = Arcs::default();
                if climbed[index] {
                    arcs.leaving = matrix[..pivots * size].into();
                }
                if descended[index] {
                    let column = |pivot| matrix[pivot..].iter().step_by(size).copied();
                    arcs.arriving = (0..pivots).flat_map(column).collect();
                }
                (arcs, matrix)
            };
            for (&front, done) in
                level.iter().zip(level.par_iter().map(eliminated).collect::<Vec<_>>())
            {
                (arcs[front as usize], matrices[front as usize]) = done;
                children.of(front).iter().for_each(|&child| matrices[child as usize] = Vec::new());
            }
        }
        arcs
    }

    /// The arcs among a front's members: its own roads, and the ways through the fronts below it.
    fn assembled(
        &self,
        members: &[u32],
        roads: &[Road],
        children: &[u32],
        matrices: &[Vec<u32>],
    ) -> Vec<u32> {
        let (size, place) = (members.len(), |depth: u32| members.partition_point(|&it| it > depth));
        let (mut matrix, mut places) = (vec![FAR; size * size], Vec::new());
        for road in roads {
            let entry = &mut matrix[place(road.from) * size + place(road.to)];
            *entry = road.length.min(*entry);
        }
        for &child in children {
            let (own, pivots) = self.members(child);
            places.clear();
            places.extend(own[pivots..].iter().map(|&depth| place(depth)));
            let rows = matrices[child as usize].chunks(own.len()).skip(pivots);
            for (row, &from) in rows.zip(&places) {
                let entries = &mut matrix[from * size..][..size];
                for (&length, &to) in row[pivots..].iter().zip(&places) {
                    entries[to] = entries[to].min(length);
                }
            }
        }
        matrix
    }

    /// For each target, the lengths from at most [`BATCH`] of the sources.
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
            let ((members, _), rank) = (self.members(front), self.ranks[front as usize]);
            while climbed.pop_if(|it| it.0 < rank).is_some() {}
            let reached = climbed.pop_if(|it| it.0 == rank).map_or(Vec::new(), |it| it.1);
            let rows = self.arcs[front as usize].arriving.chunks(members.len());
            for (pivot, steps) in rows.enumerate().rev() {
                let mut here = reached.get(pivot).copied().unwrap_or(Lengths::FAR);
                for (&from, &step) in members[pivot + 1..].iter().zip(&steps[pivot + 1..]) {
                    relax(&mut here.0, step, &branch[from as usize].0);
                }
                branch[members[pivot] as usize] = here;
            }
            while let Some(&(_, depth, index)) = targets.next_if(|target| target.0 == rank) {
                found[index] = branch[depth as usize];
            }
        }
        found
    }
}

/// Lets each arc of a square matrix pass through the pivots that come before both of its ends.
fn bypass(matrix: &mut [u32], size: usize, pivots: usize) {
    /// The panel's rows are those of the pivots from `first` on.
    #[inline(always)]
    fn apply(rows: &mut [u32], size: usize, panel: &[u32], first: usize) {
        for row in rows.chunks_exact_mut(size) {
            let (mut fours, mut pivot) = (panel.chunks_exact(4 * size), first);
            // Four pivots at a time spare most of the stores.
            for four in &mut fours {
                let (end, onward) = (pivot + 4, |index: usize| &four[index * size..][..size]);
                for index in 0..3 {
                    let (step, next) = (row[pivot + index], pivot + index + 1);
                    relax(&mut row[next..end], step, &onward(index)[next..]);
                }
                let [a, b, c, d] = [row[pivot], row[pivot + 1], row[pivot + 2], row[pivot + 3]];
                let ways = (onward(0)[end..].iter().zip(&onward(1)[end..]))
                    .zip(onward(2)[end..].iter().zip(&onward(3)[end..]));
                for (length, ((w, x), (y, z))) in row[end..].iter_mut().zip(ways) {
                    *length = (*length).min((a + w).min(b + x)).min((c + y).min(d + z));
                }
                pivot = end;
            }
            for (onward, pivot) in fours.remainder().chunks_exact(size).zip(pivot..) {
                let step = row[pivot];
                relax(&mut row[pivot + 1..], step, &onward[pivot + 1..]);
            }
        }
    }
    for first in (0..pivots).step_by(PANEL) {
        checkpoint();
        let count = PANEL.min(pivots - first);
        let (panel, rest) = matrix[first * size..].split_at_mut(count * size);
        for pivot in 1..count {
            let (earlier, later) = panel.split_at_mut(pivot * size);
            vectorized!(_simd => apply(&mut later[..size], size, earlier, first));
        }
        let apply_to = |rows: &mut [u32]| vectorized!(_simd => apply(rows, size, panel, first));
        match rest.len() > 4 * GRAIN {
            true => rest.par_chunks_mut(GRAIN.next_multiple_of(size)).for_each(apply_to),
            false => apply_to(rest),
        }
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

fn ranks(Order { fronts, .. }: &Order) -> Vec<u32> {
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
    ranks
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
