//! An input that can be read again from any offset.

use std::io::{self, Read, Seek, SeekFrom};

use crate::input::Scanner;

trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

pub(crate) type DynScanner<'a> = Scanner<&'a mut dyn Read>;

/// A seekable input. Offsets count from the position that the input had when it was wrapped.
pub(crate) struct SeekableInput<'a> {
    file: &'a mut dyn ReadSeek,
    origin: u64,
}

impl<'a> SeekableInput<'a> {
    pub(crate) fn new(file: &'a mut (impl Read + Seek)) -> io::Result<Self> {
        Ok(Self { origin: file.stream_position()?, file })
    }

    /// Seeks to `offset` and returns the input.
    pub(crate) fn open(&mut self, offset: u64) -> io::Result<&mut dyn Read> {
        self.file.seek(SeekFrom::Start(self.origin + offset))?;
        Ok(self.file)
    }

    /// Seeks to `offset` and returns a scanner that starts there.
    pub(crate) fn scan(&mut self, offset: u64) -> io::Result<DynScanner<'_>> {
        Ok(Scanner::new(self.open(offset)?, offset))
    }

    /// Returns the number of bytes from `offset` to the end.
    pub(crate) fn len_from(&mut self, offset: u64) -> io::Result<u64> {
        Ok(self.file.seek(SeekFrom::End(0))?.saturating_sub(self.origin + offset))
    }
}
