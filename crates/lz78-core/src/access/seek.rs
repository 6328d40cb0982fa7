//! [`SeekReader`]: a decoder that implements `Read` and `Seek`.
//!
//! `seek` only records the new position. The next `read` moves the decoder there, in three steps:
//! it goes to the nearest place that it has been before, skips what can be skipped without
//! decoding, and decodes and discards the rest.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::{fmt, vec, vec::Vec};

use super::bookmarks::Bookmarks;
use super::epoch_index::{EpochIndex, IndexedEpoch};
use super::lzw_checkpoints::LzwCheckpoints;
use super::source::Source;
use crate::error::{Check, Error};
use crate::lz78::{EPOCH_BYTES, EpochDecoder, measure_epoch};
use crate::stream::{Decoder, Progress, Summary};

const DISCARD_BUFFER_LEN: usize = 64 << 10;

/// Reads any part of the original, from a file in any format.
///
/// ```
/// use std::io::{Cursor, Seek, SeekFrom, read_to_string};
/// use lz78_core::{Options, encode, io::SeekReader};
///
/// let compressed = encode(b"one two", &Options::default().checksum()?);
/// let mut reader = SeekReader::new(Cursor::new(compressed))?;
/// reader.seek(SeekFrom::End(-3))?;
/// assert_eq!(read_to_string(reader)?, "two");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// | Format | How a position is reached | When a checksum is verified |
/// |---|---|---|
/// | LZ78 with a checksum | Directly, by the index in the trailer | Before an epoch is returned |
/// | Other binary LZ78, and `.Z` | By adding up word lengths, without decoding | There is none |
/// | Huffman, HC and LZ78 as text | By decoding up to it | When reading reaches the trailer |
///
/// The index is used only if the trailer is within 64 KiB of the end of the file, or of the next
/// stream that has one. The reader remembers places that it has passed, so a seek backwards does
/// not start from the beginning again. After any error it can seek and read again.
pub struct SeekReader<R> {
    source: Source<R>,
    decoder: Decoder,
    /// The position in the original at which the next read starts.
    position: u64,
    /// `None` until the input has been searched for trailers. Until then it is read only in order.
    index: Option<EpochIndex>,
    /// The decoded lengths of complete epochs that are not in the index, by their offsets.
    measured_epochs: BTreeMap<u64, u64>,
    /// The offset of the epoch that was verified most recently.
    verified_epoch: Option<u64>,
    verifier: EpochDecoder,
    bookmarks: Bookmarks,
    lzw_checkpoints: LzwCheckpoints,
    discard_buffer: Vec<u8>,
}

impl<R: Read + Seek> SeekReader<R> {
    /// Reads the file that starts at the current position of `inner` and runs to its end.
    ///
    /// This looks for checksum trailers at once. If that fails, it seeks `inner` back to where it
    /// was, so that the call can be repeated.
    pub fn new(inner: R) -> io::Result<Self> {
        let mut reader = Self::lazy(inner);
        match reader.load_index() {
            Ok(()) => Ok(reader),
            Err(error) => reader.source.restore_position().and(Err(error)),
        }
    }

    /// Like [`new`](Self::new), but does not seek in `inner` until the caller seeks to a different
    /// position. This suits an input on which seeking is slow or impossible, such as a download.
    ///
    /// Until that first seek, it behaves like a [`DecodeReader`](crate::io::DecodeReader), and so
    /// verifies a checksum only on reaching it. If `inner` refuses to seek, with the error kind
    /// `NotSeekable` or `Unsupported`, a seek forwards still works, by decoding and discarding.
    pub fn lazy(inner: R) -> Self {
        Self {
            source: Source::new(inner),
            decoder: Decoder::new().ignore_stated_sizes(),
            position: 0,
            index: None,
            measured_epochs: BTreeMap::new(),
            verified_epoch: None,
            verifier: EpochDecoder::default(),
            bookmarks: Bookmarks::default(),
            lzw_checkpoints: LzwCheckpoints::default(),
            discard_buffer: vec![0; DISCARD_BUFFER_LEN],
        }
    }

    /// Makes it an error to read beyond the first `bytes` bytes of the original. Those bytes can be
    /// read even if the original is larger.
    pub fn max_size(self, bytes: u64) -> Self {
        Self { decoder: self.decoder.max_size(bytes), ..self }
    }

    /// What is known about the file from its start up to the most recent read.
    pub fn summary(&self) -> Summary {
        self.decoder.summary()
    }

