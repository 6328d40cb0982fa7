//! The public encoder, which accepts input and output slices of any size.
//!
//! The [`FormatEncoder`] below it writes the header and the payload to a buffer. This layer hands
//! out that buffer's bytes, computes the checksums, and appends the trailer.

use alloc::vec::Vec;
use core::fmt;

use super::ending::LastBytes;
use super::format_encoder::FormatEncoder;
use super::options::Options;
use super::progress::Progress;
use super::trailer::Trailer;
use crate::buffers::{BitBuffer, Checksum, ENCODE_CHUNK_LEN};
use crate::error::Error;
use crate::huffman::Histogram;
use crate::lz78::EpochEnd;

/// Encodes `data` in one call. For Huffman and HC it makes the histogram itself.
///
/// # Panics
/// If `data` is too large for the format: see [`check_size`](crate::Format::check_size).
pub fn encode(data: &[u8], options: &Options) -> Vec<u8> {
    let mut histogram = Histogram::new();
    if options.format.is_huffman() {
        histogram.add(data);
    }
    let mut encoder = Encoder::new(&options.clone().histogram(histogram));
    encoder.push(data).and_then(|()| encoder.end()).unwrap_or_else(|error| panic!("{error}"));
    encoder.buffer.pending().into()
}

/// Encodes from slice to slice. The result is the same however the input and output are split.
///
/// ```
/// use lz78_core::{Encoder, Options};
///
/// let mut encoder = Encoder::new(&Options::default());
/// let (mut input, mut output, mut compressed) = (&b"abab"[..], [0; 3], Vec::new());
/// loop {
///     let progress = match input {
///         [] => encoder.finish(&mut output)?,
///         _ => encoder.encode(input, &mut output)?,
///     };
///     input = &input[progress.consumed..];
///     compressed.extend_from_slice(&output[..progress.produced]);
///     if progress.done {
///         break;
///     }
/// }
/// assert_eq!(compressed[8..], [0x85, 0x25, 0x26, 0x31, 0, 0]);
/// # Ok::<(), lz78_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Encoder {
    pub(super) format_encoder: FormatEncoder,
    /// The output that has not been handed to the caller yet.
    pub(super) buffer: BitBuffer,
    /// How many bytes of input have been encoded.
    consumed: u64,
    /// How many bytes of output have been handed to the caller.
    produced: u64,
    /// The checksums of the input so far. Huffman keeps them even if no trailer is to be written,
    /// to compare with `first_pass`.
    checksums: Option<Trailer>,
    writes_trailer: bool,
    /// For Huffman and HC, the length and CRC of the bytes that the histogram counted.
    first_pass: Option<Checksum>,
    has_histogram: bool,
    /// An error if the histogram counted more bytes than the format can hold.
    size_check: Result<(), Error>,
    /// The most recent output that has been handed to the caller.
    last_bytes: LastBytes,
    has_ended: bool,
}

impl Encoder {
    /// Starts a stream. For Huffman and HC, `options` must have the input's
    /// [histogram](Options::histogram).
    pub fn new(options: &Options) -> Self {
        let mut buffer = BitBuffer::default();
        let format_encoder = FormatEncoder::new(options, &mut buffer);
        let counted = options.histogram.as_ref().map(|histogram| histogram.digest.checksum());
        let first_pass = options.format.is_huffman().then(|| counted.unwrap_or_default());
        let checksums = (options.checksum || first_pass.is_some())
            .then(|| Trailer::new(buffer.bytes(), buffer.bit_len()));
        Self {
            format_encoder,
            buffer,
            consumed: 0,
            produced: 0,
            checksums,
            writes_trailer: options.checksum,
            first_pass,
            has_histogram: counted.is_some(),
            size_check: options.format.check_size(counted.unwrap_or_default().len),
            last_bytes: LastBytes::EMPTY,
            has_ended: false,
        }
    }

    /// Encodes until `input` is used up or `output` is full. After [`finish`](Self::finish) has
    /// been called, it consumes nothing.
    ///
    /// Only Huffman and HC can fail: with [`Error::MissingHistogram`], [`Error::InputChanged`] or
    /// [`Error::InputTooLarge`].
    pub fn encode(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        let mut progress = Progress::default();
        loop {
            let (pending, unfilled) = (self.buffer.pending(), &mut output[progress.produced..]);
            let len = pending.len().min(unfilled.len());
            unfilled[..len].copy_from_slice(&pending[..len]);
            self.consume_output(len);
            progress.produced += len;

            // Take more input only when the buffer is empty, so that the buffer stays small.
            let (rest, is_empty) = (&input[progress.consumed..], self.buffer.pending().is_empty());
            if rest.is_empty() || !is_empty || self.has_ended {
                return Ok(Progress { done: is_empty && self.has_ended, ..progress });
            }
            let chunk = &rest[..rest.len().min(ENCODE_CHUNK_LEN)];
            self.push(chunk)?;
            progress.consumed += chunk.len();
        }
    }

