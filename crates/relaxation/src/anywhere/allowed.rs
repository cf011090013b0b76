//! The part of a cell that the areas allow.
//!
//! Its convex hull is that of the cell's allowed corners and of the ends of the border's parts in
//! the cell. A face that holds this hull is cut from the cell along the longest of those parts.

use pmedian_core::geom::{Bounds, Point};
use pmedian_core::{PLANE, Rect, Shape};
use pmedian_study::terms::{Region, Segment};

use super::cell::{CORNERS, clip};

/// With more edges than this in it, a cell counts as a whole.
const MOST_EDGES: usize = 24;
/// The edges that a cell is cut along.
const CUTS: usize = 2;
/// On the sphere, a cell is cut only if it is no wider than this many degrees.
const WIDEST: f64 = 10.0;

pub(super) enum Allowed<'a> {
    Nothing,
    All,
    Part(Part<'a>),
}

/// A cell that the border crosses.
pub(super) struct Part<'a> {
    region: &'a Region,
    rect: Rect,
    edges: Vec<Segment>,
    /// It holds all that is allowed.
    pub(super) face: Vec<[f64; 2]>,
}

impl<'a> Allowed<'a> {
    pub(super) fn of<const D: usize>(region: &'a Region, shape: &Shape<D>) -> Self {
        let rect @ Rect { low: [west, south], high: [east, north] } = shape.rect;
        let within = Bounds { min: Point::new(west, south), max: Point::new(east, north) };
        let mut edges: Vec<Segment> = region.border_in(within).take(MOST_EDGES + 1).collect();
        if edges.is_empty() {
            return if region.allows(shape.chart) { Self::All } else { Self::Nothing };
        }
        let (middle, mut face) = (shape.chart, CORNERS.to_vec());
        let half =
            [(east - middle.x).max(middle.x - west), (north - middle.y).max(middle.y - south)];
        let blur = blur(shape, half).map(|blur| blur + 1e-14);
        let blur = [0, 1].map(|k| blur[k] + region.tolerance() / half[k]);
        if edges.len() <= MOST_EDGES && blur[0] < 1.0 && blur[1] < 1.0 {
            let scaled =
                |at: Point| Point::new((at.x - middle.x) / half[0], (at.y - middle.y) / half[1]);
            let corners = [(west, south), (east, south), (west, north), (east, north)];
            let corners = corners.map(|(x, y)| Point::new(x, y)).into_iter();
            let ends = edges.iter().flat_map(|edge| [edge.0, edge.1]);
            let hull: Vec<_> =
                corners.filter(|&at| region.allows(at)).chain(ends).map(scaled).collect();
            let length = |edge: &Segment| edge.bounds().width() + edge.bounds().height();
            edges.sort_by(|a, b| length(b).total_cmp(&length(a)));
            for edge in edges.iter().take(CUTS) {
                let [along, up] = Segment(scaled(edge.0), scaled(edge.1)).heading();
                for [x, y] in [[up, -along], [-up, along]] {
                    let farthest =
                        hull.iter().map(|at| x * at.x + y * at.y).fold(f64::MIN, f64::max);
                    let reach = farthest + x.abs() * blur[0] + y.abs() * blur[1];
                    face = clip(&face, [-reach, x + y, x - y]);
                }
            }
        }
        Self::Part(Part { region, rect, edges, face })
    }
}

/// How far a site's place in the cell's box may be from its place on the chart, east and north, as
/// a share of half the box. On the sphere, meridians converge and parallels curve.
fn blur<const D: usize>(shape: &Shape<D>, half: [f64; 2]) -> [f64; 2] {
    let ([east, north], reach) = (half.map(f64::to_radians), shape.reach[0]);
    match D {
        PLANE => [0.0; 2],
        _ if 2.0 * half[0].max(half[1]) > WIDEST => [1.0; 2],
        _ => [3.0 * north * east / reach + east * east, reach * east / north + north * north],
    }
}

impl Part<'_> {
    /// An allowed site of the cell that is near this one. It takes the tolerance that the face has,
    /// so that the bound of a tiny cell is reached.
    pub(super) fn site_near(&self, wanted: Point) -> Point {
        if self.region.allows(wanted) {
            return wanted;
        }
        let away = |at: &Point| (at.x - wanted.x).abs() + (at.y - wanted.y).abs();
        let feet = self.edges.iter().map(|edge| edge.at(edge.foot(wanted).clamp(0.0, 1.0)));
        let foot = feet.min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(wanted);
        let (Rect { low, high }, slack) = (self.rect, self.region.tolerance());
        let near = |k: usize, wanted: f64, foot: f64| {
            wanted.clamp(foot - slack, foot + slack).min(high[k].next_down()).max(low[k])
        };
        Point::new(near(0, wanted.x, foot.x), near(1, wanted.y, foot.y))
    }
}
