//! A few replications in full, by which a test tells whether stored results come from the code.

use pmedian_experiment::{Batch, Experiment, Results};
use serde_json::json;

const SPOT_CHECKS: usize = 24;

/// The first replication of some tasks picked at random, each with the optimum that it used.
pub(super) fn to_json_lines(
    experiment: &Experiment,
    results: &Results,
    batches: &[Batch],
) -> String {
    let tasks = experiment.tasks();
    let mut places: Vec<usize> =
        (0..tasks.len()).filter(|&place| !tasks[place].is_audit()).collect();
    places.sort_by_key(|&place| pmedian_geom::derive_seed(0, &[place as u64]));
    places.truncate(SPOT_CHECKS);
    places.sort_unstable();
    let line = |place: usize| {
        let (task, batch) = (&tasks[place], batches[place].first());
        let optimum = results.optimum(task.instance());
        json!({ "task": task.to_string(), "optimum": optimum, "first": batch }).to_string() + "\n"
    };
    places.into_iter().map(line).collect()
}
