//! Checksum trailers, found from the end of a file.

use std::io::{self, Read, Seek};
use std::ops::Range;
use std::vec::Vec;

use lz78_bitio::FileHeader;

use super::source::Source;
use crate::bits::Entry;
use crate::lz78::{EPOCH_BYTES, EpochGrid};
use crate::stream::Header;
use crate::stream::trailer::{FOOT, MARK, Trailer};

/// The most that a byte of an epoch can stand for: each word one byte longer than the last.
const MAX_RATIO: u64 = 2_147_319_811_u64.div_ceil(EPOCH_BYTES as u64);
/// How many bytes are searched for a mark at a time.
const STRIDE: u64 = 1024;

/// A stream with a sound trailer.
pub(super) struct Indexed {
    /// The offsets of the stream, of its trailer, and of what follows that.
    pub(super) start: u64,
    pub(super) trailer: u64,
    pub(super) end: u64,
    /// The header, unless it is past recognition.
    pub(super) header: Option<Header>,
    /// For LZ78, whether the header has its checksum, and the entry of each epoch. Empty for
    /// Huffman.
    pub(super) header_sound: bool,
    pub(super) entries: Vec<Entry>,
}

impl Indexed {
    /// The offsets of the bytes of epoch `index`.
    pub(super) fn epoch(&self, index: usize) -> Range<u64> {
        let start = |index| EpochGrid(self.start).offset(index as u64);
        // STOP's symbol can reach past the place where another epoch would start.
        let is_last = index + 1 >= self.entries.len();
        let end = start(index + 1) + u64::from(is_last);
        start(index).min(self.trailer)..end.min(self.trailer)
    }
}

/// The streams of `source` that have a sound trailer, in order. Going backwards, it gives up after
/// `patience` bytes that belong to none.
pub(super) fn read<R: Read + Seek>(
    source: &mut Source<R>,
    patience: u64,
) -> io::Result<Vec<Indexed>> {
    let (mut streams, mut end) = (Vec::new(), source.len);
    while let Some(stream) = last_in(source, end.saturating_sub(patience), end)? {
        end = stream.start;
        streams.push(stream);
    }
    streams.reverse();
    Ok(streams)
}

/// The last stream whose trailer has its closing mark between `floor` and `end`.
fn last_in<R: Read + Seek>(
    source: &mut Source<R>,
    floor: u64,
    mut end: u64,
) -> io::Result<Option<Indexed>> {
    while end >= floor + MARK.len() as u64 {
        let start = end.saturating_sub(STRIDE).max(floor);
        let bytes = source.read_at(start, (end - start) as usize)?.to_vec();
        for (at, _) in
            bytes.array_windows().enumerate().rev().filter(|(_, window)| **window == MARK)
        {
            if let Some(stream) = ending_at(source, start + (at + MARK.len()) as u64)? {
                return Ok(Some(stream));
            }
        }
        end = start + MARK.len() as u64 - 1;
    }
    Ok(None)
}

fn ending_at<R: Read + Seek>(source: &mut Source<R>, end: u64) -> io::Result<Option<Indexed>> {
    let foot = source.read_at(end.saturating_sub(FOOT as u64), FOOT)?;
    let lengths = foot.first_chunk().and_then(Trailer::lengths);
    let Some((stream_len, len)) =
        lengths.filter(|&(stream, len)| stream.saturating_add(len) <= end)
    else {
        return Ok(None);
    };
    let (start, trailer) = (end - len - stream_len, end - len);
    let Some(Trailer { header_crc, entries, .. }) =
        Trailer::parse(source.read_at(trailer, len as usize)?, stream_len)
    else {
        return Ok(None);
    };

    let bytes = source.read_at(start, FileHeader::SIZE)?;
    let header = Header::parse(bytes).ok();
    let header_sound = crc32fast::hash(bytes) == header_crc;
    let mut stream = Indexed { start, trailer, end, header, header_sound, entries };
    let huffman = header.is_some_and(|header| header.format.is_huffman());
    let possible = |(index, entry): (usize, &Entry)| {
        let bytes = stream.epoch(index);
        entry.len <= (bytes.end - bytes.start) * MAX_RATIO
    };
    let covered = stream.epoch(stream.entries.len() - 1).end == trailer;
    if huffman || !covered || !stream.entries.iter().enumerate().all(possible) {
        stream.entries.clear();
    }
    Ok(Some(stream))
}
