//! System calls on descriptors, where std's own fall short.

use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use nix::errno::Errno;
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

/// Waits until the file is on the disk.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that was F_FULLFSYNC, which network shares and FUSE refuse.
        Err(error) if is_unsupported(&error) => Ok(nix::unistd::fsync(file)?),
        result => result,
    }
}

/// Whether `error` says that the file system has no way to sync such a file.
pub(crate) fn is_unsupported(error: &io::Error) -> bool {
    use Errno::{EBADF, EINVAL, ENOSYS, ENOTTY};
    let refusals = [EBADF, EINVAL, ENOSYS, ENOTTY, Errno::ENOTSUP, Errno::EOPNOTSUPP];
    error.raw_os_error().is_some_and(|code| refusals.contains(&Errno::from_raw(code)))
}

/// Reads and writes that wait, even on a descriptor that was inherited in non-blocking mode. They
/// have no buffer, and unlike `Stdout` do not take a closed descriptor for success.
pub(crate) struct Blocking<F>(pub(crate) F);

impl<F: AsFd> Blocking<F> {
    fn retry(
        &self,
        ready: PollFlags,
        mut call: impl FnMut(&F) -> nix::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match call(&self.0) {
                Err(Errno::EAGAIN) => {}
                result => return Ok(result?),
            }
            let mut watched = [PollFd::new(self.0.as_fd(), ready)];
            poll(&mut watched, PollTimeout::NONE)?;
            // macOS cannot poll a device such as a terminal, and says so at once.
            if watched[0].revents().is_some_and(|events| events.contains(PollFlags::POLLNVAL)) {
                sleep(Duration::from_millis(10));
            }
        }
    }
}

impl<F: AsFd> Read for Blocking<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(PollFlags::POLLIN, |file| nix::unistd::read(file, buffer))
    }
}

impl<F: AsFd> Write for Blocking<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(PollFlags::POLLOUT, |file| nix::unistd::write(file, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
