//! The two files under examination.

use std::io::{self, BufReader, Read};
use std::num::NonZeroUsize;

use lz78_core::huffman::Histogram;

use crate::source::{Scan, Source};

/// An offset in the encoded file, and the one in the original that goes with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) file: u64,
    pub(super) original: u64,
}

pub(super) struct Case<'a> {
    file: Source<'a>,
    original: Source<'a>,
    /// The stream under examination.
    pub(super) start: Start,
}

impl<'a> Case<'a> {
    pub(super) fn new(file: Source<'a>, original: Source<'a>) -> Self {
        Self { file, original, start: Start::default() }
    }

    /// The encoded file and the original, from the start of the stream.
    pub(super) fn open(&mut self) -> io::Result<(&mut dyn Read, &mut dyn Read)> {
        Ok((self.file.open(self.start.file)?, self.original.open(self.start.original)?))
    }

    /// The same, as scanners.
    pub(super) fn scan(&mut self) -> io::Result<(Scan<'_>, Scan<'_>)> {
        Ok((self.file.scan(self.start.file)?, self.original.scan(self.start.original)?))
    }

    /// The size of the original from the start of the stream.
    pub(super) fn original_len(&mut self) -> io::Result<u64> {
        self.original.len_from(self.start.original)
    }

    /// The size of the encoded file from the start of the stream.
    pub(super) fn file_len(&mut self) -> io::Result<u64> {
        self.file.len_from(self.start.file)
    }

    /// The histogram of the original's first `len` bytes.
    pub(super) fn histogram(&mut self, len: u64) -> io::Result<Histogram> {
        lz78_core::io::count(BufReader::new(self.open()?.1.take(len)), NonZeroUsize::MIN)
    }
}
