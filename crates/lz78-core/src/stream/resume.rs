//! The methods with which salvage restarts a [`Decoder`] after damage.

use super::decoder::Decoder;
use super::ending::LastBytes;
use super::format::{Format, Header};
use super::frame::{Stage, StreamInfo};
use crate::error::Error;
use crate::lz78::{EpochLayout, Lz78Decoder};

/// What the decoder is to expect at the offset where it resumes.
#[derive(Clone, Copy)]
pub(crate) enum ResumeAt {
    /// The header of a stream.
    Header,
    /// An epoch of the LZ78 stream whose header is at `stream_offset`.
    Epoch { stream_offset: u64 },
    /// Whatever may follow the trailer of a stream in this format.
    EndOfTrailer(Format),
}

impl Decoder {
    /// The error that has stopped the decoder, if any.
    pub(crate) fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Returns how many trailing bytes the input had, and resets that count to zero.
    pub(crate) fn take_trailing_len(&mut self) -> u64 {
        core::mem::take(&mut self.frame.trailing_len)
    }

    pub(crate) fn clear_warning(&mut self) {
        self.frame.summary.warning = None;
    }

    /// Adds a stream that was decoded elsewhere to the summary. Its `header` is `None` if damage
    /// has destroyed it.
    pub(crate) fn count_stream(&mut self, header: Option<Header>, is_verified: bool) {
        self.frame.summary.add_stream(header);
        self.frame.summary.checksums += u64::from(is_verified);
    }

    /// Clears any error, and continues with the input at `offset`.
    pub(crate) fn resume(&mut self, offset: u64, resume_at: ResumeAt) {
        self.move_to_bit(8 * offset);
        self.error = None;
        let frame = &mut self.frame;
        let old_stream = core::mem::replace(&mut frame.stream, StreamInfo::lz78_at(offset));
        frame.last_bytes = LastBytes::EMPTY;
        frame.stage = match resume_at {
            ResumeAt::Header => Stage::Header,
            ResumeAt::Epoch { stream_offset } => {
                // Within the same stream, the later epochs can still be checked against a trailer.
                let is_same_stream = old_stream.header_offset == stream_offset;
                let mut trailer = old_stream.trailer.filter(|_| is_same_stream);
                if let Some(trailer) = &mut trailer {
                    let index = EpochLayout::new(stream_offset).index_at_or_after(offset);
                    trailer.skip_to_epoch(index as usize);
                }
                frame.stream = StreamInfo { trailer, ..StreamInfo::lz78_at(stream_offset) };
                Stage::Lz78(Lz78Decoder::new(false))
            }
            ResumeAt::EndOfTrailer(format) => {
                frame.stream.format = format;
                frame.stream.allows_padding = true;
                Stage::BetweenStreams
            }
        };
    }
}
