//! Service areas: the part of the map that is nearest to each site.
//!
//! The map is covered by a few convex tiles. A site's area is what is left of each tile after
//! clipping by its bisectors with the other sites. Those are taken outward along one axis until
//! they are too far to matter, which is about O(p^1.5) in all.

use pmedian_geom::Point;

use super::path::{Pixel, push_line};
use super::projection::{Projection, Surface, Vector, dot};

/// One site's area.
#[derive(Debug, Default)]
pub(super) struct Area {
    /// Its outline within each tile.
    pub(super) rings: Vec<Vec<Pixel>>,
    /// Path data of its borders with later sites, so that each border is drawn once.
    pub(super) borders: String,
    pub(super) neighbours: Vec<usize>,
}

/// A corner of a convex polygon, and the site beyond the edge that starts there.
#[derive(Clone, Copy)]
struct Corner {
    at: Vector,
    beyond: Option<usize>,
}

/// An area for each of a plan's sites. All are empty if any site has no position.
pub(super) fn areas_of(projection: &Projection, sites: &[(Option<Point>, bool)]) -> Vec<Area> {
    match sites.iter().map(|site| Some(projection.vector(site.0?))).collect::<Option<Vec<_>>>() {
        Some(vectors) if !vectors.is_empty() => service_areas(projection, &vectors),
        _ => sites.iter().map(|_| Area::default()).collect(),
    }
}

fn service_areas(projection: &Projection, sites: &[Vector]) -> Vec<Area> {
    let spread = |axis: usize| sites.iter().map(|v| (v[axis] - sites[0][axis]).abs()).sum::<f64>();
    let axis = (0..3).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
    let mut order: Vec<usize> = (0..sites.len()).collect();
    order.sort_by(|&a, &b| sites[a][axis].total_cmp(&sites[b][axis]));
    let sweep = Sweep { projection, sites, order: &order, axis };
    let mut areas: Vec<Area> = sites.iter().map(|_| Area::default()).collect();
    for tile in tiles(projection) {
        let side = tile.iter().map(|corner| corner[1]).sum();
        for (rank, &site) in order.iter().enumerate() {
            let polygon = sweep.nearest_part(&tile, rank);
            areas[site].add(site, &polygon, &Tracer { projection, side });
        }
    }
    areas
}

fn tiles(projection: &Projection) -> Vec<Vec<Vector>> {
    let square = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
    let reach = projection.reach();
    match projection.surface {
        Surface::Plane { .. } => vec![square.map(|(x, y)| [x * reach, y * reach, 1.0]).to_vec()],
        Surface::Region { .. } => {
            // Just short of the whole hemisphere, so that the tile stays convex.
            let half = libm::tan(reach.min(1.57));
            vec![square.map(|(y, z)| projection.on_surface([1.0, y * half, z * half])).to_vec()]
        }
        Surface::World { .. } => {
            let octant = |(x, y), z| vec![[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]];
            square.into_iter().flat_map(|xy| [octant(xy, 1.0), octant(xy, -1.0)]).collect()
        }
    }
}

struct Sweep<'a> {
    projection: &'a Projection,
    sites: &'a [Vector],
    /// The sites in order along `axis`.
    order: &'a [usize],
    axis: usize,
}

