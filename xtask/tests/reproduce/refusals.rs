//! What cannot be run is refused with its cause, and nothing is overwritten.

use sha2::{Digest, Sha256};

use crate::support::{Run, SMALL, UNBROKEN, text};

#[track_caller]
fn assert_refused(run: &Run, flags: &[&str], cause: &str) {
    let message = run.exit_with(1, flags).stderr;
    assert!(message.starts_with("error: ") && message.contains(cause), "{message}");
}

#[test]
fn a_folder_made_with_other_settings() {
    let run = Run::new(SMALL);
    UNBROKEN.iter().for_each(|(name, bytes)| run.put(name, bytes));
    assert_refused(&run, &["--seed", "7"], "has seed = 2023, not seed = 7");
    assert_refused(&run, &["--exact-samples", "--shard", "0/2"], "exact_samples = false");
    run.assert_holds(&UNBROKEN);
}

#[test]
fn a_folder_of_a_later_format() {
    let run = Run::new(SMALL);
    run.put("settings.toml", &UNBROKEN["settings.toml"]);
    run.put("checkpoints/made-by", "pmedian checkpoint 2 fingerprint 0000000000000000\n");
    assert_refused(&run, &[], "is not of the format that this version reads");
}

#[test]
fn a_folder_whose_optima_are_of_another_map() {
    let run = Run::new(SMALL);
    UNBROKEN.iter().for_each(|(name, bytes)| run.put(name, bytes));
    let name = "uniform-1-strong-p2_optimum";
    let body =
        text(&UNBROKEN, "checkpoints/uniform-1-random-p2_optimum").split_once('\n').unwrap().1;
    let hash = Sha256::digest(format!("{}\0{name}\0{body}", text(&UNBROKEN, "settings.toml")));
    let digits: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
    run.put(
        &format!("checkpoints/{name}"),
        format!("pmedian checkpoint 1 sha256 {digits}\n{body}"),
    );
    assert!(run.exit_with(1, &[]).stderr.contains("on this version's map"));
}

#[test]
fn a_folder_with_someone_elses_files() {
    let run = Run::new(SMALL);
    run.put("summary.csv", "mine");
    let before = run.files();
    assert_refused(&run, &[], "holds summary.csv but no settings.toml");
    run.assert_holds(&before);
}

#[test]
fn a_timing_file_that_would_replace_the_configuration() {
    assert_refused(&Run::new(SMALL), &["--timing", "config.toml"], "config.toml");
}

#[test]
fn bad_configurations() {
    for (config, cause) in [
        ("p = [2", "line 1"),
        ("replicates = 5", "unknown field `replicates`"),
        ("format = 2", "`format` is 2, but this version reads format 1"),
        ("p = 'five'", "`p`"),
        ("p = []", "`p` is empty"),
        ("p = [0]", "`p` has 0, but must be from 1 to 699"),
        ("p = [3, 3]", "`p` repeats itself"),
        ("p = [40]", "6x6, which draws 36 points"),
        ("replications = -1", "`replications`"),
        ("gap = nan", "`gap` has NaN"),
        ("surfaces = ['flat']", "\"flat\" is not one of random, weak, moderate, strong"),
        ("strata = ['6by6']", "6by6"),
        ("strata = ['simple36']\nweights = ['stratum-total']", "simple36 has no strata"),
        ("controls = ['sugar']", "unknown variant `sugar`"),
        ("threshold = 3.0", "`threshold`"),
        ("rivals = ['tabu-3']", "\"tabu-3\" is not like random-10"),
        ("rivals = ['teitz-bart-0']", "`rivals` has 0"),
        ("sites = 'points'\nrivals = ['search-1']", "search-1, which needs sites anywhere"),
        ("sites = 'points'\nexact_samples = true", "`exact_samples` needs"),
        ("points = 9000\nrivals = ['concentration-3']", "9000 candidate sites"),
        ("filled_strata = ['30x30']", "`filled_strata` had an empty stratum"),
        ("maps = 10000\npoints = 1000000", "`maps`"),
        ("maps = 1000\nreplications = 1000000", "runs"),
    ] {
        let run = Run::new(config);
        assert_refused(&run, &[], cause);
        assert!(!run.path("").exists(), "{config}");
    }
}

#[test]
fn wrong_usage() {
    for flags in [["--shard", "4/4"], ["--threads", "0"], ["--seed", "-1"], ["--weight", "people"]]
    {
        Run::new(SMALL).exit_with(2, &flags);
    }
}

#[test]
fn a_configuration_in_utf_16() {
    assert_refused(&Run::new(b"\xff\xfep\0"), &[], "config.toml: TOML must be saved as UTF-8");
}
