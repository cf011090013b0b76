//! A request as a file of TOML, whose keys are the options and whose paths are relative to itself.

use std::convert::Infallible;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pmedian_formats::Error as FileError;
use pmedian_scenario::{Error, Input};
use pmedian_text::quote;
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue, ValueDeserializer};

use crate::bundle::{self, is_bundle};
use crate::options::nearest;
use crate::scenarios::check_key;
use crate::serial::{Given, SCENARIOS};
use crate::{Request, Value, definition, definitions, paths};

/// Raise it when a file would mean something else to an earlier release. New keys need no raise,
/// since an earlier release refuses them.
const FORMAT: u64 = 1;
/// The keys that are no options.
const OWN_KEYS: [&str; 2] = ["format", SCENARIOS];
const SHAPE: &str = "start each scenario with a line such as [scenarios.'Keep Lyon']";
/// A larger file is data, given by mistake.
pub(crate) const MOST_BYTES: u64 = 16 << 20;

impl Request {
    /// Reads the text of a study file. Its paths are left as they are written.
    ///
    /// # Errors
    /// If it is no TOML, is of a later format, or has a key or a value that is not known.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Ok(parse(text)?)
    }

    /// The text of a study file, with the paths as they are.
    ///
    /// # Errors
    /// If a file is in memory, or its path is not UTF-8.
    pub fn to_toml(&self) -> Result<String, Error> {
        let keys = toml::to_string(self)
            .map_err(|cause| Error::usage(format!("the study cannot be saved: {cause}")))?;
        Ok(format!("format = {FORMAT}\n{keys}"))
    }

    /// Reads a study file. If that is on disk, its paths are taken from its own folder. One that
    /// [holds its data](Self::write_with_data) names only the files within it.
    ///
    /// # Errors
    /// If it cannot be read, and as [`Self::from_toml`].
    pub fn read_study(study: &Input) -> Result<Self, Error> {
        if is_bundle(study) {
            return Ok(bundle::read(study).map_err(|error| error.in_file(study.name()))?);
        }
        let read = load(study).and_then(|text| parse(&text));
        let request = read.map_err(|error| error.in_file(study.name()))?;
        let folder = study.path().and_then(Path::parent).unwrap_or(Path::new(""));
        Ok(request.map_paths(|path| folder.join(path).into()))
    }

    /// This request over the study file that it names, if any.
    pub(crate) fn over_its_study(&self) -> Result<Self, Error> {
        let study = self.get("study").first().and_then(Value::file);
        let base = study.map(Self::read_study).transpose()?;
        Ok(base.unwrap_or_default().overridden_by(self))
    }

    /// The text of the study file that is to be saved at this path.
    pub(crate) fn saved_at(&self, study: &Path) -> Result<String, Error> {
        let is_kept = |name| !["study", "scenario"].contains(&name) && !self.get(name).is_empty();
        let kept = self.clone().only(|option| is_kept(option.name) && !option.is_output);
        kept.map_paths(|path| paths::from_folder_of(study, path).into()).to_toml()
    }

    /// Standard input and files in memory stay as they are.
    fn map_paths(self, change: impl Fn(&Path) -> Input) -> Self {
        let Ok(changed) = self.map_files::<Infallible>(|_, input| {
            let path = input.path().filter(|path| *path != Path::new("-"));
            Ok(path.map_or_else(|| input.clone(), &change))
        });
        changed
    }
}

fn load(study: &Input) -> Result<String, FileError> {
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => FileError::invalid("there is no such file; check the path"),
        _ => FileError::invalid(format!("cannot read the study: {error}")),
    };
    let reader: Box<dyn Read> = match study.path() {
        Some(path) => Box::new(File::open(path).map_err(unreadable)?),
        None => Box::new(study.as_bytes().unwrap_or_default()),
    };
    let mut bytes = Vec::new();
    if reader.take(MOST_BYTES).read_to_end(&mut bytes).map_err(unreadable)? as u64 == MOST_BYTES {
        return Err(FileError::invalid("this is too large to be a study, which names its data"));
    }
    let text = String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    text.ok_or_else(|| FileError::invalid("a study is TOML, which must be saved as UTF-8"))
}

