//! Batches gathered into cells.

use crate::record::{Records, Run};
use crate::sampler::Sampler;
use crate::task::Work;
use crate::{Audit, Batch, Cell, Config, Error, Experiment, Instance, Optimum, Start, Task, Trace};

/// The outcome of a whole experiment.
#[derive(Clone, Debug, PartialEq)]
pub struct Results {
    config: Config,
    starts: Vec<Start>,
    optima: Vec<(Instance, Optimum)>,
    cells: Vec<Cell>,
    audits: Vec<Audit>,
    traces: Vec<(Instance, Start, Trace)>,
}

impl Results {
    /// Sums up an optimum for each of [`Experiment::instances`] and a batch for each of
    /// [`Experiment::tasks`], both in that order.
    ///
    /// # Errors
    /// If the optima or the batches are not those of this experiment.
    pub fn new(
        experiment: &Experiment,
        optima: Vec<Optimum>,
        batches: &[Batch],
    ) -> Result<Self, Error> {
        let (instances, tasks) = (experiment.instances(), experiment.tasks());
        if (optima.len(), batches.len()) != (instances.len(), tasks.len()) {
            let given = format!("a set of {} optima and {} batches", optima.len(), batches.len());
            return Err(Error::Foreign(given));
        }
        let mut results = Self {
            config: experiment.config().clone(),
            starts: experiment.starts(),
            optima: Vec::new(),
            cells: Vec::new(),
            audits: Vec::new(),
            traces: Vec::new(),
        };
        let done: Vec<(&Task, &Batch)> = tasks.iter().zip(batches).collect();
        let by_instance = done.chunk_by(|a, b| a.0.instance == b.0.instance);
        for (optimum, done) in optima.into_iter().zip(by_instance) {
            for parts in done.chunk_by(|a, b| a.0.work == b.0.work) {
                results.add(experiment, &optimum, parts)?;
            }
            results.optima.push((done[0].0.instance, optimum));
        }
        Ok(results)
    }

    /// Adds the batches of one kind of work on one instance.
    fn add(
        &mut self,
        experiment: &Experiment,
        optimum: &Optimum,
        parts: &[(&Task, &Batch)],
    ) -> Result<(), Error> {
        let Task { instance, work, .. } = *parts[0].0;
        let starts = work.starts(&self.config);
        let (mut replications, mut audited) = (Vec::new(), Vec::new());
        for (task, batch) in parts {
            match &batch.records {
                Records::Runs(runs)
                    if runs.len() == task.range.len()
                        && runs.iter().all(|runs| runs.len() == starts.len()) =>
                {
                    replications.extend(runs);
                }
                Records::Audit(samples)
                    if starts.is_empty() && samples.len() == task.range.len() =>
                {
                    audited.extend(samples);
                }
                _ => return Err(Error::Foreign(format!("the batch given for {task}"))),
            }
        }
        if let Work::Audit(design) = work {
            self.audits.extend(Audit::new(instance, design, &audited, self.config.gap));
        }
        let demand = experiment.problem(instance)?.demand();
        let design = starts.first().and_then(|start| start.design());
        let drawn = design.map(|design| Sampler::new(demand, experiment.region, design).size());
        for (place, start) in starts.into_iter().enumerate() {
            let runs: Vec<&Run> = replications.iter().map(|runs| &runs[place]).collect();
            self.cells.push(Cell::new((instance, start), drawn, &runs, optimum, &self.config));
            let traces = runs.iter().filter_map(|run| run.trace.as_deref());
            self.traces.extend(traces.map(|trace| (instance, start, trace.clone())));
        }
        Ok(())
    }

    /// The settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Every kind of start that was run: those of the settings, and then the methods.
    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// Each instance with its optimum.
    pub fn optima(&self) -> &[(Instance, Optimum)] {
        &self.optima
    }

    /// The optimum of an instance of this experiment.
    pub fn optimum(&self, instance: Instance) -> Option<&Optimum> {
        self.optima.iter().find(|(own, _)| *own == instance).map(|(_, optimum)| optimum)
    }

    /// Each kind of start on each instance.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The audits of the sample solver.
    pub fn audits(&self) -> &[Audit] {
        &self.audits
    }

    /// The sites of each run of a cell, if a figure shows its instance.
    pub fn traces(&self, instance: Instance, start: Start) -> impl Iterator<Item = &Trace> {
        let wanted = self.traces.iter().filter(move |kept| (kept.0, kept.1) == (instance, start));
        wanted.map(|(_, _, trace)| trace)
    }
}
