//! System calls on descriptors, where std's own fall short.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::fcntl::OFlag;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::{Mode, fchmod};

/// Without it, a 32-bit host can neither open a file of 2 GiB nor write one.
#[cfg(target_os = "linux")]
const LARGE: OFlag = OFlag::O_LARGEFILE;
#[cfg(not(target_os = "linux"))]
const LARGE: OFlag = OFlag::empty();

pub(crate) fn open(path: &Path, flags: OFlag) -> io::Result<File> {
    open_with_mode(path, flags, 0)
}

/// Makes a file that did not exist, with `bits` less the umask.
pub(crate) fn create(path: &Path, bits: u32) -> io::Result<File> {
    open_with_mode(path, OFlag::O_RDWR | OFlag::O_CREAT | OFlag::O_EXCL, bits)
}

fn open_with_mode(path: &Path, flags: OFlag, bits: u32) -> io::Result<File> {
    let flags = flags | OFlag::O_CLOEXEC | OFlag::O_NOCTTY | LARGE;
    Ok(nix::fcntl::open(path, flags, Mode::from_bits_truncate(bits as _))?.into())
}

pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

pub(crate) fn chmod(file: &File, bits: u32) -> io::Result<()> {
    Ok(fchmod(file, Mode::from_bits_truncate(bits as _))?)
}

/// Closes a file that was written. A network file system may report a full disk only now, and
/// dropping the file would hide that.
pub(crate) fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub(crate) fn same_regular_file(a: &Metadata, b: &Metadata) -> bool {
    a.is_file() && (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// Makes a read or write block even on a descriptor that was inherited in non-blocking mode.
pub(crate) fn blocking(
    file: &File,
    ready: PollFlags,
    mut call: impl FnMut(&File) -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match call(file) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                poll(&mut [PollFd::new(file.as_fd(), ready)], PollTimeout::NONE)?;
            }
            result => return result,
        }
    }
}
