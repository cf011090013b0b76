//! A division of all the sites into zones of a few facilities each.
//!
//! The sites around one facility of a plan make a tile. Tiles join in the order of their ties, as
//! in agglomerative clustering, so that the zones' edges fall where little is at stake.

use std::collections::BTreeMap;

use pmedian_study::{Placement, Plan};

use super::division::MOST_RISE;
use super::misfit::Misfit;
use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::Node;

/// Tiles that are merely neighbours make zones of at most this many.
pub(super) const SMALL_ZONE: usize = 8;

/// How strongly pairs of tiles belong together. The lower of a pair comes first.
#[derive(Default)]
struct Ties(BTreeMap<[usize; 2], f64>);

impl Ties {
    fn add(&mut self, a: usize, b: usize, strength: f64) {
        if a != b && strength > 0.0 {
            *self.0.entry([a.min(b), a.max(b)]).or_default() += strength;
        }
    }

    /// Joins each two zones that are each other's most strongly tied, for their size, while any
    /// have at most `most` tiles together. A zone is named by one of its tiles.
    fn join(&self, zone_of: &mut [usize], most: usize) {
        loop {
            let (mut sizes, mut between) = (vec![0; zone_of.len()], Self::default());
            zone_of.iter().for_each(|&zone| sizes[zone] += 1);
            for (&[a, b], &strength) in &self.0 {
                between.add(zone_of[a], zone_of[b], strength);
            }
            between.0.retain(|&[a, b], _| sizes[a] + sizes[b] <= most);
            let mut partners: Vec<_> = (0..zone_of.len()).map(|zone| (-1.0, zone)).collect();
            for (&[a, b], strength) in &between.0 {
                let strength = strength / ((sizes[a] * sizes[b]) as f64).sqrt();
                for (zone, other) in [(a, b), (b, a)] {
                    if strength > partners[zone].0 {
                        partners[zone] = (strength, other);
                    }
                }
            }
            if between.0.is_empty() {
                return;
            }
            for zone in zone_of.iter_mut() {
                let partner = partners[*zone].1;
                *zone = if partners[partner].1 == *zone { partner.min(*zone) } else { *zone };
            }
        }
    }
}

pub(super) struct Tiling {
    tiles: usize,
    /// For each listed site.
    tile_of: Vec<usize>,
    /// What the sites of one tile would earn from the points of another.
    overlaps: Ties,
    /// What zones' edges between two tiles have cost the bound so far.
    losses: Ties,
}

impl Tiling {
    /// One tile for each facility of the plan, tied by the fractional solution of the node.
    pub(super) fn new(instance: &Instance, node: &Node, plan: &Plan) -> Self {
        let mut facility_of = vec![0; instance.model.rows.count()];
        for service in plan.services() {
            facility_of[service.row as usize] = service.facility as usize;
        }
        let tile = |point: usize| facility_of[instance.points.rows[point] as usize];
        let mut columns = vec![(0.0, 0.0); instance.listed()];
        for column in &node.pool {
            let (Placement::Candidate(site) | Placement::Fixed(site)) = column.site else {
                continue;
            };
            let first = if column.site == Placement::Fixed(site) { node.states.len() } else { 0 };
            columns[first + site] = (column.share, column.shadow_price);
        }

        let (prices, loads) =
            (node.dual.prices.as_flattened(), instance.points.loads.as_flattened());
        let limits = instance.points.quads(|point| MOST_RISE * prices[point]);
        let (linker, mut links) = (Linker::new(instance, &limits, &[]), Links::default());
        let (mut tile_of, mut overlaps) = (Vec::new(), Ties::default());
        for (site, (share, shadow_price)) in columns.into_iter().enumerate() {
            linker.link(instance.placement(site), &mut links);
            let within = links.iter().filter(|&(point, cost)| cost < MOST_RISE * prices[point]);
            let nearest = within.min_by(|a, b| (a.1 / prices[a.0]).total_cmp(&(b.1 / prices[b.0])));
            let own = nearest.map_or(0, |(point, _)| tile(point));
            tile_of.push(own);
            for (point, cost) in links.iter().filter(|&(point, cost)| cost < 1.5 * prices[point]) {
                // What it takes or nearly takes counts most, and mere nearness a little.
                let taken = (1.1 * prices[point] - cost - shadow_price * loads[point]).max(0.0);
                overlaps.add(
                    own,
                    tile(point),
                    share * taken + 0.003 * (1.5 * prices[point] - cost),
                );
            }
        }
        Self { tiles: plan.facilities().len(), tile_of, overlaps, losses: Ties::default() }
    }

    /// Blames what a zone gains over the plan on the edges at which the two differ.
    pub(super) fn tie(&mut self, misfit: &Misfit) {
        let crossed: f64 = misfit.crossings.iter().map(|crossing| crossing.1).sum();
        for &([a, b], price) in &misfit.crossings {
            self.losses.add(self.tile_of[a], self.tile_of[b], misfit.gain * price / crossed);
        }
    }

    /// Each zone's sites. Only losses make a zone more than small, and none has over `most` tiles.
    pub(super) fn zones(&self, most: usize) -> Vec<Vec<u32>> {
        let mut zone_of: Vec<usize> = (0..self.tiles).collect();
        self.losses.join(&mut zone_of, most);
        self.overlaps.join(&mut zone_of, SMALL_ZONE);
        let mut zones = vec![Vec::new(); self.tiles];
        (0..).zip(&self.tile_of).for_each(|(site, &tile)| zones[zone_of[tile]].push(site));
        zones
    }
}
