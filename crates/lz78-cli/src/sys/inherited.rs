//! Access to descriptors that were inherited from the parent process, for `-o /dev/fd/N`.

use std::fs::File;
use std::io;
use std::os::fd::{FromRawFd, RawFd};

use nix::errno::Errno;
use nix::libc;

/// Duplicates the inherited descriptor `number`. The copy shares its offset and its append flag.
pub(crate) fn duplicate_inherited(number: RawFd) -> io::Result<File> {
    // SAFETY: both commands accept any number, and fail if it is not an open descriptor.
    let fcntl = |command| Errno::result(unsafe { libc::fcntl(number, command, 3) });
    if fcntl(libc::F_GETFD)? & libc::FD_CLOEXEC != 0 {
        // An inherited descriptor cannot be close-on-exec, so this process opened this one itself.
        return Err(Errno::EBADF.into());
    }
    let copy = fcntl(libc::F_DUPFD_CLOEXEC)?;
    // SAFETY: the descriptor is new, so nothing else owns it.
    Ok(unsafe { File::from_raw_fd(copy) })
}
