//! The checksum trailer.

/// Its first and last eight bytes.
pub const MARK: &[u8] = b"\x89LZ78SUM";

/// The length and the CRC-32 of a stretch of the original.
pub type Entry = (u64, u32);

/// The CRC of gzip and PNG.
pub fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| if crc & 1 == 1 { crc >> 1 ^ 0xedb8_8320 } else { crc >> 1 };
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

/// The entry for `stretch`.
pub fn entry(stretch: &[u8]) -> Entry {
    (stretch.len() as u64, crc32(stretch))
}

/// The trailer of a stream of `stream_size` bytes that starts with `header`, Huffman's tree
/// included. It is sound in itself whether or not the `entries` are true.
pub fn write(header: &[u8], entries: &[Entry], stream_size: u64) -> Vec<u8> {
    let mut trailer = [MARK, &1u32.to_le_bytes(), &crc32(header).to_le_bytes()].concat();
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

/// Whether `bytes` end in the mark, behind a number of entries that a stream of the stated size can
/// have.
pub(crate) fn ends_like_one(bytes: &[u8]) -> bool {
    let field = |from_end: usize| {
        u64::from_le_bytes(*bytes[bytes.len() - from_end..].first_chunk().unwrap())
    };
    bytes.ends_with(MARK)
        && bytes.len() >= 36
        && (1..=field(28) / crate::lz78::EPOCH_BYTES as u64 + 1).contains(&field(20))
}
