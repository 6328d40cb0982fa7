//! The public decoder, which accepts input and output slices of any size.
//!
//! The [`FrameDecoder`] below it reads only whole items and writes only whole words. This layer
//! hides that with two small buffers: one for input that ends in the middle of an item, and one for
//! output that does not fit in the caller's slice.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use lz78_bitio::BLOCK;

use super::frame::{FrameDecoder, StepResult, StopAfter};
use super::progress::Progress;
use super::summary::Summary;
use crate::buffers::{MAX_ITEM_LEN, Status};
use crate::error::Error;

/// Decodes a whole file in one call.
///
/// This sets no limit on the size of the output, and discards any [`Warning`](crate::Warning). For
/// input that you do not trust, use a [`Decoder`].
pub fn decode(mut data: &[u8]) -> Result<Vec<u8>, Error> {
    let mut decoder = Decoder::new();
    let (mut output, mut len) = (Vec::new(), 0);
    loop {
        output.resize(len + len.clamp(4 << 10, 1 << 20), 0);
        let progress = decoder.decode_or_finish(data, data.is_empty(), &mut output[len..])?;
        data = &data[progress.consumed..];
        len += progress.produced;
        if progress.done {
            output.truncate(len);
            return Ok(output);
        }
    }
}

/// Decodes from slice to slice. It recognises the format, reads joined streams, and verifies
/// checksum trailers. The result is the same however the input and output are split.
///
/// If the input is damaged, the decoder first produces all the output that comes before the damage.
/// The call after that fails, and so does every later call.
///
/// ```
/// use lz78_core::Decoder;
///
/// let mut decoder = Decoder::new().max_size(1000);
/// let mut output = [0; 100];
/// let first = decoder.decode(b"\x1f\x9d\x90\x61\xc4\x04\x1c\x28\x06", &mut output)?;
/// let last = decoder.finish(&mut output[first.produced..])?;
/// assert!(last.done);
/// assert_eq!(&output[..first.produced + last.produced], b"abababab");
/// # Ok::<(), lz78_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder {
    pub(super) frame: FrameDecoder,
    /// The start of an incomplete item. The caller has been told that these bytes were consumed.
    pub(super) partial_input: Vec<u8>,
    /// Output that did not fit in the caller's slice. The bytes at `not_returned` have yet to be
    /// returned.
    overflow: Vec<u8>,
    not_returned: Range<usize>,
    /// The error to return once all the output before it has been returned.
    pub(super) error: Option<Error>,
}

impl Decoder {
    /// A decoder for a whole file.
    pub fn new() -> Self {
        Self {
            frame: FrameDecoder::new(),
            partial_input: Vec::new(),
            overflow: Vec::new(),
            not_returned: 0..0,
            error: None,
        }
    }

    /// Makes the decoder fail with [`Error::TooLarge`] rather than produce more than `bytes`.
    pub fn max_size(mut self, bytes: u64) -> Self {
        self.frame.max_size = bytes;
        self
    }

    /// Makes the decoder stop at the end of the first stream. It consumes nothing after that, not
    /// even a checksum trailer.
    pub fn single_stream(mut self) -> Self {
        self.frame.stop_after = StopAfter::FirstStream;
        self
    }

    /// Makes the decoder stop after the first stream and its checksum trailer, if it has one.
    #[cfg(feature = "std")]
    pub(crate) fn single_stream_and_trailer(mut self) -> Self {
        self.frame.stop_after = StopAfter::FirstStreamAndTrailer;
        self
    }

