//! The fixed-size header that starts a Huffman or HC stream.
//!
//! ```text
//! Huffman:  magic (4) | mode (2)          | tree size (2) | original size (8)
//! HC:       "HC" (2)  | original size (4) | tree size (2)
//! ```
//!
//! The numbers are sizes in bytes. Every field is little-endian.

/// The two sizes that a Huffman or HC header states. Neither has been validated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HuffmanHeader {
    /// The length of the original in bytes, which is the number of codes in the payload.
    pub original_size: u64,
    /// The length of the tree dump in bytes, or in HC the number of leaves.
    pub tree_size: u16,
}

impl HuffmanHeader {
    /// The length of a Huffman header in bytes.
    pub const SIZE: usize = 16;
    /// The length of an HC header in bytes.
    pub const HC_SIZE: usize = 8;
    /// The offset of [`tree_size`](Self::tree_size), which is the same in both formats.
    pub const TREE_SIZE_OFFSET: usize = 6;

    /// Parses the Huffman header at the start of `bytes`. Returns `None` if `bytes` is too short.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let [_, _, _, _, _, _, low, high, original_size @ ..] =
            *bytes.first_chunk::<{ Self::SIZE }>()?;
        Some(Self {
            original_size: u64::from_le_bytes(original_size),
            tree_size: u16::from_le_bytes([low, high]),
        })
    }

    /// Parses the HC header at the start of `bytes`. Returns `None` if `bytes` is too short.
    pub fn parse_hc(bytes: &[u8]) -> Option<Self> {
        let [_, _, original_size @ .., low, high] = *bytes.first_chunk::<{ Self::HC_SIZE }>()?;
        Some(Self {
            original_size: u32::from_le_bytes(original_size).into(),
            tree_size: u16::from_le_bytes([low, high]),
        })
    }
}

/// Whether `bytes`, which start with the letters `HC`, are an HC stream rather than ordinary text.
pub(crate) fn is_hc(bytes: &[u8]) -> bool {
    match bytes.get(HuffmanHeader::HC_SIZE - 1) {
        // A tree has at most 256 leaves, so the high byte of the count is 0 or 1. Text has neither.
        Some(&high_byte) => high_byte <= 1,
        // The header is cut short. A control character suggests that it was binary.
        None => bytes.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()),
    }
}
