//! The paper's two steps: average sample solutions into a start, then run ALTERN from it.

use std::cell::OnceCell;

use pmedian_altern::altern;
use pmedian_discrete::{Costs, teitz_bart};
use pmedian_exact::ProofOptions;
use pmedian_geom::{Point, Problem, Solution, Unmonitored, seeded_rng};
use pmedian_sampling::SiteGroups;
use pmedian_search::solve_sample;
use rand::RngExt;

use super::Trial;
use super::measure::in_order;
use crate::candidates::Candidates;
use crate::record::{AuditedSample, Run};
use crate::sampler::Sampler;
use crate::{Error, Grouping, Method, Optimum};

/// The replications whose sample solutions Figure 4 shows.
const TRACED_REPLICATIONS: usize = 5;

/// The solutions of one replication's samples.
pub(super) struct Solutions {
    pub(super) all: Vec<Vec<Point>>,
    /// With sites at the points, the costs that were read to solve them.
    pub(super) work: u64,
    /// The index of the one that costs least on all the points, once a grouping has asked.
    cheapest: OnceCell<usize>,
}

impl Solutions {
    pub(super) fn new(all: Vec<Vec<Point>>, work: u64) -> Self {
        Self { all, work, cheapest: OnceCell::new() }
    }
}

impl Trial<'_> {
    /// A run for each grouping, all from the same sample solutions.
    pub(super) fn gsrs(&self, sampler: &Sampler, replication: usize) -> Result<Vec<Run>, Error> {
        let solutions = self.solve_samples(sampler, replication)?;
        let run = |&grouping| match grouping {
            Grouping::CheapestSample => self.descend(self.cheapest(&solutions)),
            Grouping::Concentration => self.concentrate(&solutions),
            Grouping::PlaceboConcentration => self.concentrate_at_random(&solutions, replication),
            _ => self.descend_from_means(&solutions, grouping, replication),
        };
        self.config.groupings.iter().map(run).collect()
    }

    pub(super) fn custom(
        &self,
        method: &Method,
        sampler: &Sampler,
        replication: usize,
    ) -> Result<Run, Error> {
        let blame = |step: &str, cause| Error::Method {
            name: method.name,
            problem: format!("has a {step} that gave wrong sites: {cause}"),
        };
        let solutions = self.solve_samples(sampler, replication)?;
        let start = match &method.grouping {
            Some(group) => group(&self.problem, &solutions.all),
            None => self.group(&solutions, Grouping::Blind)?.means().to_vec(),
        };
        self.problem.check_new_sites(&start).map_err(|cause| blame("grouping", cause))?;
        let end = match &method.heuristic {
            Some(improve) => {
                self.problem.evaluate(&improve(&self.problem, &start, &mut self.rng(replication)))
            }
            None => altern(&self.problem, &start),
        };
        let end = end.map_err(|cause| blame("heuristic", cause))?;
        self.measure_from(&start, end.sites(), end.cost())
    }

    pub(super) fn audit(&self, sampler: &Sampler, index: usize) -> Result<AuditedSample, Error> {
        let samples = sampler.design.samples;
        let (fast, exact) = self.solve_sample(sampler, index / samples, index % samples, true)?;
        let exact = exact.expect("a proof was asked for").cost;
        Ok(AuditedSample { fast: fast.cost(), exact })
    }

    fn solve_samples(&self, sampler: &Sampler, replication: usize) -> Result<Solutions, Error> {
        if let Some(candidates) = self.only_sites() {
            return self.solve_samples_at_points(candidates, sampler, replication);
        }
        let solve = |sample| {
            let (fast, exact) =
                self.solve_sample(sampler, replication, sample, self.config.exact_samples)?;
            Ok(exact.map_or_else(|| fast.sites().to_vec(), |exact| exact.sites))
        };
        Ok(Solutions::new((0..sampler.design.samples).map(solve).collect::<Result<_, Error>>()?, 0))
    }

    fn solve_samples_at_points(
        &self,
        candidates: &Candidates,
        sampler: &Sampler,
        replication: usize,
    ) -> Result<Solutions, Error> {
        let (mut all, mut work) = (Vec::new(), 0);
        for sample in 0..sampler.design.samples {
            let mut rng = seeded_rng(self.seed, &[replication as u64, sample as u64]);
            let (rows, weights) = sampler.draw_rows(&mut rng);
            let cost = |point: usize, site: usize| {
                weights[point] * candidates.distances.at(rows[site])[rows[point]]
            };
            let found = Costs::new(rows.len(), rows.len(), cost)
                .and_then(|costs| teitz_bart(&costs, self.problem.p(), 1, rng.random()))
                .map_err(Error::solver)?;
            work += found.work + (rows.len() * rows.len()) as u64;
            all.push(candidates.sites(&Vec::from_iter(found.sites.iter().map(|&site| rows[site]))));
        }
        Ok(Solutions::new(all, work))
    }

    /// Draws one sample and solves it by the fast search, and then with a proof if asked.
    fn solve_sample(
        &self,
        sampler: &Sampler,
        replication: usize,
        sample: usize,
        exactly: bool,
    ) -> Result<(Solution, Option<Optimum>), Error> {
        let mut rng = seeded_rng(self.seed, &[replication as u64, sample as u64]);
        let demand = sampler.draw(&mut rng)?;
        let problem = Problem::new(&demand, self.problem.p()).map_err(Error::solver)?;
        let fast = solve_sample(&problem, &mut rng);
        let options = ProofOptions::default().with_gap(self.config.gap).with_seed(self.seed);
        let exact = exactly.then(|| Optimum::prove(&problem, fast.sites(), options.for_sample()));
        Ok((fast, exact.transpose()?))
    }

    /// The solution that costs least on all the points, of those that have the most sites.
    fn cheapest<'a>(&self, Solutions { all, cheapest, .. }: &'a Solutions) -> &'a [Point] {
        let cost = |sites: &[Point]| match self.only_sites() {
            Some(candidates) => candidates.cost(sites).unwrap_or(f64::INFINITY),
            None => self.problem.demand().cost(sites),
        };
        &all[*cheapest.get_or_init(|| {
            let most = all.iter().map(Vec::len).max();
            let largest = (0..all.len()).filter(|&index| Some(all[index].len()) == most);
            let costed = largest.map(|index| (cost(&all[index]), index));
            costed.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, index)| index)
        })]
    }

    fn group(&self, solutions: &Solutions, grouping: Grouping) -> Result<SiteGroups, Error> {
        let (metric, all) = (self.problem.demand().metric(), &solutions.all);
        let groups = match grouping {
            Grouping::Oracle => SiteGroups::around(metric, all, &self.optimum.sites),
            Grouping::Cheapest => SiteGroups::around(metric, all, self.cheapest(solutions)),
            _ => SiteGroups::blind(metric, all, &Unmonitored),
        };
        groups.ok_or_else(|| Error::solver("a sample solution is not valid"))
    }

    pub(super) fn descend_from_means(
        &self,
        solutions: &Solutions,
        grouping: Grouping,
        replication: usize,
    ) -> Result<Run, Error> {
        let groups = self.group(solutions, grouping)?;
        let mut run = self.descend(groups.means())?;
        let partners = match grouping {
            Grouping::Oracle => (0..self.problem.p()).collect(),
            _ => self.partners(groups.means())?,
        };
        let targets: Vec<Point> = partners.iter().map(|&site| self.optimum.sites[site]).collect();
        run.spread = groups
            .standard_distance_about(&targets)
            .map(|about_optimum| [groups.standard_distance(), about_optimum]);
        if let Some(trace) = run.trace.as_mut().filter(|_| replication < TRACED_REPLICATIONS) {
            let mut members = groups.members().map(|(group, site)| (partners[group], site));
            for solution in &solutions.all {
                trace.sample_sites.extend(in_order(members.by_ref().take(solution.len())));
            }
        }
        Ok(run)
    }
}
