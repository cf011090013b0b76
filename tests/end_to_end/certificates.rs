//! `pmedian verify` accepts what `solve` proves, and nothing else.

use serde_json::{Value, json};

use crate::support::{Folder, assert_holds, number};

const VERIFY: &str = "verify customers.csv proof.json --fixed depots.csv";

fn proven() -> Folder {
    let folder = Folder::new();
    folder.succeed("solve customers.csv -p 5 --fixed depots.csv --certificate proof.json");
    folder
}

#[test]
fn a_certificate_states_the_answer_and_is_accepted() {
    let folder = proven();
    let answer = folder.solve("customers.csv -p 5 --fixed depots.csv --certificate proof.json");
    let proof = folder.read_json("proof.json");
    assert_eq!(proof["format"], 1);
    for field in ["/p", "/cost", "/lower_bound", "/facilities/4/lon", "/facilities/0/fixed"] {
        assert_eq!(proof.pointer(field).unwrap(), answer.pointer(field).unwrap(), "{field}");
    }
    assert_holds(&folder.succeed(VERIFY).stdout, &["holds for p = 5", "Lower bound"]);
    folder.succeed("verify customers.xlsx proof.json --fixed depots.csv");
}

#[test]
fn a_tampered_certificate_is_rejected() {
    let folder = proven();
    let proof = folder.read_json("proof.json");
    let times = |field: &str, factor: f64| json!(number(proof.pointer(field).unwrap()) * factor);
    let changes: [(&str, Value); 5] = [
        ("/lower_bound", times("/lower_bound", 1.000_01)),
        ("/cost", times("/cost", 0.999_99)),
        ("/facilities/4/lon", times("/facilities/4/lon", 1.02)),
        ("/p", json!(6)),
        ("/format", json!(2)),
    ];
    for (field, value) in changes {
        let mut tampered = proof.clone();
        *tampered.pointer_mut(field).unwrap() = value;
        folder.write("proof.json", &tampered.to_string());
        folder.fail(VERIFY, 1, &["proof.json"]);
    }
    // Only the changes were at fault, not the rewriting.
    folder.write("proof.json", &proof.to_string());
    folder.succeed(VERIFY);
}

#[test]
fn a_certificate_for_another_problem_is_rejected() {
    let folder = proven();
    folder.fail("verify customers.csv proof.json", 1, &["rejected", "fixed"]);
    folder.fail(&format!("{VERIFY} --units mi"), 1, &["rejected"]);
    folder.fail(&format!("{VERIFY} --x Longitude --y Latitude"), 1, &["rejected"]);
    folder.write("more.csv", &(folder.read("customers.csv") + "Newcomer,14,50,30\n"));
    folder.fail("verify more.csv proof.json --fixed depots.csv", 1, &["rejected", "cost"]);
    folder.write("depots.csv", &folder.read("depots.csv").replace("9.82", "9.92"));
    folder.fail(VERIFY, 1, &["rejected", "fixed"]);
}

#[test]
fn a_broken_certificate_is_refused() {
    let folder = proven();
    let proof = folder.read("proof.json");
    for text in [&proof[..proof.len() / 2], "", "{}", &"[".repeat(1_000_000)] {
        folder.write("proof.json", text);
        folder.fail(VERIFY, 1, &["proof.json"]);
    }
    folder.fail("verify customers.csv missing.json", 1, &["missing.json"]);
}
