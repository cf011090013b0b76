//! A study with its data, as one file.
//!
//! It is a zip archive. Its first entry, `pmedian-format`, holds the version. `study.toml` is an
//! ordinary study file, and each file that it names is in a folder of its own, `data/N/`, with any
//! other parts of a shapefile. So the archive is a study once unzipped, too.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::Path;

use pmedian_formats::{Error as FileError, limits};
use pmedian_scenario::{Error, Input};
use pmedian_text::quote;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::Request;
use crate::study_file::{MOST_BYTES, parse};

/// Raise it when an archive would mean something else to an earlier release.
const FORMAT: u64 = 1;
const FORMAT_ENTRY: &str = "pmedian-format";
const STUDY_ENTRY: &str = "study.toml";

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

type Archive<'a> = ZipArchive<Box<dyn Seekable + 'a>>;

fn open(input: &Input) -> io::Result<Box<dyn Seekable + '_>> {
    Ok(match input.path() {
        Some(path) => Box::new(File::open(path)?),
        None => Box::new(Cursor::new(input.as_bytes().unwrap_or_default())),
    })
}

/// Whether a file is a study with its data, even a damaged one.
pub fn is_bundle(input: &Input) -> bool {
    /// Where a zip archive has the name of its first entry.
    const NAME_AT: usize = 30;
    // To look into a pipe would use it up.
    if input.path().is_some_and(|path| !path.is_file()) {
        return false;
    }
    let mut head = [0; NAME_AT + FORMAT_ENTRY.len()];
    let is_zip = open(input).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && head.starts_with(b"PK");
    // Another program may have zipped it again, in any order.
    let has_entry = |zip: Archive<'_>| zip.index_for_name(FORMAT_ENTRY).is_some();
    is_zip
        && (head.ends_with(FORMAT_ENTRY.as_bytes())
            || open(input).ok().and_then(|file| ZipArchive::new(file).ok()).is_some_and(has_entry))
}

impl Request {
    /// Writes this request and every file that it reads as one file, which [`Self::read_study`]
    /// opens. Its outputs are left out.
    ///
    /// # Errors
    /// If a file cannot be read, is a folder or a pipe, or the writer fails.
    pub fn write_with_data(&self, out: impl Write + Seek) -> Result<(), Error> {
        let kept =
            self.clone().only(|it| !it.is_output && !["study", "scenario"].contains(&it.name));
        let (mut known, mut entries) = (Vec::<(Input, String)>::new(), Vec::new());
        let named = kept.map_files(|_, input| {
            if input.path().is_some_and(|path| !path.is_file()) {
                let message = "this is no file, so it cannot be saved with the study";
                return Err(Error::input(message).in_file(Path::new(&*input.name())));
            }
            if let Some((_, path)) = known.iter().find(|(own, _)| own == input) {
                return Ok(path.into());
            }
            let (folder, first) = (known.len() + 1, entries.len());
            let entry = |file: Input| (format!("data/{folder}/{}", portable(&file.name())), file);
            entries.extend(input.files().into_iter().map(entry));
            known.push((input.clone(), entries[first].0.clone()));
            Ok(Input::from(&entries[first].0))
        })?;
        let texts = [(FORMAT_ENTRY, format!("{FORMAT}\n")), (STUDY_ENTRY, named.to_toml()?)];
        let texts = texts.map(|(name, text)| (name.to_owned(), Input::bytes(text.into(), name)));
        write(texts.into_iter().chain(entries), out)
            .map_err(|cause| Error::input(format!("the study cannot be saved: {cause}")))
    }
}

fn write(entries: impl Iterator<Item = (String, Input)>, out: impl Write + Seek) -> io::Result<()> {
    let mut zip = ZipWriter::new(out);
    for (name, input) in entries {
        let mut file = open(&input)?;
        let size = file.seek(io::SeekFrom::End(0))?;
        file.rewind()?;
        zip.start_file(name, SimpleFileOptions::default().large_file(size >= 1 << 31))?;
        io::copy(&mut file, &mut zip)?;
    }
    zip.finish()?.flush()
}

/// A file's own name, with nothing that a system would refuse when it is unzipped.
fn portable(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let name = name.replace(|sign: char| sign.is_control() || r#":*?"<>|"#.contains(sign), "_");
    if name.trim_matches(['.', ' ']).is_empty() { "data".into() } else { name }
}

pub(crate) fn read(input: &Input) -> Result<Request, FileError> {
    let mut zip = ZipArchive::new(open(input).map_err(damaged)?).map_err(damaged)?;
    // A small archive may not fill the memory, however many files it has.
    let size = open(input).and_then(|mut file| file.seek(io::SeekFrom::End(0))).map_err(damaged)?;
    let mut room = size.saturating_mul(10).max(2 * limits::BYTES.most as u64);
    let mut text = |name| {
        let bytes = unpack(&mut zip, name, &mut { MOST_BYTES })?;
        String::from_utf8(bytes).map_err(damaged)
    };
    match text(FORMAT_ENTRY)?.trim().parse() {
        Ok(FORMAT) => {}
        Ok(later) if later > FORMAT => {
            return Err(FileError::invalid(format!(
                "the study is in format {later}, and pmedian {} reads format {FORMAT}; upgrade it",
                env!("CARGO_PKG_VERSION")
            )));
        }
        _ => return Err(damaged("it states no format")),
    }
    let request = parse(&text(STUDY_ENTRY)?)?;
    if let Some((option, _)) = request.options().find(|(option, _)| option.is_output) {
        return Err(damaged(format!("it has the key {}, which is an output", option.name)));
    }
    let names =
        (0..zip.len()).filter_map(|index| Some(zip.by_index(index).ok()?.name_raw().to_vec()));
    let names: Vec<String> = names.filter_map(|name| String::from_utf8(name).ok()).collect();
    let mut loaded = BTreeMap::<String, Input>::new();
    request.map_files(|_, named| {
        let path = named.name().into_owned();
        if let Some(input) = loaded.get(&path) {
            return Ok(input.clone());
        }
        let mut input = Input::bytes(unpack(&mut zip, &path, &mut room)?, &portable(&path));
        let stem = |name: &str| Path::new(name).with_extension("");
        let is_shapefile = path.to_ascii_lowercase().ends_with(".shp");
        let is_part = |name: &&String| is_shapefile && **name != path && stem(name) == stem(&path);
        for part in names.iter().filter(is_part) {
            input = input.with_part(unpack(&mut zip, part, &mut room)?, &portable(part));
        }
        loaded.insert(path, input.clone());
        Ok(input)
    })
}

/// An entry's bytes, which are taken off the `room` that is left.
fn unpack(zip: &mut Archive<'_>, name: &str, room: &mut u64) -> Result<Vec<u8>, FileError> {
    let index =
        zip.index_for_name(name).ok_or_else(|| damaged(format!("it lacks {}", quote(name))));
    let (entry, mut bytes) = (zip.by_index(index?).map_err(damaged)?, Vec::new());
    let too_large = || FileError::invalid(format!("{} is too large when unpacked", quote(name)));
    if entry.size() > *room {
        return Err(too_large());
    }
    entry.take(*room + 1).read_to_end(&mut bytes).map_err(damaged)?;
    *room = room.checked_sub(bytes.len() as u64).ok_or_else(too_large)?;
    Ok(bytes)
}

fn damaged(cause: impl Display) -> FileError {
    FileError::invalid(format!("the saved study is damaged ({cause}); save it again"))
}
