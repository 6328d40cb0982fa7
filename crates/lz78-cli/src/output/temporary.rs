//! Temporary files that outlive neither a failure nor a signal.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::target::already_exists;
use crate::{fd, sys};

/// A private file with no name, in the system's temporary directory.
pub(crate) fn spool() -> io::Result<File> {
    sys::uninterrupted(|| {
        let (file, path) = create_in(&std::env::temp_dir(), 0o600)?;
        fs::remove_file(path)?;
        Ok(file)
    })
}

/// The name is short whatever the output's is, and is relative if `directory` is: the way down
/// from the root may be closed to us.
fn create_in(directory: &Path, bits: u32) -> io::Result<(File, PathBuf)> {
    let path = directory.join(format!(".lz78-{:016x}", RandomState::new().hash_one(())));
    Ok((fd::create(&path, bits)?, path))
}

/// The name of a file that is being written. One exists at a time.
pub(super) struct Temporary(PathBuf);

impl Temporary {
    pub(super) fn create(directory: &Path, bits: u32) -> io::Result<(File, Self)> {
        sys::uninterrupted(|| {
            let (file, path) = create_in(directory, bits)?;
            let temporary = Self(path);
            sys::remove_on_signal(&temporary.0)?;
            Ok((file, temporary))
        })
    }

    pub(super) fn rename(self, to: &Path, may_replace: bool) -> io::Result<()> {
        if !may_replace {
            // Unlike a rename, a link spares a file that has appeared meanwhile.
            match fs::hard_link(&self.0, to) {
                Ok(()) => return Ok(()),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    return Err(already_exists());
                }
                Err(error) => log::debug!("no hard links here: {error}"),
            }
        }
        fs::rename(&self.0, to)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
        sys::remove_nothing_on_signal();
    }
}
