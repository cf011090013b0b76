//! The best position for one facility that must keep some rows within reach.
//!
//! If the Weber point does not, Weiszfeld's steps are projected onto the discs. Each minimises a
//! round bowl that lies above the cost, so the projection is the best step that the discs allow.
//! Areas are met in the same way, but what they allow is not convex, so two starts are tried.

use pmedian_core::{Block, LANES, PLANE, SPHERE, chord_squared};
use pmedian_model::{Border, Ruler, Vector};
use pmedian_weber::internal::{Cluster, Member, descend};

use super::discs::{self, Disc, heading, length, position, shifted};
use crate::ground::{Ground, Row};

/// What one facility serves.
pub(crate) struct Load<'a> {
    /// Positions, and their weights.
    pub(crate) points: Vec<(Vector, f64)>,
    /// The discs to stay within.
    pub(crate) kept: Vec<Disc>,
    border: Option<Border<'a>>,
}

impl<'a> Load<'a> {
    /// Some rows, each with its share, as served from `at`. Each is to stay within the innermost
    /// step that it is within now, or else within the limit. Under a service level, only those that
    /// are within it now are to stay so.
    pub(crate) fn new<'r>(
        ground: &Ground<'a>,
        rows: impl Iterator<Item = (&'r Row, f64)> + Clone,
        at: Vector,
    ) -> Self {
        let ruler = ground.ruler;
        let most = ground.far_weight.map_or(f64::INFINITY, |_| ruler.key(ground.reach));
        let steps = ground.steps.iter().map(|&(limit, _)| (limit, ruler.key(limit.reach())));
        let circles = steps.chain(ground.limit.map(|limit| (limit, most)));
        let circles: Vec<_> = circles.map(|(limit, key)| (Disc::new(ruler, limit), key)).collect();
        let mut points: Vec<_> =
            rows.clone().map(|(row, share)| (row.at, share * row.weight)).collect();
        let served: f64 = points.iter().map(|point| point.1).sum();
        points.extend(ground.pulls(at).map(|(source, pull)| (source, pull * served)));
        let kept = rows.take_while(|_| !circles.is_empty()).filter_map(|(row, _)| {
            let circle = circles.iter().find(|circle| chord_squared(row.at, at) <= circle.1)?;
            Some(circle.0.around(row.at))
        });
        Self { points, kept: kept.collect(), border: ground.model.border }
    }

    /// The best position or, if the discs have none in common, one that misses them least.
    pub(crate) fn best_or_nearest(&self, ruler: Ruler, start: Vector, accuracy: f64) -> Vector {
        let found = self.best_site(ruler, start, accuracy);
        found.unwrap_or_else(|| {
            let at = discs::compromise(ruler, &self.kept, start, 12);
            self.border.map_or(at, |border| border.snapped(at))
        })
    }

    /// The position with the least cost, to a relative accuracy, if any is within all the discs.
    pub(crate) fn best_site(&self, ruler: Ruler, start: Vector, accuracy: f64) -> Option<Vector> {
        let free = match ruler.is_sphere() {
            true => self.median::<SPHERE>(start, accuracy),
            false => self.median::<PLANE>(start, accuracy),
        };
        let at = self.nearest(ruler, free)?;
        if at == free {
            return Some(at);
        }
        let found = self.descended(ruler, at, accuracy);
        let own = self.border.and_then(|_| self.nearest(ruler, start));
        let own = own.map(|start| self.descended(ruler, start, accuracy));
        Some(own.filter(|own| own.0 < found.0).unwrap_or(found).1)
    }

    fn nearest(&self, ruler: Ruler, target: Vector) -> Option<Vector> {
        discs::nearest_allowed((ruler, self.border), &self.kept, target)
    }

    /// The least cost that projected steps reach from a position, and where.
    fn descended(&self, ruler: Ruler, mut at: Vector, accuracy: f64) -> (f64, Vector) {
        let (mut cost, mut target) = self.weiszfeld(ruler, at);
        for _ in 0..200 {
            let Some(next) = self.nearest(ruler, target) else { break };
            let (before, after) = (cost, self.weiszfeld(ruler, next));
            if after.0 < before {
                (at, (cost, target)) = (next, after);
            }
            if after.0 >= before * (1.0 - 0.1 * accuracy) {
                break;
            }
        }
        (cost, at)
    }

    fn median<const D: usize>(&self, start: Vector, accuracy: f64) -> Vector {
        let points: Vec<_> = self.points.iter().filter(|point| point.1 > 0.0).collect();
        let block = |points: &[&(Vector, f64)]| Block::<D> {
            at: std::array::from_fn(|k| {
                std::array::from_fn(|lane| points[lane % points.len()].0[k])
            }),
            weight: std::array::from_fn(|lane| points.get(lane).map_or(0.0, |point| point.1)),
        };
        let blocks: Vec<_> = points.chunks(LANES).map(block).collect();
        let members: Vec<_> = (0..blocks.len()).map(|block| Member::new(block, 0b1111)).collect();
        let cluster = Cluster { blocks: &blocks, members: &members };
        let site = descend(cluster, std::array::from_fn(|k| start[k]), accuracy).site;
        [0, 1, 2].map(|k| site.get(k).copied().unwrap_or(0.0))
    }

    /// The cost at a position, and where Weiszfeld's step leads, in Vardi and Zhang's form (2000).
    fn weiszfeld(&self, ruler: Ruler, at: Vector) -> (f64, Vector) {
        let (mut cost, mut force, mut pull, mut held) = (0.0, [0.0; 3], 0.0, 0.0);
        for &(point, weight) in &self.points {
            let (way, distance) =
                (heading(ruler, at, point), ruler.distance(chord_squared(at, point)));
            cost += weight * distance;
            if length(way) > 0.0 && distance > 0.0 {
                force = shifted(force, weight / length(way), way);
                pull += weight * ruler.scale() / distance;
            } else {
                held += weight;
            }
        }
        let step = if length(force) > held { (1.0 - held / length(force)) / pull } else { 0.0 };
        (cost, position(ruler, shifted(at, step, force)))
    }
}
