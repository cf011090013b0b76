//! The second release, commit 13053e9.

/// These are never run. They fail by not compiling.
#[allow(unused, unreachable_patterns, clippy::all)]
#[rustfmt::skip]
mod api;

use crate::compare::{assert_keeps_csv, assert_keeps_json, fixtures};
use crate::support::{Folder, assert_close, assert_holds, number};

const FIXTURES: &str = "13053e9/fixtures";

/// The lines of a list among the fixtures, each cut at this sign.
fn listed(folder: &Folder, name: &str, sign: char) -> Vec<Vec<String>> {
    let cut = |line: &str| line.split(sign).map(|part| part.trim().to_owned()).collect();
    folder.read(name).lines().filter(|line| !line.starts_with('#')).map(cut).collect()
}

#[test]
fn its_certificates_verify() {
    let folder = fixtures(FIXTURES);
    for case in listed(&folder, "cases.txt", '|') {
        let [name, problem, _, kept] = &case[..] else { panic!("{case:?}") };
        if kept.contains("proof") {
            folder.succeed(&format!("verify {problem} {name}.proof.json"));
        }
    }
}

#[test]
fn its_outputs_keep_every_field_and_column_with_its_name_place_and_value() {
    let folder = fixtures(FIXTURES);
    for case in listed(&folder, "cases.txt", '|') {
        let [name, problem, question, kept] = &case[..] else { panic!("{case:?}") };
        let outputs = kept.split(' ').filter_map(|kind| match kind {
            "proof" => None,
            "rows" => Some(("--out", "rows.csv")),
            "facilities" => Some(("--facilities", "facilities.csv")),
            json => Some(("--out", json)),
        });
        let flags: String =
            outputs.clone().map(|(flag, end)| format!(" {flag} new.{end}")).collect();
        if flags.is_empty() {
            continue;
        }
        let run = folder.run(&format!("solve {problem} {question}{flags}"));
        assert_eq!(run.code, Some(if name.starts_with("too-") { 3 } else { 0 }), "{}", run.stderr);
        for (_, end) in outputs {
            let old = format!("{name}.{end}");
            let keeps = if end.ends_with("csv") { assert_keeps_csv } else { assert_keeps_json };
            keeps(&folder.read(&format!("new.{end}")), &folder.read(&old), &old);
        }
    }
}

#[test]
fn its_rules_of_the_road_give_its_costs_and_a_new_proof_states_its_own() {
    let folder = fixtures(FIXTURES);
    let roads = "houses.csv --roads tagged.osm.pbf";
    let cost = |name: &str| number(&folder.read_json(name)["plan"]["cost"]);
    folder.succeed(&format!("solve {roads} -p 3 --road-rules 1 --certificate first.json"));
    assert_close(cost("first.json"), cost("tagged.proof.json"), 1e-12);

    folder.succeed(&format!("solve {roads} -p 3 --certificate second.json"));
    assert_ne!(cost("second.json"), cost("first.json"));
    folder.succeed(&format!("verify {roads} second.json"));
    let forced = folder.run(&format!("verify {roads} second.json --road-rules 1"));
    assert_holds(&forced.stderr, &["rejected"]);
}

#[test]
fn its_commands_keep_every_flag_and_choice() {
    let folder = fixtures(FIXTURES);
    for flags in listed(&folder, "flags.txt", ' ').chunk_by(|a, b| a[0] == b[0]) {
        let help = folder.succeed(&format!("{} --help", flags[0][0])).stdout;
        for line in flags {
            let [command, flag, values @ ..] = &line[..] else { panic!("{line:?}") };
            let names = |line: &&str| {
                line.split_whitespace().take(2).any(|word| word.trim_end_matches(',') == flag)
            };
            let mut entries =
                help.lines().filter(|line| line.trim().starts_with('-')).filter(names);
            let entry = entries.next().unwrap_or_else(|| panic!("{command} {flag} is gone"));
            let takes_value = entry.trim().split("  ").next().unwrap().contains('<');
            assert_eq!(takes_value, !values.is_empty(), "{command} {flag}");
            let about = help.split_once(entry).unwrap().1.split("\n      --").next().unwrap();
            let choices = values.iter().map(String::as_str).filter(|&value| value != "_");
            assert_holds(&format!("{entry}{about}"), &Vec::from_iter(choices));
        }
    }
}
