//! Warnings and refusals as the page shows them: each option is data, for which it gives a control.

use pmedian_request::{Value, definition};
use pmedian_scenario::{Error, Notice};
use serde::Serialize;

use crate::catalogue::label;

/// What stands before an option's name, before its value, and after both. A user's text in a
/// message has no control characters, so it cannot pass for an option.
const MARKS: [char; 3] = ['\u{1}', '\u{2}', '\u{3}'];

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Message {
    level: Level,
    parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
enum Part {
    Text(String),
    Option { name: String, label: String, value: Option<String> },
}

/// Spells an option so that [`Message::new`] finds it.
pub(crate) fn marked(name: &str, value: Option<&str>) -> String {
    let [start, middle, end] = MARKS;
    format!("{start}{name}{middle}{}{end}", value.unwrap_or_default())
}

/// Spells an option by its label, for text that has no controls beside it.
pub(crate) fn in_words(name: &str, value: Option<&str>) -> String {
    let value = value.map(|value| format!(": {value}")).unwrap_or_default();
    format!("“{}{value}”", label(name))
}

impl Message {
    /// From text whose options are [`marked`].
    pub(crate) fn new(level: Level, text: &str) -> Self {
        let [start, middle, end] = MARKS;
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some((before, after)) = rest.split_once(start) {
            let (option, after) = after.split_once(end).unwrap_or((after, ""));
            let (name, value) = option.split_once(middle).unwrap_or((option, ""));
            let value =
                value.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(value);
            // A pattern such as EPSG:N is nothing to offer.
            let is_taken = definition(name).is_some_and(|it| it.accept(Value::from(value)).is_ok());
            let value = (is_taken && !value.is_empty()).then(|| value.to_owned());
            parts.push(Part::Text(for_a_form(before)));
            parts.push(Part::Option { name: name.into(), label: label(name), value });
            rest = after;
        }
        parts.push(Part::Text(rest.into()));
        Self { level, parts }
    }
}

/// The words before an option, with the verb that suits a control and not a flag.
fn for_a_form(words: &str) -> String {
    for (flag, control) in [("pass", "set"), ("Pass", "Set"), ("drop", "clear")] {
        for link in [" ", " either ", " another ", " it, or "] {
            if let Some(start) = words.strip_suffix(&format!("{flag}{link}")) {
                return format!("{start}{control}{link}");
            }
        }
    }
    words.into()
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Self {
        Self::new(Level::Error, &error.spelled(marked))
    }
}

impl From<&Notice> for Message {
    fn from(notice: &Notice) -> Self {
        let level = if notice.is_warning() { Level::Warning } else { Level::Note };
        Self::new(level, &notice.spelled(marked))
    }
}

#[cfg(test)]
mod tests {
    use pmedian_text::quote;
    use serde_json::json;

    use super::*;

    #[test]
    fn options_become_data_and_a_users_text_stays_text() {
        let cell = quote("--x\u{1}p\u{2}9\u{3}");
        let notice = Notice::warning(format!("{cell} is odd; pass --lon=\"O E\" or --crs=EPSG:N"));
        let parts = json!([
            r#""--x\u{1}p\u{2}9\u{3}" is odd; set "#,
            {"name": "lon", "label": "Longitude", "value": "O E"},
            " or ",
            {"name": "crs", "label": "Coordinate system", "value": null},
            "",
        ]);
        assert_eq!(json!(Message::from(&notice)), json!({"level": "warning", "parts": parts}));
    }
}
