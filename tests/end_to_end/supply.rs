//! Sources and the costs of lanes, on three shops in a line whose plans are costed by hand.

use calamine::{Reader, Xlsx, open_workbook};
use serde_json::{Value, json};

use crate::redesign::{proven, shops};
use crate::roads::{KM_TO_A_STEP, write_street};
use crate::support::{Folder, assert_close, assert_holds, list, number};

fn supplied() -> Folder {
    let folder = shops();
    let plants = "<Mill>,0,0,0,3,0,1\nPort,30,0,4,6,7,1\n";
    folder.write("plants.csv", &format!("name,x,y,price,most,toll,part\n{plants}"));
    folder.write("old.csv", "name,x,y\nA,0,0\n");
    folder
}

const ANYWHERE: &str = "shops.csv --sources plants.csv --inbound-rate 0.5";
const LISTED: &str = "shops.csv --candidates shops.csv --sources plants.csv --inbound-rate 0.5";

#[test]
fn each_term_of_a_source_counts() {
    let folder = supplied();
    for (term, cost) in [("", 75.0), ("--source-cost price", 85.0), ("--source-share part", 92.5)] {
        proven(&folder, &format!("{LISTED} {term}"), "-p 1", cost);
        proven(&folder, &format!("{ANYWHERE} {term}"), "-p 1", cost);
    }
    proven(&folder, &format!("{LISTED} --source-opening-cost toll"), "-p 1", 82.0);
    folder.fail(&format!("verify {LISTED} proof.json"), 1, &["rejected"]);
    let run = folder.run(&format!("solve {LISTED} --source-capacity 3 -p 1"));
    assert_eq!(run.code, Some(3));
    assert_holds(&run.stdout, &["--source-capacity 3", "there is a plan"]);
}

#[test]
fn every_report_has_the_flows_and_todays_parts() {
    let folder = supplied();
    let problem = format!("{LISTED} --source-capacity most --baseline old.csv");
    let outputs = "--out plan.html --out plan.svg --out plan.xlsx";
    let answer = proven(&folder, &problem, &format!("-p 1 {outputs}"), 80.0);
    let flow = json!([{"facility": 1, "weight": 6.0, "distance": 10.0, "inbound_cost": 30.0}]);
    assert_eq!(
        [&answer["sources"][1]["name"], &answer["sources"][1]["flows"]],
        [&json!("Port"), &flow]
    );
    let today = &answer["baseline"];
    assert_eq!([&today["inbound_cost"], &today["sources"][0]["weight"]], [60.0, 3.0]);

    let said = folder.succeed(&format!("solve {problem} -p 1")).stdout;
    let words = said.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_holds(&words, &["Inbound 60.00000 40.00000 -20.00000", "Flows from the sources"]);
    let [page, picture] = ["plan.html", "plan.svg"].map(|name| folder.read(name));
    assert_holds(&page, &["The parts of the cost", "Flows from the sources"]);
    assert_holds(&picture, &["Inbound, by weight", "&lt;Mill&gt;"]);
    assert!(!page.contains("<Mill>"));
    let mut workbook: Xlsx<_> = open_workbook(folder.path("plan.xlsx")).unwrap();
    let [costs, flows] = ["Costs", "Flows"].map(|name| workbook.worksheet_range(name).unwrap());
    assert!(costs[(0, 3)] == "Inbound cost" && costs[(1, 3)] == 60.0 && costs[(2, 3)] == 40.0);
    assert!(flows[(2, 1)] == "Port" && flows[(2, 3)] == "C" && flows[(2, 4)] == 6.0);
}

#[test]
fn inbound_distances_come_from_a_table_of_any_shape() {
    let folder = supplied();
    let long =
        "plant,depot,km\n<Mill>,A,0\n<Mill>,B,10\n<Mill>,C,20\nPort,A,30\nPort,B,20\nPort,C,10\n";
    let wide = "depot,Port,<Mill>\nC,10,20\nA,30,0\nB,20,10\n";
    for table in [long, wide, "plant,A,B,C\n<Mill>,0,10,20\nPort,30,20,10\n"] {
        folder.write("in.csv", table);
        let problem = format!("{LISTED} --inbound-distances in.csv --source-capacity most");
        let answer = proven(&folder, &format!("{problem} --baseline old.csv"), "-p 1", 80.0);
        assert_eq!(
            (number(&answer["baseline"]["cost"]), list(&answer["warnings"]).len()),
            (160.0, 0)
        );
        let unlisted =
            "shops.csv --candidates shops.csv --inbound-distances in.csv --inbound-rate 0.5";
        proven(&folder, unlisted, "-p 1", 75.0);
    }
    let command = format!("solve {LISTED} --inbound-distances in.csv -p 1");
    folder.write("in.csv", &long.replace("Port", "port"));
    folder.fail(&command, 1, &["of the sources", "\"port\"", "letter case"]);
    folder.write("in.csv", "plant,depot,km\nPort,A,30\nPort,B,20\n<Mill>,A,0\n");
    folder.fail(&command, 1, &["no source reaches 1 of the 3 sites: \"C\""]);
}

