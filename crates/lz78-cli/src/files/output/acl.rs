//! POSIX access control lists (ACLs), as Linux stores them in an extended attribute.
//!
//! The attribute is a 4-byte version followed by 8-byte entries, all little-endian:
//!
//! ```text
//! tag: u16   permissions: u16 (rwx)   user or group ID: u32
//! ```
//!
//! On a file with an ACL, the mode's group bits are not the group's permissions. They are the
//! *mask*: the most that any named user or group can get. Copying the mode without the ACL would
//! therefore give the whole group what was meant for one user.
//!
//! Other systems keep ACLs elsewhere, so there every file appears to have none.

use std::fs::File;
use std::io;
use std::path::Path;

const VERSION_LEN: usize = 4;
const ENTRY_LEN: usize = 8;
const PERMISSIONS_OFFSET: usize = 2;

const TAG_OWNER: u8 = 0x01;
const TAG_MASK: u8 = 0x10;
const TAG_OTHERS: u8 = 0x20;

/// An ACL without the three entries that mirror the file's mode, which are reset to 0600.
///
/// A file is thus private after [`apply_to`](Self::apply_to), until `chmod` sets its mode.
#[derive(Debug, PartialEq)]
pub(super) struct Acl(Vec<u8>);

impl Acl {
    pub(super) fn of_file(file: &File) -> io::Result<Option<Self>> {
        Ok(xattr::of_file(file)?.map(Self::new))
    }

    pub(super) fn of_path(path: &Path) -> io::Result<Option<Self>> {
        Ok(xattr::of_path(path)?.map(Self::new))
    }

    fn new(mut attribute: Vec<u8>) -> Self {
        let entries = attribute.get_mut(VERSION_LEN..).unwrap_or_default();
        for entry in entries.chunks_exact_mut(ENTRY_LEN) {
            match entry[0] {
                TAG_OWNER => entry[PERMISSIONS_OFFSET] = 0o6,
                TAG_MASK | TAG_OTHERS => entry[PERMISSIONS_OFFSET] = 0,
                _ => {}
            }
        }
        Self(attribute)
    }

    /// Returns the `rwx` bits that the file's group and every named user and group have.
    pub(super) fn common_permissions(&self) -> u32 {
        let entries = self.0.get(VERSION_LEN..).unwrap_or_default().chunks_exact(ENTRY_LEN);
        entries
            .filter(|entry| !matches!(entry[0], TAG_OWNER | TAG_MASK | TAG_OTHERS))
            .fold(0o7, |common, entry| common & u32::from(entry[PERMISSIONS_OFFSET]))
    }

    pub(super) fn apply_to(&self, file: &File) -> io::Result<()> {
        xattr::set(file, &self.0)
    }

    /// Removes the ACL of `file`, if it has one.
    pub(super) fn remove_from(file: &File) -> io::Result<()> {
        xattr::remove(file)
    }
}

#[cfg(target_os = "linux")]
mod xattr {
    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr, lgetxattr};
    use rustix::io::Errno;

    use super::{File, Path, io};

    const NAME: &std::ffi::CStr = c"system.posix_acl_access";

    pub(super) fn of_file(file: &File) -> io::Result<Option<Vec<u8>>> {
        read(|buffer| fgetxattr(file, NAME, buffer))
    }

    pub(super) fn of_path(path: &Path) -> io::Result<Option<Vec<u8>>> {
        read(|buffer| lgetxattr(path, NAME, buffer))
    }

    pub(super) fn set(file: &File, value: &[u8]) -> io::Result<()> {
        Ok(fsetxattr(file, NAME, value, XattrFlags::empty())?)
    }

    pub(super) fn remove(file: &File) -> io::Result<()> {
        if_present(fremovexattr(file, NAME)).map(drop)
    }

    fn read(get: impl Fn(&mut [u8]) -> rustix::io::Result<usize>) -> io::Result<Option<Vec<u8>>> {
        let read_up_to = |max_len: usize| {
            let mut value = vec![0; max_len];
            get(&mut value).map(|len| value[..len].to_vec())
        };
        // Most ACLs are short, and no attribute is longer than 64 KiB.
        if_present(match read_up_to(256) {
            Err(Errno::RANGE) => read_up_to(64 << 10),
            result => result,
        })
    }

    /// Returns `None` if the file has no ACL, or its file system does not support ACLs.
    fn if_present<T>(result: rustix::io::Result<T>) -> io::Result<Option<T>> {
        match result {
            Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS) => Ok(None),
            result => Ok(Some(result?)),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod xattr {
    use super::{File, Path, io};

    pub(super) fn of_file(_: &File) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub(super) fn of_path(_: &Path) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub(super) fn set(_: &File, _: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn remove(_: &File) -> io::Result<()> {
        Ok(())
    }
}
