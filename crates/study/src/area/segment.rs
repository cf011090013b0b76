//! A straight edge on the chart.

use pmedian_geom::{Bounds, Point};

/// From one point to another.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment(pub Point, pub Point);

/// The box with this much more on each side.
pub(super) fn grown(Bounds { min, max }: Bounds, margin: f64) -> Bounds {
    Bounds {
        min: Point::new(min.x - margin, min.y - margin),
        max: Point::new(max.x + margin, max.y + margin),
    }
}

pub(super) fn meet(a: Bounds, b: Bounds) -> bool {
    a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y
}

#[doc(hidden)]
impl Segment {
    /// The point this share of the way along.
    pub fn at(self, share: f64) -> Point {
        let Self(from, to) = self;
        if share == 1.0 {
            return to;
        }
        Point::new(from.x + share * (to.x - from.x), from.y + share * (to.y - from.y))
    }

    pub fn bounds(self) -> Bounds {
        let Self(a, b) = self;
        Bounds {
            min: Point::new(a.x.min(b.x), a.y.min(b.y)),
            max: Point::new(a.x.max(b.x), a.y.max(b.y)),
        }
    }

    /// How far along it a point's foot is, as a share.
    pub fn foot(self, point: Point) -> f64 {
        let (Self(from, to), [east, north]) = (self, self.heading());
        let along = |at: Point| (at.x - from.x) * east + (at.y - from.y) * north;
        if along(to) > 0.0 { along(point) / along(to) } else { 0.0 }
    }

    /// Its direction, of length 1.
    pub fn heading(self) -> [f64; 2] {
        let (east, north) = (self.1.x - self.0.x, self.1.y - self.0.y);
        let size = east.abs().max(north.abs());
        let (east, north) = if size > 0.0 { (east / size, north / size) } else { (1.0, 0.0) };
        let length = (east * east + north * north).sqrt();
        [east / length, north / length]
    }

    /// How far each end of another is to the left of its line.
    pub(super) fn sides(self, other: Self) -> [f64; 2] {
        let [east, north] = self.heading();
        [other.0, other.1].map(|end| east * (end.y - self.0.y) - north * (end.x - self.0.x))
    }

    /// The shares of the way at which another crosses its line, or ends within a margin of it.
    pub(super) fn cuts(self, other: Self, margin: f64) -> impl Iterator<Item = f64> {
        let [start, end] = self.sides(other);
        let points = [
            (start.abs() <= margin).then_some(other.0),
            (end.abs() <= margin).then_some(other.1),
            ((start < 0.0) != (end < 0.0)).then(|| other.at(start / (start - end))),
        ];
        points.into_iter().flatten().map(move |point| self.foot(point))
    }

    /// Whether it passes above the point. It holds its western end and not its eastern.
    pub(super) fn is_above(self, point: Point) -> bool {
        // Two polygons that share an edge must get the same answer, whichever way each runs.
        let (west, east) = if self.0.x < self.1.x { (self.0, self.1) } else { (self.1, self.0) };
        (west.x..east.x).contains(&point.x)
            && Self(west, east).at((point.x - west.x) / (east.x - west.x)).y > point.y
    }

    /// The part within a box (Liang and Barsky).
    pub(super) fn clipped(self, within: Bounds) -> Option<Self> {
        if !meet(self.bounds(), within) {
            return None;
        }
        let (Self(from, to), Bounds { min, max }) = (self, within);
        let (mut first, mut last) = (0.0, 1.0);
        for (start, way, sides) in
            [(from.x, to.x - from.x, [min.x, max.x]), (from.y, to.y - from.y, [min.y, max.y])]
        {
            if way != 0.0 {
                let [a, b] = sides.map(|side| (side - start) / way);
                (first, last) = (a.min(b).max(first), a.max(b).min(last));
            }
        }
        (first <= last).then(|| Self(self.at(first), self.at(last)))
    }

    /// Goes on along the last of some paths if that ends at its start, or else begins another.
    pub fn add_to(self, paths: &mut Vec<Vec<Point>>) {
        match paths.last_mut() {
            Some(path) if path.last() == Some(&self.0) => path.push(self.1),
            _ => paths.push(vec![self.0, self.1]),
        }
    }

    pub(super) fn shifted(self, east: f64) -> Self {
        Self(Point::new(self.0.x + east, self.0.y), Point::new(self.1.x + east, self.1.y))
    }
}
