//! Lowering the prices around the few peaks that stand above the rest.
//!
//! The bound pays for the highest peak once for every facility, but lowering a peak costs only its
//! own height. Prices only fall, so what was proven of the other districts still holds.

use pmedian_core::geom::Point;
use pmedian_core::{Peak, Quad};
use pmedian_study::Placement;

use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::Node;

/// Prices, none of them higher than now, that bring each of these peaks down to `level`.
pub(super) fn shaved<const D: usize>(
    instance: &Instance,
    Node { dual, bans, .. }: &Node,
    peaks: &[Peak<D>],
    level: f64,
    bonus: impl Fn(Point) -> f64,
) -> Vec<Quad> {
    let mut high: Vec<_> = peaks.iter().filter(|peak| peak.value > level).collect();
    high.sort_by(|a, b| b.value.total_cmp(&a.value));
    let (linker, mut links) = (Linker::new(instance, &dual.prices, bans), Links::default());
    let (mut prices, blocks) = (dual.earning_prices(instance).into_owned(), dual.prices.len());
    for peak in high {
        let site = Placement::Anywhere(peak.chart);
        linker.link(site, &mut links);
        let surpluses = links.surplus_blocks(&prices);
        let load = |&block: &u32| instance.points.loads_of(block);
        let loads: Vec<Quad> = links.blocks.iter().map(load).collect();
        let room = dual.terms(instance, site).1;
        let ceiling = (!room.is_free()).then(|| room.ceiling(&surpluses, &loads, 0.0, 0.0));
        let shadow_price = ceiling.map_or(0.0, |ceiling| ceiling.shadow_price);
        let net = |(surplus, load): (&Quad, &Quad)| -> Quad {
            std::array::from_fn(|lane| (surplus[lane] - shadow_price * load[lane]).max(0.0))
        };
        let gains: Vec<Quad> = surpluses.iter().zip(&loads).map(net).collect();
        let gain: f64 = gains.as_flattened().iter().sum();
        let excess = ceiling.map_or(gain, |ceiling| ceiling.value) + bonus(peak.chart) - level;
        if excess > 0.0 && gain > 0.0 {
            // The nearest points give most, since they count all over the hill.
            let fraction = (excess / gain).min(1.0);
            for (&block, gain) in links.blocks.iter().zip(&gains) {
                for price in prices.iter_mut().skip(block as usize % blocks).step_by(blocks) {
                    price.iter_mut().zip(gain).for_each(|(price, gain)| *price -= fraction * gain);
                }
            }
        }
    }
    prices.truncate(blocks);
    prices.as_flattened_mut().iter_mut().for_each(|price| *price = price.max(0.0));
    prices
}
