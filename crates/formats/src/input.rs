//! A file to read, on disk or in memory.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pmedian_tables::{Frame, Source};

use crate::Error;

/// A file to read: a path, which is `-` for standard input, or bytes in memory.
#[derive(Clone, Debug)]
pub struct Input(Origin);

#[derive(Clone, Debug)]
enum Origin {
    Path(PathBuf),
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

    /// The path, unless it is in memory.
    pub fn path(&self) -> Option<&Path> {
        match &self.0 {
            Origin::Path(path) => Some(path),
            Origin::Memory(_) => None,
        }
    }

    /// The bytes, if it is in memory.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Origin::Path(_) => None,
            Origin::Memory(source) => Some(&source.bytes),
        }
    }

    /// What messages call it.
    pub fn name(&self) -> Cow<'_, str> {
        match &self.0 {
            Origin::Path(path) => path.to_string_lossy(),
            Origin::Memory(source) => source.name.as_str().into(),
        }
    }

    pub(crate) fn open(&self) -> Result<Source, Error> {
        match &self.0 {
            Origin::Path(path) => Source::open(path),
            Origin::Memory(source) => Ok(Source::clone(source)),
        }
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self(Origin::Path(path.as_ref().into()))
    }
}
