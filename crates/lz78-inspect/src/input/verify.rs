//! Runs the real decoder alongside the parser, so that both always agree on whether a file is
//! valid.

use std::io::{self, Read};

use lz78_bitio::BLOCK;
use lz78_core::{Decoder, Summary};

/// A reader that also feeds every byte that it returns to a [`Decoder`].
pub(crate) struct VerifyingReader<R> {
    input: R,
    decoder: Decoder,
    /// Receives the decoded bytes, which are never used.
    scratch: Vec<u8>,
    failed: bool,
}

impl<R: Read> VerifyingReader<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { input, decoder: Decoder::new(), scratch: vec![0; 32 * BLOCK], failed: false }
    }

    /// Decodes the rest of the input, and returns the decoder's summary or error.
    pub(crate) fn finish(mut self) -> io::Result<Summary> {
        while !self.failed {
            // Reading is what feeds the decoder.
            if io::copy(&mut self.by_ref().take(BLOCK as u64), &mut io::sink())? == 0 {
                break;
            }
        }
        while !self.decoder.finish(&mut self.scratch)?.done {}
        Ok(self.decoder.summary())
    }
}

impl<R: Read> Read for VerifyingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        let mut rest = &buffer[..len];
        while !rest.is_empty() && !self.failed {
            match self.decoder.decode(rest, &mut self.scratch) {
                Ok(progress) => rest = &rest[progress.consumed..],
                // The decoder repeats its error in `finish`.
                Err(_) => self.failed = true,
            }
        }
        Ok(len)
    }
}
