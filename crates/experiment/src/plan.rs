//! An experiment cut into instances and tasks.

use std::fmt;
use std::ops::Range;

use pmedian_geom::{Demand, Problem};

use crate::maps::{draw_maps, named_seed};
use crate::sampler::Sampler;
use crate::{Config, Design, Error, MapId, Results, Rival, Start};

/// The runs in one task: small enough to lose to a kill, and large enough to be worth a file.
const RUNS_PER_TASK: usize = 50;
const RANDOM_STARTS_PER_TASK: usize = 1000;

/// One p-median problem. As text: `uniform-1-strong-p5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Instance {
    /// Its demand.
    pub map: MapId,
    /// Its number of facilities.
    pub p: usize,
}

impl fmt::Display for Instance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-p{}", self.map, self.p)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Work {
    Control,
    /// Every grouping, from the same sample solutions.
    Gsrs(Design),
    Rival(Rival),
    Audit(Design),
}

/// Some replications of one kind on one instance. Its text is unique, and fit for a file name.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub(crate) instance: Instance,
    pub(crate) work: Work,
    /// Replications, or the samples of an audit.
    pub(crate) range: Range<usize>,
}

impl Task {
    /// The problem that it works on.
    pub fn instance(&self) -> Instance {
        self.instance
    }

    /// What it does, whatever the instance: `random`, `gsrs-6x6-own-100`, `audit-6x6-own-100`, or
    /// a rival's text.
    pub fn method(&self) -> String {
        match self.work {
            Work::Control => Start::Random.name(),
            Work::Gsrs(design) => format!("gsrs-{design}"),
            Work::Rival(rival) => rival.to_string(),
            Work::Audit(design) => format!("audit-{design}"),
        }
    }

    /// Whether it checks the sample solver, and makes no runs.
    #[doc(hidden)]
    pub fn is_audit(&self) -> bool {
        matches!(self.work, Work::Audit(_))
    }

    /// Which replications it runs, or which samples it audits, counted from 0.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The same task, cut down to the first of its range.
    #[doc(hidden)]
    pub fn first(&self) -> Self {
        Self { range: self.range.start..self.range.start + 1, ..self.clone() }
    }
}

impl fmt::Display for Task {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}_{}_{}", self.instance, self.method(), self.range.start)
    }
}

/// A checked configuration with its maps.
#[derive(Clone, Debug)]
pub struct Experiment {
    config: Config,
    maps: Vec<(MapId, Demand)>,
}

impl Experiment {
    /// Checks the settings and draws the maps.
    pub fn new(config: Config) -> Result<Self, Error> {
        config.check()?;
        let maps = draw_maps(&config)?;
        let most = config.p.iter().copied().max().unwrap_or(0);
        for (map, demand) in &maps {
            for design in config.designs() {
                let drawn = Sampler::new(demand, design).size();
                if drawn <= most {
                    let problem = format!(
                        "has {}, which draws {drawn} points from map {map}, but p = {most} needs more",
                        design.sampling
                    );
                    return Err(Error::setting("strata", problem));
                }
            }
        }
        Ok(Self { config, maps })
    }

    /// The settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Each map under each surface.
    pub fn maps(&self) -> &[(MapId, Demand)] {
        &self.maps
    }

    /// Each map under each surface with each p.
    pub fn instances(&self) -> Vec<Instance> {
        let of_map = |map| self.config.p.iter().map(move |&p| Instance { map, p });
        self.maps.iter().flat_map(|&(map, _)| of_map(map)).collect()
    }

    /// All the work but the optima, in a fixed order.
    pub fn tasks(&self) -> Vec<Task> {
        let Config { replications, random_starts, audit_samples, .. } = self.config;
        let mut works = vec![(Work::Control, random_starts, RANDOM_STARTS_PER_TASK)];
        for design in self.config.designs() {
            works.push((Work::Gsrs(design), replications, RUNS_PER_TASK));
            works.push((Work::Audit(design), audit_samples, RUNS_PER_TASK));
        }
        let rivals = self.config.rivals.iter();
        works.extend(rivals.map(|&rival| (Work::Rival(rival), replications, RUNS_PER_TASK)));
        let mut tasks = Vec::new();
        for instance in self.instances() {
            for &(work, count, step) in &works {
                let ranges = (0..count).step_by(step).map(|from| from..count.min(from + step));
                tasks.extend(ranges.map(|range| Task { instance, work, range }));
            }
        }
        tasks
    }

    /// The instance whose sites are kept for Figure 4: the first map under its most autocorrelated
    /// surface, with the p nearest to the paper's 4.
    pub fn figure_4_instance(&self) -> Instance {
        self.shown_instance(4)
    }

    /// Likewise for Figure 6, with the p nearest to 5.
    pub fn figure_6_instance(&self) -> Instance {
        self.shown_instance(5)
    }

    fn shown_instance(&self, wanted: usize) -> Instance {
        let surface = self.config.surfaces.iter().copied().max().unwrap_or_default();
        let p = self.config.p.iter().copied().min_by_key(|p| p.abs_diff(wanted)).unwrap_or(wanted);
        Instance { map: MapId { surface, ..self.maps[0].0 }, p }
    }

    /// Proves every optimum and runs every task, one after another.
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

    pub(crate) fn problem(&self, instance: Instance) -> Result<Problem<'_>, Error> {
        let found = self.maps.iter().find(|(map, _)| *map == instance.map);
        let (_, demand) = found.ok_or_else(|| Error::Foreign(instance.to_string()))?;
        Problem::new(demand, instance.p).map_err(Error::solver)
    }

    /// The seed of one kind of work on an instance.
    pub(crate) fn seed(&self, instance: Instance, kind: impl fmt::Display) -> u64 {
        named_seed(self.config.seed, &format!("{instance}_{kind}"))
    }
}
