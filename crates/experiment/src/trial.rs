//! The paper's two steps: average sample solutions into a start, then run ALTERN from it.

use pmedian_altern::altern;
use pmedian_geom::{
    Bounds, Metric, Point, Problem, SeededRng, Solution, Unmonitored, derive_seed, match_sites,
    seeded_rng,
};
use pmedian_sampling::SiteGroups;
use pmedian_search::{SearchOptions, random_start, search, solve_sample, spread_start};

use crate::plan::Work;
use crate::record::{AuditedSample, Records, Run};
use crate::sampler::Sampler;
use crate::{Batch, Config, Design, Error, Experiment, Grouping, Optimum, Rival, Task, Trace};

const PLANE: Metric = Metric::Euclidean;

/// The replications whose sample solutions Figure 4 shows.
const TRACED_REPLICATIONS: usize = 5;

impl Experiment {
    /// Runs a task, given the optimum of its instance.
    ///
    /// The optimum serves to measure the runs and for oracle grouping. No solver sees it.
    pub fn run(&self, task: &Task, optimum: &Optimum) -> Result<Batch, Error> {
        let instance = task.instance;
        if optimum.sites.len() != instance.p {
            return Err(Error::Foreign(format!("the optimum given for {instance}")));
        }
        let trial = Trial {
            config: self.config(),
            problem: self.problem(instance)?,
            optimum,
            // An audit has the seed of the runs, and so their very samples.
            seed: match task.work {
                Work::Gsrs(design) | Work::Audit(design) => self.seed(instance, design),
                Work::Control | Work::Rival(_) => self.seed(instance, task.method()),
            },
            traced: [self.figure_4_instance(), self.figure_6_instance()].contains(&instance),
        };
        let each = |run: &dyn Fn(usize) -> Result<Vec<Run>, Error>| {
            task.range().map(run).collect::<Result<_, _>>().map(Records::Runs)
        };
        let records = match task.work {
            Work::Control => each(&|index| Ok(vec![trial.control(index)?])),
            Work::Rival(rival) => each(&|index| Ok(vec![trial.rival(rival, index)?])),
            Work::Gsrs(design) => {
                let sampler = Sampler::new(trial.problem.demand(), design);
                each(&|index| trial.gsrs(&sampler, design, index))
            }
            Work::Audit(design) => {
                let sampler = Sampler::new(trial.problem.demand(), design);
                let audits = task.range().map(|index| trial.audit(&sampler, design, index));
                audits.collect::<Result<_, _>>().map(Records::Audit)
            }
        }?;
        Ok(Batch { records })
    }
}

struct Trial<'a> {
    config: &'a Config,
    problem: Problem<'a>,
    optimum: &'a Optimum,
    seed: u64,
    traced: bool,
}

