//! The questions of a study: what each facility serves, and how many are needed.

use serde_json::json;

use crate::support::{Folder, assert_close, assert_holds, list, number};

/// The mill holds its group's majority, so the new site is there. The idle depot serves nobody.
fn farms() -> Folder {
    let folder = Folder::new();
    let rows = "Mill,0,0,5\nFarm,3,4,2\nRuin,0,-30,0\nInn,100,6,1\nForge,108,0,2\n";
    folder.write("farms.csv", &format!("name,x,y,weight\n{rows}"));
    folder.write("open.csv", "name,x,y\nOld,100,0\nIdle,100,900\n");
    folder
}

#[test]
fn the_json_gives_the_answer_in_the_analysts_terms() {
    let answer = farms().solve("farms.csv -p 3 --fixed open.csv --within 0,5,7.5");
    let totals = json!({
        "p": 3, "cost": 32.0, "points": 5, "total_weight": 10.0, "metric": "euclidean",
        "units": null, "mean_distance": 3.2, "max_distance": 8.0,
        "coverage": [
            {"distance": 0.0, "share": 0.5}, {"distance": 5.0, "share": 0.7},
            {"distance": 7.5, "share": 0.8},
        ],
        "facilities": [
            {"x": 100.0, "y": 0.0, "fixed": true, "points": 2, "weight": 3.0, "cost": 22.0,
             "mean_distance": 22.0 / 3.0, "max_distance": 8.0,
             "name": "Old", "nearest_point": 4, "nearest_name": "Inn",
             "opening_cost": 0.0, "load": 3.0, "capacity": null, "candidate": null,
             "nearest_town": null, "handling_cost": 0.0, "inbound_cost": 0.0, "min_load": 0.0},
            {"x": 100.0, "y": 900.0, "fixed": true, "points": 0, "weight": 0.0, "cost": 0.0,
             "mean_distance": null, "max_distance": null,
             "name": "Idle", "nearest_point": 4, "nearest_name": "Inn",
             "opening_cost": 0.0, "load": 0.0, "capacity": null, "candidate": null,
             "nearest_town": null, "handling_cost": 0.0, "inbound_cost": 0.0, "min_load": 0.0},
            {"x": 0.0, "y": 0.0, "fixed": false, "points": 3, "weight": 7.0, "cost": 10.0,
             "mean_distance": 10.0 / 7.0, "max_distance": 5.0,
             "name": null, "nearest_point": 1, "nearest_name": "Mill",
             "opening_cost": 0.0, "load": 7.0, "capacity": null, "candidate": null,
             "nearest_town": null, "handling_cost": 0.0, "inbound_cost": 0.0, "min_load": 0.0},
        ],
        "transport_cost": 32.0, "opening_cost": 0.0, "warnings": [],
    });
    for (field, expected) in totals.as_object().unwrap() {
        assert_eq!(answer.get(field), Some(expected), "{field}");
    }
}

#[test]
fn the_summary_says_the_same_and_the_notices_stay_out_of_it() {
    let run = farms().succeed("solve farms.csv -p 3 --fixed open.csv");
    let words: Vec<_> = run.stdout.split_whitespace().collect();
    let lines =
        ["Proven optimal", "Cost 32 ", "Old (fixed) 100.000 0.000 2 3 30.0% 7.333 8.000 Inn"];
    assert_holds(&words.join(" "), &lines);
    assert_holds(&run.stderr, &["weight", "read in", "solved in"]);
    assert!(!run.stdout.contains("solved in"));
}

#[test]
fn miles_scale_the_cost_and_x_and_y_ask_for_a_plane() {
    let folder = Folder::new();
    let [km, mi] = ["km", "mi"].map(|u| folder.solve(&format!("customers.csv -p 2 --units {u}")));
    assert_eq!([&mi["metric"], &mi["units"]], ["great_circle", "mi"]);
    assert_close(number(&mi["cost"]) * 1.609344, number(&km["cost"]), 1e-6);
    let flat = folder.solve("customers.csv -p 2 --x Longitude --y Latitude");
    assert_eq!(flat["metric"], "euclidean");
}

#[test]
fn a_range_gives_each_p_its_own_optimum() {
    let folder = Folder::new();
    let curve = folder.solve("customers.csv -p 2..5 --fixed depots.csv");
    assert_eq!(list(&curve).len(), 4);
    for (p, answer) in (2..).zip(list(&curve)) {
        assert_eq!((&answer["p"], &answer["status"]), (&json!(p), &json!("optimal")));
        let alone = folder.solve(&format!("customers.csv -p {p} --fixed depots.csv"));
        assert_close(number(&answer["cost"]), number(&alone["cost"]), 1e-6);
    }
    assert_eq!(list(&folder.solve("customers.csv -p 3..3")).len(), 1);
}

