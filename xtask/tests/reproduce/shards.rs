//! Shards gather to the bytes of one run.

use std::process::Stdio;

use crate::support::{Run, SMALL, UNBROKEN};

#[test]
fn when_they_run_at_once_and_one_is_repeated() {
    let run = Run::new(SMALL);
    let start = |shard| run.command(&["--shard", shard]).stderr(Stdio::null()).spawn().unwrap();
    for mut child in ["0/3", "1/3", "1/3", "2/3"].map(start) {
        assert!(child.wait().unwrap().success());
    }
    assert!(!run.path("summary.csv").exists());
    let notices = run.succeed(&[]).stderr;
    assert!(notices.contains("All 3 shards are here") && !notices.contains("Tasks:"), "{notices}");
    run.assert_holds(&UNBROKEN);
}

#[test]
fn when_they_are_copied_in_from_other_folders() {
    let gathered = Run::new(SMALL);
    for shard in ["0/2", "1/2"] {
        let part = Run::new(SMALL);
        part.succeed(&["--shard", shard]);
        part.files().iter().for_each(|(name, bytes)| gathered.put(name, bytes));
    }
    assert!(gathered.succeed(&[]).stderr.contains("All 2 shards are here"));
    gathered.assert_holds(&UNBROKEN);
}

#[test]
fn missing_ones_are_named_before_they_are_computed() {
    let run = Run::new(SMALL);
    run.succeed(&["--shard", "0/4"]);
    run.succeed(&["--shard", "2/4"]);
    let notices = run.succeed(&[]).stderr;
    let (before, _) = notices.split_once("Tasks:").unwrap();
    assert!(before.contains("to be computed now: 1/4, 3/4\n"), "{notices}");
    run.assert_holds(&UNBROKEN);
}