#[test]
fn on_roads_the_best_place_may_be_at_a_source() {
    let folder = Folder::new();
    write_street(&folder, 11, &[]);
    folder.write("shops.csv", "name,lon,lat,weight\nA,10,0,1\nB,10.02,0,3\nC,10.1,0,1\n");
    folder.write("plants.csv", "name,lon,lat\nMill,10.065,0\n");
    folder.write("old.csv", "name,lon,lat\nOld,10.02,0\n");
    let problem = "shops.csv --roads street.osm.pbf --sources plants.csv --baseline old.csv";
    let answer = proven(&folder, problem, "-p 1", 23.5 * KM_TO_A_STEP);
    assert_close(number(&answer["baseline"]["inbound_cost"]), 22.5 * KM_TO_A_STEP, 1e-5);
    proven(&folder, &format!("{problem} --candidates shops.csv"), "-p 1", 32.5 * KM_TO_A_STEP);
}

const LANES: &str = "site,customer,freight\nP,A,1\nP,B,2\nP,C,9\nQ,A,9\nQ,B,6\nQ,C,3\n";

#[test]
fn the_costs_of_lanes_replace_the_rate_and_limits_keep_the_distance() {
    let folder = shops();
    folder.write("lanes.csv", LANES);
    folder.write("plots.csv", "name,x,y\nP,10,0\nQ,0,0\n");
    let problem = "shops.csv --candidates plots.csv --costs lanes.csv";
    assert_eq!(proven(&folder, problem, "-p 1", 33.0)["max_distance"], 20.0);
    proven(&folder, &format!("{problem} --max-distance 10"), "-p 1", 41.0);
    let answer =
        proven(&folder, &format!("{problem} --costs-per-row --baseline plots.csv"), "-p 1", 12.0);
    assert_close(number(&answer["baseline"]["cost"]), 6.0, 1e-12);
    proven(&folder, &format!("{problem} --costs-per-row --scale name=C:3"), "-p 1", 24.0);
    let warnings = &folder.solve(&format!("{problem} -p 1 --rate 2"))["warnings"];
    assert_holds(&warnings.to_string(), &["--rate has no effect"]);
    folder.write("lanes.csv", &format!("{LANES}Q,C,4\n"));
    folder.fail(
        &format!("solve {problem} -p 1"),
        1,
        &["the cost from \"Q\" to \"C\" is given twice"],
    );
}

#[test]
fn costs_alone_are_never_called_distances() {
    let folder = shops();
    folder.write("lanes.csv", LANES);
    let problem = "shops.csv --costs lanes.csv";
    let answer = proven(&folder, problem, "-p 1 --out rows.csv --out plan.html", 33.0);
    assert_eq!(
        [&answer["mean_distance"], &answer["facilities"][0]["max_distance"]],
        [&Value::Null; 2]
    );
    assert_holds(&folder.read("rows.csv"), &["facility,lane_cost\n"]);
    assert_holds(&folder.read("plan.html"), &["the cost is 33.", "Lane cost"]);
    for question in ["-p 1 --by name --next-best 1", "-p 1..2"] {
        let run = folder.succeed(&format!("solve {problem} {question}"));
        let said = (run.stdout + &run.stderr).to_lowercase();
        assert!(!said.contains("distance"), "{said}");
    }
    for term in ["-p 1 --max-distance 5", "-p 1 --objective longest"] {
        folder.fail(&format!("solve {problem} {term}"), 1, &["needs distances"]);
    }
}

#[test]
fn a_term_that_cannot_apply_is_refused_by_name() {
    let folder = supplied();
    for (flags, words) in [
        ("--source-cost 1", "--source-cost needs --sources"),
        ("--inbound-rate 1", "--inbound-rate needs --sources"),
        ("--costs-per-row", "--costs-per-row needs --costs"),
        ("--sources plants.csv --source-capacity most", "need --candidates"),
        ("--sources plants.csv --distances km.csv", "--inbound-distances"),
        ("--inbound-distances in.csv", "pass --candidates"),
        ("--sources plants.csv --leeway 1", "--leeway cannot go with --sources"),
        ("--one-per plot", "pass --candidates"),
    ] {
        folder.fail(&format!("solve shops.csv -p 1 {flags}"), 2, &[words]);
    }
    folder.fail(&format!("solve {ANYWHERE} -p 1 --out plants.csv"), 1, &["overwrite"]);
}
