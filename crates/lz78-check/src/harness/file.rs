//! A file as a value.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::fault::Fault;

/// The contents and permission bits of a file.
#[derive(Clone, PartialEq)]
pub struct File {
    pub bytes: Vec<u8>,
    pub mode: u32,
}

impl File {
    pub fn write(&self, path: &Path) -> io::Result<()> {
        fs::write(path, &self.bytes)?;
        fs::set_permissions(path, Permissions::from_mode(self.mode))
    }

    /// Makes the file readable and reads it. `None` if what is there is no regular file.
    pub fn take(path: &Path) -> io::Result<Option<Self>> {
        let Some(file) = path.symlink_metadata().ok().filter(|file| file.is_file()) else {
            return Ok(None);
        };
        fs::set_permissions(path, Permissions::from_mode(0o600))?;
        Ok(Some(Self { bytes: fs::read(path)?, mode: file.permissions().mode() & 0o7777 }))
    }

    pub fn with_mode(&self, mode: u32) -> Self {
        Self { bytes: self.bytes.clone(), mode }
    }

    pub fn has_bytes(&self, expected: &[u8]) -> Result<(), Fault> {
        if self.bytes == expected {
            return Ok(());
        }
        let at = common_prefix(&self.bytes, expected);
        Err(Fault::OtherBytes { at, len: self.bytes.len(), expected: expected.len() })
    }

    pub fn equals(&self, expected: &Self) -> Result<(), Fault> {
        self.has_bytes(&expected.bytes)?;
        Fault::unless_mode(self.mode, expected.mode)
    }
}

/// How many bytes `a` and `b` share at their start.
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}
