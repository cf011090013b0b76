//! Distances from a table, for rows that have no positions.

use serde_json::{Value, json};

use crate::support::{Folder, assert_holds};

const LONG: &str = "depot,zip,minutes\nN,01,1\nN,02,5\nN,03,9\nS,02,2\nS,03,3\n";
const FLAGS: &str = "zips.csv --distances table.csv";

/// The south depot cannot serve 01, and nothing serves 04, which has no demand.
fn zips(table: &str) -> Folder {
    let folder = Folder::new();
    folder.write("zips.csv", "name,weight\n01,10\n02,1\n03,2\n04,0\n");
    folder.write("table.csv", table);
    folder
}

#[test]
fn a_long_table_and_a_wide_one_give_the_same_plan() {
    for table in [LONG, "zip,N,S\n01,1,99\n02,5,2\n03,9,3\n"] {
        let folder = zips(table);
        assert_eq!(folder.solve(&format!("{FLAGS} -p 1"))["cost"], 33.0);
        let outputs = "--out rows.csv --out plan.html --out plan.xlsx --certificate proof.json";
        let answer = folder.solve(&format!("{FLAGS} -p 2 {outputs}"));
        assert_eq!((&answer["metric"], &answer["units"]), (&json!("table"), &Value::Null));
        let south = &answer["facilities"][1];
        assert_eq!(
            [&south["name"], &south["nearest_name"], &south["x"]],
            [&json!("S"), &json!("02"), &Value::Null]
        );
        let rows = "name,weight,facility,distance\n01,10,1,1\n02,1,2,2\n03,2,2,3\n04,0,,\n";
        assert_eq!(folder.read("rows.csv"), rows);
        assert_holds(&folder.succeed(&format!("verify {FLAGS} proof.json")).stdout, &["18"]);
    }
}

#[test]
fn todays_sites_are_found_in_the_table_by_name() {
    let folder = zips(LONG);
    let solve = format!("solve {FLAGS} -p 2 --baseline today.csv");
    folder.write("today.csv", "name\nN\n");
    assert_holds(&folder.succeed(&solve).stdout, &["Today's 1 site costs 33", "saves 15"]);
    folder.write("today.csv", "name\nS\n");
    folder.fail(&solve, 1, &["today.csv", "\"01\""]);
    folder.write("today.csv", "name\nW\n");
    folder.fail(&solve, 1, &["today.csv", "\"W\"", "--candidates"]);
}

#[test]
fn a_bad_table_is_refused_with_the_cause() {
    let tables: [(String, &[&str]); 4] = [
        (LONG.replace(",0", ","), &["\"01\"", "\"1\"", "zero"]),
        (format!("{LONG}N,02,6\n"), &["table.csv", "\"N\"", "\"02\""]),
        (LONG.replace(",5", ",-5"), &["table.csv", "row 3", "negative"]),
        (LONG.replace(",5", ",far"), &["table.csv", "row 3", "--no-route \"far\""]),
    ];
    for (table, words) in tables {
        zips(&table).fail(&format!("solve {FLAGS} -p 1"), 1, words);
    }
    let folder = zips(LONG);
    folder.fail(&format!("solve {FLAGS} -p 3"), 1, &["2 candidates", "at most 2"]);
    folder.fail(&format!("solve {FLAGS} -p 1 --out plan.svg"), 1, &["no positions"]);
}

#[test]
fn a_point_that_no_site_reaches_is_named() {
    let words = ["no site reaches", "\"01\"", "add their distances"];
    zips(&LONG.replace("N,01,1\n", "")).fail(&format!("solve {FLAGS} -p 2"), 1, &words);
}

#[test]
fn a_proof_of_what_was_once_misread_is_rejected_with_the_reason() {
    let folder = Folder::new();
    folder.write("towns.csv", "name,demand\nA,1\nB,5\n");
    folder.write("freight.csv", "Plant / Market,A,B\nA,0,7\nB,3,0\n");
    let files = "towns.csv --distances freight.csv";
    let old = folder.solve(&format!("{files} -p 1 --points-down --certificate proof.json"));
    assert_eq!([&old["cost"], &folder.solve(&format!("{files} -p 1"))["cost"]], [7.0, 3.0]);
    folder.fail(&format!("verify {files} proof.json"), 1, &["0.1.1", "puts the sites down"]);
    folder.succeed(&format!("verify {files} proof.json --points-down"));
}

#[test]
fn sites_that_only_tables_name_have_rents_and_capacities() {
    let folder = Folder::new();
    folder.write("towns.csv", "name,kg,trips\nA,1,2\nB,3,1\n");
    folder.write("north.csv", "town,N\nA,1\nB,2\n");
    folder.write("south.csv", "town,S\nA,5\nB,4\n");
    folder.write("sites.csv", "name,rent,room\nS,10,\nN,1,2\n");
    let files = "towns.csv --weight kg*trips --distances north.csv --distances south.csv";
    let cost = |flags| folder.solve(&format!("{files} --capacity room {flags}"))["cost"].clone();
    assert_eq!(cost("--site-table sites.csv --opening-cost rent+1"), 2.0 + 12.0 + 13.0);
    assert_eq!(cost("--fixed sites.csv -p 2"), 2.0 + 12.0);
}
