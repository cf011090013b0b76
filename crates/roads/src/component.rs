//! The largest strongly connected component, by Tarjan's search in the form that keeps one number
//! for each node (Pearce, Information Processing Letters 116, 2016). It takes linear time.

use crate::extract::Segment;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// The arcs that enter each node, in the order of their segments.
struct Arcs {
    starts: Vec<u32>,
    tails: Vec<u32>,
}

/// A node on the search's path.
struct Visit {
    node: u32,
    next_arc: u32,
    /// Its place in the order of the search.
    number: u32,
}

impl Arcs {
    fn new<'a>(
        nodes: usize,
        segments: impl DoubleEndedIterator<Item = &'a Segment> + Clone,
    ) -> Self {
        let arcs = segments.flat_map(|&Segment { ends: [a, b], speeds, .. }| {
            [(a, b), (b, a)].into_iter().zip(speeds).filter(|arc| arc.1 > 0.0).map(|arc| arc.0)
        });
        let mut starts = vec![0_u32; nodes + 1];
        arcs.clone().for_each(|(_, head)| starts[head as usize] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let mut tails = vec![0; starts[nodes] as usize];
        for (tail, head) in arcs.rev() {
            starts[head as usize] -= 1;
            tails[starts[head as usize] as usize] = tail;
        }
        Self { starts, tails }
    }
}

/// Whether each node is in the largest part in which every node reaches every other. No node is, if
/// no two reach each other.
///
/// Of equal parts, the first to be found is taken. Stored proofs rest on that choice.
pub(crate) fn largest<'a>(
    nodes: usize,
    segments: impl DoubleEndedIterator<Item = &'a Segment> + Clone,
) -> Vec<bool> {
    let Arcs { starts, tails } = Arcs::new(nodes, segments);
    // The lowest number that each node is known to reach, among those in no component yet.
    let mut lowest = vec![UNSEEN; nodes];
    let (mut path, mut waiting, mut best) = (Vec::<Visit>::new(), Vec::new(), Vec::new());
    let mut count = 0;
    for root in 0..nodes as u32 {
        let mut entering = (lowest[root as usize] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                count += 1;
                lowest[node as usize] = count;
                path.push(Visit { node, next_arc: starts[node as usize], number: count });
                waiting.push(node);
            }
            let Some(visit) = path.last_mut() else { break };
            let node = visit.node as usize;
            if visit.next_arc < starts[node + 1] {
                let other = tails[visit.next_arc as usize];
                if lowest[other as usize] == UNSEEN {
                    entering = Some(other);
                } else {
                    lowest[node] = lowest[node].min(lowest[other as usize]);
                    visit.next_arc += 1;
                }
                continue;
            }
            if lowest[node] == visit.number {
                let first = waiting.iter().rposition(|&own| own == visit.node).unwrap_or(0);
                let component = &waiting[first..];
                component.iter().for_each(|&own| lowest[own as usize] = DONE);
                if component.len() > best.len().max(1) {
                    best = component.to_vec();
                }
                waiting.truncate(first);
            }
            path.pop();
        }
    }
    let mut is_in = vec![false; nodes];
    best.into_iter().for_each(|node| is_in[node as usize] = true);
    is_in
}

#[cfg(test)]
mod tests {
    use pmedian_study::geom::seeded_rng;
    use rand::RngExt;

    use super::*;
    use crate::rules::Stopping;

    #[test]
    fn the_part_is_a_largest_of_the_transitive_closure() {
        for seed in 0..300 {
            let mut rng = seeded_rng(seed, &[]);
            let nodes = rng.random_range(1..14_usize);
            let segments: Vec<_> = (0..rng.random_range(0..2 * nodes))
                .map(|_| Segment {
                    ends: [(); 2].map(|()| rng.random_range(0..nodes as u32)),
                    millimetres: 1,
                    speeds: [1.0, f32::from(rng.random_bool(0.2))],
                    is_local: false,
                    stopping: Stopping::Anywhere,
                })
                .collect();
            let mut reach = Vec::from_iter((0..nodes).map(|node| 1_u32 << node));
            for segment in segments.iter().cycle().take(nodes * segments.len()) {
                let [a, b] = segment.ends.map(|node| node as usize);
                reach[a] |= reach[b];
                reach[b] |= if segment.speeds[1] > 0.0 { reach[a] } else { 0 };
            }
            let part = |a: usize| Vec::from_iter(reach.iter().map(|&own| own == reach[a]));
            let size = |part: &[bool]| part.iter().filter(|&&is_in| is_in).count();
            let most = (0..nodes).map(|node| size(&part(node))).max().unwrap();
            let found = largest(nodes, segments.iter());
            assert_eq!(size(&found), if most > 1 { most } else { 0 }, "seed {seed}");
            assert!(most == 1 || (0..nodes).any(|node| part(node) == found), "seed {seed}");
        }
    }
}
