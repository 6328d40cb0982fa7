//! The files in a folder.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::name::{Name, describe};
use crate::suffix::Naming;

/// The regular files under `folder` that are to be converted, in the order of their names. Each
/// directory is listed whole before any of its files is given, so no output is ever among them.
pub(crate) fn walk(folder: &Path, naming: Naming) -> impl Iterator<Item = io::Result<PathBuf>> {
    let entries = WalkDir::new(folder).follow_root_links(false).sort_by_file_name().into_iter();
    entries.filter_map(move |entry| match entry {
        Ok(entry) if entry.depth() == 0 && entry.path_is_symlink() => {
            Some(Err(Name::new(folder).error("-r does not follow a symbolic link")))
        }
        Ok(entry) => (entry.file_type().is_file() && naming.wants(entry.path()))
            .then(|| Ok(entry.into_path())),
        Err(error) => {
            let cause = error.io_error().map_or_else(|| error.to_string(), describe);
            Some(Err(Name::new(error.path().unwrap_or(folder)).error(cause)))
        }
    })
}
