//! A solve that is cut short still gives a plan, and any bound that it gives is true.

use serde_json::Value;

use crate::support::{Folder, list, number};

/// Far more than can be proven in the time that these tests allow.
fn hard_problem() -> Folder {
    let folder = Folder::new();
    folder.generate("map.csv", "-n 8000");
    folder
}

fn assert_unfinished(answer: &Value, status: &str) {
    assert_eq!(answer["status"], status);
    assert_eq!(list(&answer["facilities"]).len(), 150);
    let (cost, bound) = (number(&answer["cost"]), number(&answer["lower_bound"]));
    assert!((0.0..cost).contains(&bound), "{bound} is no bound below {cost}");
    assert_eq!(number(&answer["gap"]), (cost - bound) / cost);
}

#[test]
fn the_time_limit_gives_the_best_so_far_with_its_proof() {
    let folder = hard_problem();
    for seconds in [0.0, 1.0] {
        let flags = format!("--time-limit {seconds} --certificate proof.json");
        assert_unfinished(&folder.solve(&format!("map.csv -p 150 {flags}")), "time_limit");
        folder.succeed("verify map.csv proof.json");
    }
    let summary = folder.succeed("solve map.csv -p 150 --time-limit 0.1").stdout;
    assert!(summary.contains("time limit") && !summary.contains("optimal"), "{summary}");
    let notices = folder.succeed("solve map.csv -p 150 --time-limit 0 --no-proof").stderr;
    assert!(notices.contains("--time-limit"), "{notices}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_best_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::Command;

    let folder = hard_problem();
    let arguments = "solve map.csv -p 150 --time-limit 120 --json --out plan.json";
    let mut child = folder.command(arguments).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains("p 150  cost ")), "no progress was shown");
    let interrupt = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());

    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    let answer = serde_json::from_slice(&output.stdout).unwrap();
    assert_unfinished(&answer, "interrupted");
    assert_eq!(folder.read_json("plan.json"), answer);
}

/// The second file is a pipe, so the command waits there until Ctrl-C has been pressed.
#[cfg(unix)]
#[test]
fn ctrl_c_stops_the_writing_and_leaves_each_file_whole() {
    use std::io::{BufRead, BufReader};
    use std::process::Command;

    let folder = Folder::new();
    folder.succeed("solve customers.csv -p 2 --out last.json");
    let (before, pipe) = (folder.read_json("last.json"), folder.path("pipe.csv"));
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let arguments =
        "solve customers.csv -p 3 --json --out first.json --out pipe.csv --out last.json";
    let mut child = folder.command(arguments).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains("first.json")));
    let interrupt = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    std::fs::read(&pipe).unwrap();

    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap(),
        folder.read_json("first.json")
    );
    assert_eq!(folder.read_json("last.json"), before);
    let names =
        std::fs::read_dir(pipe.parent().unwrap()).unwrap().map(|it| it.unwrap().file_name());
    assert!(!names.into_iter().any(|name| name.to_string_lossy().starts_with(".pmedian")));
}

/// Without the total time, none of these would end.
#[test]
fn the_total_time_holds_for_a_range_a_search_for_p_and_scenarios() {
    let folder = hard_problem();
    let range = folder.solve("map.csv -p 150..151 --time-limit inf --total-time 0.3");
    assert_unfinished(&list(&range)[0], "time_limit");

    let sought = "map.csv --max-distance 0.05 --total-time 0.3";
    let fewest = folder.solve(&format!("{sought} --certificate proof.json"));
    let open = &fewest["target"]["open_p"];
    assert_eq!(
        (&fewest["status"], number(&open["to"])),
        (&"time_limit".into(), number(&fewest["p"]) - 1.0)
    );
    assert!(
        number(&fewest["max_distance"]) <= 0.050_001
            && number(&open["from"]) <= number(&open["to"])
    );
    folder.succeed("verify map.csv proof.json --max-distance 0.05");
    assert!(folder.succeed(&format!("solve {sought}")).stdout.contains("still open"));

    let study =
        "format = 1\nfile = 'map.csv'\np = 150\ntotal-time = 0.3\n[scenarios.Dear]\nrate = 2\n";
    folder.write("study.toml", study);
    let both = folder.solve("--study study.toml");
    assert_eq!([&both[0]["status"], &both[1]["status"]], ["time_limit"; 2]);
}

#[test]
fn a_heuristic_claims_no_bound_and_never_beats_one() {
    let folder = Folder::new();
    let bound = number(&folder.solve("customers.csv -p 4")["lower_bound"]);
    for flags in ["--no-proof", "--method search", "--method altern", "--method gsrs"] {
        let answer = folder.solve(&format!("customers.csv -p 4 {flags}"));
        assert_eq!(answer["status"], "heuristic");
        assert_eq!([answer.get("lower_bound"), answer.get("gap")], [Some(&Value::Null); 2]);
        assert!(number(&answer["cost"]) >= bound);
    }
}
