//! Every option, in the order of the help.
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
        const SITES: &str = "Reading sites and distances (a sheet or a filter alone reads FILE)";
        const COSTS: &str = "Costs and limits (V is a number, or a column of the sites' files)";
        const SUPPLY: &str = "Supply and lanes (V is a number, or a column of the sources)";
        let groups = [
            (None, Read, reading::file()),
            (None, Solve, solving::count()),
            (None, Verify, problem::files()),
            (Some("Reading (found from the file unless given)"), Read, reading::demand()),
            (Some(SITES), Verify, reading::others()),
            (Some("Distance (straight unless given)"), Verify, problem::distance()),
            (Some(COSTS), Verify, problem::costs_and_limits()),
            (Some(SUPPLY), Verify, supply::all()),
            (Some("Where one may build (edges are allowed)"), Verify, areas::all()),
            (Some("Solving"), Solve, solving::method()),
            (Some("Results"), Solve, solving::results()),
            (Some("Machine"), Verify, solving::machine()),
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
