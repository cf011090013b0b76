//! A folder that commit 13053e9 wrote, with the starts and the keys that it added.

use std::fs;

use crate::support::{Run, in_repository, number, read_all, rows};

const FIXTURE: &str = "xtask/tests/fixtures/13053e9";

#[test]
fn its_configuration_and_checkpoints_give_its_results() {
    let stored = read_all(&in_repository(FIXTURE).join("finished"));
    for config in ["config.toml", "finished/settings.toml"] {
        let run = Run::new(fs::read(in_repository(FIXTURE).join(config)).unwrap());
        let inputs = stored.iter().filter(|(name, _)| !name.ends_with(".csv"));
        inputs.for_each(|(name, bytes)| run.put(name, bytes));
        let said = run.succeed(&[]).stderr;
        assert!(said.contains("11 of 11 tasks are done"), "{said}");
        let files = run.files();
        for name in ["optima.csv", "summary.csv", "audit.csv"] {
            let (old, new) = (rows(&stored, name), rows(&files, name));
            assert_eq!(old.len(), new.len(), "{name}");
            for (old, new) in old.iter().zip(&new) {
                // An interval goes through the system's logarithm, so its last digit may differ.
                for column in old.keys().filter(|&column| old[column] != new[column]) {
                    let change = number(old, column) / number(new, column) - 1.0;
                    assert!(change.abs() < 1e-12, "{old:?} is now {new:?}");
                }
            }
        }
    }
}
