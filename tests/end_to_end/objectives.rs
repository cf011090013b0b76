//! Coverage, the longest distance, unserved demand, a budget and tiers, as a planner reads them.

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::{Value, json};

use crate::roads::{KM_TO_A_STEP, write_street};
use crate::support::{Folder, assert_close, assert_holds, list, number};

const TOWN: &str = "homes.csv --candidates plots.csv";
const COVER: &str = "homes.csv --candidates plots.csv --objective coverage --max-distance 2";

/// Along a line: weights 1, 4, 3 and 2 at 0, 10, 12 and 30, and plots at 0, 11, 16 and 30.
fn town() -> Folder {
    let folder = Folder::new();
    let homes = "name,x,y,weight,fine\nA,0,0,1,50\nB,10,0,4,50\nC,12,0,3,50\nD,30,0,2,1\n";
    folder.write("homes.csv", homes);
    folder.write("plots.csv", "name,x,y,rent\nWest,0,0,1\nMid,11,0,9\nHub,16,0,5\nEast,30,0,1\n");
    folder.write("old.csv", "name,x,y\nOld,0,0\n");
    folder
}

fn names(answer: &Value) -> Vec<&str> {
    list(&answer["facilities"]).iter().map(|open| open["name"].as_str().unwrap()).collect()
}

