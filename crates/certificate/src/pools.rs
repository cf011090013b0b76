//! Rows at one position, pooled into the first of them.
//!
//! They are always served alike, so one row with all their weight makes the same problem. A file of
//! orders may have thousands of rows at each of a few places.

use pmedian_geom::{Demand, Point};
use rayon::prelude::*;

use crate::Cut;
use crate::rounding::{add_down, add_up};

/// A key that is equal for equal positions, and sorts.
pub(crate) fn position_key(at: Point) -> [u64; 2] {
    // Adding zero turns −0 into 0.
    [at.x, at.y].map(|v| (v + 0.0).to_bits())
}

/// For each row, the first row at its position.
pub(crate) struct Pools(Vec<u32>);

impl Pools {
    pub(crate) fn of(demand: &Demand) -> Self {
        let mut rows: Vec<_> = demand.points().iter().copied().map(position_key).zip(0..).collect();
        rows.par_sort_unstable();
        let mut first = vec![0; rows.len()];
        for pool in rows.chunk_by(|a, b| a.0 == b.0) {
            pool.iter().for_each(|&(_, row)| first[row as usize] = pool[0].1);
        }
        Self(first)
    }

    /// Each row on its own.
    pub(crate) fn apart(demand: &Demand) -> Self {
        Self((0..demand.points().len() as u32).collect())
    }

    /// The first row of each pool.
    pub(crate) fn rows(&self) -> impl Iterator<Item = u32> {
        self.0.iter().zip(0..).filter(|(first, row)| *first == row).map(|(_, row)| row)
    }

    /// Each pool's weight, at its first row. Rounded down, it gains no less.
    pub(crate) fn weights(&self, demand: &Demand) -> Vec<f64> {
        self.sums(demand.weights().to_vec(), add_down)
    }

    /// Each pool's price, at its first row. Rounded up, it gains no less.
    pub(crate) fn prices(&self, prices: Vec<f64>) -> Vec<f64> {
        self.sums(prices, add_up)
    }

    /// The cuts, with each member's row standing for its whole pool.
    pub(crate) fn cuts(&self, cuts: &[Cut]) -> Vec<Cut> {
        let pooled = |&(row, part): &(usize, f64)| (self.0[row] as usize, part);
        cuts.iter()
            .map(|cut| Cut::new(cut.members.iter().map(pooled).collect(), cut.toll))
            .collect()
    }

    fn sums(&self, mut values: Vec<f64>, add: fn(f64, f64) -> f64) -> Vec<f64> {
        for (row, &first) in
            self.0.iter().enumerate().filter(|&(row, &first)| row != first as usize)
        {
            values[first as usize] = add(values[first as usize], values[row]);
        }
        values
    }
}
