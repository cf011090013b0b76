//! A run that is cut short, or whose files are damaged, ends as an unbroken one does.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use crate::support::{Run, SMALL, UNBROKEN, in_repository, read_all, rows};

fn checkpoints(run: &Run) -> usize {
    fs::read_dir(run.path("checkpoints")).map_or(0, Iterator::count)
}

#[test]
fn after_being_killed_again_and_again() {
    let all = UNBROKEN.keys().filter(|name| name.starts_with("checkpoints/")).count();
    let run = Run::new(SMALL);
    let mut cut_midway = false;
    // From before the first file to the writing of the report.
    for written in [0, 1, 3, all / 4, all / 2, all] {
        let mut command = run.command(&[]);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while checkpoints(&run) < written && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(200));
        }
        // On Unix this is SIGKILL.
        child.kill().unwrap();
        child.wait().unwrap();
        cut_midway |= (1..all).contains(&checkpoints(&run));
    }
    assert!(cut_midway);
    assert!(run.succeed(&[]).stderr.contains("Resuming"));
    run.assert_holds(&UNBROKEN);
}

#[test]
fn with_checkpoints_half_written_empty_or_swapped() {
    let run = Run::new(SMALL);
    UNBROKEN.iter().for_each(|(name, bytes)| run.put(name, bytes));
    let path = |task: &str| format!("checkpoints/uniform-1-strong-p5_{task}");
    let whole = |task: &str| UNBROKEN[&path(task)].as_slice();
    let half = |task: &str| &whole(task)[..whole(task).len() / 2];
    let damage = [
        ("optimum", half("optimum")),
        ("gsrs-3x3-own-5_0", half("gsrs-3x3-own-5_0")),
        ("gsrs-4x4-own-5_0", whole("gsrs-4x4-own-5_50")),
        ("random_0", &[]),
    ];
    damage.iter().for_each(|(task, bytes)| run.put(&path(task), bytes));
    let notices = run.succeed(&[]).stderr;
    assert_eq!(notices.matches("is damaged").count(), damage.len(), "{notices}");
    assert!(damage.iter().all(|(task, _)| notices.contains(&format!("p5_{task} is damaged"))));
    run.assert_holds(&UNBROKEN);
}

#[test]
fn from_checkpoints_and_settings_of_format_1() {
    let stored = read_all(&in_repository("xtask/tests/fixtures/format-1"));
    let run = Run::new(&stored["settings.toml"]);
    stored.iter().for_each(|(name, bytes)| run.put(name, bytes));
    let notices = run.succeed(&[]).stderr;
    assert!(notices.contains("3 of 3 tasks are done") && !notices.contains("damaged"), "{notices}");
    assert_eq!(rows(&run.files(), "summary.csv").len(), 3);
}
