//! Shortest paths between a network's sites and points.
//!
//! Many sources share one [elimination](super::elimination) of the network. Otherwise each has a
//! search by Δ-stepping on one thread (Meyer and Sanders, Journal of Algorithms 49, 2003):
//! Dijkstra's method with buckets of nearly equal distance in place of a heap. A node may be visited
//! again within its bucket, so the lengths are exact.

use pmedian_geom::checkpoint;
use rayon::prelude::*;

use super::elimination::Hierarchy;
use super::min_plus::{BATCH, FAR};
use super::order::Allowance;
use super::{Network, Road};

/// The most buckets that one road may span.
const MOST_BUCKETS: u64 = 1024;
const UNREACHED: u64 = u64::MAX;
/// With fewer sources than this, searches are quicker than an elimination.
const ELIMINATE_FROM: usize = 48;
/// For each node and road, a search takes as long as this many steps of an elimination.
const STEPS: u64 = 100;
/// For each node and road, an elimination may keep this many lengths.
const LENGTHS: u64 = 40;

/// For each site, the distance to each point.
pub(crate) fn columns(network: &Network) -> Vec<Vec<f64>> {
    let sources = network.site_nodes().len().min(network.point_nodes().len());
    let size = (network.nodes() + network.roads().len()) as u64;
    let allowed = Allowance { steps: STEPS * size * sources as u64, lengths: LENGTHS * size };
    columns_within(network, (sources >= ELIMINATE_FROM).then_some(allowed))
}

/// The paths start from the sites or the points, whichever are fewer.
fn columns_within(network: &Network, allowed: Option<Allowance>) -> Vec<Vec<f64>> {
    let (sites, points, unit) = (network.site_nodes(), network.point_nodes(), network.unit());
    let (is_backward, mut reversed) = (sites.len() > points.len(), Vec::new());
    if is_backward {
        reversed.extend(network.roads().iter().map(|it| Road { from: it.to, to: it.from, ..*it }));
        reversed.par_sort_unstable_by_key(|road| road.from);
    }
    let (roads, sources, targets) =
        if is_backward { (&reversed[..], points, sites) } else { (network.roads(), sites, points) };
    let graph = Graph::new(network.nodes(), roads);
    let hierarchy =
        allowed.and_then(|it| Hierarchy::new((network.nodes(), roads), [sources, targets], it));

    let searched = |search: &mut Search, source: u32| -> Vec<f64> {
        checkpoint();
        search.run(&graph, source, targets);
        let distance = |&target: &u32| match search.lengths[target as usize] {
            UNREACHED => f64::INFINITY,
            length => unit.convert(length),
        };
        targets.iter().map(distance).collect()
    };
    let rows = |batch: &[usize]| -> Vec<Vec<f64>> {
        let nodes: Vec<u32> = batch.iter().map(|&source| sources[source]).collect();
        let swept = hierarchy.as_ref().map(|hierarchy| hierarchy.sweep(&nodes));
        let row = |search: &mut Search, (lane, &node): (usize, &u32)| match &swept {
            Some(swept) if swept.iter().all(|lengths| lengths.0[lane] < FAR) => {
                swept.iter().map(|lengths| unit.convert(lengths.0[lane].into())).collect()
            }
            _ => searched(search, node),
        };
        nodes.par_iter().enumerate().map_init(Search::default, row).collect()
    };
    let mut order: Vec<usize> = (0..sources.len()).collect();
    order.sort_by_key(|&source| hierarchy.as_ref().map(|it| it.rank(sources[source])));
    let mut columns = vec![vec![0.0; if is_backward { points.len() } else { 0 }]; sites.len()];
    // A few batches at a time, so that the table is never held twice.
    for group in order.chunks(2 * BATCH * rayon::current_num_threads()) {
        let found: Vec<Vec<f64>> = group.par_chunks(BATCH).flat_map_iter(rows).collect();
        if is_backward {
            columns.par_iter_mut().enumerate().for_each(|(site, column)| {
                group.iter().zip(&found).for_each(|(&point, row)| column[point] = row[site]);
            });
        } else {
            group.iter().zip(found).for_each(|(&site, column)| columns[site] = column);
        }
    }
    columns
}

struct Graph {
    /// Where each node's arcs start, and where the last ends.
    starts: Vec<u32>,
    /// A head and a length.
    arcs: Vec<(u32, u32)>,
    /// A bucket is 2 to this power wide.
    shift: u32,
    /// A power of two, and more than any road spans, so that the buckets can form a ring.
    buckets: usize,
}