impl Sweep<'_> {
    /// The part of a tile that is nearest to the site at this place in the order.
    fn nearest_part(&self, tile: &[Vector], rank: usize) -> Vec<Corner> {
        let site = self.order[rank];
        let here = self.sites[site];
        let mut polygon: Vec<Corner> = tile.iter().map(|&at| Corner { at, beyond: None }).collect();
        let mut reach = f64::INFINITY;
        for step in 1.. {
            let ranks = [rank.wrapping_sub(step), rank + step];
            let mut others = ranks.iter().filter_map(|&rank| self.order.get(rank).copied());
            let apart = |other: usize| (self.sites[other][self.axis] - here[self.axis]).abs();
            if polygon.is_empty() || others.clone().all(|other| apart(other) > reach) {
                break;
            }
            if others.clone().any(|other| other < site && self.sites[other] == here) {
                return Vec::new();
            }
            while let Some(other) = others.find(|&other| self.sites[other] != here) {
                if self.clip(&mut polygon, here, other) {
                    reach = self.reach(&polygon, here);
                }
            }
        }
        polygon
    }

    /// A site farther away than this cannot cut the polygon.
    fn reach(&self, polygon: &[Corner], here: Vector) -> f64 {
        let offsets = polygon.iter().map(|corner| difference(corner.at, here));
        2.0 * offsets.map(|offset| dot(offset, offset)).fold(0.0, f64::max).sqrt()
    }

    /// Keeps the part that is nearer to `here` than to `other`, and says whether any was lost.
    fn clip(&self, polygon: &mut Vec<Corner>, here: Vector, other: usize) -> bool {
        let there = self.sites[other];
        let mut normal = difference(here, there);
        if let Surface::Plane { .. } = self.projection.surface {
            normal[2] = -dot(normal, [0, 1, 2].map(|k| (here[k] + there[k]) / 2.0));
        }
        if polygon.iter().all(|corner| dot(corner.at, normal) > 0.0) {
            return false;
        }
        let mut kept = Vec::with_capacity(polygon.len() + 1);
        for (from, to) in edges(polygon) {
            let (start, end) = (dot(from.at, normal), dot(to.at, normal));
            if start > 0.0 {
                kept.push(from);
            }
            if (start > 0.0) != (end > 0.0) {
                let crossing = [0, 1, 2].map(|k| from.at[k] * end.abs() + to.at[k] * start.abs());
                let beyond = if start > 0.0 { Some(other) } else { from.beyond };
                kept.push(Corner { at: self.projection.on_surface(crossing), beyond });
            }
        }
        *polygon = kept;
        true
    }
}

impl Area {
    fn add(&mut self, site: usize, polygon: &[Corner], tracer: &Tracer<'_>) {
        let mut ring = Vec::new();
        for (from, to) in edges(polygon) {
            let line = tracer.line(from.at, to.at);
            self.neighbours.extend(from.beyond);
            if from.beyond > Some(site) {
                push_line(&mut self.borders, &line);
            }
            ring.extend(line);
        }
        if !ring.is_empty() {
            self.rings.push(ring);
        }
    }
}

/// Turns the edges within one tile into pixels.
struct Tracer<'a> {
    projection: &'a Projection,
    /// Positive if the tile is east of the world's central meridian.
    side: f64,
}

impl Tracer<'_> {
    fn line(&self, mut from: Vector, mut to: Vector) -> Vec<Pixel> {
        if let Surface::World { .. } = self.projection.surface {
            // The world's poles are lines: an edge meets one on the meridian of its other end.
            let at_pole = |v: Vector| v[0].abs() + v[1].abs() < 1e-9;
            let beside = |pole: Vector, end: Vector| [end[0] * 1e-12, end[1] * 1e-12, pole[2]];
            match (at_pole(from), at_pole(to)) {
                (true, true) => return Vec::new(),
                (true, false) => from = beside(from, to),
                (false, true) => to = beside(to, from),
                (false, false) => {}
            }
            for end in [&mut from, &mut to] {
                end[1] = end[1].copysign(self.side);
            }
        }
        let mut line = vec![self.projection.vector_pixel(from)];
        self.extend(&mut line, from, to, 0);
        line
    }

    /// Continues a line that ends at `from`, halving the way to `to` until it looks straight.
    fn extend(&self, line: &mut Vec<Pixel>, from: Vector, to: Vector, depth: u32) {
        const TOLERANCE_PIXELS: f64 = 0.01;
        let half_way = self.projection.on_surface([0, 1, 2].map(|k| from[k] + to[k]));
        let [a, m, b] = [from, half_way, to].map(|v| self.projection.vector_pixel(v));
        let length = libm::hypot(b[0] - a[0], b[1] - a[1]);
        let twice_area = ((b[0] - a[0]) * (m[1] - a[1]) - (b[1] - a[1]) * (m[0] - a[0])).abs();
        // A long arc may bend both ways, and so pass through the middle of its chord.
        let long =
            dot(from, to) < 0.99 && !matches!(self.projection.surface, Surface::Plane { .. });
        if depth < 20 && (long || twice_area > TOLERANCE_PIXELS * length) {
            self.extend(line, from, half_way, depth + 1);
            self.extend(line, half_way, to, depth + 1);
        } else {
            line.push(b);
        }
    }
}

