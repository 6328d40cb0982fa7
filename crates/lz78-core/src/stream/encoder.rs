//! The encoder of every format: a header, a format's bits, and perhaps a trailer.

use alloc::vec::Vec;
use core::fmt;

use super::ending::Recent;
use super::format_encoder::FormatEncoder;
use super::options::Options;
use super::progress::Progress;
use super::trailer::Trailer;
use crate::bits::{BitBuffer, Entry, STEP};
use crate::error::Error;
use crate::huffman::Histogram;
use crate::lz78::EpochEnd;

/// Encodes `data` in one call. For Huffman it makes the first pass itself.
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
    encoder.out.ready().into()
}

/// Encodes from slice to slice. How input and output are split does not change the result.
///
/// ```
/// use lz78_core::{Encoder, Format, Options};
///
/// let mut encoder = Encoder::new(&Options::new(Format::Lz78));
/// let (mut input, mut room, mut packed) = (&b"abab"[..], [0; 3], Vec::new());
/// loop {
///     let progress = match input {
///         [] => encoder.finish(&mut room)?,
///         _ => encoder.encode(input, &mut room)?,
///     };
///     input = &input[progress.consumed..];
///     packed.extend_from_slice(&room[..progress.produced]);
///     if progress.done {
///         break;
///     }
/// }
/// assert_eq!(packed[8..], [0x85, 0x25, 0x26, 0x31, 0, 0]);
/// # Ok::<(), lz78_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Encoder {
    pub(super) format: FormatEncoder,
    pub(super) out: BitBuffer,
    /// Bytes of input, and bytes taken from `out`.
    consumed: u64,
    produced: u64,
    /// Kept if it is to be written, or to be compared with what Huffman's first pass `counted`.
    trailer: Option<Trailer>,
    counted: Option<Entry>,
    has_histogram: bool,
    /// Whether the format can describe that much.
    fits: Result<(), Error>,
    checksum: bool,
    /// The last bytes taken from `out`.
    recent: Recent,
    ended: bool,
}

impl Encoder {
    /// Starts a stream. For Huffman, `options` must hold the input's
    /// [histogram](Options::histogram).
    pub fn new(options: &Options) -> Self {
        let mut out = BitBuffer::default();
        let format = FormatEncoder::new(options, &mut out);
        let histogram = options.histogram.as_ref().map(|histogram| histogram.digest.entry());
        let counted = options.format.is_huffman().then(|| histogram.unwrap_or_default());
        let trailer = (options.checksum || counted.is_some()).then(|| Trailer::new(out.contents()));
        Self {
            format,
            out,
            consumed: 0,
            produced: 0,
            trailer,
            counted,
            has_histogram: histogram.is_some(),
            fits: options.format.check_size(histogram.unwrap_or_default().len),
            checksum: options.checksum,
            recent: Recent::NONE,
            ended: false,
        }
    }

    /// Goes on until `input` is used up or `output` is full. After `finish` it consumes nothing.
    ///
    /// Only Huffman and HC can fail: with [`Error::MissingHistogram`], [`Error::InputChanged`] or
    /// [`Error::InputTooLarge`].
    pub fn encode(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        let mut progress = Progress::default();
        loop {
            let (ready, room) = (self.out.ready(), &mut output[progress.produced..]);
            let len = ready.len().min(room.len());
            room[..len].copy_from_slice(&ready[..len]);
            self.take(len);
            progress.produced += len;

            let (rest, drained) = (&input[progress.consumed..], self.out.ready().is_empty());
            if rest.is_empty() || !drained || self.ended {
                return Ok(Progress { done: drained && self.ended, ..progress });
            }
            let step = &rest[..rest.len().min(STEP)];
            self.push(step)?;
            progress.consumed += step.len();
        }
    }

    /// Ends the stream. Call it until it reports that it is [`done`](Progress::done).
    pub fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        self.end()?;
        self.encode(&[], output)
    }

    /// Encodes all of `input` into `out`.
    pub(crate) fn push(&mut self, input: &[u8]) -> Result<(), Error> {
        let mut ends = Vec::new();
        self.fits.clone()?;
        self.format.encode(input, &mut self.out, &mut ends);
        self.record(input, &ends)
    }

    /// Accounts for input that has been encoded.
    pub(super) fn record(&mut self, input: &[u8], ends: &[EpochEnd]) -> Result<(), Error> {
        self.fits.clone()?;
        self.consumed += input.len() as u64;
        if let Some(trailer) = &mut self.trailer {
            let mut start = 0;
            for end in ends {
                trailer.open.update(&input[start..end.input]);
                trailer.close();
                start = end.input;
            }
            trailer.open.update(&input[start..]);
        }
        match self.counted {
            Some(_) if self.consumed > 0 && !self.has_histogram => Err(Error::MissingHistogram),
            Some(counted) if self.consumed > counted.len => Err(Error::InputChanged),
            _ => Ok(()),
        }
    }

    /// Puts the end of the stream into `out`, once.
    pub(crate) fn end(&mut self) -> Result<(), Error> {
        if self.ended {
            return Ok(());
        }
        self.record(&[], &[])?;
        if self.counted.is_some() && self.counted != self.trailer.as_ref().map(|t| t.open.entry()) {
            return Err(Error::InputChanged);
        }
        self.ended = true;
        let ended_epoch = self.format.finish(&mut self.out);
        self.out.pad();
        // A stream that ends as a trailer does would pass for damaged, unless a true one follows.
        let mut end = self.recent;
        end.push(self.out.ready());
        if (self.checksum || end.is_foot())
            && let Some(trailer) = &mut self.trailer
        {
            if ended_epoch {
                trailer.close();
            }
            trailer.close();
            self.out.append(&trailer.to_bytes(self.produced + self.out.ready().len() as u64));
        }
        Ok(())
    }

    /// Drops `len` bytes from `out` that have been delivered.
    fn take(&mut self, len: usize) {
        self.recent.push(&self.out.ready()[..len]);
        self.out.take(len);
        self.produced += len as u64;
    }
}

#[cfg(feature = "std")]
impl Encoder {
    pub(crate) fn has_ended(&self) -> bool {
        self.ended
    }

    /// The bytes that have gone in, and those that have come out.
    pub(crate) fn totals(&self) -> (u64, u64) {
        (self.consumed, self.produced)
    }

    /// The bytes that it has buffered since the last [`drain`](Self::drain) that succeeded.
    pub(crate) fn backlog(&self) -> u64 {
        self.out.position() / 8
    }

    /// Hands `write` all that is ready, however much it takes at a time. After an error it can be
    /// called again, and repeats nothing.
    pub(crate) fn drain<E>(
        &mut self,
        mut write: impl FnMut(&[u8]) -> Result<usize, E>,
    ) -> Result<(), E> {
        while let ready @ [_, ..] = self.out.ready() {
            let len = write(ready)?;
            self.take(len);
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
