//! An experiment cut into instances and tasks.

use std::fmt;

use pmedian_discrete::Costs;
use pmedian_geom::{Demand, Problem};

use crate::maps::{draw_maps, named_seed};
use crate::sampler::Sampler;
use crate::task::Work;
use crate::{Config, Error, Instance, MapId, Method, Prover, Region, Start, Task};

/// The runs in one task: small enough to lose to a kill, and large enough to be worth a file.
const RUNS_PER_TASK: usize = 50;
const RANDOM_STARTS_PER_TASK: usize = 1000;

/// A checked configuration with its maps.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) config: Config,
    pub(crate) region: Region,
    pub(crate) maps: Vec<(MapId, Demand)>,
    pub(crate) methods: Vec<Method>,
    /// Between the points of given demand, unless they are straight.
    pub(crate) distances: Option<Costs>,
    pub(crate) prover: Option<Prover>,
}

impl Experiment {
    /// Checks the settings and draws the maps.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or a sample would have no more points than p.
    pub fn new(config: Config) -> Result<Self, Error> {
        config.check()?;
        if config.demand.is_some() {
            return Err(Error::setting("demand", "is set, but no demand was given to run on"));
        }
        if config.threshold > 2.0 {
            let problem = format!("is {}, but is at most 2 in the unit square", config.threshold);
            return Err(Error::setting("threshold", problem));
        }
        let (maps, region) = (draw_maps(&config)?, Region::UNIT_SQUARE);
        let most = config.p.iter().copied().max().unwrap_or(0);
        for (map, demand) in &maps {
            for design in config.designs() {
                let drawn = Sampler::new(demand, region, design).size();
                if drawn <= most {
                    let problem = format!(
                        "has {}, which draws {drawn} points from map {map}, but p = {most} needs more",
                        design.sampling
                    );
                    return Err(Error::setting("strata", problem));
                }
            }
        }
        Ok(Self { config, region, maps, methods: Vec::new(), distances: None, prover: None })
    }

    /// Adds a method, which runs [`Config::replications`] times on each instance.
    ///
    /// # Errors
    ///
    /// If its name is taken or is not made of letters, digits and hyphens, if its design has no
    /// samples, or if sites are not anywhere.
    pub fn with_method(mut self, method: Method) -> Result<Self, Error> {
        let name = method.name;
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        let problem = if name.is_empty() || !is_plain {
            "needs a name of letters, digits and hyphens"
        } else if self.starts().iter().any(|start| start.name() == name)
            || self.tasks().iter().any(|task| task.method() == name)
        {
            "has the name of another"
        } else if method.design.samples == 0 {
            "needs at least one sample"
        } else if !self.config.sites.is_anywhere() {
            "needs sites anywhere"
        } else {
            self.methods.push(method);
            return Ok(self);
        };
        Err(Error::Method { name, problem: problem.into() })
    }

    /// The settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The study area.
    pub fn region(&self) -> Region {
        self.region
    }

    /// The starts of the settings, and then of the methods.
    pub(crate) fn starts(&self) -> Vec<Start> {
        let methods = self.methods.iter().map(|method| Start::Custom(method.name));
        self.config.starts().into_iter().chain(methods).collect()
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
        let Config { replications, random_starts, sites, .. } = self.config;
        let audit_samples = if sites.is_anywhere() { self.config.audit_samples } else { 0 };
        let mut works = vec![(Work::Random, random_starts, RANDOM_STARTS_PER_TASK)];
        for design in self.config.designs() {
            works.push((Work::Gsrs(design), replications, RUNS_PER_TASK));
            works.push((Work::Audit(design), audit_samples, RUNS_PER_TASK));
        }
        let rivals = self.config.rivals.iter();
        works.extend(rivals.map(|&rival| (Work::Rival(rival), replications, RUNS_PER_TASK)));
        for &control in &self.config.controls {
            works.push((
                Work::Control(control),
                self.config.runs_of(control),
                RANDOM_STARTS_PER_TASK,
            ));
        }
        for method in &self.methods {
            works.push((Work::Custom(method.name, method.design), replications, RUNS_PER_TASK));
        }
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
