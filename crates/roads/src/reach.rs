//! The roads that each facility reaches within a distance, as lines to draw.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmedian_study::geom::Point;
use pmedian_study::{Network, RoadUnit};

use crate::RoadMap;
use crate::graph::{Graph, Piece};

/// The roads, cut at some sites. Any of those may then be opened.
pub struct Reach<'a> {
    map: &'a RoadMap,
    graph: Graph,
    /// Each node of the graph is one of its points.
    network: Network,
}

/// A node's distance from its nearest facility, and that facility.
type Nearest = Option<(u64, usize)>;

impl<'a> Reach<'a> {
    /// Each site is moved to the nearest place on a road, as it is for a study.
    pub fn new(map: &'a RoadMap, sites: &[Point], unit: RoadUnit) -> Self {
        let spots: Vec<_> = map.snap(sites).iter().map(|snap| snap.spot).collect();
        let graph = Graph::new(&map.streets, &spots, unit);
        let sites: Vec<_> = spots.iter().map(|&spot| graph.node(spot)).collect();
        let network = graph.network(&Vec::from_iter(0..graph.nodes()), &sites);
        Self { map, graph, network }
    }

    /// For each open site, the roads within `limit` of it that no other is nearer to.
    pub fn lines(&self, open: std::ops::Range<usize>, limit: f64) -> Vec<Vec<Vec<Point>>> {
        let (sources, arrivals) = (&self.network.site_nodes()[open], self.network.point_nodes());
        let limit = limit / self.network.unit().convert(1);
        let nearest = self.nearest(sources, limit);
        let mut lines = vec![Vec::<Vec<Point>>::new(); sources.len()];
        for piece in &self.graph.pieces {
            let ends = piece.ends.map(|node| nearest[arrivals[node as usize] as usize]);
            for (facility, shares) in stretches(piece, ends, limit).into_iter().flatten() {
                let [start, end] = shares.map(|share| self.along(piece, share));
                match lines[facility].last_mut().filter(|line| line.last() == Some(&start)) {
                    Some(line) => line.push(end),
                    None => lines[facility].push(vec![start, end]),
                }
            }
        }
        lines
    }

    /// Dijkstra's method from all the sources at once, as far as the limit.
    fn nearest(&self, sources: &[u32], limit: f64) -> Vec<Nearest> {
        let mut nearest = vec![None; self.network.nodes()];
        let roads = self.network.roads();
        let start = |(facility, &node)| Reverse((0_u64, facility, node));
        let mut queue: BinaryHeap<_> = sources.iter().enumerate().map(start).collect();
        while let Some(Reverse((distance, facility, node))) = queue.pop() {
            if distance as f64 > limit || nearest[node as usize].is_some() {
                continue;
            }
            nearest[node as usize] = Some((distance, facility));
            let onward = &roads[roads.partition_point(|road| road.from < node)..];
            for road in onward.iter().take_while(|road| road.from == node) {
                queue.push(Reverse((distance + u64::from(road.length), facility, road.to)));
            }
        }
        nearest
    }

    fn along(&self, piece: &Piece, share: f64) -> Point {
        let [from, to] = piece.ends.map(|node| self.map.streets.position(self.graph.spot(node)));
        // The short way round, for a piece that crosses 180°.
        let east = (to.x - from.x + 540.0) % 360.0 - 180.0;
        match share {
            1.0 => to,
            _ => Point::new(from.x + share * east, from.y + share * (to.y - from.y)),
        }
    }
}

/// The part of a piece that is reached from each end: by which facility, and from what share of
/// its length to what share.
fn stretches(piece: &Piece, ends: [Nearest; 2], limit: f64) -> [Option<(usize, [f64; 2])>; 2] {
    let entry = |side: usize| {
        let ((distance, facility), length) = (ends[side]?, piece.length(side)?);
        Some((facility, distance as f64, f64::from(length.max(1))))
    };
    let reached = |side: usize| {
        let (facility, distance, length) = entry(side)?;
        let meeting = |(_, other, back)| (other + back - distance) / (length + back);
        let share = ((limit - distance) / length).min(entry(1 - side).map_or(1.0, meeting));
        (share > 0.0).then_some((facility, share.min(1.0)))
    };
    match [0, 1].map(reached) {
        [Some((one, first)), Some((other, last))] if one == other && first + last > 0.999 => {
            [Some((one, [0.0, 1.0])), None]
        }
        [first, last] => [
            first.map(|(facility, share)| (facility, [0.0, share])),
            last.map(|(facility, share)| (facility, [1.0 - share, 1.0])),
        ],
    }
}

#[cfg(test)]
mod tests {
    use pmedian_study::geom::Unit;

    use super::*;
    use crate::{ExtractWriter, Travel};

    /// A hundredth of a degree of the equator, in kilometres.
    const STEP: f64 = 1.111_950_8;

    /// Where each facility's reach starts and ends on a street of ten steps, in tenths of a step.
    fn spans(one_way: &str, sites: &[f64], limit: f64) -> Vec<[f64; 2]> {
        let mut extract = ExtractWriter::default();
        for node in 0..=10 {
            extract.node(node + 1, node as f64 / 100.0, 0.0, &[]);
        }
        extract.way(&Vec::from_iter(1..=11), &[("highway", "residential"), ("oneway", one_way)]);
        extract.node(12, 0.05, 1.0, &[]).way(&[11, 12, 1], &[("highway", "residential")]);
        let map = RoadMap::from_reader(extract.to_bytes().as_slice(), Travel::Car).unwrap();
        let sites: Vec<_> = sites.iter().map(|step| Point::new(step / 100.0, 0.0)).collect();
        let reach = Reach::new(&map, &sites, RoadUnit::Length(Unit::Kilometres));
        let span = |lines: Vec<Vec<Point>>| {
            let [line] = &lines[..] else { panic!("{lines:?}") };
            [line[0], line[line.len() - 1]].map(|end| (1000.0 * end.x).round())
        };
        reach.lines(0..sites.len(), limit * STEP).into_iter().map(span).collect()
    }

    #[test]
    fn a_reach_ends_at_the_limit_or_half_way_to_the_next_site_and_keeps_to_one_way_streets() {
        assert_eq!(spans("no", &[3.3], 1.5), [[18.0, 48.0]]);
        assert_eq!(spans("no", &[3.0, 6.2], 2.5), [[5.0, 46.0], [46.0, 87.0]]);
        assert_eq!(spans("yes", &[3.3], 1.5), [[33.0, 48.0]]);
    }
}
