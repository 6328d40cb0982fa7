//! Decoding as a `Read`.

use std::io::{self, BufRead, BufReader, Read};

use crate::bits::read::{BUFFER, fill};
use crate::stream::{Decoder, Summary};

/// Decodes a whole file as the `decode` program does: any format, joined streams, checksums.
/// Truncation is an error, never an early end.
///
/// ```
/// use std::io::Read;
/// use lz78_core::io::DecodeReader;
///
/// let file = &b"\x1f\x9d\x90\x61\xc4\x04\x1c\x28\x06"[..];
/// let mut text = String::new();
/// DecodeReader::new(file).max_size(1 << 20).read_to_string(&mut text)?;
/// assert_eq!(text, "abababab");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct DecodeReader<R>(StreamReader<BufReader<R>>);

impl<R: Read> DecodeReader<R> {
    /// Reads `inner` to its end, through a buffer of its own.
    pub fn new(inner: R) -> Self {
        Self(StreamReader {
            inner: BufReader::with_capacity(BUFFER, inner),
            decoder: Decoder::new(),
        })
    }

    /// Fails rather than give more than `bytes`.
    pub fn max_size(self, bytes: u64) -> Self {
        Self(self.0.max_size(bytes))
    }

    /// What has been decoded so far. Look at its warning once the end is reached.
    pub fn summary(&self) -> Summary {
        self.0.summary()
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        self.0.inner.get_ref()
    }

    /// The underlying reader, which is ahead by what is buffered.
    pub fn get_mut(&mut self) -> &mut R {
        self.0.inner.get_mut()
    }

    /// The underlying reader. What was read ahead is lost.
    pub fn into_inner(self) -> R {
        self.0.inner.into_inner()
    }
}

impl<R: Read> Read for DecodeReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Decodes one stream and leaves all that follows it unread, a checksum trailer too unless
/// [`verify_trailer`](Self::verify_trailer) is called.
/// A `.Z` stream has no end but that of the input.
///
/// ```
/// use lz78_core::{Format, Options, encode, io::StreamReader};
///
/// let file = [&encode(b"one", &Options::new(Format::Lz78))[..], b"rest"].concat();
/// let mut reader = StreamReader::new(&file[..]);
/// assert_eq!(std::io::read_to_string(&mut reader)?, "one");
/// assert_eq!(reader.into_inner(), b"rest");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct StreamReader<R> {
    inner: R,
    decoder: Decoder,
}

impl<R: BufRead> StreamReader<R> {
    /// Reads the stream that starts at the next byte of `inner`.
    pub fn new(inner: R) -> Self {
        Self { inner, decoder: Decoder::new().single_stream() }
    }

    /// Fails rather than give more than `bytes`.
    pub fn max_size(self, bytes: u64) -> Self {
        Self { decoder: self.decoder.max_size(bytes), ..self }
    }

    /// Also reads the stream's checksum trailer if it has one, and fails if they disagree. Call it
    /// before reading. [`Summary::checksums`] tells whether there was one.
    ///
    /// It looks at one byte after the stream, and takes `0x89` for the start of a trailer. No
    /// stream starts so. White space after the text form is passed over.
    ///
    /// ```
    /// use lz78_core::{Format, Options, encode, io::StreamReader};
    ///
    /// let options = Options::new(Format::Lz78).checksum().unwrap();
    /// let file = [encode(b"one", &options), encode(b"two", &options)].concat();
    /// let (mut rest, mut texts) = (&file[..], Vec::new());
    /// while !rest.is_empty() {
    ///     texts.push(std::io::read_to_string(StreamReader::new(&mut rest).verify_trailer())?);
    /// }
    /// assert_eq!(texts, ["one", "two"]);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn verify_trailer(self) -> Self {
        Self { decoder: self.decoder.single_stream_and_trailer(), ..self }
    }

    /// What has been decoded so far.
    pub fn summary(&self) -> Summary {
        self.decoder.summary()
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The underlying reader. Reading from it damages the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// The underlying reader, at the first byte after the stream once `read` has returned 0.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: BufRead> Read for StreamReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // What needs no more input comes first, as asking for more may block.
        let mut progress = self.decoder.decode(&[], buffer)?;
        while progress.produced == 0 && !progress.done && !buffer.is_empty() {
            let input = fill(&mut self.inner)?;
            progress = self.decoder.run(input, input.is_empty(), buffer)?;
            self.inner.consume(progress.consumed);
        }
        Ok(progress.produced)
    }
}