    /// Decodes until `input` is used up or `output` is full.
    pub fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        self.decode_or_finish(input, false, output)
    }

    /// Tells the decoder that the input has ended, and gets the remaining output. Call it until it
    /// reports [`done`](Progress::done).
    pub fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        self.decode_or_finish(&[], true, output)
    }

    /// What has been decoded so far.
    pub fn summary(&self) -> Summary {
        let summary = self.frame.summary;
        Summary { uncompressed: summary.uncompressed - self.not_returned.len() as u64, ..summary }
    }

    /// [`decode`](Self::decode), or with `is_end` and an empty `input`, [`finish`](Self::finish).
    pub(crate) fn decode_or_finish(
        &mut self,
        input: &[u8],
        is_end: bool,
        output: &mut [u8],
    ) -> Result<Progress, Error> {
        let mut progress = Progress::default();
        while self.advance(input, is_end, output, &mut progress) {}
        self.result(progress)
    }

    /// Makes one step, which never goes past the end of an epoch or a stage. It continues from the
    /// positions in `progress`, and updates them. Returns `true` if another step may get further.
    pub(crate) fn advance(
        &mut self,
        input: &[u8],
        is_end: bool,
        output: &mut [u8],
        progress: &mut Progress,
    ) -> bool {
        let (input, output) = (&input[progress.consumed..], &mut output[progress.produced..]);

        // 1. Output that is left over from an earlier step comes first.
        if let left_over @ [_, ..] = &self.overflow[self.not_returned.clone()] {
            let len = left_over.len().min(output.len());
            output[..len].copy_from_slice(&left_over[..len]);
            self.not_returned.start += len;
            progress.produced += len;
            return len == left_over.len();
        }
        if self.error.is_some() || self.frame.is_done() {
            return false;
        }

        // 2. Decode straight into the caller's slice.
        let mut step = self.step_frame(input, is_end, output);
        progress.produced += step.produced;

        // 3. If the slice has some space left, but not enough for the next item, decode into
        //    `overflow` instead. That buffer is at least a block, so it serves many small calls.
        if let Ok(Status::NeedsOutput(needed)) = step.status {
            progress.consumed += step.consumed;
            if step.produced == output.len() {
                return false;
            }
            let mut overflow = core::mem::take(&mut self.overflow);
            overflow.resize(needed.max(BLOCK), 0);
            step = self.step_frame(&input[step.consumed..], is_end, &mut overflow);
            (self.overflow, self.not_returned) = (overflow, 0..step.produced);
        }
        progress.consumed += step.consumed;
        let needs_input = step.status == Ok(Status::NeedsInput) && !self.has_overflow();
        self.error = step.status.err();
        !needs_input
    }

    /// The result to return from a call that has made this `progress`. An error is held back until
    /// a call has no output to return.
    pub(crate) fn result(&self, progress: Progress) -> Result<Progress, Error> {
        match &self.error {
            Some(error) if !self.has_overflow() && progress.produced == 0 => Err(error.clone()),
            error => {
                let done = !self.has_overflow() && error.is_none() && self.frame.is_done();
                Ok(Progress { done, ..progress })
            }
        }
    }

    /// Whether some output has been decoded but not yet returned.
    pub(super) fn has_overflow(&self) -> bool {
        !self.not_returned.is_empty()
    }

    /// Discards the buffered input and output, before a move to another place in the file.
    #[cfg(feature = "std")]
    pub(super) fn discard_buffers(&mut self) {
        self.partial_input.clear();
        self.not_returned = 0..0;
    }

    /// Runs the frame decoder on `partial_input` followed by `input`. The status is `NeedsInput`
    /// only if all of `input` has been consumed.
    fn step_frame(&mut self, input: &[u8], is_end: bool, output: &mut [u8]) -> StepResult {
        let old_len = self.partial_input.len();
        if old_len == 0 {
            let step = self.frame.step(input, is_end, output);
            if step.status != Ok(Status::NeedsInput) {
                return step;
            }
            self.partial_input.extend(&input[step.consumed..]);
            return StepResult { consumed: input.len(), ..step };
        }

        // Copy enough of `input` to complete the item, and decode from that copy.
        let copied = input.len().min(MAX_ITEM_LEN);
        self.partial_input.extend(&input[..copied]);
        let step = self.frame.step(&self.partial_input, is_end, output);
        let needs_input = step.status == Ok(Status::NeedsInput);

        // Copied bytes that were not decoded do not count as consumed, so that the next step can
        // read them from `input` directly. The exception is when `input` has nothing more to add.
        let consumed = if needs_input && copied == input.len() {
            copied
        } else {
            step.consumed.saturating_sub(old_len)
        };
        self.partial_input.truncate(old_len + consumed);
        self.partial_input.drain(..step.consumed);
        let status =
            if needs_input && copied < input.len() { Ok(Status::CallAgain) } else { step.status };
        StepResult { consumed, status, ..step }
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
