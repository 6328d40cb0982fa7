//! Compresses LZ78 or `.Z` on several threads, from data that arrives over many calls.

use std::io::{self, BufRead, Cursor, Write};
use std::mem;
use std::num::NonZeroUsize;

use lz78_core::Options;

use super::background::{BackgroundCodec, CHUNK_LEN, Event};

/// Writes the same bytes as `lz78_core::io::encode` does with the same number of threads.
pub(super) struct ParallelEncoder {
    codec: BackgroundCodec<()>,
    /// Input that has not been sent to the codec yet.
    input: Vec<u8>,
    /// Output that has been received but not written yet. It survives a failed write.
    unwritten: Cursor<Vec<u8>>,
}

impl ParallelEncoder {
    pub(super) fn new(options: Options, threads: NonZeroUsize) -> io::Result<Self> {
        let codec = BackgroundCodec::spawn(move |input, output| {
            lz78_core::io::encode(input, output, &options, threads).map(drop)
        })?;
        Ok(Self { codec, input: Vec::new(), unwritten: Cursor::default() })
    }

    /// Accepts some of `bytes`, and returns how many. After an error, none have been accepted.
    pub(super) fn write(&mut self, bytes: &[u8], output: &mut impl Write) -> io::Result<usize> {
        if self.input.len() == CHUNK_LEN {
            self.send_input(output)?;
        }
        self.input.write(&bytes[..bytes.len().min(CHUNK_LEN - self.input.len())])
    }

    /// Writes the output that is ready. Data that is still being compressed is written later.
    pub(super) fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.write_output(output)
    }

    pub(super) fn finish(mut self, output: &mut impl Write) -> io::Result<()> {
        if !self.input.is_empty() {
            self.send_input(output)?;
        }
        // `input` is empty now, and an empty chunk marks the end.
        self.send_input(output)?;
        self.write_output(output)
    }

    fn send_input(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.write_output(output)?;
        self.codec.send_input(mem::take(&mut self.input));
        Ok(())
    }

    /// Writes the codec's output until the codec asks for input or finishes.
    fn write_output(&mut self, output: &mut impl Write) -> io::Result<()> {
        loop {
            while let bytes @ [_, ..] = self.unwritten.fill_buf()? {
                let written = output.write(bytes)?;
                self.unwritten.consume(written);
            }
            match self.codec.next_event()? {
                Event::Output(bytes) => self.unwritten = Cursor::new(bytes),
                Event::NeedsInput => return Ok(()),
                Event::Finished(result) => return result,
            }
        }
    }
}
