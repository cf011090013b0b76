//! The configuration file: TOML, format 1.

use toml::{Table, Value};

use crate::{Config, Error};

const FORMAT: i64 = 1;

/// The keys that mean nothing for given demand.
const GENERATOR_KEYS: [&str; 4] = ["layouts", "maps", "filled_strata", "surfaces"];

impl Config {
    /// These settings, with those that a configuration file gives in their place.
    ///
    /// A file that changes `layouts`, `maps` or `points` also clears `filled_strata`, unless it
    /// sets that too: only the paper's own map is drawn until it fills the strata. Likewise a
    /// file that sets `groupings` has only the `controls` that it names.
    ///
    /// # Errors
    /// If the text is not TOML of a known format, or a setting is unknown or invalid.
    pub fn with_toml(&self, text: &str) -> Result<Self, Error> {
        let mut changes: Table = text.trim_start_matches('\u{feff}').parse().map_err(syntax)?;
        match changes.remove("format") {
            None | Some(Value::Integer(FORMAT)) => {}
            Some(other) => {
                let problem = format!("is {other}, but this version reads format {FORMAT}");
                return Err(Error::setting("format", problem));
            }
        }
        self.check()?;
        let keeps_filling = changes.contains_key("filled_strata");
        let mut table = Table::try_from(self).map_err(syntax)?;
        if changes.contains_key("groupings") {
            table.remove("controls");
        }
        table.extend(changes);
        let mut config: Self = table.try_into().map_err(syntax)?;
        let same_maps = (&config.layouts, config.maps, config.points)
            == (&self.layouts, self.maps, self.points);
        if !same_maps && !keeps_filling {
            config.filled_strata.clear();
        }
        config.check()?;
        Ok(config)
    }

    /// A configuration file that states every setting.
    ///
    /// # Errors
    /// If a setting is invalid.
    pub fn to_toml(&self) -> Result<String, Error> {
        self.check()?;
        let text = format!("format = {FORMAT}\n{}", toml::to_string(self).map_err(syntax)?);
        let applies = |line: &&str| {
            self.demand.is_none() || !GENERATOR_KEYS.iter().any(|key| line.starts_with(key))
        };
        Ok(text.split_inclusive('\n').filter(applies).collect())
    }
}

fn syntax(cause: impl ToString) -> Error {
    Error::Syntax(cause.to_string().trim_end().replace("\nin `", ", in `"))
}

/// A list of values, each stored as its name.
pub(super) mod names {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::{Deserialize, Deserializer, Serializer, de};

    pub(in crate::config) fn serialize<S: Serializer>(
        values: &[impl Display],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(values.iter().map(ToString::to_string))
    }

    pub(in crate::config) fn deserialize<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(
        deserializer: D,
    ) -> Result<Vec<T>, D::Error> {
        let names = Vec::<String>::deserialize(deserializer)?;
        names.iter().map(|name| name.parse().map_err(de::Error::custom)).collect()
    }
}
