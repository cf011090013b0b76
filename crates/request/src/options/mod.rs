//! Every option, grouped by the user's question as in the help and the manual.
//!
//! To add one, give it an entry in a group, and a field in the settings, the question or the task.
//! Then name it in `docs/cli.md`, and write Python's types again with
//! `UPDATE=1 cargo test -p pmedian-request`.

mod areas;
mod problem;
mod reading;
mod solving;
mod supply;

use std::sync::LazyLock;

use crate::{Definition, Scope};

/// Every option, in the order of the help.
pub fn definitions() -> &'static [Definition] {
    static ALL: LazyLock<Vec<Definition>> = LazyLock::new(|| {
        use Scope::{Read, Solve, Verify};
        const BEST: &str = "What is best";
        const WHERE: &str = "Where facilities may go";
        const FAR: &str = "How far it is (straight unless given)";
        const SUPPLY: &str = "Where the goods come from (V is a number, or a column)";
        const WHAT_IF: &str = "What if";
        const TIME: &str = "How long it may take";
        const FILES: &str = "How the other files are read (a sheet or a filter alone reads FILE)";
        let groups = [
            (None, Read, reading::file()),
            (Some(BEST), Solve, solving::count()),
            (Some(BEST), Verify, problem::goal()),
            (Some(WHERE), Verify, problem::sites()),
            (Some(WHERE), Verify, areas::all()),
            (Some("What changes from today"), Verify, problem::today()),
            (Some("What it costs (V is a number, or a column)"), Verify, problem::costs()),
            (Some("What limits hold (V is a number, or a column)"), Verify, problem::limits()),
            (Some(FAR), Read, reading::units()),
            (Some(FAR), Verify, problem::distance()),
            (Some(SUPPLY), Verify, supply::all()),
            (Some(WHAT_IF), Verify, problem::scenarios()),
            (Some(WHAT_IF), Solve, solving::alternatives()),
            (Some("What is reported"), Solve, solving::results()),
            (Some(TIME), Solve, solving::method()),
            (Some(TIME), Verify, solving::machine()),
            (Some("How FILE is read (detected unless given)"), Read, reading::demand()),
            (Some(FILES), Verify, reading::others()),
        ];
        let place = |(group, scope, options): (_, _, Vec<Definition>)| {
            options.into_iter().map(move |mut option| {
                (option.group, option.scope) = (group, scope);
                option
            })
        };
        groups.into_iter().flat_map(place).collect()
    });
    &ALL
}

/// The option of this name.
pub fn definition(name: &str) -> Option<&'static Definition> {
    definitions().iter().find(|option| option.name == name)
}

/// The name that a misspelt one is most like.
pub(crate) fn nearest<'a>(name: &str, names: impl Iterator<Item = &'a str>) -> &'a str {
    let name = name.trim_start_matches('-').to_lowercase().replace(['_', ' '], "-");
    let likeness = |known: &str| {
        strsim::normalized_damerau_levenshtein(&name, known) + strsim::jaro_winkler(&name, known)
    };
    names.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}
