//! Decoding a whole input, on several threads.

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::vec::Vec;

use super::pipeline::{PipelineSize, with_pipeline};
use super::segments;
use super::speculation::{MAX_WAITING, Speculation, next_piece};
use super::writing_decoder::WritingDecoder;
use crate::buffers::buf_read::{fill_buf, read_up_to};
use crate::lzw;
use crate::stream::{Decoder, Summary};

/// The first bytes of an input start no threads, as there may be no more.
const SMALL: u64 = 256 << 10;

/// The most memory that one job takes: its input, its output, and slack in its buffers.
const JOB_MEMORY: usize = MAX_WAITING + (9 << 20);

/// Runs `decoder` over all of `input`. Output, errors and warnings do not depend on `threads`.
/// All that precedes damage or a failing read is written before the error is returned.
///
/// ```
/// use std::num::NonZeroUsize;
/// use lz78_core::{Decoder, Format, Options, encode, io};
///
/// let (packed, mut data) = (encode(b"abab", &Options::new(Format::Lz78)), Vec::new());
/// let summary = io::decode(&packed[..], &mut data, Decoder::new(), NonZeroUsize::MIN)?;
/// assert_eq!((&data[..], summary.warning), (&b"abab"[..], None));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn decode(
    mut input: impl BufRead,
    output: impl Write,
    decoder: Decoder,
    threads: NonZeroUsize,
) -> io::Result<Summary> {
    let mut serial = WritingDecoder::new(decoder, output);
    if serial.decoder.reads_whole_input()
        && let Some(size) = PipelineSize::for_short_jobs(threads, JOB_MEMORY)
    {
        decode_ahead(&mut input, &mut serial, size).or_else(|error| serial.fail(error))?;
    }
    serial.finish(input)
}

fn decode_ahead(
    input: &mut impl BufRead,
    serial: &mut WritingDecoder<impl Write>,
    size: PipelineSize,
) -> io::Result<()> {
    // No other format follows `.Z`, nor does it follow any.
    let mut start = Vec::new();
    read_up_to(input, lzw::HEADER_LEN, &mut start)?;
    serial.feed(&start)?;
    match serial.decoder.lzw_decoder().map(|(decoder, _)| decoder.position()) {
        Some(place)
            if place.is_segment_start() && place.offset == serial.decoder.input_offset() =>
        {
            segments::decode(input, serial, place, size)
        }
        _ => decode_pieces(input, serial, size),
    }
}

/// Workers decode ahead of the one decoder, which takes a result only when it has come to the very
/// state that the worker assumed. All else, ends and damage included, it reads for itself.
fn decode_pieces(
    input: &mut impl BufRead,
    serial: &mut WritingDecoder<impl Write>,
    size: PipelineSize,
) -> io::Result<()> {
    with_pipeline(size, Speculation::decode, |pipeline| {
        // The offset of the next byte of `input`.
        let mut offset = serial.decoder.input_offset();
        // How `input` ended. That counts only once all before it has been decoded.
        let mut end = None;
        loop {
            let piece = next_piece(&serial.decoder, offset.max(SMALL));
            if let Some((_, len)) = piece.filter(|&(start, _)| start == offset)
                && !pipeline.is_full()
                && end.is_none()
            {
                let mut speculation = pipeline.reuse().unwrap_or_default();
                let result = read_up_to(input, len, &mut speculation.input);
                end = (speculation.input.len() < len).then_some(result);
                speculation.locate(&serial.decoder, offset);
                offset += speculation.input.len() as u64;
                pipeline.submit(speculation);
            } else if let Some(speculation) = pipeline.next() {
                speculation.commit(serial)?;
                pipeline.recycle(speculation);
            } else if let Some(result) = end {
                return result;
            } else {
                let bytes @ [_, ..] = fill_buf(input)? else { return Ok(()) };
                let gap = piece.map_or(u64::MAX, |(start, _)| start - offset);
                let len = gap.min(bytes.len() as u64) as usize;
                serial.feed(&bytes[..len])?;
                input.consume(len);
                offset += len as u64;
            }
        }
    })
}
