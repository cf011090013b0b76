//! Loads the bytes of a file or of standard input.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::folder::{self, Partition};
use crate::limits::{self, Limit};
use crate::readers::geotiff;
use crate::{Error, ErrorKind, Frame};

/// A file in memory.
#[derive(Clone, Debug)]
pub struct Source {
    #[doc(hidden)]
    pub bytes: Vec<u8>,
    #[doc(hidden)]
    pub name: String,
    /// Where to look for sidecars.
    pub(crate) path: Option<PathBuf>,
    /// The sidecars of bytes that have no path.
    #[doc(hidden)]
    pub sidecars: Vec<Source>,
    /// The files of a folder.
    pub(crate) partitions: Vec<Partition>,
    /// What stands in place of the bytes.
    #[doc(hidden)]
    pub frame: Option<Arc<Frame>>,
}

impl Source {
    /// Bytes that messages call by `name`. A shapefile must be zipped.
    pub fn from_bytes(bytes: Vec<u8>, name: &str) -> Self {
        Self {
            bytes,
            name: name.into(),
            path: None,
            sidecars: Vec::new(),
            partitions: Vec::new(),
            frame: None,
        }
    }

    #[doc(hidden)]
    pub fn from_frame(frame: Frame, name: &str) -> Self {
        Self { frame: Some(Arc::new(frame)), ..Self::from_bytes(Vec::new(), name) }
    }

    /// Loads a file, a folder of Parquet files, or standard input if the path is `-`.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is past the limit on size.
    pub fn open(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            let name = "standard input";
            let bytes = drain(io::stdin().lock(), Vec::new(), limits::BYTES);
            let bytes = bytes.map_err(|error| error.in_file(name))?;
            return Ok(Self::from_bytes(bytes, name));
        }
        if path.is_dir() {
            let name = path.display().to_string();
            let partitions = folder::load(path).map_err(|error| error.in_file(&name))?;
            return Ok(Self { partitions, ..Self::from_bytes(Vec::new(), &name) });
        }
        if let Some(raster) = geotiff::unloaded(path) {
            return Ok(raster);
        }
        // Any part of a shapefile stands for the whole.
        let whole = is_shapefile_part(path).then(|| sidecar(path, "shp")).flatten();
        let path = whole.as_deref().filter(|_| path.is_file()).unwrap_or(path);
        Self::load(path, limits::BYTES)
    }

    pub(crate) fn load(path: &Path, limit: Limit) -> Result<Self, Error> {
        let name = path.display().to_string();
        let bytes = read(path, limit).map_err(|error| error.in_file(&name))?;
        Ok(Self { path: Some(path.into()), ..Self::from_bytes(bytes, &name) })
    }

    /// The file that goes with this one and has another extension, on disk or in memory.
    pub(crate) fn sidecar(&self, extension: &str, limit: Limit) -> Result<Option<Self>, Error> {
        if let Some(path) = &self.path {
            return sidecar(path, extension).map(|path| Self::load(&path, limit)).transpose();
        }
        let fits = |part: &&Self| {
            Path::new(&part.name).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
        };
        let Some(part) = self.sidecars.iter().find(fits) else { return Ok(None) };
        limit.check(part.bytes.len()).map_err(|error| error.in_file(&part.name))?;
        Ok(Some(part.clone()))
    }
}

fn read(path: &Path, limit: Limit) -> Result<Vec<u8>, Error> {
    let mut file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    limit.check(metadata.len())?;
    let size = metadata.len() as usize;
    let mut room = Vec::new();
    room.try_reserve_exact(size).map_err(|_| Error::out_of_memory())?;
    if !metadata.is_file() || size <= 2 * CHUNK {
        return drain(file, room, limit);
    }
    drop(room);
    // Copying and first touching the pages is a quarter of the work of reading a large file.
    let mut bytes = vec![0; size];
    let chunks = bytes.par_chunks_mut(CHUNK).enumerate();
    let fill = |(index, chunk)| read_at(&file, path, (index * CHUNK) as u64, chunk);
    chunks.try_for_each(fill).map_err(unreadable)?;
    file.seek(SeekFrom::Start(metadata.len())).map_err(unreadable)?;
    drain(file, bytes, limit)
}

const CHUNK: usize = 1 << 20;

#[cfg(unix)]
fn read_at(file: &File, _: &Path, offset: u64, chunk: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, chunk, offset)
}

#[cfg(not(unix))]
fn read_at(_: &File, path: &Path, offset: u64, chunk: &mut [u8]) -> io::Result<()> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(chunk)
}

fn drain(reader: impl Read, mut bytes: Vec<u8>, limit: Limit) -> Result<Vec<u8>, Error> {
    let room = limit.most + 1 - bytes.len();
    reader.take(room as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    limit.check(bytes.len())?;
    Ok(bytes)
}

pub(crate) fn unreadable(error: io::Error) -> Error {
    let message = match error.kind() {
        io::ErrorKind::OutOfMemory => return Error::out_of_memory(),
        io::ErrorKind::NotFound => "there is no such file; check the path".into(),
        io::ErrorKind::IsADirectory => "this is a folder; give a file in it".into(),
        _ => format!("cannot read the file: {error}"),
    };
    Error::new(ErrorKind::Io, message)
}

/// The files of a shapefile, by extension.
const SHAPEFILE_PARTS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];

fn is_shapefile_part(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    SHAPEFILE_PARTS.iter().any(|part| extension.eq_ignore_ascii_case(part))
}

/// Every file that reading `path` may open.
pub fn parts(path: &Path) -> impl Iterator<Item = PathBuf> {
    let extensions = SHAPEFILE_PARTS.iter().filter(|_| is_shapefile_part(path));
    extensions.filter_map(|extension| sidecar(path, extension)).chain([path.to_owned()])
}

/// The file beside `path` with another extension, in lower or upper case.
fn sidecar(path: &Path, extension: &str) -> Option<PathBuf> {
    let cases = [extension.to_owned(), extension.to_uppercase()];
    cases.into_iter().map(|extension| path.with_extension(extension)).find(|path| path.is_file())
}
