//! Finding the checksum trailers of a file by searching from its end.
//!
//! An LZ78 trailer has the decoded length and the CRC of every epoch, so it serves as an index. Its
//! footer also gives the length of its stream, which leads back to the previous stream's trailer.

use std::io::{self, Read, Seek};
use std::ops::Range;
use std::vec::Vec;

use lz78_bitio::FileHeader;

use super::source::Source;
use crate::buffers::Checksum;
use crate::lz78::{EPOCH_BYTES, EpochLayout};
use crate::stream::Header;
use crate::stream::trailer::{FOOTER_LEN, Footer, TRAILER_MARK, Trailer};

/// The most that an epoch can decode to, which is when each word is a byte longer than the last.
const MAX_EPOCH_OUTPUT: u64 = 2_147_319_811;
/// The most bytes of output for each byte of an epoch.
const MAX_EXPANSION: u64 = MAX_EPOCH_OUTPUT.div_ceil(EPOCH_BYTES as u64);
/// How many bytes are read at a time in the search for a trailer.
const SEARCH_CHUNK_LEN: u64 = 1024;

/// A stream whose trailer is undamaged. The stream itself may be damaged.
pub(super) struct IndexedStream {
    pub(super) header_offset: u64,
    pub(super) trailer_offset: u64,
    /// The offset of the first byte after the trailer.
    pub(super) end_offset: u64,
    /// `None` if the header is too damaged to be recognised.
    pub(super) header: Option<Header>,
    /// Whether the header matches its CRC in the trailer. This is meaningful only for LZ78.
    pub(super) header_is_valid: bool,
    /// The checksum of each LZ78 epoch. Empty for Huffman, and if the entries cannot be true.
    pub(super) epochs: Vec<Checksum>,
}

impl IndexedStream {
    /// The offsets of the compressed bytes of the epoch with this `index`.
    pub(super) fn epoch_range(&self, index: usize) -> Range<u64> {
        let start_of = |index| EpochLayout::new(self.header_offset).offset(index as u64);
        // STOP's symbol can make the last epoch one byte longer than a complete one.
        let is_last = index + 1 >= self.epochs.len();
        let end = start_of(index + 1) + u64::from(is_last);
        start_of(index).min(self.trailer_offset)..end.min(self.trailer_offset)
    }

    /// Whether the epochs cover the whole payload, and each could decode to its stated length.
    fn epochs_are_plausible(&self) -> bool {
        let is_plausible = |(index, epoch): (usize, &Checksum)| {
            let range = self.epoch_range(index);
            epoch.len <= (range.end - range.start) * MAX_EXPANSION
        };
        self.epoch_range(self.epochs.len() - 1).end == self.trailer_offset
            && self.epochs.iter().enumerate().all(is_plausible)
    }
}

/// Finds the streams of `source` that have an undamaged trailer, and returns them in file order.
/// The search goes backwards, and stops after `max_gap` bytes in a row without such a trailer.
pub(super) fn find_indexed_streams(
    source: &mut Source<impl Read + Seek>,
    max_gap: u64,
) -> io::Result<Vec<IndexedStream>> {
    let (mut streams, mut end) = (Vec::new(), source.len);
    while let Some(stream) = find_last_stream(source, end.saturating_sub(max_gap)..end)? {
        end = stream.header_offset;
        streams.push(stream);
    }
    streams.reverse();
    Ok(streams)
}

/// Parses the footer that ends at the offset `end`, if there is one.
pub(super) fn read_footer(
    source: &mut Source<impl Read + Seek>,
    end: u64,
) -> io::Result<Option<Footer>> {
    let bytes = source.read_at(end.saturating_sub(FOOTER_LEN as u64), FOOTER_LEN)?;
    Ok(bytes.first_chunk().and_then(Footer::parse))
}

/// Finds the last stream whose trailer's closing mark lies within `range`.
fn find_last_stream(
    source: &mut Source<impl Read + Seek>,
    mut range: Range<u64>,
) -> io::Result<Option<IndexedStream>> {
    let mark_len = TRAILER_MARK.len() as u64;
    while range.end >= range.start + mark_len {
        let chunk_start = range.end.saturating_sub(SEARCH_CHUNK_LEN).max(range.start);
        let chunk = source.read_at(chunk_start, (range.end - chunk_start) as usize)?.to_vec();
        for (index, window) in chunk.array_windows().enumerate().rev() {
            if *window == TRAILER_MARK
                && let Some(stream) = read_stream(source, chunk_start + index as u64 + mark_len)?
            {
                return Ok(Some(stream));
            }
        }
        // The chunks overlap, so that a mark across their boundary is found.
        range.end = chunk_start + mark_len - 1;
    }
    Ok(None)
}

/// Reads the stream whose trailer ends at `end_offset`. Returns `None` if no valid one ends there.
fn read_stream(
    source: &mut Source<impl Read + Seek>,
    end_offset: u64,
) -> io::Result<Option<IndexedStream>> {
    let Some(Footer { stream_len, trailer_len }) = read_footer(source, end_offset)? else {
        return Ok(None);
    };
    let Some(header_offset) = end_offset.checked_sub(stream_len.saturating_add(trailer_len)) else {
        return Ok(None);
    };
    let trailer_offset = end_offset - trailer_len;
    let trailer = source.read_at(trailer_offset, trailer_len as usize)?;
    let Some(trailer) = Trailer::parse(trailer, stream_len) else { return Ok(None) };

    let header = source.read_at(header_offset, FileHeader::SIZE)?;
    let mut stream = IndexedStream {
        header_offset,
        trailer_offset,
        end_offset,
        header: Header::parse(header).ok(),
        header_is_valid: crc32fast::hash(header) == trailer.header_crc,
        epochs: trailer.entries,
    };
    let is_huffman = stream.header.is_some_and(|header| header.format.is_huffman());
    if is_huffman || !stream.epochs_are_plausible() {
        stream.epochs.clear();
    }
    Ok(Some(stream))
}
