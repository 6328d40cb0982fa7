//! Reading a large file through a sliding map.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use log::debug;

use super::raw::Source;
use crate::report::progress;
use crate::sys::Window;

/// Mapped pages count as resident, and a 32-bit host cannot map a large file whole.
const WINDOW: u64 = 4 << 20;

/// All offsets are the file's own, so that windows start on pages wherever the input starts.
pub(super) struct Mapped {
    source: Source,
    window: Option<Window>,
    window_offset: u64,
    offset: u64,
    end: u64,
}

impl Mapped {
    /// Maps the first window at once, so that the caller can read a file that cannot be mapped.
    pub(super) fn new(source: &Source, length: u64) -> io::Result<Self> {
        let (source, offset) = (source.clone(), source.start);
        let mut mapped =
            Self { source, window: None, window_offset: 0, offset, end: offset + length };
        mapped.slide()?;
        Ok(mapped)
    }

    /// Fails if zeros were read in place of the file's bytes.
    pub(super) fn verify(&self) -> io::Result<()> {
        if self.window.as_ref().is_some_and(Window::is_lost) {
            return Err(self.source.name.error("a part of the file could not be read"));
        }
        Ok(())
    }

    fn slide(&mut self) -> io::Result<()> {
        self.verify()?;
        self.window = None;
        self.window_offset = self.offset - self.offset % WINDOW;
        let length = WINDOW.min(self.end - self.window_offset) as usize;
        let Source { name, start, .. } = &self.source;
        debug!("{name}: mapping {length} bytes at {}", self.window_offset);
        let window = Window::map(self.source.file(), self.window_offset, length);
        self.window = Some(window.map_err(|error| name.blame(error))?);
        progress::reach(self.offset - start);
        Ok(())
    }

    fn unread(&self) -> Option<&[u8]> {
        let skip = self.offset.checked_sub(self.window_offset)?.try_into().ok()?;
        self.window.as_ref()?.get(skip..).filter(|rest| !rest.is_empty())
    }
}

impl BufRead for Mapped {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.offset < self.end && self.unread().is_none() {
            self.slide()?;
        }
        Ok(self.unread().unwrap_or_default())
    }

    fn consume(&mut self, count: usize) {
        self.offset += count as u64;
    }
}

impl Read for Mapped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for Mapped {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.source.seek(SeekFrom::Start(self.offset - self.source.start))?;
        let position = self.source.seek(to)?;
        self.offset = self.source.start + position;
        Ok(position)
    }
}

impl Drop for Mapped {
    /// Leaves a shared descriptor where reading would have left it.
    fn drop(&mut self) {
        let _ = self.source.file().seek(SeekFrom::Start(self.offset));
    }
}
