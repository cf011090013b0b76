//! A folder that version 0.1.0 wrote, which is kept with its checkpoints and its CSV files.

use std::fs;

use crate::support::{Files, Run, in_repository, number, read_all, rows, text};

const FIXTURE: &str = "xtask/tests/fixtures/release-0.1.0";

/// The fixture's files, and a run on those of them that `is_kept` chooses.
fn reopened(config: &str, is_kept: fn(&str) -> bool) -> (Files, Run) {
    let stored = read_all(&in_repository(FIXTURE).join("finished"));
    let run = Run::new(fs::read(in_repository(FIXTURE).join(config)).unwrap());
    stored.iter().filter(|(name, _)| is_kept(name)).for_each(|(name, bytes)| run.put(name, bytes));
    (stored, run)
}

/// Student's quantile goes through the system's logarithm, so an interval's last digit may differ.
fn assert_same_comparison(stored: &Files, files: &Files) {
    let (old, new) = (rows(stored, "comparison.csv"), rows(files, "comparison.csv"));
    assert_eq!(old.len(), new.len());
    for (old, new) in old.iter().zip(&new) {
        assert!(old.keys().eq(new.keys()));
        for column in old.keys().filter(|&column| old[column] != new[column]) {
            let is_an_end = column.ends_with("_low") || column.ends_with("_high");
            let change = number(old, column) - number(new, column);
            assert!(is_an_end && change.abs() < 1e-14, "{old:?} is now {new:?}");
        }
    }
}

#[test]
fn a_finished_one_gives_its_stored_results() {
    for config in ["config.toml", "finished/settings.toml"] {
        let (stored, run) = reopened(config, |name| !name.ends_with(".csv"));
        assert!(run.succeed(&[]).stderr.contains("6 of 6 tasks are done"));
        let files = run.files();
        for name in stored.keys().filter(|name| *name != "comparison.csv") {
            assert_eq!(text(&files, name), text(&stored, name), "{name}");
        }
        assert_same_comparison(&stored, &files);
        let report = text(&files, "report.html");
        assert!(
            report.contains("stored runs of another version") && !report.contains("were mixed")
        );
    }
}

#[test]
fn a_half_finished_one_resumes_and_says_that_versions_were_mixed() {
    for shards in [&[][..], &["0/2", "1/2"]] {
        let (stored, run) = reopened("config.toml", |name| !name.contains("-p3_"));
        shards.iter().for_each(|shard| drop(run.succeed(&["--shard", shard])));
        // The second time there is nothing left to compute, and it is as true.
        for _ in 0..2 {
            assert!(run.succeed(&[]).stderr.contains("Versions were mixed"));
        }
        let files = run.files();
        assert!(text(&files, "report.html").contains("Versions were mixed"));
        let (old, new) = (rows(&stored, "summary.csv"), rows(&files, "summary.csv"));
        assert_eq!((new.len(), &new[..3]), (6, &old[..3]));
        assert!(new[3..].iter().all(|row| row["p"] == "3" && number(row, "runs") >= 2.0));
    }
}

#[test]
fn one_with_no_runs_yet_is_not_mixed() {
    let (_, run) = reopened("config.toml", |name| !name.contains("uniform"));
    run.succeed(&[]);
    assert!(!text(&run.files(), "report.html").contains("fingerprint"));
}

#[test]
fn its_configuration_runs_afresh_with_the_rows_that_it_had() {
    let (stored, run) = reopened("config.toml", |_| false);
    run.succeed(&[]);
    let files = run.files();
    let new = rows(&files, "summary.csv");
    for old in rows(&stored, "summary.csv") {
        let same = new.iter().find(|row| (row["start"], row["p"]) == (old["start"], old["p"]));
        assert!(old.keys().eq(same.unwrap().keys()) && old["runs"] == same.unwrap()["runs"]);
    }
    assert!(new.iter().any(|row| row["start"] == "placebo"));
}

#[test]
fn one_with_the_default_starts_of_the_second_release_keeps_them() {
    let design = "points = 60\np = [2]\nstrata = ['3x3']\nsamples = [3]\nthreshold_pairs = 1000\n";
    let starts = "groupings = ['oracle', 'blind', 'cheapest']\n\
                  controls = ['random-allocation', 'placebo']";
    let run = Run::new([design, starts].concat());
    run.succeed(&[]);
    let files = run.files();
    run.put_beside("config.toml", design);
    assert!(run.succeed(&[]).stderr.contains("keeps the starts"));
    run.assert_holds(&files);
}
