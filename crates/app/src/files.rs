//! The files that a request may read. It names them by number, and never by path.

use std::io::Read;
use std::path::Path;
use std::sync::Mutex;

use pmedian_formats::limits;
use pmedian_roads::limits::MAX_BYTES;
use pmedian_scenario::{Error, Input};
use pmedian_text::count_text;
use serde::{Deserialize, Serialize};

use crate::job::lock;

macro_rules! example {
    ($option:literal, $name:literal) => {
        ($option, $name, include_bytes!(concat!("../example/", $name)))
    };
}

/// The option that each of the example's files suits, its name, and its bytes.
const EXAMPLE: [(&str, &str, &[u8]); 5] = [
    example!("file", "customers.csv"),
    example!("candidates", "plots.csv"),
    example!("baseline", "depots.csv"),
    example!("roads", "roads.osm.pbf"),
    example!("sources", "plants.csv"),
];

/// None is ever dropped, since an undo may go back to it.
pub(crate) struct Files(Mutex<Vec<Input>>);

/// A file as the page knows it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FileId {
    id: usize,
    pub(crate) name: String,
}

impl Files {
    pub(crate) fn with_example() -> Self {
        Self(Mutex::new(EXAMPLE.map(|(_, name, bytes)| Input::bytes(bytes.into(), name)).into()))
    }

    pub(crate) fn example() -> impl Iterator<Item = (&'static str, FileId)> {
        (0..).zip(EXAMPLE).map(|(id, (option, name, _))| (option, FileId { id, name: name.into() }))
    }

    pub(crate) fn add(&self, input: &Input) -> FileId {
        let mut all = lock(&self.0);
        let id = all.iter().position(|known| known == input).unwrap_or_else(|| {
            all.push(input.clone());
            all.len() - 1
        });
        FileId { id, name: own_name(&input.name()) }
    }

    pub(crate) fn get(&self, file: &FileId) -> Result<Input, Error> {
        let unknown =
            || Error::input("the app no longer has a file of this study; choose it again");
        lock(&self.0).get(file.id).cloned().ok_or_else(unknown)
    }

    /// Refuses an upload that its reader would, before any of it is read.
    pub(crate) fn check_size(name: &str, size: usize) -> Result<(), Error> {
        let checked = match has_extension(name, &["pbf", "pmedian"]) {
            true if size as u64 > MAX_BYTES => {
                let most = count_text(MAX_BYTES as usize);
                Err(Error::input(format!("the file is over the limit of {most} bytes")))
            }
            true => Ok(()),
            false => limits::BYTES.check(size).map_err(Error::from),
        };
        checked.map_err(|error| error.in_file(Path::new(&own_name(name))))
    }

    pub(crate) fn upload(&self, name: &str, size: usize, body: impl Read) -> Result<FileId, Error> {
        let (name, mut bytes) = (own_name(name), Vec::new());
        let refusal = |cause: &str| Error::input(cause).in_file(Path::new(&name));
        bytes.try_reserve_exact(size).map_err(|_| refusal("there is not enough memory for it"))?;
        match body.take(size as u64).read_to_end(&mut bytes) {
            Ok(read) if read == size => Ok(self.add(&Input::bytes(bytes, &name))),
            _ => Err(refusal("only a part of it arrived; choose it again")),
        }
    }
}

/// Files that came together, with each shapefile's parts joined to it.
pub(crate) fn joined(files: Vec<Input>) -> Vec<Input> {
    let stem = |file: &Input| Path::new(&file.name().to_lowercase()).with_extension("");
    let (shapes, mut others): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| has_extension(&file.name(), &["shp"]));
    let mut whole = Vec::new();
    for shape in shapes {
        let parts = ["shx", "dbf", "prj", "cpg", "sbn", "sbx", "qix"];
        let own = stem(&shape);
        let is_part = |file: &mut Input| stem(file) == own && has_extension(&file.name(), &parts);
        whole.push(others.extract_if(.., is_part).fold(shape, |shape, part| {
            shape.with_part(part.as_bytes().unwrap_or_default().into(), &part.name())
        }));
    }
    whole.into_iter().chain(others).collect()
}

pub(crate) fn has_extension(name: &str, extensions: &[&str]) -> bool {
    let own = Path::new(name).extension().unwrap_or_default();
    extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
}

/// A file's name without its folder, on one line.
pub(crate) fn own_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or("data");
    name.replace(char::is_control, " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_is_that_of_the_repository() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/example");
        for (_, name, bytes) in EXAMPLE {
            assert!(std::fs::read(folder.join(name)).unwrap() == bytes, "copy {name} again");
        }
    }
}
