//! A run set against the optimum.

use pmedian_altern::altern;
use pmedian_discrete::maranzana;
use pmedian_geom::{Point, match_sites};

use super::Trial;
use crate::record::Run;
use crate::{Error, Trace};

impl Trial<'_> {
    /// ALTERN on the whole map.
    pub(super) fn descend(&self, start: &[Point]) -> Result<Run, Error> {
        let Some(candidates) = self.only_sites() else {
            let end = altern(&self.problem, start).map_err(Error::solver)?;
            return self.measure_from(start, end.sites(), end.cost());
        };
        let end = maranzana(&candidates.costs, &candidates.nearest(start));
        let end = end.map_err(Error::solver)?;
        self.measure_from(start, &candidates.sites(&end.sites), end.cost)
    }

    /// [`Self::measure`], with the distance of the start too.
    pub(super) fn measure_from(
        &self,
        start: &[Point],
        end: &[Point],
        cost: f64,
    ) -> Result<Run, Error> {
        let partners = self.partners(start)?;
        let ordered =
            |sites: &[Point]| in_order(partners.iter().copied().zip(sites.iter().copied()));
        let trace = self.traced.then(|| {
            Box::new(Trace { start: ordered(start), end: ordered(end), sample_sites: vec![] })
        });
        Ok(Run {
            start: Some(self.mean_distance(start, &partners)),
            trace,
            ..self.measure(end, cost)?
        })
    }

    pub(super) fn measure(&self, sites: &[Point], cost: f64) -> Result<Run, Error> {
        let bound = self.optimum.lower_bound;
        if cost < bound {
            return Err(Error::Solver(format!("a run costs {cost}, below the bound {bound}")));
        }
        let to_nearest = |&site: &Point| {
            let distances = self.optimum.sites.iter().map(|&to| self.distance(site, to));
            distances.fold(f64::INFINITY, f64::min)
        };
        let nearest = sites.iter().map(to_nearest).sum::<f64>() / sites.len() as f64;
        let matched = self.mean_distance(sites, &self.partners(sites)?);
        Ok(Run { cost, nearest, matched, ..Run::default() })
    }

    /// The optimal site of each of these, one to one at the least total distance.
    pub(super) fn partners(&self, sites: &[Point]) -> Result<Vec<usize>, Error> {
        match_sites(self.problem.demand().metric(), sites, &self.optimum.sites)
            .ok_or_else(|| Error::solver("a solution cannot be matched with the optimum"))
    }

    fn mean_distance(&self, sites: &[Point], partners: &[usize]) -> f64 {
        let pairs = sites.iter().zip(partners);
        let distances = pairs.map(|(&site, &to)| self.distance(site, self.optimum.sites[to]));
        distances.sum::<f64>() / sites.len() as f64
    }

    fn distance(&self, from: Point, to: Point) -> f64 {
        self.problem.demand().metric().distance(from, to)
    }
}

/// The sites, sorted by the places given with them.
pub(super) fn in_order(placed: impl Iterator<Item = (usize, Point)>) -> Vec<Point> {
    let mut placed: Vec<(usize, Point)> = placed.collect();
    placed.sort_by_key(|&(place, _)| place);
    placed.into_iter().map(|(_, site)| site).collect()
}