impl Trial<'_> {
    fn control(&self, replication: usize) -> Result<Run, Error> {
        let mut rng = seeded_rng(self.seed, &[replication as u64]);
        self.descend(&random_start(&self.problem, Bounds::UNIT_SQUARE, &mut rng))
    }

    fn gsrs(
        &self,
        sampler: &Sampler,
        design: Design,
        replication: usize,
    ) -> Result<Vec<Run>, Error> {
        let solve = |sample| {
            let (fast, exact) =
                self.solve_sample(sampler, replication, sample, self.config.exact_samples)?;
            Ok(exact.map_or_else(|| fast.sites().to_vec(), |exact| exact.sites))
        };
        let solutions = (0..design.samples).map(solve).collect::<Result<Vec<_>, Error>>()?;
        let run = |grouping: &Grouping| {
            let groups = match grouping {
                Grouping::Oracle => SiteGroups::around(PLANE, &solutions, &self.optimum.sites),
                Grouping::Blind => SiteGroups::blind(PLANE, &solutions, &Unmonitored),
            };
            let groups = groups.ok_or_else(|| Error::solver("a sample solution is not valid"))?;
            self.descend_from_means(&groups, *grouping, replication)
        };
        self.config.groupings.iter().map(run).collect()
    }

    fn audit(
        &self,
        sampler: &Sampler,
        design: Design,
        index: usize,
    ) -> Result<AuditedSample, Error> {
        let (fast, exact) =
            self.solve_sample(sampler, index / design.samples, index % design.samples, true)?;
        let exact = exact.expect("a proof was asked for").cost;
        Ok(AuditedSample { fast: fast.cost(), exact })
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
        let exact =
            exactly.then(|| Optimum::prove(&problem, fast.sites(), self.config.gap, self.seed));
        Ok((fast, exact.transpose()?))
    }

    fn rival(&self, rival: Rival, replication: usize) -> Result<Run, Error> {
        let seed = derive_seed(self.seed, &[replication as u64]);
        let best_of = |starts: usize, start: &dyn Fn(&mut SeededRng) -> Vec<Point>| {
            let run = |index| altern(&self.problem, &start(&mut seeded_rng(seed, &[index as u64])));
            (1..starts).try_fold(run(0)?, |best, index| {
                run(index).map(|next| if next.cost() < best.cost() { next } else { best })
            })
        };
        let solution = match rival {
            Rival::Random(starts) => {
                best_of(starts, &|rng| random_start(&self.problem, Bounds::UNIT_SQUARE, rng))
            }
            Rival::Spread(starts) => best_of(starts, &|rng| spread_start(&self.problem, rng)),
            Rival::Search(effort) => {
                let options = SearchOptions::default().with_seed(seed).with_effort(effort);
                Ok(search(&self.problem, &options, &Unmonitored))
            }
        };
        self.measure(&solution.map_err(Error::solver)?)
    }

    fn descend_from_means(
        &self,
        groups: &SiteGroups,
        grouping: Grouping,
        replication: usize,
    ) -> Result<Run, Error> {
        let mut run = self.descend(groups.means())?;
        let partners = match grouping {
            Grouping::Oracle => (0..self.problem.p()).collect(),
            Grouping::Blind => self.partners(groups.means())?,
        };
        let targets: Vec<Point> = partners.iter().map(|&site| self.optimum.sites[site]).collect();
        run.spread = groups
            .standard_distance_about(&targets)
            .map(|about_optimum| [groups.standard_distance(), about_optimum]);
        if let Some(trace) = run.trace.as_mut().filter(|_| replication < TRACED_REPLICATIONS) {
            let members: Vec<(usize, Point)> = groups.members().collect();
            for solution in members.chunks(partners.len()) {
                let placed = solution.iter().map(|&(group, site)| (partners[group], site));
                trace.sample_sites.extend(in_order(placed));
            }
        }
        Ok(run)
    }

    /// ALTERN on the whole map.
    fn descend(&self, start: &[Point]) -> Result<Run, Error> {
        let end = altern(&self.problem, start).map_err(Error::solver)?;
        let partners = self.partners(start)?;
        let ordered =
            |sites: &[Point]| in_order(partners.iter().copied().zip(sites.iter().copied()));
        let trace = self.traced.then(|| {
            Box::new(Trace {
                start: ordered(start),
                end: ordered(end.sites()),
                sample_sites: vec![],
            })
        });
        Ok(Run { start: Some(self.mean_distance(start, &partners)), trace, ..self.measure(&end)? })
    }

    fn measure(&self, solution: &Solution) -> Result<Run, Error> {
        let (cost, sites, bound) = (solution.cost(), solution.sites(), self.optimum.lower_bound);
        if cost < bound {
            return Err(Error::Solver(format!("a run costs {cost}, below the bound {bound}")));
        }
        let to_nearest = |&site: &Point| {
            let distances = self.optimum.sites.iter().map(|&to| PLANE.distance(site, to));
            distances.fold(f64::INFINITY, f64::min)
        };
        let nearest = sites.iter().map(to_nearest).sum::<f64>() / sites.len() as f64;
        let matched = self.mean_distance(sites, &self.partners(sites)?);
        Ok(Run { cost, nearest, matched, start: None, spread: None, trace: None })
    }

    /// The optimal site of each of these, one to one at the least total distance.
    fn partners(&self, sites: &[Point]) -> Result<Vec<usize>, Error> {
        match_sites(PLANE, sites, &self.optimum.sites)
            .ok_or_else(|| Error::solver("a solution cannot be matched with the optimum"))
    }

    fn mean_distance(&self, sites: &[Point], partners: &[usize]) -> f64 {
        let pairs = sites.iter().zip(partners);
        let distances = pairs.map(|(&site, &to)| PLANE.distance(site, self.optimum.sites[to]));
        distances.sum::<f64>() / sites.len() as f64
    }
}

fn in_order(placed: impl Iterator<Item = (usize, Point)>) -> Vec<Point> {
    let mut placed: Vec<(usize, Point)> = placed.collect();
    placed.sort_by_key(|&(place, _)| place);
    placed.into_iter().map(|(_, site)| site).collect()
}
