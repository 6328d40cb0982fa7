//! Decodes `.Z` on several threads.
//!
//! A `.Z` stream is a series of *segments* separated by CLEAR codes. Only a segment's first codes,
//! its *head*, define words; after that the table is full and does not change (see `lzw::seek`).
//!
//! The calling thread scans the codes without decoding them, and cuts them into pieces. It cuts at
//! a CLEAR where it can, and otherwise where the table is full. A piece that starts inside a
//! segment comes with a copy of that segment's head. The worker rebuilds the table from the head,
//! so it never waits for another worker.

use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::vec::Vec;

use super::pipeline::{PipelineSize, with_pipeline};
use super::writing_decoder::{MAX_PIECE_OUTPUT, WritingDecoder};
use crate::buffers::buf_read::fill_buf;
use crate::buffers::{Output, Status, smaller_when_fuzzing};
use crate::lzw::{ClearScanner, LzwDecoder, LzwPosition, StopReason};

/// A piece ends at the first CLEAR after `MIN_PIECE_LEN` bytes. If there is none, it ends after
/// `MAX_PIECE_LEN` bytes, by which point it contains the whole head of its last segment. The rest
/// of that segment is cut into pieces of `MIN_PIECE_LEN`.
const MIN_PIECE_LEN: usize = smaller_when_fuzzing(96 << 10);
const MAX_PIECE_LEN: usize = smaller_when_fuzzing(384 << 10);
/// How many bytes are read and scanned at a time. It is small because the bytes that were read
/// beyond a cut have to be copied to the next piece.
const SCAN_LEN: usize = smaller_when_fuzzing(16 << 10);

/// Decodes up to the end of `input` or the first damage. `writer` must be at `start`, which must be
/// the start of a segment.
pub(super) fn decode(
    input: &mut impl BufRead,
    writer: &mut WritingDecoder<impl Write>,
    start: LzwPosition,
    size: PipelineSize,
) -> io::Result<()> {
    let scanner = ClearScanner::at(start);
    let mut splitter = PieceSplitter { scanner, head: Arc::default(), read_ahead: Vec::new() };
    with_pipeline(size, LzwPiece::decode, |pipeline| {
        loop {
            let mut piece = pipeline.reuse().unwrap_or_else(|| LzwPiece::new(start));
            let ends_in_cut = splitter.read_piece(input, &mut piece);
            if !matches!(ends_in_cut, Ok(true)) {
                while let Some(earlier) = pipeline.next() {
                    earlier.commit(writer)?;
                }
                // No worker gets the last piece, so the real decoder finds the end or the damage.
                // A read error is returned only after that piece is written.
                return piece.commit(writer).and(ends_in_cut.map(drop));
            }
            pipeline.submit(piece);
            if pipeline.is_full()
                && let Some(oldest) = pipeline.next()
            {
                oldest.commit(writer)?;
                pipeline.recycle(oldest);
            }
        }
    })
}

/// A worker's job: a run of whole codes, and what it decodes to.
struct LzwPiece {
    start: LzwPosition,
    /// The head of the segment that the piece starts in. It is unused if the piece starts a segment.
    head: Arc<[u8]>,
    input: Vec<u8>,
    /// The length of the decoded piece, if a worker has decoded all of it.
    decoded_len: Option<usize>,
    /// Starts with the decoded bytes.
    output: Vec<u8>,
}

impl LzwPiece {
    fn new(start: LzwPosition) -> Self {
        Self {
            start,
            head: Arc::default(),
            input: Vec::new(),
            decoded_len: None,
            output: Vec::new(),
        }
    }

    /// Runs on a worker, which keeps its `decoder` between pieces. Gives up at damage, or if the
    /// output grows too large.
    fn decode(&mut self, decoder: &mut Option<LzwDecoder>) {
        let decoder = decoder.get_or_insert_with(|| LzwDecoder::at_segment_of(self.start));
        let mut input = self.start.input(&self.input);
        let mut status = decoder.seek(self.start, &self.head).map(|()| Status::CallAgain);
        let mut len = 0;
        while matches!(status, Ok(Status::CallAgain | Status::NeedsOutput(_)))
            && len <= MAX_PIECE_OUTPUT
        {
            let mut output = Output::in_vec(&mut self.output, len);
            status = decoder.decode(&mut input, &mut output);
            len += output.len;
        }
        self.decoded_len = (status == Ok(Status::NeedsInput)).then_some(len);
    }

    /// Writes the worker's output. If there is none, or it would exceed the size limit, `writer`
    /// decodes the piece itself and reports any error.
    fn commit(&self, writer: &mut WritingDecoder<impl Write>) -> io::Result<()> {
        if let Some(len) = self.decoded_len
            && writer.decoder.count_output(len as u64).is_ok()
        {
            return writer.write_all(&self.output[..len]);
        }
        let decoded_len = writer.decoder.summary().uncompressed;
        writer.decoder.seek_lzw(self.start, decoded_len, &self.head)?;
        writer.feed(&self.input)
    }
}

/// Cuts the input into pieces, on the calling thread.
struct PieceSplitter {
    scanner: ClearScanner,
    /// The head of the segment that the scanner is in.
    head: Arc<[u8]>,
    /// The bytes that were read beyond the last cut. The next piece starts with them.
    read_ahead: Vec<u8>,
}

impl PieceSplitter {
    /// Reads the next piece into `piece`. Returns `true` if it ends at a cut, and `false` if it
    /// ends at damage or at the end of the input.
    fn read_piece(&mut self, input: &mut impl BufRead, piece: &mut LzwPiece) -> io::Result<bool> {
        let start = self.scanner.position();
        (piece.start, piece.head, piece.decoded_len) = (start, self.head.clone(), None);
        let bytes = &mut piece.input;
        bytes.clear();
        bytes.append(&mut self.read_ahead);
        // A piece must have room for a whole head. The `max` matters only in a fuzzer's build.
        let max_len = MAX_PIECE_LEN.max(MIN_PIECE_LEN + 2 * start.max_head_len());

        // Scan up to the next CLEAR or the end of `bytes`, until the piece is long enough.
        let mut scanned = 0;
        loop {
            let Ok(stop) = self.scanner.skip_codes(&bytes[scanned..]) else { return Ok(false) };
            let position = self.scanner.position();
            scanned = (position.offset - start.offset) as usize;
            let head_is_known = position.segment_offset < start.offset;
            let can_cut_here = stop == StopReason::Cleared || head_is_known;
            if scanned >= if can_cut_here { MIN_PIECE_LEN } else { max_len } {
                break;
            }
            if stop == StopReason::NeedsInput {
                let more @ [_, ..] = fill_buf(input)? else { return Ok(false) };
                let len = more.len().min(SCAN_LEN);
                bytes.extend_from_slice(&more[..len]);
                input.consume(len);
            }
        }

        // If the cut is inside a segment that began in this piece, later pieces need its head.
        let end = self.scanner.position();
        if !end.is_segment_start()
            && let Some(head_offset) = end.segment_offset.checked_sub(start.offset)
        {
            self.head = bytes[head_offset as usize..][..start.max_head_len()].into();
        }
        self.read_ahead = bytes[scanned..].into();
        // Both pieces get the byte at the cut. It can hold the last bits of this piece's last code,
        // but is too short for a whole code of the next piece.
        bytes.truncate(scanned + 1);
        Ok(true)
    }
}
