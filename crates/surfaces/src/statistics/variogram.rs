//! The spherical variogram, fitted by least squares.
//!
//! Pairs of points up to half the map's diagonal apart fall into equal bins of distance. At a given
//! range the model is linear in its nugget and partial sill, so the fit tries a fine grid of ranges
//! and solves for those two, with each bin weighted by its number of pairs.

use pmedian_geom::{Demand, Metric};

const BINS: usize = 20;
const RANGES_TRIED: usize = 2000;

/// A larger map is thinned to this many points, since the pairs grow as their square.
const MOST_POINTS: usize = 3000;

/// Half the expected squared difference of two weights, as a function of their distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variogram {
    /// Its jump just above distance zero: the variance of the noise.
    pub nugget: f64,
    /// Its further rise, up to the range.
    pub partial_sill: f64,
    /// The distance beyond which it is level.
    pub range: f64,
}

/// The mean distance and the mean semivariance of some pairs of points.
#[derive(Clone, Copy, Default)]
struct Bin {
    pairs: f64,
    distance: f64,
    semivariance: f64,
}

impl Variogram {
    /// A spherical model, if its numbers are finite and not negative, and its range and its whole
    /// sill are positive.
    pub fn new(nugget: f64, partial_sill: f64, range: f64) -> Option<Self> {
        let valid = [nugget, partial_sill, range].iter().all(|x| (0.0..f64::INFINITY).contains(x));
        (valid && range > 0.0 && nugget + partial_sill > 0.0).then_some(Self {
            nugget,
            partial_sill,
            range,
        })
    }

    /// The spherical model that fits the weights best, with a range of at most the map's diagonal.
    ///
    /// There is none on the sphere, or if no points near each other differ in weight.
    pub fn fit(demand: &Demand) -> Option<Self> {
        if demand.metric() != Metric::Euclidean {
            return None;
        }
        let diagonal = demand.metric().distance(demand.bounds().min, demand.bounds().max);
        let bins = bin_pairs(demand, diagonal / 2.0);
        let misfit = |model: Self| {
            let residual = |bin: &Bin| model.semivariance(bin.distance) - bin.semivariance;
            bins.iter().map(|bin| bin.pairs * residual(bin) * residual(bin)).sum::<f64>()
        };
        let ranges = (1..=RANGES_TRIED).map(|step| diagonal * step as f64 / RANGES_TRIED as f64);
        let models = ranges.flat_map(|range| candidates(&bins, range)).flatten();
        models.min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)))
    }

    /// The model's value at a distance above zero.
    pub fn semivariance(self, distance: f64) -> f64 {
        self.nugget + self.partial_sill * rise(distance, self.range)
    }
}

fn rise(distance: f64, range: f64) -> f64 {
    let share = (distance / range).min(1.0);
    1.5 * share - 0.5 * share * share * share
}

fn bin_pairs(demand: &Demand, cutoff: f64) -> Vec<Bin> {
    let stride = demand.points().len().div_ceil(MOST_POINTS);
    let rows: Vec<_> = demand.points().iter().zip(demand.weights()).step_by(stride).collect();
    let mut bins = vec![Bin::default(); BINS];
    for (index, &(&a, weight_a)) in rows.iter().enumerate() {
        for &(&b, weight_b) in &rows[..index] {
            let distance = demand.metric().distance(a, b);
            if let Some(bin) = bins.get_mut((distance / cutoff * BINS as f64) as usize) {
                bin.pairs += 1.0;
                bin.distance += distance;
                bin.semivariance += (weight_a - weight_b) * (weight_a - weight_b) / 2.0;
            }
        }
    }
    bins.retain(|bin| bin.pairs > 0.0);
    for bin in &mut bins {
        bin.distance /= bin.pairs;
        bin.semivariance /= bin.pairs;
    }
    bins
}

/// The least-squares models at one range: with no partial sill, with no nugget, and with both.
fn candidates(bins: &[Bin], range: f64) -> [Option<Variogram>; 3] {
    let pairs: f64 = bins.iter().map(|bin| bin.pairs).sum();
    let mean = |of: fn(f64, f64) -> f64| {
        let terms =
            bins.iter().map(|bin| bin.pairs * of(rise(bin.distance, range), bin.semivariance));
        terms.sum::<f64>() / pairs
    };
    let (x, y, xx, xy) = (mean(|x, _| x), mean(|_, y| y), mean(|x, _| x * x), mean(|x, y| x * y));
    let slope = (xy - x * y) / (xx - x * x);
    [(y, 0.0), (0.0, xy / xx), (y - slope * x, slope)]
        .map(|(nugget, partial_sill)| Variogram::new(nugget, partial_sill, range))
}
