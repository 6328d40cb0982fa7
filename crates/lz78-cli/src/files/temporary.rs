//! Temporary files, which are removed after a failure or a signal.

use std::ffi::CString;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::fd;
use crate::sys::SignalGuard;

/// A temporary file's name is this prefix and `NAME_DIGITS` random hexadecimal digits. It does not
/// include the output's name, which may already be as long as the file system allows.
const NAME_PREFIX: &str = ".lz78-";
const NAME_DIGITS: usize = 16;

/// Whether `path` is named like a temporary file, which another run may still be writing.
pub(crate) fn is_temporary(path: &Path) -> bool {
    let digits = path.file_name().and_then(|name| name.to_str()?.strip_prefix(NAME_PREFIX));
    digits.is_some_and(|digits| {
        digits.len() == NAME_DIGITS && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    })
}

/// Creates a *spool file*: a private, already unlinked file in the system's temporary directory.
pub(super) fn create_spool_file() -> io::Result<File> {
    let path = random_path_in(&std::env::temp_dir());
    SignalGuard::delay().critical_section(|_| {
        let file = fd::create_new(&path, 0o600)?;
        fs::remove_file(&path)?;
        Ok(file)
    })
}

/// A relative `directory` is not made absolute, as we may lack permission to search its ancestors.
fn random_path_in(directory: &Path) -> PathBuf {
    directory.join(format!("{NAME_PREFIX}{:0NAME_DIGITS$x}", RandomState::new().hash_one(())))
}

/// The path of a temporary file. The file is removed on drop, unless it was renamed.
pub(super) struct TempPath {
    path: PathBuf,
    is_renamed: bool,
    guard: SignalGuard,
}

impl TempPath {
    /// Creates a temporary file in `directory`, and adds it to the files that a signal removes.
    pub(super) fn create(
        directory: &Path,
        mode: u32,
        guard: SignalGuard,
    ) -> io::Result<(File, Self)> {
        let path = random_path_in(directory);
        let c_path = CString::new(path.as_os_str().as_bytes())?;
        let file = guard.critical_section(|cleanup| {
            fd::create_new(&path, mode).inspect(|_| cleanup.add(c_path))
        })?;
        Ok((file, Self { path, is_renamed: false, guard }))
    }

    /// Renames the file to `to`, replacing anything that is there.
    pub(super) fn rename(mut self, to: &Path) -> io::Result<()> {
        self.guard.critical_section(|_| fs::rename(&self.path, to))?;
        self.is_renamed = true;
        Ok(())
    }

    /// Renames the file to `to`, or fails with `AlreadyExists` if that name is taken.
    pub(super) fn rename_no_replace(mut self, to: &Path) -> io::Result<()> {
        // Directory watchers take a rename (`IN_MOVED_TO`) as the sign that a file is complete.
        if self.guard.critical_section(|_| rename_no_replace(&self.path, to)).is_ok() {
            self.is_renamed = true;
            return Ok(());
        }
        // Either `to` exists, or the file system lacks that kind of rename, as NFS does.
        match self.guard.critical_section(|_| fs::hard_link(&self.path, to)) {
            Err(_) if to.symlink_metadata().is_ok() => Err(ErrorKind::AlreadyExists.into()),
            // The file system has no hard links either, so rely on the check that `to` is missing.
            Err(_) => self.rename(to),
            // Dropping `self` removes the temporary name.
            Ok(()) => Ok(()),
        }
    }
}

impl Drop for TempPath {
    fn drop(&mut self) {
        if !self.is_renamed {
            let _ = fs::remove_file(&self.path);
        }
        self.guard.critical_section(|cleanup| cleanup.remove(self.path.as_os_str().as_bytes()));
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn rename_no_replace(from: &Path, to: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn rename_no_replace(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
