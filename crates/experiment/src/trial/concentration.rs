//! Starts from discrete heuristics, and from the sample solutions' sites as a concentration set.

use std::collections::HashSet;

use pmedian_discrete::{Costs, Effort, Selection, best_among, concentration_set, teitz_bart};
use pmedian_geom::{Point, SeededRng};
use pmedian_sampling::simple_random_sample;

use super::Trial;
use super::gsrs::Solutions;
use crate::Error;
use crate::candidates::{Candidates, key};
use crate::record::Run;

/// With sites anywhere a set is full of near twins, on which branching makes little headway. Its
/// best p are then the best of this many runs of vertex substitution.
const RESTARTS_ANYWHERE: usize = 5;

impl Trial<'_> {
    pub(super) fn teitz_bart(&self, restarts: usize, seed: u64) -> Result<Run, Error> {
        let found = teitz_bart(&self.points().costs, self.problem.p(), restarts, seed);
        self.descend_from_points(&found.map_err(Error::solver)?, 0)
    }

    pub(super) fn heuristic_concentration(&self, restarts: usize, seed: u64) -> Result<Run, Error> {
        let set = concentration_set(&self.points().costs, self.problem.p(), restarts, seed);
        let set = set.map_err(Error::solver)?;
        self.descend_from_best_among(&set.sites, &set.best.sites, set.best.work)
    }

    /// The paper's analogy: the sites of all the sample solutions as a concentration set.
    pub(super) fn concentrate(&self, solutions: &Solutions) -> Result<Run, Error> {
        self.descend_from_set(&different_sites(solutions), solutions.work)
    }

    /// Its control: as many sites, drawn at random from wherever a site may be.
    pub(super) fn concentrate_at_random(
        &self,
        solutions: &Solutions,
        replication: usize,
    ) -> Result<Run, Error> {
        let size = different_sites(solutions).len();
        self.descend_from_set(&self.random_set(size, &mut self.rng(replication)), 0)
    }

    fn random_set(&self, size: usize, rng: &mut SeededRng) -> Vec<Point> {
        if let Some(candidates) = self.only_sites() {
            return candidates.sites(&simple_random_sample(self.problem.demand(), size, rng));
        }
        let sets = std::iter::repeat_with(|| self.region.random_sites(&self.problem, rng));
        sets.flatten().take(size).collect()
    }

    fn descend_from_set(&self, set: &[Point], work: u64) -> Result<Run, Error> {
        let (demand, p) = (self.problem.demand(), self.problem.p().min(set.len()));
        if let Some(candidates) = self.only_sites() {
            let rows = candidates.nearest(set);
            return self.descend_from_best_among(&rows, &rows[..p], work);
        }
        let (points, weights) = (demand.points(), demand.weights());
        let cost = |point: usize, site: usize| {
            weights[point] * demand.metric().distance(points[point], set[site])
        };
        let found = Costs::new(points.len(), set.len(), cost)
            .and_then(|costs| teitz_bart(&costs, p, RESTARTS_ANYWHERE, self.seed))
            .map_err(Error::solver)?;
        let start: Vec<Point> = found.sites.iter().map(|&site| set[site]).collect();
        Ok(Run { set_size: Some(set.len()), ..self.descend(&start)? })
    }

    fn descend_from_best_among(
        &self,
        set: &[usize],
        start: &[usize],
        work: u64,
    ) -> Result<Run, Error> {
        let found = best_among(&self.points().costs, set, start, Effort::default());
        let held = self.only_sites().map(|candidates| {
            let sites = candidates.sites(set);
            self.optimum.sites.iter().filter(|site| sites.contains(site)).count()
        });
        let run = self.descend_from_points(&found.map_err(Error::solver)?, work)?;
        Ok(Run { set_size: Some(set.len()), held, ..run })
    }

    /// ALTERN from what a discrete heuristic found after some earlier work.
    fn descend_from_points(&self, found: &Selection, earlier_work: u64) -> Result<Run, Error> {
        let work = self.only_sites().map(|_| earlier_work + found.work);
        Ok(Run { work, ..self.descend(&self.points().sites(&found.sites))? })
    }

    fn points(&self) -> &Candidates<'_> {
        self.candidates.as_ref().expect("a task of a discrete heuristic has its candidates")
    }
}

fn different_sites(solutions: &Solutions) -> Vec<Point> {
    let mut seen = HashSet::new();
    solutions.all.iter().flatten().copied().filter(|&site| seen.insert(key(site))).collect()
}
