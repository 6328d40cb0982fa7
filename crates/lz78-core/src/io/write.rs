//! Encoding as a `Write`.

use std::io::{self, ErrorKind, Write};

use crate::bit_buffer::STEP;
use crate::{Encoder, Options};

/// Encodes what is written to it. [`finish`](Self::finish) must be called: dropping it leaves a
/// truncated stream.
///
/// `flush` passes on every whole byte that is settled. These formats have no point at which to
/// pause, so the last word and up to seven bits stay behind until more input or `finish`.
///
/// ```
/// use std::io::Write;
/// use lz78_core::{Format, Options, io::EncodeWriter};
///
/// let mut writer = EncodeWriter::new(Vec::new(), &Options::new(Format::Lz78));
/// writer.write_all(b"abab")?;
/// assert_eq!(writer.finish()?.len(), 14);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct EncodeWriter<W> {
    inner: W,
    encoder: Encoder,
}

impl<W: Write> EncodeWriter<W> {
    /// Starts a stream. For Huffman, `options` must hold the input's
    /// [histogram](Options::histogram).
    pub fn new(inner: W, options: &Options) -> Self {
        Self { inner, encoder: Encoder::new(options) }
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The underlying writer. Writing to it damages the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Ends the stream, flushes, and returns the underlying writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.encoder.end()?;
        self.flush()?;
        Ok(self.inner)
    }
}

impl<W: Write> Write for EncodeWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Draining comes first, since a write that fails must have taken nothing.
        if self.encoder.out.ready().len() >= STEP {
            drain(&mut self.encoder, &mut self.inner)?;
        }
        let len = bytes.len().min(STEP);
        self.encoder.push(&bytes[..len])?;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        drain(&mut self.encoder, &mut self.inner)?;
        self.inner.flush()
    }
}

/// Writes all that is ready. After an error it can be called again, and repeats nothing.
pub(super) fn drain(encoder: &mut Encoder, output: &mut impl Write) -> io::Result<()> {
    while let ready @ [_, ..] = encoder.out.ready() {
        match output.write(ready) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(len) => encoder.take(len),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
