//! Keeping what damage has spared.

use std::fmt;
use std::io::{self, Read, Seek, Write};
use std::ops::Range;

use super::index::{self, Indexed};
use super::source::Source;
use crate::bits::{Input, MAX_ITEM};
use crate::error::{Check, Error};
use crate::huffman::Head;
use crate::lz78::{EpochDecoder, EpochGrid, measure};
use crate::parallel::WritingDecoder;
use crate::stream::{Decoder, Format, Resume, Summary};

/// Damage that [`salvage`] met, and what it cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// What was wrong.
    pub cause: Error,
    /// The bytes of the input that were given up.
    pub input: Range<u64>,
    /// The zeros that stand for them in the output. Empty where their length is not known.
    pub output: Range<u64>,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { cause, input, output } = self;
        let (skipped, zeros, at) =
            (input.end - input.start, output.end - output.start, output.start);
        match (cause, zeros) {
            (_, 1..) => {
                write!(f, "{cause}: lost {zeros} bytes from byte {at} of the output, now zeros")
            }
            (Error::Checksum { check: Check::Header, .. }, _) => {
                write!(f, "{cause}: the mode may be wrong")
            }
            (Error::Checksum { .. }, _) => {
                write!(f, "{cause}: the output before byte {at} is not verified")
            }
            (_, 0) if skipped == 0 => write!(f, "{cause}: lost all after byte {at} of the output"),
            _ => write!(
                f,
                "{cause}: skipped {skipped} bytes of input, so data is missing at byte {at} of the output"
            ),
        }
    }
}

/// Decodes all that can be recovered from `input`, and tells `report` of each loss.
///
/// LZ78 goes on at the next epoch. With a checksum trailer, each epoch is either verified or
/// replaced with as many zeros. Other formats keep what came before the damage. It fails only for
/// an error of `input` or `output`, or when the output would pass `max_size`.
///
/// ```
/// use std::io::Cursor;
/// use lz78_core::{Format, Options, encode, io::salvage};
///
/// let packed = encode(b"abcdef", &Options::new(Format::Lz78));
/// let (mut kept, mut losses) = (Vec::new(), Vec::new());
/// salvage(Cursor::new(&packed[..12]), &mut kept, u64::MAX, |loss| losses.push(loss))?;
/// assert_eq!((&kept[..], losses.len()), (&b"abc"[..], 1));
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
    let mut streams = index::read(&mut source, u64::MAX)?;
    // A sound file needs no index, and what looks like one may be its data.
    let mut trial = WritingDecoder::new(Decoder::new().max_size(max_size), io::sink());
    if !streams.is_empty() {
        match trial.finish(source.reader_at(0)) {
            Ok(_) => streams.clear(),
            Err(error) => _ = cause_in(&trial.decoder, error)?,
        }
    }
    let serial =
        WritingDecoder::new(Decoder::new().max_size(max_size).ignoring_stated_sizes(), output);
    let mut salvage = Salvage { source, serial, epochs: EpochDecoder::default(), report };
    let (mut offset, mut what) = (0, Resume::Stream);
    for stream in &streams {
        if offset < stream.start {
            salvage.plain(offset..stream.start, what)?;
        }
        match stream.entries[..] {
            [] => salvage.plain(stream.start..stream.end, Resume::Stream)?,
            _ => salvage.indexed(stream)?,
        }
        offset = stream.end;
        what = Resume::After(stream.header.map_or(Format::Lz78, |header| header.format));
    }
    salvage.plain(offset..salvage.source.len, what)?;
    Ok(Summary { compressed: salvage.source.len, ..salvage.serial.decoder.summary() })
}

/// HC's two letters occur by chance in any long run of damage, so there the tree has to be sound.
fn starts_stream(bytes: &[u8]) -> bool {
    match Format::joining(bytes) {
        Some(Format::Hc) => Head::read_hc(&mut Input::new(bytes, 0, 0, true)).is_ok(),
        format => format.is_some(),
    }
}

/// What `decoder` found wrong, unless `error` came from the input or the output.
fn cause_in(decoder: &Decoder, error: io::Error) -> io::Result<Error> {
    let inner = error.get_ref().and_then(|inner| inner.downcast_ref());
    decoder.error().filter(|&cause| Some(cause) == inner).cloned().ok_or(error)
}

struct Salvage<R, W, F> {
    source: Source<R>,
    /// Its decoder keeps the totals, for what is written past it too.
    serial: WritingDecoder<W>,
    epochs: EpochDecoder,
    report: F,
}

