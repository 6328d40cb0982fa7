//! The checksum trailer. Its layout is in `docs/formats.md`.

use alloc::vec::Vec;

use crate::bits::{Digest, Entry};
use crate::error::{Check, Error};
use crate::lz78::{EPOCH_BYTES, EpochGrid};

/// Starts and ends a trailer.
pub const MARK: [u8; 8] = *b"\x89LZ78SUM";
const VERSION: u32 = 1;
/// The size of the mark, the version and the header's checksum.
const HEAD: usize = 16;
const ENTRY: usize = 12;
/// The size of the totals, the trailer's own checksum and the mark.
pub(crate) const FOOT: usize = 36;

impl Entry {
    fn from_bytes(&[len @ .., a, b, c, d]: &[u8; ENTRY]) -> Self {
        Self { len: u64::from_le_bytes(len), crc: u32::from_le_bytes([a, b, c, d]) }
    }
}

/// What a trailer says of its stream. The encoder and the decoder both build one as they go, so
/// verifying is comparing bytes, and no length that a trailer states decides how much is read.
#[derive(Clone, Default)]
pub(crate) struct Trailer {
    pub(crate) header_crc: u32,
    pub(crate) entries: Vec<Entry>,
    /// The stretch after those in `entries`.
    pub(crate) open: Digest,
    /// The entries whose bytes were never decoded. For these the stored form has to be believed.
    pub(crate) unseen: Vec<usize>,
}

impl Trailer {
    /// Starts on a `stream` whose header, with any tree, is so many `bits`. Zeros fill its last
    /// byte.
    pub(crate) fn new((stream, bits): (&[u8], u64)) -> Self {
        let (mut crc, (whole, rest)) =
            (crc32fast::Hasher::new(), stream.split_at(bits as usize / 8));
        crc.update(whole);
        if let used @ 1.. = bits % 8 {
            crc.update(&[rest[0] & !(u8::MAX << used)]);
        }
        Self { header_crc: crc.finalize(), ..Self::default() }
    }

    /// Ends the open stretch.
    pub(crate) fn close(&mut self) {
        self.entries.push(core::mem::take(&mut self.open).entry());
    }

    /// The stored form, for a stream of `stream_len` bytes.
    pub(crate) fn to_bytes(&self, stream_len: u64) -> Vec<u8> {
        let mut bytes =
            [&MARK[..], &VERSION.to_le_bytes(), &self.header_crc.to_le_bytes()].concat();
        for entry in &self.entries {
            bytes.extend(entry.len.to_le_bytes());
            bytes.extend(entry.crc.to_le_bytes());
        }
        let original = self.entries.iter().map(|entry| entry.len).fold(0, u64::wrapping_add);
        bytes.extend(
            [original, stream_len, self.entries.len() as u64].map(u64::to_le_bytes).as_flattened(),
        );
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes.extend(MARK);
        bytes
    }

    /// The size of the stored form.
    pub(crate) fn size(&self) -> usize {
        HEAD + self.entries.len() * ENTRY + FOOT
    }

    /// The lengths of the stream and of the trailer, if `foot` can be the end of one.
    pub(crate) fn lengths(foot: &[u8; FOOT]) -> Option<(u64, u64)> {
        let (fields, _) = foot.as_chunks();
        let (stream, entries) = (u64::from_le_bytes(fields[1]), u64::from_le_bytes(fields[2]));
        let possible = 1..=stream / EPOCH_BYTES as u64 + 1;
        let is_foot = foot.ends_with(&MARK) && possible.contains(&entries);
        is_foot.then(|| (stream, (HEAD + FOOT) as u64 + entries * ENTRY as u64))
    }

    /// Holds this against `found`, which is the stored form or its start, for a stream at `start`
    /// whose data lies at `payload` and whose trailer at `end`.
    pub(crate) fn verify(
        &mut self,
        found: &[u8],
        [start, payload, end]: [u64; 3],
    ) -> Result<(), Error> {
        let (stored, _) = found.get(HEAD..).unwrap_or_default().as_chunks();
        for &index in self.unseen.iter().filter(|&&index| index < stored.len()) {
            self.entries[index] = Entry::from_bytes(&stored[index]);
        }
        let expected = self.to_bytes(end - start);
        let Some(at) = found.iter().zip(expected).position(|(&found, expected)| found != expected)
        else {
            return Ok(());
        };
        let (check, offset) = match at.checked_sub(HEAD).map(|at| at / ENTRY) {
            None if at < HEAD - 4 => (Check::Version, end + at as u64),
            None => (Check::Header, start),
            Some(0) => (Check::Data, payload),
            Some(index) if index < self.entries.len() => {
                (Check::Data, EpochGrid(start).offset(index as u64))
            }
            Some(_) => (Check::Trailer, end + at as u64),
        };
        Err(Error::Checksum { check, offset })
    }
}

#[cfg(feature = "std")]
impl Trailer {
    /// Goes on to epoch `index` without the checksums of those before it.
    pub(crate) fn pass_to(&mut self, index: usize) {
        self.unseen.extend(self.entries.len()..index);
        self.entries.resize(index.max(self.entries.len()), Entry::default());
        self.open = Digest::default();
    }

    /// Reads the stored form, if it is sound.
    pub(crate) fn parse(bytes: &[u8], stream_len: u64) -> Option<Self> {
        let (&[.., a, b, c, d], rest) = bytes.split_first_chunk::<HEAD>()?;
        let (entries, _) = rest.split_last_chunk::<FOOT>()?.0.as_chunks::<ENTRY>();
        let header_crc = u32::from_le_bytes([a, b, c, d]);
        let entries = entries.iter().map(Entry::from_bytes).collect();
        let trailer = Self { header_crc, entries, ..Self::default() };
        (trailer.to_bytes(stream_len) == bytes).then_some(trailer)
    }
}
