//! The table in which [`SeekReader`](super::SeekReader) looks up an LZ78 epoch by its offset.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek};

use lz78_bitio::FileHeader;

use super::source::Source;
use super::trailer_search::{find_indexed_streams, read_footer};
use crate::buffers::Checksum;
use crate::error::{Check, Error};
use crate::stream::Format;
use crate::stream::trailer::TRAILER_MARK;

/// How far to search for a trailer. Most files have none, and searching all of such a file would
/// take longer than the seek itself.
const MAX_SEARCH_LEN: u64 = 64 << 10;

/// What a trailer says about one epoch.
#[derive(Clone, Copy)]
pub(super) struct IndexedEpoch {
    /// The length and CRC of the decoded bytes.
    pub(super) checksum: Checksum,
    pub(super) compressed_len: usize,
    /// The epoch is the last of its stream, so it ends in STOP.
    pub(super) is_last: bool,
    /// The offset of the stream's header, if that header does not match its CRC.
    damaged_header: Option<u64>,
}

/// The epochs that the trailers at the end of a file describe, by their offsets.
pub(super) struct EpochIndex(BTreeMap<u64, IndexedEpoch>);

impl EpochIndex {
    /// Reads the index, which is empty if the file has no trailer near its end. Fails if the file
    /// ends in a damaged trailer.
    pub(super) fn read(source: &mut Source<impl Read + Seek>) -> io::Result<Self> {
        source.find_len()?;
        let streams = find_indexed_streams(source, MAX_SEARCH_LEN)?;
        let ends_in_valid_trailer =
            streams.last().is_some_and(|last| last.end_offset == source.len);
        if !ends_in_valid_trailer
            && read_footer(source, source.len)?.is_some()
            && Format::of_joinable_stream(source.read_at(0, FileHeader::SIZE)?).is_some()
        {
            let offset = source.len - TRAILER_MARK.len() as u64;
            return Err(Error::Checksum { check: Check::Trailer, offset }.into());
        }

        let mut epochs = BTreeMap::new();
        for stream in streams {
            for (index, &checksum) in stream.epochs.iter().enumerate() {
                let range = stream.epoch_range(index);
                let epoch = IndexedEpoch {
                    checksum,
                    compressed_len: (range.end - range.start) as usize,
                    is_last: index + 1 == stream.epochs.len(),
                    damaged_header: (!stream.header_is_valid).then_some(stream.header_offset),
                };
                epochs.insert(range.start, epoch);
            }
        }
        Ok(Self(epochs))
    }

    /// The epoch that starts at `offset`, if a trailer describes it.
    ///
    /// A damaged header is reported here, and not when the index is read, because what looks like a
    /// trailer can be ordinary data inside another stream. It is known to be real only when the
    /// decoder arrives at one of its epochs.
    pub(super) fn get(&self, offset: u64) -> Result<Option<IndexedEpoch>, Error> {
        match self.0.get(&offset) {
            Some(&IndexedEpoch { damaged_header: Some(offset), .. }) => {
                Err(Error::Checksum { check: Check::Header, offset })
            }
            epoch => Ok(epoch.copied()),
        }
    }

    /// Whether any epoch in the index starts before `offset`.
    pub(super) fn has_epoch_before(&self, offset: u64) -> bool {
        self.0.range(..offset).next().is_some()
    }
}
