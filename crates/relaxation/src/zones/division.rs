//! Which candidates make each zone, and how far the prices within it may rise.

use pmedian_core::Quad;
use pmedian_study::Placement;

use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;

/// No price rises to more than this many times itself, unless it has been given more room.
pub(super) const MOST_RISE: f64 = 4.0;

pub(super) struct Division {
    /// Each zone's [listed](Instance::listed) sites in order, the largest zone first.
    pub(super) zones: Vec<Vec<u32>>,
    pub(super) zone_of: Vec<Option<usize>>,
    /// Each point's price, raised as far as no site outside its zone earns from that.
    pub(super) prices: Vec<Quad>,
    /// Each point's cheapest site, and its cheapest outside that one's zone, if it can afford them.
    pub(super) nearest: Vec<[Option<usize>; 2]>,
}

impl Division {
    /// A zone holds each candidate at which one of its points pays under `margins` times its price.
    pub(super) fn around(instance: &Instance, prices: &[Quad], margins: &[f64]) -> Self {
        let (flat, points) = (prices.as_flattened(), &instance.points);
        let candidates = instance.model.candidates().len();
        let limits = points.quads(|point| margins[point] * flat[point]);
        let (linker, mut links) = (Linker::new(instance, &limits, &[]), Links::default());
        let mut parents: Vec<usize> = (0..candidates).collect();
        let (mut first_site, mut is_zoned) = (vec![None; flat.len()], vec![false; candidates]);
        for (site, is_zoned) in is_zoned.iter_mut().enumerate() {
            linker.link(Placement::Candidate(site), &mut links);
            for (point, _) in links.surpluses(&limits) {
                let other = root(&mut parents, *first_site[point].get_or_insert(site));
                (parents[other], *is_zoned) = (site, true);
            }
        }
        let mut zones = vec![Vec::new(); candidates];
        for site in (0..candidates).filter(|&site| is_zoned[site]) {
            zones[root(&mut parents, site)].push(site as u32);
        }
        Self::new(instance, prices, zones, &vec![0.0; points.len()])
    }

    /// Each point's price may rise as far as its `room`, if that is more than usual.
    pub(super) fn new(
        instance: &Instance,
        prices: &[Quad],
        mut zones: Vec<Vec<u32>>,
        room: &[f64],
    ) -> Self {
        zones.retain(|zone| !zone.is_empty());
        zones.sort_by_key(|zone| std::cmp::Reverse(zone.len()));
        let mut zone_of = vec![None; instance.listed()];
        for (index, zone) in zones.iter().enumerate() {
            zone.iter().for_each(|&site| zone_of[site as usize] = Some(index));
        }
        let cheapest = cheapest(instance, prices, room, &zone_of);
        let raised = |point: usize| prices.as_flattened()[point].max(cheapest[point][1].0);
        let nearest = cheapest.iter().map(|both| both.map(|(_, site)| site)).collect();
        Self { prices: instance.points.quads(raised), nearest, zones, zone_of }
    }

    /// Whether one zone is nearly the whole study, which a single tree solves better.
    pub(super) fn is_one_zone(&self) -> bool {
        self.zones.first().is_some_and(|largest| 10 * largest.len() > 8 * self.zone_of.len())
    }
}

fn root(parents: &mut [usize], mut site: usize) -> usize {
    while parents[site] != site {
        parents[site] = parents[parents[site]];
        site = parents[site];
    }
    site
}

/// For each point, the cost and the site of its cheapest service, and of the cheapest from outside
/// that site's zone. No cost is above the most that its price may rise to.
fn cheapest(
    instance: &Instance,
    prices: &[Quad],
    room: &[f64],
    zone_of: &[Option<usize>],
) -> Vec<[(f64, Option<usize>); 2]> {
    let (flat, most) = (prices.as_flattened(), instance.price_limits.as_flattened());
    let limits =
        instance.points.quads(|point| (MOST_RISE * flat[point]).max(room[point]).min(most[point]));
    let (linker, mut links) = (Linker::new(instance, &limits, &[]), Links::default());
    let mut cheapest: Vec<_> =
        limits.as_flattened().iter().map(|&limit| [(limit, None::<usize>); 2]).collect();
    for (site, &zone) in zone_of.iter().enumerate() {
        linker.link(instance.placement(site), &mut links);
        for (point, cost) in links.iter() {
            let ([least, outside], offer) = (&mut cheapest[point], (cost, Some(site)));
            if zone.is_none() || zone != least.1.and_then(|own| zone_of[own]) {
                let other = if cost < least.0 && zone.is_some() { *least } else { offer };
                *outside = if other.0 < outside.0 { other } else { *outside };
            }
            *least = if cost < least.0 { offer } else { *least };
        }
    }
    cheapest
}
