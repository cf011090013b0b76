//! Format 2 as text.

use pmedian_certificate::ReadError;

use super::*;

fn every_kind() -> StudyCertificate {
    let full = || dual(&[0.1 + 0.2]).with_level(-1e-300).with_far_price(2.0).with_whole(true);
    let nodes = vec![
        StudyNode::count_in_rectangle(
            Point::new(f64::NEG_INFINITY, 1.0),
            Point::new(2.0, f64::INFINITY),
            3,
        ),
        StudyNode::count_among(vec![1, 2], 1),
        StudyNode::site(0),
        StudyNode::service(0, vec![4]),
        StudyNode::fix(full(), vec![1], vec![2]),
        StudyNode::zones(full(), vec![Zone::new(vec![0], vec![0], 1.5, vec![leaf(&[0.25])])]),
    ];
    StudyCertificate::new(&table(&[&[1.0]]).build().unwrap(), Count::Free, None, 1.0 / 3.0, nodes)
}

fn error(text: impl AsRef<[u8]>) -> ReadError {
    AnyCertificate::read_json(text.as_ref()).unwrap_err()
}

#[test]
fn every_digit_comes_back() {
    let (certificate, written) = (AnyCertificate::from(every_kind()), text(every_kind()));
    assert_eq!(AnyCertificate::read_json(&written[..]).unwrap(), certificate);
    let marked = [b"\xef\xbb\xbf", &written[..]].concat();
    assert_eq!(AnyCertificate::read_json(&marked[..]).unwrap(), certificate);
    let value: Value = serde_json::from_slice(&written).unwrap();
    let fields = ["nodes", "study", "p", "plan", "lower_bound", "format"]
        .map(|name| format!("{name:?}: {}", value[name]));
    let reordered = format!("{{{}}}", fields.join(","));
    assert_eq!(AnyCertificate::read_json(reordered.as_bytes()).unwrap(), certificate);
}

#[test]
fn format_1_is_read_too() {
    let read = AnyCertificate::read_json(&include_bytes!("../fixtures/plane.json")[..]).unwrap();
    assert!(matches!(read, AnyCertificate::Plain(_)) && read.count() == Count::Exactly(3));
}

#[test]
fn other_text_is_refused_with_the_cause() {
    let written = String::from_utf8(text(every_kind())).unwrap();
    for end in 0..written.trim_end().len() {
        assert!(matches!(error(&written[..end]), ReadError::CutShort), "{end}");
    }
    for (from, to, words) in [
        ("\"format\":2", "\"format\":99", "but the format is 99"),
        ("\"level\"", "\"levle\"", "unknown field `levle`"),
        ("\"site\"", "\"place\"", "unknown variant `place`"),
        ("\"candidate\":0", "\"candidate\":-1", "invalid value"),
    ] {
        let message = error(written.replacen(from, to, 1)).to_string();
        assert!(message.contains(words), "{message}");
    }
    let zone = r#"{"zones":{"zones":[{"nodes":["#;
    let deep = format!(r#"{{"format":2,"nodes":[{}"#, zone.repeat(100_000));
    assert!(error(deep).to_string().contains("recursion limit"));
}
