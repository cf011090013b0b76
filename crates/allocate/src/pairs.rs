//! The pairs of a row with demand and an open facility, with their distances and costs.

use pmedian_core::chord_squared;
use pmedian_model::{Model, Vector};
use pmedian_study::{Placement, Share};

use crate::instance::{Instance, eased, grain, usable};

/// Rows are counted among those with demand. Where they may go unserved, that is one more facility
/// after the open ones.
pub(crate) struct Pairs<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) open: Vec<Placement>,
    pub(crate) rows: Vec<usize>,
    pub(crate) loads: Vec<f64>,
    pub(crate) capacities: Vec<f64>,
    pub(crate) min_loads: Vec<f64>,
    /// The open sources, if they are shared and have not been charged for.
    pub(crate) sources: Vec<usize>,
    /// For each facility, what a unit of weight from each of those costs beyond its surcharge.
    pub(crate) premiums: Vec<Vec<f64>>,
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
        let min_loads = sites()
            .map(|site| if model.rows.split { site.min_load } else { eased(site.min_load) })
            .collect();
        let (sources, premiums) = (Vec::new(), Vec::new());
        Self {
            model,
            open,
            rows,
            loads,
            capacities,
            min_loads,
            sources,
            premiums,
            surcharges,
            reaches,
            vectors,
        }
    }

    pub(crate) fn with_sources(self, sources: &[usize]) -> Self {
        let premiums = |&at: &Placement| {
            let all = self.model.supply.premiums(at);
            sources.iter().map(|&source| all[source]).collect()
        };
        Self {
            sources: sources.to_vec(),
            premiums: self.open.iter().map(premiums).collect(),
            ..self
        }
    }

    /// Each facility's cheapest open source at these prices on their capacities, and what that costs.
    pub(crate) fn cheapest_sources(&self, prices: &[f64]) -> Vec<(usize, f64)> {
        let cheapest = |premiums: &Vec<f64>| {
            let offers = premiums.iter().zip(prices).map(|(premium, price)| premium + price);
            offers.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY))
        };
        self.premiums.iter().map(cheapest).collect()
    }

    /// Makes that a part of each facility's surcharge, which leaves a problem with no sources.
    pub(crate) fn charge_for(&mut self, prices: &[f64]) {
        for (at, (_, charge)) in self.cheapest_sources(prices).into_iter().enumerate() {
            self.surcharges[at] += charge;
        }
        (self.sources, self.premiums) = (Vec::new(), Vec::new());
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
        let Model { rows, tiers, .. } = self.model;
        let (distance, row) = (self.distance(index, facility), self.rows[index]);
        let weight = rows.rate * rows.weights[row];
        let cost = match self.surcharges.get(facility) {
            None => rows.unserved_cost(row),
            Some(_) if distance > self.reaches[tiers.len()] => f64::INFINITY,
            Some(surcharge) => match self.model.paid(self.open[facility], row, distance) {
                f64::INFINITY => f64::INFINITY,
                _ if weight == 0.0 => 0.0,
                paid => weight * (paid + surcharge),
            },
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
        self.instance_with(move |index, facility| self.cost(index, facility, far_prices))
    }

    pub(crate) fn instance_with<'b>(
        &'b self,
        cost: impl Fn(usize, usize) -> f64 + Sync + 'b,
    ) -> Instance<'b> {
        Instance::new(&self.loads, self.capacities.clone(), cost)
            .with_min_loads(self.min_loads.iter().copied())
    }

    /// The shares as a plan has them.
    pub(crate) fn named(&self, shares: &[Share]) -> Vec<Share> {
        let served = shares.iter().filter(|share| (share.facility as usize) < self.open.len());
        served.map(|share| Share { row: self.rows[share.row as usize] as u32, ..*share }).collect()
    }
}
