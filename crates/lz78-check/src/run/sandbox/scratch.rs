//! The temporary folder that a program runs in.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use tempfile::TempDir;

/// A temporary folder that is removed on drop, even if the program removed permissions inside it.
pub(crate) struct ScratchDir(TempDir);

impl ScratchDir {
    pub(crate) fn new() -> io::Result<Self> {
        TempDir::new().map(Self)
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for ScratchDir {
    fn drop(&mut self) {
        restore_access(self.path());
    }
}

/// Gives the owner full access to `dir` and all folders below it. Errors are ignored.
pub(super) fn restore_access(dir: &Path) {
    let is_folder = dir.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
    if is_folder
        && fs::set_permissions(dir, Permissions::from_mode(0o700)).is_ok()
        && let Ok(entries) = fs::read_dir(dir)
    {
        entries.flatten().for_each(|entry| restore_access(&entry.path()));
    }
}
