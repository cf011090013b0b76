//! Whether today's output keeps all that a release's had.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, assert_close, number, repository};

/// A folder with a release's inputs, and what it made of them.
pub(crate) fn fixtures(path: &str) -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(repository().join("tests/release").join(path)).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

/// Every old field is there with its value, in its place. New fields may stand beside them.
pub(crate) fn assert_keeps_json(new: &str, old: &str, name: &str) {
    assert_keeps(&serde_json::from_str(new).unwrap(), &serde_json::from_str(old).unwrap(), name);
    let mut new_keys = keys(new);
    for key in keys(old) {
        assert!(new_keys.any(|new| new == key), "{key} has moved in {name}");
    }
}

/// The keys of indented JSON in their order, each with its indentation.
fn keys(json: &str) -> impl Iterator<Item = &str> {
    json.lines().filter_map(|line| Some(line.split_once("\": ")?.0))
}

fn assert_keeps(new: &Value, old: &Value, path: &str) {
    match old {
        Value::Object(fields) => {
            for (name, value) in fields {
                let path = format!("{path}.{name}");
                let kept = new.get(name).unwrap_or_else(|| panic!("{path} is gone"));
                assert_keeps(kept, value, &path);
            }
        }
        // Words for people may change.
        Value::Array(_) if path.ends_with(".warnings") => assert!(new.is_array(), "{path}"),
        Value::String(_) if path.ends_with(".message") => assert!(new.is_string(), "{path}"),
        Value::Array(items) => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{path}");
            items.iter().enumerate().for_each(|(i, item)| assert_keeps(&new[i], item, path));
        }
        // A remedy may come nearer to the least that would do.
        Value::Number(_)
            if path.ends_with(".enough_distance") || path.ends_with(".enough_capacity") =>
        {
            assert!((0.99 * number(old)..=number(old)).contains(&number(new)), "{path} is {new}");
        }
        // A proof may end anywhere within the gap.
        Value::Number(_) if path.ends_with(".gap") => assert!((0.0..=1e-6).contains(&number(new))),
        Value::Number(value) if value.is_f64() => {
            assert!(new.is_f64(), "{path} is {new}");
            let (new, old) = (number(new), number(old));
            assert!((new - old).abs() <= 1e-6 * old.abs(), "{path} is {new}, and was {old}");
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

/// Every old column is there with its values, in its place. New columns may follow.
pub(crate) fn assert_keeps_csv(new: &str, old: &str, name: &str) {
    assert_eq!(new.lines().count(), old.lines().count(), "{name}");
    for (new, old) in new.lines().zip(old.lines()) {
        let cells: Vec<&str> = new.split(',').collect();
        for (column, old) in old.split(',').enumerate() {
            match old.parse() {
                Ok(value) => assert_close(cells[column].parse().unwrap(), value, 1e-6),
                Err(_) => assert_eq!(cells[column], old, "{name}"),
            }
        }
    }
}
