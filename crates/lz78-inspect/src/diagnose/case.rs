//! The two files under examination, which are read more than once.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use lz78_core::huffman::Histogram;

use crate::scanner::Scanner;

pub(super) trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

type Scan<'a> = Scanner<&'a mut dyn Read>;

/// An offset in the encoded file, and the one in the original that goes with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) file: u64,
    pub(super) original: u64,
}

pub(super) struct Case<'a> {
    file: &'a mut dyn Source,
    original: &'a mut dyn Source,
    /// Where both stood at first. Offsets count from there.
    origin: Start,
    /// The stream under examination.
    pub(super) start: Start,
}

impl<'a> Case<'a> {
    pub(super) fn new(file: &'a mut dyn Source, original: &'a mut dyn Source) -> io::Result<Self> {
        let origin = Start { file: file.stream_position()?, original: original.stream_position()? };
        Ok(Self { file, original, origin, start: Start::default() })
    }

    /// The encoded file and the original, from the start of the stream.
    pub(super) fn open(&mut self) -> io::Result<(&mut dyn Read, &mut dyn Read)> {
        self.file.seek(SeekFrom::Start(self.origin.file + self.start.file))?;
        self.original.seek(SeekFrom::Start(self.origin.original + self.start.original))?;
        Ok((self.file, self.original))
    }

    /// The same, as scanners.
    pub(super) fn scan(&mut self) -> io::Result<(Scan<'_>, Scan<'_>)> {
        let start = self.start;
        let (file, original) = self.open()?;
        Ok((Scanner::new(file, start.file), Scanner::new(original, start.original)))
    }

    /// The size of the original from the start of the stream.
    pub(super) fn original_len(&mut self) -> io::Result<u64> {
        let end = self.original.seek(SeekFrom::End(0))?;
        Ok(end.saturating_sub(self.origin.original + self.start.original))
    }

    /// The size of the encoded file from the start of the stream.
    pub(super) fn file_len(&mut self) -> io::Result<u64> {
        Ok(self.file.seek(SeekFrom::End(0))?.saturating_sub(self.origin.file + self.start.file))
    }

    /// The histogram of the original's first `len` bytes.
    pub(super) fn histogram(&mut self, len: u64) -> io::Result<Histogram> {
        lz78_core::io::count(BufReader::new(self.open()?.1.take(len)), NonZeroUsize::MIN)
    }
}
