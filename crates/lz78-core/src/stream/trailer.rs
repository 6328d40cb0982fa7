//! The checksum trailer, which `--checksum` appends after a stream.
//!
//! ```text
//! header   mark (8) | version (4) | CRC of the stream's header (4)
//! entries  decoded length (8) | CRC of the decoded bytes (4)     one for each LZ78 epoch, or
//!          ...                                                   one for a Huffman stream
//! footer   original length (8) | stream length (8) | number of entries (8) |
//!          CRC of the trailer up to here (4) | mark (8)
//! ```
//!
//! The footer lets a reader find the trailer from the end of a file. `docs/formats.md` has the
//! details.

use alloc::vec::Vec;

use crate::buffers::{Checksum, Digest};
use crate::error::{Check, Error};
use crate::lz78::{EPOCH_BYTES, EpochLayout};

/// The eight bytes that start and end a checksum trailer.
pub const TRAILER_MARK: [u8; 8] = *b"\x89LZ78SUM";
const VERSION: u32 = 1;
const HEADER_CRC_OFFSET: usize = 12;
const HEADER_LEN: usize = 16;
const ENTRY_LEN: usize = 12;
pub(crate) const FOOTER_LEN: usize = 36;

/// The contents of a trailer.
///
/// The encoder builds one as it encodes, and so does the decoder as it decodes. The decoder then
/// only has to compare its own with the stored one. That way a length in a damaged trailer can
/// never decide how much is read or allocated.
#[derive(Clone, Default)]
pub(crate) struct Trailer {
    pub(crate) header_crc: u32,
    pub(crate) entries: Vec<Checksum>,
    /// The digest of the data that follows the last of `entries`.
    pub(crate) current: Digest,
    /// The indices of the entries whose epochs were skipped rather than decoded.
    pub(crate) skipped: Vec<usize>,
}

/// The offsets in a file of the parts of one stream.
#[derive(Clone, Copy)]
pub(super) struct StreamOffsets {
    pub(super) header: u64,
    pub(super) payload: u64,
    pub(super) trailer: u64,
}

/// The two lengths, in bytes, that a trailer's footer gives.
#[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only seeking and salvage read them"))]
pub(crate) struct Footer {
    pub(crate) stream_len: u64,
    pub(crate) trailer_len: u64,
}

impl Footer {
    /// Returns `None` if `bytes` cannot be a footer. The CRC is not checked.
    pub(crate) fn parse(bytes: &[u8; FOOTER_LEN]) -> Option<Self> {
        let (fields, _) = bytes.as_chunks();
        let (stream_len, entries) = (u64::from_le_bytes(fields[1]), u64::from_le_bytes(fields[2]));
        let max_entries = stream_len / EPOCH_BYTES as u64 + 1;
        (bytes.ends_with(&TRAILER_MARK) && (1..=max_entries).contains(&entries)).then(|| Self {
            stream_len,
            trailer_len: (HEADER_LEN + FOOTER_LEN) as u64 + entries * ENTRY_LEN as u64,
        })
    }
}

impl Trailer {
    /// Starts the trailer for `stream`, whose header and any tree take its first `header_bits`
    /// bits.
    pub(crate) fn new(stream: &[u8], header_bits: u64) -> Self {
        let (whole_bytes, rest) = stream.split_at(header_bits as usize / 8);
        let mut crc = crc32fast::Hasher::new();
        crc.update(whole_bytes);
        // An HC tree can share its last byte with the payload, whose bits count as zeros here.
        if let extra_bits @ 1.. = header_bits % 8 {
            crc.update(&[rest[0] & !(u8::MAX << extra_bits)]);
        }
        Self { header_crc: crc.finalize(), ..Self::default() }
    }

    /// Turns the [`current`](Self::current) digest into an entry, and starts a new digest.
    pub(crate) fn end_entry(&mut self) {
        self.entries.push(core::mem::take(&mut self.current).checksum());
    }

