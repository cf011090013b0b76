//! Weighted demand, validated once on the way in.

use std::sync::Arc;

use pmedian_kernel::LARGEST;

use crate::{Bounds, Metric, Point, PointError};

/// Weighted points under a metric, in the order given.
///
/// Every position is valid, every weight is finite and not negative, and some weight is positive.
/// Repeated positions and zero weights are kept. Clones share the points and the weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Demand {
    metric: Metric,
    points: Arc<Vec<Point>>,
    weights: Arc<Vec<f64>>,
    total_weight: f64,
    bounds: Bounds,
}

/// Why points and weights are no demand. An `index` counts from 0, and messages count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DemandError {
    /// There are no points.
    #[error("there are no demand points")]
    Empty,
    /// There are more than [`Demand::MAX_POINTS`] points.
    #[error("there are {0} demand points, above the limit of {limit}", limit = Demand::MAX_POINTS)]
    TooManyPoints(usize),
    /// Points and weights differ in number.
    #[error("there are {points} points but {weights} weights")]
    LengthMismatch {
        /// The number of points.
        points: usize,
        /// The number of weights.
        weights: usize,
    },
    /// A point is no position under the metric.
    #[error("point {}: {cause}", index + 1)]
    Position {
        /// Which point.
        index: usize,
        /// What is wrong with it.
        cause: PointError,
    },
    /// A weight is negative, not finite or above 1e100.
    #[error("point {}: weight is {value:?}, but must be a number from 0 to 1e100", index + 1)]
    Weight {
        /// Which point.
        index: usize,
        /// Its weight.
        value: f64,
    },
    /// Every weight is zero.
    #[error("every weight is zero, so there is no demand to serve")]
    NoWeight,
    /// The total weight, or the extent of the map, is positive but below 1e-100.
    #[error(
        "the total weight or the map's extent is {0:?}, too small to compute with; use a smaller unit"
    )]
    TooSmall(f64),
}

impl Demand {
    /// The most points that a demand may have.
    pub const MAX_POINTS: usize = 1_000_000_000;

    /// Validates points and their weights.
    ///
    /// # Errors
    /// If there are no points, too many, or not one for each weight; if a position or a weight is
    /// out of range; or if the total weight is 0, or it or the extent is too small to compute with.
    pub fn new(metric: Metric, points: Vec<Point>, weights: Vec<f64>) -> Result<Self, DemandError> {
        if points.len() != weights.len() {
            return Err(DemandError::LengthMismatch {
                points: points.len(),
                weights: weights.len(),
            });
        }
        if points.len() > Self::MAX_POINTS {
            return Err(DemandError::TooManyPoints(points.len()));
        }
        for (index, (&point, &value)) in points.iter().zip(&weights).enumerate() {
            metric.check(point).map_err(|cause| DemandError::Position { index, cause })?;
            if !(0.0..=LARGEST).contains(&value) {
                return Err(DemandError::Weight { index, value });
            }
        }
        let bounds = Bounds::of(points.iter().copied()).ok_or(DemandError::Empty)?;
        let total_weight: f64 = weights.iter().sum();
        if total_weight == 0.0 {
            return Err(DemandError::NoWeight);
        }
        for size in [total_weight, bounds.width().max(bounds.height())] {
            if size > 0.0 && size < 1.0 / LARGEST {
                return Err(DemandError::TooSmall(size));
            }
        }
        Ok(Self {
            metric,
            points: Arc::new(points),
            weights: Arc::new(weights),
            total_weight,
            bounds,
        })
    }

    /// Validates rows of `[x, y, weight]`, or `[longitude, latitude, weight]`.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn from_rows(
        metric: Metric,
        rows: impl IntoIterator<Item = [f64; 3]>,
    ) -> Result<Self, DemandError> {
        let (points, weights) =
            rows.into_iter().map(|[x, y, weight]| (Point::new(x, y), weight)).unzip();
        Self::new(metric, points, weights)
    }

    /// How distances are measured.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// The positions. There is at least one.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The weights, one for each position.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The sum of the weights.
    pub fn total_weight(&self) -> f64 {
        self.total_weight
    }

    /// The least box around the positions, those of zero weight included.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }
}
