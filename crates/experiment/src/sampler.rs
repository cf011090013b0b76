//! Samples of one map under one design.

use pmedian_geom::{Demand, SeededRng};
use pmedian_sampling::{Strata, simple_random_sample};

use crate::{Design, Error, Method, Region, Sampling, Weights};

pub(crate) struct Sampler<'a> {
    demand: &'a Demand,
    pub(crate) design: Design,
    /// None for simple random samples.
    strata: Option<Strata>,
    method: Option<&'a Method>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(demand: &'a Demand, region: Region, design: Design) -> Self {
        let strata = match design.sampling {
            Sampling::Stratified(grid) => Some(region.strata(demand, grid)),
            Sampling::Simple(_) => None,
        };
        Self { demand, design, strata, method: None }
    }

    /// Draws with the method's own sampler, if it has one.
    pub(crate) fn drawing_as(self, method: &'a Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// The number of points in each sample of the design.
    pub(crate) fn size(&self) -> usize {
        let simple = self.design.sampling.size().min(self.demand.points().len());
        self.strata.as_ref().map_or(simple, Strata::count)
    }

    pub(crate) fn draw(&self, rng: &mut SeededRng) -> Result<Demand, Error> {
        if let Some(&Method { name, sampler: Some(ref draw), .. }) = self.method {
            let (rows, weights): (Vec<_>, _) = draw(self.demand, rng).into_iter().unzip();
            return self.sample(&rows, weights).map_err(|cause| Error::Method {
                name,
                problem: format!("has a sampler that gave a wrong sample: {cause}"),
            });
        }
        let (rows, weights) = self.draw_rows(rng);
        self.sample(&rows, weights).map_err(Error::Solver)
    }

    /// The points of a sample of the design, with what each weighs there.
    pub(crate) fn draw_rows(&self, rng: &mut SeededRng) -> (Vec<usize>, Vec<f64>) {
        let rows = match &self.strata {
            Some(strata) => strata.draw(rng),
            None => simple_random_sample(self.demand, self.size(), rng),
        };
        let weights = match (&self.strata, self.design.weights) {
            (Some(strata), Weights::StratumTotal) => strata.totals().to_vec(),
            _ => rows.iter().map(|&row| self.demand.weights()[row]).collect(),
        };
        (rows, weights)
    }

    fn sample(&self, rows: &[usize], weights: Vec<f64>) -> Result<Demand, String> {
        let points = self.demand.points();
        if let Some(row) = rows.iter().find(|&&row| row >= points.len()) {
            return Err(format!("there is no point {row}"));
        }
        Demand::new(self.demand.metric(), rows.iter().map(|&row| points[row]).collect(), weights)
            .map_err(|cause| cause.to_string())
    }
}
