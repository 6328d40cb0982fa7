//! Recovering as much as possible from a damaged file.
//!
//! An LZ78 stream with an undamaged trailer is recovered epoch by epoch, using the trailer as an
//! index. Everything else is decoded as usual. After an error there, decoding resumes at the next
//! place that looks like the start of an epoch or of a stream.

use std::io::{self, Read, Seek, Write};
use std::ops::Range;

use super::loss::Loss;
use super::source::Source;
use super::trailer_search::{IndexedStream, find_indexed_streams};
use crate::buffers::{Input, MAX_ITEM_LEN};
use crate::error::{Check, Error};
use crate::huffman::Preamble;
use crate::lz78::{EpochDecoder, EpochLayout, measure_epoch};
use crate::parallel::WritingDecoder;
use crate::stream::{Decoder, Format, ResumeAt, Summary};

/// How many bytes are checked to decide whether an epoch starts at some offset. Bytes from any
/// other place almost always have an undefined code well before this.
const EPOCH_CHECK_LEN: u64 = 256;
/// If the stream's header is lost too, at least this many valid bytes are required.
const MIN_EPOCH_CHECK_LEN: usize = 32;
/// How many offsets are tried at a time in the search for a header.
const SEARCH_CHUNK_LEN: u64 = 256;

/// Writes all that can be recovered from `input` to `output`, and calls `report` for each [`Loss`].
///
/// In LZ78, decoding resumes at the epoch after the damage. If there is a checksum trailer, each
/// epoch is either verified or replaced with the same number of zeros, so later bytes keep their
/// offsets. In the other formats, a stream is recovered only up to the damage.
///
/// Damage is not an error here. The call fails only if `input` or `output` fails, or if the output
/// would exceed `max_size`.
///
/// ```
/// use std::io::Cursor;
/// use lz78_core::{Options, encode, io::salvage};
///
/// let truncated = &encode(b"abcdef", &Options::default())[..12];
/// let (mut recovered, mut losses) = (Vec::new(), Vec::new());
/// salvage(Cursor::new(truncated), &mut recovered, u64::MAX, |loss| losses.push(loss))?;
/// assert_eq!((&recovered[..], losses.len()), (&b"abc"[..], 1));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn salvage(
    input: impl Read + Seek,
    output: impl Write,
    max_size: u64,
    report: impl FnMut(Loss),
) -> io::Result<Summary> {
    let mut source = Source::new(input);
    source.find_len()?;
    let mut indexed_streams = find_indexed_streams(&mut source, u64::MAX)?;
    // An undamaged file needs no index, and what looks like a trailer in it may be ordinary data.
    if !indexed_streams.is_empty() && decodes_without_error(&mut source, max_size)? {
        indexed_streams.clear();
    }

    let decoder = Decoder::new().max_size(max_size).ignore_stated_sizes();
    let writer = WritingDecoder::new(decoder, output);
    let mut salvage = Salvage { source, writer, epoch_decoder: EpochDecoder::default(), report };
    let (mut offset, mut resume_at) = (0, ResumeAt::Header);
    for stream in &indexed_streams {
        if offset < stream.header_offset {
            salvage.recover_unindexed(offset..stream.header_offset, resume_at)?;
        }
        if stream.epochs.is_empty() {
            salvage.recover_unindexed(stream.header_offset..stream.end_offset, ResumeAt::Header)?;
        } else {
            salvage.recover_indexed(stream)?;
        }
        offset = stream.end_offset;
        resume_at = ResumeAt::EndOfTrailer(stream.header.map_or(Format::Lz78, |it| it.format));
    }
    salvage.recover_unindexed(offset..salvage.source.len, resume_at)?;
    Ok(Summary { compressed: salvage.source.len, ..salvage.writer.decoder.summary() })
}

fn decodes_without_error(source: &mut Source<impl Read + Seek>, max_size: u64) -> io::Result<bool> {
    let mut writer = WritingDecoder::new(Decoder::new().max_size(max_size), io::sink());
    match writer.finish(source.reader_at(0)) {
        Ok(_) => Ok(true),
        Err(error) => as_decoder_error(&writer.decoder, error).map(|_| false),
    }
}

/// Returns the decoder's error if that is what `error` wraps. Otherwise `error` came from the input
/// or the output, and is returned as `Err`.
fn as_decoder_error(decoder: &Decoder, error: io::Error) -> io::Result<Error> {
    let wrapped = error.get_ref().and_then(|wrapped| wrapped.downcast_ref());
    decoder.error().filter(|&own| Some(own) == wrapped).cloned().ok_or(error)
}

/// Whether `bytes` look like the start of a stream.
fn is_stream_start(bytes: &[u8]) -> bool {
    match Format::of_joinable_stream(bytes) {
        // HC's magic number has only two bytes, which occur by chance. So its tree must be valid
        // too.
        Some(Format::Hc) => Preamble::read_hc(&mut Input::new(bytes, 0, 0, true)).is_ok(),
        format => format.is_some(),
    }
}

struct Salvage<R, W, F> {
    source: Source<R>,
    /// Its decoder keeps the totals, including those of the epochs that `epoch_decoder` decodes.
    writer: WritingDecoder<W>,
    epoch_decoder: EpochDecoder,
    report: F,
}

