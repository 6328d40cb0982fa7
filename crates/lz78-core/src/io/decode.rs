//! Decoding a whole input, with LZ78 epochs on several threads.

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::{vec, vec::Vec};

use lz78_bitio::BlockSize;

use super::epoch::Epochs;
use super::pipeline::with_pipeline;
use super::{fill, read_up_to};
use crate::lz78::EPOCH_BYTES;
use crate::trailer::Entry;
use crate::{Decoder, Summary};

/// An epoch that stands for more than this is left to the calling thread, which streams it.
const MAX_WAITING: usize = 16 << 20;

/// Runs `decoder` over all of `input`. Output, errors and warnings do not depend on `threads`.
/// All that precedes damage is written before the error is returned.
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
        decode_epochs(&mut input, &mut serial, threads)?;
    }
    serial.finish(input)
}

/// A decoder that writes, in whole blocks as long as it can.
pub(super) struct Serial<W> {
    pub(super) decoder: Decoder,
    pub(super) output: W,
    block: Vec<u8>,
    filled: usize,
}

impl<W: Write> Serial<W> {
    pub(super) fn new(decoder: Decoder, output: W) -> Self {
        Self { decoder, output, block: vec![0; BlockSize::default().get()], filled: 0 }
    }

    /// Decodes to the end of `input`.
    pub(super) fn finish(&mut self, mut input: impl BufRead) -> io::Result<Summary> {
        while !self.decoder.frame.done() {
            let len = self.feed(fill(&mut input)?)?;
            input.consume(len);
        }
        self.flush()?;
        Ok(self.decoder.summary())
    }

    /// Decodes `bytes`, and returns how many were consumed. No bytes means the end of the input.
    fn feed(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut consumed = 0;
        loop {
            let result = self.decoder.run(
                &bytes[consumed..],
                bytes.is_empty(),
                &mut self.block[self.filled..],
            );
            let progress = result.or_else(|error| self.flush().and(Err(error.into())))?;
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

    fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.block[..core::mem::take(&mut self.filled)])
    }
}

/// Bytes that would be an epoch if the stream goes on that far.
#[derive(Default)]
struct Guess {
    input: Vec<u8>,
    offset: u64,
    epochs: Epochs,
    entry: Option<Entry>,
}

/// Workers decode ahead of the one decoder, which takes a result in place of an epoch only when it
/// stands at that very epoch. All else, ends and damage included, it reads for itself.
fn decode_epochs(
    input: &mut impl BufRead,
    serial: &mut Serial<impl Write>,
    threads: NonZeroUsize,
) -> io::Result<()> {
    let work = |guess: &mut Guess| guess.entry = guess.epochs.keep(&guess.input, MAX_WAITING);
    with_pipeline(threads, work, |pipeline| {
        // The offset of the next byte of `input`.
        let mut offset = serial.decoder.offset();
        loop {
            // The first epochs start no threads, as there may be no more.
            let boundary = serial.decoder.frame.epoch_from(offset.max(2 * EPOCH_BYTES as u64));
            if boundary == Some(offset)
                && pipeline.len() < 2 * threads.get()
                && !fill(input)?.is_empty()
            {
                let mut guess = pipeline.reuse().unwrap_or_default();
                read_up_to(input, EPOCH_BYTES, &mut guess.input)?;
                guess.offset = offset;
                offset += guess.input.len() as u64;
                pipeline.submit(guess);
            } else if let Some(guess) = pipeline.next() {
                let entry = guess.entry.filter(|_| serial.decoder.at_epoch() == Some(guess.offset));
                if entry.is_some_and(|entry| serial.decoder.skip_epoch(entry.len, Some(entry.crc)))
                {
                    serial.flush()?;
                    serial.output.write_all(guess.epochs.kept())?;
                } else {
                    serial.feed(&guess.input)?;
                }
                pipeline.recycle(guess);
            } else {
                let bytes @ [_, ..] = fill(input)? else { return Ok(()) };
                let len = boundary.map_or(bytes.len(), |boundary| {
                    (boundary - offset).min(bytes.len() as u64) as usize
                });
                serial.feed(&bytes[..len])?;
                input.consume(len);
                offset += len as u64;
            }
        }
    })
}
