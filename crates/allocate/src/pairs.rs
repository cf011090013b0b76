//! The pairs of a row with demand and an open facility, with their distances and costs.

use pmedian_core::chord_squared;
use pmedian_model::{Model, Vector};
use pmedian_study::{Placement, Share};

use crate::instance::{Instance, grain, usable};

/// Rows are counted among those with demand. Where they may go unserved, that is one more facility
/// after the open ones.
pub(crate) struct Pairs<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) open: Vec<Placement>,
    pub(crate) rows: Vec<usize>,
    pub(crate) loads: Vec<f64>,
    pub(crate) capacities: Vec<f64>,
    surcharges: Vec<f64>,
    reaches: Vec<f64>,
    /// Those of the rows and of the facilities, if distances are straight.
    vectors: Option<(Vec<Vector>, Vec<Vector>)>,
}

impl<'a> Pairs<'a> {
    pub(crate) fn new(model: &'a Model<'a>, new: &[Placement]) -> Self {
        let fixed = (0..model.fixed).map(Placement::Fixed);
        let open: Vec<Placement> = fixed.chain(new.iter().copied()).collect();
        let rows: Vec<usize> =
            (0..model.rows.count()).filter(|&row| model.rows.has_demand(row)).collect();
        let loads: Vec<f64> = rows.iter().map(|&row| model.rows.loads[row]).collect();
        let sites = || open.iter().map(|&at| model.site(at));
        let grain = (!model.rows.split).then(|| grain(&loads));
        let capacities = sites()
            .map(|site| grain.map_or(site.capacity, |grain| usable(site.capacity, grain)))
            .chain(model.rows.may_go_unserved().then_some(f64::INFINITY))
            .collect();
        let ruler = model.costs.ruler;
        let vectors = model.straight().map(|demand| {
            let points = rows.iter().map(|&row| ruler.vector(demand.points()[row]));
            (points.collect(), sites().map(|site| ruler.vector(site.position)).collect())
        });
        let surcharges = sites().map(|site| site.surcharge).collect();
        let reaches = model.band_reaches().into_iter().map(|reach| reach.min(f64::MAX)).collect();
        Self { model, open, rows, loads, capacities, surcharges, reaches, vectors }
    }

    /// It is infinite for a row that goes unserved.
    fn distance(&self, index: usize, facility: usize) -> f64 {
        match &self.vectors {
            _ if facility == self.open.len() => f64::INFINITY,
            Some((points, sites)) => {
                self.model.costs.ruler.distance(chord_squared(points[index], sites[facility]))
            }
            None => self.model.distance(self.open[facility], self.rows[index]),
        }
    }

    /// The cost of a pair, or infinity, with a price on the weight beyond each tier.
    pub(crate) fn cost(&self, index: usize, facility: usize, far_prices: &[f64]) -> f64 {
        let Model { rows, costs, tiers, .. } = self.model;
        let (distance, row) = (self.distance(index, facility), self.rows[index]);
        let weight = rows.rate * rows.weights[row];
        let cost = match self.surcharges.get(facility) {
            None => rows.unserved_cost(row),
            Some(_) if distance > self.reaches[tiers.len()] => f64::INFINITY,
            Some(surcharge) => weight * (costs.slope * distance + surcharge),
        };
        let passed = far_prices.iter().zip(&self.reaches).filter(|(_, reach)| distance > **reach);
        passed.fold(cost, |cost, (price, _)| cost + price * weight)
    }

    /// The weight that a pair puts beyond a tier.
    pub(crate) fn far_weight(&self, index: usize, facility: usize, tier: usize) -> f64 {
        let is_far = self.distance(index, facility) > self.reaches[tier];
        f64::from(is_far) * self.model.rows.weights[self.rows[index]]
    }

    /// What some shares cost, and the weight that they put beyond each tier.
    pub(crate) fn totals(&self, shares: &[Share]) -> (f64, Vec<f64>) {
        let sum = |of: &dyn Fn(usize, usize) -> f64| -> f64 {
            shares.iter().map(|it| it.share * of(it.row as usize, it.facility as usize)).sum()
        };
        let far = |tier| sum(&|index, facility| self.far_weight(index, facility, tier));
        let cost = sum(&|index, facility| self.cost(index, facility, &[]));
        (cost, (0..self.model.tiers.len()).map(far).collect())
    }

    pub(crate) fn instance<'b>(&'b self, far_prices: &'b [f64]) -> Instance<'b> {
        Instance::new(&self.loads, self.capacities.clone(), move |index, facility| {
            self.cost(index, facility, far_prices)
        })
    }

    /// The shares as a plan has them.
    pub(crate) fn named(&self, shares: &[Share]) -> Vec<Share> {
        let served = shares.iter().filter(|share| (share.facility as usize) < self.open.len());
        served.map(|share| Share { row: self.rows[share.row as usize] as u32, ..*share }).collect()
    }
}
