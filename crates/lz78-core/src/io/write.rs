//! The encoder that implements `Write`.

use std::io::{self, Write};

use lz78_bitio::{AutoFinish, write_some};

use crate::buffers::ENCODE_CHUNK_LEN;
use crate::stream::{Encoder, Options};

/// Encodes the bytes that are written to it.
///
/// **Call [`finish`](Self::finish), or use [`auto_finish`](Self::auto_finish).** Dropping this
/// writer writes nothing, which leaves a truncated stream. `.Z` has no end marker, so a truncated
/// `.Z` file decodes to shorter data with no error.
///
/// `flush` writes all the complete bytes that have been encoded. These formats cannot end a word
/// early, so the current word and up to seven bits stay buffered until more input or `finish`.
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
    /// Starts a stream. For Huffman and HC, `options` must have the input's
    /// [histogram](Options::histogram).
    pub fn new(inner: W, options: &Options) -> Self {
        Self { inner, encoder: Encoder::new(options) }
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The underlying writer. Writing to it directly will corrupt the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Ends the stream, flushes, and returns the underlying writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.inner)
    }

    /// Ends the stream and flushes. After an error such as `WouldBlock`, this can be called again.
    /// Once the stream has ended, `write` returns 0.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.encoder.end()?;
        self.flush()
    }

    /// Returns a writer that ends the stream when it is dropped.
    ///
    /// ```
    /// use std::io::Write;
    /// use lz78_core::{Format, Options, io::EncodeWriter};
    ///
    /// let mut file = Vec::new();
    /// let writer = EncodeWriter::new(&mut file, &Options::new(Format::Lzw)).auto_finish();
    /// let mut log: Box<dyn Write> = Box::new(writer);
    /// log.write_all(b"hello")?;
    /// drop(log);
    /// assert_eq!(lz78_core::decode(&file)?, b"hello");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn auto_finish(self) -> AutoFinish<Self> {
        AutoFinish::new(self, Self::try_finish)
    }

    fn drain(&mut self) -> io::Result<()> {
        self.encoder.drain(|bytes| write_some(&mut self.inner, bytes))
    }
}

impl<W: Write> Write for EncodeWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A `write` that fails must not have consumed any input, so drain before encoding.
        if self.encoder.buffered_len() >= ENCODE_CHUNK_LEN as u64 {
            self.drain()?;
        }
        let len = if self.encoder.has_ended() { 0 } else { bytes.len().min(ENCODE_CHUNK_LEN) };
        self.encoder.push(&bytes[..len])?;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        self.inner.flush()
    }
}
