//! The app's answers, against those of the command.

use std::fs;

use serde_json::{Value, json};

use crate::served::Served;
use crate::support::{Folder, assert_close, assert_holds, list, number, repository};

/// The app, and the example's files by the options that they suit.
fn example(folder: &Folder) -> (Served, Value) {
    for name in ["plots.csv", "roads.osm.pbf"] {
        fs::copy(repository().join("data/example").join(name), folder.path(name)).unwrap();
    }
    let app = Served::start(folder, "");
    let files = app.call("start", json!({})).json()["example"].take();
    (app, files)
}

fn edited(app: &Served, news: &Value, options: &Value, mut edit: Value) -> Value {
    edit["count"] = json!(list(&news["view"]["data"]["layouts"][0]["sites"]).len());
    app.call("edit", json!({"shown": news["view"]["number"], "edit": edit, "options": options}))
        .json()
}

fn shown_number(text: &Value) -> f64 {
    text.as_str().unwrap().replace(',', "").parse().unwrap()
}

#[cfg(unix)]
#[test]
fn under_the_name_for_a_double_click_the_program_is_the_app() {
    use std::os::unix::process::CommandExt;
    let help = Folder::new().command("--help").arg0("Downloads/pmedian-app").output().unwrap();
    assert_holds(&String::from_utf8_lossy(&help.stdout), &["--no-open"]);
}

#[test]
fn a_pin_is_a_fixed_site_or_the_nearest_candidate() {
    let folder = Folder::new();
    let _ = example(&folder);
    let cost = |flags: &str| number(&folder.solve(&format!("customers.csv -p 4 {flags}"))["cost"]);
    assert_close(cost("--pin 9.82,52.42 --pin 9.15,48.83"), cost("--fixed depots.csv"), 1e-9);
    let listed = |flags: &str| cost(&format!("--candidates plots.csv --opening-cost Rent {flags}"));
    assert_close(listed("--pin 10,53.5 --pin 10,53.6"), listed("--keep Hamburg"), 1e-9);
    assert!(cost("--pin -3.7,40.4") > cost(""));
    let run = folder.succeed("solve customers.csv -p 3 --pin 10,50 --opening-cost 9");
    assert_holds(&run.stderr, &["exempt from --opening-cost"]);
    let run =
        folder.succeed("solve customers.csv -p 3 --pin 10,50 --baseline depots.csv --max-new 1");
    assert_holds(&run.stderr, &["exempt from --max-new"]);
    folder.write("area.csv", "wkt\n\"POLYGON((9 49,11 49,11 51,9 51,9 49))\"\n");
    folder.fail(
        "solve customers.csv -p 3 --pin 10,50 --outside area.csv",
        1,
        &["allow no new site"],
    );
    folder.fail("solve customers.csv -p 3 --pin 10", 2, &["13.4,52.5"]);
    folder.fail("solve customers.csv -p 3 --pin 10,95", 1, &["--pin", "95"]);
}

#[test]
fn what_is_done_on_the_map_is_saved_and_proven_by_the_command() {
    let folder = Folder::new();
    let (app, files) = example(&folder);
    let listed = json!({"candidates": [files["candidates"]], "opening-cost": ["Rent"]});
    let (roads, fixed) =
        (json!({"roads": [files["roads"]]}), json!({"fixed": [files["baseline"]]}));
    let network = json!({"sources": [files["sources"]], "baseline": [files["baseline"]], "closing-cost": ["900"]});
    for mut options in [json!({}), listed, roads, fixed, network] {
        (options["file"], options["p"]) = (json!([files["file"]]), json!(["3"]));
        let mut news = app.solve(&options);
        // A site that is dragged nowhere costs what the plan does, under any terms.
        let at = &news["view"]["data"]["layouts"][0]["sites"][2]["at"];
        let still =
            json!({"shown": news["view"]["number"], "drag": {"count": 3, "site": 2, "to": at}});
        let versus = app.call("drag", still).json();
        assert_close(shown_number(&versus["yours"]), shown_number(&versus["theirs"]), 1e-5);
        let steps = [
            (json!({"action": "move", "site": 0, "to": [700, 200]}), 3),
            (json!({"action": "add", "to": [400, 520]}), 4),
            (json!({"action": "close", "site": 3}), 3),
        ];
        for (edit, count) in steps {
            options = edited(&app, &news, &options, edit);
            news = app.solve(&options);
            assert_eq!(list(&news["view"]["holds"][count.to_string()]).len(), count, "{options}");
        }
        let plan = app.download(&news, "plan.json").json();
        assert_close(shown_number(&news["versus"]["yours"]), number(&plan["cost"]), 1e-7);
        assert!(shown_number(&news["versus"]["theirs"]) < number(&plan["cost"]));

        let saved = app.call("save", json!({"study": {"base": options, "scenarios": []}}));
        fs::write(folder.path("saved.pmedian"), saved.body).unwrap();
        fs::write(folder.path("proof.json"), app.download(&news, "proof.json").body).unwrap();
        assert_close(
            number(&folder.solve("--study saved.pmedian")["cost"]),
            number(&plan["cost"]),
            1e-9,
        );
        folder.succeed("verify --study saved.pmedian proof.json");
    }
}

