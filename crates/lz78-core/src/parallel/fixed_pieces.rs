//! Decodes LZ78 and Huffman on several threads. Their pieces are at offsets known in advance.
//!
//! **LZ78.** Every complete epoch has the same compressed length and starts with an empty
//! dictionary, so a piece is one epoch. A worker cannot know whether the stream has ended before
//! its piece, so the result is used only if the real decoder arrives at that epoch's start.
//!
//! **Huffman.** A piece is a fixed number of bytes, and usually starts in the middle of a code. The
//! worker guesses where a code starts. Even after a wrong guess, Huffman decoding soon lands on a
//! true code boundary, and is right from there on. So the worker discards what it decodes from the
//! first [`SYNC_LEN`] bytes. The real decoder decodes those, and uses the worker's result if both
//! stopped at the same bit:
//!
//! ```text
//! |<-- SYNC_LEN -->|<------------- the rest of the piece ------------->|
//! |  real decoder  |                   worker                    |real |
//! ```

use std::io::{self, BufRead, Write};
use std::ops::Range;
use std::sync::Arc;
use std::{vec, vec::Vec};

use super::pipeline::{PipelineSize, with_pipeline};
use super::writing_decoder::{MAX_PIECE_OUTPUT, WritingDecoder};
use crate::buffers::buf_read::{fill_buf, read_up_to};
use crate::buffers::{Checksum, Digest, Input, Output};
use crate::huffman::{self, HuffmanDecoder};
use crate::lz78::{self, EpochDecoder};
use crate::stream::Decoder;

/// No piece starts before this offset, so that a small input starts no threads.
const FIRST_PIECE_OFFSET: u64 = 256 << 10;
/// The length in bytes of a piece of Huffman codes.
const HUFFMAN_PIECE_LEN: usize = 256 * huffman::LANE_ALIGNMENT as usize;
/// How many bytes a worker has, at the start of a Huffman piece, to find a true code boundary.
const SYNC_LEN: usize = 1024;

/// Decodes the rest of `input`, with workers decoding pieces ahead of `writer`.
///
/// `writer` itself decodes everything else: headers, the ends of streams, and damage.
pub(super) fn decode(
    input: &mut impl BufRead,
    writer: &mut WritingDecoder<impl Write>,
    size: PipelineSize,
) -> io::Result<()> {
    with_pipeline(size, FixedPiece::decode, |pipeline| {
        // The offset of the next byte of `input`.
        let mut offset = writer.decoder.input_offset();
        // `Some` once `input` has ended or failed. An error is returned only after everything that
        // was read before it has been decoded.
        let mut input_end: Option<io::Result<()>> = None;
        loop {
            let next = next_piece(&writer.decoder, offset.max(FIRST_PIECE_OFFSET));
            if let Some((_, len)) = next.filter(|&(start, _)| start == offset)
                && !pipeline.is_full()
                && input_end.is_none()
            {
                // A piece starts here: give it to a worker.
                let mut piece = pipeline.reuse().unwrap_or_default();
                let result = read_up_to(input, len, &mut piece.input);
                input_end = (piece.input.len() < len).then_some(result);
                piece.set_position(&writer.decoder, offset);
                offset += piece.input.len() as u64;
                pipeline.submit(piece);
            } else if let Some(piece) = pipeline.next() {
                piece.commit(writer)?;
                pipeline.recycle(piece);
            } else if let Some(result) = input_end {
                return result;
            } else {
                // Nothing is in flight: decode on this thread, up to the start of the next piece.
                let bytes @ [_, ..] = fill_buf(input)? else { return Ok(()) };
                let gap = next.map_or(u64::MAX, |(start, _)| start - offset);
                let len = gap.min(bytes.len() as u64) as usize;
                writer.feed(&bytes[..len])?;
                input.consume(len);
                offset += len as u64;
            }
        }
    })
}

/// Returns the offset and length of the first piece at or after `offset`, assuming that the
/// decoder's current stream goes on. Returns `None` if that stream has no pieces.
fn next_piece(decoder: &Decoder, offset: u64) -> Option<(u64, usize)> {
    if let Some((payload_offset, _)) = decoder.huffman_decoder() {
        let within_payload = offset.saturating_sub(payload_offset);
        let start = payload_offset + within_payload.next_multiple_of(HUFFMAN_PIECE_LEN as u64);
        return Some((start, HUFFMAN_PIECE_LEN));
    }
    decoder.epoch_layout().map(|epochs| (epochs.offset_at_or_after(offset), lz78::EPOCH_BYTES))
}

/// A worker's job: a piece of the input, and what it decodes to.
#[derive(Default)]
struct FixedPiece {
    input: Vec<u8>,
    /// The offset of `input` in the file.
    offset: u64,
    /// The Huffman stream that the piece is assumed to be in. With `None`, it is an LZ78 epoch.
    huffman: Option<Arc<HuffmanStream>>,
    /// `None` if the worker could not decode the piece.
    decoded: Option<DecodedPiece>,
    /// Starts with the decoded bytes. Their length is in `decoded`.
    output: Vec<u8>,
}

