//! `pmedian solve`: check the flags and the outputs, read, solve, report.

mod arguments;
mod watch;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::bail;
use pmedian::Monitor;
use pmedian_report::{Output, Report, check_outputs, prepare_for_outputs};
use pmedian_scenario::{Findings, Prepared, Question, Scenario};

use crate::console;
pub(crate) use arguments::Arguments;
use watch::Watch;

/// The exit status when no p has a plan.
const NO_PLAN: u8 = 3;

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let (settings, question) = (arguments.study.settings(), arguments.question());
    question.check(&settings)?;
    let outputs = arguments.results.outputs();
    check_outputs(&outputs, &question.paths(&settings))?;
    arguments.machine.set_up()?;

    let start = Instant::now();
    let mut scenario = Scenario::read(settings)?;
    scenario.notices().for_each(console::say);
    prepare_for_outputs(&outputs, &mut scenario)?;
    let prepared = scenario.prepare(&question)?;
    prepared.notices().for_each(console::say);
    let findings = solve(prepared, &question, start.elapsed().as_secs_f64())?;

    let results = &arguments.results;
    let report = Report::new(&scenario, &findings, &results.within).with_tiles(results.tiles());
    report.notices().iter().for_each(console::say);
    deliver(&report, &outputs, results.json)?;
    let Some(reason) = report.no_plan() else { return Ok(ExitCode::SUCCESS) };
    console::say(format_args!("error: {reason}"));
    Ok(ExitCode::from(NO_PLAN))
}

fn solve(
    prepared: Prepared<'_>,
    question: &Question,
    read_seconds: f64,
) -> anyhow::Result<Findings> {
    let (start, watch) = (Instant::now(), Watch::start());
    let findings = prepared.solve(&watch)?;
    let (solve_time, interrupted) = (start.elapsed(), watch.should_stop());
    drop(watch);
    question.early_end(&findings, solve_time, interrupted).iter().for_each(console::say);
    let solve_seconds = solve_time.as_secs_f64();
    console::say(format_args!("read in {read_seconds:.3} s, solved in {solve_seconds:.3} s"));
    Ok(findings)
}

/// A file that cannot be written costs the user neither the other files nor the answer.
fn deliver(report: &Report<'_>, outputs: &[Output], json: bool) -> anyhow::Result<()> {
    let write = |output: &Output| output.write(report).map(console::say).err();
    let failures: Vec<_> = outputs.iter().filter_map(write).map(|e| e.to_string()).collect();
    console::print(|out| match json {
        true => report.write_json(out),
        false => out.write_all(report.summary().as_bytes()),
    })?;
    if !failures.is_empty() {
        bail!("{}", failures.join("\nerror: "));
    }
    Ok(())
}
