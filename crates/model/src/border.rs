//! The border of the ground that the areas allow, among a ruler's vectors.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmedian_kernel::chord_squared;
use pmedian_study::geom::{Bounds, Point};
use pmedian_study::terms::{Piece, Region, Segment};

use crate::{Ruler, Vector, dot};

/// A search along the border ends within this share of the least value.
const ACCURACY: f64 = 1e-11;
/// Or after so many pieces, since a border may be about as good all the way round.
const MOST_PIECES: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub struct Border<'a> {
    pub region: &'a Region,
    pub(crate) ruler: Ruler,
}

/// A piece of the border lies within `width` of the straight line between two vectors.
#[derive(Clone, Copy)]
pub struct Capsule {
    from: Vector,
    way: Vector,
    pub width: f64,
}

impl Capsule {
    pub fn length(&self) -> f64 {
        dot(self.way, self.way).sqrt()
    }

    /// No vector of the piece is nearer to this one.
    pub fn nearest(&self, to: Vector) -> f64 {
        self.floor_at(self.foot(to).clamp(0.0, 1.0), to)
    }

    fn floor_at(&self, share: f64, to: Vector) -> f64 {
        (self.distance_at(share, to) - self.width).max(0.0)
    }

    fn distance_at(&self, share: f64, to: Vector) -> f64 {
        chord_squared([0, 1, 2].map(|k| to[k] - self.from[k]), self.way.map(|v| share * v)).sqrt()
    }

    /// The share of the way at which its line is nearest to a vector.
    fn foot(&self, to: Vector) -> f64 {
        let squared = dot(self.way, self.way);
        let along = dot([0, 1, 2].map(|k| to[k] - self.from[k]), self.way);
        if squared > 0.0 { along / squared } else { 0.0 }
    }

    /// The shares of the way between which the line is within all the balls, each made this larger.
    fn within(&self, balls: &[(Vector, f64)], larger: f64) -> Option<[f64; 2]> {
        balls.iter().try_fold([0.0, 1.0], |[first, last], &(centre, radius)| {
            let (foot, radius) = (self.foot(centre), radius + larger);
            let height = Some(self.distance_at(foot, centre)).filter(|&it| it <= radius)?;
            let half = ((radius - height) * (radius + height)).sqrt() / self.length();
            Some([(foot - half).max(first), (foot + half).min(last)]).filter(|it| it[0] <= it[1])
        })
    }
}

impl Border<'_> {
    /// Whether a position is allowed, with most of the tolerance to spare for rounding.
    pub fn allows(self, at: Vector) -> bool {
        self.region.allows_within(self.ruler.point(at), 0.125 * self.region.tolerance())
    }

    /// The position, or else the nearest that is allowed.
    pub fn snapped(self, at: Vector) -> Vector {
        if self.allows(at) { at } else { self.nearest(at, &[], |_| true).unwrap_or(at) }
    }

    pub fn vector(self, point: Point) -> Vector {
        self.ruler.vector(point)
    }

    /// The region's tolerance, as a distance between vectors.
    pub fn tolerance(self) -> f64 {
        let diagonal = 1.5 * self.region.tolerance();
        if self.ruler.is_sphere() { diagonal.to_radians() } else { diagonal }
    }

    pub fn capsule(self, piece: Piece) -> Capsule {
        let (ruler, bounds @ Bounds { min, max }) = (self.ruler, piece.bounds());
        let [east, north] = [bounds.width(), bounds.height()]
            .map(|side| if ruler.is_sphere() { side.to_radians() } else { side });
        if let Piece::Edge(Segment(from, to)) = piece {
            let (from, to) = (ruler.vector(from), ruler.vector(to));
            // A curve strays from its chord by at most an eighth of its second derivative.
            let width = if ruler.is_sphere() { 0.125 * (east + north).powi(2) } else { 0.0 };
            return Capsule { from, way: [0, 1, 2].map(|k| to[k] - from[k]), width };
        }
        let lowest = || 0_f64.clamp(min.y, max.y).to_radians();
        let east = if ruler.is_sphere() { east * libm::cos(lowest()) } else { east };
        let from = ruler.vector(Point::new(min.x.midpoint(max.x), min.y.midpoint(max.y)));
        Capsule { from, way: [0.0; 3], width: 0.5 * (east * east + north * north).sqrt() }
    }

    /// The position on the border that is nearest to the target, of those in all the balls. Each is
    /// a centre and a chord, and `holds` has the last word on their rims.
    pub fn nearest(
        self,
        target: Vector,
        balls: &[(Vector, f64)],
        holds: impl Fn(Vector) -> bool,
    ) -> Option<Vector> {
        let estimate = |capsule: &Capsule| {
            let (foot, outer) = (capsule.foot(target), capsule.within(balls, capsule.width)?);
            let surely = (capsule.width > 0.0).then(|| capsule.within(balls, -capsule.width));
            let [first, last] = surely.flatten().unwrap_or(outer);
            let floor = capsule.floor_at(foot.clamp(outer[0], outer[1]), target);
            Some((floor, foot.clamp(first, last)))
        };
        let value = |at| if holds(at) { chord_squared(at, target).sqrt() } else { f64::INFINITY };
        self.least(estimate, value)
    }

    /// The position on the border with the least value, which is a distance between vectors. For a
    /// piece that may have one, `estimate` gives a floor and the share of the way to try.
    pub fn least(
        self,
        estimate: impl Fn(&Capsule) -> Option<(f64, f64)>,
        value: impl Fn(Vector) -> f64,
    ) -> Option<Vector> {
        let (mut best, mut bar) = ((f64::INFINITY, None), f64::INFINITY);
        let (mut queue, mut pieces, mut parts) =
            (BinaryHeap::new(), Vec::new(), self.region.border());
        loop {
            for part in parts {
                if let Some((floor, share)) = estimate(&self.capsule(part)) {
                    // Floors are not negative, so their bits are in their order.
                    queue.push((Reverse(floor.to_bits()), pieces.len()));
                    pieces.push((part, share));
                }
            }
            let is_open = |floor: u64| f64::from_bits(floor) < bar && pieces.len() < MOST_PIECES;
            let Some((_, next)) = queue.pop().filter(|it| is_open(it.0.0)) else { return best.1 };
            if let (Piece::Edge(edge), share) = pieces[next] {
                let at = self.ruler.vector(edge.at(share));
                if let Some(value) = Some(value(at)).filter(|&value| value < best.0) {
                    (best, bar) =
                        ((value, Some(at)), value * (1.0 - ACCURACY) - 0.05 * self.tolerance());
                }
            }
            parts = pieces[next].0.parts();
        }
    }
}
