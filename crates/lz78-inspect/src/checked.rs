//! The real decoder's verdict on an input that is being read for another purpose.

use std::io::{self, Read};

use lz78_bitio::BLOCK;
use lz78_core::{Decoder, Summary};

/// Passes its input on unchanged, and shows it to a [`Decoder`] on the way.
pub(crate) struct Checked<R> {
    input: R,
    decoder: Decoder,
    discard: Vec<u8>,
    failed: bool,
}

impl<R: Read> Checked<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { input, decoder: Decoder::new(), discard: vec![0; 32 * BLOCK], failed: false }
    }

    /// Checks what has not been read yet, and ends as decoding would.
    pub(crate) fn finish(mut self) -> io::Result<Summary> {
        while !self.failed && io::copy(&mut self.by_ref().take(BLOCK as u64), &mut io::sink())? > 0
        {
        }
        while !self.decoder.finish(&mut self.discard)?.done {}
        Ok(self.decoder.summary())
    }
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        let mut rest = &buffer[..len];
        while !rest.is_empty() && !self.failed {
            match self.decoder.decode(rest, &mut self.discard) {
                Ok(progress) => rest = &rest[progress.consumed..],
                // The decoder repeats its error in `finish`.
                Err(_) => self.failed = true,
            }
        }
        Ok(len)
    }
}
