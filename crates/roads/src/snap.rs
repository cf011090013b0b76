//! The nearest place on a road. Segments are chords of the unit sphere, so no meridian is special.

use pmedian_study::geom::Point;
use rayon::prelude::*;
use rstar::primitives::Line;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use crate::extract::{Segment, Streets, metres};
use crate::rules::Stopping;
use crate::{Moves, RoadMap};

type Vector = [f64; 3];

/// The segments in a leaf of the tree. A leaf for each would take more memory than the roads do.
const LEAF: usize = 16;
/// A place this many millimetres from a node is on it: OpenStreetMap's positions are no finer.
const ON_NODE: u32 = 10;
/// A road that was left out is missed only if it is nearer by more than these metres.
const NOTICEABLE: f64 = 10.0;

/// A place on a road.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spot {
    Node(u32),
    Within { segment: u32, millimetres: u32 },
}

/// Where a position moves to.
#[derive(Clone, Copy)]
pub(crate) struct Snap {
    pub(crate) spot: Spot,
    pub(crate) metres: f64,
    /// Whether that is in a tunnel, or on a bridge or a motorway.
    pub(crate) is_last_resort: bool,
    /// Whether a road that was left out is nearer.
    pub(crate) lost_its_road: bool,
}

struct Leaf<'a> {
    members: &'a [u32],
    segments: &'a [Segment],
    vectors: &'a [Vector],
    /// Building the tree asks for it at every comparison.
    envelope: AABB<Vector>,
}

impl RoadMap {
    /// The nearest place to each position at which a trip can end.
    pub(crate) fn snap(&self, positions: &[Point]) -> Vec<Snap> {
        let usual = self.streets.nearest(positions, Stopping::Anywhere);
        let is_far = |own: &Option<(Spot, f64)>| own.is_none_or(|own| own.1 > Moves::FAR);
        let others = match usual.iter().any(is_far) {
            true => self.streets.nearest(positions, Stopping::LastResort),
            false => vec![None; positions.len()],
        };
        let dropped = self.dropped.nearest(positions, Stopping::Anywhere);
        let snap = |index: usize| {
            let is_much_nearer =
                |other: &(Spot, f64)| usual[index].is_none_or(|own| other.1 + Moves::FAR < own.1);
            let other = others[index].filter(is_much_nearer);
            let (spot, metres) = other.or(usual[index]).expect("a map has roads");
            let lost_its_road = dropped[index].is_some_and(|own| own.1 + NOTICEABLE < metres);
            Snap { spot, metres, is_last_resort: other.is_some(), lost_its_road }
        };
        (0..positions.len()).map(snap).collect()
    }
}

impl Streets {
    /// The nearest place on a road of this kind to each position, and how many metres away it is.
    fn nearest(&self, positions: &[Point], kind: Stopping) -> Vec<Option<(Spot, f64)>> {
        let vectors: Vec<_> = self.nodes.par_iter().map(|&at| vector(at)).collect();
        let of_kind = self.segments.iter().zip(0..).filter(|(own, _)| own.stopping == kind);
        let mut keys: Vec<(u32, u32)> = of_kind.map(|(own, index)| (own.ends[0], index)).collect();
        keys.par_sort_unstable();
        let order: Vec<u32> = keys.into_iter().map(|(_, index)| index).collect();
        let leaf = |members| Leaf::new(members, &self.segments, &vectors);
        let tree = RTree::bulk_load(order.par_chunks(LEAF).map(leaf).collect());
        let nearest = |&at: &Point| {
            pmedian_study::geom::checkpoint();
            let target = vector(at);
            let spot = tree.nearest_neighbor(target)?.spot(&target);
            Some((spot, metres(at, self.position(spot))))
        };
        positions.par_iter().map(nearest).collect()
    }

    pub(crate) fn position(&self, spot: Spot) -> Point {
        match spot {
            Spot::Node(node) => self.nodes[node as usize],
            Spot::Within { segment, millimetres } => {
                let segment = self.segments[segment as usize];
                let share = f64::from(millimetres) / f64::from(segment.millimetres);
                let [from, to] = segment.ends.map(|node| vector(self.nodes[node as usize]));
                let [x, y, z] = [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis]));
                let (lon, lat) = (libm::atan2(y, x), libm::atan2(z, libm::hypot(x, y)));
                Point::new(lon.to_degrees(), lat.to_degrees())
            }
        }
    }
}

impl<'a> Leaf<'a> {
    fn new(members: &'a [u32], segments: &'a [Segment], vectors: &'a [Vector]) -> Self {
        let ends = members.iter().flat_map(|&segment| &segments[segment as usize].ends);
        let envelope = AABB::from_points(ends.map(|&node| &vectors[node as usize]));
        Self { members, segments, vectors, envelope }
    }

    fn ends(&self, segment: u32) -> [Vector; 2] {
        self.segments[segment as usize].ends.map(|node| self.vectors[node as usize])
    }

    /// The nearest segment, and its nearest point.
    fn nearest(&self, target: &Vector) -> (u32, Vector) {
        let feet = self.members.iter().map(|&segment| match self.ends(segment) {
            [from, to] if from == to => (segment, from),
            [from, to] => (segment, Line::new(from, to).nearest_point(target)),
        });
        let nearest = feet.min_by(|a, b| a.1.distance_2(target).total_cmp(&b.1.distance_2(target)));
        nearest.expect("a leaf has segments")
    }

    fn spot(&self, target: &Vector) -> Spot {
        let (segment, foot) = self.nearest(target);
        let ([from, to], whole) = (self.ends(segment), self.segments[segment as usize]);
        let share = (from.distance_2(&foot) / from.distance_2(&to).max(f64::MIN_POSITIVE)).sqrt();
        match (share * f64::from(whole.millimetres)).round() as u32 {
            ..=ON_NODE => Spot::Node(whole.ends[0]),
            millimetres if millimetres.saturating_add(ON_NODE) >= whole.millimetres => {
                Spot::Node(whole.ends[1])
            }
            millimetres => Spot::Within { segment, millimetres },
        }
    }
}

impl RTreeObject for Leaf<'_> {
    type Envelope = AABB<Vector>;

    fn envelope(&self) -> Self::Envelope {
        self.envelope
    }
}

impl PointDistance for Leaf<'_> {
    fn distance_2(&self, target: &Vector) -> f64 {
        self.nearest(target).1.distance_2(target)
    }
}

fn vector(at: Point) -> Vector {
    let (sin_lon, cos_lon) = libm::sincos(at.x.to_radians());
    let (sin_lat, cos_lat) = libm::sincos(at.y.to_radians());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}
