//! Writes a file whole or not at all, and never over an input.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use pmedian_geom::checkpoint;
use pmedian_tables::parts;
use same_file::Handle;
use tempfile::NamedTempFile;

use crate::{Error, ErrorKind};

/// Checks that `path` can be written, and that it is none of the inputs. It leaves nothing behind.
///
/// An input is recognised through symbolic and hard links, as is a shapefile's every part, and a
/// file that `-` reads by redirection.
///
/// # Errors
/// If it is an input, or cannot be written.
pub fn check_output(path: impl AsRef<Path>, inputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    let path = path.as_ref();
    if let Some(input) = inputs.iter().map(AsRef::as_ref).find(|input| is_part_of(path, input)) {
        let message =
            format!("this would overwrite the input {}; choose another name", input.display());
        return Err(Error::options(message).in_file(path.display()));
    }
    if is_stream(path) {
        return Ok(());
    }
    prepare(path).map(drop).map_err(|error| unwritable(path, &error))
}

/// Writes a file beside `path` and renames it into place, so that a failure leaves what was there.
///
/// The writer is buffered. A symbolic link is followed, and a replaced file keeps its permissions.
/// A pipe or a device is written to directly.
///
/// # Errors
/// If the file cannot be written, or `write` fails.
pub fn write_file(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let path = path.as_ref();
    let fill = |file: &fs::File| {
        let mut out = BufWriter::with_capacity(1 << 16, Cancellable(file));
        write(&mut out).and_then(|()| out.flush())
    };
    let outcome = if is_stream(path) {
        OpenOptions::new().write(true).open(path).and_then(|file| fill(&file))
    } else {
        prepare(path).and_then(|(draft, target)| {
            fill(draft.as_file())?;
            draft.as_file().sync_data()?;
            checkpoint();
            draft.persist(target).map(drop).map_err(|failure| failure.error)
        })
    };
    outcome.map_err(|error| unwritable(path, &error))
}

/// A file whose writing ends when the work is cancelled. Its draft is then dropped, and so removed.
struct Cancellable<'a>(&'a fs::File);

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A buffer writes what it holds as it is dropped, and to unwind twice would abort.
        if std::thread::panicking() {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        checkpoint();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn is_part_of(output: &Path, input: &Path) -> bool {
    // Opening a pipe to identify it could block.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let Some(output) = handle(output) else { return false };
    if input == Path::new("-") {
        return Handle::stdin().is_ok_and(|input| input == output);
    }
    parts(input).any(|part| handle(&part).as_ref() == Some(&output))
}

/// An empty file beside the target, and the target with its links followed.
fn prepare(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let mut target = path.to_owned();
    let existing = match path.metadata() {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        found => found.ok(),
    };
    // A loop of links has failed above. One that leads nowhere names the file to create.
    while let Ok(link) = fs::read_link(&target) {
        target = target.parent().unwrap_or(Path::new("")).join(link);
    }
    let last = path.as_os_str().as_encoded_bytes().last();
    if last.is_none_or(|&byte| std::path::is_separator(byte.into())) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if existing.is_some() {
        // Renaming would replace a read-only file too. This also refuses a folder.
        OpenOptions::new().write(true).open(&target)?;
    }
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Unlike a temporary file's, these are the permissions of any new file.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let draft = tempfile::Builder::new().prefix(".pmedian-").make_in(folder, create)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok((draft, target))
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist; create it, or choose another".into(),
        io::ErrorKind::IsADirectory => "it is a folder; give a file's name".into(),
        _ => error.to_string(),
    };
    Error::new(ErrorKind::Io, format!("cannot write the file: {cause}")).in_file(path.display())
}
