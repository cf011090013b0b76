//! One request over another, and a request with serde.

use pmedian_request::scenario::{Amount, Facilities};
use pmedian_request::{Request, Scope};
use serde_json::json;

use crate::words;

fn request(toml: &str) -> Request {
    Request::from_toml(toml).unwrap()
}

#[test]
fn the_upper_wins_a_list_replaces_a_list_and_false_unsets() {
    let base = request("p = 3\nrate = 2\nsplit = true\ncapacity = 9\nwhere = ['a=1', 'b=2']");
    let both =
        base.overridden_by(&request("p = 4\nsplit = false\ncapacity = false\nwhere = 'c=3'"));
    let task = both.with("file", "a.csv").unwrap().task(Scope::Solve).unwrap();
    let terms = &task.settings.terms;
    assert_eq!(task.question.p, Some(Facilities::Exactly(4)));
    assert_eq!((terms.rate, terms.split, &terms.capacity), (Some(2.0), false, &None));
    assert_eq!(task.settings.reading.filters, ["c=3".parse().unwrap()]);
}

#[test]
fn an_option_replaces_those_beneath_that_it_rules_out_but_is_refused_beside_them() {
    let base = request("file = 'a.csv'\np = 3\nx = 1\ny = 2\ndetour = 1.3");
    let both =
        base.clone().overridden_by(&request("mean-distance = 5\nposition = 3\nroads = false"));
    let set = both.options().filter(|(_, values)| !values.is_empty());
    let names: Vec<_> = set.map(|(option, _)| option.name).collect();
    assert_eq!(names, ["file", "mean-distance", "detour", "position"]);
    let error = base.with("position", 3).unwrap().task(Scope::Solve).unwrap_err();
    assert_eq!(error.to_string(), "--x cannot go with --position; drop one");
}

#[test]
fn a_narrower_scope_leaves_out_what_it_does_not_take() {
    let whole = request("file = 'a.csv'\ncapacity = 9\nsamples = 3\nout = 'plan.html'");
    assert!(whole.task(Scope::Solve).is_err());
    let task = whole.task(Scope::Verify).unwrap();
    assert_eq!((task.settings.terms.capacity, task.outputs.len()), (Some(Amount::Number(9.0)), 0));
}

#[test]
fn an_error_hands_its_option_to_the_front_end_but_never_the_users_text() {
    let error = Request::default().with("time-limit", "--gap").unwrap_err();
    assert!(error.is_usage());
    assert_eq!(error.options(), ["time-limit"]);
    assert_eq!(
        error.spelled(|name, _| format!("<{name}>")),
        "<time-limit> cannot be \"--gap\": give seconds, such as 60, or inf"
    );
}

#[test]
fn json_holds_a_request_with_every_digit() {
    let given = json!({
        "file": "a.csv", "p": "2..4", "weight": "007", "where": ["a=1"], "rate": 0.1 + 0.2,
        "capacity": "Room", "fixed-capacity": "inf", "split": true, "minutes": false,
        "seed": "18446744073709551615", "within": [25, 50.5],
    });
    let request: Request = serde_json::from_value(given.clone()).unwrap();
    assert_eq!(serde_json::to_value(&request).unwrap(), given);
    let again = Request::from_toml(&request.to_toml().unwrap()).unwrap();
    assert_eq!(serde_json::to_value(&again).unwrap(), given);

    let listed: Request = serde_json::from_value(json!({"key": ["A", 2], "gap": null})).unwrap();
    assert_eq!(words(&listed, "key"), ["A,2"]);
    let misspelt = serde_json::from_value::<Request>(json!({"capasity": 1})).unwrap_err();
    assert!(misspelt.to_string().contains("did you mean capacity?"), "{misspelt}");
}
