//! A ring's edges on the chart, and the checks on a polygon.

use pmedian_geom::{Metric, Point};

use super::PolygonFault;
use super::edges::{Edges, Run};
use super::region::TOLERANCE;
use super::segment::{Segment, meet};

/// The ring as [`Area::paths`](super::Area::paths) gives it, and whether it goes round the globe.
pub(super) fn paths(ring: &[Point], is_sphere: bool) -> (Vec<Vec<Point>>, bool) {
    let mut ring = ring.to_vec();
    ring.extend(ring.first().copied());
    ring.dedup();
    if !is_sphere || ring.len() < 2 {
        return (vec![ring], false);
    }
    let count = ring.len() - 1;
    let step = |edge: usize| ring[edge % count + 1].x - ring[edge % count].x;
    let charted = |at: Point| Point::new(if at.x > 180.0 { at.x - 360.0 } else { at.x }, at.y);
    let (mut paths, mut path) = (Vec::new(), vec![charted(ring[0])]);
    let (mut winding, mut lean) = (0.0, 0.0);
    for edge in 0..count {
        let (from, to, given) = (charted(ring[edge]), charted(ring[edge + 1]), step(edge));
        let is_side_of_box = step(edge + count - 1) == 0.0 && step(edge + 1) == 0.0;
        let is_as_given = given.abs() <= 180.0 || (given.abs() == 360.0 && is_side_of_box);
        let east = if is_as_given { given } else { given - 360_f64.copysign(given) };
        let turn = 360.0 * ((from.x + east - to.x) / 360.0).round();
        if turn != 0.0 {
            path.push(Point::new(to.x + turn, to.y));
            paths.push(std::mem::replace(&mut path, vec![Point::new(from.x - turn, from.y)]));
        }
        path.push(to);
        (winding, lean) = (winding + east, lean + east * (from.y + to.y));
    }
    paths.push(path);
    let is_round_the_globe = f64::abs(winding) > 180.0;
    // Without an edge along the north pole, a ring round the globe holds what is south of it.
    if is_round_the_globe && lean / winding > 0.0 {
        paths.push(vec![Point::new(-180.0, 90.0), Point::new(180.0, 90.0)]);
    }
    (paths, is_round_the_globe)
}

pub(super) fn check(metric: Metric, rings: &[Vec<Point>]) -> Result<(), PolygonFault> {
    let corners = || rings.iter().flatten().copied();
    corners().try_for_each(|at| metric.check(at)).map_err(PolygonFault::Position)?;
    let margin = TOLERANCE * corners().fold(0.0, |size, at| at.x.abs().max(at.y.abs()).max(size));
    let is_sphere = metric != Metric::Euclidean;
    let mut runs = Vec::new();
    for (number, ring) in rings.iter().enumerate() {
        let (paths, is_round_the_globe) = paths(ring, is_sphere);
        if is_flat(ring, margin) && !is_round_the_globe {
            return Err(PolygonFault::Flat);
        }
        runs.extend(paths.iter().flat_map(|path| Run::along(path, number)));
    }
    let edges = Edges::new(runs);
    if let Some(at) = edges.runs().find_map(|run| crossing(&edges, run, margin)) {
        return Err(PolygonFault::Crossing(at));
    }
    let is_held = |at: &Point| {
        let at = Point::new(if is_sphere && at.x >= 180.0 { at.x - 360.0 } else { at.x }, at.y);
        edges.owners_around(at).first() == Some(&0)
    };
    let (_, holes) = rings.split_first().ok_or(PolygonFault::Flat)?;
    let is_stray = |hole: &&Vec<Point>| {
        let middles = hole.array_windows().map(|&[from, to]| Segment(from, to).at(0.5));
        !hole.iter().copied().chain(middles).any(|at| is_held(&at))
    };
    holes.iter().find(is_stray).map_or(Ok(()), |hole| Err(PolygonFault::StrayHole(hole[0])))
}

fn is_flat(ring: &[Point], margin: f64) -> bool {
    let Some(&first) = ring.first() else { return true };
    let away = |at: &Point| (at.x - first.x).abs() + (at.y - first.y).abs();
    let farthest = ring.iter().copied().max_by(|a, b| away(a).total_cmp(&away(b)));
    let line = Segment(first, farthest.unwrap_or(first));
    ring.iter().all(|&at| line.sides(Segment(at, at))[0].abs() <= margin)
}

/// A place where an edge of the run passes from one side of another to the other side.
fn crossing(edges: &Edges, run: &Run, margin: f64) -> Option<Point> {
    let are_opposite = |[a, b]: [f64; 2]| a.min(b) < -margin && a.max(b) > margin;
    edges.near(run.bounds).find_map(|other| {
        let mut near = run.segments().filter(|edge| meet(edge.bounds(), other.bounds()));
        let edge =
            near.find(|&it| are_opposite(it.sides(other)) && are_opposite(other.sides(it)))?;
        let [start, end] = edge.sides(other);
        Some(other.at(start / (start - end)))
    })
}
