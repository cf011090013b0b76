//! An order in which to eliminate a network's nodes, so that few new arcs are needed.
//!
//! Eliminating a node joins all of its neighbours to each other. Such a clique is kept as a list of
//! its nodes and not as arcs, and the next node is the one that would add about the fewest arcs
//! (Amestoy, Davis and Duff, 1996; Rothberg and Eisenstat, 1998).

use std::ops::Range;

use pmedian_geom::checkpoint;

use super::Road;

pub(super) const NONE: u32 = u32::MAX;
/// A visit to an entry of a list takes as long as this many steps of the elimination.
const VISIT: u64 = 50;

/// Nodes that are eliminated together, the pivots, and their neighbours at that time, the boundary.
pub(super) struct Front {
    /// Where they lie in [`Order::members`], the pivots first.
    pub(super) members: Range<usize>,
    pub(super) pivots: usize,
    /// A later front whose members include this one's boundary, unless that is empty.
    pub(super) parent: u32,
}

impl Front {
    pub(super) fn boundary(&self) -> Range<usize> {
        self.members.start + self.pivots..self.members.end
    }
}

pub(super) struct Order {
    pub(super) fronts: Vec<Front>,
    pub(super) members: Vec<u32>,
}

/// The most that an elimination may take.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// Sums of two lengths.
    pub(super) steps: u64,
    /// Lengths that are kept.
    pub(super) lengths: u64,
}

/// The graph that is left. A node's list has its neighbours, and the fronts whose boundary holds it,
/// which are numbered after the nodes. No list ever grows.
struct Lists {
    entries: Vec<u32>,
    spans: Vec<Range<u32>>,
}

impl Lists {
    fn new(nodes: usize, roads: &[Road]) -> Self {
        let joining = || roads.iter().filter(|road| road.from != road.to);
        let pairs = || joining().flat_map(|road| [(road.from, road.to), (road.to, road.from)]);
        let (mut spans, mut total) = (vec![0..0; nodes], 0);
        pairs().for_each(|(node, _)| spans[node as usize].end += 1);
        for span in &mut spans {
            (*span, total) = (total..total, total + span.end);
        }
        let mut lists = Self { entries: vec![0; total as usize], spans };
        pairs().for_each(|(node, neighbour)| lists.push(node, neighbour));
        let mut seen_by = vec![NONE; nodes];
        for node in 0..nodes as u32 {
            lists.retain(node, |it| std::mem::replace(&mut seen_by[it as usize], node) != node);
        }
        lists
    }

    fn of(&self, node: u32) -> &[u32] {
        let span = &self.spans[node as usize];
        &self.entries[span.start as usize..span.end as usize]
    }

    fn push(&mut self, node: u32, entry: u32) {
        let span = &mut self.spans[node as usize];
        self.entries[span.end as usize] = entry;
        span.end += 1;
    }

    fn retain(&mut self, node: u32, mut keeps: impl FnMut(u32) -> bool) {
        let old = self.spans[node as usize].clone();
        self.spans[node as usize].end = old.start;
        for index in old {
            let entry = self.entries[index as usize];
            if keeps(entry) {
                self.push(node, entry);
            }
        }
    }
}

/// The nodes that are left, by their scores. A bucket may hold nodes whose score has since changed.
struct Queue {
    scores: Vec<u32>,
    buckets: Vec<Vec<u32>>,
    least: usize,
}

impl Queue {
    /// For a node with so many neighbours in the latest front, and about so many others.
    fn put(&mut self, node: u32, inside: usize, outside: usize) {
        let score = ((outside * (outside + 2 * inside)) as f64).sqrt() as usize;
        if std::mem::replace(&mut self.scores[node as usize], score as u32) != score as u32 {
            self.buckets.resize(self.buckets.len().max(score + 1), Vec::new());
            self.buckets[score].push(node);
            self.least = self.least.min(score);
        }
    }

    fn pop(&mut self) -> Option<u32> {
        loop {
            match self.buckets.get_mut(self.least)?.pop() {
                Some(node) if self.scores[node as usize] as usize == self.least => {
                    return Some(node);
                }
                Some(_) => {}
                None => self.least += 1,
            }
        }
    }
}

impl Order {
    /// The order, unless the elimination would take more than is allowed.
    pub(super) fn new(nodes: usize, roads: &[Road], mut allowed: Allowance) -> Option<Self> {
        u32::try_from(2 * (nodes + roads.len())).ok()?;
        let mut lists = Lists::new(nodes, roads);
        let mut queue = Queue { scores: vec![NONE; nodes], buckets: Vec::new(), least: 0 };
        (0..nodes as u32).rev().for_each(|node| queue.put(node, 0, lists.of(node).len()));
        let (mut fronts, mut members) = (Vec::<Front>::new(), Vec::new());
        // The last front that had each node, and that met each front, with how much of it lay outside.
        let (mut member_of, mut met) = (vec![NONE; nodes], Vec::<(u32, u32)>::new());
        let (mut found, mut boundary) = (Vec::new(), Vec::new());
        let front_of = |entry: u32| (entry as usize).checked_sub(nodes);
        while let Some(first) = queue.pop() {
            checkpoint();
            let (own, start) = (fronts.len() as u32, members.len());
            let mut add = |node: u32| {
                if std::mem::replace(&mut member_of[node as usize], own) != own {
                    found.push(node);
                }
            };
            add(first);
            for &entry in lists.of(first) {
                match front_of(entry) {
                    Some(child) => {
                        members[fronts[child].boundary()].iter().copied().for_each(&mut add);
                        fronts[child].parent = own;
                    }
                    None => add(entry),
                }
            }
            let mut visits = 0;
            for &entry in found.iter().flat_map(|&node| lists.of(node)) {
                visits += 1;
                let Some(other) = front_of(entry) else { continue };
                if met[other].0 != own {
                    met[other] = (own, fronts[other].boundary().len() as u32);
                }
                met[other].1 -= 1;
            }
            for node in found.drain(..) {
                let mut outside = 0;
                lists.retain(node, |entry| {
                    let count = match front_of(entry) {
                        Some(other) if met[other].1 == 0 => {
                            fronts[other].parent = own;
                            0
                        }
                        Some(other) => met[other].1 as usize,
                        None => usize::from(member_of[entry as usize] != own),
                    };
                    outside += count;
                    count > 0
                });
                // A node with no neighbour outside the front adds no arc, so it is a pivot too.
                if outside == 0 {
                    members.push(node);
                    queue.scores[node as usize] = NONE;
                } else {
                    lists.push(node, nodes as u32 + own);
                    boundary.push((node, outside));
                }
            }
            let (pivots, inside) = (members.len() - start, boundary.len().saturating_sub(1));
            for (node, outside) in boundary.drain(..) {
                members.push(node);
                queue.put(node, inside, outside.min(nodes));
            }
            let (count, size) = (pivots as u64, (members.len() - start) as u64);
            let steps = (count * size).saturating_mul(size).saturating_add(VISIT * visits);
            allowed.steps = allowed.steps.checked_sub(steps)?;
            allowed.lengths = allowed
                .lengths
                .checked_sub(2 * count * size)
                .filter(|&left| left >= size * size)?;
            fronts.push(Front { members: start..members.len(), pivots, parent: NONE });
            met.push((NONE, 0));
        }
        Some(Self { fronts, members })
    }
}
