//! `pmedian solve`: check the outputs, read, solve, report.

mod answer;
mod arguments;
mod coverage;
mod outputs;
mod report;
mod tables;
mod watch;
mod words;

use std::time::Instant;

use anyhow::bail;
use pmedian::{Monitor, Options, Outcome, Problem, Status};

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
    let watch = Watch::start();
    let (outcomes, target) = solve(arguments, &input, &options, &watch)?;
    let (solve_time, interrupted) = (start.elapsed(), watch.should_stop());
    drop(watch);
    // The status of a heuristic does not tell whether it ran to its end.
    let late = options.time_limit.is_some_and(|limit| solve_time >= limit);
    let single = matches!(arguments.p, Some(Count::One(_)));
    if interrupted {
        console::say("interrupted; reporting the best so far");
    } else if late && single && outcomes.iter().any(|outcome| outcome.status != Status::Optimal) {
        console::say("the time limit ended the solve; a larger --time-limit lets it go on");
    }
    let solve_seconds = solve_time.as_secs_f64();
    console::say(format_args!("read in {read_seconds:.3} s, solved in {solve_seconds:.3} s"));
    say_if_fewer_suffice(&outcomes);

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
    watch: &Watch,
) -> anyhow::Result<(Vec<Outcome>, Option<Target>)> {
    let fixed = input.fixed_points();
    let problem = |p| Problem::new(&input.file.demand, p)?.with_fixed(fixed);
    Ok(match (arguments.p, arguments.mean_distance) {
        (Some(Count::One(p)), _) => {
            (vec![pmedian::solve_monitored(&problem(p)?, options, watch)?], None)
        }
        (Some(Count::Range(first, last)), _) => {
            problem(last)?;
            (pmedian::solve_range(&problem(first)?, first..=last, options, watch)?, None)
        }
        (None, Some(mean_distance)) => {
            let problem = problem(fixed.len().max(1))?;
            let least = pmedian::solve_for_mean_distance(&problem, mean_distance, options, watch)?;
            let (reached, proven_least) = (least.reached, least.proven_least);
            (vec![least.outcome], Some(Target { mean_distance, reached, proven_least }))
        }
        (None, None) => unreachable!("the parser requires -p or --mean-distance"),
    })
}

fn say_if_fewer_suffice(outcomes: &[Outcome]) {
    let open = |outcome: &Outcome| outcome.solution.sites().len();
    if let Some(outcome) = outcomes.iter().find(|outcome| open(outcome) < outcome.p) {
        console::say(format_args!(
            "p = {} is more than the demand needs: with {}, each distinct position has one",
            outcome.p,
            counted(open(outcome), "facility", "facilities")
        ));
    }
}
