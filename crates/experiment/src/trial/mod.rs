//! One task's runs: make a start, improve it on all the points, and measure the result.

use pmedian_exact::ProofOptions;
use pmedian_geom::{Problem, SeededRng, Unmonitored, seeded_rng};
use pmedian_search::{SearchOptions, search};

use crate::candidates::Candidates;
use crate::record::{Records, Run};
use crate::sampler::Sampler;
use crate::task::Work;
use crate::{
    Batch, Config, Error, Experiment, Instance, Optimum, Region, Results, Rival, Sites, Task,
};

mod concentration;
mod controls;
mod gsrs;
mod measure;

impl Experiment {
    /// Proves every optimum and runs every task, one after another.
    ///
    /// # Errors
    /// If a proof or a task fails, as when a [`Method`](crate::Method) gives an invalid answer.
    pub fn run_all(&self) -> Result<Results, Error> {
        let (mut optima, mut batches) = (Vec::new(), Vec::new());
        for tasks in self.tasks().chunk_by(|a, b| a.instance == b.instance) {
            let optimum = self.optimum(tasks[0].instance)?;
            for task in tasks {
                batches.push(self.run(task, &optimum)?);
            }
            optima.push(optimum);
        }
        Results::new(self, optima, &batches)
    }

    /// Solves an instance, with a proof.
    ///
    /// # Errors
    /// If the instance is not this experiment's, or the proof fails.
    pub fn optimum(&self, instance: Instance) -> Result<Optimum, Error> {
        let problem = self.problem(instance)?;
        if self.config.sites == Sites::Points {
            return self.optimum_at_points(problem.demand(), instance.p);
        }
        let seed = self.seed(instance, "optimum");
        let start = search(&problem, &SearchOptions::default().with_seed(seed), &Unmonitored);
        Optimum::prove(
            &problem,
            start.sites(),
            ProofOptions::default().with_gap(self.config.gap).with_seed(seed),
        )
    }

    /// Runs a task, given the optimum of its instance.
    ///
    /// The optimum serves to measure the runs, and to group the sites of `gsrs-oracle` and the
    /// placebo. No solver sees it.
    ///
    /// # Errors
    ///
    /// If the task or the optimum is another experiment's, if a step gives invalid sites, or if a
    /// run costs less than the optimum's bound.
    pub fn run(&self, task: &Task, optimum: &Optimum) -> Result<Batch, Error> {
        let instance = task.instance;
        if optimum.sites.len() != instance.p {
            return Err(Error::Foreign(format!("the optimum given for {instance}")));
        }
        let problem = self.problem(instance)?;
        let uses_points = self.config.sites == Sites::Points
            || matches!(task.work, Work::Rival(Rival::TeitzBart(_) | Rival::Concentration(_)));
        let trial = Trial {
            candidates: uses_points.then(|| self.candidates(problem.demand())).transpose()?,
            config: self.config(),
            region: self.region,
            problem,
            optimum,
            // Whatever has a design shares its seed, and so its very samples.
            seed: match task.work {
                Work::Gsrs(design) | Work::Audit(design) | Work::Custom(_, design) => {
                    self.seed(instance, design)
                }
                Work::Random | Work::Control(_) | Work::Rival(_) => {
                    self.seed(instance, task.method())
                }
            },
            traced: [self.figure_4_instance(), self.figure_6_instance()].contains(&instance),
        };
        let each = |run: &dyn Fn(usize) -> Result<Vec<Run>, Error>| {
            task.range().map(run).collect::<Result<_, _>>().map(Records::Runs)
        };
        let sampler = |design| Sampler::new(trial.problem.demand(), self.region, design);
        let records = match task.work {
            Work::Random => each(&|index| Ok(vec![trial.random(index)?])),
            Work::Control(control) => each(&|index| Ok(vec![trial.control(control, index)?])),
            Work::Rival(rival) => each(&|index| Ok(vec![trial.rival(rival, index)?])),
            Work::Gsrs(design) => {
                let sampler = sampler(design);
                each(&|index| trial.gsrs(&sampler, index))
            }
            Work::Custom(name, design) => {
                let method = self.methods.iter().find(|method| method.name == name);
                let method = method.ok_or_else(|| Error::Foreign(task.to_string()))?;
                let sampler = sampler(design).drawing_as(method);
                each(&|index| Ok(vec![trial.custom(method, &sampler, index)?]))
            }
            Work::Audit(design) => {
                let sampler = sampler(design);
                let audits = task.range().map(|index| trial.audit(&sampler, index));
                audits.collect::<Result<_, _>>().map(Records::Audit)
            }
        }?;
        Ok(Batch { records })
    }
}

struct Trial<'a> {
    config: &'a Config,
    region: Region,
    problem: Problem<'a>,
    /// The points as candidates, if the sites or this task's heuristic are held to them.
    candidates: Option<Candidates<'a>>,
    optimum: &'a Optimum,
    seed: u64,
    /// Whether a figure shows the sites of this instance.
    traced: bool,
}

impl Trial<'_> {
    /// The candidates, if every site must be one.
    fn only_sites(&self) -> Option<&Candidates<'_>> {
        self.candidates.as_ref().filter(|_| self.config.sites == Sites::Points)
    }

    fn rng(&self, replication: usize) -> SeededRng {
        seeded_rng(self.seed, &[replication as u64])
    }
}