impl Graph {
    /// From roads in the order of the nodes where they start.
    fn new(nodes: usize, roads: &[Road]) -> Self {
        let mut starts = vec![0; nodes + 1];
        roads.iter().for_each(|road| starts[road.from as usize + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let lengths = roads.iter().map(|road| u64::from(road.length));
        let longest = lengths.clone().max().unwrap_or(0);
        let mean = lengths.sum::<u64>() / roads.len().max(1) as u64;
        let shift = (mean / 2).max(2 * longest / MOST_BUCKETS).max(1).ilog2();
        let buckets = ((longest >> shift) as usize + 2).next_power_of_two();
        Self {
            starts,
            arcs: roads.iter().map(|road| (road.to, road.length)).collect(),
            shift,
            buckets,
        }
    }
}

/// The memory of a search, which the next one uses again.
#[derive(Default)]
struct Search {
    lengths: Vec<u64>,
    ring: Vec<Vec<u32>>,
}

impl Search {
    /// Finds the lengths from the source, at least to every target.
    fn run(&mut self, graph: &Graph, source: u32, mut targets: &[u32]) {
        let Self { lengths, ring } = self;
        lengths.clear();
        lengths.resize(graph.starts.len() - 1, UNREACHED);
        ring.clear();
        ring.resize(graph.buckets, Vec::new());
        let slot = |bucket: u64| bucket as usize & (graph.buckets - 1);
        lengths[source as usize] = 0;
        ring[0].push(source);
        let (mut bucket, mut waiting, mut current) = (0, 1, Vec::new());
        while waiting > 0 && !targets.is_empty() {
            while !ring[slot(bucket)].is_empty() {
                std::mem::swap(&mut current, &mut ring[slot(bucket)]);
                waiting -= current.len();
                for node in current.drain(..).map(|node| node as usize) {
                    let here = lengths[node];
                    if here >> graph.shift < bucket {
                        continue;
                    }
                    let arcs = graph.starts[node] as usize..graph.starts[node + 1] as usize;
                    for &(head, length) in &graph.arcs[arcs] {
                        let there = here + u64::from(length);
                        if there < lengths[head as usize] {
                            lengths[head as usize] = there;
                            ring[slot(there >> graph.shift)].push(head);
                            waiting += 1;
                        }
                    }
                }
            }
            bucket += 1;
            let is_settled = |&&target: &&u32| lengths[target as usize] >> graph.shift < bucket;
            targets = &targets[targets.iter().take_while(is_settled).count()..];
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;
    use std::collections::BinaryHeap;

    use pmedian_geom::seeded_rng;
    use rand::RngExt;

    use super::*;
    use crate::{RoadUnit, TableColumn};

    const ANY: Allowance = Allowance { steps: u64::MAX, lengths: u64::MAX };

    fn dijkstra(network: &Network, source: u32) -> Vec<f64> {
        let mut settled = vec![None; network.nodes()];
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((length, node))) = queue.pop() {
            if settled[node as usize].is_none() {
                settled[node as usize] = Some(network.unit().convert(length));
                let out = network.roads().iter().filter(|road| road.from == node);
                queue.extend(out.map(|road| Reverse((length + u64::from(road.length), road.to))));
            }
        }
        let distance = |&node: &u32| settled[node as usize].unwrap_or(f64::INFINITY);
        network.point_nodes().iter().map(distance).collect()
    }

    #[test]
    fn buckets_and_sweeps_find_the_same_paths_as_a_heap() {
        for seed in 0..200 {
            let mut rng = seeded_rng(seed, &[]);
            let nodes = rng.random_range(1..60);
            // Lengths of every magnitude, zero included, and nodes that cannot be reached.
            let least_shift = rng.random_range(0..32);
            let roads = (0..rng.random_range(0..4 * nodes)).map(|_| Road {
                from: rng.random_range(0..nodes),
                to: rng.random_range(0..nodes),
                length: rng.random::<u32>() >> rng.random_range(least_shift..32),
            });
            let roads = roads.collect();
            let [points, sites] = [(); 2].map(|()| {
                let most = if seed % 2 == 0 { 3 } else { 2 * BATCH };
                (0..rng.random_range(0..most)).map(|_| rng.random_range(0..nodes)).collect()
            });
            let network =
                Network::new(nodes as usize, roads, RoadUnit::Minutes, points, sites).unwrap();
            let plain: Vec<_> =
                network.site_nodes().iter().map(|&site| dijkstra(&network, site)).collect();
            for allowed in [None, Some(Allowance { steps: 3000, ..ANY }), Some(ANY)] {
                assert_eq!(columns_within(&network, allowed), plain, "seed {seed}");
            }
        }
    }

    /// A grid with one-way streets, and some long roads that make its last fronts large.
    fn town(side: u32, sites: usize) -> Network {
        let (mut rng, nodes) = (seeded_rng(0, &[]), side * side);
        let mut roads = Vec::new();
        for from in 0..nodes {
            let steps = [1, side, nodes - side, rng.random_range(0..nodes)];
            for step in steps.into_iter().take(3 + usize::from(from % 2 == 0)) {
                roads.push(Road {
                    from,
                    to: (from + step) % nodes,
                    length: rng.random_range(0..900),
                });
            }
        }
        let mut some = |count| (0..count).map(|_| rng.random_range(0..nodes)).collect();
        Network::new(nodes as usize, roads, RoadUnit::Minutes, some(150), some(sites)).unwrap()
    }

    /// No length is far here, so no search stands in for a sweep that fails.
    #[test]
    fn sweeps_alone_find_the_paths_of_a_town() {
        let network = town(36, BATCH);
        let ends = [network.site_nodes(), network.point_nodes()];
        let swept =
            Hierarchy::new((network.nodes(), network.roads()), ends, ANY).unwrap().sweep(ends[0]);
        for (lane, column) in columns_within(&network, None).into_iter().enumerate() {
            let distances = swept.iter().map(|it| network.unit().convert(it.0[lane].into()));
            assert_eq!(distances.collect::<Vec<_>>(), column);
        }
    }

    #[test]
    fn cancelled_paths_are_found_again_by_the_next_caller() {
        for network in [town(8, 2), town(8, BATCH)] {
            let cancellation = pmedian_geom::Cancellation::default();
            cancellation.cancel();
            let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| cancellation.bind());
            let found = pool
                .build()
                .unwrap()
                .install(|| pmedian_geom::Cancellation::catch(|| network.table()));
            assert!(found.is_none());
            let plain = TableColumn::dense(dijkstra(&network, network.site_nodes()[1]));
            assert_eq!(network.table().columns()[1], plain);
        }
    }
}
