//! Messages that any front end can show in its own terms.
//!
//! A message is written with each option as `--name`, or `--name=value`, and with all of a user's
//! own text through [`quote`]. [`spell`] then finds the options, and never looks inside quotes.

use std::fmt;

/// A user's text as part of a message: in quotes, cut short, with control characters escaped.
///
/// A quote within it is doubled, so that [`spell`] knows where it ends, and shows it single again.
pub fn quote(text: &str) -> String {
    quote_up_to(text, 60)
}

/// As [`quote`], for the value of an option, which is of no use if it is cut short.
#[doc(hidden)]
pub fn quote_value(text: &str) -> String {
    quote_up_to(text, 2000)
}

fn quote_up_to(text: &str, longest: usize) -> String {
    let mut quoted = String::from('"');
    for (count, letter) in text.chars().enumerate() {
        match letter {
            _ if count == longest => return quoted + "…\"",
            '"' => quoted.push_str("\"\""),
            _ if letter.is_control() => quoted.extend(letter.escape_debug()),
            _ => quoted.push(letter),
        }
    }
    quoted + "\""
}

/// Names in quotes, with commas between them, cut short if there are many.
pub fn quote_all(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 40;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST).map(|name| quote(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// An option as the command spells it: `--crs EPSG:4326`.
pub fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = if name == "p" { "-p".to_owned() } else { format!("--{name}") };
    value.map_or(flag.clone(), |value| format!("{flag} {value}"))
}

/// A message for its reader, with each option as `option` spells it from its name and its value.
///
/// ```
/// use pmedian_text::{as_flag, quote, spell};
///
/// let message = format!("{} is unknown; pass --no-header or --crs=4326", quote("--x"));
/// assert_eq!(spell(&message, as_flag), "\"--x\" is unknown; pass --no-header or --crs 4326");
///
/// let keyword = |name: &str, value: Option<&str>| {
///     format!("{}={}", name.replace('-', "_"), value.unwrap_or("…"))
/// };
/// assert_eq!(spell(&message, keyword), "\"--x\" is unknown; pass no_header=… or crs=4326");
/// ```
pub fn spell(message: &str, option: impl Fn(&str, Option<&str>) -> String) -> String {
    let (mut spelled, mut rest) = (String::new(), message);
    while let Some(letter) = rest.chars().next() {
        let (part, after) = match rest.strip_prefix("--") {
            _ if letter == '"' => take_quoted(rest),
            Some(flag) if flag.starts_with(|next: char| next.is_ascii_lowercase()) => {
                let is_past = |next: char| !next.is_ascii_lowercase() && next != '-';
                let (name, after) = flag.split_at(flag.find(is_past).unwrap_or(flag.len()));
                match after.strip_prefix('=').map(take_value) {
                    Some((value, after)) => (option(name, Some(&value)), after),
                    None => (option(name, None), after),
                }
            }
            _ => (letter.into(), &rest[letter.len_utf8()..]),
        };
        spelled += &part;
        rest = after;
    }
    spelled
}

/// A message, still as [`spell`] takes it, with other names for some of its options.
#[doc(hidden)]
pub fn rename_options(message: &str, rename: impl Fn(&str) -> Option<String>) -> String {
    let flag = |rest: &str| {
        let is_past = |next: char| !next.is_ascii_lowercase() && next != '-';
        let (name, after) = rest.split_at(rest.find(is_past).unwrap_or(rest.len()));
        format!("--{}{after}", rename(name).as_deref().unwrap_or(name))
    };
    let part = |(index, part): (usize, &str)| match part.split_once("--") {
        Some((before, rest)) if index % 2 == 0 => {
            before.to_owned() + &rest.split("--").map(flag).collect::<String>()
        }
        _ => part.to_owned(),
    };
    message.split('"').enumerate().map(part).collect::<Vec<_>>().join("\"")
}

/// Splits off the quoted text at the start, with its inner quotes single again.
fn take_quoted(text: &str) -> (String, &str) {
    let (mut taken, mut rest) = (String::from('"'), &text[1..]);
    loop {
        let (part, after) = rest.split_at(rest.find('"').map_or(rest.len(), |at| at + 1));
        taken += part;
        match after.strip_prefix('"') {
            Some(after) => rest = after,
            None => return (taken, after),
        }
    }
}

/// Splits off quoted text, or a word without the sentence's punctuation after it.
fn take_value(text: &str) -> (String, &str) {
    if text.starts_with('"') {
        return take_quoted(text);
    }
    let word = text.split(' ').next().unwrap_or(text);
    // A value may itself be a sign, as a decimal mark is.
    let bare = word.trim_end_matches([',', ';', ':', ')', '.']);
    let word = if bare.is_empty() { word.get(..1).unwrap_or(word) } else { bare };
    (word.into(), &text[word.len()..])
}

/// What was chosen, assumed or skipped, or a warning that something looks wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    file: Option<String>,
    message: String,
    is_warning: bool,
    is_correction: bool,
}

impl Notice {
    /// A notice of what was done. The message is written as [`spell`] takes it.
    pub fn plain(message: impl Into<String>) -> Self {
        Self { file: None, message: message.into(), is_warning: false, is_correction: false }
    }

    /// A notice that the problem may not be the one that was meant.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::plain(message) }
    }

    /// Names the file that it is about.
    #[must_use]
    pub fn in_file(self, file: impl Into<String>) -> Self {
        Self { file: Some(file.into()), ..self }
    }

    /// As [`rename_options`].
    #[doc(hidden)]
    #[must_use]
    pub fn renamed(self, rename: impl Fn(&str) -> Option<String>) -> Self {
        Self { message: rename_options(&self.message, rename), ..self }
    }

    /// With the message changed by `reword`.
    #[doc(hidden)]
    #[must_use]
    pub fn reworded(self, reword: impl Fn(&str) -> String) -> Self {
        Self { message: reword(&self.message), ..self }
    }

    /// Marks it as telling of a reading that version 0.1.0 got wrong.
    #[doc(hidden)]
    #[must_use]
    pub fn correction(self) -> Self {
        Self { is_correction: true, ..self }
    }

    /// Whether it may explain why an older certificate is rejected.
    #[doc(hidden)]
    pub fn is_correction(&self) -> bool {
        self.is_correction
    }

    /// Whether something looks wrong, so that it belongs beside the results.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    /// The whole text, with options as in [`spell`]. `to_string` gives them as flags.
    pub fn spelled(&self, option: impl Fn(&str, Option<&str>) -> String) -> String {
        let message = spell(&self.message, option);
        self.file.as_ref().map_or(message.clone(), |file| format!("{file}: {message}"))
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(as_flag))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_ends_before_the_sentences_punctuation() {
        let keyword = |name: &str, value: Option<&str>| format!("<{name}:{}>", value.unwrap_or(""));
        let spelled = spell("(--rate=0.5): --decimal=.; --p=3.", keyword);
        assert_eq!(spelled, "(<rate:0.5>): <decimal:.>; <p:3>.");
    }

    #[test]
    fn a_users_text_is_never_taken_for_an_option() {
        let keyword = |name: &str, value: Option<&str>| format!("<{name}:{}>", value.unwrap_or(""));
        for text in ["", "--x", "\"", "5\" --x=1", "\"\" --x \"", "é\\"] {
            let message = format!("{0} --y={0}, --decimal=, or --lat", quote(text));
            let notice = Notice::warning(message).in_file("--x\".csv");
            let expected = format!("--x\".csv: \"{text}\" <y:\"{text}\">, <decimal:,> or <lat:>");
            assert_eq!(notice.spelled(keyword), expected);
        }
    }
}
