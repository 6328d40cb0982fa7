//! Thin wrappers around the system calls that open, close and sync files.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::errno::Errno;
use nix::fcntl::OFlag;
use nix::sys::stat::{Mode, fchmod};

/// Without this flag, a 32-bit host cannot open or write a file of 2 GiB or more.
#[cfg(target_os = "linux")]
const LARGE_FILE: OFlag = OFlag::O_LARGEFILE;
#[cfg(not(target_os = "linux"))]
const LARGE_FILE: OFlag = OFlag::empty();

pub(crate) fn open(path: &Path, flags: OFlag) -> io::Result<File> {
    open_with_mode(path, flags, 0)
}

/// Creates a file, and fails if it exists. The umask applies to `mode`.
pub(crate) fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    open_with_mode(path, OFlag::O_RDWR | OFlag::O_CREAT | OFlag::O_EXCL, mode)
}

fn open_with_mode(path: &Path, flags: OFlag, mode: u32) -> io::Result<File> {
    let flags = flags | OFlag::O_CLOEXEC | OFlag::O_NOCTTY | LARGE_FILE;
    Ok(nix::fcntl::open(path, flags, Mode::from_bits_truncate(mode as _))?.into())
}

pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

pub(crate) fn chmod(file: &File, mode: u32) -> io::Result<()> {
    Ok(fchmod(file, Mode::from_bits_truncate(mode as _))?)
}

/// Closes `file` and reports any error, which dropping it would ignore. A network file system may
/// not report a full disk until now.
pub(crate) fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub(crate) fn is_same_regular_file(a: &Metadata, b: &Metadata) -> bool {
    a.is_file() && (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// Waits until the file is on the disk.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS, `sync_all` uses F_FULLFSYNC, which network shares and FUSE do not support.
        Err(error) if is_unsupported(&error) => Ok(nix::unistd::fsync(file)?),
        result => result,
    }
}

/// Whether `error` means that the file system does not support the operation.
pub(crate) fn is_unsupported(error: &io::Error) -> bool {
    use Errno::{EBADF, EINVAL, ENOSYS, ENOTTY};
    let codes = [EBADF, EINVAL, ENOSYS, ENOTTY, Errno::ENOTSUP, Errno::EOPNOTSUPP];
    error.raw_os_error().is_some_and(|code| codes.contains(&Errno::from_raw(code)))
}
