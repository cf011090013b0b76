//! The roads cut at the places on them, and then joined up again between the nodes that matter.
//!
//! A trip may use local roads before it reaches a through road, and after it leaves the last one.
//! So a node that only local roads touch is two in the network: one to leave from, which leads to
//! the other and out, and one to arrive at, which leads only farther in.

use pmedian_study::{Network, Road, RoadUnit};

use crate::extract::{Segment, Streets};
use crate::rules::Stopping;
use crate::snap::Spot;

/// A segment, or the part of one between two cuts.
pub(crate) struct Piece {
    pub(crate) ends: [u32; 2],
    /// From each end to the other, if `is_open` allows that.
    lengths: [u32; 2],
    is_open: [bool; 2],
    is_local: bool,
    allows_stops: bool,
}

/// The pieces that meet at a node.
#[derive(Clone, Copy, Default)]
struct Meeting {
    count: u16,
    has_through_road: bool,
    allows_stops: bool,
    /// The first two.
    pieces: [u32; 2],
}

/// Its nodes are the map's, and then the cuts.
pub(crate) struct Graph {
    map_nodes: usize,
    /// In order.
    cuts: Vec<Spot>,
    pub(crate) pieces: Vec<Piece>,
    meetings: Vec<Meeting>,
    unit: RoadUnit,
}

impl Piece {
    pub(crate) fn length(&self, side: usize) -> Option<u32> {
        self.is_open[side].then_some(self.lengths[side])
    }
}

impl Graph {
    pub(crate) fn new(streets: &Streets, spots: &[Spot], unit: RoadUnit) -> Self {
        let mut cuts = spots.to_vec();
        cuts.retain(|spot| matches!(spot, Spot::Within { .. }));
        cuts.sort_unstable();
        cuts.dedup();
        let map_nodes = streets.nodes.len();
        let mut graph = Self {
            map_nodes,
            cuts: cuts.clone(),
            pieces: Vec::with_capacity(streets.segments.len() + cuts.len()),
            meetings: vec![Meeting::default(); map_nodes + cuts.len()],
            unit,
        };
        let mut cuts = cuts.into_iter().zip(map_nodes as u32..).peekable();
        for (whole, index) in streets.segments.iter().zip(0..) {
            let mut start = (whole.ends[0], 0);
            while let Some(&(Spot::Within { segment, millimetres }, node)) = cuts.peek()
                && segment == index
            {
                graph.add([start, (node, millimetres)], whole);
                start = (node, millimetres);
                cuts.next();
            }
            graph.add([start, (whole.ends[1], whole.millimetres)], whole);
        }
        graph
    }

    /// Adds the piece between two nodes, each with its millimetres along their segment.
    fn add(&mut self, [(from, start), (to, end)]: [(u32, u32); 2], whole: &Segment) {
        // Rounding each end's time, and not the piece's, lets no cut change a segment's total.
        let measure = |millimetres: u32, speed: f32| match self.unit {
            _ if speed == 0.0 => 0,
            RoadUnit::Length(_) => millimetres,
            RoadUnit::Minutes => (3.6 * f64::from(millimetres) / f64::from(speed)).round() as u32,
        };
        let piece = Piece {
            ends: [from, to],
            lengths: whole.speeds.map(|speed| measure(end, speed) - measure(start, speed)),
            is_open: whole.speeds.map(|speed| speed > 0.0),
            is_local: whole.is_local,
            allows_stops: whole.stopping == Stopping::Anywhere,
        };
        for node in [from, to] {
            let meeting = &mut self.meetings[node as usize];
            if let Some(slot) = meeting.pieces.get_mut(usize::from(meeting.count)) {
                *slot = self.pieces.len() as u32;
            }
            meeting.count = meeting.count.saturating_add(1);
            meeting.has_through_road |= !piece.is_local;
            meeting.allows_stops |= piece.allows_stops;
        }
        self.pieces.push(piece);
    }

    pub(crate) fn nodes(&self) -> u32 {
        self.meetings.len() as u32
    }

    /// The nodes at which a trip can start or end.
    pub(crate) fn stops(&self) -> impl Iterator<Item = u32> {
        (0..self.meetings.len() as u32).filter(|&node| self.meetings[node as usize].allows_stops)
    }

