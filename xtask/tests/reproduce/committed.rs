//! The results under `data/results` still come from the code.
//!
//! Runs are recomputed against the optima that they were measured by, and must agree to the bit.
//! Those optima are proven again, and must agree to the gap: any proven optimum serves as well.

use std::collections::HashMap;
use std::process::Command;

use pmedian_experiment::{Batch, Config, Experiment, Measure, Optimum, Results, Task};
use serde::Deserialize;

use crate::support::{Files, in_repository, number, read_all, rows, text};

const STALE: &str = "is stale; docs/reproduce.md says how to make the results again";

#[derive(Deserialize)]
struct SpotCheck {
    task: String,
    optimum: Optimum,
    first: Batch,
}

struct Committed {
    files: Files,
    experiment: Experiment,
    checks: Vec<(Task, SpotCheck)>,
}

impl Committed {
    fn open(folder: &str, mut config: Config) -> Self {
        let files = read_all(&in_repository(folder));
        assert_eq!(text(&files, "settings.toml"), config.to_toml().unwrap(), "{folder} {STALE}");
        let read = |line| serde_json::from_str::<SpotCheck>(line).unwrap();
        let mut checks: Vec<_> = text(&files, "spot-checks.jsonl").lines().map(read).collect();
        assert!(checks.len() >= 16);
        // Of massive maps, only those up to the first that is checked are drawn.
        if config.points > 10_000 {
            checks.truncate(1);
            config.maps = checks[0].task.split('-').nth(1).unwrap().parse().unwrap();
        }
        let experiment = Experiment::new(config).unwrap();
        let tasks: HashMap<_, _> =
            experiment.tasks().into_iter().map(|task| (task.to_string(), task)).collect();
        let checks = checks.into_iter().map(|check| (tasks[&check.task].clone(), check)).collect();
        Self { files, experiment, checks }
    }

    fn full() -> Self {
        let starts = include_str!("../../../studies/full.toml");
        Self::open("data/results", Config::full().with_toml(starts).unwrap())
    }

    fn assert_first_runs_recur(&self) {
        for (task, check) in &self.checks {
            let batch = self.experiment.run(&task.first(), &check.optimum).unwrap();
            assert_eq!(batch, check.first, "{task} {STALE}");
        }
    }
}

#[test]
fn the_full_runs_replications() {
    Committed::full().assert_first_runs_recur();
}

#[test]
fn the_full_runs_optima() {
    let Committed { files, experiment, checks } = Committed::full();
    let listed = rows(&files, "optima.csv");
    assert_eq!(listed.len(), 56);
    for (task, SpotCheck { optimum: used, .. }) in checks.iter().step_by(3) {
        let instance = task.instance();
        let place = experiment.instances().iter().position(|&own| own == instance).unwrap();
        assert_eq!(number(&listed[place], "cost"), used.cost);
        let now = experiment.optimum(instance).unwrap();
        // Each is within the gap of its bound, so the two costs are within it of each other.
        assert!(now.lower_bound <= used.cost && used.lower_bound <= now.cost, "{instance} {STALE}");
    }
}

#[test]
fn whole_rows_of_the_full_runs_summary() {
    let Committed { files, experiment, checks } = Committed::full();
    let (task, check) = checks.into_iter().min_by_key(|(task, _)| task.instance().p).unwrap();
    let (surface, p) = (task.instance().map.surface, task.instance().p);
    let corner =
        format!("surfaces = ['{surface}']\np = [{p}]\nstrata = ['6x6']\naudit_samples = 0");
    let experiment = Experiment::new(experiment.config().with_toml(&corner).unwrap()).unwrap();
    let run = |task: &Task| experiment.run(task, &check.optimum).unwrap();
    let batches: Vec<Batch> = experiment.tasks().iter().map(run).collect();
    let results = Results::new(&experiment, vec![check.optimum], &batches).unwrap();

    let mut listed = rows(&files, "summary.csv");
    listed.retain(|row| row["surface"] == surface.name() && row["p"] == p.to_string());
    listed.retain(|row| ["", "36"].contains(&row["strata"]));
    assert_eq!(results.cells().len(), listed.len());
    for (cell, row) in results.cells().iter().zip(listed) {
        let found =
            (cell.moments(Measure::Excess).unwrap().mean, cell.count(Measure::WithinMatched));
        let stored = (number(&row, "mean_excess"), number(&row, "within_matched") as usize);
        assert_eq!(found, stored, "{row:?} {STALE}");
    }
}

#[test]
fn each_studys_replications() {
    let mut studies = read_all(&in_repository("studies"));
    studies.remove("full.toml").unwrap();
    // Their files are not in the repository.
    studies.remove("real-files.toml").unwrap();
    studies.remove("roads.toml").unwrap();
    assert_eq!(studies.len(), 14);
    for file in studies.keys() {
        let config = Config::quick().with_toml(text(&studies, file)).unwrap();
        let folder = format!("data/results/studies/{}", file.trim_end_matches(".toml"));
        Committed::open(&folder, config).assert_first_runs_recur();
    }
    Committed::open("data/results/quick", Config::quick()).assert_first_runs_recur();
}

#[test]
fn the_exact_samples_are_paired_with_the_fast_ones() {
    let folder = in_repository("data/results/studies/8-exact-samples");
    let mut compare = Command::new(crate::PROGRAM);
    compare.current_dir(&folder).args(["compare", "fast-summary.csv", "summary.csv"]);
    let files = Files::from([("now".to_owned(), compare.output().unwrap().stdout)]);
    let stored = read_all(&folder);
    let (now, stored) = (rows(&files, "now"), rows(&stored, "changes.csv"));
    assert_eq!(now.len(), stored.len());
    assert!(now.iter().zip(&stored).all(|(now, stored)| now["change"] == stored["change"]));
}

#[test]
fn no_share_is_above_one() {
    let files = read_all(&in_repository("data/results"));
    for table in files.keys().filter(|name| name.ends_with("headline.csv")) {
        for row in rows(&files, table) {
            let shares = ["within_nearest", "within_matched", "optimal"];
            assert!(shares.iter().all(|share| number(&row, share) <= 1.0), "{table}: {row:?}");
        }
    }
}

#[test]
fn each_studys_figure_is_of_its_table() {
    let files = read_all(&in_repository("data/results"));
    let tables = files.keys().filter(|name| name.ends_with("comparison.csv"));
    for table in tables.filter(|name| !name.contains("real-files")) {
        let mut chart = Command::new(crate::PROGRAM);
        let drawn =
            chart.arg("chart").arg(in_repository("data/results").join(table)).output().unwrap();
        assert!(
            drawn.stdout == files[&table.replace(".csv", ".svg")],
            "the figure of {table} {STALE}"
        );
    }
}
