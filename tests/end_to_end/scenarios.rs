//! Scenarios, `--keep`, `--drop`, `--scale` and `--next-best`, against enumeration.

use std::fs::{self, File};

use calamine::{Reader, Xlsx, open_workbook};
use serde_json::Value;

use crate::support::{Folder, Run, assert_close, assert_holds, list, number};

/// Each town's x, y and weight. The first four are in the south.
const TOWNS: [[f64; 3]; 9] = [
    [0.0, 0.0, 5.0],
    [3.0, 1.0, 2.0],
    [8.0, 0.5, 7.0],
    [6.0, 2.0, 1.0],
    [1.0, 7.0, 4.0],
    [4.0, 9.0, 6.0],
    [9.0, 8.0, 3.0],
    [5.0, 5.5, 2.0],
    [7.0, 6.0, 8.0],
];
/// Each plot's name, x, y and rent.
const PLOTS: [(&str, [f64; 3]); 5] = [
    ("Ash", [1.0, 1.0, 21.0]),
    ("Birch", [7.0, 1.0, 33.0]),
    ("Cedar", [3.0, 8.0, 26.0]),
    ("Damson", [7.5, 6.5, 18.0]),
    ("Elm", [4.5, 4.0, 47.0]),
];
const FLAGS: &str = "towns.csv --candidates plots.csv --opening-cost Rent";
const BASE: &str = "file = 'towns.csv'\ncandidates = 'plots.csv'\nopening-cost = 'Rent'\n";
const SCENARIOS: &str = "[scenarios.South]\nscale = ['Region=south:4']\n\
                         [scenarios.Near]\nmax-distance = 0.1\n\
                         [scenarios.'Keep <Elm>']\nkeep = ['Elm']\n\
                         [scenarios.Cheap]\nrate = 0.25\n";

fn folder() -> Folder {
    let folder = Folder::new();
    let town = |(row, [x, y, weight]): (usize, &[f64; 3])| {
        format!("T{row},{x},{y},{weight},{}\n", if row < 4 { "South" } else { "North" })
    };
    let towns: String = TOWNS.iter().enumerate().map(town).collect();
    folder.write("towns.csv", &format!("Name,x,y,weight,Region\n{towns}"));
    let plots = PLOTS.map(|(name, [x, y, rent])| format!("{name},{x},{y},{rent}\n"));
    folder.write("plots.csv", &format!("Name,x,y,Rent\n{}", plots.concat()));
    folder.write("s.toml", &format!("{BASE}{SCENARIOS}"));
    folder
}

fn cost(open: &[&str], south: f64, rate: f64) -> f64 {
    let plots = || PLOTS.iter().filter(|plot| open.contains(&plot.0)).map(|plot| plot.1);
    let carried = |(row, &[x, y, weight]): (usize, &[f64; 3])| {
        let nearest = plots().map(|at| (at[0] - x).hypot(at[1] - y)).fold(f64::MAX, f64::min);
        rate * weight * nearest * if row < 4 { south } else { 1.0 }
    };
    TOWNS.iter().enumerate().map(carried).chain(plots().map(|plot| plot[2])).sum()
}

/// Every set of plots that is `allowed`, the cheapest first.
fn ranked(allowed: impl Fn(&[&str]) -> bool) -> Vec<Vec<&'static str>> {
    let set = |bits: u32| (0..5).filter(|k| bits >> k & 1 == 1).map(|k| PLOTS[k].0).collect();
    let mut sets: Vec<Vec<_>> = (1..32).map(set).collect();
    sets.retain(|set| allowed(set));
    sets.sort_by(|a, b| cost(a, 1.0, 1.0).total_cmp(&cost(b, 1.0, 1.0)));
    sets
}

fn names(plan: &Value) -> Vec<&str> {
    list(&plan["facilities"]).iter().map(|open| open["name"].as_str().unwrap()).collect()
}

#[test]
fn keep_and_drop_give_the_best_set_that_obeys_them() {
    let folder = folder();
    let flags = format!("{FLAGS} --keep elm --drop Damson");
    let plan = folder.solve(&format!("{flags} --certificate proof.json --baseline plots.csv"));
    let best = &ranked(|set| set.contains(&"Elm") && !set.contains(&"Damson"))[0];
    assert_eq!(&names(&plan), best);
    assert_close(number(&plan["cost"]), cost(best, 1.0, 1.0), 1e-12);
    assert_close(number(&plan["baseline"]["cost"]), cost(&PLOTS.map(|it| it.0), 1.0, 1.0), 1e-12);
    folder.succeed(&format!("verify {flags} proof.json"));
    folder.fail(&format!("verify {FLAGS} proof.json"), 1, &["rejected"]);
    let run = folder.run(&format!("solve {FLAGS} -p 1 --keep Ash --keep Elm"));
    assert_eq!(run.code, Some(3));
    assert_holds(&run.stderr, &["--keep", "-p 2"]);
}

