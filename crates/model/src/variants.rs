//! Simpler problems that stand in for a model in a search or a bound.

use pmedian_study::geom::{Demand, Point};
use pmedian_study::{Count, Placement, Site, Study};

use crate::Model;

impl Model<'_> {
    /// The problem of the facilities anywhere, once these of today's sites follow the fixed ones
    /// and the others are closed. There is none if that leaves no room for so many facilities.
    pub fn keeping(&self, candidates: &[usize], count: Count) -> Option<Study> {
        let study = self.study.keeping(candidates).build().ok()?;
        (study.check_count(count).is_ok() && !study.needs_too_many_new(count)).then_some(study)
    }

    /// The problem in which new facilities go only at these positions, which follow the candidates.
    pub fn with_positions(&self, positions: &[Point]) -> Option<Study> {
        let today = self.study.candidates().unwrap_or_default().iter().copied();
        let new = positions.iter().map(|&at| self.study.site(Placement::Anywhere(at)));
        let builder = self.study.to_builder().candidates(today.chain(new).collect::<Vec<Site>>());
        let builder = builder.opening_cost(0.0).handling_cost(0.0).capacity(None).min_load(0.0);
        builder.also_anywhere(false).build().ok()
    }

    /// The problem with no tiers, in which each lane costs more for each that it is beyond.
    pub fn with_priced_lanes(&self, far_prices: &[f64]) -> Option<Study> {
        let (study, beyond_all) = (self.study, far_prices.iter().sum::<f64>());
        let priced = |site: usize, row: usize, cost: f64| {
            let distance = self.distance(self.placement(site), row);
            let passed =
                self.tiers.iter().zip(far_prices).filter(|it| distance > it.0.limit.reach());
            passed.fold(cost, |cost, (_, price)| cost + price).min(1e100)
        };
        let unserved = |costs: &[f64]| costs.iter().map(|cost| cost + beyond_all).collect();
        let builder = study.to_builder().lane_costs(self.costs.table?.mapped(priced));
        let builder = builder.tiers(Vec::new()).service_level(None).max_distance(None);
        builder.unserved_costs(study.unserved_costs().map(unserved)).build().ok()
    }

    /// The same problem, but that rows may be split.
    pub fn with_split_rows(&self) -> Option<Study> {
        self.study.to_builder().split(true).build().ok()
    }

    /// The same problem on merged rows, which may be split. `totals` adds up a figure of the rows
    /// for each of the merged ones.
    pub fn with_merged_rows(
        &self,
        centres: Vec<Point>,
        totals: impl Fn(&dyn Fn(usize) -> f64) -> Vec<f64>,
    ) -> Option<Study> {
        let weights = totals(&|row| self.rows.weights[row]);
        let unserved_costs = self.rows.may_go_unserved().then(|| {
            let costs = totals(&|row| self.rows.unserved_cost(row)).into_iter().zip(&weights);
            costs.map(|(cost, weight)| cost / weight.max(f64::MIN_POSITIVE)).collect::<Vec<_>>()
        });
        let demand = Demand::new(self.rows.demand?.metric(), centres, weights).ok()?;
        let merged = self.study.to_builder().rows(demand, totals(&|row| self.rows.loads[row]));
        merged.unserved_costs(unserved_costs).split(self.has_capacity).build().ok()
    }
}
