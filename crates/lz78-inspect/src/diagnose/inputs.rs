//! The encoded file and its original, which a diagnosis reads side by side many times.

use std::io::{self, BufReader, Read};
use std::num::NonZeroUsize;

use lz78_core::huffman::Histogram;

use crate::input::{DynScanner, SeekableInput};

/// Where a stream starts in the encoded file, and where its data starts in the original.
#[derive(Clone, Copy, Default)]
pub(super) struct StreamStart {
    pub(super) file: u64,
    pub(super) original: u64,
}

/// The two files being compared. Every method starts from the beginning of the current stream.
pub(super) struct Inputs<'a> {
    file: SeekableInput<'a>,
    original: SeekableInput<'a>,
    /// The start of the current stream.
    pub(super) start: StreamStart,
}

impl<'a> Inputs<'a> {
    pub(super) fn new(file: SeekableInput<'a>, original: SeekableInput<'a>) -> Self {
        Self { file, original, start: StreamStart::default() }
    }

    /// Returns readers for the encoded file and the original, in that order.
    pub(super) fn open(&mut self) -> io::Result<(&mut dyn Read, &mut dyn Read)> {
        Ok((self.file.open(self.start.file)?, self.original.open(self.start.original)?))
    }

    /// Returns scanners for the encoded file and the original, in that order.
    pub(super) fn scan(&mut self) -> io::Result<(DynScanner<'_>, DynScanner<'_>)> {
        Ok((self.file.scan(self.start.file)?, self.original.scan(self.start.original)?))
    }

    /// Returns a scanner for the encoded file.
    pub(super) fn scan_file(&mut self) -> io::Result<DynScanner<'_>> {
        self.file.scan(self.start.file)
    }

    /// Returns the number of bytes from the current stream's data to the end of the original.
    pub(super) fn original_len(&mut self) -> io::Result<u64> {
        self.original.len_from(self.start.original)
    }

    /// Returns the number of bytes from the current stream to the end of the encoded file.
    pub(super) fn file_len(&mut self) -> io::Result<u64> {
        self.file.len_from(self.start.file)
    }

    /// Counts the byte values in the first `len` bytes of the current stream's original data.
    pub(super) fn histogram(&mut self, len: u64) -> io::Result<Histogram> {
        let (_, original) = self.open()?;
        lz78_core::io::count(BufReader::new(original.take(len)), NonZeroUsize::MIN)
    }
}
