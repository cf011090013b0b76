//! The experiment with sites at the demand points, on straight distances or on a table of them.

use std::collections::HashMap;

use pmedian_discrete::Costs;
use pmedian_geom::{Demand, Point, derive_seed};

use crate::{Error, Experiment, MapId, Optimum, Sites};

/// Given the costs, p and a relative gap, it finds p candidates, and a cost that no p are below.
///
/// It is the caller's to supply, so that the paper's own experiment builds without one.
pub type Prover = fn(&Costs, usize, f64) -> Result<(Vec<usize>, f64), String>;

impl Experiment {
    /// Sets what proves the optima under [`Sites::Points`], which has no other way to get them.
    pub fn with_prover(self, prover: Prover) -> Self {
        Self { prover: Some(prover), ..self }
    }

    /// Puts the sites at the points, and takes `distance(point, site)` between them, as on roads.
    /// The indices are those of the one map in [`Self::maps`]. Strata and nearness to the optimal
    /// sites still go by position.
    ///
    /// # Errors
    /// If the demand was not given, a setting needs sites anywhere, or a distance is not valid.
    pub fn with_distances(mut self, distance: impl Fn(usize, usize) -> f64) -> Result<Self, Error> {
        let Some(digest) = self.config.demand.take().filter(|_| self.methods.is_empty()) else {
            return Err(Error::setting("demand", "must be given for distances, and no method"));
        };
        (self.config.sites, self.config.demand) = (Sites::Points, Some(String::new()));
        self.config.check()?;
        let points = self.config.points;
        let table = Costs::new(points, points, distance).map_err(Error::solver)?;
        let bits = (0..points).flat_map(|site| table.at(site)).map(|value| value.to_bits());
        self.config.demand =
            Some(format!("{digest}-{:016x}", derive_seed(0, &Vec::from_iter(bits))));
        Ok(Self { distances: Some(table), ..self })
    }

    /// What these sites cost on a map, unless it is not this experiment's or they cannot be on it.
    #[doc(hidden)]
    pub fn cost(&self, map: MapId, sites: &[Point]) -> Option<f64> {
        let (_, demand) = self.maps.iter().find(|(own, _)| *own == map)?;
        match self.config.sites {
            Sites::Anywhere => Some(demand.cost(sites)),
            Sites::Points => self.candidates(demand).ok()?.cost(sites).ok(),
        }
    }

    pub(crate) fn candidates<'a>(&'a self, demand: &'a Demand) -> Result<Candidates<'a>, Error> {
        let (points, weights) = (demand.points(), demand.weights());
        let distances = match &self.distances {
            Some(table) => table.clone(),
            None => Costs::new(points.len(), points.len(), |point, site| {
                demand.metric().distance(points[point], points[site])
            })
            .map_err(Error::solver)?,
        };
        let cost = |point: usize, site| weights[point] * distances.at(site)[point];
        let costs = Costs::new(points.len(), points.len(), cost).map_err(Error::solver)?;
        let rows = points.iter().enumerate().rev().map(|(row, &point)| (key(point), row));
        Ok(Candidates { demand, distances, costs, rows: rows.collect() })
    }

    pub(crate) fn optimum_at_points(&self, demand: &Demand, p: usize) -> Result<Optimum, Error> {
        let missing = || Error::setting("sites", "is points, which needs `with_prover`");
        let (prover, gap) = (self.prover.ok_or_else(missing)?, self.config.gap);
        let candidates = self.candidates(demand)?;
        // A little inside the gap, since the cost is summed here in another order.
        let (rows, bound) = prover(&candidates.costs, p, 0.99 * gap).map_err(Error::Solver)?;
        let cost = candidates.costs.evaluate(&rows).map_err(Error::solver)?.cost;
        if rows.len() != p || bound > cost {
            let count = rows.len();
            return Err(Error::solver(format!("{count} sites cost {cost}, with bound {bound}")));
        }
        Optimum::new(candidates.sites(&rows), cost, bound, gap)
    }
}

/// A map's points as candidate sites.
pub(crate) struct Candidates<'a> {
    demand: &'a Demand,
    pub(crate) distances: Costs,
    /// Each distance times its point's weight.
    pub(crate) costs: Costs,
    /// The first point at each position.
    rows: HashMap<[u64; 2], usize>,
}

pub(crate) fn key(point: Point) -> [u64; 2] {
    [point.x + 0.0, point.y + 0.0].map(f64::to_bits)
}

impl Candidates<'_> {
    pub(crate) fn sites(&self, rows: &[usize]) -> Vec<Point> {
        rows.iter().map(|&row| self.demand.points()[row]).collect()
    }

    /// For each site in turn, the nearest point that no earlier one took.
    pub(crate) fn nearest(&self, sites: &[Point]) -> Vec<usize> {
        let (points, metric) = (self.demand.points(), self.demand.metric());
        let (mut rows, mut is_taken) = (Vec::new(), vec![false; points.len()]);
        for &site in sites {
            let own = self.rows.get(&key(site)).copied().filter(|&row| !is_taken[row]);
            let nearest = || {
                let free = (0..points.len()).filter(|&row| !is_taken[row]);
                let away = free.map(|row| (metric.distance(points[row], site), row));
                away.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row)| row)
            };
            if let Some(row) = own.or_else(nearest) {
                is_taken[row] = true;
                rows.push(row);
            }
        }
        rows
    }

    pub(crate) fn cost(&self, sites: &[Point]) -> Result<f64, Error> {
        Ok(self.costs.evaluate(&self.nearest(sites)).map_err(Error::solver)?.cost)
    }
}
