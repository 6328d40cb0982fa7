//! Reads a large file by memory-mapping one window of it at a time.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use log::debug;

use super::raw::RawInput;
use crate::report::progress;
use crate::sys::MappedWindow;

/// The file is not mapped all at once, because mapped pages count as resident memory, and a large
/// file does not fit in a 32-bit address space.
const WINDOW_SIZE: u64 = 4 << 20;

/// Offsets here count from the start of the file, and not from [`RawInput::start`], so that every
/// window is page-aligned.
pub(super) struct MappedReader {
    raw: RawInput,
    window: Option<MappedWindow>,
    window_offset: u64,
    /// The offset of the next byte to read.
    offset: u64,
    end: u64,
}

impl MappedReader {
    /// Maps the first window immediately. If that fails, the caller can fall back to `read`.
    pub(super) fn new(raw: &RawInput, length: u64) -> io::Result<Self> {
        let (raw, offset) = (raw.clone(), raw.start);
        let mut mapped = Self { raw, window: None, window_offset: 0, offset, end: offset + length };
        mapped.map_window()?;
        Ok(mapped)
    }

    /// Fails if zeros were read in place of the file's bytes.
    pub(super) fn check_no_fault(&self) -> io::Result<()> {
        if self.window.as_ref().is_some_and(MappedWindow::has_faulted) {
            return Err(self.raw.name.error("a part of the file could not be read"));
        }
        Ok(())
    }

    /// Maps the window that contains the next byte to read.
    fn map_window(&mut self) -> io::Result<()> {
        self.check_no_fault()?;
        self.window = None;
        self.window_offset = self.offset - self.offset % WINDOW_SIZE;
        let length = WINDOW_SIZE.min(self.end - self.window_offset) as usize;
        let RawInput { name, start, .. } = &self.raw;
        debug!("{name}: mapping {length} bytes at {}", self.window_offset);
        let window = MappedWindow::map(self.raw.file(), self.window_offset, length);
        self.window = Some(window.map_err(|error| name.attach_to(error))?);
        progress::set_position(self.offset - start);
        Ok(())
    }

    /// Returns the rest of the current window, unless the offset is outside it.
    fn unread(&self) -> Option<&[u8]> {
        let skip = self.offset.checked_sub(self.window_offset)?.try_into().ok()?;
        self.window.as_ref()?.get(skip..).filter(|rest| !rest.is_empty())
    }
}

impl BufRead for MappedReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.offset < self.end && self.unread().is_none() {
            self.map_window()?;
        }
        Ok(self.unread().unwrap_or_default())
    }

    fn consume(&mut self, count: usize) {
        self.offset += count as u64;
    }
}

impl Read for MappedReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for MappedReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.raw.seek(SeekFrom::Start(self.offset - self.raw.start))?;
        let position = self.raw.seek(to)?;
        self.offset = self.raw.start + position;
        Ok(position)
    }
}

impl Drop for MappedReader {
    /// Moves the file offset past the consumed bytes, as another process may share the descriptor.
    fn drop(&mut self) {
        let _ = self.raw.file().seek(SeekFrom::Start(self.offset));
    }
}
