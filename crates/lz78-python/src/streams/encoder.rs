//! Compresses data that arrives over many calls, for `Compressor` and `LZ78File`.

use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::num::NonZeroUsize;

use lz78_core::Options;
use lz78_core::huffman::Histogram;
use lz78_core::io::EncodeWriter;
use pyo3::exceptions::PyValueError;
use tempfile::SpooledTempFile;

use super::parallel_encoder::ParallelEncoder;
use crate::adapters::input::{INPUT_CHUNK_LEN, InputBuffer};
use crate::interpreter::error::{to_io_error, to_os_error};

/// Huffman's input is kept in memory up to this size, and in a temporary file beyond it.
const MAX_SPOOL_MEMORY: usize = 4 << 20;

/// Encodes one stream of any format into a `W`.
pub(crate) struct StreamEncoder<W> {
    /// `None` once `finish` has been called.
    strategy: Option<Strategy<W>>,
    input_len: u64,
}

enum Strategy<W> {
    /// LZ78 or `.Z` on the calling thread.
    Serial(Box<EncodeWriter<W>>),
    /// LZ78 or `.Z` on several threads.
    Parallel(Box<ParallelEncoder>, W),
    /// Huffman or HC, which cannot write anything until they have seen all of the input.
    TwoPass(Box<FirstPass>, W),
}

/// Counts the input's symbols, and stores the input for the second pass.
struct FirstPass {
    options: Options,
    threads: NonZeroUsize,
    histogram: Histogram,
    spool: BufWriter<SpooledTempFile>,
}

impl<W: Write> StreamEncoder<W> {
    pub(crate) fn new(output: W, options: Options, threads: NonZeroUsize) -> io::Result<Self> {
        let strategy = if options.format().is_huffman() {
            let spool = BufWriter::new(SpooledTempFile::new(MAX_SPOOL_MEMORY));
            let first_pass = FirstPass { options, threads, histogram: Histogram::new(), spool };
            Strategy::TwoPass(Box::new(first_pass), output)
        } else if threads.get() > 1 {
            Strategy::Parallel(Box::new(ParallelEncoder::new(options, threads)?), output)
        } else {
            Strategy::Serial(Box::new(EncodeWriter::new(output, &options)))
        };
        Ok(Self { strategy: Some(strategy), input_len: 0 })
    }

    /// How many uncompressed bytes have been accepted.
    pub(crate) fn input_len(&self) -> u64 {
        self.input_len
    }

    pub(crate) fn output(&mut self) -> io::Result<&mut W> {
        Ok(match self.strategy.as_mut().ok_or_else(already_finished)? {
            Strategy::Serial(encoder) => encoder.get_mut(),
            Strategy::Parallel(_, output) | Strategy::TwoPass(_, output) => output,
        })
    }

    /// Compresses all of `data`. After an error the stream is still valid, and
    /// [`input_len`](Self::input_len) tells how much was accepted.
    pub(crate) fn write(&mut self, data: &InputBuffer) -> io::Result<()> {
        let strategy = self.strategy.as_mut().ok_or_else(already_finished)?;
        if let Strategy::TwoPass(first_pass, _) = strategy {
            first_pass.options.format().check_size(self.input_len + data.len() as u64)?;
        }
        let mut input = data.reader();
        while let bytes @ [_, ..] = input.fill_buf()? {
            let accepted = match strategy {
                Strategy::Serial(encoder) => encoder.write(bytes)?,
                Strategy::Parallel(encoder, output) => encoder.write(bytes, output)?,
                Strategy::TwoPass(first_pass, _) => {
                    let stored = first_pass.spool.write(bytes).map_err(spool_error)?;
                    first_pass.histogram.add(&bytes[..stored]);
                    stored
                }
            };
            input.consume(accepted);
            self.input_len += accepted as u64;
        }
        Ok(())
    }

    /// Writes the compressed bytes that are ready.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        match self.strategy.as_mut().ok_or_else(already_finished)? {
            Strategy::Serial(encoder) => encoder.flush(),
            Strategy::Parallel(encoder, output) => encoder.flush(output),
            Strategy::TwoPass(..) => Ok(()),
        }
    }

    /// Ends the stream and returns the output. Every later call fails.
    pub(crate) fn finish(&mut self) -> io::Result<W> {
        match self.strategy.take().ok_or_else(already_finished)? {
            Strategy::Serial(encoder) => encoder.finish(),
            Strategy::Parallel(encoder, mut output) => encoder.finish(&mut output).map(|()| output),
            Strategy::TwoPass(first_pass, mut output) => {
                let FirstPass { options, threads, histogram, spool } = *first_pass;
                let mut spool = spool.into_inner().map_err(|error| spool_error(error.into()))?;
                spool.rewind().map_err(spool_error)?;
                let capacity = self.input_len.min(INPUT_CHUNK_LEN as u64) as usize;
                let input = BufReader::with_capacity(capacity, spool);
                lz78_core::io::encode(input, &mut output, &options.histogram(histogram), threads)?;
                Ok(output)
            }
        }
    }
}

/// Names the temporary folder, since the caller would otherwise blame the file being written.
fn spool_error(error: io::Error) -> io::Error {
    to_io_error(to_os_error(error, Some(tempfile::env::temp_dir())))
}

fn already_finished() -> io::Error {
    to_io_error(PyValueError::new_err("the stream has been finished"))
}
