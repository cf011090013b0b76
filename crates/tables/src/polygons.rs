//! A row's rings as polygons with holes, for a reader that needs more than their centroid.

use pmedian_geom::{Bounds, Point};

use crate::Geometry;

/// What [`Geometry::outlines`] does not tell of a row's rings.
#[derive(Clone, Default)]
pub struct Makeup {
    /// Whether each is a hole, if the format says so.
    pub(crate) holes: Vec<Option<bool>>,
    /// The rings whose signed area is 0, as that of a line or of a figure of eight is.
    pub(crate) void: Vec<Vec<Point>>,
}

impl Geometry {
    /// A row's polygons, each its outer ring and then its holes. The row's rings are used up.
    pub fn take_polygons(&mut self, row: usize) -> Vec<Vec<Vec<Point>>> {
        let rings = self.outlines.get_mut(row).map(std::mem::take).unwrap_or_default();
        let Makeup { holes, void } = self.makeups.get(row).cloned().unwrap_or_default();
        let mut polygons: Vec<Vec<Vec<Point>>> = Vec::new();
        if holes.contains(&None) {
            polygons = by_direction(rings);
        } else {
            for (ring, is_hole) in rings.into_iter().zip(holes) {
                match polygons.last_mut().filter(|_| is_hole == Some(true)) {
                    Some(polygon) => polygon.push(ring),
                    None => polygons.push(vec![ring]),
                }
            }
        }
        void.into_iter().map(|ring| vec![ring]).chain(polygons).collect()
    }
}

/// As in a shapefile: a hole runs against the outer rings, and is in the smallest one that holds it.
fn by_direction(rings: Vec<Vec<Point>>) -> Vec<Vec<Vec<Point>>> {
    let mut rings: Vec<_> = rings.into_iter().map(|ring| (signed_area(&ring), ring)).collect();
    rings.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let outward = rings.first().map_or(0.0, |largest| largest.0);
    let mut polygons: Vec<(Option<Bounds>, Vec<Vec<Point>>)> = Vec::new();
    for (area, ring) in rings {
        let bounds = Bounds::of(ring.iter().copied());
        let holds = |(around, polygon): &&mut (Option<Bounds>, Vec<Vec<Point>>)| {
            let corners = [*around, bounds].into_iter().flatten().flat_map(|it| [it.min, it.max]);
            // A hole may touch its outer ring, but not at every corner.
            Bounds::of(corners) == *around && ring.iter().any(|&at| is_within(&polygon[0], at))
        };
        let is_hole = area * outward < 0.0;
        match polygons.iter_mut().rev().take_while(|_| is_hole).find(holds) {
            Some((_, polygon)) => polygon.push(ring),
            None => polygons.push((bounds, vec![ring])),
        }
    }
    polygons.into_iter().map(|(_, polygon)| polygon).collect()
}

fn signed_area(ring: &[Point]) -> f64 {
    ring.array_windows().map(|[a, b]| (b.x - a.x) * (a.y + b.y - 2.0 * ring[0].y)).sum()
}

fn is_within(ring: &[Point], at: Point) -> bool {
    let edges = ring.array_windows().filter(|[a, b]| (a.x <= at.x) != (b.x <= at.x));
    edges.filter(|[a, b]| a.y + (b.y - a.y) * (at.x - a.x) / (b.x - a.x) > at.y).count() % 2 == 1
}
