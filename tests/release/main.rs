//! What was written against a release, or stored with it, still works.

#[allow(dead_code, reason = "the end-to-end tests use the rest")]
#[path = "../end_to_end/support.rs"]
mod support;

/// These are never run. They fail by not compiling.
#[allow(unused, unreachable_patterns, clippy::all)]
#[rustfmt::skip]
mod api {
    mod altern;
    mod certificate;
    mod cli;
    mod exact;
    mod experiment;
    mod formats;
    mod geom;
    mod plot;
    mod pmedian;
    mod sampling;
    mod search;
    mod surfaces;
    mod surfaces_statistics;
    mod weber;
}

mod compare;
#[path = "13053e9/mod.rs"]
mod second_release;

use compare::{assert_keeps_csv, assert_keeps_json, fixtures};

#[test]
fn its_certificates_verify() {
    let folder = fixtures("fixtures");
    folder.succeed("verify towns.csv towns.proof.json --fixed depots.csv --units mi");
    folder.succeed("verify yard.csv yard.proof.json");
    folder.succeed("verify grid.csv grid.proof.json");
}

#[test]
fn its_answers_keep_every_field_with_its_name_place_and_value() {
    let folder = fixtures("fixtures");
    for (arguments, answer) in [
        ("towns.csv -p 4 --fixed depots.csv --units mi", "towns.json"),
        ("shops.csv -p 2..3 --within 100,250", "range.json"),
        ("shops.csv --mean-distance 170 --no-proof", "mean.json"),
    ] {
        let new = folder.succeed(&format!("solve {arguments} --json")).stdout;
        assert_keeps_json(&new, &folder.read(answer), answer);
    }
}

#[test]
fn its_tables_keep_every_column_in_its_place() {
    let folder = fixtures("fixtures");
    folder.succeed(
        "solve towns.csv -p 4 --fixed depots.csv --units mi --out rows.csv --facilities facilities.csv",
    );
    for name in ["rows.csv", "facilities.csv"] {
        assert_keeps_csv(&folder.read(name), &folder.read(&format!("towns.{name}")), name);
    }
}
