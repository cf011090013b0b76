//! An allocation problem as bare numbers: costs, loads and capacities.

use pmedian_model::ROUNDING;
use pmedian_study::geom::Monitor;
use rayon::prelude::*;

/// Up to this many costs are kept. More are measured again at each use, to keep memory linear.
const MOST_KEPT: usize = 1 << 22;
/// The costs that one thread measures at a time.
const CHUNK: usize = 1 << 16;
/// How far a load may pass its capacity and count as equal to it, well within a study's rounding.
const NOISE: f64 = ROUNDING / 100.0;

/// Whether one pass over so many pairs of a row and a facility is too long to make after a stop.
pub fn is_large(pairs: usize) -> bool {
    pairs > 1 << 20
}

/// Rows with loads, facilities with capacities, and the cost of each pair.
pub struct Instance<'a> {
    measure: Box<dyn Fn(usize, usize) -> f64 + Sync + 'a>,
    /// By row, or empty.
    kept: Vec<f64>,
    pub(crate) loads: &'a [f64],
    pub(crate) capacities: Vec<f64>,
    pub(crate) min_loads: Vec<f64>,
    pub(crate) total_load: f64,
}

impl<'a> Instance<'a> {
    /// `cost(row, facility)` is for the whole row, and infinite if the pair is ruled out.
    pub fn new(
        loads: &'a [f64],
        capacities: Vec<f64>,
        cost: impl Fn(usize, usize) -> f64 + Sync + 'a,
    ) -> Self {
        let (width, pairs) = (capacities.len().max(1), loads.len() * capacities.len());
        let mut kept = vec![0.0; if pairs <= MOST_KEPT { pairs } else { 0 }];
        let fill = |(row, costs): (usize, &mut [f64])| {
            costs.iter_mut().enumerate().for_each(|(facility, slot)| *slot = cost(row, facility));
        };
        if pairs <= CHUNK {
            kept.chunks_mut(width).enumerate().for_each(fill);
        } else {
            kept.par_chunks_mut(width).with_min_len(CHUNK / width).enumerate().for_each(fill);
        }
        let (min_loads, total_load) = (vec![0.0; capacities.len()], loads.iter().sum());
        Self { measure: Box::new(cost), kept, loads, capacities, min_loads, total_load }
    }

    /// Gives the first facilities these least loads.
    #[must_use]
    pub fn with_min_loads(mut self, min_loads: impl IntoIterator<Item = f64>) -> Self {
        self.min_loads.iter_mut().zip(min_loads).for_each(|(own, least)| *own = least);
        self
    }

    /// The cost of a pair.
    #[inline]
    pub fn cost(&self, row: usize, facility: usize) -> f64 {
        let kept = self.kept.get(row * self.capacities.len() + facility);
        kept.copied().unwrap_or_else(|| (self.measure)(row, facility))
    }

    /// The costs of a row at each facility.
    #[inline]
    pub fn costs<'b>(&'b self, row: usize, buffer: &'b mut Vec<f64>) -> &'b [f64] {
        let width = self.capacities.len();
        if !self.kept.is_empty() {
            return &self.kept[row * width..][..width];
        }
        buffer.clear();
        buffer.extend((0..width).map(|facility| (self.measure)(row, facility)));
        buffer
    }

    /// Whether it is large and has been stopped. Any shares that were being found may then lack rows.
    pub fn is_abandoned(&self, monitor: &dyn Monitor) -> bool {
        is_large(self.loads.len() * self.capacities.len()) && monitor.should_stop()
    }

    /// Whether a pass over the rows goes on to the one with this index. It seldom asks the monitor.
    pub(crate) fn goes_on(&self, index: usize, monitor: &dyn Monitor) -> bool {
        !(index.is_multiple_of(256) && self.is_abandoned(monitor))
    }

    /// The error that a facility's load may have from rounding.
    pub(crate) fn noise(&self, facility: usize) -> f64 {
        NOISE * self.capacities[facility].min(self.total_load) + f64::EPSILON * self.total_load
    }
}

/// The greatest common divisor of the loads, which is negligible unless they are round or equal.
pub fn grain(loads: &[f64]) -> f64 {
    let divisor = |mut a: f64, mut b: f64| {
        while b > 0.0 {
            (a, b) = (b, a % b);
        }
        a
    };
    loads.iter().fold(0.0, |grain, &load| divisor(load, grain))
}

/// The part of a capacity that whole rows of this [`grain`] can use, with the study's rounding.
pub fn usable(capacity: f64, grain: f64) -> f64 {
    let most = stretched(capacity);
    if grain > 0.0 && most.is_finite() { most - most % grain } else { most }
}

/// A capacity with as much of the study's rounding as is safe to use.
pub(crate) fn stretched(capacity: f64) -> f64 {
    capacity * (1.0 + ROUNDING - 2.0 * NOISE)
}

/// A least load with as much of the study's rounding as is safe to use.
pub fn eased(min_load: f64) -> f64 {
    min_load * (1.0 - 0.5 * ROUNDING)
}
