//! Opening costs, maximum distances and service levels with sites anywhere.

use anyhow::{Context, Result};
use pmedian::{HowMany, Options, Study, Unmonitored, solve_study};

use super::OPTIMAL;
use super::sets::{AGAINST, ANYWHERE, solve_set};
use super::tally::{Runs, each, geometric_mean};
use crate::cases::{self, Case};
use crate::rounding::{digits, times};
use crate::runner::{Aim, Runner};

pub(super) const SMALL_MAPS: [&str; 4] = ["random700", "weak700", "moderate700", "strong700"];

pub(super) fn opening(runner: &mut Runner) -> Result<()> {
    let cases = runner.limits("opening")?;
    let title = "an opening cost";
    let runs = solve_set(runner, ANYWHERE, title, &cases, |_| Aim::proof(30.0))?;
    each(runner.record, "opening cost", "all proven", &runs, |_, run| run.is_proven());
    let ratios = against_plain(runner, title, &runs)?;
    if let Some(worst) = ratios.iter().copied().reduce(f64::max) {
        let mean = digits(geometric_mean(&ratios));
        let measured = format!("{mean} × the time, and {} × at worst", digits(worst));
        runner.record.target(
            "opening cost, against the plain problem",
            measured,
            "each ≤ 3 ×",
            worst <= 3.0,
        );
    }
    Ok(())
}

pub(super) fn distance(runner: &mut Runner) -> Result<()> {
    let mut cases = runner.limits("distance")?;
    cases.retain(|case| case.bound >= (1.0 - 2.0 * OPTIMAL) * case.cost);
    let title = "a maximum distance";
    let runs = solve_set(runner, ANYWHERE, title, &cases, |_| Aim::proof(30.0))?;
    each(runner.record, "maximum distance", "all proven", &runs, |_, run| run.is_proven());
    let ratios = against_plain(runner, title, &runs)?;
    if !ratios.is_empty() {
        let ratio = geometric_mean(&ratios);
        let measured = format!("{} × the time", digits(ratio));
        runner.record.target(
            "maximum distance, against the plain problem",
            measured,
            "≤ 10 ×",
            ratio <= 10.0,
        );
    }
    Ok(())
}

/// Each run's time, as a multiple of the plain problem's with as many facilities.
fn against_plain(runner: &mut Runner, title: &str, runs: &Runs) -> Result<Vec<f64>> {
    let mut ratios = Vec::new();
    for (case, run) in runs {
        let study = case.study.to_builder().opening_cost(0.0).max_distance(None).build()?;
        let plain = Case::new(&format!("{}, plain", case.name), study, run.p.or(Some(1)));
        ratios.push(run.seconds / runner.solve(&plain, Aim::proof(30.0))?.seconds);
    }
    if !ratios.is_empty() {
        let cell = format!("{} the plain problem", times(geometric_mean(&ratios)));
        runner.record.add_cell(title, AGAINST, cell);
    }
    Ok(ratios)
}

pub(super) fn service(runner: &mut Runner) -> Result<()> {
    let Some(folder) = runner.instances() else { return Ok(()) };
    for (work, files, aim, target) in [
        ("700 points", &SMALL_MAPS[..], Aim::proof(10.0), "proven"),
        ("US cities", &["us_cities_plane"], Aim::within(0.005, 30.0), "gap ≤ 0.5 %"),
    ] {
        let (mut levels, mut fewest) = (Vec::new(), Vec::new());
        for file in files.iter().filter(|file| runner.wants(&format!("service/{file}"))) {
            let plain =
                Study::builder(cases::map(&folder.join(file).with_extension("csv"))?).build()?;
            let (distance, percent) = harder_service(&plain)?;
            let strict = plain.to_builder().max_distance(distance);
            let level = strict.clone().service_level(percent).build()?;
            levels.push(Case::new(&format!("service/{file}/p10"), level, Some(10)));
            fewest.push(Case::new(&format!("service/{file}/fewest"), strict.build()?, None));
        }
        let least = Aim { fewest: true, ..aim };
        for (kind, cases, aim) in
            [("a service level", levels, aim), ("the least p for a distance", fewest, least)]
        {
            let title = format!("{kind}, {work}");
            let runs = solve_set(runner, ANYWHERE, &title, &cases, |_| aim)?;
            let work = format!("{title}, {} s each", runner.seconds(aim.seconds));
            each(runner.record, &work, target, &runs, |_, run| {
                run.is_proven() || run.gap() <= aim.gap
            });
        }
    }
    Ok(())
}

/// 1.5 times the mean distance of the plain plan for p = 10, and 5 points above its level there.
pub(super) fn harder_service(plain: &Study) -> Result<(f64, f64)> {
    let answer = solve_study(plain, HowMany::Exactly(10), &Options::default(), &Unmonitored)?;
    let plan = answer.plan.context("the plain problem has no plan")?;
    let distance = 1.5 * plan.mean_distance();
    let near = plan.services().iter().filter(|service| service.distance <= distance);
    let weight: f64 = near.map(|service| plain.weights()[service.row as usize]).sum();
    Ok((distance, (100.0 * weight / plain.total_weight() + 5.0).min(100.0)))
}

pub(super) fn tiny(runner: &mut Runner) -> Result<()> {
    let Some(folder) = runner.instances() else { return Ok(()) };
    let cases = cases::tiny(folder, &|name| runner.wants(name))?;
    let runs = solve_set(runner, ANYWHERE, "tiny cases", &cases, |_| Aim::proof(10.0))?;
    let work = format!("tiny cases, {} s each", runner.seconds(10.0));
    let target = "the listed cost; proven, or gap ≤ 0.1 % with a capacity";
    each(runner.record, &work, target, &runs, |case, run| {
        run.excess(case) <= OPTIMAL
            && (run.is_proven() || case.study.has_capacity() && run.gap() <= 0.001)
    });
    Ok(())
}
