//! Study files, read and saved.

use std::fs;
use std::path::Path;

use pmedian_request::scenario::{Amount, Facilities, Input, Unit};
use pmedian_request::{Request, Scope};

use crate::words;

/// The fixture is never written again.
#[test]
fn format_1_is_still_read() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/request/fixtures");
    let request = Request::default().with("study", folder.join("study-1.toml")).unwrap();
    let task = request.task(Scope::Solve).unwrap();
    let (inputs, reading) = (&task.settings.inputs, &task.settings.reading);
    assert_eq!(inputs.demand.path().unwrap(), folder.join("data/customers.xlsx"));
    assert_eq!(inputs.fixed.as_ref().unwrap().path().unwrap(), folder.join("../depots.csv"));
    assert_eq!(reading.filters, ["Region=South", "Type!=Depot"].map(|text| text.parse().unwrap()));
    assert_eq!((reading.weight.as_deref(), reading.sheet.as_deref()), (Some("Demand"), Some("2")));
    assert_eq!((reading.delimiter, reading.units), (Some('\t'), Some(Unit::Miles)));
    assert!(reading.crs.as_ref().unwrap().is_geographic());
    let terms = &task.settings.terms;
    assert_eq!(terms.opening_cost, Some(Amount::Column("Rent".into())));
    assert_eq!(terms.capacity, Some(Amount::Number(900.0)));
    assert_eq!(terms.fixed_capacity, Some(Amount::Number(f64::INFINITY)));
    assert_eq!((terms.detour, terms.split), (Some(1.3), true));
    let question = &task.question;
    assert_eq!(question.p, Some(Facilities::Each(2..=4)));
    assert_eq!((question.gap, question.time_limit, question.seed), (Some(1e-3), Some(60.0), 7));
    let study = Request::read_study(&folder.join("study-1.toml").into()).unwrap();
    assert_eq!(words(&study, "within"), ["25", "50.5"]);
}

#[test]
fn a_fault_is_refused_with_its_line() {
    let faults = [
        ("p = 2\n\ncapasity = 5", "line 3: there is no key \"capasity\"; did you mean capacity?"),
        ("opening_cost = 5", "did you mean opening-cost?"),
        ("Max-Distance = 5", "did you mean max-distance?"),
        ("candidate = 'a.csv'", "did you mean candidates?"),
        ("fromat = 1", "did you mean format?"),
        ("p = 2\n[limits]\ncapacity = 5", "line 2: there is no key \"limits\""),
        ("new-key = 1\nformat = 2", "line 2: the study is in format 2"),
        ("format = 0", "write format = 1"),
        ("format = 'csv'", "write format = 1"),
        ("p = 2\ngap = 0", "line 2: gap cannot be \"0\": give a fraction"),
        ("p = 2.5", "p cannot be \"2.5\""),
        ("p = [2, 3]", "p takes one value"),
        ("rate = true", "rate cannot be true"),
        ("split = 'yes'", "split cannot be \"yes\": give true or false"),
        ("where = { a = 1 }", "where takes text in quotes"),
        ("fixed = ''", "give the path of a file"),
        ("study = 'other.toml'", "cannot name another study"),
        ("p = 2\np = 3", "line 2: \"p = 3\" is not TOML (duplicate key)"),
        ("p = 2\nfile = a.csv", "with text in quotes"),
        ("file = \"C:\\data\\a.csv\"", "write a path with /"),
        ("p = 2\n\0", "saved as UTF-8"),
    ];
    for (text, words) in faults {
        let error = Request::read_study(&Input::bytes(text.into(), "s.toml")).unwrap_err();
        let message = error.to_string();
        assert!(message.starts_with("s.toml") && message.contains(words), "{text}: {message}");
    }
}

#[test]
fn notepads_mark_and_line_ends_are_read() {
    let request = Request::from_toml("\u{feff}p = 1_0\r\nsheet = 2024-01-31\r\n").unwrap();
    assert_eq!([words(&request, "p"), words(&request, "sheet")], [["10"], ["2024-01-31"]]);
}

#[cfg(unix)]
#[test]
fn a_saved_path_leads_from_the_study_to_the_same_file_through_links() {
    use pmedian_request::scenario::Unmonitored;

    let root = tempfile::tempdir().unwrap();
    let at = |name: &str| root.path().join(name);
    fs::create_dir_all(at("deep/studies")).unwrap();
    std::os::unix::fs::symlink(at("deep/studies"), at("link")).unwrap();
    fs::write(at("a.csv"), "x,y\n0,0\n3,4\n").unwrap();
    fs::write(at("link/b.csv"), "x,y\n0,0\n").unwrap();
    let mut request = Request::from_toml("p = 1\njson = true").unwrap();
    for (name, file) in [("file", "a.csv"), ("fixed", "link/b.csv"), ("save-study", "link/s.toml")]
    {
        request = request.with(name, at(file)).unwrap();
    }
    let task = request.task(Scope::Solve).unwrap();
    let scenario = task.read().unwrap();
    let findings = scenario.solve(&task.question, &Unmonitored).unwrap();
    task.outputs[0].write(&task.report(&scenario, &findings)).unwrap();
    let saved = fs::read_to_string(at("link/s.toml")).unwrap();
    assert_eq!(saved, "format = 1\nfile = \"../../a.csv\"\np = 1\nfixed = \"b.csv\"\n");
    let again = Request::default().with("study", at("link/s.toml")).unwrap();
    assert_eq!(again.task(Scope::Solve).unwrap().read().unwrap().study().weights().len(), 2);
}

#[test]
fn a_file_in_memory_cannot_be_saved_by_its_name() {
    let request = Request::default().with("fixed", Input::bytes(Vec::new(), "a.csv")).unwrap();
    assert!(request.to_toml().unwrap_err().to_string().contains("fixed is in memory"));
}
