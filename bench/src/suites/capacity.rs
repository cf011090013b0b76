//! Capacities with sites anywhere.

use anyhow::Result;
use pmedian::{Demand, Metric, Study};

use super::OPTIMAL;
use super::sets::{ANYWHERE, solve_set};
use super::tally::each;
use crate::cases::{self, Case};
use crate::peers::BALANCED;
use crate::rounding::{digits, percent};
use crate::runner::{Aim, Runner};

fn is_small(case: &Case) -> bool {
    matches!(case.study.weights().len(), 20 | 700)
}

pub(super) fn split(runner: &mut Runner) -> Result<()> {
    let (small, large): (Vec<_>, Vec<_>) =
        runner.limits("capacity")?.into_iter().partition(is_small);
    let aim = |case: &Case, gap, seconds| Aim {
        cost: (1.0 + OPTIMAL) * case.cost,
        ..Aim::within(gap, seconds)
    };
    let title = "a split capacity, 20 and 700 points";
    let runs = solve_set(runner, ANYWHERE, title, &small, |case| aim(case, 1e-4, 10.0))?;
    let work = format!("{title}, {} s each", runner.seconds(10.0));
    each(runner.record, &work, "no dearer than listed, gap ≤ 0.01 %", &runs, |case, run| {
        run.excess(case) <= OPTIMAL && run.gap() <= 1e-4
    });

    let title = "a split capacity, p654 and US cities";
    let runs = solve_set(runner, ANYWHERE, title, &large, |case| aim(case, 0.001, 30.0))?;
    let work = format!("{title}, {} s each", runner.seconds(30.0));
    each(runner.record, &work, "no dearer than listed, gap ≤ 1 %", &runs, |case, run| {
        run.excess(case) <= OPTIMAL && run.gap() <= 0.01
    });
    let mut gaps: Vec<_> = runs.iter().map(|(_, run)| run.gap()).collect();
    gaps.sort_by(f64::total_cmp);
    if let Some(&median) = gaps.get(gaps.len() / 2) {
        runner.record.target(
            &format!("{work}, median gap"),
            percent(median),
            "≤ 0.1 %",
            median <= 0.001,
        );
    }
    Ok(())
}

pub(super) fn whole_rows(runner: &mut Runner) -> Result<()> {
    let mut cases = Vec::new();
    for split in runner.limits("capacity")? {
        let room = split.study.anywhere().capacity.unwrap_or(0.0) * split.p.unwrap_or(0) as f64;
        if split.study.weights().len() == 700 && room > 1.049 * split.study.total_weight() {
            let study = split.study.to_builder().split(false).build()?;
            // The bound holds for whole rows too, and the cost does not.
            cases.push(Case { study, cost: f64::NAN, ..split });
        }
    }
    let title = "whole rows, 700 points, 5 % spare or more";
    let runs = solve_set(runner, ANYWHERE, title, &cases, |_| Aim::within(0.005, 10.0))?;
    let work = format!("{title}, {} s each", runner.seconds(10.0));
    each(runner.record, &work, "gap ≤ 0.5 %", &runs, |_, run| run.gap() <= 0.005);
    Ok(())
}

/// Clusters of limited size: unit weights, whole rows and 5 % spare room, on one thread.
pub(super) fn balanced(runner: &mut Runner) -> Result<()> {
    let Some(folder) = runner.instances() else { return Ok(()) };
    for (name, file) in [
        ("random700", "random700.csv"),
        ("p654", "p654.tsp"),
        ("us_cities_plane", "us_cities_plane.csv"),
    ] {
        let name = format!("balanced/{name}/p10");
        if !runner.wants(&name) {
            continue;
        }
        let map = cases::map(&folder.join(file))?;
        let demand =
            Demand::from_rows(Metric::Euclidean, map.points().iter().map(|at| [at.x, at.y, 1.0]))?;
        let capacity = (0.105 * demand.total_weight()).ceil();
        let case = Case::new(&name, Study::builder(demand).capacity(capacity).build()?, Some(10));
        let run = runner.solve(&case, Aim { threads: 1, ..Aim::within(0.005, 30.0) })?;
        let mut measured = format!("gap {} in {} s", percent(run.gap()), digits(run.seconds));
        if let Some(rival) = runner.peer(BALANCED, &case, f64::INFINITY)? {
            let saving =
                run.cost.zip(rival.cost).map(|(ours, theirs)| percent(1.0 - ours / theirs));
            let ratio = digits(run.seconds / rival.seconds);
            measured += &match saving {
                Some(saving) => {
                    format!("; {saving} below {}'s cost, {ratio} × its time", BALANCED.label)
                }
                None => format!(
                    "; one of the two has no plan, {} after {} s",
                    BALANCED.label,
                    digits(rival.seconds)
                ),
            };
        }
        runner.record.figure(&name, measured);
    }
    Ok(())
}
