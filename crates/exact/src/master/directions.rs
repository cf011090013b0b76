//! Variables for the directions in which the master would crawl.
//!
//! A column's value reacts within τ to each of its prices, so steps are short. But some moves of
//! many prices together leave the shares as they are, and must go thousands of τ. Each of those is
//! made one variable: a toll carries its points' prices with it, and the last variable raises
//! every column alike, which changes what a facility is worth.

use pmedian_core::Quad;

use crate::cuts::Cut;
use crate::service::Service;

/// With half a toll on each price, a column gains from a pair just what it pays for it.
const CARRIED: f64 = 0.5;
/// A point that a column serves in part is on a hinge, and moves this many times less.
const HINGE_STIFFNESS: f64 = 100.0;
/// The passes that even out the columns' rises.
const PASSES: usize = 4;

/// The way from L-BFGS's variables to the objective's.
pub(super) struct Directions<'a> {
    pub(super) cuts: &'a [Cut],
    /// The index of the first toll. The variable for `rise` follows the last.
    pub(super) first_toll: usize,
    /// From [`even_rise`], or empty.
    pub(super) rise: Vec<f64>,
}

impl Directions<'_> {
    pub(super) fn is_empty(&self) -> bool {
        self.cuts.is_empty() && self.rise.is_empty()
    }

    /// Adds to the prices what the other variables carry, or with a `sign` of −1 takes it off.
    pub(super) fn carry(&self, x: &mut [Quad], sign: f64) {
        let (prices, others) = x.as_flattened_mut().split_at_mut(self.first_toll);
        for (cut, toll) in self.cuts.iter().zip(&*others) {
            for &(point, _) in &cut.members {
                prices[point as usize] += sign * CARRIED * toll;
            }
        }
        let height = sign * others[self.cuts.len()];
        prices.iter_mut().zip(&self.rise).for_each(|(price, rise)| *price += height * rise);
    }

    /// Turns the objective's gradient into that of these variables.
    pub(super) fn pull_back(&self, gradient: &mut [Quad]) {
        let mut sums = Quad::default();
        for (slopes, rises) in gradient.iter().zip(self.rise.as_chunks::<4>().0) {
            sums = std::array::from_fn(|lane| sums[lane] + slopes[lane] * rises[lane]);
        }
        let (prices, others) = gradient.as_flattened_mut().split_at_mut(self.first_toll);
        others[self.cuts.len()] = sums.iter().sum();
        for (cut, slope) in self.cuts.iter().zip(others) {
            for &(point, _) in &cut.members {
                *slope += CARRIED * prices[point as usize];
            }
        }
    }
}

/// A rise in each price with which every column in use gains about 1.
pub(super) fn even_rise(service: &Service) -> Vec<f64> {
    // Deep points rise most, since they are farthest from a hinge.
    let mut sums = vec![(0.0, 0.0); service.point_count];
    for column in &service.columns {
        for (point, amount, surplus) in column.points() {
            sums[point].0 += column.share * amount * surplus;
            sums[point].1 += column.share * amount * (1.0 - amount);
        }
    }
    let mut rises: Vec<f64> =
        sums.iter().map(|(depth, hinge)| depth / (1.0 + HINGE_STIFFNESS * hinge)).collect();
    for _ in 0..PASSES {
        sums.fill((0.0, 0.0));
        for column in &service.columns {
            let gain: f64 = column.points().map(|(point, amount, _)| amount * rises[point]).sum();
            for (point, amount, _) in column.points() {
                sums[point].0 += column.share * amount;
                sums[point].1 += column.share * amount * gain;
            }
        }
        for (rise, &(cover, gain)) in rises.iter_mut().zip(&sums) {
            *rise = if gain > 0.0 { *rise * cover / gain } else { 0.0 };
        }
    }
    rises
}
