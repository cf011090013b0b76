//! The types that options share, and how each is parsed.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use pmedian_formats::Filter;
use pmedian_scenario::{Amount, Input};

use crate::{Kind, Value};

pub(crate) struct Type<T> {
    pub(crate) kind: Kind,
    pub(crate) placeholder: &'static str,
    /// Its error says what to give instead.
    pub(crate) parse: fn(&Value) -> Result<T, String>,
}

impl<T> Type<T> {
    pub(crate) const fn new(
        kind: Kind,
        placeholder: &'static str,
        parse: fn(&Value) -> Result<T, String>,
    ) -> Self {
        Self { kind, placeholder, parse }
    }

    /// The same type, under another placeholder.
    pub(crate) const fn shown_as(self, placeholder: &'static str) -> Self {
        Self::new(self.kind, placeholder, self.parse)
    }
}

pub(crate) const SWITCH: Type<bool> = Type::new(Kind::Switch, "", |value| match value {
    Value::Switch(is_on) => Ok(*is_on),
    _ => Err("give true or false".into()),
});
pub(crate) const TABLE: Type<Input> = Type::new(Kind::Table, "FILE", input);
pub(crate) const FILE: Type<Input> = Type::new(Kind::File, "FILE", input);
pub(crate) const TEXT: Type<String> = Type::new(Kind::Text, "TEXT", parsed);
pub(crate) const COLUMN: Type<String> = Type::new(Kind::Column, "COLUMN", parsed);
pub(crate) const SHEET: Type<String> = COLUMN.shown_as("SHEET");
pub(crate) const THREE_COLUMNS: Type<[String; 3]> =
    Type::new(Kind::Columns, "SITE,POINT,DISTANCE", |value| {
        let columns: Vec<String> = text(value)?.split(',').map(String::from).collect();
        columns
            .try_into()
            .map_err(|_| "give three columns: a lane's two ends, and its value".into())
    });
pub(crate) const FILTER: Type<Filter> = Type::new(Kind::Filter, "COLUMN=VALUE", parsed);
pub(crate) const AMOUNT: Type<Amount> = Type::new(Kind::Amount, "V", parsed);
pub(crate) const NUMBER: Type<f64> =
    Type::new(Kind::Number, "N", |value| such_that(value, |_| true, "give a number"));
pub(crate) const WHOLE: Type<usize> = Type::new(Kind::Whole, "N", whole);
pub(crate) const DISTANCE: Type<f64> = Type::new(Kind::Number, "D", |value| {
    let advice = "give a number of 0 or more, in the unit of the distances";
    such_that(value, |distance| (0.0..f64::INFINITY).contains(distance), advice)
});
pub(crate) const SECONDS: Type<f64> = Type::new(Kind::Number, "S", |value| {
    such_that(value, |&seconds| seconds >= 0.0, "give seconds, such as 60, or inf")
});

pub(crate) fn text(value: &Value) -> Result<&str, String> {
    match value {
        Value::Text(text) => Ok(text),
        Value::Switch(_) => Err("give its value".into()),
        Value::File(_) => Err("give text, in UTF-8".into()),
    }
}

/// For a type whose own errors say what to give.
pub(crate) fn parsed<T: FromStr<Err: Display>>(value: &Value) -> Result<T, String> {
    text(value)?.parse().map_err(|error: T::Err| error.to_string())
}

pub(crate) fn such_that<T: FromStr>(
    value: &Value,
    is_valid: impl Fn(&T) -> bool,
    advice: &str,
) -> Result<T, String> {
    text(value)?.parse().ok().filter(is_valid).ok_or_else(|| advice.into())
}

pub(crate) fn whole<T: FromStr>(value: &Value) -> Result<T, String> {
    such_that(value, |_| true, "give a whole number, from 0 to 2^64 - 1")
}

/// The meaning that has the same place as the word has among the names.
pub(crate) fn chosen<T: Copy>(value: &Value, names: &[&str], meanings: &[T]) -> Result<T, String> {
    let word = text(value)?;
    let found = names.iter().zip(meanings).find(|(name, _)| **name == word);
    found.map(|(_, meaning)| *meaning).ok_or_else(|| format!("give one of {}", names.join(", ")))
}

fn input(value: &Value) -> Result<Input, String> {
    match value {
        Value::File(input) if input.path() != Some(Path::new("")) => Ok(input.clone()),
        _ => Err("give the path of a file".into()),
    }
}

pub(crate) fn path(value: &Value) -> Result<PathBuf, String> {
    input(value)?.path().map(Path::to_owned).ok_or_else(|| "give the path of a file".into())
}
