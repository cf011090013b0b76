//! Facilities with their shares, and the alternation that improves both (Cooper, 1972).

use pmedian_allocate::internal::{Breadth, Instance, Transport, exhaust, is_large, pack};
use pmedian_model::{ROUNDING, Vector};
use pmedian_study::Share;
use pmedian_study::geom::{Monitor, SeededRng};

use super::Capacitated;

use crate::anywhere::weber::Load;
use crate::ground::Row;
use crate::run::Score;
use crate::sides::Room;

/// An open facility.
#[derive(Clone, Copy)]
pub(crate) struct Depot {
    /// Its index among the listed sites, or their number if it may be anywhere.
    pub(crate) site: usize,
    pub(crate) at: Vector,
    pub(super) surcharge: f64,
    /// The shadow price of its capacity, or of its least load.
    pub(super) price: f64,
    /// A hash of the shares that its site was last found best for.
    pub(super) placed_for: u64,
}

#[derive(Clone)]
pub(crate) struct Deployment {
    pub(crate) depots: Vec<Depot>,
    /// Their rows are those of a [`Part`]. What goes unserved has none.
    pub(crate) shares: Vec<Share>,
    /// The cost with the penalties for its breaches.
    pub(super) cost: f64,
    pub(super) is_broken: bool,
}

impl Deployment {
    pub(super) fn new(depots: Vec<Depot>) -> Self {
        Self { depots, shares: Vec::new(), cost: f64::INFINITY, is_broken: true }
    }

    pub(crate) fn score(&self) -> Score {
        Score { breach: f64::from(self.is_broken), cost: self.cost }
    }

    /// Each facility's shares.
    pub(super) fn clusters(&self) -> Vec<Vec<Share>> {
        let typical = 2 * self.shares.len() / self.depots.len().max(1);
        let mut clusters: Vec<_> =
            self.depots.iter().map(|_| Vec::with_capacity(typical)).collect();
        self.shares.iter().for_each(|&share| clusters[share.facility as usize].push(share));
        clusters
    }
}

/// Rows to be served: all of them, a coarser stand-in, or those of a few facilities.
pub(super) struct Part<'a> {
    pub(super) terms: &'a Capacitated<'a>,
    pub(super) rows: Vec<Row>,
    loads: Vec<f64>,
    pub(super) splits: bool,
    /// The listed sites that are open elsewhere, if any.
    pub(super) taken: &'a [bool],
    /// What those leave of the side constraints.
    pub(super) room: Room,
    pub(super) monitor: &'a dyn Monitor,
}

impl Capacitated<'_> {
    /// The layout that alternation finds from whole shares in the study's terms, if it keeps the limits.
    pub(crate) fn repacked(
        &self,
        depots: Vec<Depot>,
        shares: &[Share],
        rounds: usize,
        rng: &mut SeededRng,
        monitor: &dyn Monitor,
    ) -> Option<Deployment> {
        let rows = self.ground.rows.iter().copied().filter(Row::has_demand).collect();
        let part = Some(Part::new(self, rows, monitor)).filter(|part| part.has_room(&depots))?;
        let mut facilities = vec![None; self.ground.model.rows.count()];
        shares.iter().for_each(|share| facilities[share.row as usize] = Some(share.facility));
        let Deployment { depots, mut shares, .. } = part.transport(depots, true);
        for share in &mut shares {
            share.facility = facilities[part.rows[share.row as usize].id].unwrap_or(share.facility);
        }
        let layout =
            part.repack(part.appraise(depots, shares), rounds, self.ground.tolerance(), rng);
        Some(layout).filter(|layout| !layout.is_broken)
    }
}

impl<'a> Part<'a> {
    pub(super) fn new(terms: &'a Capacitated, rows: Vec<Row>, monitor: &'a dyn Monitor) -> Self {
        let (loads, splits) =
            (rows.iter().map(|row| row.load).collect(), terms.ground.model.rows.split);
        Self { terms, rows, loads, splits, taken: &[], room: terms.ground.sides.room(), monitor }
    }

    pub(super) fn has_room(&self, depots: &[Depot]) -> bool {
        let room: f64 = depots.iter().map(|depot| self.terms.capacities[depot.site]).sum();
        !depots.is_empty()
            && (self.may_leave() || room * (1.0 + ROUNDING) >= self.loads.iter().sum())
    }

    /// Whether the search is stopped, and too large to allocate the rows once more.
    pub(super) fn is_abandoned(&self, depots: &[Depot]) -> bool {
        is_large(self.rows.len() * (depots.len() + usize::from(self.may_leave())))
            && self.monitor.should_stop()
    }

