//! The least longest distance and the most coverage, against models on HiGHS and spopt.

use anyhow::Result;
use pmedian::{Objective, Site, Study};

use super::MILLION;
use super::anywhere::{SMALL_MAPS, harder_service};
use super::candidates::race;
use super::sets::{OBJECTIVES, compare, solve_set};
use super::tally::{Runs, each, summary};
use crate::cases::{self, Case, matches};
use crate::peers::{BISECTION, MOST_COVERED, SPOPT_CENTRE};
use crate::rounding::percent;
use crate::runner::{Aim, Runner};

pub(super) fn centre_graphs(runner: &mut Runner) -> Result<()> {
    let mut cases = runner.objective("centre")?;
    cases.retain(|case| case.study.demand().is_none());
    race(
        runner,
        OBJECTIVES,
        "longest, OR-Library's graphs",
        &cases,
        &[BISECTION, SPOPT_CENTRE],
        0.05,
    )
}

pub(super) fn centre_maps(runner: &mut Runner) -> Result<()> {
    let mut cases = runner.objective("centre")?;
    cases.retain(|case| case.study.demand().is_some());
    let (open, closed): (Vec<_>, Vec<_>) =
        cases.into_iter().partition(|case| matches(&case.name, "pcb3038"));
    let seconds = runner.seconds(60.0);

    let title = "longest, u1060 and u1817";
    let runs = solve_set(runner, OBJECTIVES, title, &closed, |_| Aim::proof(60.0))?;
    let work = format!("{title}, {seconds} s each");
    each(runner.record, &work, "excess ≤ 0.5 %, gap ≤ 2 %", &runs, |case, run| {
        run.excess(case) <= 0.005 && run.gap() <= 0.02
    });
    if !runs.is_empty() {
        let proven = runs.iter().filter(|(_, run)| run.is_proven()).count();
        runner.record.target(&work, summary(&runs), "4 in 5 proven", 5 * proven >= 4 * runs.len());
    }
    if runner.bench.arguments.one_thread {
        compare(runner, title, &runs, &[BISECTION], None)?;
    }

    let runs = solve_set(runner, OBJECTIVES, "longest, pcb3038", &open, |_| Aim::proof(60.0))?;
    let work = format!("longest, pcb3038, {seconds} s each");
    each(runner.record, &work, "excess ≤ 0.5 %", &runs, |case, run| run.excess(case) <= 0.005);
    list(runner, &runs);
    Ok(())
}

pub(super) fn centre_million(runner: &mut Runner) -> Result<()> {
    let demand = cases::map(&runner.bench.maps.generated("clustered", "random", MILLION)?)?;
    let own = demand.points().iter().map(|&at| Site::at(at)).collect();
    let anywhere = Study::builder(demand).objective(Objective::Longest);
    for (sites, study) in
        [("anywhere", anywhere.clone()), ("among themselves", anywhere.candidates(own))]
    {
        let cases = [Case::new(&format!("centre/million/{sites}"), study.build()?, Some(10))];
        let title = format!("longest, a million clustered points, {sites}");
        let runs = solve_set(runner, OBJECTIVES, &title, &cases, |_| Aim::proof(10.0))?;
        let work = format!("{title}, {} s", runner.seconds(10.0));
        each(runner.record, &work, "proven", &runs, |_, run| run.is_proven());
    }
    Ok(())
}

pub(super) fn coverage_cities(runner: &mut Runner) -> Result<()> {
    let cases = runner.objective("covering")?;
    let title = "coverage, New York, San Francisco and Kings";
    let runs = solve_set(runner, OBJECTIVES, title, &cases, |_| Aim::proof(30.0))?;
    let work = format!("{title}, {} s each", runner.seconds(30.0));
    each(
        runner.record,
        &work,
        "shortfall ≤ 0.1 %, gap ≤ 1 % (Kings: 1.5 %)",
        &runs,
        |case, run| {
            run.excess(case) <= 0.001
                && run.gap() <= if matches(&case.name, "Kings") { 0.015 } else { 0.01 }
        },
    );
    list(runner, &runs);
    for (case, _) in runs {
        let Some(rival) = runner.peer(MOST_COVERED, case, runner.seconds(30.0))? else { break };
        let measured = match rival.cost {
            Some(_) => format!("{} below the best known; {rival}", percent(rival.excess(case))),
            None => format!("no plan; {rival}"),
        };
        runner.record.figure(&format!("{}, {}", case.name, MOST_COVERED.label), measured);
    }
    Ok(())
}

pub(super) fn coverage_anywhere(runner: &mut Runner) -> Result<()> {
    let Some(folder) = runner.instances() else { return Ok(()) };
    for (work, files, (gap, seconds), target) in [
        ("700 points", &SMALL_MAPS[..], (0.0, 10.0), "proven"),
        ("US cities", &["us_cities_plane"], (0.005, 30.0), "gap ≤ 0.5 %"),
    ] {
        let mut cases = Vec::new();
        for file in files.iter().filter(|file| runner.wants(&format!("coverage/{file}"))) {
            let plain = Study::builder(cases::map(&folder.join(file).with_extension("csv"))?);
            let (distance, _) = harder_service(&plain.clone().build()?)?;
            let study = plain.objective(Objective::Coverage).max_distance(distance).build()?;
            cases.push(Case::new(&format!("coverage/{file}/p10"), study, Some(10)));
        }
        let title = format!("coverage, sites anywhere, {work}");
        let runs = solve_set(runner, OBJECTIVES, &title, &cases, |_| Aim::proof(seconds))?;
        let work = format!("{title}, {} s each", runner.seconds(seconds));
        each(runner.record, &work, target, &runs, |_, run| run.is_proven() || run.gap() <= gap);
    }
    Ok(())
}

/// A line for each row, since some are open in the literature.
fn list(runner: &mut Runner, runs: &Runs) {
    for (case, run) in runs {
        let value = run.cost.map_or("no plan".into(), |value| format!("{value:.2}"));
        runner
            .record
            .figure(&case.name, format!("{value} against the best known {}; {run}", case.cost));
    }
}
