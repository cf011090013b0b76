//! Computes whatever has no whole checkpoint yet.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result, ensure};
use pmedian_experiment::{Batch, Experiment, Instance, Optimum, Task};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::folder::{Folder, Stored};
use super::shard::Shard;
use super::timing::Timing;
use super::versions::Versions;
use super::workers::Workers;

pub(super) struct Runner<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) folder: &'a Folder,
    pub(super) versions: &'a Versions,
    pub(super) workers: Workers,
    pub(super) timing: &'a Timing,
}

impl Runner<'_> {
    /// Every optimum and every batch, in the experiment's order.
    pub(super) fn run_whole(&self) -> Result<(Vec<Optimum>, Vec<Batch>)> {
        let tasks = self.experiment.tasks();
        let stored = self.load_batches(&tasks)?;
        for count in self.folder.splits() {
            let undone = (0..tasks.len()).filter(|&place| stored[place].is_none());
            let shards: BTreeSet<_> =
                undone.map(|place| Shard::of_task(place, count).index).collect();
            let names: Vec<_> =
                shards.iter().map(|&index| Shard { index, count }.to_string()).collect();
            if names.is_empty() {
                eprintln!("All {count} shards are here.");
            } else {
                eprintln!("Missing or unfinished shards, to be computed now: {}", names.join(", "));
            }
        }
        let instances = self.experiment.instances();
        let optima = self.optima(&instances)?;
        let mut computed = self.compute(&undone(&tasks, &stored), &instances, &optima)?.into_iter();
        let batches = stored.into_iter().filter_map(|batch| batch.or_else(|| computed.next()));
        Ok((optima, batches.collect()))
    }

    pub(super) fn run_shard(&self, shard: Shard) -> Result<()> {
        self.folder.mark_split(shard.count)?;
        let places = self.experiment.tasks().into_iter().enumerate();
        let own = places.filter(|&(place, _)| Shard::of_task(place, shard.count) == shard);
        let tasks: Vec<Task> = own.map(|(_, task)| task).collect();
        let tasks = undone(&tasks, &self.load_batches(&tasks)?);
        let mut instances: Vec<Instance> = tasks.iter().map(Task::instance).collect();
        instances.dedup();
        self.compute(&tasks, &instances, &self.optima(&instances)?).map(drop)
    }

    fn load_batches(&self, tasks: &[Task]) -> Result<Vec<Option<Batch>>> {
        let stored = self.workers.map(tasks, |task| self.load(&task.to_string()))?;
        let done = stored.iter().flatten().count();
        if done > 0 {
            eprintln!("Resuming: {done} of {} tasks are done.", tasks.len());
        }
        Ok(stored)
    }

    fn load<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        Ok(match self.folder.load(name)? {
            Stored::Whole(value) => Some(value),
            Stored::Missing => None,
            Stored::Damaged => {
                eprintln!("Checkpoint {name} is damaged, and will be redone.");
                None
            }
        })
    }

    fn save(&self, name: &str, value: &impl Serialize) -> Result<()> {
        self.versions.sign(self.folder)?;
        self.folder.save(name, value)
    }

    /// Runs of other versions may be mixed, but only if they are on the same map.
    fn check_map(&self, instance: Instance, stored: &Optimum) -> Result<()> {
        let cost = self.experiment.cost(instance.map, &stored.sites).unwrap_or(f64::NAN);
        ensure!(
            (cost - stored.cost).abs() <= 1e-9 * stored.cost,
            "the stored optimum of {instance} costs {}, but {cost} on this version's map; use the \
             version that began the folder, or choose another --out",
            stored.cost
        );
        Ok(())
    }

    fn optima(&self, instances: &[Instance]) -> Result<Vec<Optimum>> {
        self.workers.map_with_progress("Optima", instances, |&instance| {
            let name = format!("{instance}_optimum");
            if let Some(optimum) = self.load(&name)? {
                return self.check_map(instance, &optimum).map(|()| optimum);
            }
            let proven =
                self.timing.measure("optimum".into(), 1, || self.experiment.optimum(instance));
            let optimum = proven.with_context(|| name.clone())?;
            self.save(&name, &optimum).map(|()| optimum)
        })
    }

    fn compute(
        &self,
        tasks: &[Task],
        instances: &[Instance],
        optima: &[Optimum],
    ) -> Result<Vec<Batch>> {
        let optima: HashMap<&Instance, &Optimum> = instances.iter().zip(optima).collect();
        self.workers.map_with_progress("Tasks", tasks, |task| {
            let run = || self.experiment.run(task, optima[&task.instance()]);
            let batch = self.timing.measure(task.method(), task.range().len(), run);
            let batch = batch.with_context(|| task.to_string())?;
            self.save(&task.to_string(), &batch).map(|()| batch)
        })
    }
}

fn undone(tasks: &[Task], stored: &[Option<Batch>]) -> Vec<Task> {
    let pairs = tasks.iter().zip(stored);
    pairs.filter(|(_, batch)| batch.is_none()).map(|(task, _)| task.clone()).collect()
}
