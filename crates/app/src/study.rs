//! A study as the page holds it, to and from a [`Request`].

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use pmedian_request::{Request, Value, definition, is_bundle};
use pmedian_scenario::{Error, Input};
use pmedian_text::quote;
use serde::{Deserialize, Serialize};

use crate::catalogue::has_control;
use crate::files::{FileId, Files, has_extension, joined, own_name};

/// The values of each option. With none, a scenario unsets it.
pub(crate) type Options = BTreeMap<String, Vec<Given>>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Given {
    Switch(bool),
    Text(String),
    File(FileId),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Study {
    base: Options,
    scenarios: Vec<Variant>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Variant {
    name: String,
    changes: Options,
}

/// What some files turned out to be.
#[derive(Clone, Serialize)]
pub(crate) struct Opened {
    files: Vec<FileId>,
    /// The study, if the first file is one.
    study: Option<Study>,
}

/// The only way from the page to a request. Text never becomes a path, and nothing is written.
pub(crate) fn request(options: &Options, files: &Files) -> Result<Request, Error> {
    let mut request = Request::default();
    for (name, values) in options {
        let option = definition(name).filter(|option| has_control(option));
        let option =
            option.ok_or_else(|| Error::usage(format!("{} is no setting", quote(name))))?;
        let value = |given: &Given| match (given, option.kind.is_path()) {
            (Given::File(file), true) => files.get(file).map(Value::File),
            (Given::Text(text), false) => Ok(Value::Text(text.clone())),
            (Given::Switch(is_on), false) => Ok(Value::Switch(*is_on)),
            (_, true) => Err(Error::usage(format!("--{name} takes a file that was opened here"))),
            (_, false) => Err(Error::usage(format!("--{name} takes no file"))),
        };
        request.set(name, values.iter().map(value).collect::<Result<Vec<_>, _>>()?)?;
    }
    Ok(request)
}

fn options(request: &Request, files: &Files) -> Options {
    let given = |value: &Value| match value {
        Value::File(input) => Given::File(files.add(input)),
        Value::Switch(is_on) => Given::Switch(*is_on),
        other => Given::Text(other.word()),
    };
    let shown = request.options().filter(|(option, _)| has_control(option));
    shown.map(|(option, values)| (option.name.into(), values.iter().map(given).collect())).collect()
}

impl Study {
    fn of(request: &Request, files: &Files) -> Self {
        let variant = |(name, changes): (&str, _)| Variant {
            name: name.into(),
            changes: options(changes, files),
        };
        Self {
            base: options(request, files),
            scenarios: request.scenarios().map(variant).collect(),
        }
    }

    pub(crate) fn request(&self, files: &Files) -> Result<Request, Error> {
        self.scenarios.iter().try_fold(
            request(&self.base, files)?,
            |all, Variant { name, changes }| {
                all.with_scenario(name, request(changes, files).map_err(|it| it.in_scenario(name))?)
            },
        )
    }

    /// The study with its data, as one file.
    pub(crate) fn save(&self, files: &Files) -> Result<Vec<u8>, Error> {
        let mut out = Cursor::new(Vec::new());
        self.request(files)?.write_with_data(&mut out).map(|()| out.into_inner())
    }
}

fn is_study(file: &Input) -> bool {
    has_extension(&file.name(), &["toml", "pmedian"]) || is_bundle(file)
}

impl Opened {
    /// The files that this study names are the only ones on disk that the app will read.
    pub(crate) fn from_disk(path: &Path, files: &Files) -> Result<Self, Error> {
        if !path.exists() {
            return Err(Error::input("there is no such file; check the path").in_file(path));
        }
        let input = Input::from(path);
        let request = is_study(&input).then(|| Request::read_study(&input)).transpose()?;
        let on_disk = |_, named: &Input| match named.path() == Some(Path::new("-")) {
            true => {
                Err(Error::input("the app cannot read standard input; name a file").in_file(path))
            }
            false => Ok(named.clone()),
        };
        let request = request.map(|it| it.only(has_control).map_files(on_disk)).transpose()?;
        Ok(Self { files: vec![files.add(&input)], study: request.map(|it| Study::of(&it, files)) })
    }

    /// A study file that is uploaded may name only the files that came with it.
    pub(crate) fn from_uploads(uploads: &[FileId], files: &Files) -> Result<Self, Error> {
        let mut all = joined(uploads.iter().map(|id| files.get(id)).collect::<Result<_, _>>()?);
        all.sort_by_cached_key(|file| !is_study(file));
        let uploaded = |_, named: &Input| {
            let name = own_name(&named.name());
            let beside = || all.iter().find(|file| file.name() == name);
            named.as_bytes().map(|_| named).or_else(beside).cloned().ok_or_else(|| {
                let name = quote(&name);
                Error::input(format!("the study needs {name}; open the two files together"))
            })
        };
        let read = |study| Request::read_study(study)?.only(has_control).map_files(uploaded);
        let request = all.first().filter(|first| is_study(first)).map(read).transpose()?;
        let study = request.map(|request| Study::of(&request, files));
        Ok(Self { files: all.iter().map(|file| files.add(file)).collect(), study })
    }
}
