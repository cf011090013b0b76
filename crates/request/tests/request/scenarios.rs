//! Scenarios through the library.

use std::path::Path;

use pmedian_request::report::Output;
use pmedian_request::scenario::Unmonitored;
use pmedian_request::{Request, Scope};

fn request(keys: &str) -> Request {
    Request::from_toml(keys).unwrap()
}

#[test]
fn scenarios_keep_their_order_and_their_unset_keys_when_written() {
    let text = "format = 1\np = 2\n\n[scenarios.Z]\np = false\n\n[scenarios.\"A b\"]\n";
    assert_eq!(request(text).to_toml().unwrap(), text);
    let json = serde_json::to_string(&request(text)).unwrap();
    assert_eq!(serde_json::from_str::<Request>(&json).unwrap().to_toml().unwrap(), text);
    assert!(request(text).with_scenario("Z", Request::default()).is_err());
    assert!(request(text).with_scenario("Y", request("json = true")).is_err());
}

#[test]
fn shortest_paths_are_shared_unless_they_differ() {
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/example");
    let mut study = request("p = 1\n[scenarios.A]\ndrop = 'Wien'\nscale = 'Demand=18:2'");
    for (name, file) in
        [("file", "customers.csv"), ("candidates", "plots.csv"), ("roads", "roads.osm.pbf")]
    {
        study = study.with(name, example.join(file)).unwrap();
    }
    let study = study.with_scenario("B", request("unweighted = true")).unwrap();
    let task =
        study.with_scenario("C", request("minutes = true")).unwrap().task(Scope::Solve).unwrap();
    let scenarios = task.read_scenarios().unwrap();
    let tables = Vec::from_iter(scenarios.iter().map(|(_, own)| own.study().table().unwrap()));
    assert_eq!([1, 2, 3].map(|own| std::ptr::eq(tables[0], tables[own])), [true, true, false]);

    let (solved, mut page) = (scenarios.solve(&Unmonitored).unwrap(), Vec::new());
    let own = solved.findings()[2].answers()[0].value();
    assert_eq!(solved.regrets().outcome(2, 2).unwrap().value(), own);
    let output = Output::by_extension("all.html".into()).unwrap();
    solved.comparison().write_to(&output, &mut page).unwrap();
    assert!(String::from_utf8(page).unwrap().contains("4 scenarios for customers.csv"));
}
