//! Blocking reads and writes on a descriptor that may be in non-blocking mode.

use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::thread::sleep;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

/// An unbuffered reader and writer that waits, even if the parent process left the descriptor in
/// non-blocking mode. Unlike `std::io::Stdout`, it reports a closed descriptor as an error.
pub(crate) struct Blocking<F>(pub(crate) F);

impl<F: AsFd> Blocking<F> {
    /// Repeats `call` while it fails with `EAGAIN`, and waits for `event` in between.
    fn retry(
        &self,
        event: PollFlags,
        mut call: impl FnMut(&F) -> nix::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match call(&self.0) {
                Err(Errno::EAGAIN) => {}
                result => return Ok(result?),
            }
            let mut fds = [PollFd::new(self.0.as_fd(), event)];
            poll(&mut fds, PollTimeout::NONE)?;
            // On macOS, polling a device such as a terminal returns POLLNVAL without waiting.
            if fds[0].revents().is_some_and(|events| events.contains(PollFlags::POLLNVAL)) {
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
