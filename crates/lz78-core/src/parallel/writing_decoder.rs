//! The decoder that decides, with its output.

use std::io::{self, BufRead, Write};
use std::{vec, vec::Vec};

use lz78_bitio::BlockSize;

use crate::buffers::buf_read::fill_buf;
use crate::stream::{Decoder, Summary};

/// A decoder that writes, in whole blocks as long as it can.
pub(crate) struct WritingDecoder<W> {
    pub(crate) decoder: Decoder,
    pub(crate) output: W,
    block: Vec<u8>,
    filled: usize,
}

impl<W: Write> WritingDecoder<W> {
    pub(crate) fn new(decoder: Decoder, output: W) -> Self {
        Self { decoder, output, block: vec![0; BlockSize::default().get()], filled: 0 }
    }

    /// Decodes to the end of `input`.
    pub(crate) fn finish(&mut self, mut input: impl BufRead) -> io::Result<Summary> {
        while !self.decoder.is_done() {
            let len = match fill_buf(&mut input) {
                Ok(bytes) => self.run(bytes)?,
                Err(error) => return self.fail(error),
            };
            input.consume(len);
        }
        self.flush()?;
        Ok(self.decoder.summary())
    }

    /// Decodes `bytes`, which are not the end of the input.
    pub(super) fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() { Ok(()) } else { self.run(bytes).map(drop) }
    }

    /// Writes `bytes` that were decoded elsewhere.
    pub(super) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.flush()?;
        self.output.write_all(bytes)
    }

    /// Decodes `bytes`, and returns how many were consumed. No bytes means the end of the input.
    fn run(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut consumed = 0;
        loop {
            let result = self.decoder.decode_or_finish(
                &bytes[consumed..],
                bytes.is_empty(),
                &mut self.block[self.filled..],
            );
            let progress = result.or_else(|error| self.fail(error.into()))?;
            consumed += progress.consumed;
            self.filled += progress.produced;
            if self.filled == self.block.len() {
                self.flush()?;
            }
            // An error shows only in a call that produces nothing.
            if progress.produced == 0 {
                return Ok(consumed);
            }
        }
    }

    /// Writes what came before `error`.
    pub(super) fn fail<T>(&mut self, error: io::Error) -> io::Result<T> {
        self.flush().and(Err(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.block[..core::mem::take(&mut self.filled)])
    }
}
