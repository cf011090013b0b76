//! The flags as another front end gives them, by name. The command's own parser reads them, so each
//! means the same in both. Nothing here is promised between releases.

use std::error::Error as _;
use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, FromArgMatches};
use pmedian::{Demand, Tessellation};
use pmedian_report::{Output, Tiles};
use pmedian_scenario::{Error, Question, Settings};
use pmedian_text::quote;

pub use crate::sample::draw;
use crate::{generate, sample, solve};

/// A flag's name with no dashes before it, and its value if it takes one.
pub type Flag = (String, Option<OsString>);

/// What the flags of `solve` ask for. The caller sets the inputs.
pub struct Call {
    pub settings: Settings,
    pub question: Question,
    pub outputs: Vec<Output>,
    pub within: Vec<f64>,
    pub tiles: Option<Tiles>,
    pub threads: Option<u16>,
    pub scalar: bool,
}

/// Reads flags of `solve`, among which are all those of `verify`.
///
/// # Errors
/// If a flag is unknown, or its value is invalid.
pub fn solve(flags: &[Flag]) -> Result<Call, Error> {
    let arguments: solve::Arguments = parse(flags, &["FILE"])?;
    let (results, machine) = (&arguments.results, &arguments.machine);
    Ok(Call {
        settings: arguments.study.settings(),
        question: arguments.question(),
        outputs: results.outputs(),
        within: results.within.clone(),
        tiles: results.tiles(),
        threads: machine.threads,
        scalar: machine.scalar,
    })
}

/// The grid and the seed that flags of `sample` ask for.
///
/// # Errors
/// If a flag is unknown, or its value is invalid.
pub fn sample(flags: &[Flag]) -> Result<(Tessellation, u64), Error> {
    parse(flags, &["FILE"]).map(|own: sample::Arguments| (own.strata, own.seed))
}

/// The map that flags of `generate` ask for.
///
/// # Errors
/// If a flag is unknown, or its value is invalid.
pub fn generate(flags: &[Flag]) -> Result<Demand, Error> {
    generate::demand(&parse(flags, &[])?).map_err(Error::input)
}

fn parse<T: Args + FromArgMatches>(flags: &[Flag], files: &[&str]) -> Result<T, Error> {
    let word = |(name, value): &Flag| {
        let mut word = OsString::from(if name == "p" { "-p".into() } else { format!("--{name}") });
        word.extend(value.iter().flat_map(|value| ["=".as_ref(), value.as_os_str()]));
        word
    };
    let words = files.iter().map(OsString::from).chain(flags.iter().map(word));
    let command = T::augment_args(clap::Command::new("pmedian").no_binary_name(true));
    let parsed = command.try_get_matches_from(words).and_then(|all| T::from_arg_matches(&all));
    parsed.map_err(|error| Error::usage(message(&error)))
}

/// The parser's complaint, as `pmedian_text::spell` takes it.
fn message(error: &clap::Error) -> String {
    let context = |kind| match error.get(kind) {
        Some(ContextValue::String(one)) => vec![one.as_str()],
        Some(ContextValue::Strings(all)) => all.iter().map(String::as_str).collect(),
        _ => Vec::new(),
    };
    let flags = |kind| {
        let name = |usage: &str| {
            format!("--{}", usage.trim_start_matches('-').split(' ').next().unwrap_or_default())
        };
        context(kind).into_iter().map(name).collect::<Vec<_>>().join(" and ")
    };
    let flag = flags(ContextKind::InvalidArg);
    let value = quote(&context(ContextKind::InvalidValue).concat());
    let choices = context(ContextKind::ValidValue).join(", ");
    match (error.kind(), error.source()) {
        (ErrorKind::ArgumentConflict, _) => {
            format!("{flag} cannot go with {}; drop one", flags(ContextKind::PriorArg))
        }
        (ErrorKind::MissingRequiredArgument, _) => format!("pass {flag} too"),
        (ErrorKind::InvalidValue, _) if !choices.is_empty() => {
            format!("{flag} cannot be {value}: give one of {choices}")
        }
        (ErrorKind::InvalidValue, _) => format!("{flag} cannot be {value}"),
        (_, Some(cause)) if cause.is::<std::num::ParseIntError>() => {
            format!("{flag} cannot be {value}: give a whole number, from 0 to 2^64 - 1")
        }
        (_, Some(cause)) if cause.is::<std::num::ParseFloatError>() => {
            format!("{flag} cannot be {value}: give a number")
        }
        (_, Some(cause)) => format!("{flag} cannot be {value}: {cause}"),
        (kind, None) => format!("{flag} {kind}").trim_start().to_owned(),
    }
}
