//! An R-tree of edges, in short runs.

use pmedian_geom::{Bounds, Point};
use rstar::{AABB, RTree, RTreeNode, RTreeObject};

use super::segment::{Segment, meet};

/// The most edges in a run.
const RUN: usize = 16;

/// Edges that follow one another.
#[derive(Debug)]
pub struct Run {
    /// The number of its polygon or ring.
    pub(super) owner: usize,
    corners: Vec<Point>,
    pub(super) bounds: Bounds,
}

impl Run {
    pub(super) fn along(path: &[Point], owner: usize) -> impl Iterator<Item = Self> {
        (0..path.len().saturating_sub(1)).step_by(RUN).filter_map(move |first| {
            let corners = path[first..path.len().min(first + RUN + 1)].to_vec();
            Some(Self { owner, bounds: Bounds::of(corners.iter().copied())?, corners })
        })
    }

    pub(super) fn segments(&self) -> impl Iterator<Item = Segment> {
        self.corners.array_windows().map(|&[from, to]| Segment(from, to))
    }
}

impl RTreeObject for Run {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        envelope(self.bounds)
    }
}

fn envelope(Bounds { min, max }: Bounds) -> AABB<[f64; 2]> {
    AABB::from_corners([min.x, min.y], [max.x, max.y])
}

#[derive(Debug)]
pub(super) struct Edges(RTree<Run>);

impl Edges {
    pub(super) fn new(runs: Vec<Run>) -> Self {
        Self(RTree::bulk_load(runs))
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = &Run> {
        self.0.iter()
    }

    pub(super) fn runs_in(&self, within: Bounds) -> impl Iterator<Item = &Run> {
        self.0.locate_in_envelope_intersecting(envelope(within))
    }

    /// The edges whose boxes meet this one.
    pub(super) fn near(&self, within: Bounds) -> impl Iterator<Item = Segment> {
        self.runs_in(within).flat_map(Run::segments).filter(move |it| meet(it.bounds(), within))
    }

    /// The owners that hold a point, in ascending order: those with an odd number of edges above it.
    pub(super) fn owners_around(&self, point: Point) -> Vec<usize> {
        let ray = Bounds { min: point, max: Point::new(point.x, f64::MAX) };
        let is_odd = |run: &&Run| run.segments().filter(|it| it.is_above(point)).count() % 2 == 1;
        let mut owners: Vec<usize> = self.runs_in(ray).filter(is_odd).map(|it| it.owner).collect();
        owners.sort_unstable();
        owners.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|it| it[0]).collect()
    }

    pub(super) fn top(&self) -> Vec<Piece<'_>> {
        self.0.root().children().iter().map(Piece::Group).collect()
    }
}

/// Some of the edges in a tree, for a search that goes down it.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Group(&'a RTreeNode<Run>),
    Edge(Segment),
}

#[doc(hidden)]
impl Piece<'_> {
    pub fn bounds(self) -> Bounds {
        match self {
            Self::Group(node) => {
                let [min, max] = [node.envelope().lower(), node.envelope().upper()];
                Bounds { min: Point::new(min[0], min[1]), max: Point::new(max[0], max[1]) }
            }
            Self::Edge(segment) => segment.bounds(),
        }
    }

    /// What it is made of. An edge has two halves, until it is too short to halve.
    pub fn parts(self) -> Vec<Self> {
        match self {
            Self::Group(RTreeNode::Parent(node)) => {
                node.children().iter().map(Self::Group).collect()
            }
            Self::Group(RTreeNode::Leaf(run)) => run.segments().map(Self::Edge).collect(),
            Self::Edge(edge @ Segment(from, to)) => match edge.at(0.5) {
                middle if middle == from || middle == to => Vec::new(),
                middle => [Segment(from, middle), Segment(middle, to)].map(Self::Edge).to_vec(),
            },
        }
    }
}
