//! The points that a site may earn from, and what they would pay there.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{LANES, Quad};

/// The cost of a pair that may not be served.
pub(crate) const BARRED: f64 = f64::INFINITY;

/// Blocks of points with their costs at one site.
///
/// A point beyond a tier earns at a lower price. The prices are kept band after band, and a block
/// is listed by its place among them all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    pub(crate) blocks: Vec<u32>,
    pub(crate) costs: Vec<Quad>,
    pub(crate) scratch: Vec<u32>,
}

impl Links {
    /// Starts the list afresh, for at most this many offers.
    #[inline(always)]
    pub(crate) fn writer(&mut self, offers: usize) -> Writer<'_> {
        self.blocks.resize(offers, 0);
        self.costs.resize(offers, Quad::default());
        Writer { links: self, kept: 0 }
    }

    /// Each listed point, as an index into the prices, with its cost.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let lanes = |(&block, costs): (&u32, &Quad)| (block as usize * LANES..).zip(*costs);
        self.blocks.iter().zip(&self.costs).flat_map(lanes)
    }

    /// Makes each point pay so much more for each unit of its rate.
    pub(crate) fn add_costs(&mut self, charge: f64, rates: &[Quad]) {
        for (&block, costs) in self.blocks.iter().zip(&mut self.costs) {
            let rates = rates[block as usize % rates.len()];
            costs.iter_mut().zip(rates).for_each(|(cost, rate)| *cost += charge * rate);
        }
    }

    /// What the listed blocks' prices exceed their costs by.
    pub(crate) fn surplus_blocks(&self, prices: &[Quad]) -> Vec<Quad> {
        let surplus = |(&block, cost): (&u32, &Quad)| -> Quad {
            std::array::from_fn(|lane| prices[block as usize][lane] - cost[lane])
        };
        self.blocks.iter().zip(&self.costs).map(surplus).collect()
    }

    /// The points that earn something at these prices, with how much.
    pub(crate) fn surpluses<'a>(
        &'a self,
        prices: &'a [Quad],
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let surpluses =
            self.iter().map(|(point, cost)| (point, prices.as_flattened()[point] - cost));
        surpluses.filter(|&(_, surplus)| surplus > 0.0)
    }
}

/// Fills [`Links`] with no branch on what is kept.
pub(crate) struct Writer<'a> {
    links: &'a mut Links,
    kept: usize,
}

impl Writer<'_> {
    #[inline(always)]
    pub(crate) fn offer<S: Simd>(&mut self, block: u32, cost: f64x4<S>, limit: f64x4<S>) {
        self.links.blocks[self.kept] = block;
        cost.store_array(&mut self.links.costs[self.kept]);
        self.kept += usize::from(cost.simd_lt(limit).any_true());
    }

    pub(crate) fn finish(self) {
        self.links.blocks.truncate(self.kept);
        self.links.costs.truncate(self.kept);
    }
}
