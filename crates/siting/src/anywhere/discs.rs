//! The positions that have some rows within their distances: an intersection of discs.

use pmedian_core::{chord_squared, project};
use pmedian_model::{Border, Limit, Ruler, Vector, cross, dot};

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
    let inward = dot(chord, from);
    if ruler.is_sphere() { shifted(chord, -inward, from) } else { chord }
}

/// The positions within a limit of a centre. Its rim is one slack beyond the limit, so that discs
/// that only touch have a lens in common, and a position on a rim is within reach however it rounds.
#[derive(Clone, Copy)]
pub(crate) struct Disc {
    pub(crate) centre: Vector,
    /// The sine and cosine of the radius; in the plane, the radius and 1.
    sine: f64,
    cosine: f64,
    /// The largest key that counts as inside.
    inside: f64,
}

impl Disc {
    /// One that is yet to be [placed](Self::around).
    pub(crate) fn new(ruler: Ruler, Limit { distance, slack }: Limit) -> Self {
        let radius = (distance + slack) / ruler.scale();
        let (sine, cosine) = if ruler.is_sphere() { libm::sincos(radius) } else { (radius, 1.0) };
        Self { centre: [0.0; 3], sine, cosine, inside: ruler.key(distance + 1.5 * slack) }
    }

    pub(crate) fn around(self, centre: Vector) -> Self {
        Self { centre, ..self }
    }

    pub(crate) fn holds(&self, at: Vector) -> bool {
        chord_squared(self.centre, at) <= self.inside
    }

    /// The point of the rim that is nearest to the target.
    fn rim(&self, ruler: Ruler, target: Vector) -> Vector {
        let way = heading(ruler, self.centre, target);
        shifted(self.centre.map(|v| v * self.cosine), self.sine / length(way), way)
    }

    /// The square of the chord from the centre to the rim.
    fn rim_key(&self) -> f64 {
        2.0 * self.sine * self.sine / (1.0 + self.cosine)
    }

    /// Where two rims cross, first on the right of the way from this centre to the other. Neither
    /// is a number if they do not.
    pub(super) fn crossings(&self, ruler: Ruler, other: &Self) -> [Vector; 2] {
        let chord = shifted(other.centre, -1.0, self.centre);
        let (half, middle) = (0.5 * length(chord), shifted(self.centre, 0.5, chord));
        let (up, cos_half) = match ruler.is_sphere() {
            true => (project(middle), length(middle)),
            false => ([0.0, 0.0, 1.0], 1.0),
        };
        // Unequal discs cross as equal ones of a mean radius would, but shifted along the chord.
        let (mut sine, mut along) = (self.sine, 0.0);
        if (self.sine, self.cosine) != (other.sine, other.cosine) {
            let key = self.rim_key().midpoint(other.rim_key());
            sine = (key * if ruler.is_sphere() { 1.0 - 0.25 * key } else { 1.0 }).sqrt();
            along = (self.rim_key() - other.rim_key()) / (4.0 * half);
        }
        let across = cross(up, chord);
        let height = ((sine - half) * (sine + half) - (along * cos_half).powi(2)).sqrt() / cos_half;
        let foot = middle.map(|v| v * self.cosine.midpoint(other.cosine) / (cos_half * cos_half));
        let foot = shifted(foot, 0.5 * along / half, chord);
        [-1.0, 1.0].map(|side| shifted(foot, side * height / length(across), across))
    }
}

/// The position nearest to the target in all the discs, if they have one in common.
///
/// The disc that is missed by most joins those that count, and the answer for them is then on its
/// rim, as in Seidel's linear programming.
pub(crate) fn nearest(ruler: Ruler, discs: &[Disc], target: Vector) -> Option<Vector> {
    let (mut at, mut counted) = (target, Vec::new());
    for _ in 0..32 {
        let misses = discs.iter().map(|disc| (chord_squared(disc.centre, at) - disc.inside, disc));
        let farthest = misses.reduce(|a, b| if b.0 > a.0 { b } else { a });
        let Some((_, disc)) = farthest.filter(|far| far.0 > 0.0) else { return Some(at) };
        counted.push(disc);
        let corners = counted.iter().flat_map(|other| disc.crossings(ruler, other));
        let options = corners.chain([disc.rim(ruler, target)]);
        let allowed = options.filter(|&at| counted.iter().all(|disc| disc.holds(at)));
        at = allowed
            .min_by(|&a, &b| chord_squared(a, target).total_cmp(&chord_squared(b, target)))?;
    }
    None
}

/// The same among the positions that the areas allow.
pub(crate) fn nearest_allowed(
    (ruler, border): (Ruler, Option<Border>),
    discs: &[Disc],
    target: Vector,
) -> Option<Vector> {
    let at = nearest(ruler, discs, target)?;
    let Some(border) = border.filter(|border| !border.allows(at)) else { return Some(at) };
    let balls: Vec<_> = discs.iter().map(|disc| (disc.centre, disc.rim_key().sqrt())).collect();
    border.nearest(target, &balls, |at| discs.iter().all(|disc| disc.holds(at)))
}

/// For discs with nothing in common: nears the least sum of squared distances to them.
pub(crate) fn compromise(ruler: Ruler, discs: &[Disc], mut at: Vector, steps: usize) -> Vector {
    for _ in 0..steps {
        let missed = discs.iter().filter(|disc| !disc.holds(at));
        let ways = missed.map(|disc| shifted(disc.rim(ruler, at), -1.0, at));
        let ways = ways.filter(|&way| length(way).is_finite());
        let (sum, count) =
            ways.fold(([0.0; 3], 0.5), |(sum, count), way| (shifted(sum, 1.0, way), count + 1.0));
        at = position(ruler, shifted(at, 1.0 / count, sum));
    }
    at
}

#[cfg(test)]
mod tests {
    use pmedian_model::Model;
    use pmedian_study::Study;
    use pmedian_study::geom::{Demand, Metric, Point, Unit};

    use super::*;

    #[test]
    fn crossings_are_on_both_rims() {
        for metric in [Metric::Euclidean, Metric::GreatCircle(Unit::Kilometres)] {
            let study =
                Study::builder(Demand::from_rows(metric, [[1.0; 3]]).unwrap()).build().unwrap();
            let ruler = Model::lower(&study).costs.ruler;
            let centres = [Point::new(10.0, 50.0), Point::new(25.0, 41.0)];
            let apart = metric.distance(centres[0], centres[1]);
            for radii in [[0.6, 0.6], [0.3, 0.9], [1.7, 0.8]] {
                let [a, b] = [0, 1].map(|k| {
                    let limit = Limit { distance: radii[k] * apart, slack: 0.0 };
                    Disc::new(ruler, limit).around(ruler.vector(centres[k]))
                });
                for (at, k) in a.crossings(ruler, &b).into_iter().flat_map(|at| [(at, 0), (at, 1)])
                {
                    let distance = metric.distance(ruler.point(at), centres[k]);
                    assert!((distance / apart - radii[k]).abs() < 1e-12, "{metric:?} {radii:?}");
                }
            }
        }
    }
}
