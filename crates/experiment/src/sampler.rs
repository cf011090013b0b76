//! Samples of one map under one design.

use pmedian_geom::{Bounds, Demand, SeededRng};
use pmedian_sampling::{Strata, simple_random_sample};

use crate::{Design, Error, Sampling, Weights};

pub(crate) struct Sampler<'a> {
    demand: &'a Demand,
    design: Design,
    /// None for simple random samples.
    strata: Option<Strata>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(demand: &'a Demand, design: Design) -> Self {
        let strata = match design.sampling {
            Sampling::Stratified(grid) => Some(Strata::within(demand, Bounds::UNIT_SQUARE, grid)),
            Sampling::Simple(_) => None,
        };
        Self { demand, design, strata }
    }

    /// The number of points in each sample.
    pub(crate) fn size(&self) -> usize {
        let simple = self.design.sampling.size().min(self.demand.points().len());
        self.strata.as_ref().map_or(simple, Strata::count)
    }

    pub(crate) fn draw(&self, rng: &mut SeededRng) -> Result<Demand, Error> {
        let rows = match &self.strata {
            Some(strata) => strata.draw(rng),
            None => simple_random_sample(self.demand, self.size(), rng),
        };
        let weights = match (&self.strata, self.design.weights) {
            (Some(strata), Weights::StratumTotal) => strata.totals().to_vec(),
            _ => rows.iter().map(|&row| self.demand.weights()[row]).collect(),
        };
        let points = rows.iter().map(|&row| self.demand.points()[row]).collect();
        Demand::new(self.demand.metric(), points, weights).map_err(Error::solver)
    }
}
