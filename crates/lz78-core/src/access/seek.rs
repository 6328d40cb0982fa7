//! Decoding as a `Read + Seek`.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::{fmt, vec, vec::Vec};

use lz78_bitio::FileHeader;

use super::bookmarks::Bookmarks;
use super::checkpoints::Checkpoints;
use super::index;
use super::source::Source;
use crate::bits::Entry;
use crate::bits::read::BUFFER;
use crate::error::{Check, Error};
use crate::lz78::{EPOCH_BYTES, EpochDecoder, measure};
use crate::stream::trailer::{FOOT, MARK, Trailer};
use crate::stream::{Decoder, Format, Progress, Summary};

/// What a trailer says of an epoch.
#[derive(Clone, Copy)]
struct Listed {
    entry: Entry,
    /// The bytes that it takes, and whether it has STOP.
    size: usize,
    last: bool,
    /// The offset of its stream, if that header fails its checksum.
    bad_header: Option<u64>,
}

/// The epochs that the trailers near the end of `source` list, by their offsets.
fn list_epochs(source: &mut Source<impl Read + Seek>) -> io::Result<BTreeMap<u64, Listed>> {
    // A search of all the file would cost a plain one more than reading its first epochs does.
    let streams = index::read(source, BUFFER as u64)?;
    let offset = source.len.saturating_sub(MARK.len() as u64);
    if streams.last().is_none_or(|stream| stream.end < source.len)
        && source
            .read_at(source.len.saturating_sub(FOOT as u64), FOOT)?
            .first_chunk()
            .and_then(Trailer::lengths)
            .is_some()
        && Format::joining(source.read_at(0, FileHeader::SIZE)?).is_some()
    {
        return Err(Error::Checksum { check: Check::Trailer, offset }.into());
    }
    let mut listed = BTreeMap::new();
    for stream in streams {
        let bad_header = (!stream.header_sound).then_some(stream.start);
        for (index, &entry) in stream.entries.iter().enumerate() {
            let (bytes, last) = (stream.epoch(index), index + 1 == stream.entries.len());
            let size = (bytes.end - bytes.start) as usize;
            listed.insert(bytes.start, Listed { entry, size, last, bad_header });
        }
    }
    Ok(listed)
}

/// Reads any part of the original, from a file in any format.
///
/// In LZ78 with a checksum trailer it goes straight to the right epoch, and verifies each epoch
/// before it gives any of it. Trailers are looked for from the file's end, across at most 64 KiB
/// that has none. In other LZ78 and in `.Z` it sums word lengths to get there, and Huffman
/// and the text form are decoded on the way. In all these, a checksum counts only once reading
/// reaches it. It remembers places that it has passed, so no seek starts from the beginning again.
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
    /// The epochs in trailers by their offsets, once those have been looked for.
    listed: Option<BTreeMap<u64, Listed>>,
    /// The lengths of other epochs.
    measured: BTreeMap<u64, u64>,
    /// The offset of the epoch that was verified last.
    verified: Option<u64>,
    epochs: EpochDecoder,
    bookmarks: Bookmarks,
    checkpoints: Checkpoints,
    /// The position in the original. The decoder catches up at the next read.
    position: u64,
    discard: Vec<u8>,
}

impl<R: Read + Seek> SeekReader<R> {
    /// Reads the file that runs from the current position of `inner` to its end.
    ///
    /// It looks for trailers at once. If that fails it puts `inner` back, for another try.
    pub fn new(inner: R) -> io::Result<Self> {
        let mut reader = Self::lazy(inner);
        reader.source.find_len()?;
        match list_epochs(&mut reader.source) {
            Ok(listed) => Ok(Self { listed: Some(listed), ..reader }),
            Err(error) => reader.source.restore_position().and(Err(error)),
        }
    }

    /// The same, but it only reads `inner` in order until the first seek that moves. Up to then
    /// it gives what a [`DecodeReader`](crate::io::DecodeReader) gives, and knows of no trailer.
    ///
    /// This is for inputs on which a seek costs much or may fail, such as a download.
    pub fn lazy(inner: R) -> Self {
        Self {
            source: Source::new(inner),
            decoder: Decoder::new().ignoring_stated_sizes(),
            listed: None,
            measured: BTreeMap::new(),
            verified: None,
            epochs: EpochDecoder::default(),
            bookmarks: Bookmarks::default(),
            checkpoints: Checkpoints::default(),
            position: 0,
            discard: vec![0; BUFFER],
        }
    }

    /// Fails rather than go further into the original than `bytes`.
    pub fn max_size(self, bytes: u64) -> Self {
        Self { decoder: self.decoder.max_size(bytes), ..self }
    }

    /// What the decoder has seen on its way from the start to the last read.
    pub fn summary(&self) -> Summary {
        self.decoder.summary()
    }