    /// The trailer as it is stored after a stream of `stream_len` bytes.
    pub(crate) fn to_bytes(&self, stream_len: u64) -> Vec<u8> {
        let mut bytes =
            [&TRAILER_MARK[..], &VERSION.to_le_bytes(), &self.header_crc.to_le_bytes()].concat();
        for entry in &self.entries {
            bytes.extend(entry.len.to_le_bytes());
            bytes.extend(entry.crc.to_le_bytes());
        }
        let original_len = self.entries.iter().map(|entry| entry.len).fold(0, u64::wrapping_add);
        let totals = [original_len, stream_len, self.entries.len() as u64];
        bytes.extend(totals.map(u64::to_le_bytes).as_flattened());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes.extend(TRAILER_MARK);
        bytes
    }

    /// The length of [`to_bytes`](Self::to_bytes).
    pub(crate) fn stored_len(&self) -> usize {
        HEADER_LEN + self.entries.len() * ENTRY_LEN + FOOTER_LEN
    }

    /// Compares this trailer with the `stored` one, which may be truncated. The error says which
    /// part of the stream the first difference points to.
    pub(super) fn verify(&mut self, stored: &[u8], offsets: StreamOffsets) -> Result<(), Error> {
        // There is nothing to check a skipped epoch's entry against, so copy it.
        let (stored_entries, _) = stored.get(HEADER_LEN..).unwrap_or_default().as_chunks();
        for &index in self.skipped.iter().filter(|&&index| index < stored_entries.len()) {
            self.entries[index] = parse_entry(&stored_entries[index]);
        }
        let expected = self.to_bytes(offsets.trailer - offsets.header);
        let Some(mismatch) = stored.iter().zip(&expected).position(|(a, b)| a != b) else {
            return Ok(());
        };
        let entry_index = mismatch.checked_sub(HEADER_LEN).map(|index| index / ENTRY_LEN);
        let (check, offset) = match entry_index {
            None if mismatch < HEADER_CRC_OFFSET => {
                (Check::Version, offsets.trailer + mismatch as u64)
            }
            None => (Check::Header, offsets.header),
            Some(0) => (Check::Data, offsets.payload),
            Some(index) if index < self.entries.len() => {
                (Check::Data, EpochLayout::new(offsets.header).offset(index as u64))
            }
            Some(_) => (Check::Trailer, offsets.trailer + mismatch as u64),
        };
        Err(Error::Checksum { check, offset })
    }
}

#[cfg(feature = "std")]
impl Trailer {
    /// Continues at the start of epoch `index`, and marks any missing entries before it as skipped.
    pub(crate) fn skip_to_epoch(&mut self, index: usize) {
        self.skipped.extend(self.entries.len()..index);
        self.entries.resize(index.max(self.entries.len()), Checksum::default());
        self.current = Digest::default();
    }

    /// Parses a stored trailer. Returns `None` if it is damaged.
    pub(crate) fn parse(bytes: &[u8], stream_len: u64) -> Option<Self> {
        let (&[.., a, b, c, d], rest) = bytes.split_first_chunk::<HEADER_LEN>()?;
        let (entries, _) = rest.split_last_chunk::<FOOTER_LEN>()?.0.as_chunks::<ENTRY_LEN>();
        let header_crc = u32::from_le_bytes([a, b, c, d]);
        let entries = entries.iter().map(parse_entry).collect();
        let trailer = Self { header_crc, entries, ..Self::default() };
        // Writing it again checks the marks, the version, the totals and the CRC all at once.
        (trailer.to_bytes(stream_len) == bytes).then_some(trailer)
    }
}

fn parse_entry(&[len @ .., a, b, c, d]: &[u8; ENTRY_LEN]) -> Checksum {
    Checksum { len: u64::from_le_bytes(len), crc: u32::from_le_bytes([a, b, c, d]) }
}
