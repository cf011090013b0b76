//! The options of a request as flags: their parser, their help and their completions.

use std::ffi::OsStr;
use std::path::Path;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches, ValueHint};
use pmedian_formats::{DemandFile, read_study};
use pmedian_request::{Definition, Kind, Request, Scope, Value, definitions};

use crate::console;

/// The flags that most studies need. `-h` shows only these.
const COMMON: [&str; 10] = [
    "p",
    "objective",
    "fixed",
    "candidates",
    "opening-cost",
    "capacity",
    "max-distance",
    "roads",
    "out",
    "weight",
];

/// The flags of a command whose [`Scope`] has this number. FILE is among them.
pub(crate) struct Flags<const SCOPE: u8>(pub(crate) Request);

impl<const SCOPE: u8> Flags<SCOPE> {
    fn options() -> impl Iterator<Item = &'static Definition> {
        definitions().iter().filter(|option| option.scope as u8 <= SCOPE)
    }
}

impl<const SCOPE: u8> Args for Flags<SCOPE> {
    fn augment_args(command: Command) -> Command {
        let has_study = Self::options().any(|option| option.name == "study");
        command.args(Self::options().map(|option| match option.name {
            "file" if has_study => flag(option).required_unless_present("study"),
            "file" => flag(option).required(true),
            _ => flag(option),
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const SCOPE: u8> FromArgMatches for Flags<SCOPE> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        request(matches, Self::options()).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(option: &'static Definition) -> Arg {
    let flag = Arg::new(option.name).help(option.help).help_heading(option.group);
    let flag = match option.name {
        "file" => flag,
        "p" => flag.short('p'),
        // A western longitude starts with a dash.
        "pin" => flag.long("pin").allow_hyphen_values(true),
        name => flag.long(name),
    };
    let checked = OsStringValueParser::new().try_map(|word| option.accept(word.into()).map(drop));
    let flag = match option.kind {
        Kind::Switch => return flag.action(ArgAction::SetTrue),
        Kind::Choice(words) => flag.value_parser(PossibleValuesParser::new(words)),
        kind if kind.is_path() => flag.value_parser(checked).value_hint(ValueHint::FilePath),
        _ => flag.value_parser(checked),
    };
    let action = if option.repeats { ArgAction::Append } else { ArgAction::Set };
    flag.action(action).value_name(option.placeholder)
}

/// The command with the help that `-h` prints: the common flags, and the first examples.
pub(crate) fn with_short_help(command: Command) -> Command {
    if command.get_arguments().all(|flag| flag.get_help_heading().is_none()) {
        return command;
    }
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let examples: Vec<_> = examples.lines().take_while(|line| !line.is_empty()).take(4).collect();
    let ending = format!("{}\n\n--help lists every flag.", examples.join("\n"));
    command.after_help(ending).mut_args(|flag| {
        let is_rare =
            flag.get_help_heading().is_some() && !COMMON.contains(&flag.get_id().as_str());
        flag.hide(is_rare).help_heading(None)
    })
}

fn request(
    matches: &ArgMatches,
    options: impl Iterator<Item = &'static Definition>,
) -> Result<Request, clap::Error> {
    let mut request = Request::default();
    for &Definition { name, kind, .. } in options {
        let values: Vec<Value> = match kind {
            Kind::Switch => matches.get_flag(name).then_some(true.into()).into_iter().collect(),
            _ => {
                let words = matches.get_raw(name).into_iter().flatten();
                words.map(OsStr::to_owned).map(Value::from).collect()
            }
        };
        if !values.is_empty() {
            request.set(name, values).map_err(crate::usage_error)?;
        }
    }
    Ok(request)
}

/// Reads the demand alone, and says on standard error what was chosen.
pub(crate) fn read_demand(request: &Request) -> anyhow::Result<DemandFile> {
    let settings = request.task(Scope::Read)?.settings;
    let file = read_study(&settings.inputs, &settings.reading)?.file;
    file.notices.iter().for_each(console::say);
    Ok(file)
}

/// The flags that say how to read demand, in a group of this name. The experiment takes them too.
#[doc(hidden)]
pub struct Reading(Request);

impl Reading {
    fn options() -> impl Iterator<Item = &'static Definition> {
        Flags::<{ Scope::Read as u8 }>::options().filter(|option| option.name != "file")
    }

    /// Reads a file of demand, and says on standard error what was chosen.
    ///
    /// # Errors
    /// If the file cannot be read as the flags ask.
    pub fn read(&self, path: &Path) -> anyhow::Result<DemandFile> {
        read_demand(&self.0.clone().with("file", path)?)
    }
}

impl Args for Reading {
    fn augment_args(command: Command) -> Command {
        let names = Self::options().map(|option| option.name);
        let group = ArgGroup::new("Reading").multiple(true).args(names);
        command.args(Self::options().map(flag)).group(group)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Reading {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        request(matches, Self::options()).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