    /// The node of one of the spots that the graph was cut at.
    pub(crate) fn node(&self, spot: Spot) -> u32 {
        match spot {
            Spot::Node(node) => node,
            Spot::Within { .. } => {
                (self.map_nodes + self.cuts.partition_point(|&cut| cut < spot)) as u32
            }
        }
    }

    pub(crate) fn spot(&self, node: u32) -> Spot {
        (node as usize).checked_sub(self.map_nodes).map_or(Spot::Node(node), |cut| self.cuts[cut])
    }

    /// Whether roads meet here, the road changes its kind, or the two directions stop being in the
    /// same proportion.
    ///
    /// Between such nodes and the points' own, each point's distance is concave in the facility's
    /// position, so one of the two ends is as good as anywhere between (Hakimi, Operations Research
    /// 12, 1964).
    pub(crate) fn is_junction(&self, node: u32) -> bool {
        let Meeting { count, pieces, .. } = self.meetings[node as usize];
        let [a, b] = pieces.map(|piece| &self.pieces[piece as usize]);
        let is_even = |piece: &Piece| piece.length(0) == piece.length(1);
        let is_one_way = |piece: &Piece| piece.is_open.contains(&false);
        let is_alike = (is_even(a) && is_even(b) || is_one_way(a) && is_one_way(b))
            && (a.is_local, a.allows_stops) == (b.is_local, b.allows_stops);
        count > 2 || count == 2 && !is_alike
    }

    /// The network of the junctions, the dead ends and these nodes.
    pub(crate) fn network(&self, points: &[u32], sites: &[u32]) -> Network {
        let is_end = |node: usize| self.meetings[node].count != 2 || self.is_junction(node as u32);
        let is_local = |node: u32| !self.meetings[node as usize].has_through_road;
        let mut is_kept: Vec<_> = (0..self.meetings.len()).map(is_end).collect();
        points.iter().chain(sites).for_each(|&node| is_kept[node as usize] = true);

        let (mut nodes, mut numbers, mut roads) = (0, vec![0; is_kept.len()], Vec::new());
        for node in (0..is_kept.len() as u32).filter(|&node| is_kept[node as usize]) {
            numbers[node as usize] = nodes;
            roads.extend(is_local(node).then_some(Road { from: nodes, to: nodes + 1, length: 0 }));
            nodes += 1 + u32::from(is_local(node));
        }
        let leaving = |node: u32| numbers[node as usize];
        let arriving = |node: u32| leaving(node) + u32::from(is_local(node));
        let mut join = |mut from: u32, to: u32, mut length: u64| {
            // A road too long for its number goes on from a node of its own.
            while length > u64::from(u32::MAX) {
                roads.push(Road { from, to: nodes, length: u32::MAX });
                (from, nodes, length) = (nodes, nodes + 1, length - u64::from(u32::MAX));
            }
            roads.push(Road { from, to, length: length as u32 });
        };
        for (piece, index) in self.pieces.iter().zip(0..) {
            pmedian_study::geom::checkpoint();
            for start in piece.ends.into_iter().filter(|&node| is_kept[node as usize]) {
                let Some((end, length)) = self.walk(start, index, &is_kept) else { continue };
                if !piece.is_local || is_local(start) {
                    join(leaving(start), leaving(end), length);
                }
                if is_local(end) {
                    join(arriving(start), arriving(end), length);
                }
            }
        }
        let points = points.iter().copied().map(arriving).collect();
        let sites = sites.iter().copied().map(leaving).collect();
        Network::new(nodes as usize, roads, self.unit, points, sites)
            .expect("every node is numbered")
    }

    /// Follows a street from a node along a piece, to the next node that is kept. Gives that and the
    /// length to it, unless the street is closed in this direction.
    fn walk(&self, mut node: u32, mut piece: u32, is_kept: &[bool]) -> Option<(u32, u64)> {
        let mut length = 0;
        loop {
            let own = &self.pieces[piece as usize];
            let side = usize::from(own.ends[0] != node);
            length += u64::from(own.length(side)?);
            node = own.ends[1 - side];
            if is_kept[node as usize] {
                return Some((node, length));
            }
            let [first, second] = self.meetings[node as usize].pieces;
            piece = if first == piece { second } else { first };
        }
    }
}
