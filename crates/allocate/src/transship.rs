//! Two stages, from sources through facilities to rows, as one transportation problem (Orden, 1956).
//!
//! Each facility gets a further row, as large as its capacity, which stays there for nothing or
//! goes to a source at the cost of that lane. What the real rows push out is what the sources send.

use pmedian_study::Share;
use pmedian_study::geom::Monitor;

use crate::instance::Instance;
use crate::transport::Transport;

/// Open facilities and open sources, with every amount in units of load.
pub struct Stages<'a> {
    /// Those of the rows.
    pub loads: &'a [f64],
    /// The least and the most load of each facility.
    pub facilities: &'a [[f64; 2]],
    /// The most that each source sends.
    pub source_capacities: &'a [f64],
    /// Of a whole row at a facility or, one past the last, if it goes unserved.
    pub cost: &'a (dyn Fn(usize, usize) -> f64 + Sync),
    /// For a unit to a facility from a source.
    pub inbound: &'a (dyn Fn(usize, usize) -> f64 + Sync),
}

/// The cheapest way through both stages, if rows may be split.
pub struct Routing {
    /// Who serves whom, by row.
    pub shares: Vec<Share>,
    /// That of both stages.
    pub cost: f64,
    /// The load that is out of reach, or breaks a limit.
    pub misfit: f64,
    /// The shadow prices of the facilities, which take in their supply; then 0; then the sources'.
    pub prices: Vec<f64>,
}

impl Stages<'_> {
    /// It starts from these prices, if there are any.
    pub fn route(&self, prices: &[f64], monitor: &dyn Monitor) -> Routing {
        let (rows, open) = (self.loads.len(), self.facilities.len());
        let total: f64 = self.loads.iter().sum();
        let most = |&[least, most]: &[f64; 2]| most.min(total).max(least);
        // A least load is a part of the further row that may not stay, in a facility that must be full.
        let mut further: Vec<(usize, bool)> = (0..open).map(|facility| (facility, true)).collect();
        further.extend((0..open).filter(|&at| self.facilities[at][0] > 0.0).map(|at| (at, false)));
        let load = |&(facility, may_stay): &(usize, bool)| {
            let limits = &self.facilities[facility];
            if may_stay { most(limits) - limits[0] } else { limits[0] }
        };
        let loads: Vec<f64> = self.loads.iter().copied().chain(further.iter().map(load)).collect();
        let cost = |row: usize, at: usize| match (row.checked_sub(rows), at.checked_sub(open + 1)) {
            (None, None) => (self.cost)(row, at),
            (Some(index), None) if further[index] == (at, true) => 0.0,
            (Some(index), Some(source)) if loads[row] > 0.0 => {
                loads[row] * (self.inbound)(further[index].0, source)
            }
            _ => f64::INFINITY,
        };
        let capacities = self.facilities.iter().map(most).chain([f64::INFINITY]);
        let capacities = capacities.chain(self.source_capacities.iter().copied()).collect();
        let full = self.facilities.iter().map(|it| if it[0] > 0.0 { most(it) } else { 0.0 });
        let instance = Instance::new(&loads, capacities, cost).with_min_loads(full);
        let transport = Transport::solve(&instance, prices, monitor);

        let (mut shares, mut left) = (transport.shares(), loads.clone());
        let mut cost = 0.0;
        for &Share { row, facility, share } in &shares {
            cost += share * instance.cost(row as usize, facility as usize);
            left[row as usize] = 0.0;
        }
        shares.retain(|share| (share.row as usize) < rows);
        let unreached = rows - shares.chunk_by(|a, b| a.row == b.row).count();
        // A row with no load counts too.
        let misfit =
            transport.misfit() + left.iter().sum::<f64>() + unreached as f64 * f64::MIN_POSITIVE;
        Routing { shares, cost, misfit, prices: transport.prices() }
    }
}
