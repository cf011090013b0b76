//! A file to read, on disk or in memory.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pmedian_tables::{Frame, Source};

use crate::Error;

/// A file to read: a path, which is `-` for standard input, or bytes in memory.
#[derive(Clone, Debug)]
pub struct Input(Origin);

#[derive(Clone, Debug)]
enum Origin {
    /// With a place for its bytes, if they are to be kept.
    Path(PathBuf, Option<Arc<OnceLock<Result<Source, Error>>>>),
    Memory(Arc<Source>),
}

impl Input {
    /// Bytes that messages call by `name`. A shapefile is zipped, or has [`Self::with_part`].
    pub fn bytes(bytes: Vec<u8>, name: &str) -> Self {
        Self(Origin::Memory(Source::from_bytes(bytes, name).into()))
    }

    /// Adds a part, such as `towns.dbf`, to the bytes of a `.shp`. A path finds its own parts.
    #[must_use]
    pub fn with_part(mut self, bytes: Vec<u8>, name: &str) -> Self {
        if let Origin::Memory(source) = &mut self.0 {
            Arc::make_mut(source).sidecars.push(Source::from_bytes(bytes, name));
        }
        self
    }

    /// A table in memory, which messages call by `name`.
    #[doc(hidden)]
    pub fn frame(frame: Frame, name: &str) -> Self {
        Self(Origin::Memory(Source::from_frame(frame, name).into()))
    }

    /// Keeps the bytes of a path when it is first read, for this input and all its clones.
    #[doc(hidden)]
    #[must_use]
    pub fn read_once(self) -> Self {
        match self.0 {
            Origin::Path(path, _) => Self(Origin::Path(path, Some(Arc::default()))),
            Origin::Memory(_) => self,
        }
    }

    /// The path, unless it is in memory.
    pub fn path(&self) -> Option<&Path> {
        match &self.0 {
            Origin::Path(path, _) => Some(path),
            Origin::Memory(_) => None,
        }
    }

    /// The bytes, if it is in memory.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Origin::Path(..) => None,
            Origin::Memory(source) => Some(&source.bytes),
        }
    }

    /// What messages call it.
    pub fn name(&self) -> Cow<'_, str> {
        match &self.0 {
            Origin::Path(path, _) => path.to_string_lossy(),
            Origin::Memory(source) => source.name.as_str().into(),
        }
    }

    /// Every file that it is read from, a shapefile's parts too. The one to open comes first.
    #[doc(hidden)]
    pub fn files(&self) -> Vec<Self> {
        let mut files: Vec<Self> = match &self.0 {
            Origin::Path(path, _) => pmedian_tables::parts(path).map(Self::from).collect(),
            Origin::Memory(source) => {
                let parts =
                    source.sidecars.iter().map(|it| Self(Origin::Memory(it.clone().into())));
                [self.clone()].into_iter().chain(parts).collect()
            }
        };
        // A part of a shapefile is listed again at the end.
        if let [earlier @ .., last] = &files[..]
            && earlier.contains(last)
        {
            files.pop();
        }
        files
    }

    pub(crate) fn open(&self) -> Result<Source, Error> {
        match &self.0 {
            Origin::Path(path, None) => Source::open(path),
            Origin::Path(path, Some(kept)) => {
                // Outside the lock, since a thread that waits for rayon may come here again.
                let read = kept.get().cloned().unwrap_or_else(|| Source::open(path));
                kept.get_or_init(|| read.clone());
                read
            }
            Origin::Memory(source) => Ok(Source::clone(source)),
        }
    }
}

/// Inputs are equal if they have one path, or one in memory is a clone of the other.
impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Origin::Memory(own), Origin::Memory(other)) => Arc::ptr_eq(own, other),
            _ => self.path() == other.path(),
        }
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self(Origin::Path(path.as_ref().into(), None))
    }
}
