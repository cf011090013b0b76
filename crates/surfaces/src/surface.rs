//! The weight surfaces: equations 1 to 4 of the paper.

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use pmedian_geom::{Point, SeededRng};
use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};

use crate::name::{self, UnknownName};

/// A rule that gives each point (u, v) of the unit square a weight, about 5 on average.
///
/// Each is named for its spatial autocorrelation. The noise ε is standard normal, and is drawn
/// again until the weight is positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Surface {
    /// Poisson(4) + 1.
    #[default]
    Random,
    /// (sin 10πu + sin 10πv) / 2 + 5 + ε / 2.
    Weak,
    /// 10 ((u − ½)² + (v − ½)²) + 3.5 + ε.
    Moderate,
    /// 5 (u + v) + ε / 2.
    Strong,
}

impl Surface {
    /// Every surface, from the least autocorrelation to the most.
    pub const ALL: &[Self] = &[Self::Random, Self::Weak, Self::Moderate, Self::Strong];

    /// `random`, `weak`, `moderate` or `strong`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Weak => "weak",
            Self::Moderate => "moderate",
            Self::Strong => "strong",
        }
    }

    /// A weight for a point of the unit square.
    pub(crate) fn draw_weight(self, Point { x: u, y: v }: Point, rng: &mut SeededRng) -> f64 {
        let (trend, spread) = match self {
            Self::Random => {
                return rng.sample(Poisson::new(4.0).expect("4 is a valid mean")) + 1.0;
            }
            Self::Weak => (0.5 * (libm::sin(10.0 * u * PI) + libm::sin(10.0 * v * PI)) + 5.0, 0.5),
            Self::Moderate => (10.0 * ((u - 0.5) * (u - 0.5) + (v - 0.5) * (v - 0.5)) + 3.5, 1.0),
            Self::Strong => (5.0 * (u + v), 0.5),
        };
        loop {
            let weight = trend + spread * rng.sample::<f64, _>(StandardNormal);
            if weight > 0.0 {
                return weight;
            }
        }
    }
}

impl fmt::Display for Surface {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Surface {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        name::find(Self::ALL, Self::name, text)
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;

    use super::*;

    fn mean_and_variance(surface: Surface, x: f64, y: f64) -> (f64, f64) {
        let mut rng = seeded_rng(1, &[]);
        let weights: Vec<f64> =
            (0..40_000).map(|_| surface.draw_weight(Point::new(x, y), &mut rng)).collect();
        assert!(weights.iter().all(|&weight| weight > 0.0));
        let mean = weights.iter().sum::<f64>() / 40_000.0;
        (mean, weights.iter().map(|w| (w - mean).powi(2)).sum::<f64>() / 40_000.0)
    }

    #[test]
    fn moments_follow_the_equations() {
        // At the origin the strong surface is half-normal with σ = ½.
        let half_normal = (0.5 * (2.0 / PI).sqrt(), 0.25 * (1.0 - 2.0 / PI));
        for (surface, x, y, expected) in [
            (Surface::Random, 0.3, 0.9, (5.0, 4.0)),
            (Surface::Weak, 0.05, 0.25, (6.0, 0.25)),
            (Surface::Weak, 0.15, 0.1, (4.5, 0.25)),
            (Surface::Moderate, 0.0, 0.7, (6.4, 1.0)),
            (Surface::Strong, 0.9, 0.5, (7.0, 0.25)),
            (Surface::Strong, 0.0, 0.0, half_normal),
        ] {
            let (mean, variance) = mean_and_variance(surface, x, y);
            assert!((mean - expected.0).abs() < 0.02 * expected.1.sqrt(), "{surface}: {mean}");
            assert!((variance / expected.1 - 1.0).abs() < 0.04, "{surface}: {variance}");
        }
    }

    #[test]
    fn an_unknown_name_lists_the_choices() {
        assert_eq!("Weak".parse(), Ok(Surface::Weak));
        let error = "flat".parse::<Surface>().unwrap_err();
        assert_eq!(error.to_string(), "\"flat\" is not one of random, weak, moderate, strong");
    }
}
