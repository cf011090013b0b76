//! Paths as a study file has them, so that its folder can be moved or passed on.

use std::path::{self, Component, Path, PathBuf};

/// The way to `file` from the folder of `study`, with `/` on every system.
///
/// It is absolute if the two share nothing but the root.
pub(crate) fn from_folder_of(study: &Path, file: &Path) -> PathBuf {
    let [study, file] = [study, file].map(|path| path::absolute(path).unwrap_or(path.into()));
    let folder = study.parent().unwrap_or(&study);
    let parts: Option<Vec<_>> = match file.strip_prefix(folder) {
        Ok(within) => Some(within.iter().map(ToOwned::to_owned).collect()),
        Err(_) => way_out(folder, &file),
    };
    parts.map_or(file, |parts| parts.join("/".as_ref()).into())
}

/// Links are followed first, since `..` leads out of the folder that a link points to.
fn way_out(folder: &Path, file: &Path) -> Option<Vec<std::ffi::OsString>> {
    let folder = folder.canonicalize().ok()?;
    let file = file.parent()?.canonicalize().ok()?.join(file.file_name()?);
    let shared = folder.ancestors().find(|shared| file.starts_with(shared))?;
    shared.parent()?;
    let up = folder.strip_prefix(shared).ok()?.iter().map(|_| Component::ParentDir.as_os_str());
    Some(up.chain(file.strip_prefix(shared).ok()?).map(ToOwned::to_owned).collect())
}
