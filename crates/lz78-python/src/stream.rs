//! Encoding data that comes in parts, in one pass or in two.

use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::num::NonZeroUsize;

use lz78_core::Options;
use lz78_core::huffman::Histogram;
use lz78_core::io::EncodeWriter;
use pyo3::exceptions::PyValueError;
use tempfile::SpooledTempFile;

use crate::error::carry;
use crate::input::{Buffer, PIECE};

/// Huffman's input stays in memory up to this size.
const SPOOL_IN_MEMORY: usize = 4 << 20;

/// A stream of any format that is being written to a `W`.
pub(crate) struct Stream<W> {
    /// `None` once it has been finished.
    passes: Option<Passes<W>>,
    /// The bytes that have gone in.
    pub(crate) len: u64,
}

enum Passes<W> {
    One(Box<EncodeWriter<W>>),
    Two(Box<FirstPass>, W),
}

/// Counts the input, and keeps it for the second pass.
struct FirstPass {
    options: Options,
    histogram: Histogram,
    spool: BufWriter<SpooledTempFile>,
}

impl<W: Write> Stream<W> {
    pub(crate) fn new(output: W, options: Options) -> Self {
        let passes = if options.format().is_huffman() {
            let spool = BufWriter::new(SpooledTempFile::new(SPOOL_IN_MEMORY));
            Passes::Two(Box::new(FirstPass { options, histogram: Histogram::new(), spool }), output)
        } else {
            Passes::One(Box::new(EncodeWriter::new(output, &options)))
        };
        Self { passes: Some(passes), len: 0 }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.passes.is_none()
    }

    /// After an error, the stream holds the first `len` bytes that it was given and can go on.
    pub(crate) fn write(&mut self, data: &Buffer) -> io::Result<()> {
        let (passes, mut input) = (self.passes.as_mut().ok_or_else(finished)?, data.reader());
        if let Passes::Two(first, _) = passes {
            first.options.format().check_size(self.len + data.len() as u64)?;
        }
        while let bytes @ [_, ..] = input.fill_buf()? {
            let taken = match passes {
                Passes::One(encoder) => encoder.write(bytes)?,
                Passes::Two(first, _) => {
                    first.spool.write(bytes).inspect(|&len| first.histogram.add(&bytes[..len]))?
                }
            };
            input.consume(taken);
            self.len += taken as u64;
        }
        Ok(())
    }

    /// Passes on what is settled, and gives the output that it went to.
    pub(crate) fn flush(&mut self) -> io::Result<&mut W> {
        match self.passes.as_mut().ok_or_else(finished)? {
            Passes::One(encoder) => encoder.flush().map(|()| encoder.get_mut()),
            Passes::Two(_, output) => Ok(output),
        }
    }

    pub(crate) fn finish(&mut self) -> io::Result<W> {
        match self.passes.take().ok_or_else(finished)? {
            Passes::One(encoder) => encoder.finish(),
            Passes::Two(first, mut output) => {
                let (mut spool, options) =
                    (first.spool.into_inner()?, first.options.histogram(first.histogram));
                spool.rewind()?;
                let input = BufReader::with_capacity(self.len.min(PIECE as u64) as usize, spool);
                lz78_core::io::encode(input, &mut output, &options, NonZeroUsize::MIN)?;
                Ok(output)
            }
        }
    }
}

fn finished() -> io::Error {
    carry(PyValueError::new_err("the stream has been finished"))
}
