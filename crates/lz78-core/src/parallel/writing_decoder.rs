//! A [`Decoder`] joined to a writer. Threads and salvage feed it input, or bypass it with output
//! that was decoded elsewhere.

use std::io::{self, BufRead, Write};
use std::{vec, vec::Vec};

use lz78_bitio::BlockSize;

use crate::buffers::buf_read::fill_buf;
use crate::stream::{Decoder, Summary};

/// The most output that a worker keeps for one piece. A piece that decodes to more is left to the
/// [`WritingDecoder`], which streams it. Buffers grow by doubling, so this is just below a power of
/// two.
pub(super) const MAX_PIECE_OUTPUT: usize = 15 << 20;

/// A decoder that collects its output in a block, and writes the block when it is full.
pub(crate) struct WritingDecoder<W> {
    pub(crate) decoder: Decoder,
    pub(crate) output: W,
    block: Vec<u8>,
    /// The number of decoded bytes in `block`.
    filled: usize,
}

impl<W: Write> WritingDecoder<W> {
    pub(crate) fn new(decoder: Decoder, output: W) -> Self {
        Self { decoder, output, block: vec![0; BlockSize::default().get()], filled: 0 }
    }

    /// Decodes the rest of `input`, and writes all remaining output.
    pub(crate) fn finish(&mut self, mut input: impl BufRead) -> io::Result<Summary> {
        while !self.decoder.is_done() {
            let len = match fill_buf(&mut input) {
                Ok(bytes) => self.decode(bytes)?,
                Err(error) => return self.flush_and_fail(error),
            };
            input.consume(len);
        }
        self.flush()?;
        Ok(self.decoder.summary())
    }

    /// Decodes `bytes`. More input may follow.
    pub(super) fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() { Ok(()) } else { self.decode(bytes).map(drop) }
    }

    /// Writes `bytes` that a worker decoded, after any output that is still in the block.
    pub(super) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.flush()?;
        self.output.write_all(bytes)
    }

    /// Decodes `bytes`, and returns how many were consumed. An empty slice ends the input.
    fn decode(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut consumed = 0;
        loop {
            let result = self.decoder.decode_or_finish(
                &bytes[consumed..],
                bytes.is_empty(),
                &mut self.block[self.filled..],
            );
            let progress = result.or_else(|error| self.flush_and_fail(error.into()))?;
            consumed += progress.consumed;
            self.filled += progress.produced;
            if self.filled == self.block.len() {
                self.flush()?;
            }
            // The decoder delays an error until the output before it has been taken, so keep
            // calling until it produces nothing.
            if progress.produced == 0 {
                return Ok(consumed);
            }
        }
    }

    /// Writes the output that precedes `error`, and returns the error.
    pub(super) fn flush_and_fail<T>(&mut self, error: io::Error) -> io::Result<T> {
        self.flush().and(Err(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.block[..core::mem::take(&mut self.filled)])
    }
}