#[test]
fn a_name_that_is_no_candidates_gets_its_cause() {
    let folder = folder();
    folder.write("old.csv", "Name,x,y\nOak,2,2\n");
    folder.write("twice.csv", "Name,x,y\nOak,2,2\nOak,3,3\n");
    folder.write("bare.csv", "x,y\n2,2\n");
    for (flags, code, words) in [
        ("--candidates plots.csv --keep Ceder", 1, "nearest name is \"Cedar\""),
        ("--candidates plots.csv --candidates-where Name!=Ash --keep Ash", 1, "-where keeps"),
        ("--candidates plots.csv --fixed old.csv --drop Oak", 1, "a fixed site"),
        ("--candidates twice.csv --site-name Name --drop Oak", 1, "several"),
        ("--candidates bare.csv --keep Oak", 1, "--site-name"),
        ("--keep Oak", 1, "pass --candidates"),
        ("--candidates plots.csv --keep Ash --drop ash", 2, "both"),
        ("--scale Region=West:2", 1, "\"North\""),
        ("--scale Region=South", 2, "factor"),
        ("--scale Region=South:0 --scale Region=North:0", 1, "after --scale"),
        ("--next-best 2", 2, "--candidates"),
    ] {
        folder.fail(&format!("solve towns.csv -p 1 {flags}"), code, &[words]);
    }
}

#[test]
fn a_fixed_site_with_a_rent_gets_a_warning() {
    let folder = folder();
    for (fixed, warns) in [
        ("Name,x,y,Rent\nYew,0,9,\nOak,2,2,9", Some("--keep \"Oak\"")),
        ("Name,x,y\nOak,1,1", Some("--keep \"Ash\"")),
        ("Name,x,y,Rent\nAsh,2,2,0", None),
    ] {
        folder.write("old.csv", fixed);
        let plan = folder.solve(&format!("{FLAGS} --fixed old.csv"));
        assert_eq!(list(&plan["warnings"]).len(), warns.iter().len(), "{fixed}");
        warns.iter().for_each(|&it| assert_holds(plan["warnings"][0].as_str().unwrap(), &[it]));
    }
}

#[test]
fn the_runners_up_are_those_of_enumeration() {
    let folder = folder();
    for (flags, size) in [("", None), ("-p 2", Some(2))] {
        let sets = ranked(|set| size.is_none_or(|size| set.len() == size));
        let plan = folder.solve(&format!("{FLAGS} {flags} --next-best 12"));
        let next = list(&plan["next_best"]);
        assert_eq!(Vec::from_iter(next.iter().map(names)), sets[1..sets.len().min(13)]);
        for (own, set) in next.iter().zip(&sets[1..]) {
            let more = cost(set, 1.0, 1.0) / cost(&sets[0], 1.0, 1.0) - 1.0;
            assert_close(number(&own["worse_by"]), more, 1e-9);
            assert_eq!(own["status"], "optimal");
        }
    }
    let sets = ranked(|set| set.len() == 1);
    let more = 100.0 * (cost(&sets[1], 1.0, 1.0) / cost(&sets[0], 1.0, 1.0) - 1.0);
    let words = format!("{} in place of {}: {more:.1}% more", sets[1][0], sets[0][0]);
    let run =
        folder.succeed(&format!("solve {FLAGS} -p 1 --next-best 9 --out a.html --out a.xlsx"));
    assert_holds(&run.stdout, &[&words, "only 4 other sets"]);
    assert_holds(&folder.read("a.html"), &[&words]);
    let mut book: Xlsx<_> = open_workbook(folder.path("a.xlsx")).unwrap();
    assert_eq!(book.worksheet_range("Next best").unwrap()[(1, 1)], *words);
}

#[test]
fn each_scenario_is_solved_as_if_alone_and_its_sites_are_costed_under_the_others() {
    let folder = folder();
    let all = folder.solve("--study s.toml");
    let own = [
        ("base", "", 1.0, 1.0),
        ("South", "--scale Region=South:4", 4.0, 1.0),
        ("Near", "", f64::NAN, 1.0),
        ("Keep <Elm>", "--keep Elm", 1.0, 1.0),
        ("Cheap", "--rate 0.25", 1.0, 0.25),
    ];
    assert_eq!(Vec::from_iter(list(&all).iter().map(|it| &it["scenario"])), own.map(|it| it.0));
    assert_eq!(all[2]["status"], "infeasible");
    let planned = [0, 1, 3, 4];
    let value = |sites: usize, under: usize| cost(&names(&all[sites]), own[under].2, own[under].3);
    let best = |under| planned.map(|it| value(it, under)).into_iter().fold(f64::MAX, f64::min);
    let largest =
        |sites| planned.map(|it| value(sites, it) / best(it)).into_iter().fold(0.0, f64::max);
    for sites in planned {
        let alone = folder.solve(&format!("{FLAGS} {}", own[sites].1));
        alone.as_object().unwrap().iter().for_each(|(key, it)| assert_eq!(&all[sites][key], it));
        for under in planned {
            assert_close(number(&all[sites]["under"][under]["value"]), value(sites, under), 1e-12);
        }
        assert_eq!(all[sites]["under"][2]["keeps_limits"], false);
        assert_close(1.0 + number(&all[sites]["largest_regret"]), largest(sites), 1e-9);
    }
    let least = planned.into_iter().min_by(|&a, &b| largest(a).total_cmp(&largest(b)));
    assert_eq!(list(&all).iter().position(|it| it["least_regret"] == true), least);
}

