//! The positions that have some rows within the maximum distance: an intersection of equal discs.

use pmedian_core::{chord_squared, project};
use pmedian_model::{Limit, Model, Ruler, Vector};

/// `a + factor · b`.
pub(crate) fn shifted(a: Vector, factor: f64, b: Vector) -> Vector {
    [0, 1, 2].map(|k| a[k] + factor * b[k])
}

pub(crate) fn length(vector: Vector) -> f64 {
    chord_squared(vector, [0.0; 3]).sqrt()
}

/// The position nearest to a vector.
pub(crate) fn position(ruler: Ruler, vector: Vector) -> Vector {
    if ruler.is_sphere() { project(vector) } else { vector }
}

/// A vector along the shortest way from one position to another.
pub(crate) fn heading(ruler: Ruler, from: Vector, to: Vector) -> Vector {
    let chord = shifted(to, -1.0, from);
    let inward = (0..3).map(|k| chord[k] * from[k]).sum::<f64>();
    if ruler.is_sphere() { shifted(chord, -inward, from) } else { chord }
}

/// Discs of the maximum distance. Their rims are one slack beyond it, so that discs that only touch
/// have a lens in common, and a position on a rim is within the study's reach however it rounds.
#[derive(Clone, Copy)]
pub(crate) struct Discs {
    ruler: Ruler,
    /// The sine and cosine of the radius; in the plane, the radius and 1.
    sine: f64,
    cosine: f64,
    /// The largest key that counts as inside.
    inside: f64,
}

impl Discs {
    pub(crate) fn new(model: &Model) -> Self {
        Self::shrunken(model, 0.0)
    }

    /// Discs that are smaller by this share.
    pub(crate) fn shrunken(model: &Model, share: f64) -> Self {
        let ruler = model.costs.ruler;
        let Limit { distance, slack } =
            model.inner_limit().unwrap_or(Limit { distance: f64::INFINITY, slack: 0.0 });
        let limit = (1.0 - share) * distance;
        let radius = (limit + slack) / ruler.scale();
        let (sine, cosine) = if ruler.is_sphere() { libm::sincos(radius) } else { (radius, 1.0) };
        Self { ruler, sine, cosine, inside: ruler.key(limit + 1.5 * slack) }
    }

    pub(crate) fn holds(self, centre: Vector, at: Vector) -> bool {
        chord_squared(centre, at) <= self.inside
    }

    /// The point of a disc's rim that is nearest to the target.
    pub(crate) fn rim(self, centre: Vector, target: Vector) -> Vector {
        let way = heading(self.ruler, centre, target);
        shifted(centre.map(|v| v * self.cosine), self.sine / length(way), way)
    }

    /// Where two rims cross. Neither is a number if they do not.
    pub(super) fn crossings(self, a: Vector, b: Vector) -> [Vector; 2] {
        let chord = shifted(b, -1.0, a);
        let (half, middle) = (0.5 * length(chord), shifted(a, 0.5, chord));
        let (up, cos_half) = match self.ruler.is_sphere() {
            true => (project(middle), length(middle)),
            false => ([0.0, 0.0, 1.0], 1.0),
        };
        let across = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| up[i] * chord[j] - up[j] * chord[i]);
        let height = ((self.sine - half) * (self.sine + half)).sqrt() / cos_half;
        let foot = middle.map(|v| v * self.cosine / (cos_half * cos_half));
        [-1.0, 1.0].map(|side| shifted(foot, side * height / length(across), across))
    }

    /// The position nearest to the target in all the discs, if they have one in common.
    ///
    /// The disc that is missed by most joins those that count, and the answer for them is then on
    /// its rim, as in Seidel's linear programming.
    pub(crate) fn nearest(self, centres: &[Vector], target: Vector) -> Option<Vector> {
        let (mut at, mut counted) = (target, Vec::new());
        for _ in 0..32 {
            let keys = centres.iter().map(|&centre| (chord_squared(centre, at), centre));
            let farthest = keys.reduce(|a, b| if b.0 > a.0 { b } else { a });
            let Some((_, centre)) = farthest.filter(|far| far.0 > self.inside) else {
                return Some(at);
            };
            counted.push(centre);
            let corners = counted.iter().flat_map(|&other| self.crossings(centre, other));
            let options = corners.chain([self.rim(centre, target)]);
            let allowed =
                options.filter(|&at| counted.iter().all(|&centre| self.holds(centre, at)));
            at = allowed
                .min_by(|&a, &b| chord_squared(a, target).total_cmp(&chord_squared(b, target)))?;
        }
        None
    }

    /// For discs with nothing in common: nears the least sum of squared distances to them.
    pub(crate) fn compromise(self, centres: &[Vector], mut at: Vector, steps: usize) -> Vector {
        for _ in 0..steps {
            let missed = centres.iter().filter(|&&centre| !self.holds(centre, at));
            let ways = missed.map(|&centre| shifted(self.rim(centre, at), -1.0, at));
            let ways = ways.filter(|&way| length(way).is_finite());
            let (sum, count) = ways
                .fold(([0.0; 3], 0.5), |(sum, count), way| (shifted(sum, 1.0, way), count + 1.0));
            at = position(self.ruler, shifted(at, 1.0 / count, sum));
        }
        at
    }
}
