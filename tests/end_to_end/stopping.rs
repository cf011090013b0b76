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
