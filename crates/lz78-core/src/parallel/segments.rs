//! Decoding `.Z` on several threads.
//!
//! The calling thread scans the codes and cuts them into pieces: at a CLEAR where there is one, and
//! else where the table is full. A worker that gets such a piece first learns the table from the
//! head of the segment, so it waits for nobody.

use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::vec::Vec;

use super::pipeline::{PipelineSize, with_pipeline};
use super::speculation::MAX_WAITING;
use super::writing_decoder::WritingDecoder;
use crate::buffers::buf_read::fill_buf;
use crate::buffers::{Output, Status, smaller_when_fuzzing};
use crate::lzw::{ClearScanner, LzwDecoder, LzwPosition, StopReason};

/// A piece ends at the first CLEAR after `SHORTEST` bytes, or else after `LONGEST`. By then it
/// holds all of its last segment's head. The rest of such a segment goes in pieces of `SHORTEST`.
const SHORTEST: usize = smaller_when_fuzzing(96 << 10);
const LONGEST: usize = smaller_when_fuzzing(384 << 10);
/// How much is scanned at a time. What follows a cut is copied once more.
const STRIDE: usize = smaller_when_fuzzing(16 << 10);

/// Takes `serial`, which stands at the start of a segment, up to damage or to the end of `input`.
pub(super) fn decode(
    input: &mut impl BufRead,
    serial: &mut WritingDecoder<impl Write>,
    start: LzwPosition,
    size: PipelineSize,
) -> io::Result<()> {
    let mut cutter =
        Cutter { scanner: ClearScanner::at(start), head: Arc::default(), rest: Vec::new() };
    with_pipeline(size, Piece::decode, |pipeline| {
        loop {
            let mut piece = pipeline.reuse().unwrap_or_else(|| Piece::new(start));
            let is_cut = cutter.next(input, &mut piece);
            if !matches!(is_cut, Ok(true)) {
                // The decoder reads the last piece itself, and so finds its end or its damage.
                while let Some(earlier) = pipeline.next() {
                    earlier.commit(serial)?;
                }
                return piece.commit(serial).and(is_cut.map(drop));
            }
            pipeline.submit(piece);
            if pipeline.is_full()
                && let Some(oldest) = pipeline.next()
            {
                oldest.commit(serial)?;
                pipeline.recycle(oldest);
            }
        }
    })
}

struct Piece {
    start: LzwPosition,
    /// The head of the segment that it starts in, unless it starts that.
    head: Arc<[u8]>,
    input: Vec<u8>,
    /// Whether a worker has put all that it stands for in `output`.
    is_decoded: bool,
    output: Vec<u8>,
}

impl Piece {
    fn new(start: LzwPosition) -> Self {
        // From a power of two, it doubles to just above `MAX_WAITING` at most.
        let output = Vec::with_capacity(256 << 10);
        Self { start, head: Arc::default(), input: Vec::new(), is_decoded: false, output }
    }

    /// Words go by way of `room`, which stays in the cache: copying from there costs less than
    /// scattering them over memory that does not.
    fn decode(&mut self, (decoder, room): &mut (Option<LzwDecoder>, Vec<u8>)) {
        let decoder = decoder.get_or_insert_with(|| LzwDecoder::at_segment_of(self.start));
        let mut input = self.start.input(&self.input);
        let mut status = decoder.seek(self.start, &self.head).map(|()| Status::CallAgain);
        self.output.clear();
        while matches!(status, Ok(Status::CallAgain | Status::NeedsOutput(_)))
            && self.output.len() <= MAX_WAITING
        {
            let mut output = Output::in_vec(room, 0);
            status = decoder.decode(&mut input, &mut output);
            self.output.extend_from_slice(&output.bytes[..output.len]);
        }
        self.is_decoded = status == Ok(Status::NeedsInput);
    }

    /// Writes what a worker found, if the decoder allows that much. Else the decoder reads it.
    fn commit(&self, serial: &mut WritingDecoder<impl Write>) -> io::Result<()> {
        if self.is_decoded && serial.decoder.count_output(self.output.len() as u64).is_ok() {
            return serial.write_all(&self.output);
        }
        let decoded = serial.decoder.summary().uncompressed;
        serial.decoder.seek_lzw(self.start, decoded, &self.head)?;
        serial.feed(&self.input)
    }
}

struct Cutter {
    scanner: ClearScanner,
    /// The head of the scanner's segment, and the bytes that have been read from its offset on.
    head: Arc<[u8]>,
    rest: Vec<u8>,
}

impl Cutter {
    /// Reads the next piece. `false` if it ends in damage or with the input, and not in a cut.
    fn next(&mut self, input: &mut impl BufRead, piece: &mut Piece) -> io::Result<bool> {
        let (start, bytes) = (self.scanner.position(), &mut piece.input);
        (piece.start, piece.head, piece.is_decoded) = (start, self.head.clone(), false);
        bytes.clear();
        bytes.append(&mut self.rest);
        // A piece must be able to hold a whole head. Only a fuzzer's build needs the `max` for
        // that.
        let longest = LONGEST.max(SHORTEST + 2 * start.max_head_len());
        let mut scanned = 0;
        loop {
            let Ok(halt) = self.scanner.skip_codes(&bytes[scanned..]) else { return Ok(false) };
            scanned = (self.scanner.position().offset - start.offset) as usize;
            let has_head = self.scanner.position().segment_offset < start.offset;
            if scanned >= if halt == StopReason::Cleared || has_head { SHORTEST } else { longest } {
                break;
            } else if halt == StopReason::NeedsInput {
                let more @ [_, ..] = fill_buf(input)? else { return Ok(false) };
                let len = more.len().min(STRIDE);
                bytes.extend_from_slice(&more[..len]);
                input.consume(len);
            }
        }

        let end = self.scanner.position();
        if let Some(at) =
            end.segment_offset.checked_sub(start.offset).filter(|_| !end.is_segment_start())
        {
            self.head = bytes[at as usize..][..start.max_head_len()].into();
        }
        self.rest = bytes[scanned..].into();
        // The byte at the cut may hold the end of the last code, but never a whole one.
        bytes.truncate(scanned + 1);
        Ok(true)
    }
}
