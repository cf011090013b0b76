//! Options with their values, and one request over another.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use pmedian_scenario::{Error, Input};
use pmedian_text::quote;

use crate::options::nearest;
use crate::{Definition, Kind, definitions};

/// The options that a user gave, by the names of the command's flags. `file` is the demand.
///
/// Each value has been checked alone, and [`Self::task`] checks them together. With serde it is a
/// map like a study file's, less its `format`.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// By the option's place among the definitions. One that is unset has no values.
    pub(crate) values: BTreeMap<usize, Vec<Value>>,
    pub(crate) scenarios: Vec<(String, Self)>,
}

/// A value of an option.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// `true` turns a switch on, and `false` unsets any option.
    Switch(bool),
    /// A word, a number or a path, as it would be typed.
    Text(String),
    /// A file, by its path or as bytes.
    File(Input),
}

impl Request {
    /// [`Self::set`] with one value.
    ///
    /// # Errors
    /// As that.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Result<Self, Error> {
        self.set(name, [value.into()]).map(|()| self)
    }

    /// Gives an option these values, in place of any that it had.
    ///
    /// With none, or with `false`, it is unset, and so unsets the same in a request beneath it.
    ///
    /// # Errors
    /// If there is no such option, or it cannot take these values.
    pub fn set(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = Value>,
    ) -> Result<(), Error> {
        self.put(name, values.into_iter().collect(), "--").map_err(Error::usage)
    }

    /// [`Self::set`], with a message that has `dashes` before the name of an option.
    pub(crate) fn put(
        &mut self,
        name: &str,
        mut given: Vec<Value>,
        dashes: &str,
    ) -> Result<(), String> {
        let Some(index) = position(name) else {
            let nearest = nearest(name, definitions().iter().map(|option| option.name));
            return Err(format!("{} is unknown; did you mean {dashes}{nearest}?", quote(name)));
        };
        let option = &definitions()[index];
        match given[..] {
            [Value::Switch(false)] => given.clear(),
            [_, _, ..] if option.kind == Kind::Columns => {
                given = vec![given.iter().map(Value::word).collect::<Vec<_>>().join(",").into()];
            }
            [_, _, ..] if !option.repeats => {
                return Err(format!("{dashes}{name} takes one value, and not a list"));
            }
            _ => {}
        }
        let mut values = Vec::new();
        for value in given {
            let word = value.word();
            let word = if matches!(value, Value::Switch(_)) { word } else { quote(&word) };
            let refusal = |advice| format!("{dashes}{name} cannot be {word}: {advice}");
            values.extend(option.accept(value).map_err(refusal)?);
        }
        self.values.insert(index, values);
        Ok(())
    }

    /// The values of an option. There are none if it is not set.
    pub fn get(&self, name: &str) -> &[Value] {
        position(name).and_then(|index| self.values.get(&index)).map_or(&[], Vec::as_slice)
    }

    /// Takes an option out, as if it had never been given.
    pub fn remove(&mut self, name: &str) -> Vec<Value> {
        position(name).and_then(|index| self.values.remove(&index)).unwrap_or_default()
    }

    /// This request with another over it, whose options win.
    ///
    /// A list replaces a list, and an option replaces those that it rules out, as `mean-distance`
    /// does `p`. The scenarios are a list too.
    #[must_use]
    pub fn overridden_by(mut self, upper: &Self) -> Self {
        for (option, _) in upper.options().filter(|(_, values)| !values.is_empty()) {
            self.make_way_for(option);
        }
        self.values.extend(upper.values.clone());
        if !upper.scenarios.is_empty() {
            self.scenarios.clone_from(&upper.scenarios);
        }
        self
    }

    /// Puts another file in the place of each that an option names, in outputs and scenarios too.
    ///
    /// # Errors
    /// The first that `replace` gives.
    pub fn map_files<E>(
        mut self,
        mut replace: impl FnMut(&'static str, &Input) -> Result<Input, E>,
    ) -> Result<Self, E> {
        let of_scenarios = self.scenarios.iter_mut().flat_map(|(_, changes)| &mut changes.values);
        for (&index, values) in self.values.iter_mut().chain(of_scenarios) {
            for value in values {
                if let Value::File(input) = value {
                    *input = replace(definitions()[index].name, input)?;
                }
            }
        }
        Ok(self)
    }
}

#[doc(hidden)]
impl Request {
    /// Each option that is set or unset, in the order of the help.
    pub fn options(&self) -> impl Iterator<Item = (&'static Definition, &[Value])> {
        self.values.iter().map(|(&index, values)| (&definitions()[index], values.as_slice()))
    }

    /// Only the options that are `wanted`.
    #[must_use]
    pub fn only(mut self, wanted: impl Fn(&Definition) -> bool) -> Self {
        self.values.retain(|&index, _| wanted(&definitions()[index]));
        self
    }

    /// Takes out the options that this one rules out.
    pub fn make_way_for(&mut self, option: &Definition) {
        self.values.retain(|&index, _| !option.conflicts_with(&definitions()[index]));
    }
}

fn position(name: &str) -> Option<usize> {
    definitions().iter().position(|option| option.name == name)
}

impl Value {
    /// As it would be typed. A file in memory gives its name.
    pub fn word(&self) -> String {
        match self {
            Self::Switch(is_on) => is_on.to_string(),
            Self::Text(text) => text.clone(),
            Self::File(input) => input.name().into(),
        }
    }

    /// The file, if it is one.
    pub fn file(&self) -> Option<&Input> {
        if let Self::File(input) = self { Some(input) } else { None }
    }
}

impl From<bool> for Value {
    fn from(is_on: bool) -> Self {
        Self::Switch(is_on)
    }
}

impl From<Input> for Value {
    fn from(input: Input) -> Self {
        Self::File(input)
    }
}

impl From<OsString> for Value {
    /// Only a path may be other than UTF-8.
    fn from(word: OsString) -> Self {
        word.into_string().map_or_else(|path| Self::File(path.into()), Self::Text)
    }
}

macro_rules! values_from {
    ($convert:expr, $($from:ty),+) => {
        $(impl From<$from> for Value {
            fn from(value: $from) -> Self {
                $convert(value)
            }
        })+
    };
}

fn text(value: impl ToString) -> Value {
    Value::Text(value.to_string())
}

fn file(path: impl AsRef<Path>) -> Value {
    Value::File(path.into())
}

values_from!(text, &str, String, i32, i64, u64, usize, f64);
values_from!(file, &Path, PathBuf);