impl<R: Read + Seek, W: Write, F: FnMut(Loss)> Salvage<R, W, F> {
    /// Decodes as usual, and after each error looks for a place to go on.
    fn plain(&mut self, Range { start, end }: Range<u64>, what: Resume) -> io::Result<()> {
        self.serial.decoder.resume(start, what);
        let is_last = end == self.source.len;
        loop {
            let offset = self.serial.decoder.offset();
            let result = self.serial.finish(self.source.reader_at(offset).take(end - offset));
            let decoder = &mut self.serial.decoder;
            let Summary { compressed, uncompressed, .. } = decoder.summary();
            let ignored = decoder.take_ignored();
            let cause = match result {
                Ok(_) if ignored == 0 => return Ok(()),
                Ok(summary) if is_last && summary.warning.is_none() => return Ok(()),
                Ok(_) => Error::DataAfterStop { offset: end - ignored },
                Err(error) => match cause_in(decoder, error)? {
                    cause @ Error::TooLarge { .. } => return Err(cause.into()),
                    damage => damage,
                },
            };
            let from = match cause {
                Error::Truncated { .. } => end,
                Error::DataAfterStop { offset } => offset,
                _ => compressed,
            };
            let next = self.next_start(from, from.max(offset + 1)..end)?;
            // Trailing bytes are a loss only if there is data behind them.
            if ignored > 0 && is_last && next.is_none() {
                return Ok(());
            }
            self.serial.decoder.forget_warning();
            let input = from..next.map_or(end, |(offset, _)| offset);
            (self.report)(Loss { cause, input, output: uncompressed..uncompressed });
            let Some((offset, what)) = next else { return Ok(()) };
            self.serial.decoder.resume(offset, what);
        }
    }

    /// The first offset in a range where a stream or an epoch seems to start. That can be an epoch
    /// of the damaged stream, or of one whose header was destroyed by the `damage`.
    fn next_start(
        &mut self,
        damage: u64,
        Range { start: mut from, end }: Range<u64>,
    ) -> io::Result<Option<(u64, Resume)>> {
        /// Bytes that are not an epoch's start name an undefined code long before this many.
        const PROOF: u64 = 256;
        let damaged = self.serial.decoder.lz78_start().unwrap_or(damage);
        while from < end {
            let [first, second] =
                [damaged, damage].map(|stream| (EpochGrid(stream).offset_from(from), stream));
            let (epoch, stream) = first.min(second);
            if epoch == from {
                let bytes = self.source.read_at(from, (end - from).min(PROOF) as usize)?;
                if measure(bytes).sound && (stream == damaged || bytes.len() as u64 >= PROOF / 8) {
                    return Ok(Some((from, Resume::Epoch(stream))));
                }
            }
            let len = (epoch - from).clamp(1, PROOF);
            let bytes =
                self.source.read_at(from, (end - from).min(len + MAX_ITEM as u64) as usize)?;
            if let Some(at) =
                (0..bytes.len()).take(len as usize).find(|&at| starts_stream(&bytes[at..]))
            {
                return Ok(Some((from + at as u64, Resume::Stream)));
            }
            from += len;
        }
        Ok(None)
    }

    /// Writes each epoch of an LZ78 stream that its trailer vouches for, and zeros for the others.
    fn indexed(&mut self, stream: &Indexed) -> io::Result<()> {
        let WritingDecoder { decoder, output, .. } = &mut self.serial;
        let mut lose = |check, input: Range<u64>, output| {
            (self.report)(Loss {
                cause: Error::Checksum { check, offset: input.start },
                input,
                output,
            });
        };
        let mut sound = stream.header_sound;
        if !sound {
            let at = decoder.summary().uncompressed;
            lose(Check::Header, stream.start..stream.epoch(0).start, at..at);
        }
        for (index, &entry) in stream.entries.iter().enumerate() {
            let at = decoder.summary().uncompressed;
            decoder.count_output(entry.len)?;
            let input = stream.epoch(index);
            let bytes = self.source.read_at(input.start, (input.end - input.start) as usize)?;
            if self.epochs.verify(bytes, entry) {
                let mut result = Ok(());
                self.epochs.stream(bytes, |decoded| {
                    result = output.write_all(decoded);
                    result.is_ok()
                });
                result?;
            } else {
                io::copy(&mut io::repeat(0).take(entry.len), output)?;
                lose(Check::Data, input, at..at + entry.len);
                sound = false;
            }
        }
        decoder.count_stream(stream.header.filter(|_| stream.header_sound), sound);
        Ok(())
    }
}
