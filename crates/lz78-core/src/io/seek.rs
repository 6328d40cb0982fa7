//! Decoding as a `Read + Seek`.

use std::collections::BTreeMap;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::{fmt, vec, vec::Vec};

use super::epoch::{Epochs, measure};
use super::read::BUFFER;
use super::{Source, fill, index};
use crate::lz78::EPOCH_BYTES;
use crate::trailer::Entry;
use crate::{Check, Decoder, Error, Progress, Summary};

/// What is known of an epoch without decoding it.
#[derive(Clone, Copy)]
enum Known {
    /// What a trailer says, and whether the epoch has STOP.
    Listed { entry: Entry, last: bool },
    /// The sum of its words' lengths.
    Measured(u64),
}

/// Reads any part of the original, from a file in any format.
///
/// In LZ78 with a checksum trailer it goes straight to the right epoch, and verifies each epoch
/// before it gives any of it. In plain LZ78 it sums word lengths to get there, and remembers them.
/// Other formats are decoded from the start, and their checksum is verified only at their end.
///
/// ```
/// use std::io::{Cursor, Seek, SeekFrom, read_to_string};
/// use lz78_core::{Format, Options, encode, io::SeekReader};
///
/// let packed = encode(b"one two", &Options::new(Format::Lz78).checksum().unwrap());
/// let mut reader = SeekReader::new(Cursor::new(packed))?;
/// reader.seek(SeekFrom::End(-3))?;
/// assert_eq!(read_to_string(reader)?, "two");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct SeekReader<R> {
    source: Source<R>,
    decoder: Decoder,
    /// Epochs by their offsets, and the offset of the one verified last.
    known: BTreeMap<u64, Known>,
    verified: Option<u64>,
    epochs: Epochs,
    /// Whether `source` stands where the decoder goes on.
    in_place: bool,
    /// The position in the original. The decoder catches up at the next read.
    position: u64,
    discard: Vec<u8>,
}

impl<R: Read + Seek> SeekReader<R> {
    /// Reads the file that runs from the current position of `inner` to its end.
    pub fn new(inner: R) -> io::Result<Self> {
        let (mut source, mut known) = (Source::new(inner)?, BTreeMap::new());
        // A search of all the file would cost a plain one more than reading its first epochs does.
        for stream in index::read(&mut source, BUFFER as u64)? {
            if !stream.entries.is_empty() && !stream.header_sound {
                return Err(Error::Checksum { check: Check::Header, offset: stream.start }.into());
            }
            known.extend(stream.entries.iter().enumerate().map(|(index, &entry)| {
                (
                    stream.epoch(index),
                    Known::Listed { entry, last: index + 1 == stream.entries.len() },
                )
            }));
        }
        let (decoder, epochs, discard) = (Decoder::new(), Epochs::default(), vec![0; BUFFER]);
        Ok(Self {
            source,
            decoder,
            known,
            verified: None,
            epochs,
            in_place: false,
            position: 0,
            discard,
        })
    }

    /// What the decoder has seen on its way from the start to the last read.
    pub fn summary(&self) -> Summary {
        self.decoder.summary()
    }

    /// The underlying reader, at no particular position.
    pub fn into_inner(self) -> R {
        self.source.inner.into_inner()
    }

    /// Brings the decoder to `target`, or to the end if that comes first.
    fn reach(&mut self, target: u64) -> io::Result<()> {
        if target < self.summary().uncompressed {
            (self.decoder, self.in_place) = (Decoder::new(), false);
        }
        while let gap @ 1.. = target - self.summary().uncompressed {
            if self.skip_epoch(gap)? {
                continue;
            }
            let mut discard = core::mem::take(&mut self.discard);
            let progress = self.step(&mut discard[..gap.min(BUFFER as u64) as usize]);
            self.discard = discard;
            if progress?.done {
                break;
            }
        }
        Ok(())
    }

    /// Passes over an epoch, if a whole one of at most `gap` bytes comes next.
    fn skip_epoch(&mut self, gap: u64) -> io::Result<bool> {
        let Some(offset) = self.decoder.at_epoch() else { return Ok(false) };
        if !self.known.contains_key(&offset) {
            self.in_place = false;
            let measured = measure(&self.source.read_at(offset, EPOCH_BYTES)?);
            self.known
                .extend(measured.whole.then_some((offset, Known::Measured(measured.decoded))));
        }
        let (len, crc) = match self.known.get(&offset) {
            Some(&Known::Listed { entry, last: false }) => (entry.len, Some(entry.crc)),
            Some(&Known::Measured(len)) => (len, None),
            _ => return Ok(false),
        };
        let skipped = len <= gap && self.decoder.skip_epoch(len, crc);
        self.in_place &= !skipped;
        Ok(skipped)
    }

    /// Makes one step of the decoder, so never one into an epoch that has not been verified.
    fn step(&mut self, room: &mut [u8]) -> io::Result<Progress> {
        if let Some(offset) =
            self.decoder.at_epoch().filter(|&offset| self.verified != Some(offset))
            && let Some(&Known::Listed { entry, .. }) = self.known.get(&offset)
        {
            self.in_place = false;
            if !self.epochs.verify(&self.source.read_at(offset, EPOCH_BYTES + 1)?, entry) {
                return Err(Error::Checksum { check: Check::Data, offset }.into());
            }
            self.verified = Some(offset);
        }
        if !self.in_place {
            self.source.seek(self.decoder.offset())?;
            self.in_place = true;
        }
        let (input, mut progress) = (fill(&mut self.source.inner)?, Progress::default());
        self.decoder.advance(input, input.is_empty(), room, &mut progress);
        self.source.inner.consume(progress.consumed);
        Ok(self.decoder.conclude(progress)?)
    }
}

impl<R: Read + Seek> Read for SeekReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reach(self.position)?;
        let mut progress = Progress::default();
        while progress.produced == 0 && !progress.done && !buffer.is_empty() {
            progress = self.step(buffer)?;
        }
        self.position += progress.produced as u64;
        Ok(progress.produced)
    }
}

/// A position past the end is allowed, and reads nothing.
impl<R: Read + Seek> Seek for SeekReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (base, offset) = match to {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::Current(offset) => (self.position, offset),
            SeekFrom::End(offset) => {
                self.reach(u64::MAX)?;
                (self.summary().uncompressed, offset)
            }
        };
        let position = base.checked_add_signed(offset);
        self.position =
            position.ok_or_else(|| io::Error::new(ErrorKind::InvalidInput, "seek out of range"))?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("SeekReader").field("position", &self.position).finish_non_exhaustive()
    }
}
