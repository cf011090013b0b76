//! Sizes, least loads and today's sites, on three shops in a line whose plans are costed by hand.

use serde_json::Value;

use crate::roads::{KM_TO_A_STEP, write_street};
use crate::support::{Folder, assert_close, assert_holds, list, number};

pub(crate) fn shops() -> Folder {
    let folder = Folder::new();
    folder.write("shops.csv", "name,x,y,weight\nA,0,0,1\nB,10,0,2\nC,20,0,4\n");
    let sizes = "East,small,20,0,1,1\nEast,mid,20,0,2,3\nEast,large,20,0,5,4\nWest,mid,0,0,1,3\n";
    folder.write("sizes.csv", &format!("plot,size,x,y,rent,room\n{sizes}"));
    folder.write("today.csv", "name,x,y,leave\nOld,0,0,5\nMid,10,0,100\n");
    folder
}

/// The proven plan, once `verify` has accepted it and its parts add up.
#[track_caller]
pub(crate) fn proven(folder: &Folder, problem: &str, p: &str, cost: f64) -> Value {
    let answer = folder.solve(&format!("{problem} {p} --certificate proof.json"));
    assert_eq!(answer["status"], "optimal");
    assert_close(number(&answer["cost"]), cost, 2e-6);
    for plan in [&answer, &answer["baseline"]].into_iter().filter_map(Value::as_object) {
        let parts = plan.iter().filter(|(name, _)| name.ends_with("_cost"));
        assert_close(parts.map(|part| number(part.1)).sum(), number(&plan["cost"]), 1e-12);
    }
    folder.succeed(&format!("verify {problem} proof.json"));
    answer
}

const SIZES: &str = "shops.csv --candidates sizes.csv --opening-cost rent --capacity room --split";

#[test]
fn one_size_of_a_plot_opens() {
    let folder = shops();
    proven(&folder, SIZES, "", 24.0);
    let one = format!("{SIZES} --one-per plot");
    proven(&folder, &one, "", 26.0);
    folder.fail(&format!("verify {SIZES} proof.json"), 1, &["rejected"]);
    let said = folder.succeed(&format!("solve {one} --next-best 1")).stdout;
    assert_holds(&said, &["East (large)", "one candidate at most for each plot"]);

    folder.write("km.csv", "point,East,West\nA,20,0\nB,10,10\nC,0,20\n");
    proven(&folder, &format!("{one} --distances km.csv"), "", 26.0);
    folder.fail(&format!("solve {SIZES} --distances km.csv"), 1, &["\"East\"", "--one-per"]);
    folder.fail(&format!("solve {SIZES} --keep East"), 1, &["several", "--one-per"]);
    folder.fail(&format!("solve {SIZES} --one-per lot"), 1, &["--one-per", "\"plot\""]);
}

#[test]
fn a_plot_is_kept_in_one_size_and_dropped_in_all() {
    let folder = shops();
    let rents = "shops.csv --candidates sizes.csv --opening-cost rent*100 --one-per plot";
    proven(&folder, rents, "", 140.0);
    proven(&folder, &format!("{rents} --drop east"), "", 200.0);
    proven(&folder, &format!("{rents} --keep East --keep West"), "", 220.0);
    let run = folder.run(&format!("solve {rents} -p 3"));
    assert_eq!(run.code, Some(3));
    assert!(run.stdout.contains("--one-per") && !run.stdout.contains("Not served"));
}

#[test]
fn todays_size_is_the_one_that_its_columns_agree_with() {
    let folder = shops();
    let command = format!("{SIZES} --one-per plot --baseline now.csv");
    folder.write("now.csv", "size,plot\nlarge,East\nmid,West\n");
    let answer = folder.solve(&command);
    assert_eq!((number(&answer["baseline"]["cost"]), list(&answer["warnings"]).len()), (26.0, 0));
    folder.write("now.csv", "plot,x,y\nEast,20,0\n");
    assert_holds(&folder.solve(&command)["warnings"].to_string(), &["any of 3 sizes"]);
    folder.write("now.csv", "plot,size\nEats,large\n");
    folder.fail(&format!("solve {command}"), 1, &["\"Eats\"", "nearest name is \"East\""]);
}