#[test]
fn a_mean_distance_gets_the_least_p_that_reaches_it() {
    let folder = Folder::new();
    let curve = folder.solve("customers.csv -p 3..4");
    let target = (number(&curve[0]["mean_distance"]) + number(&curve[1]["mean_distance"])) / 2.0;
    let answer = folder.solve(&format!("customers.csv --mean-distance {target}"));
    assert_eq!(answer["p"], 4);
    let met = json!({"mean_distance": target, "reached": true, "proven_least": true});
    assert_eq!(answer["target"], met);

    let unproven = folder.solve(&format!("customers.csv --mean-distance {target} --no-proof"));
    assert_eq!(unproven["target"]["proven_least"], false);
    assert_eq!(folder.solve("customers.csv --mean-distance 5000 --fixed depots.csv")["p"], 2);
    assert_eq!(farms().solve("farms.csv --mean-distance 0")["p"], 4);
}

#[test]
fn the_facilities_of_one_plan_are_the_fixed_sites_of_the_next() {
    let folder = farms();
    folder.write("open.csv", "name,x,y\n=Old,100,0\n");
    folder.succeed("solve farms.csv -p 2 --fixed open.csv --facilities sites.csv");
    let lines = [
        "facility,name,x,y,fixed,points,weight,cost,mean_distance,max_distance,nearest_point,\
         nearest_name,opening_cost,load,capacity,candidate,nearest_town,handling_cost,inbound_cost,min_load",
        "1,'=Old,100.0,0.0,true,2,3.0,22.0,7.333333333333333,8.0,4,Inn,0.0,3.0,,,,0.0,0.0,0.0",
        "2,,0.0,0.0,false,3,7.0,10.0,1.4285714285714286,5.0,1,Mill,0.0,7.0,,,,0.0,0.0,0.0",
    ];
    assert_eq!(Vec::from_iter(folder.read("sites.csv").lines()), lines);
    // The third goes to the forge, and saves 2 × 8.
    assert_eq!(folder.solve("farms.csv -p 3 --fixed sites.csv")["cost"], 16.0);
}

#[test]
fn a_facility_on_earth_is_named_by_its_nearest_town() {
    let folder = Folder::new();
    // In degrees, and in UTM zone 33, a little north-east of Leipzig.
    folder.write("degrees.csv", "lon,lat\n12.5,51.42\n");
    folder.write("metres.csv", "x,y\n326200,5699500\n");
    for flags in ["degrees.csv", "metres.csv --crs EPSG:32633"] {
        let summary = folder.succeed(&format!("solve {flags} -p 1")).stdout;
        assert_holds(&summary, &["point 1", "km NE of Leipzig"]);
    }
}

#[test]
fn a_warning_is_in_every_report_and_a_clean_file_has_none() {
    let folder = Folder::new();
    folder.write("stray.csv", &(folder.read("customers.csv") + "Lost,0,0,5\n"));
    let run = folder.succeed("solve stray.csv -p 2 --no-proof --out plan.html --out plan.json");
    let answer = folder.read_json("plan.json");
    let warning = answer["warnings"][0].as_str().unwrap();
    assert_holds(warning, &["602"]);
    assert_holds(&run.stderr, &[warning]);
    assert!(run.stdout.starts_with(&format!("Warning: {warning}")));
    assert_holds(&folder.read("plan.html"), &[warning.split(['"', '\'']).next().unwrap()]);
    assert!(!folder.succeed("solve customers.csv -p 2").stdout.contains("Warning"));
}

#[test]
fn the_papers_methods_take_its_settings() {
    let folder = Folder::new();
    // The corners of a rectangle, 100 by 1. Alternation never leaves the pairing that it starts in.
    folder.write("corners.csv", "x,y\n0,0\n0,1\n100,0\n100,1\n");
    for (start, cost) in [("50,0\n50,1", 200.0), ("0,0.5\n100,0.5", 2.0)] {
        folder.write("start.csv", &format!("x,y\n{start}\n"));
        let answer = folder.solve("corners.csv -p 2 --method altern --start start.csv");
        assert_close(number(&answer["cost"]), cost, 1e-9);
    }
    folder.fail("solve corners.csv -p 1 --method altern --start start.csv", 1, &["--start"]);

    let settings = [
        "--strata 4x4 --samples 1",
        "--strata 4x4 --samples 9",
        "--strata hex5x5 --samples 1",
        "--strata 4x4 --samples 1 --own-weights",
    ];
    let costs = settings.map(|flags| {
        folder.solve(&format!("customers.csv -p 12 --method gsrs {flags}"))["cost"].take()
    });
    assert!(!costs[1..].contains(&costs[0]), "{costs:?}");
}