    /// Ends the stream, and gets the remaining output. Call it until it reports
    /// [`done`](Progress::done).
    pub fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        self.end()?;
        self.encode(&[], output)
    }

    /// Encodes all of `input` into the buffer.
    pub(crate) fn push(&mut self, input: &[u8]) -> Result<(), Error> {
        self.size_check.clone()?;
        let mut epoch_ends = Vec::new();
        self.format_encoder.encode(input, &mut self.buffer, &mut epoch_ends);
        self.count_input(input, &epoch_ends)
    }

    /// Adds `input`, which has been encoded, to the total and to the checksums.
    pub(super) fn count_input(
        &mut self,
        input: &[u8],
        epoch_ends: &[EpochEnd],
    ) -> Result<(), Error> {
        self.consumed += input.len() as u64;
        if let Some(checksums) = &mut self.checksums {
            let mut epoch_start = 0;
            for end in epoch_ends {
                checksums.current.update(&input[epoch_start..end.input_len]);
                checksums.end_entry();
                epoch_start = end.input_len;
            }
            checksums.current.update(&input[epoch_start..]);
        }
        self.check_input_len()
    }

    /// Fails if the format or the histogram does not allow for as much input as there has been.
    fn check_input_len(&self) -> Result<(), Error> {
        self.size_check.clone()?;
        match self.first_pass {
            Some(_) if self.consumed > 0 && !self.has_histogram => Err(Error::MissingHistogram),
            Some(first_pass) if self.consumed > first_pass.len => Err(Error::InputChanged),
            _ => Ok(()),
        }
    }

    /// Writes the end of the stream and any trailer to the buffer. A second call does nothing.
    pub(crate) fn end(&mut self) -> Result<(), Error> {
        if self.has_ended {
            return Ok(());
        }
        self.check_input_len()?;
        if let (Some(first_pass), Some(checksums)) = (self.first_pass, &self.checksums)
            && first_pass != checksums.current.checksum()
        {
            return Err(Error::InputChanged);
        }
        self.has_ended = true;
        let epoch_ended = self.format_encoder.finish(&mut self.buffer);
        self.buffer.pad_to_byte();

        // A Huffman payload can happen to end in bytes that look like the end of a trailer. A
        // decoder would take that for damage, unless a real trailer follows, so one is written
        // then.
        let mut last_bytes = self.last_bytes;
        last_bytes.push(self.buffer.pending());
        if (self.writes_trailer || last_bytes.look_like_footer())
            && let Some(checksums) = &mut self.checksums
        {
            // If the last pair ended an epoch, STOP is alone in a new one, which gets an entry too.
            if epoch_ended {
                checksums.end_entry();
            }
            checksums.end_entry();
            let stream_len = self.produced + self.buffer.pending().len() as u64;
            self.buffer.append(&checksums.to_bytes(stream_len));
        }
        Ok(())
    }

    /// Removes `len` bytes from the buffer, which have been handed to the caller.
    fn consume_output(&mut self, len: usize) {
        self.last_bytes.push(&self.buffer.pending()[..len]);
        self.buffer.consume(len);
        self.produced += len as u64;
    }
}

#[cfg(feature = "std")]
impl Encoder {
    pub(crate) fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The number of input bytes consumed, and the number of output bytes produced.
    pub(crate) fn totals(&self) -> (u64, u64) {
        (self.consumed, self.produced)
    }

    /// How many bytes the buffer has collected since [`drain`](Self::drain) last emptied it.
    pub(crate) fn buffered_len(&self) -> u64 {
        self.buffer.bit_len() / 8
    }

    /// Passes the buffered output to `write`, which returns how many bytes it took, until none is
    /// left. After an error this can be called again, and no byte is written twice.
    pub(crate) fn drain<E>(
        &mut self,
        mut write: impl FnMut(&[u8]) -> Result<usize, E>,
    ) -> Result<(), E> {
        while let pending @ [_, ..] = self.buffer.pending() {
            let len = write(pending)?;
            self.consume_output(len);
        }
        Ok(())
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { consumed, produced, .. } = self;
        f.debug_struct("Encoder")
            .field("consumed", consumed)
            .field("produced", produced)
            .finish_non_exhaustive()
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::stream::format::Format;

    #[test]
    fn hc_writes_nothing_for_four_gib() {
        let mut histogram = Histogram::new();
        histogram.add(b"a");
        (0..32).for_each(|_| histogram.append(&histogram.clone()));
        let mut encoder = Encoder::new(&Options::new(Format::Hc).histogram(histogram));
        assert_eq!(encoder.encode(&[], &mut [0; 99]), Ok(Progress::default()));
        assert_eq!(encoder.encode(b"a", &mut [0; 99]), Err(Error::InputTooLarge));
        assert_eq!(encoder.finish(&mut [0; 99]), Err(Error::InputTooLarge));
    }
}
