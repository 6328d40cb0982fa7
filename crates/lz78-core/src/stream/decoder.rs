//! The decoder of every format, for any split of input and output.
//!
//! The stages work on whole items and need room to spare. This layer gives them both: it holds
//! back input that ends inside an item, and output that did not fit.

use alloc::vec::Vec;
use core::fmt;

use lz78_bitio::BLOCK;

use super::frame::{Extent, Frame, Step};
use super::progress::Progress;
use super::summary::Summary;
use crate::bits::{MAX_ITEM, Pause};
use crate::error::Error;

/// Decodes a whole file in one call. It sets no limit on the output and drops any
/// [`Warning`](crate::Warning): for input that you do not trust, use a [`Decoder`].
pub fn decode(mut data: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut decoder, mut output, mut len) = (Decoder::new(), Vec::new(), 0);
    loop {
        output.resize(len + len.clamp(1 << 12, 1 << 20), 0);
        let progress = decoder.run(data, data.is_empty(), &mut output[len..])?;
        data = &data[progress.consumed..];
        len += progress.produced;
        if progress.done {
            output.truncate(len);
            return Ok(output);
        }
    }
}

/// Decodes from slice to slice. It recognises the format, reads joined streams, and verifies
/// checksum trailers. How input and output are split changes neither the output nor the error.
///
/// All that precedes damage is produced first. The next call fails, and so does every later one.
///
/// ```
/// use lz78_core::Decoder;
///
/// let (mut decoder, mut room) = (Decoder::new().max_size(1000), [0; 100]);
/// let first = decoder.decode(b"\x1f\x9d\x90\x61\xc4\x04\x1c\x28\x06", &mut room)?;
/// let last = decoder.finish(&mut room[first.produced..])?;
/// assert!(last.done);
/// assert_eq!(&room[..first.produced + last.produced], b"abababab");
/// # Ok::<(), lz78_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder {
    pub(super) frame: Frame,
    /// Input that was consumed and is less than an item.
    pub(super) held: Vec<u8>,
    /// Output that did not fit, of which `delivered` bytes have since been.
    spill: Vec<u8>,
    delivered: usize,
    pub(super) error: Option<Error>,
}

impl Decoder {
    /// A decoder for a whole file.
    pub fn new() -> Self {
        Self { frame: Frame::new(), held: Vec::new(), spill: Vec::new(), delivered: 0, error: None }
    }

    /// Fails with [`Error::TooLarge`] rather than produce more than `bytes`.
    pub fn max_size(mut self, bytes: u64) -> Self {
        self.frame.max_size = bytes;
        self
    }

    /// Is done at the end of the first stream, and consumes nothing after it, not even a checksum
    /// trailer.
    pub fn single_stream(mut self) -> Self {
        self.frame.extent = Extent::Stream;
        self
    }

    /// Is done after the first stream and the checksum trailer that it may have.
    #[cfg(feature = "std")]
    pub(crate) fn single_stream_and_trailer(mut self) -> Self {
        self.frame.extent = Extent::StreamAndTrailer;
        self
    }

    /// Goes on until `input` is used up or `output` is full.
    pub fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        self.run(input, false, output)
    }

    /// Says that the input has ended. Call it until it reports that it is [`done`](Progress::done).
    pub fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        self.run(&[], true, output)
    }

    /// What has been decoded so far.
    pub fn summary(&self) -> Summary {
        let summary = self.frame.summary;
        let waiting = self.spill.len() - self.delivered;
        Summary { uncompressed: summary.uncompressed - waiting as u64, ..summary }
    }

    /// `last` goes only with an empty `input`.
    pub(crate) fn run(
        &mut self,
        input: &[u8],
        last: bool,
        output: &mut [u8],
    ) -> Result<Progress, Error> {
        let mut total = Progress::default();
        while self.advance(input, last, output, &mut total) {}
        self.conclude(total)
    }

    /// Makes one step from where `total` says, and adds to it. `true` if another may get further.
    pub(crate) fn advance(
        &mut self,
        input: &[u8],
        last: bool,
        output: &mut [u8],
        total: &mut Progress,
    ) -> bool {
        let (input, room) = (&input[total.consumed..], &mut output[total.produced..]);
        if let waiting @ [_, ..] = &self.spill[self.delivered..] {
            let len = waiting.len().min(room.len());
            room[..len].copy_from_slice(&waiting[..len]);
            self.delivered += len;
            total.produced += len;
            return len == waiting.len();
        }
        if self.error.is_some() || self.frame.done() {
            return false;
        }

        let mut step = self.step(input, last, room);
        total.produced += step.produced;
        if let Ok(Pause::Full(needed)) = step.pause {
            total.consumed += step.consumed;
            if step.produced == room.len() {
                return false;
            }
            let mut spill = core::mem::take(&mut self.spill);
            // With room to spare, so that one batch of words serves many small calls.
            spill.resize(needed.max(BLOCK), 0);
            step = self.step(&input[step.consumed..], last, &mut spill);
            spill.truncate(step.produced);
            (self.spill, self.delivered) = (spill, 0);
        }
        total.consumed += step.consumed;
        let starved = step.pause == Ok(Pause::Hungry) && self.is_drained();
        self.error = step.pause.err();
        !starved
    }

    /// The result of a call that got as far as `total`.
    pub(crate) fn conclude(&self, total: Progress) -> Result<Progress, Error> {
        let drained = self.is_drained();
        match &self.error {
            Some(error) if drained && total.produced == 0 => Err(error.clone()),
            error => {
                Ok(Progress { done: drained && error.is_none() && self.frame.done(), ..total })
            }
        }
    }

    /// Whether all that was decoded has been delivered.
    pub(super) fn is_drained(&self) -> bool {
        self.delivered == self.spill.len()
    }

    #[cfg(feature = "std")]
    pub(super) fn drop_undelivered(&mut self) {
        self.delivered = self.spill.len();
    }

    /// Runs a stage on what is held and then `input`. It is hungry only once all of `input` is
    /// consumed.
    fn step(&mut self, input: &[u8], last: bool, room: &mut [u8]) -> Step {
        let held = self.held.len();
        if held == 0 {
            let step = self.frame.step(input, last, room);
            if step.pause != Ok(Pause::Hungry) {
                return step;
            }
            self.held.extend(&input[step.consumed..]);
            return Step { consumed: input.len(), ..step };
        }

        // Lend enough to finish the item, then give back what the stage did not read.
        let lent = input.len().min(MAX_ITEM);
        self.held.extend(&input[..lent]);
        let step = self.frame.step(&self.held, last, room);
        let hungry = step.pause == Ok(Pause::Hungry);
        let kept =
            if hungry && lent == input.len() { held + lent } else { held.max(step.consumed) };
        self.held.truncate(kept);
        self.held.drain(..step.consumed);
        let pause = if hungry && lent < input.len() { Ok(Pause::Again) } else { step.pause };
        Step { consumed: kept - held, pause, ..step }
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("summary", &self.summary())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