#[test]
fn where_fewer_than_p_are_open_the_claim_is_about_those_and_a_warning_says_why() {
    let folder = Folder::new();
    folder.write("few.csv", "x,y,weight,load\n0,0,2,1\n9,0,0,1\n0,7,0,1\n");
    let flags = "few.csv -p 3 --weight weight --load load --capacity 3 --opening-cost 5";
    let answer = folder.solve(flags);
    assert_eq!((number(&answer["p"]), number(&answer["cost"])), (3.0, 5.0));
    assert_holds(&answer["warnings"].to_string(), &["fewer are open", "that has a weight"]);
    assert_holds(&folder.succeed(&format!("solve {flags}")).stdout, &["no plan with 1 facility "]);
    let curve = folder.solve("few.csv -p 1..2 --weight weight");
    let is_warned = |at: usize| curve[at]["warnings"].to_string().contains("fewer are open");
    assert_eq!([is_warned(0), is_warned(1)], [false, true]);
}

#[test]
fn a_plan_that_is_dearer_for_the_sake_of_the_mean_distance_says_so() {
    let folder = Folder::new();
    folder.write("one.csv", "x,y\n0,0\n");
    folder.write("sites.csv", "x,y,rent\n1,0,100\n5,0,1\n");
    let flags = "one.csv --candidates sites.csv --opening-cost rent --mean-distance";
    let dear = folder.solve(&format!("{flags} 2"));
    assert_eq!((number(&dear["cost"]), &dear["status"]), (101.0, &"bound_limit".into()));
    assert_holds(&dear["warnings"].to_string(), &["for -p 1 misses --mean-distance 2"]);
    assert_eq!(folder.solve(&format!("{flags} 5"))["warnings"].to_string(), "[]");
}

#[test]
fn verbose_traces_the_proof_on_standard_error_and_changes_no_result() {
    let folder = Folder::new();
    for flags in ["-p 3", "-p 2 --candidates depots.csv"] {
        let [quiet, traced] = ["", "--verbose"]
            .map(|verbose| folder.succeed(&format!("solve customers.csv {flags} {verbose}")));
        let stages = |stderr: &str| stderr.lines().filter(|line| line.contains(" s  ")).count();
        assert!(stages(&quiet.stderr) == 0 && stages(&traced.stderr) > 1, "{}", traced.stderr);
        assert_eq!(quiet.stdout, traced.stdout);
    }
}

#[test]
fn a_handling_cost_sends_a_row_past_its_nearest_site_and_today_pays_it_too() {
    let folder = Folder::new();
    folder.write("rows.csv", "x,y,weight\n0,0,2\n4,0,1\n");
    folder.write("old.csv", "name,x,y,fee\nOld,0,0,7\n");
    folder.write("new.csv", "name,x,y,fee\nNew,4,0,1\n");
    let flags = "rows.csv --fixed old.csv --candidates new.csv --handling-cost fee";
    let answer = folder.solve(&format!("{flags} -p 2 --baseline old.csv --certificate proof.json"));
    let costs = [&answer["cost"], &answer["handling_cost"], &answer["baseline"]["cost"]];
    assert_eq!(costs.map(number), [11.0, 3.0, 25.0]);
    folder.succeed(&format!("verify {flags} proof.json"));
    assert_close(number(&folder.solve("rows.csv -p 1 --handling-cost 2")["cost"]), 10.0, 1e-9);
}

#[test]
fn a_range_with_opening_costs_marks_its_cheapest_plan() {
    let folder = Folder::new();
    // Each further facility saves 100, then 10, then 1, and costs 50.
    folder.write("row.csv", "x,y,weight\n0,0,1000\n100,0,1\n0,10,1\n-1,0,1\n");
    let flags = "row.csv --candidates row.csv -p 1..4";
    let marks = |flags: &str| {
        let answers = folder.solve(flags);
        crate::support::list(&answers)
            .iter()
            .map(|answer| answer["best"].as_bool())
            .collect::<Vec<_>>()
    };
    assert_eq!(marks(flags), [None; 4]);
    let flags = format!("{flags} --opening-cost 50");
    assert_eq!(marks(&flags), [false, true, false, false].map(Some));
    let summary = folder.succeed(&format!("solve {flags}")).stdout;
    assert!(summary.starts_with("The cheapest of p = 1 to 4 is p = 2, at 111.\n"), "{summary}");
    let marked: Vec<_> = summary.lines().filter(|line| line.ends_with("cheapest")).collect();
    assert!(marked.len() == 1 && marked[0].starts_with("  2 "), "{summary}");
    let summary = folder.succeed(&format!("solve {}", flags.replace("1..4", "1..2"))).stdout;
    assert_holds(&summary, &["A larger p may cost less."]);
}
