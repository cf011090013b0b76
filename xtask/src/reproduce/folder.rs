//! The output folder: its settings, its checkpoints, and writing that survives a kill.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use pmedian_experiment::Config;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use super::checkpoint;

const SETTINGS: &str = "settings.toml";

/// Half-written files, and marks of the shards that were started. A finished run removes it.
const SCRATCH: &str = ".unfinished";

/// What was found where a checkpoint belongs.
pub(super) enum Stored<T> {
    Whole(T),
    Damaged,
    Missing,
}

pub(super) struct Folder {
    root: PathBuf,
    settings: String,
}

impl Folder {
    /// Opens a folder for an experiment, unless it belongs to other settings, or holds someone
    /// else's file by one of the names in `outputs`.
    pub(super) fn claim(root: &Path, config: &Config, outputs: &[&str]) -> Result<Self> {
        let folder = Self { root: root.to_owned(), settings: config.to_toml()? };
        let shown = root.display();
        let taken = outputs.iter().find(|name| folder.path(name).exists());
        if let Some(name) = taken.filter(|_| !folder.path(SETTINGS).exists()) {
            bail!(
                "{shown} holds {name} but no {SETTINGS}, so it is not a run's; choose another --out"
            );
        }
        folder.read_or_create(SETTINGS, &folder.settings)?;
        let stored = Self::settings_in(root)?.context("its settings are gone")?;
        let changes = differences(&stored.to_toml()?, &folder.settings);
        if !changes.is_empty() {
            bail!(
                "{shown} was made with other settings; choose another --out, or remove it{changes}"
            );
        }
        Ok(folder)
    }

    /// The settings that a folder was claimed for, if it was.
    pub(super) fn settings_in(root: &Path) -> Result<Option<Config>> {
        let path = root.join(SETTINGS);
        let read =
            || -> Result<Config> { Ok(Config::default().with_toml(&fs::read_to_string(&path)?)?) };
        path.exists().then(read).transpose().with_context(|| path.display().to_string())
    }

    /// The names in one of its folders.
    pub(super) fn list(&self, name: &str) -> impl Iterator<Item = String> + use<> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok())
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// The text of a file, which is `text` unless an earlier run or another shard wrote it first.
    pub(super) fn read_or_create(&self, name: &str, text: &str) -> Result<String> {
        let path = self.path(name);
        let create = || {
            let file = self.stage(&path, text.as_bytes())?;
            // No checksum guards this file against a power cut.
            file.as_file().sync_all()?;
            match file.persist_noclobber(&path) {
                Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => {
                    Err(failure.error)
                }
                _ => Ok(()),
            }
        };
        if !path.exists() {
            create().with_context(|| format!("cannot write {}", path.display()))?;
        }
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    }

    /// Writes a file by rename, so that it is whole or not there.
    pub(super) fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.path(name);
        let written = self.stage(&path, bytes).and_then(|file| Ok(file.persist(&path)?));
        written.map(drop).with_context(|| format!("cannot write {}", path.display()))
    }

    fn stage(&self, destination: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
        fs::create_dir_all(self.path(SCRATCH))?;
        destination.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = draft_in(&self.path(SCRATCH))?;
        file.write_all(bytes)?;
        Ok(file)
    }

    pub(super) fn save(&self, name: &str, value: &impl Serialize) -> Result<()> {
        self.write(
            &format!("checkpoints/{name}"),
            &checkpoint::encode(&self.settings, name, value)?,
        )
    }

    pub(super) fn load<T: DeserializeOwned>(&self, name: &str) -> Result<Stored<T>> {
        let path = self.path("checkpoints").join(name);
        match fs::read(&path) {
            Ok(file) => Ok(checkpoint::decode(&self.settings, name, &file)
                .map_or(Stored::Damaged, Stored::Whole)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Stored::Missing),
            Err(error) => Err(error).with_context(|| format!("cannot read {}", path.display())),
        }
    }

    /// Records that the work was split this many ways.
    pub(super) fn mark_split(&self, count: usize) -> Result<()> {
        self.write(&format!("{SCRATCH}/shards-{count}"), b"")
    }

    /// Each number of ways that the work was split since the last finished run.
    pub(super) fn splits(&self) -> Vec<usize> {
        let count = |name: String| name.strip_prefix("shards-")?.parse().ok();
        let mut counts: Vec<usize> =
            self.list(SCRATCH).filter_map(count).filter(|&count| count > 0).collect();
        counts.sort_unstable();
        counts
    }

    pub(super) fn clear_scratch(&self) {
        // Whatever stays behind is never read as a result.
        let _ = fs::remove_dir_all(self.path(SCRATCH));
    }
}

/// A temporary file. Unlike the default for those, it lets colleagues read the results.
pub(super) fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder, |path| File::create_new(path))
}

/// A line for each key on which two configuration files differ.
fn differences(old: &str, new: &str) -> String {
    let by_key = |text: &str| -> BTreeMap<String, String> {
        text.lines()
            .filter_map(|line| Some((line.split_once(' ')?.0.into(), line.into())))
            .collect()
    };
    let (old, new) = (by_key(old), by_key(new));
    let keys: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    let change = |key: &String| match (old.get(key), new.get(key)) {
        (Some(old), Some(new)) => (old != new).then(|| format!("\n  has {old}, not {new}")),
        (Some(old), None) => Some(format!("\n  has {old}, which this run has not")),
        (None, new) => new.map(|new| format!("\n  lacks {new}")),
    };
    keys.into_iter().filter_map(change).collect()
}
