//! `pmedian solve`: check the outputs, read, solve, report.

mod answer;
mod arguments;
mod coverage;
mod outputs;
mod report;
mod tables;
mod watch;

use std::time::Instant;

use anyhow::bail;
use pmedian::{Options, Outcome, Problem};

use crate::console;
use crate::input::Input;
use crate::numbers::counted;
use answer::Target;
pub(crate) use arguments::Arguments;
use arguments::Count;
use report::Report;
use watch::Watch;

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let options = arguments.options()?;
    let outputs = outputs::checked(arguments)?;
    arguments.machine.set_up()?;

    let start = Instant::now();
    let mut input = arguments.sources.read()?;
    outputs::prepare(&outputs, &mut input.file)?;
    let read_seconds = start.elapsed().as_secs_f64();

    let start = Instant::now();
    let (outcomes, target) = solve(arguments, &input, &options)?;
    let solve_seconds = start.elapsed().as_secs_f64();
    console::say(format_args!("read in {read_seconds:.3} s, solved in {solve_seconds:.3} s"));
    if let Some(short) = outcomes.iter().find(|outcome| outcome.solution.sites().len() < outcome.p)
    {
        let open = counted(short.solution.sites().len(), "facility", "facilities");
        console::say(format_args!(
            "p = {} is more than the distinct positions of the demand need; \
             with {open}, there is one at each",
            short.p
        ));
    }

    let Some(report) = Report::new(arguments, &input, &outcomes, target) else {
        bail!("stopped before any plan was found");
    };
    // A file that cannot be written costs the user neither the other files nor the answer.
    let written: Vec<_> = outputs.iter().map(|output| output.write(&report)).collect();
    console::print(|out| match arguments.results.json {
        true => report.write_json(out),
        false => report.write_summary(out),
    })?;
    let failures: Vec<_> =
        written.into_iter().filter_map(Result::err).map(|e| e.to_string()).collect();
    if !failures.is_empty() {
        bail!("{}", failures.join("\nerror: "));
    }
    Ok(())
}

fn solve(
    arguments: &Arguments,
    input: &Input,
    options: &Options,
) -> anyhow::Result<(Vec<Outcome>, Option<Target>)> {
    let fixed = input.fixed_points();
    let problem = |p| Problem::new(&input.file.demand, p)?.with_fixed(fixed);
    let watch = Watch::start();
    Ok(match (arguments.p, arguments.mean_distance) {
        (Some(Count::One(p)), _) => {
            (vec![pmedian::solve_monitored(&problem(p)?, options, &watch)?], None)
        }
        (Some(Count::Range(first, last)), _) => {
            problem(last)?;
            (pmedian::solve_range(&problem(first)?, first..=last, options, &watch)?, None)
        }
        (None, Some(mean_distance)) => {
            let problem = problem(fixed.len().max(1))?;
            let least = pmedian::solve_for_mean_distance(&problem, mean_distance, options, &watch)?;
            let (reached, proven_least) = (least.reached, least.proven_least);
            (vec![least.outcome], Some(Target { mean_distance, reached, proven_least }))
        }
        (None, None) => unreachable!("the parser requires -p or --mean-distance"),
    })
}
