//! Distances of both metrics, four at a time.

use fearless_simd::{f64x4, prelude::*};

use crate::{Block, PLANE, Site};

/// The vectors from a block's points to a site.
#[inline(always)]
pub fn offsets<S: Simd, const D: usize>(
    simd: S,
    block: &Block<D>,
    site: &Site<D>,
) -> [f64x4<S>; D] {
    let mut offsets = [f64x4::splat(simd, 0.0); D];
    for k in 0..D {
        offsets[k] = site[k] - f64x4::load_array_ref(simd, &block.at[k]);
    }
    offsets
}

/// The squared lengths of four vectors.
#[inline(always)]
pub fn squared_norm<S: Simd, const D: usize>(vectors: &[f64x4<S>; D]) -> f64x4<S> {
    let mut sum = vectors[0] * vectors[0];
    for &coordinate in &vectors[1..] {
        sum += coordinate * coordinate;
    }
    sum
}

/// The distances from a block's points to a site.
#[inline(always)]
pub fn distances<S: Simd, const D: usize>(simd: S, block: &Block<D>, site: &Site<D>) -> f64x4<S> {
    arc_and_sine(simd, block, &offsets(simd, block, site)).0
}

/// The distances along these [`offsets`], and the lengths of their parts in the tangent plane.
///
/// On the sphere they are θ and sin θ; in the plane they are equal.
#[inline(always)]
pub fn arc_and_sine<S: Simd, const D: usize>(
    simd: S,
    block: &Block<D>,
    offsets: &[f64x4<S>; D],
) -> (f64x4<S>, f64x4<S>) {
    let squared = squared_norm(offsets);
    if D == PLANE {
        let chord = squared.sqrt();
        return (chord, chord);
    } else if let Some(ShortArcs { squared_sine, over_sine }) = ShortArcs::of(squared) {
        let sine = squared_sine.sqrt();
        return (sine * over_sine, sine);
    }
    let chord = squared.sqrt();
    // Past a right angle, the chord to the antipode is the one that keeps its accuracy.
    let mut sums = *offsets;
    for (sum, at) in sums.iter_mut().zip(&block.at) {
        *sum += f64x4::load_array_ref(simd, at) * 2.0;
    }
    let far_chord = squared_norm(&sums).sqrt();
    let arc = asin(simd, chord.min(far_chord) * 0.5) * 2.0;
    (chord.simd_le(far_chord).select(arc, std::f64::consts::PI - arc), chord * far_chord * 0.5)
}

/// Chebyshev fits of (θ / sin θ − 1) / c² in powers of the squared chord c², each with the c² up
/// to which θ / sin θ is good to 2e-16. On the Earth those are 560 km and 3,200 km.
const REGION: (f64, [f64; 4]) = (
    1.0 / 128.0,
    [0.16666666666665614, 0.03333333337649115, 0.007142829530257613, 0.001592952315102367],
);
const CONTINENT: (f64, [f64; 8]) = (
    0.25,
    [
        0.16666666666666602,
        0.03333333333366251,
        0.007142857115271892,
        0.001587302465965496,
        0.00036073665927727146,
        8.336552403938154e-05,
        1.889137421822373e-05,
        5.824736117696429e-06,
    ],
);

/// Four arcs θ of the sphere that are short enough to need only one square root.
#[derive(Clone, Copy)]
pub struct ShortArcs<S: Simd> {
    /// sin² θ.
    pub squared_sine: f64x4<S>,
    /// θ / sin θ.
    pub over_sine: f64x4<S>,
}

impl<S: Simd> ShortArcs<S> {
    /// The arcs over these squared chords, if all four are short.
    #[inline(always)]
    pub fn of(squared: f64x4<S>) -> Option<Self> {
        let fourth = squared * squared;
        let series = if squared.simd_le(REGION.0).all_true() {
            cubic(&REGION.1, squared, fourth)
        } else if squared.simd_le(CONTINENT.0).all_true() {
            let (low, high) = CONTINENT.1.split_at(4);
            cubic(low, squared, fourth) + fourth * fourth * cubic(high, squared, fourth)
        } else {
            return None;
        };
        Some(Self { squared_sine: squared - fourth * 0.25, over_sine: squared * series + 1.0 })
    }
}

/// Estrin's scheme, whose steps do not wait for each other as Horner's do.
#[inline(always)]
fn cubic<S: Simd>(terms: &[f64], x: f64x4<S>, square: f64x4<S>) -> f64x4<S> {
    (x * terms[1] + terms[0]) + square * (x * terms[3] + terms[2])
}

/// A Chebyshev fit of (asin(x) / x − 1) / x² in powers of x² up to a half, good to 2e-16.
const ASIN: [f64; 18] = [
    0.1666666666666666,
    0.07500000000009026,
    0.044642857123497116,
    0.030381946085155785,
    0.022372086000675934,
    0.017354738454250354,
    0.013929692795945648,
    0.011987098944218101,
    0.005879021572263626,
    0.033903765800568045,
    -0.11784389466837264,
    0.4670595090986631,
    -1.2618508569211755,
    2.579394702947496,
    -3.749367186721465,
    3.738541117958722,
    -2.281678089758424,
    0.6638457554315355,
];

/// The arcsine of lanes from 0 to √½.
#[inline(always)]
fn asin<S: Simd>(simd: S, x: f64x4<S>) -> f64x4<S> {
    let square = x * x;
    let sixth = square * square * square;
    // Three interleaved Horner chains hide the latency of one.
    let mut chains = [f64x4::splat(simd, 0.0); 3];
    for terms in ASIN.as_chunks::<3>().0.iter().rev() {
        for k in 0..3 {
            chains[k] = chains[k] * sixth + terms[k];
        }
    }
    x + x * square * (chains[0] + square * (chains[1] + square * chains[2]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Point, SPHERE, distance, site_at, vectorized};

    #[test]
    fn every_series_agrees_with_the_arctangent() {
        let site = site_at::<SPHERE>(Point::new(0.0, 0.0));
        // Blocks within each series' range, and across its end.
        for step in 0..30_000 {
            let longest = 180.0 * 0.9995_f64.powi(step);
            let degrees = [1.0, 0.99, 0.5, 1e-3].map(|share| share * longest);
            let points = degrees.map(|east| site_at::<SPHERE>(Point::new(east, 0.1 * east)));
            let at = std::array::from_fn(|k| points.map(|point| point[k]));
            let block = Block { at, weight: [1.0; 4] };
            let (arcs, sines) = vectorized!(simd => {
                let (arcs, sines) = arc_and_sine(simd, &block, &offsets(simd, &block, &site));
                (arcs.to_array(), sines.to_array())
            });
            for (lane, point) in points.into_iter().enumerate() {
                let plain = distance(point, site);
                for error in [arcs[lane] - plain, sines[lane] - plain.sin()] {
                    assert!(error.abs() <= 4.0 * f64::EPSILON * plain, "{degrees:?}");
                }
            }
        }
    }
}
