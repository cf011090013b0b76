//! A request as a map of plain values, in any format that serde has.

use std::fmt;

use pmedian_text::{as_flag, spell};
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, Serialize, SerializeMap, Serializer};

use crate::{Definition, Kind, Request, Value};

/// The key that holds the scenarios, by their names.
pub(crate) const SCENARIOS: &str = "scenarios";

/// A file in memory has no path to write, so a request that holds one is refused.
impl Serialize for Request {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let count = self.options().count() + usize::from(!self.scenarios.is_empty());
        let mut map = out.serialize_map(Some(count))?;
        for (option, values) in self.options() {
            map.serialize_entry(option.name, &All(option, values))?;
        }
        if !self.scenarios.is_empty() {
            map.serialize_entry(SCENARIOS, &Named(self.scenarios.clone()))?;
        }
        map.end()
    }
}

/// Scenarios, as a map that keeps their order.
struct Named(Vec<(String, Request)>);

impl Serialize for Named {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, changes)| (name, changes)))
    }
}

impl<'de> Deserialize<'de> for Named {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Named {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a map of scenarios")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(scenario) = map.next_entry()? {
            self.0.push(scenario);
        }
        Ok(self)
    }
}

struct All<'a>(&'a Definition, &'a [Value]);
struct One<'a>(&'a Definition, &'a Value);

impl Serialize for All<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let &Self(option, values) = self;
        match values {
            [] => out.serialize_bool(false),
            [only] if !option.repeats => One(option, only).serialize(out),
            _ => out.collect_seq(values.iter().map(|value| One(option, value))),
        }
    }
}

impl Serialize for One<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let &Self(Definition { name, kind, .. }, value) = self;
        let has_decimals = matches!(kind, Kind::Number | Kind::Numbers | Kind::Amount);
        let is_number = has_decimals || matches!(kind, Kind::Whole | Kind::Range);
        match value {
            Value::Switch(is_on) => out.serialize_bool(*is_on),
            Value::Text(text) => match (text.parse(), text.parse::<f64>()) {
                (Ok(whole), _) if is_number => out.serialize_i64(whole),
                (_, Ok(number)) if has_decimals && number.is_finite() => out.serialize_f64(number),
                _ => out.serialize_str(text),
            },
            Value::File(input) => match input.path().map(|path| path.to_str()) {
                Some(Some(path)) => out.serialize_str(path),
                Some(None) => Err(ser::Error::custom(format!("the path of {name} is not UTF-8"))),
                None => Err(ser::Error::custom(format!(
                    "the table or file for {name} is in memory; save it, and give its path"
                ))),
            },
        }
    }
}

impl<'de> Deserialize<'de> for Request {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(Options)
    }
}

struct Options;

impl<'de> Visitor<'de> for Options {
    type Value = Request;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a map of options")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Request, A::Error> {
        let mut request = Request::default();
        let refusal = |message: String| de::Error::custom(spell(&message, as_flag));
        while let Some(name) = map.next_key::<String>()? {
            if name == SCENARIOS {
                for (name, changes) in map.next_value::<Named>()?.0 {
                    request.add_scenario(&name, changes).map_err(refusal)?;
                }
            } else {
                request.put(&name, map.next_value::<Given>()?.0, "").map_err(refusal)?;
            }
        }
        Ok(request)
    }
}

/// What a key is given: one value, a list of them, or null for none.
pub(crate) struct Given(pub(crate) Vec<Value>);

impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Self(Vec::new()))
    }
}

macro_rules! visit_each {
    ($($method:ident: $plain:ty),+) => {
        $(fn $method<E>(self, value: $plain) -> Result<Self, E> {
            Ok(Self(vec![value.into()]))
        })+
    };
}

impl<'de> Visitor<'de> for Given {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("text, a number, true, false or a list")
    }

    visit_each!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(Self(values)) = list.next_element()? {
            self.0.extend(values);
        }
        Ok(self)
    }
}
