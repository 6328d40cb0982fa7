//! Decoding a whole input, with LZ78 and Huffman on several threads.

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::{vec, vec::Vec};

use lz78_bitio::BlockSize;

use super::pipeline::{Jobs, with_pipeline};
use super::speculation::{Guess, next_piece};
use crate::io::{fill, read_up_to};
use crate::{Decoder, Summary};

/// The first bytes of an input start no threads, as there may be no more.
const SMALL: u64 = 256 << 10;

/// Runs `decoder` over all of `input`. Output, errors and warnings do not depend on `threads`.
/// All that precedes damage or a failing read is written before the error is returned.
///
/// ```
/// use std::num::NonZeroUsize;
/// use lz78_core::{Decoder, Format, Options, encode, io};
///
/// let (packed, mut data) = (encode(b"abab", &Options::new(Format::Lz78)), Vec::new());
/// let summary = io::decode(&packed[..], &mut data, Decoder::new(), NonZeroUsize::MIN)?;
/// assert_eq!((&data[..], summary.warning), (&b"abab"[..], None));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn decode(
    mut input: impl BufRead,
    output: impl Write,
    decoder: Decoder,
    threads: NonZeroUsize,
) -> io::Result<Summary> {
    let mut serial = Serial::new(decoder, output);
    if threads.get() > 1 && !serial.decoder.frame.single_stream {
        decode_pieces(&mut input, &mut serial, threads).or_else(|error| serial.fail(error))?;
    }
    serial.finish(input)
}

/// A decoder that writes, in whole blocks as long as it can.
pub(crate) struct Serial<W> {
    pub(crate) decoder: Decoder,
    pub(crate) output: W,
    block: Vec<u8>,
    filled: usize,
}

impl<W: Write> Serial<W> {
    pub(crate) fn new(decoder: Decoder, output: W) -> Self {
        Self { decoder, output, block: vec![0; BlockSize::default().get()], filled: 0 }
    }

    /// Decodes to the end of `input`.
    pub(crate) fn finish(&mut self, mut input: impl BufRead) -> io::Result<Summary> {
        while !self.decoder.frame.done() {
            let len = match fill(&mut input) {
                Ok(bytes) => self.run(bytes)?,
                Err(error) => return self.fail(error),
            };
            input.consume(len);
        }
        self.flush()?;
        Ok(self.decoder.summary())
    }

    /// Decodes `bytes`, which are not the end of the input.
    pub(crate) fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() { Ok(()) } else { self.run(bytes).map(drop) }
    }

    /// Writes `bytes` that were decoded elsewhere.
    pub(crate) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.flush()?;
        self.output.write_all(bytes)
    }

    /// Decodes `bytes`, and returns how many were consumed. No bytes means the end of the input.
    fn run(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut consumed = 0;
        loop {
            let result = self.decoder.run(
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
    fn fail<T>(&mut self, error: io::Error) -> io::Result<T> {
        self.flush().and(Err(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.block[..core::mem::take(&mut self.filled)])
    }
}

/// Workers decode ahead of the one decoder, which takes a result only when it has come to the very
/// state that the worker assumed. All else, ends and damage included, it reads for itself.
fn decode_pieces(
    input: &mut impl BufRead,
    serial: &mut Serial<impl Write>,
    threads: NonZeroUsize,
) -> io::Result<()> {
    with_pipeline(threads, Jobs::Short, Guess::decode, |pipeline| {
        // The offset of the next byte of `input`.
        let mut offset = serial.decoder.offset();
        // How `input` ended. That counts only once all before it has been decoded.
        let mut end = None;
        loop {
            let piece = next_piece(&serial.decoder.frame, offset.max(SMALL));
            if let Some((_, len)) = piece.filter(|&(start, _)| start == offset)
                && pipeline.len() < Jobs::Short.depth(threads)
                && end.is_none()
            {
                let mut guess = pipeline.reuse().unwrap_or_default();
                let result = read_up_to(input, len, &mut guess.input);
                end = (guess.input.len() < len).then_some(result);
                guess.aim(&serial.decoder.frame, offset);
                offset += guess.input.len() as u64;
                pipeline.submit(guess);
            } else if let Some(guess) = pipeline.next() {
                guess.settle(serial)?;
                pipeline.recycle(guess);
            } else if let Some(result) = end {
                return result;
            } else {
                let bytes @ [_, ..] = fill(input)? else { return Ok(()) };
                let gap = piece.map_or(u64::MAX, |(start, _)| start - offset);
                let len = gap.min(bytes.len() as u64) as usize;
                serial.feed(&bytes[..len])?;
                input.consume(len);
                offset += len as u64;
            }
        }
    })
}