#[test]
fn a_least_load_takes_a_row_past_its_nearest_site() {
    let folder = shops();
    folder.write("ends.csv", "name,x,y,least\nWest,0,0,3\nEast,19,0,0\n");
    let ends = "shops.csv --candidates ends.csv";
    proven(&folder, ends, "-p 2", 22.0);
    let answer =
        proven(&folder, &format!("{ends} --min-load least --baseline ends.csv"), "-p 2", 24.0);
    assert_eq!(number(&answer["baseline"]["cost"]), 24.0);
    let run = folder.run(&format!("solve {ends} --min-load 4 -p 2"));
    assert_eq!(run.code, Some(3));
    assert_holds(&run.stdout, &["--min-load 4", "there is a plan"]);
    folder.fail("solve shops.csv --min-load 4 --capacity 3", 2, &["--min-load is above"]);
    folder.fail(&format!("solve {ends} --min-load least --capacity 2"), 1, &["\"West\"", "above"]);
}

#[test]
fn todays_sites_stay_or_close_beside_sites_anywhere() {
    let folder = shops();
    let today = "shops.csv --baseline today.csv";
    proven(&folder, &format!("{today} --closing-cost 0"), "-p 1", 40.0);
    proven(&folder, &format!("{today} --max-new 0"), "-p 1", 50.0);
    proven(&folder, &format!("{today} --closing-cost leave"), "-p 1", 55.0);
    let moved = format!("{today} --closing-cost leave --max-new 1");
    let answer = proven(&folder, &moved, "-p 2", 15.0);
    assert_eq!([&answer["sites_tried"], &answer["facilities"][0]["name"]], ["anywhere", "Mid"]);
    assert_eq!([&answer["closing_cost"], &answer["baseline"]["closing_cost"]], [5.0, 0.0]);
    let sites = list(&answer["baseline"]["sites"]).iter();
    assert_eq!(Vec::from_iter(sites.map(|site| &site["action"])), ["keep", "close", "open"]);
    let said = folder.succeed(&format!("solve {moved} -p 2")).stdout;
    assert_holds(&said, &["The parts of the cost", "Closing", "1 new facility at most"]);
    proven(&folder, &format!("{moved} --drop Mid"), "-p 2", 120.0);

    let run = folder.run(&format!("solve {moved} -p 4"));
    assert_eq!(run.code, Some(3));
    assert_holds(&run.stdout, &["--max-new 1", "--max-new 2"]);
    folder.fail("solve shops.csv -p 1 --closing-cost 3", 2, &["--baseline"]);
    folder.fail(&format!("solve {today} -p 1 --keep Mid"), 1, &["--closing-cost 0"]);
}

#[test]
fn one_of_todays_that_is_no_candidate_becomes_one() {
    let folder = shops();
    folder.write("plots.csv", "name,x,y\nOld,0,0\nEast,20,0\n");
    let command = "shops.csv --candidates plots.csv --baseline today.csv --closing-cost leave";
    let answer = proven(&folder, &format!("{command} --opening-cost 7"), "-p 1", 62.0);
    assert!(
        answer["facilities"][0]["name"] == "Mid" && answer["facilities"][0]["candidate"].is_null()
    );
    assert_eq!(number(&answer["baseline"]["cost"]), 54.0);
    folder.write("km.csv", "point,East,Old,Mid\nA,20,0,10\nB,10,10,0\nC,0,20,10\n");
    proven(&folder, &format!("{command} --distances km.csv"), "-p 1", 55.0);
    folder.write("km.csv", "point,East,Old\nA,20,0\nB,10,10\nC,0,20\n");
    folder.fail(&format!("solve {command} --distances km.csv -p 1"), 1, &["\"Mid\"", "no lanes"]);

    write_street(&folder, 11, &[]);
    folder.write("shops.csv", "name,lon,lat,weight\nA,10,0,1\nB,10.02,0,3\nC,10.1,0,1\n");
    folder.write("today.csv", "name,lon,lat\nOld,10.035,0\n");
    let roads = "shops.csv --roads street.osm.pbf --baseline today.csv --closing-cost 9";
    let answer = proven(&folder, roads, "-p 1", 14.5 * KM_TO_A_STEP);
    assert_eq!(answer["facilities"][0]["name"], "Old");
}

#[test]
fn a_scenarios_sites_pay_for_closing_under_another() {
    let folder = shops();
    let keys = "file = 'shops.csv'\nbaseline = 'today.csv'\nclosing-cost = 'leave'\np = 1\n";
    folder.write("study.toml", &format!("{keys}[scenarios.free]\nclosing-cost = 0\n"));
    let plans = folder.solve("--study study.toml");
    assert_close(number(&plans[1]["under"][0]["value"]), 145.0, 1e-5);
    assert_close(number(&plans[0]["under"][1]["value"]), 50.0, 1e-5);
}
