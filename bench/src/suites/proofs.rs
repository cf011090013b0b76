//! Large maps with many facilities, where proofs are hardest, against the release.

use anyhow::{Context, Result, ensure};

use super::{OPTIMAL, REPEATS, THREADS};
use crate::Bench;
use crate::instance::{Answer, Instance};
use crate::ledger::{Ledger, Measured};
use crate::product::{Goal, Product};
use crate::record::Record;
use crate::rounding::{percent, times};
use crate::runner::Runner;

/// A file, the layout and the points of the map that stands in for it, the values of p, and the
/// time limit.
const MAPS: [(&str, &str, usize, &[usize], f64); 6] = [
    ("pcb3038.tsp", "uniform", 3038, &[250, 400, 500], 60.0),
    ("usa13509.tsp", "clustered", 13_509, &[100, 300, 1000], 60.0),
    ("pla85900.tsp", "uniform", 85_900, &[1000, 10_000], 60.0),
    ("pareto10000.csv", "clustered", 10_000, &[200], 30.0),
    ("grid22500.csv", "uniform", 22_500, &[200], 30.0),
    ("uniform-random-40000.csv", "uniform", 40_000, &[100], 30.0),
];
/// From this p on, the search alone is measured too.
const MANY: usize = 250;

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    let mut ledger = bench.ledger(record)?;
    for (file, layout, points, counts, limit) in MAPS {
        let map = file.split('.').next().unwrap_or(file);
        for &p in counts.iter().filter(|p| bench.wants(&format!("proofs/{map}/p{p}"))) {
            let instance = Instance::new(bench.maps.named_or_like(file, layout, points)?, p);
            compare(bench, record, &mut ledger, &instance, bench.seconds(limit))?;
        }
    }
    Ok(())
}

/// With 20 or more points to a facility, the gap after the same time as a share of release 0.1.0's.
pub(super) fn many_facilities(bench: &Bench, record: &mut Record) -> Result<()> {
    const SHARE: f64 = 0.2;
    let towns = ("clustered-random-20000.csv", "clustered", 20_000, &[][..], 30.0);
    let rows = [(MAPS[1], 600), (MAPS[2], 500), (MAPS[2], 900), (MAPS[3], 400), (towns, 500)];
    let (mut ledger, limit) = (bench.ledger(record)?, bench.seconds(30.0));
    let goal = Goal::Proof { gap: OPTIMAL, limit };
    let release =
        bench.releases()?.first().context("this suite needs the release, and no --cap 0")?;
    for ((file, layout, points, ..), p) in rows {
        let map = file.split('.').next().unwrap_or(file);
        if !bench.wants(&format!("many-facilities/{map}/p{p}")) {
            continue;
        }
        let instance = Instance::new(bench.maps.named_or_like(file, layout, points)?, p);
        let mut solve = |program: &Product| {
            let run = || program.solve(&instance, goal, THREADS, 1);
            anyhow::Ok((program.label, ledger.run(program.run_name(&instance, goal), run)?))
        };
        let answers = [solve(&bench.product)?, solve(release)?];
        least_cost(answers.iter()).with_context(|| instance.name())?;
        let [(_, ours), (label, theirs)] = answers;
        let share = ours.gap() / theirs.gap().max(OPTIMAL);
        record.target(
            &format!("{}, {limit} s", instance.name()),
            format!("{ours}; {label}: {theirs}; {} its gap", times(share)),
            &format!("proven, or ≤ {SHARE} ×"),
            ours.gap() <= OPTIMAL || share <= SHARE,
        );
    }
    Ok(())
}

/// A seed moves every choice of a proof, so one run says little of the next.
pub(super) fn seeds(runner: &mut Runner) -> Result<()> {
    for ((file, layout, points, _, limit), p) in [(MAPS[0], 500), (MAPS[1], 300), (MAPS[3], 200)] {
        let name = format!("seeds/{}/p{p}", file.split('.').next().unwrap_or(file));
        if !runner.wants(&name) {
            continue;
        }
        let instance = Instance::new(runner.bench.maps.named_or_like(file, layout, points)?, p);
        let solve = |seed: u32| {
            let flags = [format!("-p{p}"), format!("--seed={seed}")];
            runner.command(&format!("{name}, seed {seed}"), &instance.file, &flags, limit)
        };
        let mut runs = (1..=5).map(solve).collect::<Result<Vec<_>>>()?;
        let rank = |run: &Measured| {
            (!run.is_proven(), if run.is_proven() { run.seconds } else { run.gap() })
        };
        runs.sort_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
        let names = [("map", instance.map()), ("p", p.to_string())];
        let cells = [("median", runs[2].to_string()), ("worst", runs[4].to_string())];
        runner.record.row("seeds", [names, cells].concat());
    }
    Ok(())
}

fn compare(
    bench: &Bench,
    record: &mut Record,
    ledger: &mut Ledger<Answer>,
    instance: &Instance,
    mut limit: f64,
) -> Result<()> {
    let mut solve = |program: &Product, goal| {
        let run = || program.solve(instance, goal, THREADS, REPEATS);
        Ok::<_, anyhow::Error>((program.label, ledger.run(program.run_name(instance, goal), run)?))
    };
    let (mut proofs, mut searches) = (Vec::new(), Vec::new());
    for program in bench.programs()? {
        let (label, proof) = solve(program, Goal::Proof { gap: OPTIMAL, limit })?;
        // Two gaps compare only after the same time, so the cap applies only after a proof.
        if proof.gap() <= OPTIMAL {
            limit = limit.min(bench.effort.cap.max(proof.seconds.ceil()));
        }
        proofs.push((label, proof));
        if instance.p >= MANY {
            searches.push(solve(program, Goal::Search)?);
        }
    }
    let best = least_cost(proofs.iter().chain(&searches))
        .map_err(|error| error.context(instance.name()))?;
    let mut row = |table, cells: Vec<_>| {
        let names = vec![("map", instance.map()), ("p", instance.p.to_string())];
        record.row(table, [names, cells].concat());
    };
    row("proofs", proofs.iter().map(|(label, proof)| (*label, proof.to_string())).collect());
    if !searches.is_empty() {
        let cell = |search: &Answer| format!("{} in {search}", percent(search.cost / best - 1.0));
        row("search", searches.iter().map(|(label, search)| (*label, cell(search))).collect());
    }
    Ok(())
}

/// The cost of the best plan, which no program's bound may pass.
fn least_cost<'a>(answers: impl Iterator<Item = &'a (&'a str, Answer)> + Clone) -> Result<f64> {
    // The benchmark sums a cost in another order than pmedian does.
    const ROUNDING: f64 = 1e-11;
    let least = answers.clone().map(|(_, answer)| answer.cost).fold(f64::INFINITY, f64::min);
    for (label, answer) in answers {
        let bound = answer.lower_bound.unwrap_or(0.0);
        ensure!(
            bound <= least * (1.0 + ROUNDING),
            "{label} proves {bound}, but a plan costs {least}"
        );
    }
    Ok(least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_the_other_programs_plan_is_an_error() {
        let answer = |cost, lower_bound| Answer { cost, lower_bound, seconds: 1.0, bytes: None };
        let least = |bound| {
            least_cost([("new", answer(10.0, Some(bound))), ("old", answer(9.0, None))].iter())
        };
        assert_eq!(least(9.0).unwrap(), 9.0);
        assert_eq!(least(9.5).unwrap_err().to_string(), "new proves 9.5, but a plan costs 9");
    }
}
