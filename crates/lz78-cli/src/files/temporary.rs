//! Temporary files that outlive neither a failure nor a signal.

use std::ffi::CString;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::files::fd;
use crate::sys::Shield;

/// A temporary file's name is this prefix and `NAME_DIGITS` random hexadecimal digits.
const NAME_PREFIX: &str = ".lz78-";
const NAME_DIGITS: usize = 16;

/// Whether `path` is named like a temporary file, which another run may still be writing.
pub(crate) fn is_temporary(path: &Path) -> bool {
    let digits = path.file_name().and_then(|name| name.to_str()?.strip_prefix(NAME_PREFIX));
    digits.is_some_and(|digits| {
        digits.len() == NAME_DIGITS && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    })
}

/// A private file with no name, in the system's temporary directory.
pub(crate) fn spool() -> io::Result<File> {
    let path = new_name_in(&std::env::temp_dir());
    Shield::brief().uninterrupted(|_| {
        let file = fd::create(&path, 0o600)?;
        fs::remove_file(&path)?;
        Ok(file)
    })
}

/// The name is short whatever the output's is, and is relative if `directory` is: the way down
/// from the root may be closed to us.
fn new_name_in(directory: &Path) -> PathBuf {
    directory.join(format!("{NAME_PREFIX}{:0NAME_DIGITS$x}", RandomState::new().hash_one(())))
}

/// The name of a file that is being written. Dropping it removes the name.
pub(crate) struct Temporary {
    path: PathBuf,
    is_renamed: bool,
    shield: Shield,
}

impl Temporary {
    pub(crate) fn create(directory: &Path, bits: u32, shield: Shield) -> io::Result<(File, Self)> {
        let path = new_name_in(directory);
        let name = CString::new(path.as_os_str().as_bytes())?;
        let file =
            shield.uninterrupted(|doomed| fd::create(&path, bits).inspect(|_| doomed.add(name)))?;
        Ok((file, Self { path, is_renamed: false, shield }))
    }

    /// Puts the file in the place of whatever is at `to`.
    pub(crate) fn rename(mut self, to: &Path) -> io::Result<()> {
        self.shield.uninterrupted(|_| fs::rename(&self.path, to))?;
        self.is_renamed = true;
        Ok(())
    }

    /// Gives the file the name `to`, unless something has appeared there meanwhile.
    pub(crate) fn rename_if_free(mut self, to: &Path) -> io::Result<()> {
        // Directory watchers take a rename (`IN_MOVED_TO`) as the sign that a file is complete.
        if self.shield.uninterrupted(|_| rename_no_replace(&self.path, to)).is_ok() {
            self.is_renamed = true;
            return Ok(());
        }
        // Either `to` exists, or the file system lacks that kind of rename, as NFS does.
        match self.shield.uninterrupted(|_| fs::hard_link(&self.path, to)) {
            Err(_) if to.symlink_metadata().is_ok() => Err(ErrorKind::AlreadyExists.into()),
            // The file system has no hard links.
            Err(_) => self.rename(to),
            Ok(()) => Ok(()),
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_renamed {
            let _ = fs::remove_file(&self.path);
        }
        self.shield.uninterrupted(|doomed| doomed.forget(self.path.as_os_str().as_bytes()));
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