    /// The underlying reader, at no particular position.
    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }

    /// Finds the end of the file and its trailers, once.
    fn survey(&mut self) -> io::Result<()> {
        if self.listed.is_none() {
            self.source.find_len()?;
            let listed = list_epochs(&mut self.source)?;
            // Any epoch that the decoder has entered so far is unverified. If one was damaged,
            // the positions in later bookmarks are wrong too, so start again.
            if listed.keys().next().is_some_and(|&first| first < self.decoder.offset()) {
                self.decoder = self.decoder.rewound();
                self.bookmarks = Bookmarks::default();
            }
            self.listed = Some(listed);
        }
        Ok(())
    }

    /// Brings the decoder to `target`, or to the end if that comes first.
    fn reach(&mut self, target: u64) -> io::Result<()> {
        if self.listed.is_none() {
            while target > self.summary().uncompressed && !self.discard_up_to(target)?.done {}
            return Ok(());
        }
        self.bookmarks.approach(target, &mut self.decoder, &mut self.source)?;
        // A `.Z` decoder that has ended finds its checkpoints by way of the header.
        if target < self.summary().uncompressed && self.decoder.lzw().is_none() {
            self.decoder = self.decoder.rewound();
        }
        while target != self.summary().uncompressed {
            self.checkpoints.approach(target, &mut self.decoder, &mut self.source)?;
            let gap = target - self.summary().uncompressed;
            if gap == 0 || self.skip_epoch(gap)? {
                continue;
            }
            if self.discard_up_to(target)?.done {
                break;
            }
        }
        Ok(())
    }

    fn discard_up_to(&mut self, target: u64) -> io::Result<Progress> {
        let len = (target - self.summary().uncompressed).min(BUFFER as u64) as usize;
        let mut discard = core::mem::take(&mut self.discard);
        let progress = self.step(&mut discard[..len]);
        self.discard = discard;
        progress
    }

    /// Passes over an epoch, if a whole one of at most `gap` bytes comes next.
    fn skip_epoch(&mut self, gap: u64) -> io::Result<bool> {
        let Some(offset) = self.decoder.at_epoch() else { return Ok(false) };
        self.bookmarks.note(&self.decoder);
        let len = match self.listing(offset)? {
            Some(listed) => (!listed.last).then_some(listed.entry.len),
            None => self.measure(offset)?,
        };
        Ok(len.is_some_and(|len| len <= gap && self.decoder.skip_epoch(len, None)))
    }

    /// A trailer counts only once the decoder stands at one of its epochs: it may be mere data.
    fn listing(&self, offset: u64) -> Result<Option<Listed>, Error> {
        match self.listed.as_ref().and_then(|listed| listed.get(&offset)) {
            Some(&Listed { bad_header: Some(offset), .. }) => {
                Err(Error::Checksum { check: Check::Header, offset })
            }
            listed => Ok(listed.copied()),
        }
    }

    /// What the epoch at `offset` stands for, if it is whole.
    fn measure(&mut self, offset: u64) -> io::Result<Option<u64>> {
        // A short look first, or a file of tiny streams would be read again for each.
        if !self.measured.contains_key(&offset) && measure(self.source.read_at(offset, 1024)?).sound
        {
            let found = measure(self.source.read_at(offset, EPOCH_BYTES)?);
            self.measured.extend(found.whole.then_some((offset, found.decoded)));
        }
        Ok(self.measured.get(&offset).copied())
    }

    /// Makes one step of the decoder, so never one into an epoch that has not been verified.
    fn step(&mut self, room: &mut [u8]) -> io::Result<Progress> {
        if let Some(offset) = self.decoder.at_epoch()
            && self.verified != Some(offset)
            && let Some(Listed { entry, size, .. }) = self.listing(offset)?
        {
            if !self.epochs.verify(self.source.read_at(offset, size)?, entry) {
                return Err(Error::Checksum { check: Check::Data, offset }.into());
            }
            self.verified = Some(offset);
        }
        // Asking for input may block, so what is due comes first.
        let wanted = usize::from(self.decoder.is_idle() && !self.decoder.is_done());
        let input = self.source.read_at_least(self.decoder.offset(), wanted)?;
        let mut progress = Progress::default();
        self.decoder.advance(input, input.is_empty(), room, &mut progress);
        self.bookmarks.note(&self.decoder);
        self.checkpoints.note(&self.decoder);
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
                self.survey()?;
                self.reach(u64::MAX)?;
                (self.summary().uncompressed, offset)
            }
        };
        let out_of_range = || io::Error::new(ErrorKind::InvalidInput, "seek out of range");
        let position = base.checked_add_signed(offset).ok_or_else(out_of_range)?;
        if position != self.position {
            match self.survey() {
                Err(error)
                    if matches!(error.kind(), ErrorKind::NotSeekable | ErrorKind::Unsupported)
                        && position >= self.summary().uncompressed => {}
                result => result?,
            }
        }
        self.position = position;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("SeekReader").field("position", &self.position).finish_non_exhaustive()
    }
}
