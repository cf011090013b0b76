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

/// Its name and kind, whether it repeats, whether it is an output, and the table of its column.
type Described = (&'static str, String, bool, bool, Option<&'static str>);

#[pyfunction]
pub(crate) fn options() -> Vec<Described> {
    let describe = |option: &Definition| {
        let kind = format!("{:?}", option.kind).to_lowercase();
        (option.name, kind, option.repeats, option.is_output, option.column_of)
    };
    definitions().iter().map(describe).collect()
}

/// The options of a study file with their values, less those that the `overriding` ones rule out.
#[pyfunction]
pub(crate) fn read_study(
    path: PathBuf,
    overriding: Vec<String>,
) -> PyResult<Vec<(&'static str, Vec<OsString>)>> {
    let mut study = Request::read_study(&path.into()).map_err(value_error)?;
    let given = overriding.iter().filter_map(|name| definition(name));
    given.for_each(|option| study.make_way_for(option));
    let word = |value: &Value| match value.file().and_then(|file| file.path()) {
        Some(path) => path.into(),
        None => value.word().into(),
    };
    let set = study.options().filter(|(_, values)| !values.is_empty());
    Ok(set.map(|(option, values)| (option.name, values.iter().map(word).collect())).collect())
}
