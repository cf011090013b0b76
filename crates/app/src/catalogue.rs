//! The options as controls. All but their words comes from their definitions in the request.

use pmedian_request::{Definition, Kind, Request, definition, definitions};
use pmedian_text::spell;
use serde::Serialize;

use crate::labels::{ELSEWHERE, SECTIONS, Words};
use crate::message::in_words;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Control {
    name: &'static str,
    label: String,
    hint: String,
    section: &'static str,
    kind: String,
    placeholder: &'static str,
    choices: &'static [&'static str],
    repeats: bool,
    /// It is offered under the first of these that is set, each a name or `name=value`.
    parents: Vec<&'static str>,
    /// It is not offered beside these.
    unless: Vec<&'static str>,
    /// Setting it unsets these.
    replaces: Vec<&'static str>,
    /// The options of the files whose columns or sheets it names, the likeliest first.
    tables: Vec<&'static str>,
    /// Whether a scenario cannot have a value of its own.
    is_shared: bool,
}

/// Whether the page may set an option. The others name a path, or say what to write or print.
pub(crate) fn has_control(option: &Definition) -> bool {
    !option.is_output && !["study", "scenario"].contains(&option.name)
}

fn listed() -> impl Iterator<Item = (&'static str, &'static Words)> {
    SECTIONS.iter().flat_map(|(section, all)| all.iter().map(move |words| (*section, words)))
}

/// An option that has no words yet goes by its name.
pub(crate) fn label(name: &str) -> String {
    let all = listed().map(|(_, words)| (words.0, words.1)).chain(ELSEWHERE);
    let mut own = all.filter(|(own, _)| *own == name);
    own.next().map_or_else(|| name.replace('-', " "), |(_, label)| label.into())
}

pub(crate) fn controls() -> Vec<Control> {
    let mut all: Vec<_> = definitions().iter().filter(|option| has_control(option)).collect();
    all.sort_by_key(|option| listed().take_while(|(_, words)| words.0 != option.name).count());
    all.into_iter().map(control).collect()
}

fn control(option: &'static Definition) -> Control {
    let name = option.name;
    let words = listed().find(|(_, words)| words.0 == name);
    let (section, when, hint) = words.map_or(("Other", "", ""), |(it, own)| (it, own.2, own.3));
    let (unless, parents): (Vec<_>, Vec<_>) =
        when.split_whitespace().partition(|it| it.starts_with('!'));
    let is_table = |name: &&str| definition(name).is_some_and(|it| it.kind == Kind::Table);
    let tables = match (name, option.column_of) {
        ("weight", _) => vec!["weights", "file"],
        ("key" | "by", _) => vec!["file"],
        (_, Some(table)) => vec![table],
        _ => parents.iter().copied().filter(is_table).collect(),
    };
    let kind = match (option.kind, option.placeholder) {
        (Kind::Choice(_), _) => "choice".into(),
        (_, "SHEET") => "sheet".into(),
        (kind, _) => format!("{kind:?}").to_lowercase(),
    };
    let others = definitions().iter().filter(|other| option.conflicts_with(other));
    Control {
        name,
        label: label(name),
        hint: if hint.is_empty() { plain(option.help) } else { hint.into() },
        section,
        kind,
        placeholder: option.placeholder,
        choices: if let Kind::Choice(words) = option.kind { words } else { &[] },
        repeats: option.repeats,
        parents,
        unless: unless.into_iter().map(|name| &name[1..]).collect(),
        replaces: others.map(|other| other.name).collect(),
        tables,
        is_shared: is_shared(name),
    }
}

fn is_shared(name: &str) -> bool {
    let unset = Request::default().with(name, false);
    unset.and_then(|unset| Request::default().with_scenario("any", unset)).is_err()
}

/// The command's help, less what only a command line has.
fn plain(help: &str) -> String {
    let help = help.replace("; repeatable", "").replace(" -p", " --p");
    spell(&help.replace("FILE", "the demand's file"), in_words).replace('[', "(").replace(']', ")")
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_option_has_a_plain_label_of_its_own() {
        let mut labels = HashSet::new();
        for option in definitions() {
            let (name, label) = (option.name, label(option.name));
            let has_words = listed().any(|(_, words)| words.0 == name);
            assert_eq!(has_words, has_control(option), "give {name} its words in labels.rs");
            assert!(has_words || ELSEWHERE.iter().any(|own| own.0 == name), "label {name}");
            assert!(label.starts_with(char::is_uppercase) && label.len() <= 40, "{label}");
            assert!(labels.insert(label), "the label of {name} is taken");
        }
        for Control { label, hint, .. } in controls() {
            let text = format!("{label} {hint}");
            assert!(!["--", " -p", "FILE"].iter().any(|flag| text.contains(flag)), "{text}");
        }
    }

    #[test]
    fn every_control_is_offered_once_its_parents_are_set() {
        let (all, mut reached) = (controls(), HashSet::new());
        for _ in &all {
            for Control { name, parents, .. } in &all {
                let is_reached =
                    |parent: &&str| reached.contains(parent.split('=').next().unwrap());
                if parents.is_empty() || parents.iter().any(is_reached) {
                    reached.insert(*name);
                }
            }
        }
        for option in definitions().iter().filter(|option| has_control(option)) {
            assert!(reached.contains(option.name), "nothing leads to {}", option.name);
        }
    }
}
