//! Buffers decompressed data, so that a read either succeeds completely or consumes nothing.
//!
//! This replaces Python's `io.BufferedReader`, which drops the bytes that it has collected when a
//! read fails. Here a read first grows the buffer until it holds the whole result, and only then
//! consumes it:
//!
//! ```text
//! buffer:  | already read | unread         | free |
//!          0              start            end
//!                         ^ `position` in the decompressed data
//! ```

use std::io::{self, Read};

use lz78_core::Warning;
use memchr::memchr;

use super::decoder::FileDecoder;
use crate::interpreter::gil::with_gil;

/// The usual number of bytes to decode at a time.
const FILL_LEN: usize = 64 << 10;
/// The longest read that should go through the buffer, which needs memory for a second copy.
pub(crate) const MAX_BUFFERED_READ_LEN: usize = 1 << 20;

pub(crate) struct BufferedDecoder {
    decoder: FileDecoder,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    position: u64,
}

impl BufferedDecoder {
    pub(crate) fn new(decoder: FileDecoder) -> Self {
        Self { decoder, buffer: Vec::new(), start: 0, end: 0, position: 0 }
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    pub(crate) fn warning(&self) -> Option<Warning> {
        self.decoder.warning()
    }

    /// The bytes that have been decoded but not consumed.
    pub(crate) fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len;
        self.position += len as u64;
    }

    /// Decodes until `len` bytes are unread, or the data ends.
    pub(crate) fn fill(&mut self, len: usize) -> io::Result<()> {
        while self.unread().len() < len && self.decode_more()? {}
        Ok(())
    }

    /// Looks for the first newline in `unread()[from..limit]`, and returns the length up to and
    /// including it. Without a newline it returns `limit`, or `None` if fewer bytes are unread.
    pub(crate) fn find_line_end(&self, from: usize, limit: usize) -> Option<usize> {
        let searchable = &self.unread()[..self.unread().len().min(limit)];
        match memchr(b'\n', searchable.get(from..)?) {
            Some(index) => Some(from + index + 1),
            None => (searchable.len() == limit).then_some(limit),
        }
    }

    /// Decodes until [`find_line_end`](Self::find_line_end) succeeds, and returns its result. If the
    /// data ends first, returns the number of unread bytes.
    pub(crate) fn fill_line(&mut self, from: usize, limit: usize) -> io::Result<usize> {
        loop {
            let searched = self.unread().len();
            if !self.decode_more()? {
                return Ok(searched);
            }
            if let Some(len) = self.find_line_end(from.max(searched), limit) {
                return Ok(len);
            }
        }
    }

    /// Undoes a long read that started at `position` and then failed.
    ///
    /// `consumed` holds the bytes that the read took. If they are missing or there is no memory to
    /// keep them, the next read seeks back and decodes them again.
    pub(crate) fn undo_read(&mut self, position: u64, consumed: Option<&[u8]>) {
        let mut restored = Vec::new();
        if let Some(consumed) = consumed
            && consumed.len() as u64 == self.position - position
            && restored.try_reserve_exact(consumed.len() + self.unread().len()).is_ok()
        {
            restored.extend_from_slice(consumed);
            restored.extend_from_slice(self.unread());
        }
        (self.start, self.end, self.position) = (0, restored.len(), position);
        self.buffer = restored;
    }

    /// Moves to `target` without calling the file. The next read skips to there if necessary.
    pub(crate) fn move_to(&mut self, target: u64) {
        match self.index_of(target) {
            Some(index) => self.start = index,
            None => self.clear(),
        }
        self.position = target;
    }

    /// Whether a seek to `target` in a seekable file has to enable random access first.
    pub(crate) fn needs_random_access(&self, target: u64) -> bool {
        if target == self.position || self.decoder.has_random_access() {
            return false;
        }
        // Reads after a seek must return verified data, and the buffered bytes are not verified.
        // So the buffer can serve this seek only if the file has no checksums.
        self.index_of(target).is_none() || self.decoder.may_have_checksums()
    }

    /// Enables random access, and drops the buffered bytes because they have not been verified.
    pub(crate) fn enable_random_access(&mut self) -> io::Result<()> {
        if !self.decoder.has_random_access() {
            self.decoder.enable_random_access()?;
            self.clear();
        }
        Ok(())
    }

    /// Returns the size of the decompressed data in a seekable file. The position is unchanged.
    pub(crate) fn decompressed_len(&mut self) -> io::Result<u64> {
        self.enable_random_access()?;
        self.decoder.decompressed_len()
    }

    /// The index in `buffer` that corresponds to `position`, if there is one.
    fn index_of(&self, position: u64) -> Option<usize> {
        let index = position.checked_sub(self.position - self.start as u64)?;
        (index <= self.end as u64).then_some(index as usize)
    }

    fn clear(&mut self) {
        (self.start, self.end) = (0, 0);
        if self.buffer.len() > 2 * MAX_BUFFERED_READ_LEN {
            self.buffer = Vec::new();
        }
    }

    /// Appends decoded bytes to the buffer. Returns `false` at the end of the data.
    fn decode_more(&mut self) -> io::Result<bool> {
        let unread_len = self.unread().len();
        if unread_len == 0 {
            self.clear();
        } else if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, unread_len);
        }
        if unread_len > MAX_BUFFERED_READ_LEN {
            // A small input can expand into a line of gigabytes, so check for Ctrl-C.
            with_gil(|_| Ok(()))?;
        }
        let new_end = self.end + FILL_LEN;
        if self.buffer.len() < new_end {
            self.buffer.try_reserve(new_end - self.buffer.len())?;
            self.buffer.resize(new_end, 0);
        }
        let free = &mut self.buffer[self.end..new_end];
        let len = self.decoder.read_at(self.position + unread_len as u64, free)?;
        self.end += len;
        Ok(len > 0)
    }
}

/// For long reads, which bypass the buffer once it is empty. See [`BufferedDecoder::undo_read`].
impl Read for BufferedDecoder {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        if self.unread().is_empty() {
            self.clear();
            let len = self.decoder.read_at(self.position, destination)?;
            self.position += len as u64;
            return Ok(len);
        }
        self.unread().read(destination).inspect(|&len| self.consume(len))
    }
}
