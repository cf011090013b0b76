//! The study area, over which strata are laid and random sites are drawn.

use pmedian_geom::{Bounds, Demand, Metric, Point, Problem, SeededRng};
use pmedian_sampling::{Strata, Tessellation, extent};
use pmedian_search::random_start;

use crate::Error;

/// The study area: the unit square for generated maps, and the least box around given demand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    metric: Metric,
    bounds: Bounds,
}

impl Region {
    pub(crate) const UNIT_SQUARE: Self =
        Self { metric: Metric::Euclidean, bounds: Bounds::UNIT_SQUARE };

    pub(crate) fn around(demand: &Demand) -> Self {
        Self { metric: demand.metric(), bounds: extent(demand) }
    }

    /// The strata of a tessellation laid over it.
    pub fn strata(&self, demand: &Demand, tessellation: Tessellation) -> Strata {
        if self.is_flat() {
            Strata::within(demand, self.bounds, tessellation)
        } else {
            Strata::new(demand, tessellation)
        }
    }

    /// Where a point lies, as fractions of the width and the height from the lower left.
    pub fn place(&self, point: Point) -> Point {
        let Bounds { min, max } = self.bounds;
        let middle = min.x.midpoint(max.x);
        let x = if self.is_flat() { point.x } else { middle + wrapped(point.x - middle) };
        let fraction = |offset: f64, side: f64| if side > 0.0 { offset / side } else { 0.5 };
        Point::new(
            fraction(x - min.x, self.bounds.width()),
            fraction(point.y - min.y, self.bounds.height()),
        )
    }

    /// A site for each facility, uniform over the area.
    pub(crate) fn random_sites(&self, problem: &Problem, rng: &mut SeededRng) -> Vec<Point> {
        let mut sites = random_start(problem, self.bounds, rng);
        if !self.is_flat() {
            sites.iter_mut().for_each(|site| site.x = wrapped(site.x));
        }
        sites
    }

    /// Even demand: the middle of each of `side` × `side` cells, which weighs as its area.
    pub(crate) fn lattice(&self, side: usize) -> Result<Demand, Error> {
        let fraction = |step: usize| (step as f64 + 0.5) / side as f64;
        let row = |cell: usize| {
            let x = self.bounds.min.x + fraction(cell % side) * self.bounds.width();
            let y = self.bounds.min.y + fraction(cell / side) * self.bounds.height();
            if self.is_flat() { [x, y, 1.0] } else { [wrapped(x), y, libm::cos(y.to_radians())] }
        };
        Demand::from_rows(self.metric, (0..side * side).map(row)).map_err(Error::solver)
    }

    fn is_flat(&self) -> bool {
        self.metric == Metric::Euclidean
    }
}

/// The same longitude, from −180 to 180.
fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}
