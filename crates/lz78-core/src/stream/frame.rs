//! The state machine that decodes the parts of a file in order. Each part is a [`Stage`]:
//!
//! ```text
//!    ┌────────────────────── another stream ──────────────────────┐
//!    ▼                                                            │
//! Header ─▶ Lz78 or Huffman ─▶ AfterPayload ─▶ (Trailer) ─▶ BetweenStreams ─▶ Trailing ─▶ Done
//!    └────▶ Lzw ─▶ Done
//! ```
//!
//! It also counts the output, enforces the size limit, and computes the checksums.

use alloc::vec::Vec;

use lz78_bitio::FileHeader;

use super::ending::{LastBytes, TrailingBytes, partial_code_warning};
use super::format::{Format, Header};
use super::summary::Summary;
use super::trailer::{FOOTER_LEN, StreamOffsets, TRAILER_MARK, Trailer};
use crate::buffers::{Input, Output, Status};
use crate::error::{Check, Error, Part};
use crate::huffman::{HuffmanDecoder, Preamble};
use crate::lz78::{self, EpochLayout, Lz78Decoder, Lz78Words};
use crate::lzw::{self, LzwDecoder};

/// The part of the file that the next input belongs to.
#[derive(Clone)]
pub(super) enum Stage {
    Header,
    Lz78(Lz78Decoder),
    Huffman(HuffmanDecoder),
    Lzw(LzwDecoder),
    /// A trailer may come next.
    AfterPayload,
    /// Collecting the `stored` trailer, to compare with the `expected` one.
    Trailer {
        expected: Trailer,
        stored: Vec<u8>,
    },
    /// Another stream may come next.
    BetweenStreams,
    Trailing(TrailingBytes),
    Done,
}

/// What is known about the current stream, or about the last one if it has ended.
#[derive(Clone)]
pub(super) struct StreamInfo {
    pub(super) format: Format,
    pub(super) is_text: bool,
    pub(super) header_offset: u64,
    pub(super) payload_offset: u64,
    /// The trailer computed from the output so far. `None` if there will be none to compare with.
    pub(super) trailer: Option<Trailer>,
    /// Zeros after this stream are padding, and cannot be lost data.
    pub(super) allows_padding: bool,
}

impl StreamInfo {
    /// A binary LZ78 stream about which only the offset is known.
    pub(super) fn lz78_at(header_offset: u64) -> Self {
        Self {
            format: Format::Lz78,
            is_text: false,
            header_offset,
            payload_offset: EpochLayout::new(header_offset).offset(0),
            trailer: None,
            allows_padding: false,
        }
    }
}

/// Where decoding stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StopAfter {
    FirstStream,
    #[cfg(feature = "std")]
    FirstStreamAndTrailer,
    WholeFile,
}

/// What one call to [`FrameDecoder::step`] did. The output is valid even if `status` is an error.
pub(super) struct StepResult {
    pub(super) consumed: usize,
    pub(super) produced: usize,
    pub(super) status: Result<Status, Error>,
}

/// Decodes a file one stage at a time. It reads only whole items and writes only whole words.
#[derive(Clone)]
pub(super) struct FrameDecoder {
    pub(super) stage: Stage,
    pub(super) stream: StreamInfo,
    /// LZ78's dictionary. It is kept here so that joined streams reuse its memory.
    words: Option<Lz78Words>,
    /// How many bits at the start of the next input have been read already, or are padding.
    pub(super) skip_bits: u64,
    pub(super) last_bytes: LastBytes,
    /// How many trailing bytes the input had. It is set when the input ends.
    pub(super) trailing_len: u64,
    pub(super) summary: Summary,
    pub(super) max_size: u64,
    /// Fail as soon as a Huffman header states a size above `max_size`, without decoding first.
    pub(super) checks_stated_size: bool,
    pub(super) stop_after: StopAfter,
}

