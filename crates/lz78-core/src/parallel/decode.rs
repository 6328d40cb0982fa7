//! Decodes a whole input, on one thread or several.

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::vec::Vec;

use super::pipeline::PipelineSize;
use super::writing_decoder::{MAX_PIECE_OUTPUT, WritingDecoder};
use super::{fixed_pieces, lzw_pieces};
use crate::buffers::buf_read::read_up_to;
use crate::lzw;
use crate::stream::{Decoder, Summary};

/// The most memory that one job takes: its input, its output, and unused capacity.
const JOB_MEMORY: usize = MAX_PIECE_OUTPUT + (9 << 20);

/// Decodes all of `input` to `output` with `decoder`, on up to `threads` threads.
///
/// The output, errors and warnings do not depend on `threads`. Everything before damage or a failed
/// read is written before the error is returned. On Linux, fewer threads are used if `ulimit -v` or
/// `ulimit -d` leaves too little memory for them.
///
/// ```
/// use std::num::NonZeroUsize;
/// use lz78_core::{Decoder, Format, Options, encode, io};
///
/// let (compressed, mut data) = (encode(b"abab", &Options::new(Format::Lz78)), Vec::new());
/// let summary = io::decode(&compressed[..], &mut data, Decoder::new(), NonZeroUsize::MIN)?;
/// assert_eq!((&data[..], summary.warning), (&b"abab"[..], None));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn decode(
    mut input: impl BufRead,
    output: impl Write,
    decoder: Decoder,
    threads: NonZeroUsize,
) -> io::Result<Summary> {
    let mut writer = WritingDecoder::new(decoder, output);
    if writer.decoder.reads_whole_input()
        && let Some(size) = PipelineSize::for_short_jobs(threads, JOB_MEMORY)
    {
        decode_in_pieces(&mut input, &mut writer, size)
            .or_else(|error| writer.flush_and_fail(error))?;
    }
    writer.finish(input)
}

/// Reads the first bytes of `input` to find out its format, and decodes the rest in pieces.
fn decode_in_pieces(
    input: &mut impl BufRead,
    writer: &mut WritingDecoder<impl Write>,
    size: PipelineSize,
) -> io::Result<()> {
    // A `.Z` stream is never joined to another stream, so one check at the start is enough.
    let mut first_bytes = Vec::new();
    read_up_to(input, lzw::HEADER_LEN, &mut first_bytes)?;
    writer.feed(&first_bytes)?;
    match writer.decoder.lzw_decoder().map(|(decoder, _)| decoder.position()) {
        Some(start)
            if start.is_segment_start() && start.offset == writer.decoder.input_offset() =>
        {
            lzw_pieces::decode(input, writer, start, size)
        }
        _ => fixed_pieces::decode(input, writer, size),
    }
}
