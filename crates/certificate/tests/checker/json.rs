//! The stored format.

use std::io::{self, Read};

use pmedian_certificate::ReadError;
use serde_json::json;

use super::*;

#[test]
fn a_certificate_reads_back_as_it_was_written() {
    let miles = Case { metric: Metric::GreatCircle(Unit::Miles), ..Case::antimeridian() };
    for case in [Case::branching(), Case::with_a_fixed_site(), Case::antimeridian(), miles] {
        let written = case.true_certificate();
        let read = Certificate::read_json(to_bytes(&written).as_slice()).unwrap();
        assert_eq!(read, written);
        assert_eq!((read.p(), read.metric()), (case.p, case.metric));
    }
}

#[test]
fn the_fields_are_those_of_format_1() {
    let mut case = Case::with_a_fixed_site();
    case.nodes.insert(0, Node::branch(Point::new(-INFINITY, 1.0), Point::new(2.0, INFINITY), 3));
    let certificate = case.certificate(29.5);
    assert_eq!((certificate.cost(), certificate.lower_bound()), (30.0, 29.5));
    let expected = json!({
        "format": 1, "p": 2, "metric": "euclidean", "units": null, "cost": 30.0, "lower_bound": 29.5,
        "facilities": [
            {"x": 0.0, "y": 0.0, "fixed": true, "points": 1, "weight": 4.0, "cost": 20.0},
            {"x": 20.0, "y": 0.0, "fixed": false, "points": 2, "weight": 4.0, "cost": 10.0},
        ],
        "nodes": [
            {"branch": {"rectangle": {"min": [null, 1.0], "max": [2.0, null]}, "k": 3}},
            {"leaf": {"prices": [20.0, 60.0, 10.0], "multipliers": []}},
        ],
    });
    assert_eq!(serde_json::from_slice::<Value>(&to_bytes(&certificate)).unwrap(), expected);
}

#[test]
fn a_byte_order_mark_is_skipped_and_utf_16_is_named() {
    let certificate = Case::pairs().true_certificate();
    let text = format!("\u{feff}{}", String::from_utf8(to_bytes(&certificate)).unwrap());
    // A pipe may deliver the mark in pieces.
    let (first, rest) = text.as_bytes().split_at(1);
    assert_eq!(Certificate::read_json(first.chain(rest)).unwrap(), certificate);
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
        let error = Certificate::read_json(bytes.as_slice()).unwrap_err();
        assert!(error.to_string().contains("UTF-16"), "{error}");
    }
}

#[test]
fn every_cut_is_noticed() {
    let bytes = to_bytes(&Case::branching().true_certificate());
    for length in 0..bytes.trim_ascii_end().len() {
        let outcome = Certificate::read_json(&bytes[..length]);
        assert!(matches!(outcome, Err(ReadError::CutShort)), "{length}: {outcome:?}");
    }
}

#[test]
fn endless_nesting_is_refused() {
    for start in ["", r#"{"nodes":"#, r#"{"other":"#, r#"{"nodes":[{"leaf":{"prices":"#] {
        let outcome = Certificate::read_json(start.as_bytes().chain(io::repeat(b'[')));
        assert!(matches!(outcome, Err(ReadError::Malformed(_))), "{start}: {outcome:?}");
    }
}

#[test]
fn a_malformed_field_is_named() {
    let text = String::from_utf8(to_bytes(&Case::antimeridian().true_certificate())).unwrap();
    for (from, to, words) in [
        (r#""format":1"#, r#""format":2,"new":0"#, "has format 1 or 3, but the format is 2"),
        (r#""format":1,"#, "", "missing field `format`"),
        (r#""p":1"#, r#""p":1,"p":2"#, "duplicate field `p`"),
        (r#""p":1"#, r#""p":-1"#, "invalid value"),
        (r#""km""#, "null", r#"the metric is "great_circle" with no units, but"#),
        ("great_circle", "manhattan", r#"the metric is "manhattan" with units "km", but"#),
        (r#""lon""#, r#""x""#, "facility 1 must have lon and lat alone"),
        (r#""prices":["#, r#""prices":[1e999,"#, "out of range"),
        (r#""prices":["#, r#""prices":[null,"#, "invalid type"),
        ("\n", "{}", "trailing characters"),
    ] {
        let error = Certificate::read_json(text.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_full_disk_is_reported() {
    let mut room = [0; 10];
    assert!(Case::pairs().true_certificate().write_json(room.as_mut_slice()).is_err());
}
