//! An input that is read here and there.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::bits::read::{BUFFER, read_up_to};

/// Offsets count from where `inner` stood at first. It is read in aligned windows, so that small
/// moves in either direction cost nothing.
pub(super) struct Source<R> {
    pub(super) inner: R,
    origin: u64,
    pub(super) len: u64,
    position: u64,
    window: Vec<u8>,
    window_start: u64,
    /// Whether `inner` stands at the window's end.
    in_place: bool,
}

impl<R: Read + Seek> Source<R> {
    pub(super) fn new(mut inner: R) -> io::Result<Self> {
        let origin = inner.stream_position()?;
        let len = inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        let window = Vec::with_capacity(BUFFER);
        Ok(Self { inner, origin, len, position: 0, window, window_start: 0, in_place: false })
    }

    pub(super) fn at(&mut self, offset: u64) -> &mut Self {
        self.position = offset;
        self
    }

    /// Up to `len` bytes from `offset`.
    pub(super) fn read_at(&mut self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        read_up_to(self.at(offset), len, &mut bytes)?;
        Ok(bytes)
    }
}

impl<R: Read + Seek> BufRead for Source<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let held = self.window_start..self.window_start + self.window.len() as u64;
        let skip = self.position % BUFFER as u64;
        if self.position >= self.len {
            return Ok(&[]);
        } else if !held.contains(&self.position) {
            self.window_start = self.position - skip;
            self.window.clear();
            if !core::mem::take(&mut self.in_place) || self.window_start != held.end {
                self.inner.seek(SeekFrom::Start(self.origin + self.window_start))?;
            }
            self.inner.by_ref().take(BUFFER as u64).read_to_end(&mut self.window)?;
            self.in_place = true;
        }
        Ok(self.window.get(skip as usize..).unwrap_or_default())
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