    /// Returns the underlying reader, at an unspecified position.
    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }

    /// Reads the index, unless that has been done already.
    fn load_index(&mut self) -> io::Result<()> {
        if self.index.is_some() {
            return Ok(());
        }
        let index = EpochIndex::read(&mut self.source)?;
        // A lazy reader may have entered epochs without verifying them. If one was damaged, the
        // decoder's position and the later bookmarks are wrong too, so discard them all.
        if index.has_epoch_before(self.decoder.input_offset()) {
            self.decoder.restart();
            self.bookmarks = Bookmarks::default();
        }
        self.index = Some(index);
        Ok(())
    }

    /// The position in the original of the next byte that the decoder will produce.
    fn decoder_position(&self) -> u64 {
        self.decoder.summary().uncompressed
    }

    /// Moves the decoder to the position `target`, or to the end if that comes first.
    fn move_decoder_to(&mut self, target: u64) -> io::Result<()> {
        // Without an index the input may be a pipe, and `seek` has made sure that `target` is
        // ahead.
        let may_seek = self.index.is_some();
        if may_seek {
            self.bookmarks.move_towards(target, &mut self.decoder, &mut self.source)?;
            // A `.Z` decoder that has ended or failed must read the header again before it can use
            // its checkpoints.
            if target < self.decoder_position() && self.decoder.lzw_decoder().is_none() {
                self.decoder.restart();
            }
        }
        while self.decoder_position() != target {
            if may_seek {
                self.lzw_checkpoints.move_towards(target, &mut self.decoder, &mut self.source)?;
            }
            let distance = target - self.decoder_position();
            if distance == 0 || may_seek && self.try_skip_epoch(distance)? {
                continue;
            }
            if self.decode_and_discard(distance)?.done {
                break;
            }
        }
        Ok(())
    }

    /// If a complete LZ78 epoch comes next, and decodes to at most `max_len` bytes, skips it and
    /// returns `true`.
    fn try_skip_epoch(&mut self, max_len: u64) -> io::Result<bool> {
        let Some(offset) = self.decoder.epoch_start() else { return Ok(false) };
        self.bookmarks.record(&self.decoder);
        let len = match self.indexed_epoch(offset)? {
            Some(epoch) => (!epoch.is_last).then_some(epoch.checksum.len),
            None => self.measure_complete_epoch(offset)?,
        };
        Ok(len.is_some_and(|len| len <= max_len && self.decoder.skip_epoch(len, None)))
    }

    fn indexed_epoch(&self, offset: u64) -> Result<Option<IndexedEpoch>, Error> {
        self.index.as_ref().map_or(Ok(None), |index| index.get(offset))
    }

    /// The decoded length of the epoch at `offset`, or `None` if it is not a complete epoch.
    fn measure_complete_epoch(&mut self, offset: u64) -> io::Result<Option<u64>> {
        /// Checking this much first avoids reading a whole epoch for each of many tiny streams.
        const QUICK_CHECK_LEN: usize = 1024;
        if !self.measured_epochs.contains_key(&offset)
            && measure_epoch(self.source.read_at(offset, QUICK_CHECK_LEN)?).is_valid
        {
            let epoch = measure_epoch(self.source.read_at(offset, EPOCH_BYTES)?);
            if epoch.is_complete {
                self.measured_epochs.insert(offset, epoch.decoded_len);
            }
        }
        Ok(self.measured_epochs.get(&offset).copied())
    }

    fn decode_and_discard(&mut self, max_len: u64) -> io::Result<Progress> {
        let mut buffer = core::mem::take(&mut self.discard_buffer);
        let result =
            self.decode_step(&mut buffer[..max_len.min(DISCARD_BUFFER_LEN as u64) as usize]);
        self.discard_buffer = buffer;
        result
    }

    /// Runs the decoder for one step. A step never goes past the end of an epoch, so every indexed
    /// epoch is verified here before any of it is decoded.
    fn decode_step(&mut self, output: &mut [u8]) -> io::Result<Progress> {
        if let Some(offset) = self.decoder.epoch_start()
            && self.verified_epoch != Some(offset)
            && let Some(epoch) = self.indexed_epoch(offset)?
        {
            let bytes = self.source.read_at(offset, epoch.compressed_len)?;
            if !self.verifier.verify(bytes, epoch.checksum) {
                return Err(Error::Checksum { check: Check::Data, offset }.into());
            }
            self.verified_epoch = Some(offset);
        }
        // Reading may block, so do not read while the decoder has something to return without it.
        let needs_input = self.decoder.is_idle() && !self.decoder.is_done();
        let input = self.source.read_at_least(self.decoder.input_offset(), needs_input.into())?;
        let mut progress = Progress::default();
        self.decoder.advance(input, input.is_empty(), output, &mut progress);
        self.bookmarks.record(&self.decoder);
        self.lzw_checkpoints.record(&self.decoder);
        Ok(self.decoder.result(progress)?)
    }
}

impl<R: Read + Seek> Read for SeekReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.move_decoder_to(self.position)?;
        let mut progress = Progress::default();
        while progress.produced == 0 && !progress.done && !buffer.is_empty() {
            progress = self.decode_step(buffer)?;
        }
        self.position += progress.produced as u64;
        Ok(progress.produced)
    }
}

/// As with a file, it is allowed to seek past the end, and a read there returns no bytes.
impl<R: Read + Seek> Seek for SeekReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (base, offset) = match to {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::Current(offset) => (self.position, offset),
            SeekFrom::End(offset) => {
                self.load_index()?;
                self.move_decoder_to(u64::MAX)?;
                (self.decoder_position(), offset)
            }
        };
        let out_of_range = || io::Error::new(ErrorKind::InvalidInput, "seek out of range");
        let position = base.checked_add_signed(offset).ok_or_else(out_of_range)?;
        if position != self.position
            && let Err(error) = self.load_index()
        {
            let is_pipe = matches!(error.kind(), ErrorKind::NotSeekable | ErrorKind::Unsupported);
            if !is_pipe || position < self.decoder_position() {
                return Err(error);
            }
        }
        self.position = position;
        Ok(position)
    }
}

impl<R> fmt::Debug for SeekReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("SeekReader").field("position", &self.position).finish_non_exhaustive()
    }
}