    /// If rows may go unserved, that is one more facility in an allocation, after the open ones.
    fn may_leave(&self) -> bool {
        self.terms.ground.model.rows.may_go_unserved()
    }

    fn prices(&self, depots: &[Depot]) -> Vec<f64> {
        depots.iter().map(|depot| depot.price).chain(self.may_leave().then_some(0.0)).collect()
    }

    /// The parts of rows that these shares leave unserved, as shares of this facility.
    pub(super) fn unserved(&self, shares: &[Share], facility: usize) -> Vec<Share> {
        if !self.may_leave() {
            return Vec::new();
        }
        let mut left = vec![1.0; self.rows.len()];
        shares.iter().for_each(|share| left[share.row as usize] -= share.share);
        let left = (0..).zip(left).filter(|&(_, share)| share > ROUNDING);
        left.map(|(row, share)| Share { row, facility: facility as u32, share }).collect()
    }

    fn room_after(&self, depots: &[Depot]) -> Room {
        self.terms.ground.sides.after(self.room.clone(), depots.iter().map(|depot| depot.site))
    }

    pub(super) fn is_free(&self, depots: &[Depot], site: usize) -> bool {
        self.taken.get(site) != Some(&true) && depots.iter().all(|depot| depot.site != site)
    }

    fn instance<'b>(&'b self, depots: &'b [Depot]) -> Instance<'b> {
        let capacities = depots.iter().map(|depot| self.terms.capacities[depot.site]);
        let capacities = capacities.chain(self.may_leave().then_some(f64::INFINITY)).collect();
        Instance::new(&self.loads, capacities, |row, at| {
            let row = &self.rows[row];
            depots.get(at).map_or(row.unserved, |depot| self.terms.cost(depot, row))
        })
        .with_min_loads(depots.iter().map(|depot| self.terms.min_load(depot)))
    }

    /// The layout of these shares.
    pub(super) fn appraise(&self, depots: Vec<Depot>, mut shares: Vec<Share>) -> Deployment {
        let (terms, excess) = (self.terms, self.room_after(&depots).excess());
        let mut is_broken = depots.is_empty() || excess > 0.0;
        let mut cost: f64 = depots.iter().map(|depot| terms.opening(depot)).sum();
        cost += terms.ground.model.closing_cost + terms.penalty * terms.mean_load * excess;
        shares.retain(|share| (share.facility as usize) < depots.len());
        for left in self.unserved(&shares, depots.len()) {
            cost += left.share * self.rows[left.row as usize].unserved;
        }
        let mut loads = vec![0.0; depots.len()];
        for &Share { row, facility, share } in &shares {
            let (row, depot) = (&self.rows[row as usize], &depots[facility as usize]);
            let distance = terms.distance(depot, row);
            cost += share * terms.cost_at(distance, depot, row);
            is_broken |= distance > terms.ground.reach;
            loads[facility as usize] += share * row.load;
        }
        for (load, depot) in loads.into_iter().zip(&depots) {
            let capacity = terms.capacities[depot.site];
            if load > capacity * (1.0 + if self.splits { ROUNDING } else { 0.02 * ROUNDING }) {
                cost += terms.penalty * (load - capacity);
                is_broken = true;
            } else if load < terms.min_load(depot) * (1.0 - 0.4 * ROUNDING) {
                cost += terms.penalty * (terms.min_load(depot) - load);
                is_broken = true;
            }
        }
        Deployment { depots, shares, cost, is_broken }
    }

    /// The best split shares for these facilities, or their rounding. It starts from their prices.
    fn transport(&self, mut depots: Vec<Depot>, rounds: bool) -> Deployment {
        let prices = self.prices(&depots);
        if self.is_abandoned(&depots) {
            return Deployment::new(depots);
        }
        let (prices, shares) = {
            let instance = self.instance(&depots);
            let start = if prices.iter().any(|&price| price != 0.0) { &prices[..] } else { &[] };
            let transport = Transport::solve(&instance, start, self.monitor);
            (
                transport.prices(),
                if rounds { transport.round(self.monitor) } else { transport.shares() },
            )
        };
        if self.is_abandoned(&depots) {
            return Deployment::new(depots);
        }
        depots.iter_mut().zip(prices).for_each(|(depot, price)| depot.price = price);
        self.appraise(depots, shares)
    }

    /// Alternates with split rows for some steps, until a step gains less than the tolerance or
    /// the gains are too small to get under the bar.
    pub(super) fn settle(
        &self,
        depots: Vec<Depot>,
        steps: usize,
        tolerance: f64,
        bar: f64,
    ) -> Deployment {
        let mut layout = self.transport(depots, false);
        for _ in 0..steps {
            let Some(depots) = self.relocated(&layout, tolerance) else { break };
            let next = self.transport(depots, false);
            let gain = layout.cost - next.cost;
            if next.score() < layout.score() {
                layout = next;
            }
            if gain <= tolerance * layout.cost || layout.cost - 8.0 * gain > bar {
                break;
            }
        }
        layout
    }

