//! `pmedian solve` on a study that has scenarios.

use std::process::ExitCode;
use std::time::Instant;

use pmedian::Monitor;
use pmedian_report::Measure;
use pmedian_request::Task;

use super::watch::Watch;
use super::{NO_PLAN, deliver};
use crate::console;

pub(super) fn run(task: &Task) -> anyhow::Result<ExitCode> {
    let start = Instant::now();
    let scenarios = task.read_scenarios()?;
    scenarios.notices().into_iter().for_each(console::say);
    let read_seconds = start.elapsed().as_secs_f64();

    let (start, watch, mut number) = (Instant::now(), Watch::start(None), 0);
    let (trace, count) = (task.verbose.then(|| watch.trace()), scenarios.iter().count());
    let solved = scenarios.solve_each(&watch, |name, scenario| {
        number += 1;
        watch.turn_to(Measure::of(scenario), &format!("scenario {number} of {count}: {name:?}"));
    })?;
    let (seconds, interrupted) = (start.elapsed().as_secs_f64(), watch.should_stop());
    drop((trace, watch));
    if interrupted {
        console::say("interrupted; reporting the best so far");
    }
    console::say(format_args!("read in {read_seconds:.3} s, solved in {seconds:.3} s"));

    let comparison = solved.comparison();
    let stopped = deliver(
        (&task.outputs, interrupted),
        |output| comparison.write(output),
        |out| match task.json {
            true => comparison.write_json(out),
            false => out.write_all(comparison.summary().as_bytes()),
        },
    )?;
    if let Some(status) = stopped {
        return Ok(status);
    }
    let label = if comparison.has_plan() { "" } else { "error: " };
    for (name, report) in comparison.reports() {
        report
            .no_plan()
            .iter()
            .for_each(|why| console::say(format_args!("{label}scenario {name:?}: {why}")));
    }
    Ok(if comparison.has_plan() { ExitCode::SUCCESS } else { ExitCode::from(NO_PLAN) })
}
