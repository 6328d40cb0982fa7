//! A file that is read more than once.

use std::io::{self, Read, Seek, SeekFrom};

use crate::scanner::Scanner;

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

pub(crate) type Scan<'a> = Scanner<&'a mut dyn Read>;

/// Offsets count from where the file stood at first.
pub(crate) struct Source<'a> {
    file: &'a mut dyn Seekable,
    origin: u64,
}

impl<'a> Source<'a> {
    pub(crate) fn new(file: &'a mut (impl Read + Seek)) -> io::Result<Self> {
        Ok(Self { origin: file.stream_position()?, file })
    }

    pub(crate) fn open(&mut self, offset: u64) -> io::Result<&mut dyn Read> {
        self.file.seek(SeekFrom::Start(self.origin + offset))?;
        Ok(self.file)
    }

    pub(crate) fn scan(&mut self, offset: u64) -> io::Result<Scan<'_>> {
        Ok(Scanner::new(self.open(offset)?, offset))
    }

    /// How many bytes lie from `offset` on.
    pub(crate) fn len_from(&mut self, offset: u64) -> io::Result<u64> {
        Ok(self.file.seek(SeekFrom::End(0))?.saturating_sub(self.origin + offset))
    }
}
