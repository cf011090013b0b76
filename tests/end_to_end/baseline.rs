//! Today's sites beside the plan.

use serde_json::{Value, json};

use crate::limits::{PLOTS, line};
use crate::support::{Folder, assert_close, assert_holds, list, number};

#[test]
fn todays_cost_is_that_of_the_same_sites_fixed() {
    let folder = Folder::new();
    let today = number(&folder.solve("customers.csv -p 2 --fixed depots.csv")["cost"]);
    let answer = folder.solve("customers.csv -p 2 --baseline depots.csv --out plan.html");
    assert_close(number(&answer["baseline"]["cost"]), today, 1e-12);
    assert_close(number(&answer["baseline"]["saving"]), today - number(&answer["cost"]), 1e-9);
    assert_holds(&folder.read("plan.html"), &["The plan saves", "Today and the plan"]);
    let said = |flags| {
        folder.succeed(&format!("solve customers.csv --baseline depots.csv {flags}")).stdout
    };
    assert_holds(&said("-p 1"), &["Today's 2 sites cost", "more."]);
    assert_holds(&said("-p 2 --fixed depots.csv"), &["costs the same"]);
    assert_holds(&said("-p 1..3"), &["Saving on today", "For p = 3:", "Keep, close and open"]);
    folder.fail(
        "solve customers.csv -p 2 --baseline depots.csv --out depots.csv",
        1,
        &["overwrite"],
    );
}

#[test]
fn a_plan_saves_nothing_on_itself_whatever_the_terms() {
    let folder = line();
    let terms = [
        format!("{PLOTS} --opening-cost rent --capacity room --split --rate 3"),
        format!("{PLOTS} -p 2 --fixed open.csv --opening-cost 9 --capacity 10"),
        "shops.csv -p 2 --opening-cost 9 --detour 2".to_owned(),
    ];
    for flags in terms {
        let cost = number(&folder.solve(&format!("{flags} --facilities today.csv"))["cost"]);
        let today = &folder.solve(&format!("{flags} --baseline today.csv"))["baseline"];
        assert_close(number(&today["cost"]), cost, 2e-6);
        assert_eq!(today["keeps_limits"], true);
        assert!(list(&today["sites"]).iter().all(|site| site["action"] == "keep"), "{today}");
    }
}

#[test]
fn todays_sites_may_break_the_limits() {
    let (folder, flags) = (line(), format!("{PLOTS} -p 2 --max-distance 10 --baseline open.csv"));
    let today = &folder.solve(&flags)["baseline"];
    assert_eq!((&today["cost"], &today["keeps_limits"]), (&json!(960.0), &json!(false)));
    assert_holds(&folder.succeed(&format!("solve {flags}")).stdout, &["breaks the limits"]);
}

#[test]
fn sites_are_kept_closed_and_opened_and_demand_changes_hands() {
    let folder = Folder::new();
    folder.write("homes.csv", "x,y,weight\n0,0,5\n4,0,1\n10,0,2\n30,0,4\n");
    folder.write("plots.csv", "name,x,y\nAsh,0,0\nElm,6,0\nOak,30,0\n");
    folder.write("today.csv", "name,x,y\nElm,6,0\nAsh,0,0\n");
    let flags = "homes.csv -p 2 --candidates plots.csv --baseline today.csv --within 3,10";
    let today = &folder.solve(&format!("{flags} --out plan.html"))["baseline"];
    let row = |it: &Value| json!([it["action"], it["name"], it["weight_today"], it["weight"]]);
    let expected =
        json!([["keep", "Ash", 5.0, 8.0], ["close", "Elm", 7.0, null], ["open", "Oak", null, 4.0]]);
    assert_eq!(json!(Vec::from_iter(list(&today["sites"]).iter().map(row))), expected);
    assert_eq!([&today["moved_weight"], &today["moved_share"]], [7.0, 7.0 / 12.0]);
    assert_eq!([0, 1].map(|k| number(&today["coverage"][k]["share"])), [0.5, 8.0 / 12.0]);
    let words = ["Keep 1 site, close 1 and open 1: 58.3%", "Keep, close and open", "66.7%"];
    assert_holds(&folder.succeed(&format!("solve {flags}")).stdout, &words);
    assert_holds(&folder.read("plan.html"), &words);
}

#[test]
fn the_page_leads_with_what_to_keep_close_and_open() {
    let folder = Folder::new();
    folder.write("rows.csv", "x,y,weight\n0,0,5\n100,0,5\n110,0,1\n");
    folder.write("plots.csv", "name,x,y\nAsh,0,0\nElm,100,0\nOak,80,0\n");
    folder.write("today.csv", "name,x,y\nAsh,0,0\nOak,80,0\n");
    folder.succeed("solve rows.csv --candidates plots.csv -p 2 --baseline today.csv --out a.html");
    let lead =
        "Keep 1 facility, close 1 and open 1, at Elm: the cost is 10, 92.3% less than today.";
    assert_holds(&folder.read("a.html"), &[lead]);
}