impl<R: Read + Seek, W: Write, F: FnMut(Loss)> Salvage<R, W, F> {
    /// Decodes this `range` of the input, and after each error looks for a place to resume.
    fn recover_unindexed(&mut self, range: Range<u64>, resume_at: ResumeAt) -> io::Result<()> {
        self.writer.decoder.resume(range.start, resume_at);
        let ends_file = range.end == self.source.len;
        loop {
            let start = self.writer.decoder.input_offset();
            let result = self.writer.finish(self.source.reader_at(start).take(range.end - start));
            let decoder = &mut self.writer.decoder;
            let Summary { compressed, uncompressed, .. } = decoder.summary();
            let trailing_len = decoder.take_trailing_len();
            let cause = match result {
                Ok(_) if trailing_len == 0 => return Ok(()),
                // The trailing bytes are padding.
                Ok(summary) if ends_file && summary.warning.is_none() => return Ok(()),
                Ok(_) => Error::DataAfterStop { offset: range.end - trailing_len },
                Err(error) => match as_decoder_error(decoder, error)? {
                    too_large @ Error::TooLarge { .. } => return Err(too_large.into()),
                    damage => damage,
                },
            };
            let damage_offset = match cause {
                Error::Truncated { .. } => range.end,
                Error::DataAfterStop { offset } => offset,
                _ => compressed,
            };

            // Search from after `start`, so that every round makes progress.
            let search_range = damage_offset.max(start + 1)..range.end;
            let next = self.find_place_to_resume(damage_offset, search_range)?;
            // Trailing bytes with nothing recoverable in them stay a warning, and are not a loss.
            if trailing_len > 0 && ends_file && next.is_none() {
                return Ok(());
            }
            self.writer.decoder.clear_warning();
            let input = damage_offset..next.map_or(range.end, |(offset, _)| offset);
            (self.report)(Loss { cause, input, output: uncompressed..uncompressed });
            let Some((offset, resume_at)) = next else { return Ok(()) };
            self.writer.decoder.resume(offset, resume_at);
        }
    }

    /// Finds the first offset in `range` at which a stream or an LZ78 epoch seems to start.
    fn find_place_to_resume(
        &mut self,
        damage_offset: u64,
        range: Range<u64>,
    ) -> io::Result<Option<(u64, ResumeAt)>> {
        // An epoch can belong to the stream that was being decoded. It can also belong to a new
        // stream that starts at the damage, if the damage has destroyed that stream's header.
        let current_stream = self.writer.decoder.lz78_stream_offset().unwrap_or(damage_offset);
        let mut offset = range.start;
        while offset < range.end {
            let next_epoch = |stream| (EpochLayout::new(stream).offset_at_or_after(offset), stream);
            let (epoch_offset, stream_offset) =
                next_epoch(current_stream).min(next_epoch(damage_offset));
            let bytes_left = range.end - offset;
            if epoch_offset == offset {
                let bytes =
                    self.source.read_at(offset, bytes_left.min(EPOCH_CHECK_LEN) as usize)?;
                let has_enough_bytes =
                    stream_offset == current_stream || bytes.len() >= MIN_EPOCH_CHECK_LEN;
                if has_enough_bytes && measure_epoch(bytes).is_valid {
                    return Ok(Some((offset, ResumeAt::Epoch { stream_offset })));
                }
            }

            // A header can be at any offset before the next epoch.
            let count = (epoch_offset - offset).clamp(1, SEARCH_CHUNK_LEN);
            let len = bytes_left.min(count + MAX_ITEM_LEN as u64) as usize;
            let bytes = self.source.read_at(offset, len)?;
            let mut indices = 0..bytes.len().min(count as usize);
            if let Some(index) = indices.find(|&index| is_stream_start(&bytes[index..])) {
                return Ok(Some((offset + index as u64, ResumeAt::Header)));
            }
            offset += count;
        }
        Ok(None)
    }

    /// Writes each epoch of an LZ78 stream that matches its checksum, and zeros for each other one.
    fn recover_indexed(&mut self, stream: &IndexedStream) -> io::Result<()> {
        let WritingDecoder { decoder, output, .. } = &mut self.writer;
        let mut report_mismatch = |check, input: Range<u64>, output| {
            let cause = Error::Checksum { check, offset: input.start };
            (self.report)(Loss { cause, input, output });
        };
        let mut is_verified = stream.header_is_valid;
        if !stream.header_is_valid {
            let position = decoder.summary().uncompressed;
            let header_range = stream.header_offset..stream.epoch_range(0).start;
            report_mismatch(Check::Header, header_range, position..position);
        }
        for (index, &checksum) in stream.epochs.iter().enumerate() {
            let position = decoder.summary().uncompressed;
            decoder.count_output(checksum.len)?;
            let range = stream.epoch_range(index);
            let epoch = self.source.read_at(range.start, (range.end - range.start) as usize)?;
            // An epoch can decode to 2 GB, so it is decoded twice rather than kept in memory.
            if self.epoch_decoder.verify(epoch, checksum) {
                let mut result = Ok(());
                self.epoch_decoder.decode_with(epoch, |decoded| {
                    result = output.write_all(decoded);
                    result.is_ok()
                });
                result?;
            } else {
                io::copy(&mut io::repeat(0).take(checksum.len), output)?;
                report_mismatch(Check::Data, range, position..position + checksum.len);
                is_verified = false;
            }
        }
        decoder.count_stream(stream.header.filter(|_| stream.header_is_valid), is_verified);
        Ok(())
    }
}
