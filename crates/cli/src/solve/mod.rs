//! `pmedian solve`: check the flags and the outputs, read, solve, report.

mod scenarios;
mod watch;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::bail;
use pmedian::Monitor;
use pmedian_report::{Measure, Output, free_unwritten_columns};
use pmedian_request::{Scope, Task};
use pmedian_scenario::{Error, Findings, Prepared};

use crate::flags::Flags;
use crate::{console, interrupt, machine};
use watch::Watch;

/// The exit status when no p and no scenario has a plan.
const NO_PLAN: u8 = 3;

const EXAMPLES: &str = "\
Examples:
  pmedian solve customers.csv -p 5
  pmedian solve customers.xlsx -p 5 --fixed depots.csv --out plan.html --out rows.csv
  pmedian solve customers.csv -p 2..12 --out curve.html
  pmedian solve customers.csv --mean-distance 50 --units mi
  pmedian solve customers.csv --candidates plots.csv --opening-cost Rent --capacity 900
  pmedian solve customers.csv --max-distance 100 --service-level 95
  pmedian solve homes.csv -p 5 --objective coverage --max-distance 10
  pmedian solve homes.csv -p 2..8 --objective longest --out curve.html
  pmedian solve shops.csv -p 3 --roads andorra.osm.pbf --minutes --baseline depots.csv
  pmedian solve counties.shp -p 20 --weight TotPop --json --certificate proof.json
  pmedian solve --study network.toml -p 6 --out plan.html

At the time limit, or on Ctrl-C, the best plan and bound so far are reported.
With no plan, the exit status is 3 and a message says what would do.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    #[command(flatten)]
    flags: Flags<{ Scope::Solve as u8 }>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let task = arguments.flags.0.task(Scope::Solve)?;
    machine::set_up(&task)?;
    if task.has_scenarios() {
        return scenarios::run(&task);
    }

    let start = Instant::now();
    let mut scenario = task.read()?;
    scenario.notices().for_each(console::say);
    free_unwritten_columns(&task.outputs, &mut scenario);
    let prepared = scenario.prepare(&task.question)?;
    prepared.notices().for_each(console::say);
    let (findings, was_interrupted) =
        solve(prepared, &task, Measure::of(&scenario), start.elapsed().as_secs_f64())?;

    let report = task.report(&scenario, &findings);
    report.notices().iter().for_each(console::say);
    let stopped = deliver(
        (&task.outputs, was_interrupted),
        |output| output.write(&report),
        |out| match task.json {
            true => report.write_json(out),
            false => out.write_all(report.summary().as_bytes()),
        },
    )?;
    if let Some(status) = stopped {
        return Ok(status);
    }
    let Some(reason) = report.no_plan() else { return Ok(ExitCode::SUCCESS) };
    console::say(format_args!("error: {reason}"));
    Ok(ExitCode::from(NO_PLAN))
}

fn solve(
    prepared: Prepared<'_>,
    task: &Task,
    measure: Measure,
    read_seconds: f64,
) -> anyhow::Result<(Findings, bool)> {
    let (start, watch) = (Instant::now(), Watch::start(Some(measure)));
    let trace = task.verbose.then(|| watch.trace());
    let findings = prepared.solve(&watch)?;
    let (solve_time, interrupted) = (start.elapsed(), watch.should_stop());
    drop((trace, watch));
    task.question.early_end(&findings, solve_time, interrupted).iter().for_each(console::say);
    let solve_seconds = solve_time.as_secs_f64();
    console::say(format_args!("read in {read_seconds:.3} s, solved in {solve_seconds:.3} s"));
    Ok((findings, interrupted))
}

/// A file that cannot be written costs the user neither the other files nor the answer. Nor does
/// Ctrl-C cost the answer, but it gives an exit status.
fn deliver(
    (outputs, was_interrupted): (&[Output], bool),
    write: impl Fn(&Output) -> Result<String, Error>,
    print: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<Option<ExitCode>> {
    // Once the work is cancelled, the answer could no longer be put into words.
    let (mut answer, mut failures) = (Vec::new(), Vec::new());
    print(&mut answer)?;
    let write = |output: &Output| write(output).map(console::say).err();
    let write_all = || failures.extend(outputs.iter().filter_map(write).map(|e| e.to_string()));
    let stopped = interrupt::writing(was_interrupted, write_all).err();
    console::print(|out| out.write_all(&answer))?;
    if !failures.is_empty() {
        bail!("{}", failures.join("\nerror: "));
    }
    Ok(stopped)
}