#[test]
fn the_page_and_the_workbook_hold_all_and_other_files_the_base() {
    let folder = folder();
    let outputs = "--out a.html --out a.xlsx --out a.csv --certificate a.json --save-study t.toml";
    let run = folder.succeed(&format!("solve --study s.toml {outputs}"));
    assert_holds(&run.stdout, &["least regret", "Open in", "There is no plan for \"Near\""]);
    assert_holds(&folder.read("a.html"), &["least regret", "Keep &lt;Elm&gt;", "Near"]);
    assert!(!folder.read("a.html").contains("<Elm>"));
    let mut book: Xlsx<_> = open_workbook(folder.path("a.xlsx")).unwrap();
    let heights =
        ["Scenarios", "Sites", "Regret"].map(|it| book.worksheet_range(it).unwrap().height());
    assert_eq!(heights, [1 + 5, 1 + 5, 1 + 4 * 5]);
    folder.succeed(&format!("solve {FLAGS} --out b.csv"));
    assert_eq!(folder.read("a.csv"), folder.read("b.csv"));
    assert_eq!(folder.solve("--study t.toml"), folder.solve("--study s.toml"));

    folder.succeed("verify --study s.toml a.json");
    let alone = folder.solve("--study s.toml --scenario South --certificate south.json");
    assert_eq!(alone["scenario"], "South");
    folder.succeed("verify --study s.toml --scenario South south.json");
    folder.fail("verify --study s.toml south.json", 1, &["rejected"]);
}

#[test]
fn a_scenario_overrides_the_flags_and_its_faults_are_named() {
    let folder = folder();
    let study = |scenarios: &str| folder.write("t.toml", &format!("{BASE}{scenarios}"));
    study("[scenarios.A]\nmax-distance = false\np = 3");
    let all = folder.solve("--study t.toml -p 2 --max-distance 0.1");
    assert_eq!([&all[0]["status"], &all[1]["status"]], ["infeasible", "optimal"]);
    assert_eq!(all[1]["p"], 3);
    assert_eq!(folder.run("solve --study s.toml --max-distance 0.1").code, Some(3));
    folder.fail("solve --study s.toml -p 2..3", 2, &["range"]);
    folder.fail("solve --study s.toml --scenario Sud", 2, &["\"South\""]);
    for (scenarios, code, words) in [
        ("[scenarios.A]\nkep = ['Ash']", 1, "line 5: there is no key \"kep\"; did you mean keep?"),
        ("[scenarios.A]\nout = 'a.html'", 1, "line 5: out is for the whole study"),
        ("[scenario.A]\np = 2", 1, "[scenarios."),
        ("[[scenarios]]\np = 2", 1, "[scenarios."),
        ("[scenarios.base]\np = 2", 1, "the study itself"),
        ("[scenarios.A]\nkeep = 'Oak'", 1, "scenario \"A\": --keep"),
        ("[scenarios.A]\np = 9", 1, "scenario \"A\""),
        ("out = 'depots.csv'\n[scenarios.A]\nfixed = 'depots.csv'", 1, "overwrite"),
    ] {
        study(scenarios);
        folder.fail("solve --study t.toml", code, &[words]);
    }
}

#[test]
fn standard_input_serves_scenarios_that_read_it_in_different_ways() {
    let folder = folder();
    folder.write("t.toml", "p = 1\n[scenarios.South]\nwhere = 'Region=South'");
    let mut command = folder.command("solve - --study t.toml --json --out a.html");
    let run =
        Run::from(command.stdin(File::open(folder.path("towns.csv")).unwrap()).output().unwrap());
    let all: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    assert_eq!([&all[0]["points"], &all[1]["points"]], [9, 4]);
    let site = ["x", "y"].map(|axis| number(&all[1]["facilities"][0][axis]));
    let expected = TOWNS.iter().map(|[x, y, weight]| weight * (x - site[0]).hypot(y - site[1]));
    assert_close(number(&all[1]["under"][0]["value"]), expected.sum(), 1e-9);
}

#[test]
fn on_roads_other_sites_cost_what_they_do_as_todays() {
    let folder = Folder::new();
    let example = crate::support::repository().join("data/example");
    for name in ["roads.osm.pbf", "plots.csv"] {
        fs::copy(example.join(name), folder.path(name)).unwrap();
    }
    let base = "file = 'customers.csv'\nroads = 'roads.osm.pbf'\ncandidates = 'plots.csv'\np = 2\n";
    folder.write("s.toml", &format!("{base}[scenarios.Old]\ncandidates = 'depots.csv'"));
    let all = folder.solve("--study s.toml");
    let alone = folder.solve("--study s.toml --scenario base --baseline depots.csv");
    assert_close(number(&all[1]["under"][0]["value"]), number(&alone["baseline"]["cost"]), 1e-12);
}
