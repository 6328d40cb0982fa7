//! Descriptors that the parent left open.

use std::fs::File;
use std::io;
use std::os::fd::{FromRawFd, RawFd};

use nix::errno::Errno;
use nix::libc;

/// A copy of the inherited descriptor `number`, sharing its offset and its append flag.
pub(crate) fn duplicate(number: RawFd) -> io::Result<File> {
    // SAFETY: these commands take any number, and fail on one that is not open.
    let fcntl = |command| Errno::result(unsafe { libc::fcntl(number, command, 3) });
    if fcntl(libc::F_GETFD)? & libc::FD_CLOEXEC != 0 {
        // It would not have survived the exec, so it is one that we opened.
        return Err(Errno::EBADF.into());
    }
    let copy = fcntl(libc::F_DUPFD_CLOEXEC)?;
    // SAFETY: the descriptor is new, so nothing else owns it.
    Ok(unsafe { File::from_raw_fd(copy) })
}