pub(crate) fn parse(text: &str) -> Result<Request, FileError> {
    let mut table = DeTable::parse(text).map_err(|error| not_toml(text, &error))?.into_inner();
    if let Some(format) = table.remove("format") {
        let start = format.span().start;
        let message = match u64::deserialize(ValueDeserializer::from(format)) {
            Ok(FORMAT) => return options(text, table, false),
            Ok(later) if later > FORMAT => format!(
                "the study is in format {later}, and pmedian {} reads format {FORMAT}; upgrade it",
                env!("CARGO_PKG_VERSION")
            ),
            _ => format!("format is the version of the study file; write format = {FORMAT}"),
        };
        return Err(fault(text, start, message));
    }
    options(text, table, false)
}

/// The request that one table of the file makes.
fn options(text: &str, table: DeTable<'_>, is_scenario: bool) -> Result<Request, FileError> {
    let mut request = Request::default();
    for (key, value) in in_order(table) {
        let name: &str = key.get_ref();
        let misplaced = definition(name).filter(|_| is_scenario).and_then(|it| check_key(it).err());
        let outcome = if let Some(message) = misplaced {
            Err(message)
        } else if name == SCENARIOS {
            add_scenarios(text, value, &mut request).map(Ok)?
        } else if name == "scenario" && value.get_ref().as_str().is_none() {
            Err(SHAPE.to_owned())
        } else if is_scenario && name == "format" {
            Err("format is for the whole study; move it above the first scenario".to_owned())
        } else if name == "study" {
            Err("a study cannot name another study; copy its keys here".to_owned())
        } else if definition(name).is_none() {
            let keys = definitions().iter().map(|option| option.name).chain(OWN_KEYS);
            Err(format!("there is no key {}; did you mean {}?", quote(name), nearest(name, keys)))
        } else if let DeValue::Datetime(date) = value.get_ref() {
            request.put(name, vec![date.to_string().into()], "")
        } else {
            Given::deserialize(ValueDeserializer::from(value))
                .map_err(|_| format!("{name} takes text in quotes, a number, true or a list"))
                .and_then(|Given(values)| request.put(name, values, ""))
        };
        outcome.map_err(|message| fault(text, key.span().start, message))?;
    }
    Ok(request)
}

fn add_scenarios(
    text: &str,
    all: Spanned<DeValue<'_>>,
    base: &mut Request,
) -> Result<(), FileError> {
    let start = all.span().start;
    let DeValue::Table(all) = all.into_inner() else {
        return Err(fault(text, start, SHAPE.into()));
    };
    for (name, changes) in in_order(all) {
        let refusal = |message| fault(text, name.span().start, message);
        let DeValue::Table(changes) = changes.into_inner() else {
            return Err(refusal(SHAPE.into()));
        };
        base.add_scenario(name.get_ref(), options(text, changes, true)?).map_err(refusal)?;
    }
    Ok(())
}

/// The entries as the file has them.
fn in_order(table: DeTable<'_>) -> Vec<(Spanned<DeString<'_>>, Spanned<DeValue<'_>>)> {
    let mut entries: Vec<_> = table.into_iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn not_toml(text: &str, error: &toml::de::Error) -> FileError {
    let start = error.span().map_or(0, |span| span.start);
    let line = text.lines().nth(line_at(text, start) - 1).unwrap_or_default();
    let advice = match line.contains('\\') {
        true => "write a path with / in place of \\",
        false => "write each line as key = value, with text in quotes",
    };
    let cause = error.message().replace('"', "'");
    fault(text, start, format!("{} is not TOML ({cause}); {advice}", quote(line.trim())))
}

fn fault(text: &str, offset: usize, message: String) -> FileError {
    FileError::options(message).at("line", line_at(text, offset))
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
