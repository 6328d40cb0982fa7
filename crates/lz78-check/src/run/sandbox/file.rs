//! A file's contents and mode, held in memory, and comparisons that report a [`Failure`].

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::failure::Failure;

/// The contents and permission bits of a file.
#[derive(Clone, PartialEq)]
pub struct FileData {
    pub bytes: Vec<u8>,
    pub mode: u32,
}

impl FileData {
    pub fn write(&self, path: &Path) -> io::Result<()> {
        fs::write(path, &self.bytes)?;
        fs::set_permissions(path, Permissions::from_mode(self.mode))
    }

    /// Reads a file that a program wrote, first making it readable in case the program did not.
    /// Returns `None` if `path` is not a regular file.
    pub fn read(path: &Path) -> io::Result<Option<Self>> {
        let Some(file) = path.symlink_metadata().ok().filter(|file| file.is_file()) else {
            return Ok(None);
        };
        fs::set_permissions(path, Permissions::from_mode(0o600))?;
        Ok(Some(Self { bytes: fs::read(path)?, mode: file.permissions().mode() & 0o7777 }))
    }

    pub fn with_mode(&self, mode: u32) -> Self {
        Self { bytes: self.bytes.clone(), mode }
    }

    /// Checks that the contents equal `expected`.
    pub fn has_bytes(&self, expected: &[u8]) -> Result<(), Failure> {
        if self.bytes == expected {
            return Ok(());
        }
        let at = common_prefix_len(&self.bytes, expected);
        Err(Failure::WrongBytes { at, len: self.bytes.len(), expected: expected.len() })
    }

    /// Checks that both the contents and the mode equal those of `expected`.
    pub fn equals(&self, expected: &Self) -> Result<(), Failure> {
        self.has_bytes(&expected.bytes)?;
        Failure::check_mode(self.mode, expected.mode)
    }
}

/// Returns the length of the longest common prefix of `a` and `b`.
pub(crate) fn common_prefix_len(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}
