//! A buffered `Read + Seek` input that is addressed by offset.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::buffers::buf_read::READ_BUFFER_LEN;

/// Reads any range of an input. Offsets count from where the input was positioned at first.
///
/// The buffer starts at a multiple of [`READ_BUFFER_LEN`], so a small move in either direction
/// rarely needs I/O. A request that fails keeps the bytes that it read, so a retry makes progress.
pub(super) struct Source<R> {
    inner: R,
    /// The position in `inner` of offset 0, once it has been asked for.
    origin: Option<u64>,
    /// The length of the input, or `u64::MAX` until [`find_len`](Self::find_len) has succeeded.
    pub(super) len: u64,
    /// The offset at which the `Read` and `BufRead` implementations continue.
    read_offset: u64,
    /// `buffer[..filled]` holds the input's bytes from `buffer_offset` on.
    buffer: Vec<u8>,
    buffer_offset: u64,
    filled: usize,
    /// The offset at which `inner` was after its last successful call.
    inner_offset: u64,
    /// The last call to `inner` was a seek that failed, which may or may not have moved it.
    seek_failed: bool,
}

impl<R: Read + Seek> Source<R> {
    /// Makes no call to `inner`, and never seeks in it as long as it is read in order.
    pub(super) fn new(inner: R) -> Self {
        Self {
            inner,
            origin: None,
            len: u64::MAX,
            read_offset: 0,
            buffer: Vec::new(),
            buffer_offset: 0,
            filled: 0,
            inner_offset: 0,
            seek_failed: false,
        }
    }

    /// Sets [`len`](Self::len), by seeking to the end of the input.
    pub(super) fn find_len(&mut self) -> io::Result<()> {
        let origin = self.origin()?;
        self.len = self.seek_inner(SeekFrom::End(0))?.saturating_sub(origin);
        Ok(())
    }

    pub(super) fn into_inner(self) -> R {
        self.inner
    }

    /// Seeks the input back to where it was at first.
    pub(super) fn restore_position(mut self) -> io::Result<()> {
        self.move_inner_to(0)
    }

    /// Returns this source as a `BufRead` that starts at `offset`.
    pub(super) fn reader_at(&mut self, offset: u64) -> &mut Self {
        self.read_offset = offset;
        self
    }

    /// Returns the `len` bytes at `offset`, or fewer if the input ends first.
    pub(super) fn read_at(&mut self, offset: u64, len: usize) -> io::Result<&[u8]> {
        let bytes = self.read_at_least(offset, len)?;
        Ok(&bytes[..len.min(bytes.len())])
    }

    /// Like [`read_at`](Self::read_at), but also returns any further bytes that are buffered.
    pub(super) fn read_at_least(&mut self, offset: u64, len: usize) -> io::Result<&[u8]> {
        let end = offset.saturating_add(len as u64).min(self.len);
        if offset >= end {
            return Ok(&[]);
        }
        if offset < self.buffer_offset || end > self.buffer_offset + self.filled as u64 {
            self.move_buffer_to(offset - offset % READ_BUFFER_LEN as u64);
            self.fill_buffer((end - self.buffer_offset) as usize)?;
        }
        let start = (offset - self.buffer_offset) as usize;
        Ok(self.buffer[..self.filled].get(start..).unwrap_or_default())
    }

    /// Makes the buffer start at `offset`, and keeps any bytes from there on that it already has.
    fn move_buffer_to(&mut self, offset: u64) {
        // A move backwards wraps around to a huge distance, and so drops the whole buffer.
        let dropped = offset.wrapping_sub(self.buffer_offset).min(self.filled as u64) as usize;
        self.buffer.copy_within(dropped..self.filled, 0);
        self.buffer_offset = offset;
        self.filled -= dropped;
    }

    /// Reads until the buffer has at least `len` bytes, or the input ends.
    fn fill_buffer(&mut self, len: usize) -> io::Result<()> {
        let left_in_input = self.len - self.buffer_offset;
        let capacity = (len.next_multiple_of(READ_BUFFER_LEN) as u64).min(left_in_input) as usize;
        self.buffer.resize(capacity.max(self.buffer.len()), 0);
        while self.filled < len {
            self.move_inner_to(self.buffer_offset + self.filled as u64)?;
            let unfilled = &mut self.buffer[self.filled..capacity];
            let count = retry_if_interrupted(|| self.inner.read(unfilled))?;
            if count == 0 {
                break;
            }
            self.filled += count;
            self.inner_offset += count as u64;
        }
        Ok(())
    }

    fn move_inner_to(&mut self, offset: u64) -> io::Result<()> {
        // A failed seek usually leaves the input where it was. Check that by asking, because an
        // input that cannot seek at all would refuse a seek to that same position too.
        if self.seek_failed && self.inner_offset == offset {
            let position = retry_if_interrupted(|| self.inner.stream_position())?;
            self.set_inner_position(position)?;
        }
        if self.inner_offset != offset {
            let position = self.origin()?.saturating_add(offset);
            self.seek_inner(SeekFrom::Start(position))?;
        }
        Ok(())
    }

    /// The position in `inner` of offset 0. Must be called before the first seek.
    fn origin(&mut self) -> io::Result<u64> {
        if let Some(origin) = self.origin {
            return Ok(origin);
        }
        let position = retry_if_interrupted(|| self.inner.stream_position())?;
        Ok(*self.origin.insert(position.saturating_sub(self.inner_offset)))
    }

    fn seek_inner(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.seek_failed = true;
        let position = retry_if_interrupted(|| self.inner.seek(to))?;
        self.set_inner_position(position)?;
        Ok(position)
    }

    fn set_inner_position(&mut self, position: u64) -> io::Result<()> {
        // A position before the origin wraps around to an offset that is never asked for.
        self.inner_offset = position.wrapping_sub(self.origin()?);
        self.seek_failed = false;
        Ok(())
    }
}

fn retry_if_interrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

impl<R: Read + Seek> BufRead for Source<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.read_at_least(self.read_offset, 1)
    }

    fn consume(&mut self, len: usize) {
        self.read_offset += len as u64;
    }
}

impl<R: Read + Seek> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
