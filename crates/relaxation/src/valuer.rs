//! What prices let each site earn.
//!
//! Every plan of a node costs at least the dual's *income*, less the *earnings* of its new
//! facilities. Both are rounded against the bound here, by twice what the checker needs.

use std::borrow::Cow;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{LANES, Quad, vectorized};
use pmedian_study::Placement;

use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::Node;
use crate::packer::{Item, Packer};
use crate::pairs::Pairs;
use crate::points::own_block;
use crate::ruler::LOWERED;
use crate::sources;

/// Works out true earnings under a node's dual.
pub(crate) struct Valuer<'a> {
    instance: &'a Instance<'a>,
    node: &'a Node,
    pub(crate) prices: Cow<'a, [Quad]>,
    pairs: Pairs,
    /// The prices as [raised](Pairs::raise) for a facility anywhere, if they are.
    raised: Option<Vec<Quad>>,
    linker: Linker<'a>,
}

/// One thread's room to work in. It keeps the links of the last site valued.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(crate) links: Links,
    loads: Vec<Quad>,
    pub(crate) packer: Packer,
}

impl<'a> Valuer<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, node: &'a Node) -> Self {
        let (pairs, mut raised) = (Pairs::new(&node.bans, &node.dual.prices), None);
        let mut limits = Cow::from(&node.dual.prices);
        if pairs.has_groups() {
            let mut dual = node.dual.clone();
            pairs.raise(&mut dual.prices);
            raised = Some(dual.earning_prices(instance).into_owned());
            limits = dual.prices.into();
        }
        let linker = Linker::of(instance, limits, &node.bans);
        Self { instance, node, prices: node.dual.earning_prices(instance), pairs, raised, linker }
    }

    /// The prices from which a site's surpluses are taken.
    pub(crate) fn prices_at(&self, site: Placement) -> &[Quad] {
        let raised = self.raised.as_deref().filter(|_| matches!(site, Placement::Anywhere(_)));
        raised.unwrap_or(&self.prices)
    }

    /// A floor on the dual's constant, and the margin in it.
    pub(crate) fn constant(&self) -> (f64, f64) {
        let (constant, size) = self.node.dual.constant(self.instance, &self.node.quotas);
        let margin = self.instance.margin_rate * size;
        (constant - margin - f64::MIN_POSITIVE * 4.0, margin)
    }

    /// The same, less what the fixed sites and the sources earn.
    pub(crate) fn income(&self) -> (f64, f64) {
        let ((constant, margin), mut scratch) = (self.constant(), Scratch::default());
        let fixed =
            self.instance.earning_fixed.iter().map(|&site| self.earnings(site, &mut scratch));
        (constant - fixed.sum::<f64>() - sources::earnings(self.instance, self.node), margin)
    }

    /// A ceiling on what a site earns from the points and the quotas, less its opening cost.
    pub(crate) fn earnings(&self, site: Placement, scratch: &mut Scratch) -> f64 {
        self.earnings_above(site, f64::NEG_INFINITY, scratch)
    }

    /// The same, but it need not be tight where it is about `enough` or less. With whole rows, the
    /// scratch keeps any packing that earns more.
    pub(crate) fn earnings_above(
        &self,
        site: Placement,
        enough: f64,
        scratch: &mut Scratch,
    ) -> f64 {
        let Scratch { links, loads, packer } = scratch;
        let (opening_cost, room) = self.node.dual.terms(self.instance, site);
        let (points, prices) = (&self.instance.points, self.prices_at(site));
        self.linker.link(site, links);
        let premium = self.instance.number(site).and_then(|site| self.node.dual.premiums.get(site));
        premium.into_iter().for_each(|premium| links.add_costs(premium * LOWERED, &points.rates));
        let (mut value, mut size) = vectorized!(simd => gain(simd, links, prices, points.blocks()));
        let mut extra = -opening_cost;
        for (quota, mu) in self.node.quotas.iter().zip(&self.node.dual.multipliers) {
            if *mu > 0.0 {
                let bonus = quota.sign * mu * quota.region.coefficient(site);
                (extra, size) = (extra + bonus, size + bonus.abs());
            }
        }
        packer.has_packed = false;
        if self.node.dual.whole && value + extra > enough {
            let load = |point: usize| points.loads_of((point / LANES) as u32)[point % LANES];
            let item = |(point, surplus)| Item { point, surplus, load: load(point) };
            packer.items.clear();
            packer.items.extend(links.surpluses(prices).map(item));
            value = match site {
                Placement::Anywhere(_) => self.pairs.pack(packer, room.capacity, enough - extra),
                _ => packer.pack(room.capacity, enough - extra),
            };
        } else if !room.is_free() && value + extra > enough {
            loads.clear();
            loads.extend(links.blocks.iter().map(|&block| points.loads_of(block)));
            let surpluses = links.surplus_blocks(prices);
            value = room.ceiling(&surpluses, loads, 0.0, 0.0).value;
        }
        value
            + extra
            + self.instance.margin_rate
                * (size
                    + opening_cost.max(self.instance.closing_size(-opening_cost))
                    + room.load_price * room.min_load)
    }
}

/// The sum of the surpluses, and of the full prices of the points that have one or nearly so.
#[inline(always)]
fn gain<S: Simd>(simd: S, links: &Links, prices: &[Quad], near_blocks: usize) -> (f64, f64) {
    let zero = f64x4::splat(simd, 0.0);
    let (mut gain, mut size) = (zero, zero);
    for (&block, cost) in links.blocks.iter().zip(&links.costs) {
        let cost = f64x4::load_array_ref(simd, cost);
        let full_price = f64x4::load_array_ref(simd, &prices[own_block(block, near_blocks)]);
        gain += (f64x4::load_array_ref(simd, &prices[block as usize]) - cost).max(zero);
        size += cost.simd_lt(full_price).select(full_price, zero);
    }
    (gain.reduce_sum(), size.reduce_sum())
}
