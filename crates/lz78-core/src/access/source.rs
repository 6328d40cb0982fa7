//! An input that is read here and there.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::bits::read::BUFFER;

/// Offsets count from where `inner` stood at first. It is read into a window that starts on a
/// multiple of [`BUFFER`], so that small moves in either direction cost nothing.
///
/// A request that fails keeps what it has read, so asking again gets further.
pub(super) struct Source<R> {
    inner: R,
    origin: u64,
    /// `u64::MAX` until it has been [measured](Self::measure).
    pub(super) len: u64,
    position: u64,
    /// The first `filled` bytes of `window` are those at `start`.
    window: Vec<u8>,
    start: u64,
    filled: usize,
    /// The offset at which `inner` stands, if that is known.
    inner_at: Option<u64>,
}

impl<R: Read + Seek> Source<R> {
    pub(super) fn new(inner: R) -> io::Result<Self> {
        let mut source = Self::unmeasured(inner);
        source.measure().map(|()| source)
    }

    /// As long as it is read in order, this never seeks in `inner`.
    pub(super) fn unmeasured(inner: R) -> Self {
        let (len, window, inner_at) = (u64::MAX, Vec::new(), Some(0));
        Self { inner, origin: 0, len, position: 0, window, start: 0, filled: 0, inner_at }
    }

    /// Finds where the input starts and ends in `inner`.
    pub(super) fn measure(&mut self) -> io::Result<()> {
        if let Some(offset) = self.inner_at {
            self.origin = retry(|| self.inner.stream_position())?.saturating_sub(offset);
        }
        self.inner_at = None;
        self.len = retry(|| self.inner.seek(SeekFrom::End(0)))?.saturating_sub(self.origin);
        Ok(())
    }

    pub(super) fn into_inner(self) -> R {
        self.inner
    }

    /// Puts `inner` back where it was found.
    pub(super) fn restore(mut self) -> io::Result<()> {
        self.seek(0)
    }

    /// Reads as a stream from `offset` on.
    pub(super) fn at(&mut self, offset: u64) -> &mut Self {
        self.position = offset;
        self
    }

    /// The `len` bytes from `offset`, or as many as there are.
    pub(super) fn read_at(&mut self, offset: u64, len: usize) -> io::Result<&[u8]> {
        let bytes = self.at_least(offset, len)?;
        Ok(&bytes[..len.min(bytes.len())])
    }

    /// The same, and any more that are at hand.
    pub(super) fn at_least(&mut self, offset: u64, len: usize) -> io::Result<&[u8]> {
        let end = offset.saturating_add(len as u64).min(self.len);
        if offset >= end {
            return Ok(&[]);
        } else if offset < self.start || end > self.start + self.filled as u64 {
            self.slide(offset - offset % BUFFER as u64);
            self.fill((end - self.start) as usize)?;
        }
        Ok(self.window[..self.filled].get((offset - self.start) as usize..).unwrap_or_default())
    }

    fn slide(&mut self, start: u64) {
        let gone = start.wrapping_sub(self.start).min(self.filled as u64) as usize;
        self.window.copy_within(gone..self.filled, 0);
        (self.start, self.filled) = (start, self.filled - gone);
    }

    /// Reads until the window has `len` bytes, or the input turns out to be shorter than it was.
    fn fill(&mut self, len: usize) -> io::Result<()> {
        let room = (len.next_multiple_of(BUFFER) as u64).min(self.len - self.start) as usize;
        self.window.resize(room.max(self.window.len()), 0);
        while self.filled < len {
            self.seek(self.start + self.filled as u64)?;
            match retry(|| self.inner.read(&mut self.window[self.filled..room]))? {
                0 => break,
                count => self.filled += count,
            }
            self.inner_at = Some(self.start + self.filled as u64);
        }
        Ok(())
    }

    fn seek(&mut self, offset: u64) -> io::Result<()> {
        if self.inner_at.take() != Some(offset) {
            retry(|| self.inner.seek(SeekFrom::Start(self.origin.saturating_add(offset))))?;
        }
        self.inner_at = Some(offset);
        Ok(())
    }
}

fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

impl<R: Read + Seek> BufRead for Source<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.at_least(self.position, 1)
    }

    fn consume(&mut self, len: usize) {
        self.position += len as u64;
    }
}

impl<R: Read + Seek> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
