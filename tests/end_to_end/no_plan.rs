//! With no plan the exit status is 3, and the message names the limit, the rows and a remedy.

use serde_json::{Value, json};

use crate::limits::{PLOTS, line};
use crate::support::{Folder, assert_holds, list};

/// The answer, whose message holds these words and is on standard error too.
#[track_caller]
fn infeasible(folder: &Folder, flags: &str, words: &[&str]) -> Value {
    let run = folder.run(&format!("solve {flags} --json"));
    assert_eq!(run.code, Some(3), "{flags}: {}", run.stderr);
    let answer: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(answer["status"], "infeasible");
    assert_eq!((&answer["cost"], &answer["facilities"]), (&Value::Null, &json!([])));
    assert_holds(answer["obstacle"]["message"].as_str().unwrap(), words);
    assert_holds(&run.stderr, words);
    answer
}

#[test]
fn each_limit_is_named_with_the_rows_at_fault() {
    let folder = line();
    let far = infeasible(
        &folder,
        &format!("{PLOTS} -p 3 --max-distance 9"),
        &["--max-distance 9", "row 3", "\"C\""],
    );
    assert_eq!(far["obstacle"]["points"], json!([2, 3]));
    infeasible(
        &folder,
        &format!("{PLOTS} -p 3 --capacity 5"),
        &["--split", "row 2", "\"A\"", "load 6"],
    );
    infeasible(&folder, &format!("{PLOTS} -p 1 --capacity 7"), &["--capacity 7", "12", "-p 2"]);
    infeasible(&folder, "shops.csv -p 2 --capacity 5 --split", &["--capacity 5", "12", "10"]);
    infeasible(&folder, "shops.csv -p 1 --max-distance 49", &["--max-distance 49", "-p 2"]);
    infeasible(
        &folder,
        &format!("{PLOTS} -p 1 --max-distance 10 --service-level 90"),
        &["--service-level 90"],
    );
}

#[test]
fn every_remedy_that_is_offered_gives_a_plan() {
    let folder = line();
    for sites in [PLOTS, "shops.csv"] {
        for limit in ["--max-distance 30.123", "--capacity 7.25"] {
            let answer =
                infeasible(&folder, &format!("{sites} -p 1 {limit}"), &["there is a plan"]);
            let message = answer["obstacle"]["message"].as_str().unwrap();
            let remedies =
                message.rsplit_once("With ").unwrap().1.split_once(" there is a plan.").unwrap().0;
            for remedy in remedies.split(" or ") {
                let rest = if remedy.starts_with("-p") { limit } else { "-p 1" };
                folder.solve(&format!("{sites} {rest} {remedy}"));
            }
        }
    }
}

#[test]
fn the_proof_and_the_page_are_written_and_the_rows_are_left_alone() {
    let (folder, flags) = (line(), format!("{PLOTS} --max-distance 30"));
    folder.write("rows.csv", "kept");
    let outputs = "--out rows.csv --out plan.html --out plan.xlsx --certificate proof.json";
    let run = folder.run(&format!("solve {flags} -p 1 {outputs}"));
    assert_eq!((run.code, folder.read("rows.csv").as_str()), (Some(3), "kept"));
    assert_holds(&run.stderr, &["rows.csv was not written"]);
    assert_holds(&run.stdout, &["Proven infeasible", "all demand within 30"]);
    assert_holds(&folder.read("plan.html"), &["Proven infeasible"]);
    assert_holds(&folder.succeed(&format!("verify {flags} proof.json")).stdout, &["infeasible"]);
    folder.fail(&format!("verify {PLOTS} proof.json --max-distance 80"), 1, &["rejected"]);
}

#[test]
fn a_range_fails_only_if_no_p_has_a_plan() {
    let folder = line();
    let flags = format!("{PLOTS} -p 1..3 --max-distance 30");
    let curve = folder.solve(&format!("{flags} --out rows.csv --out plan.html"));
    let statuses: Vec<_> = list(&curve).iter().map(|answer| &answer["status"]).collect();
    assert_eq!(statuses, ["infeasible", "optimal", "optimal"]);
    assert_eq!(folder.read("rows.csv").lines().count(), 4);
    assert_holds(
        &folder.succeed(&format!("solve {flags}")).stdout,
        &["infeasible", "--max-distance 30"],
    );
    assert_eq!(folder.run(&format!("solve {PLOTS} -p 1..3 --max-distance 9")).code, Some(3));
}

#[test]
fn two_remedies_that_do_only_together_are_joined_by_and() {
    let (folder, both) = (line(), "--max-distance 10 and --capacity 6");
    let answer =
        infeasible(&folder, &format!("{PLOTS} -p 3 --max-distance 9 --capacity 5"), &[both]);
    assert_eq!(answer["obstacle"]["needs_both"], true);
    folder.solve(&format!("{PLOTS} -p 3 {}", both.replace("and", "")));
}

#[test]
fn a_load_that_no_number_of_facilities_can_hold_is_bad_input() {
    let words = ["the load is 12", "100,000 facilities", "hold only 1;", "raise --capacity"];
    line().fail("solve shops.csv --capacity 0.00001 --split", 1, &words);
}

#[test]
fn the_map_tells_a_row_that_no_site_reaches_from_one_that_an_attempt_leaves() {
    let folder = Folder::new();
    folder.write("rows.csv", "name,x,y,weight\nWest,0,0,2\nEast,100,0,1\n");
    folder.write("plots.csv", "x,y\n0,0\n60,0\n");
    let page = |flags: &str| {
        let run =
            folder.run(&format!("solve rows.csv --candidates plots.csv {flags} --out a.html"));
        assert_eq!(run.code, Some(3));
        folder.read("a.html")
    };
    let said = ["No site is within 30 of the 1 ringed row", "nearest site 40", "is needed here"];
    assert_holds(&page("-p 2 --max-distance 30"), &said);
    assert_holds(&page("-p 1 --max-distance 50"), &["The best attempt has no facility within 50"]);
    assert_holds(&page("-p 1 --capacity 2.5"), &["The load is 3, and there is room for 2.5"]);
}
