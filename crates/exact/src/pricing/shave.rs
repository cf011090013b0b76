//! Lowering the prices around the few peaks that stand above the rest.
//!
//! The bound pays for the highest peak once for every site, but lowering a peak costs only its own
//! height. Prices only fall, so what was proven of the other districts still holds.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{LANES, Quad, vectorized};

use super::Peak;
use super::climb::{Climber, surplus};
use crate::dual::Dual;

impl<const D: usize> Climber<'_, D> {
    /// Prices, none of them higher than now, that bring each of these peaks down to `level`.
    pub(crate) fn shaved(&self, peaks: &[Peak<D>], level: f64) -> Dual {
        let cloud = self.landscape.instance.cloud;
        let mut high: Vec<_> = peaks.iter().filter(|peak| peak.value > level).collect();
        high.sort_by(|a, b| b.value.total_cmp(&a.value));
        let mut dual = self.landscape.dual.clone();
        let (mut nearby, mut surpluses) = (Vec::new(), Vec::<Quad>::new());
        for peak in high {
            cloud.tree().within_reach(&self.reaches, &peak.at, &mut nearby);
            surpluses.resize(nearby.len(), Quad::default());
            let gain = vectorized!(simd => {
                let mut gain = f64x4::splat(simd, 0.0);
                for (&index, slot) in nearby.iter().zip(&mut surpluses) {
                    let index = index as usize;
                    let surplus = surplus(simd, &cloud.blocks()[index], &dual.prices[index], &peak.at);
                    surplus.store_array(slot);
                    gain += surplus;
                }
                gain.reduce_sum()
            });
            let mut in_cuts = Vec::new();
            if !dual.cuts.is_empty() {
                for (&index, surplus) in nearby.iter().zip(&surpluses) {
                    self.note_cuts(index as usize, surplus, &mut in_cuts);
                }
            }
            let excess =
                gain - self.lost_to_tolls(&mut in_cuts) + self.landscape.bonus(peak.chart) - level;
            if excess > 0.0 && gain > 0.0 {
                // The nearest points give most, since they count all over the hill.
                let fraction = (excess / gain).min(1.0);
                for (&index, surplus) in nearby.iter().zip(&surpluses) {
                    let prices = &mut dual.prices[index as usize];
                    (0..LANES).for_each(|lane| prices[lane] -= fraction * surplus[lane]);
                }
            }
        }
        dual
    }
}
