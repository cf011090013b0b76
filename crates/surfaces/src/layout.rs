//! Where the points of a map lie.

use std::fmt;
use std::str::FromStr;

use pmedian_geom::{Point, SeededRng};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::name::{self, UnknownName};

const TOWNS: usize = 12;
const TOWN_SPREAD: std::ops::Range<f64> = 0.02..0.08;
const RURAL_SHARE: f64 = 0.1;

/// How points are scattered over the unit square.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Independent and uniform, as in the paper.
    #[default]
    Uniform,
    /// A tenth uniform, and the rest normal about 12 uniform centres, each with a standard
    /// deviation from 0.02 to 0.08. A point that falls outside the square is drawn again.
    Clustered,
}

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] = &[Self::Uniform, Self::Clustered];

    /// `uniform` or `clustered`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Clustered => "clustered",
        }
    }

    pub(crate) fn draw_points(self, count: usize, rng: &mut SeededRng) -> Vec<Point> {
        match self {
            Self::Uniform => (0..count).map(|_| uniform(rng)).collect(),
            Self::Clustered => {
                let towns: Vec<_> =
                    (0..TOWNS).map(|_| (uniform(rng), rng.random_range(TOWN_SPREAD))).collect();
                (0..count).map(|_| clustered(&towns, rng)).collect()
            }
        }
    }
}

fn uniform(rng: &mut SeededRng) -> Point {
    Point::new(rng.random(), rng.random())
}

fn clustered(towns: &[(Point, f64)], rng: &mut SeededRng) -> Point {
    if rng.random_bool(RURAL_SHARE) {
        return uniform(rng);
    }
    let (centre, spread) = towns[rng.random_range(0..towns.len())];
    let mut near = |middle: f64| loop {
        let coordinate = middle + spread * rng.sample::<f64, _>(StandardNormal);
        if (0.0..1.0).contains(&coordinate) {
            break coordinate;
        }
    };
    Point::new(near(centre.x), near(centre.y))
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Layout {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        name::find(Self::ALL, Self::name, text)
    }
}
