//! What is written elsewhere of the options agrees with their definitions.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use pmedian_request::{Definition, Kind, Scope, definition, definitions};

const PYTHON_HEAD: &str = r#""""The keywords and their types.

`UPDATE=1 cargo test -p pmedian-request` writes this file, from the definitions of the options.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import pandas as pd
from numpy.typing import ArrayLike

from pmedian._notices import Progress

Path: TypeAlias = str | os.PathLike[str]
Data: TypeAlias = Path | pd.DataFrame | ArrayLike | Mapping[str, Any]
Column: TypeAlias = str | int
Where: TypeAlias = str | Sequence[str] | Mapping[str, Any]
"#;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn python_type(option: &Definition) -> String {
    let one = match (option.name, option.kind) {
        (_, Kind::Switch) => return "bool".into(),
        ("crs" | "site-crs", _) => return "object".into(),
        ("no-route", _) => return "float | str | Sequence[float | str] | None".into(),
        ("certificate", _) => "Path | bool",
        (_, Kind::Whole | Kind::Range) => "int",
        (_, Kind::Number) => "float",
        (_, Kind::Numbers) => return "float | ArrayLike | None".into(),
        (_, Kind::Amount) => "float | str",
        (_, Kind::Column) => "Column",
        (_, Kind::Columns) => "Column | Sequence[Column]",
        (_, Kind::Filter) => return "Where | None".into(),
        (_, Kind::Choice(words)) => &format!("Literal{words:?}"),
        (_, Kind::Text) => "str",
        (_, Kind::Table) => "Data",
        (_, Kind::File | Kind::Output) => "Path",
    };
    let many = if option.repeats { format!(" | Sequence[{one}]") } else { String::new() };
    let each_row = if option.column_of.is_some() { " | ArrayLike" } else { "" };
    format!("{one}{many}{each_row} | None")
}

#[test]
fn pythons_types_are_those_of_the_definitions() {
    let mut python = PYTHON_HEAD.to_owned();
    for (class, scope) in [
        ("Reading(TypedDict", Scope::Read),
        ("Verifying(Reading", Scope::Verify),
        ("Solving(Verifying", Scope::Solve),
    ] {
        python += &format!("\n\nclass {class}, total=False):\n");
        // These two are named arguments.
        let is_keyword = |option: &&Definition| !["file", "p"].contains(&option.name);
        for option in definitions().iter().filter(|own| own.scope == scope).filter(is_keyword) {
            python += &format!("    {}: {}\n", option.name.replace('-', "_"), python_type(option));
        }
    }
    python += "    progress: bool | Callable[[Progress], object]\n";
    let path = in_repository("python/pmedian/_typed.py");
    if env::var_os("UPDATE").is_some() {
        fs::write(&path, &python).unwrap();
    }
    let written = fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(written == python, "run UPDATE=1 cargo test -p pmedian-request");
}

/// The words after `--` in a text.
fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    let is_past = |letter: char| !letter.is_ascii_lowercase() && letter != '-';
    let names = text.split("--").skip(1).filter_map(move |rest| rest.split(is_past).next());
    // A name may end in a part that is filled in.
    names.filter(|name| !name.is_empty() && !name.starts_with('-') && !name.ends_with('-'))
}

#[test]
fn each_option_is_defined_once_and_is_in_the_manual() {
    let manual = fs::read_to_string(in_repository("docs/cli.md")).unwrap();
    let documented: HashSet<_> = flags_in(&manual).chain(["file", "p"]).collect();
    let mut names = HashSet::new();
    for option in definitions() {
        assert!(names.insert(option.name), "{} is defined twice", option.name);
        assert!(documented.contains(option.name), "docs/cli.md lacks --{}", option.name);
        assert!(flags_in(option.help).all(|name| definition(name).is_some()), "{}", option.help);
        let table = option.column_of.map(|table| definition(table).unwrap().kind);
        assert!(table.is_none_or(|kind| kind == Kind::Table), "{}", option.name);
    }
}

#[test]
fn every_option_that_a_message_names_exists() {
    let crates = ["crs", "tables", "formats", "roads", "scenario", "report", "request"];
    let mut paths = crates.map(|name| in_repository(&format!("crates/{name}/src"))).to_vec();
    let mut count = 0;
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(&path).unwrap();
            let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
            for name in code.flat_map(flags_in) {
                assert!(definition(name).is_some(), "{} names --{name}", path.display());
                count += 1;
            }
        }
    }
    assert!(count > 100);
}