/// Describes what a worker has decoded.
enum DecodedPiece {
    Epoch(Checksum),
    HuffmanCodes {
        payload_offset: u64,
        /// The decoded bits of the piece, from the first code that ends after [`SYNC_LEN`] bytes.
        bits: Range<u64>,
        digest: Digest,
    },
}

/// A decoder for one Huffman stream. The offset of its payload identifies the stream.
#[derive(Clone)]
struct HuffmanStream {
    payload_offset: u64,
    decoder: HuffmanDecoder,
}

/// The decoders that a worker keeps between pieces, so as not to rebuild their tables.
#[derive(Default)]
struct WorkerDecoders {
    epoch: EpochDecoder,
    huffman: Option<HuffmanStream>,
}

impl FixedPiece {
    /// Records that the piece is at `offset`, and assumes that it is in `decoder`'s current stream.
    fn set_position(&mut self, decoder: &Decoder, offset: u64) {
        let previous = self.huffman.take();
        self.offset = offset;
        self.huffman = decoder.huffman_decoder().map(|(payload_offset, decoder)| {
            // A recycled piece usually has the right stream already.
            previous.filter(|stream| stream.payload_offset == payload_offset).unwrap_or_else(|| {
                Arc::new(HuffmanStream { payload_offset, decoder: decoder.clone() })
            })
        });
    }

    /// Runs on a worker.
    fn decode(&mut self, decoders: &mut WorkerDecoders) {
        let (input, output) = (&self.input, &mut self.output);
        self.decoded = match &self.huffman {
            None => {
                decoders.epoch.decode_into(input, output, MAX_PIECE_OUTPUT).map(DecodedPiece::Epoch)
            }
            Some(stream) => {
                decoders.huffman.take_if(|cached| cached.payload_offset != stream.payload_offset);
                let stream = decoders.huffman.get_or_insert_with(|| HuffmanStream::clone(stream));
                decode_huffman_piece(stream, input, output)
            }
        };
    }

    /// Advances `writer` past the piece. The worker's result is used only if `writer` arrives at
    /// exactly the position where that result starts.
    fn commit(&self, writer: &mut WritingDecoder<impl Write>) -> io::Result<()> {
        let mut rest = &self.input[..];
        match &self.decoded {
            Some(DecodedPiece::HuffmanCodes { payload_offset, bits, digest }) => {
                writer.feed(&rest[..SYNC_LEN])?;
                rest = &rest[SYNC_LEN..];
                let file_bits = 8 * self.offset + bits.start..8 * self.offset + bits.end;
                if writer.decoder.skip_huffman_codes(*payload_offset, file_bits, digest) {
                    writer.write_all(&self.output[..digest.len() as usize])?;
                    rest = &self.input[(bits.end / 8) as usize..];
                }
            }
            &Some(DecodedPiece::Epoch(Checksum { len, crc }))
                if writer.decoder.epoch_start() == Some(self.offset)
                    && writer.decoder.skip_epoch(len, Some(crc)) =>
            {
                return writer.write_all(&self.output[..len as usize]);
            }
            _ => {}
        }
        writer.feed(rest)
    }
}

/// Decodes the codes of `piece` that follow its first [`SYNC_LEN`] bytes into `buffer`.
fn decode_huffman_piece(
    stream: &mut HuffmanStream,
    piece: &[u8],
    buffer: &mut Vec<u8>,
) -> Option<DecodedPiece> {
    // A code is at least one bit long.
    if buffer.len() < 8 * piece.len() {
        *buffer = vec![0; 8 * piece.len()];
    }
    let decoder = &mut stream.decoder;
    decoder.symbols_left = u64::MAX;
    // Guess that a code starts at the same bit of a byte as the payload does. If all codes have the
    // same width, a wrong guess would never correct itself, but then this guess is right, because
    // a piece's length is a multiple of `LANE_ALIGNMENT`.
    let guessed_start = decoder.first_bit;
    // Returns the bit at which decoding stopped, and the number of symbols decoded.
    let mut decode_from = |bytes: &[u8], start_bit: u64| {
        let mut input = Input::new(bytes, start_bit, 0, false);
        let mut output = Output { bytes: buffer, len: 0 };
        decoder.decode(&mut input, &mut output).ok().map(|_| (input.bits.position(), output.len))
    };
    let (start, _) = decode_from(piece.get(..SYNC_LEN)?, guessed_start)?;
    let (end, len) = decode_from(piece, start)?;
    let mut digest = Digest::default();
    digest.update(&buffer[..len]);
    let payload_offset = stream.payload_offset;
    Some(DecodedPiece::HuffmanCodes { payload_offset, bits: start..end, digest })
}
