//! The decoders that implement `Read`.

use std::io::{self, BufRead, BufReader, Read};

use crate::buffers::buf_read::{READ_BUFFER_LEN, fill_buf};
use crate::stream::{Decoder, Summary};

/// Decodes a whole file, as the `decode` program does. It recognises the format, reads joined
/// streams, and verifies checksums. A truncated stream is an error, except in `.Z`, which has no
/// end marker to miss.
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
            inner: BufReader::with_capacity(READ_BUFFER_LEN, inner),
            decoder: Decoder::new(),
        })
    }

    /// Makes the reader fail rather than return more than `bytes` in total.
    pub fn max_size(self, bytes: u64) -> Self {
        Self(self.0.max_size(bytes))
    }

    /// What has been decoded so far. Check its [`warning`](Summary::warning) at the end of the
    /// file.
    pub fn summary(&self) -> Summary {
        self.0.summary()
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        self.0.inner.get_ref()
    }

    /// The underlying reader. Its position is past any input that has been buffered.
    pub fn get_mut(&mut self) -> &mut R {
        self.0.inner.get_mut()
    }

    /// Returns the underlying reader. Any buffered input is lost.
    pub fn into_inner(self) -> R {
        self.0.inner.into_inner()
    }
}

impl<R: Read> Read for DecodeReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Decodes one stream, and leaves the bytes after it unread.
///
/// That includes a checksum trailer, unless [`verify_trailer`](Self::verify_trailer) is called. A
/// `.Z` stream has no end marker, so it always takes the rest of the input.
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

    /// Makes the reader fail rather than return more than `bytes` in total.
    pub fn max_size(self, bytes: u64) -> Self {
        Self { decoder: self.decoder.max_size(bytes), ..self }
    }

    /// Makes the reader also consume and verify the stream's checksum trailer, if it has one. Call
    /// this before reading. Afterwards, [`Summary::checksums`] says whether there was a trailer.
    ///
    /// The reader peeks at one byte after the stream, and treats `0x89` as the start of a trailer.
    /// No stream starts with that byte. Whitespace after LZ78's text form is consumed.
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

    /// The underlying reader. Reading from it directly will corrupt the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// Returns the underlying reader. Once `read` has returned 0, it is at the first byte after the
    /// stream.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: BufRead> Read for StreamReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Reading may block, so first return any output that needs no more input.
        let mut progress = self.decoder.decode(&[], buffer)?;
        while progress.produced == 0 && !progress.done && !buffer.is_empty() {
            let input = fill_buf(&mut self.inner)?;
            progress = self.decoder.decode_or_finish(input, input.is_empty(), buffer)?;
            self.inner.consume(progress.consumed);
        }
        Ok(progress.produced)
    }
}
