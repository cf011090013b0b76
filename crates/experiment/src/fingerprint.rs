//! A number that tells whether two builds compute the same runs.

use pmedian_geom::{Point, derive_seed};

use crate::record::Records;
use crate::{Config, Control, Error, Experiment, Grouping, Optimum};

/// A hash of a few small runs, which changes when the maps, the sampling, the sample solver, the
/// grouping or ALTERN do. The exact solver has no part in it: any proven optimum serves as well.
///
/// # Errors
/// If one of those runs fails, which is a fault of this crate.
pub fn fingerprint() -> Result<u64, Error> {
    let experiment = Experiment::new(Config {
        p: vec![3, 12],
        samples: vec![10],
        // With more starts, the same runs would get another fingerprint.
        groupings: vec![Grouping::Oracle, Grouping::Blind, Grouping::Cheapest],
        controls: vec![Control::RandomAllocation, Control::Placebo],
        replications: 1,
        random_starts: 2,
        audit_samples: 0,
        ..Config::smoke()
    })?;
    let mut bits = Vec::new();
    for task in experiment.tasks() {
        let problem = experiment.problem(task.instance)?;
        let sites: Vec<Point> = problem.demand().points()[..problem.p()].to_vec();
        let yardstick = Optimum { cost: 0.0, lower_bound: 0.0, sites };
        if let Records::Runs(runs) = experiment.run(&task, &yardstick)?.records {
            for run in runs.iter().flatten() {
                let values = [run.cost, run.nearest, run.matched].into_iter().chain(run.start);
                bits.extend(values.chain(run.spread.into_iter().flatten()).map(f64::to_bits));
            }
        }
    }
    Ok(derive_seed(0, &bits))
}
