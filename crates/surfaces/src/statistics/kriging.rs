//! Ordinary kriging in a moving window: one small linear system for each estimate.

use nalgebra::{DMatrix, DVector};
use pmedian_geom::{Demand, Metric, Point};

use super::{Neighbours, Variogram};

/// The nearest points that an estimate draws on.
const WINDOW: usize = 48;

/// Estimates of the weight surface between the points of a map, each from the 48 nearest.
///
/// The nugget is taken for noise, so the surface is smooth and need not pass through the weights.
///
/// ```
/// use pmedian_surfaces::geom::Point;
/// use pmedian_surfaces::{Kriging, MapOptions, Surface, Variogram, generate};
///
/// let demand = generate(&MapOptions::default().with_surface(Surface::Strong), 1)?;
/// let kriging = Kriging::new(&demand, Variogram::fit(&demand).unwrap()).unwrap();
/// assert!((kriging.estimate(Point::new(0.8, 0.6)).unwrap() - 7.0).abs() < 1.0);
/// # Ok::<(), pmedian_surfaces::geom::DemandError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Kriging<'a> {
    demand: &'a Demand,
    variogram: Variogram,
    neighbours: Neighbours,
}

impl<'a> Kriging<'a> {
    /// Prepares to krige a map in the plane. There is no kriging on the sphere.
    pub fn new(demand: &'a Demand, variogram: Variogram) -> Option<Self> {
        Some(Self { demand, variogram, neighbours: Neighbours::new(demand)? })
    }

    /// The estimate at a position. There is none if the position is not valid, or if the model has
    /// no nugget and points nearby coincide.
    pub fn estimate(&self, at: Point) -> Option<f64> {
        Metric::Euclidean.check(at).ok()?;
        let window: Vec<usize> = self.neighbours.of(at).take(WINDOW).collect();
        let n = window.len();
        let point = |row: usize| self.demand.points()[window[row]];
        let between = |a, b| self.variogram.semivariance(Metric::Euclidean.distance(a, b));
        // The last row and column make the shares sum to one.
        let system = DMatrix::from_fn(n + 1, n + 1, |row, column| match row.max(column) {
            _ if row == column => 0.0,
            last if last == n => 1.0,
            _ => between(point(row), point(column)),
        });
        let target =
            DVector::from_fn(n + 1, |row, _| if row == n { 1.0 } else { between(point(row), at) });
        let shares = system.lu().solve(&target)?;
        Some(
            window
                .iter()
                .zip(&shares)
                .map(|(&row, share)| share * self.demand.weights()[row])
                .sum(),
        )
    }
}