    /// Rounds the split optimum of these facilities, and alternates with whole rows.
    pub(super) fn round(
        &self,
        depots: Vec<Depot>,
        rounds: usize,
        tolerance: f64,
        rng: &mut SeededRng,
    ) -> Deployment {
        self.repack(self.transport(depots, true), rounds, tolerance, rng)
    }

    /// Alternates with whole rows.
    pub(super) fn repack(
        &self,
        mut layout: Deployment,
        rounds: usize,
        tolerance: f64,
        rng: &mut SeededRng,
    ) -> Deployment {
        let (prices, breadth) =
            (self.prices(&layout.depots), Breadth { options: 5, movers: 24, rounds });
        let mut depots = layout.depots.clone();
        for step in 0..50 {
            if self.is_abandoned(&depots) {
                break;
            }
            let (instance, mut shares) = (self.instance(&depots), layout.shares.clone());
            if self.may_leave() {
                shares.extend(self.unserved(&layout.shares, depots.len()));
                shares.sort_by_key(|share| share.row);
            }
            if !pack(&instance, &prices, &mut shares, breadth, rng, self.monitor) {
                exhaust(&instance, &prices, &[], &mut shares, false);
            }
            let next = self.appraise(depots.clone(), shares);
            drop(instance);
            let is_done = step > 0 && next.cost >= layout.cost * (1.0 - tolerance);
            if next.score() < layout.score() {
                layout = next;
            }
            match self.relocated(&layout, tolerance).filter(|_| !is_done) {
                Some(moved) => depots = moved,
                None => break,
            }
        }
        layout
    }

    /// The facilities at the best sites for their shares, unless none moves.
    fn relocated(&self, layout: &Deployment, tolerance: f64) -> Option<Vec<Depot>> {
        let (mut depots, mut has_moved) = (layout.depots.clone(), false);
        for (index, cluster) in layout.clusters().iter().enumerate() {
            let hash = cluster.iter().fold(tolerance.to_bits(), |hash, share| {
                let entry = self.rows[share.row as usize].id as u64 ^ share.share.to_bits();
                (hash.rotate_left(23) ^ entry).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            });
            let depot = depots[index];
            if self.terms.is_fixed(&depot) || depot.placed_for == hash {
                continue;
            }
            if self.monitor.should_stop() {
                return None;
            }
            let moved = match self.terms.is_anywhere() {
                true => self.terms.placed(self.best_position(&depot, cluster, tolerance)),
                false => self.best_candidate(&depots, &depot, cluster),
            };
            has_moved |= (moved.site, moved.at) != (depot.site, depot.at);
            // A candidate that has moved has other neighbours to try.
            let placed_for = if moved.site == depot.site { hash } else { 0 };
            depots[index] = Depot { price: depot.price, placed_for, ..moved };
        }
        has_moved.then_some(depots)
    }

    fn best_position(&self, depot: &Depot, cluster: &[Share], tolerance: f64) -> Vector {
        let ground = self.terms.ground;
        let rows = cluster.iter().map(|share| (&self.rows[share.row as usize], share.share));
        Load::new(ground, rows, depot.at).best_or_nearest(ground.ruler, depot.at, tolerance)
    }

    fn best_candidate(&self, depots: &[Depot], depot: &Depot, cluster: &[Share]) -> Depot {
        let terms = self.terms;
        let rows = || cluster.iter().map(|share| (&self.rows[share.row as usize], share.share));
        let load: f64 = rows().map(|(row, share)| share * row.load).sum();
        let needed = (load * (1.0 - 0.01 * ROUNDING)).min(terms.capacities[depot.site]);
        let room = self.room_after(depots);
        let excess = |to: &Depot| terms.ground.sides.change(&room, Some(to.site), Some(depot.site));
        let cost = |depot: &Depot| {
            terms.opening(depot)
                + terms.penalty * terms.mean_load * excess(depot)
                + rows().map(|(row, share)| share * terms.cost(depot, row)).sum::<f64>()
        };
        let mut best = (cost(depot), *depot);
        for &site in terms.sites.neighbours(terms.ground, depot.site) {
            let (other, cost) = (terms.listed(site), cost(&terms.listed(site)));
            let fits = terms.capacities[site] >= needed
                && terms.min_load(&other) <= load.max(terms.min_load(depot));
            if cost < best.0 && fits && self.is_free(depots, site) {
                best = (cost, other);
            }
        }
        best.1
    }
}