#[test]
fn a_dragged_layout_costs_what_its_sites_do_when_fixed() {
    let folder = Folder::new();
    let (app, files) = example(&folder);
    let options = json!({"file": [files["file"]], "p": ["3"], "rate": ["2"]});
    let news = app.solve(&options);
    let drag = json!({"count": 3, "site": 1, "to": [500, 300]});
    let versus = app.call("drag", json!({"shown": news["view"]["number"], "drag": drag})).json();
    let pin = edited(&app, &news, &options, json!({"action": "move", "site": 1, "to": [500, 300]}));
    let plan = app.download(&news, "plan.json").json();
    let row = |site: usize| {
        format!("{},{}", plan["facilities"][site]["lon"], plan["facilities"][site]["lat"])
    };
    folder.write(
        "own.csv",
        &format!("lon,lat\n{}\n{}\n{}\n", row(0), row(2), pin["pin"][0].as_str().unwrap()),
    );
    let own = folder.solve("customers.csv -p 3 --rate 2 --fixed own.csv");
    assert_close(shown_number(&versus["yours"]), number(&own["cost"]), 1e-7);
    assert_close(shown_number(&versus["theirs"]), number(&plan["cost"]), 1e-7);
    assert_eq!(versus["rival"], "Optimum");
}

#[test]
fn no_site_goes_in_a_drawn_area_on_the_globe_or_in_a_plane() {
    let folder = Folder::new();
    let app = Served::start(&folder, "");
    for header in ["lon,lat", "x,y"] {
        let rows = format!("{header},weight\n8,48,1\n12,52,1\n10,50,9\n");
        let options = json!({"file": [app.upload("three.csv", rows.as_bytes())], "p": ["1"]});
        let news = app.solve(&options);
        let site = |news: &Value| {
            [0, 1].map(|k| number(&news["view"]["data"]["layouts"][0]["sites"][0]["at"][k]))
        };
        let [x, y] = site(&news);
        let corners = [
            [x - 30.0, y - 90.0],
            [x + 90.0, y - 90.0],
            [x + 90.0, y + 90.0],
            [x - 30.0, y + 90.0],
        ];
        let options =
            edited(&app, &news, &options, json!({"action": "exclude", "corners": corners}));
        // The heavy row draws the site to the nearest edge.
        let moved = site(&app.solve(&options));
        assert!((moved[0] - (x - 30.0)).abs() < 0.5, "{header}: {moved:?}, from {x}");
    }
}

#[test]
fn a_long_solve_is_stopped_or_replaced_and_disturbs_no_other_tab() {
    let folder = Folder::new();
    folder.generate("many.csv", "-n 20000");
    let (app, files) = example(&folder);
    let many = app.upload("many.csv", folder.read("many.csv").as_bytes());
    let long = json!({"file": [many], "p": ["400"], "time-limit": ["inf"], "threads": ["1"]});
    let quick = |p: &str| json!({"file": [files["file"]], "p": [p]});
    let ask = |ask, turn: u64, options: &Value| {
        app.call(ask, json!({"tab": "slow", "turn": turn, "options": options})).json()
    };
    let mut news = ask("solve", 1, &long);
    while news["view"].is_null() {
        news = ask("news", 1, &long);
    }
    assert_eq!((&news["view"]["isFinal"], &news["done"]), (&json!(false), &json!(false)));
    assert!(app.solve(&quick("2"))["view"]["holds"]["2"].is_array());
    assert_eq!(ask("news", 1, &long)["done"], false);
    ask("stop", 1, &long);
    let stopped = app.follow("slow", 1, news);
    assert_holds(
        stopped["view"]["body"].as_str().unwrap(),
        &["Not proven optimal", "400 facilities"],
    );
    assert_eq!(stopped["view"]["isFinal"], true);

    ask("solve", 2, &long);
    let newest = ask("solve", 4, &quick("4"));
    for late in [ask("solve", 3, &quick("3")), ask("news", 2, &long)] {
        assert!(late["view"].is_null() && late["done"] == true);
    }
    assert!(app.follow("slow", 4, newest)["view"]["holds"]["4"].is_array());
}
