//! Temporary files that outlive neither a failure nor a signal.

use std::ffi::CString;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::fd;
use crate::sys::Shield;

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
    directory.join(format!(".lz78-{:016x}", RandomState::new().hash_one(())))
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
    pub(crate) fn rename_if_free(self, to: &Path) -> io::Result<()> {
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
