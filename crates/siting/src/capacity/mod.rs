//! Facilities with capacities, at candidates or anywhere.
//!
//! Allocation and location alternate (`layout`), inside an iterated local search (`walk`) that
//! takes a few facilities at a time (`groups`). With whole rows, the split cost is a bound that
//! spares most tries their packing. A large map is searched on merged rows first.

mod groups;
mod layout;
mod start;
mod walk;

use pmedian_allocate::internal::{eased, grain, usable};
use pmedian_model::{ROUNDING, Vector};
use pmedian_study::geom::Problem;
use pmedian_study::{Placement, Share};

use crate::ground::{Ground, Row, Sites};
use layout::{Deployment, Depot};

/// What facilities cost and hold.
pub(crate) struct Capacitated<'a> {
    ground: &'a Ground<'a>,
    sites: &'a Sites,
    /// For each listed site, and last for a facility anywhere.
    capacities: &'a [f64],
    mean_load: f64,
    /// The cost of a unit of load that is out of reach, or over a capacity.
    penalty: f64,
}

/// What can be used of each listed site's capacity, and last of that of a facility anywhere.
pub(crate) fn capacities(ground: &Ground) -> Vec<f64> {
    let model = &ground.model;
    let limits = model.sites.iter().map(|site| site.capacity).chain([model.new_site().capacity]);
    let grain = (!model.rows.split).then(|| grain(model.rows.loads));
    limits.map(|limit| grain.map_or(limit, |grain| usable(limit, grain))).collect()
}

impl<'a> Capacitated<'a> {
    pub(crate) fn new(ground: &'a Ground, sites: &'a Sites, capacities: &'a [f64]) -> Self {
        let model = &ground.model;
        let rows = ground.rows.len() as f64;
        let mean_load = Some(model.rows.loads.iter().sum::<f64>() / rows)
            .filter(|&mean| mean > 0.0)
            .unwrap_or(1.0);
        let dearest = sites.opening.iter().copied().fold(model.new_site().opening_cost, f64::max);
        let most = ground.most_saved(dearest);
        let penalty = if most > 0.0 { 10.0 * most } else { 1.0 } / mean_load;
        Self { ground, sites, capacities, mean_load, penalty }
    }

    /// A facility at a listed site.
    pub(crate) fn listed(&self, site: usize) -> Depot {
        Depot {
            site,
            at: self.sites.at[site],
            surcharge: self.sites.surcharges[site],
            price: 0.0,
            placed_for: 0,
        }
    }

    /// A facility anywhere.
    pub(crate) fn placed(&self, at: Vector) -> Depot {
        let at = self.ground.model.snapped(at);
        let (site, surcharge) = (self.sites.len(), self.ground.surcharge(self.sites.len(), at));
        Depot { site, at, surcharge, price: 0.0, placed_for: 0 }
    }

    fn is_anywhere(&self) -> bool {
        !self.ground.model.is_listed()
    }

    fn is_fixed(&self, depot: &Depot) -> bool {
        depot.site < self.sites.fixed
    }

    fn min_load(&self, depot: &Depot) -> f64 {
        let model = &self.ground.model;
        let least = model.sites.get(depot.site).unwrap_or(&model.new_site()).min_load;
        if model.rows.split { least } else { eased(least) }
    }

    fn opening(&self, depot: &Depot) -> f64 {
        self.sites
            .opening
            .get(depot.site)
            .copied()
            .unwrap_or(self.ground.model.new_site().opening_cost)
    }

    #[inline(always)]
    fn distance(&self, depot: &Depot, row: &Row) -> f64 {
        self.ground.ruler.distance(self.ground.key(depot.site, depot.at, row))
    }

    #[inline(always)]
    fn cost(&self, depot: &Depot, row: &Row) -> f64 {
        self.cost_at(self.distance(depot, row), depot, row)
    }

    /// Out of reach, the penalty grows with the distance, which draws a facility back.
    #[inline(always)]
    fn cost_at(&self, distance: f64, depot: &Depot, row: &Row) -> f64 {
        if distance <= self.ground.reach {
            let charge = || self.ground.charge(distance) + depot.surcharge;
            return row.weight * if self.ground.is_linear { distance } else { charge() };
        }
        let beyond = 1.1 - self.ground.reach / distance;
        row.weight * self.ground.dearest() + self.penalty * row.load.max(self.mean_load) * beyond
    }

    /// The number of facilities that has room for the load, if it is free and they are all alike.
    pub(crate) fn least_count(&self) -> usize {
        let (fixed, each) = (self.sites.fixed, self.capacities[self.sites.len()]);
        let left = self.mean_load * self.ground.rows.len() as f64
            - self.capacities[..fixed].iter().sum::<f64>();
        // Whole rows can use no more than a facility each.
        let most =
            if self.ground.model.rows.split { Problem::MAX_P } else { self.ground.rows.len() }
                as f64;
        let has_load = self.ground.rows.iter().any(|row| row.load > 0.0);
        fixed
            + if has_load && each > 0.0 && left > 0.0 {
                (left / each - 1e-9).ceil().min(most) as usize
            } else {
                0
            }
    }

    /// The new facilities of a layout, and its shares in the study's terms.
    pub(crate) fn answer(&self, layout: &Deployment) -> (Vec<Placement>, Vec<Share>) {
        let (fixed, mut new) = (self.sites.fixed, Vec::new());
        let index = |depot: &Depot| {
            if self.is_fixed(depot) {
                return depot.site;
            }
            new.push(match self.is_anywhere() {
                true => Placement::Anywhere(self.ground.point(depot.at)),
                false => Placement::Candidate(depot.site - fixed),
            });
            fixed + new.len() - 1
        };
        let indices: Vec<usize> = layout.depots.iter().map(index).collect();
        let ids: Vec<_> =
            self.ground.rows.iter().filter(|row| row.has_demand()).map(|row| row.id).collect();
        let mut shares = Vec::with_capacity(layout.shares.len());
        for parts in layout.shares.chunk_by(|a, b| a.row == b.row) {
            let total: f64 = parts.iter().map(|part| part.share).sum();
            // Less than this is no rounding: the rest of the row goes unserved.
            let total = if total > 1.0 - ROUNDING { total } else { 1.0 };
            shares.extend(parts.iter().map(|part| Share {
                row: ids[part.row as usize] as u32,
                facility: indices[part.facility as usize] as u32,
                share: part.share / total,
            }));
        }
        (new, shares)
    }
}
