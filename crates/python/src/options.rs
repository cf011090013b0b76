//! The options of a request, as the package's keywords give them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pmedian_request::{Definition, Request, Value, definition, definitions};
use pmedian_scenario::Error;
use pyo3::prelude::*;

use crate::faults::value_error;

/// An option's name, and one of its values. A switch that is on has none. Pickles hold these.
pub(crate) type Pair = (String, Option<OsString>);

pub(crate) fn value((name, word): Pair) -> (String, Value) {
    (name, word.map_or(Value::Switch(true), Value::from))
}

pub(crate) fn request(given: impl Iterator<Item = (String, Value)>) -> Result<Request, Error> {
    let mut lists = BTreeMap::<_, Vec<_>>::new();
    given.for_each(|(name, value)| lists.entry(name).or_default().push(value));
    let mut request = Request::default();
    lists.into_iter().try_for_each(|(name, values)| request.set(&name, values)).map(|()| request)
}

/// Its name and kind, whether it repeats, whether it is an output, the table of its column, and
/// the options that it rules out.
type Described = (&'static str, String, bool, bool, Option<&'static str>, Vec<&'static str>);

#[pyfunction]
pub(crate) fn options() -> Vec<Described> {
    let describe = |option: &Definition| {
        let kind = format!("{:?}", option.kind).to_lowercase();
        let others = definitions().iter().filter(|other| option.conflicts_with(other));
        let rules_out = others.map(|other| other.name).collect();
        (option.name, kind, option.repeats, option.is_output, option.column_of, rules_out)
    };
    definitions().iter().map(describe).collect()
}

/// Options with their values. One that is unset has none.
type Words = Vec<(&'static str, Vec<OsString>)>;

/// The options of a study file with their values, less those that the `overriding` ones rule out.
#[pyfunction]
pub(crate) fn read_study(path: PathBuf, overriding: Vec<String>) -> PyResult<Words> {
    let mut study = study_on_disk(path)?;
    let given = overriding.iter().filter_map(|name| definition(name));
    given.for_each(|option| study.make_way_for(option));
    Ok(words(&study))
}

/// The name and the options of each scenario in a study file.
#[pyfunction]
pub(crate) fn read_scenarios(path: PathBuf) -> PyResult<Vec<(String, Words)>> {
    let study = study_on_disk(path)?;
    Ok(study.scenarios().map(|(name, changes)| (name.to_owned(), words(changes))).collect())
}

/// Keywords name files by their paths, which those within a saved study lack.
fn study_on_disk(path: PathBuf) -> PyResult<Request> {
    if pmedian_request::is_bundle(&path.as_path().into()) {
        let advice = "this study holds its data; unzip it, and give the study.toml within";
        return Err(value_error(Error::input(advice).in_file(&path)));
    }
    Request::read_study(&path.into()).map_err(value_error)
}

fn words(request: &Request) -> Words {
    let word = |value: &Value| match value.file().and_then(|file| file.path()) {
        Some(path) => path.into(),
        None => value.word().into(),
    };
    request
        .options()
        .map(|(option, values)| (option.name, values.iter().map(word).collect()))
        .collect()
}
