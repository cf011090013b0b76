//! Pricing: a true upper bound on the value of every site, and the best sites found on the way.

mod climb;
mod shave;
mod single_precision;
mod terrain;
#[cfg(test)]
mod tests;

use pmedian_core::{Constraint, LANES, Priced, Quadtree};
pub(crate) use pmedian_core::{Focus, Peak};
use pmedian_geom::{Monitor, Point};

use crate::dual::{Dual, Instance};
pub(crate) use climb::Climber;
use terrain::CutDiscs;

/// The values that a dual gives to sites.
#[derive(Clone, Copy)]
pub(crate) struct Landscape<'a, const D: usize> {
    pub(crate) instance: &'a Instance<'a, D>,
    pub(crate) constraints: &'a [Constraint],
    pub(crate) dual: &'a Dual,
}

impl<const D: usize> Landscape<'_, D> {
    pub(crate) fn price(&self, focus: &Focus, monitor: &dyn Monitor) -> Priced<D> {
        self.quadtree().price(focus, monitor)
    }

    /// Prices again after a fall in prices.
    pub(crate) fn price_again(
        &self,
        before: Priced<D>,
        focus: &Focus,
        monitor: &dyn Monitor,
    ) -> Priced<D> {
        self.quadtree().price_again(
            before,
            focus,
            self.instance.sites_per_task().div_ceil(8),
            monitor,
        )
    }

    fn bonus(&self, chart: Point) -> f64 {
        self.dual.bonus(self.constraints, chart)
    }

    fn quadtree(&self) -> Quadtree<'_, CutDiscs<'_, D>, D> {
        Quadtree {
            terrain: CutDiscs::new(self.instance, self.dual),
            domain: self.instance.domain,
            embedding: &self.instance.embedding,
            constraints: self.constraints,
            multipliers: &self.dual.multipliers,
        }
    }

    /// How far the points under each node of the cloud's tree reach.
    fn reaches(&self) -> Vec<f64> {
        let cloud = self.instance.cloud;
        cloud.tree().reaches(|block| {
            let (prices, weights) = (self.dual.prices[block], cloud.blocks()[block].weight);
            (0..LANES)
                .map(|lane| prices[lane] / weights[lane].max(f64::MIN_POSITIVE))
                .fold(0.0, f64::max)
        })
    }
}
