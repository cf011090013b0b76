//! A folder of Parquet files, as Spark, Dask and DuckDB write one table in partitions.

use std::path::{Path, PathBuf};

use crate::source::unreadable;
use crate::{Error, Source, limits};

/// One file of the folder.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub(crate) struct Partition {
    pub(crate) file: Source,
    /// The columns that the names of its folders give, as `region=north` does.
    pub(crate) keys: Vec<(String, String)>,
}

/// The files in the order of their paths.
pub(crate) fn load(folder: &Path) -> Result<Vec<Partition>, Error> {
    let mut paths = Vec::new();
    list(folder, &mut paths, &mut 0)?;
    paths.retain(|path| {
        let extension = path.extension().unwrap_or_default();
        ["parquet", "geoparquet", "parq", "pq"]
            .iter()
            .any(|own| extension.eq_ignore_ascii_case(own))
    });
    if paths.is_empty() {
        return Err(unreadable(std::io::ErrorKind::IsADirectory.into()));
    }
    paths.sort();
    let sizes = paths.iter().map(|path| path.metadata().map_or(0, |about| about.len()));
    limits::BYTES.check(sizes.sum::<u64>())?;
    let partition = |path: &PathBuf| {
        let folders = path.parent().and_then(|own| own.strip_prefix(folder).ok());
        let keys = folders.into_iter().flatten().filter_map(|name| name.to_str()?.split_once('='));
        let keys = keys.map(|(key, value)| (percent_decoded(key), percent_decoded(value)));
        Ok(Partition { file: Source::load(path, limits::BYTES)?, keys: keys.collect() })
    };
    paths.iter().map(partition).collect()
}

fn list(folder: &Path, paths: &mut Vec<PathBuf>, seen: &mut usize) -> Result<(), Error> {
    for entry in folder.read_dir().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        *seen += 1;
        limits::FILES.check(*seen)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(['.', '_']) && !name.contains('=') {
            // The log of such a table says which of its files are out of date.
            if ["_delta_log", ".hoodie"].contains(&&*name) {
                return Err(Error::invalid(
                    "this is a Delta or Hudi table, whose log is not read; export it as Parquet",
                ));
            }
        } else if entry.file_type().map_err(unreadable)?.is_dir() {
            list(&entry.path(), paths, seen)?;
        } else {
            paths.push(entry.path());
        }
    }
    Ok(())
}

/// A part of a path or of a link, with each `%20` and its like as the letter that it stands for.
pub(crate) fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