#[test]
fn a_row_that_is_not_covered_has_no_facility_in_any_output() {
    let folder = town();
    let outputs = "--out rows.csv --out plan.xlsx --out plan.svg --certificate proof.json";
    let answer = folder.solve(&format!("{COVER} -p 1 {outputs}"));
    let fields = ["objective", "value", "lower_bound", "cost", "unserved_weight", "mean_distance"];
    assert_eq!(
        json!(fields.map(|name| &answer[name])),
        json!(["coverage", 7.0, null, 7.0, 3.0, 1.0])
    );
    assert_close(number(&answer["bound"]), 7.0, 1e-6);
    assert_eq!(list(&answer["coverage"]).last().unwrap(), &json!({"distance": 2.0, "share": 0.7}));
    assert_holds(&folder.read("rows.csv"), &["A,0,0,1,50,,\nB,10,0,4,50,1,1\n", "D,30,0,2,1,,\n"]);
    let mut workbook: Xlsx<_> = open_workbook(folder.path("plan.xlsx")).unwrap();
    let rows = workbook.worksheet_range("Rows").unwrap();
    assert_eq!([&rows[(1, 5)], &rows[(2, 5)]], [&Data::Empty, &Data::Float(1.0)]);
    let picture = folder.read("plan.svg");
    assert_holds(&picture, &["Not served", "Within 2"]);
    // Two rows, and the key's mark.
    assert_eq!(picture.matches(r##"fill-opacity="0.6" stroke="#c1121f""##).count(), 3);

    assert_holds(
        &folder.succeed(&format!("verify {COVER} proof.json")).stdout,
        &["Covered      7"],
    );
    folder.fail(&format!("verify {TOWN} --max-distance 2 proof.json"), 1, &["rejected"]);
}

#[test]
fn the_headline_has_todays_figure_from_the_baseline_or_else_the_fixed_sites() {
    let folder = town();
    let first_line = |flags: &str| {
        folder.succeed(&format!("solve {flags}")).stdout.lines().next().unwrap().to_owned()
    };
    assert_eq!(
        first_line(&format!("{COVER} -p 3 --fixed old.csv")),
        "Within 2: 10.0% today, 100.0% with the plan; no 2 new sites can cover more."
    );
    assert_eq!(
        first_line(&format!("{COVER} -p 2 --baseline old.csv")),
        "Within 2: 10.0% today, 90.0% with the plan; no 2 sites can cover more."
    );
    assert_eq!(first_line(&format!("{COVER} -p 1 --no-proof")), "Within 2: 70.0% with the plan.");
    assert_eq!(
        first_line(&format!("{TOWN} --objective longest -p 1 --baseline old.csv")),
        "Longest distance: 30 today, 16 with the plan; no single site can make it shorter."
    );
}

#[test]
fn the_longest_distance_is_of_all_rows_or_of_a_share_of_the_weight() {
    let (folder, flags) = (town(), format!("{TOWN} --objective longest"));
    let curve = folder.solve(&format!("{flags} -p 1..3 --out curve.html"));
    let values: Vec<_> = list(&curve).iter().map(|answer| number(&answer["value"])).collect();
    assert_eq!(values, [16.0, 11.0, 1.0]);
    assert_holds(&folder.read("curve.html"), &["Longest distance against the number"]);
    let flags = format!("{flags} --service-level 80");
    let most = folder.solve(&format!("{flags} -p 1 --certificate proof.json"));
    assert_eq!((number(&most["value"]), number(&most["max_distance"])), (11.0, 19.0));
    folder.succeed(&format!("verify {flags} proof.json"));
}

#[test]
fn a_budget_chooses_the_number_of_sites_and_one_too_small_is_named() {
    let (folder, flags) = (town(), format!("{COVER} --opening-cost rent --budget"));
    assert_eq!(names(&folder.solve(&format!("{flags} 8"))), ["West", "East"]);
    assert_eq!(names(&folder.solve(&format!("{flags} 10"))), ["Mid", "East"]);
    let run = folder.run(&format!("solve {flags} 6 -p 3"));
    assert_eq!(run.code, Some(3));
    assert_holds(&run.stderr, &["--budget 6"]);
}

#[test]
fn an_unserved_cost_may_be_a_column_and_part_of_a_row_may_pay_it() {
    let folder = town();
    let answer = folder.solve(&format!("{TOWN} -p 1 --unserved-cost fine"));
    let parts = ["cost", "transport_cost", "unserved_cost", "unserved_weight"];
    assert_eq!(parts.map(|name| number(&answer[name])), [20.0, 18.0, 2.0, 2.0]);

    folder.write("one.csv", "lon,lat,weight\n10,50,4\n");
    let flags = "one.csv --candidates one.csv -p 1 --capacity 3 --split --unserved-cost 5";
    let answer = folder.solve(&format!("{flags} --out rows.csv --out plan.geojson"));
    assert_close(number(&answer["unserved_cost"]), 5.0, 1e-8);
    let features = folder.read_json("plan.geojson");
    let left = &features["features"][2]["properties"];
    assert!(left["facility"].is_null() && left["distance"].is_null());
    assert_close(number(&left["share"]), 0.25, 1e-8);
    assert_holds(&folder.read("rows.csv"), &["10,50,4,,,0.2"]);
}

#[test]
fn tiers_are_repeated_saved_in_a_study_and_named_when_they_cannot_be_met() {
    let folder = town();
    let tiers = "--service-level 70@1 --service-level 90%@5 --capacity 8";
    let answer = folder.solve(&format!("{TOWN} {tiers} --save-study s.toml"));
    assert_eq!(names(&answer), ["Mid", "East"]);
    assert!(list(&answer["coverage"]).contains(&json!({"distance": 5.0, "share": 0.9})));
    assert_eq!(folder.solve("--study s.toml"), answer);
    let run = folder.run(&format!("solve {TOWN} --service-level 90@5 -p 1"));
    assert_eq!(run.code, Some(3));
    assert_holds(&run.stderr, &["--service-level 90@5 cannot be met"]);
}

#[test]
fn a_row_that_a_table_never_reaches_is_only_not_covered() {
    let folder = town();
    folder.write("times.csv", "from,to,minutes\nWest,A,1\nMid,B,2\nMid,C,9\nHub,C,9\nEast,C,9\n");
    let flags = format!("{TOWN} --distances times.csv -p 2");
    let answer = folder.solve(&format!("{flags} --objective coverage --max-distance 2"));
    assert_eq!(number(&answer["value"]), 5.0);
    folder.fail(&format!("solve {flags}"), 1, &["\"D\""]);
}

#[test]
fn on_roads_the_map_has_each_sites_reach_in_place_of_spokes() {
    let folder = Folder::new();
    write_street(&folder, 11, &[]);
    folder.write("shops.csv", "lon,lat,weight\n10,0,1\n10.02,0,3\n10.1,0,1\n");
    let flags = "shops.csv --roads street.osm.pbf -p 1 --out plan.svg";
    let answer = folder.solve(&format!("{flags} --objective coverage --max-distance 1.2"));
    assert_eq!((number(&answer["value"]), &answer["sites_tried"]), (4.0, &json!("road_nodes")));
    let picture = folder.read("plan.svg");
    assert!(picture.contains("Road within 1.2 km") && !picture.contains("Who serves whom"));
    let answer = folder.solve(&format!("{flags} --objective longest"));
    assert_close(number(&answer["value"]), 5.0 * KM_TO_A_STEP, 1e-6);
    assert_eq!(answer["sites_tried"], "road_nodes");
}

#[test]
fn a_distance_that_cannot_be_kept_gives_the_share_that_can_and_the_least_that_would_do() {
    let run = town().run(&format!("solve {TOWN} -p 1 --max-distance 2"));
    assert_eq!(run.code, Some(3));
    let words = ["70.0% of the weight", "--max-distance 16 there is a plan", "is proven the least"];
    assert_holds(&run.stderr, &words);
}