impl FrameDecoder {
    pub(super) fn new() -> Self {
        Self {
            stage: Stage::Header,
            stream: StreamInfo::lz78_at(0),
            words: None,
            skip_bits: 0,
            last_bytes: LastBytes::EMPTY,
            trailing_len: 0,
            summary: Summary::default(),
            max_size: u64::MAX,
            checks_stated_size: true,
            stop_after: StopAfter::WholeFile,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    /// Runs the current stage on `bytes` as far as it can go, and writes any output to `buffer`.
    /// `is_last` says that no input follows `bytes`.
    pub(super) fn step(&mut self, bytes: &[u8], is_last: bool, buffer: &mut [u8]) -> StepResult {
        let mut input = Input::new(bytes, self.skip_bits, self.summary.compressed, is_last);
        let mut output = Output { bytes: buffer, len: 0 };
        // `.Z` is left out because its payload has neither an end nor a trailer.
        let in_payload = matches!(self.stage, Stage::Lz78(_) | Stage::Huffman(_));
        let mut status = self.run_stage(&mut input, &mut output);

        // Account for the output.
        let allowed = self.max_size.saturating_sub(self.summary.uncompressed);
        if output.len as u64 > allowed {
            output.len = allowed as usize;
            status = Err(Error::TooLarge { limit: self.max_size });
        }
        self.summary.uncompressed += output.len as u64;
        if in_payload && let Some(trailer) = &mut self.stream.trailer {
            trailer.current.update(&output.bytes[..output.len]);
            if matches!(status, Ok(Status::EndOfEpoch | Status::EndOfStage)) {
                trailer.end_entry();
            }
        }

        // Account for the input. A payload is padded to a whole byte.
        let payload_ended = in_payload && status == Ok(Status::EndOfStage);
        if payload_ended {
            input.bits.skip(input.bits.position().next_multiple_of(8) - input.bits.position());
        }
        let (consumed, skip_bits) = input.consumed();
        self.skip_bits = skip_bits;
        self.summary.compressed += consumed as u64;
        self.last_bytes.push(&bytes[..consumed]);

        if payload_ended {
            self.end_payload();
        }
        StepResult { consumed, produced: output.len, status }
    }

    fn run_stage(&mut self, input: &mut Input, output: &mut Output) -> Result<Status, Error> {
        match &mut self.stage {
            Stage::Header => self.read_header(input),
            Stage::Lz78(decoder) => {
                decoder.decode(self.words.get_or_insert_default(), input, output)
            }
            Stage::Huffman(decoder) => decoder.decode(input, output),
            Stage::Lzw(decoder) => match decoder.decode(input, output)? {
                // A `.Z` stream ends where the input does.
                Status::NeedsInput if input.is_last => {
                    self.summary.warning = partial_code_warning(input);
                    input.bits.skip(input.bits.remaining());
                    self.enter(Stage::Done)
                }
                status => Ok(status),
            },
            Stage::AfterPayload => self.look_for_trailer(input),
            Stage::Trailer { expected, stored } => {
                let bytes = input.bits.rest();
                let len = bytes.len().min(expected.stored_len() - stored.len());
                stored.extend(&bytes[..len]);
                input.skip_bytes(len);
                let is_complete = stored.len() == expected.stored_len();
                // A truncated trailer is compared too, because a mismatch is the more useful error.
                if is_complete || input.is_last {
                    let offsets = StreamOffsets {
                        header: self.stream.header_offset,
                        payload: self.stream.payload_offset,
                        trailer: input.offset() - stored.len() as u64,
                    };
                    expected.verify(stored, offsets)?;
                }
                if !is_complete {
                    return input.incomplete(Part::Trailer);
                }
                self.summary.checksums += u64::from(expected.skipped.is_empty());
                self.stream.allows_padding = true;
                self.enter(Stage::BetweenStreams)
            }
            Stage::BetweenStreams => self.look_for_stream(input),
            Stage::Trailing(trailing) => {
                trailing.read(input)?;
                if !input.is_last {
                    return Ok(Status::NeedsInput);
                }
                self.trailing_len = trailing.len(input);
                self.summary.warning = trailing.warning(input);
                self.enter(Stage::Done)
            }
            Stage::Done => Ok(Status::EndOfStage),
        }
    }

    fn enter(&mut self, stage: Stage) -> Result<Status, Error> {
        self.stage = stage;
        Ok(Status::EndOfStage)
    }

    /// Reads a header, with the tree if it has one, and starts the decoder for its format.
    fn read_header(&mut self, input: &mut Input) -> Result<Status, Error> {
        let (bytes, header_offset) = (input.bits.rest(), input.offset());
        if Header::needs_more_input(bytes) && !input.is_last {
            return Ok(Status::NeedsInput);
        }
        let header @ Header { format, text: is_text, .. } = match Header::parse(bytes) {
            // Report the offset in the whole file, not in this stream.
            Err(Error::Truncated { part, .. }) => return input.incomplete(part),
            header => header?,
        };
        let stage = match format {
            Format::Lz78 => {
                input.skip_bytes(FileHeader::SIZE);
                Stage::Lz78(Lz78Decoder::new(is_text))
            }
            Format::Huffman | Format::Hc => {
                let read = if format == Format::Hc { Preamble::read_hc } else { Preamble::read };
                let Some(preamble) = read(input)? else { return Ok(Status::NeedsInput) };
                let total = self.summary.uncompressed.saturating_add(preamble.original_size);
                if self.checks_stated_size && total > self.max_size {
                    return Err(Error::TooLarge { limit: self.max_size });
                }
                Stage::Huffman(HuffmanDecoder::new(preamble, input))
            }
            Format::Lzw => {
                input.skip_bytes(lzw::HEADER_LEN);
                let flags = bytes[lzw::HEADER_LEN - 1];
                Stage::Lzw(LzwDecoder::new(lzw::Codes::new(flags)?, input.offset()))
            }
        };
        let payload_offset = input.offset();
        let header_bits = 8 * (payload_offset - header_offset) + input.bits.position() % 8;
        let may_read_trailer =
            format != Format::Lzw && !is_text && self.stop_after != StopAfter::FirstStream;
        self.stream = StreamInfo {
            format,
            is_text,
            header_offset,
            payload_offset,
            trailer: may_read_trailer.then(|| Trailer::new(bytes, header_bits)),
            allows_padding: false,
        };
        self.summary.add_stream(Some(header));
        self.enter(stage)
    }

    fn end_payload(&mut self) {
        // A run of zeros reads as an LZ78 STOP, so zeros after LZ78 always suggest damage.
        let payload_len = self.summary.compressed - self.stream.payload_offset;
        self.stream.allows_padding =
            self.stream.format.is_huffman() && !self.last_bytes.look_zeroed(payload_len);
        self.stage = match self.stop_after {
            StopAfter::FirstStream => Stage::Done,
            _ => Stage::AfterPayload,
        };
    }

    fn look_for_trailer(&mut self, input: &mut Input) -> Result<Status, Error> {
        if self.stream.is_text {
            input.skip_bytes(lz78::leading_whitespace_len(input.bits.rest()));
        }
        // When reading a single stream, the bytes after it must stay unconsumed. Only one byte can
        // be examined without consuming it, so then the mark's first byte has to decide.
        let mark_len = if self.stop_after == StopAfter::WholeFile { TRAILER_MARK.len() } else { 1 };
        let bytes = input.bits.rest();
        if bytes.len() < mark_len && !input.is_last {
            return Ok(Status::NeedsInput);
        }
        let stream_len = input.offset() - self.stream.header_offset;
        match self.stream.trailer.take() {
            Some(expected) if bytes.starts_with(&TRAILER_MARK[..mark_len]) => {
                self.enter(Stage::Trailer { expected, stored: Vec::new() })
            }
            _ if self.last_bytes.look_like_footer() && stream_len >= FOOTER_LEN as u64 => {
                Err(Error::Checksum { check: Check::Position, offset: input.offset() })
            }
            _ => self.enter(Stage::BetweenStreams),
        }
    }

    fn look_for_stream(&mut self, input: &mut Input) -> Result<Status, Error> {
        let bytes = input.bits.rest();
        if self.stop_after != StopAfter::WholeFile {
            self.enter(Stage::Done)
        } else if Format::of_joinable_stream(bytes).is_some() {
            self.enter(Stage::Header)
        } else if bytes.len() < FileHeader::SIZE && !input.is_last {
            Ok(Status::NeedsInput)
        } else {
            let StreamInfo { format, allows_padding, .. } = self.stream;
            let trailing =
                TrailingBytes::new(input.offset(), format, allows_padding, &self.last_bytes);
            self.enter(Stage::Trailing(trailing))
        }
    }
}