fn edges(polygon: &[Corner]) -> impl Iterator<Item = (Corner, Corner)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

fn difference(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|k| a[k] - b[k])
}

#[cfg(test)]
mod tests {
    use pmedian_geom::{Demand, Metric, Point, Unit, seeded_rng};
    use rand::RngExt;

    use super::*;

    const SPHERE: Metric = Metric::GreatCircle(Unit::Kilometres);

    fn holds(area: &Area, [x, y]: Pixel) -> bool {
        let edges = area.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let crossed = edges.filter(|(a, b)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        });
        crossed.count() % 2 == 1
    }

    /// Every point lies in the area of its nearest site and in no other, but for those on a border.
    fn check(metric: Metric, points: Vec<Point>, sites: &[Point]) {
        let projection = Projection::fit(metric, points.iter().chain(sites).copied());
        let vectors: Vec<Vector> = sites.iter().map(|&site| projection.vector(site)).collect();
        let areas = service_areas(&projection, &vectors);
        let weights = vec![1.0; points.len()];
        let demand = Demand::new(metric, points, weights).unwrap();
        for (&point, nearest) in demand.points().iter().zip(demand.assign(sites).sites) {
            let [x, y] = projection.pixel(point);
            let around = [[x, y], [x - 0.03, y], [x + 0.03, y], [x, y - 0.03], [x, y + 0.03]];
            let right = |pixel| (0..sites.len()).all(|k| holds(&areas[k], pixel) == (k == nearest));
            assert!(around.into_iter().any(right), "{point:?} among {sites:?}");
        }
    }

    fn scatter(count: usize, [west, east, south, north]: [f64; 4], seed: u64) -> Vec<Point> {
        let mut rng = seeded_rng(seed, &[count as u64]);
        let mut point = || Point::new(rng.random_range(west..east), rng.random_range(south..north));
        (0..count).map(|_| point()).collect()
    }

    #[test]
    fn areas_hold_the_points_that_are_nearest() {
        let maps = [
            (Metric::Euclidean, [5e6, 5.001e6, -300.0, 200.0]),
            (SPHERE, [-0.14, -0.13, 51.51, 51.52]),
            (SPHERE, [160.0, 200.0, -50.0, -10.0]),
            (SPHERE, [-180.0, 180.0, 60.0, 90.0]),
            (SPHERE, [100.0, 290.0, -60.0, 70.0]),
            (SPHERE, [-180.0, 180.0, -90.0, 90.0]),
        ];
        for (metric, frame) in maps {
            for (seed, p) in [1, 2, 2, 3, 3, 4, 5, 7, 12, 60].into_iter().enumerate() {
                check(metric, scatter(300, frame, seed as u64), &scatter(p, frame, seed as u64));
            }
        }
    }

    #[test]
    fn borders_may_follow_the_tiles_and_sites_may_coincide() {
        let layouts: [&[[f64; 2]]; 4] = [
            &[[0.0, 90.0], [0.0, -90.0]],
            &[[-90.0, 0.0], [90.0, 0.0]],
            &[[10.0, 0.0], [130.0, 0.0], [180.0, 0.0]],
            &[[20.0, 5.0], [-70.0, 40.0], [20.0, 5.0]],
        ];
        for layout in layouts {
            let sites: Vec<Point> = layout.iter().map(|&[x, y]| Point::new(x, y)).collect();
            check(SPHERE, scatter(500, [-180.0, 180.0, -90.0, 90.0], 1), &sites);
        }
    }
}
