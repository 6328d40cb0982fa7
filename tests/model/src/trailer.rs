//! The checksum trailer that `encode --checksum` appends to a stream. `docs/formats.md` has its
//! layout.

/// The eight bytes that start and end a trailer.
pub const MARK: &[u8] = b"\x89LZ78SUM";

const VERSION: u32 = 1;

/// The length and CRC-32 of the decoded bytes of one LZ78 epoch, or of a whole Huffman stream.
pub type Entry = (u64, u32);

/// The CRC-32 that gzip and PNG use.
pub fn crc32(bytes: &[u8]) -> u32 {
    let mut crc = u32::MAX;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = if crc & 1 == 1 { (crc >> 1) ^ 0xedb8_8320 } else { crc >> 1 };
        }
    }
    !crc
}

/// The entry that describes the bytes `decoded`.
pub fn entry(decoded: &[u8]) -> Entry {
    (decoded.len() as u64, crc32(decoded))
}

/// Builds the trailer for a stream of `stream_size` bytes. For Huffman, `header` includes the tree.
///
/// The trailer's own CRC is always correct, so tests can pass false `entries` to forge one.
pub fn write(header: &[u8], entries: &[Entry], stream_size: u64) -> Vec<u8> {
    let mut trailer = [MARK, &VERSION.to_le_bytes(), &crc32(header).to_le_bytes()].concat();
    let mut original_size = 0u64;
    for (size, crc) in entries {
        trailer.extend(size.to_le_bytes());
        trailer.extend(crc.to_le_bytes());
        original_size = original_size.wrapping_add(*size);
    }
    for total in [original_size, stream_size, entries.len() as u64] {
        trailer.extend(total.to_le_bytes());
    }
    [&trailer[..], &crc32(&trailer).to_le_bytes(), MARK].concat()
}

/// Whether `bytes` end the way that a trailer does: with the mark, and with a number of entries
/// that is possible for the stated stream size.
pub(crate) fn ends_like_a_trailer(bytes: &[u8]) -> bool {
    // A trailer ends with: original size (8), stream size (8), entries (8), CRC (4), mark (8).
    let Some(footer) = bytes.last_chunk::<36>() else { return false };
    let field = |offset: usize| u64::from_le_bytes(*footer[offset..].first_chunk().unwrap());
    let (stream_size, entry_count) = (field(8), field(16));
    let max_entries = stream_size / crate::lz78::EPOCH_BYTES as u64 + 1;
    footer.ends_with(MARK) && (1..=max_entries).contains(&entry_count)
}
