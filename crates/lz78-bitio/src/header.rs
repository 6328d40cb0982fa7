//! The eight-byte header that starts an LZ78 file.

/// A magic number and a file mode, stored little-endian on every host.
///
/// ```
/// use lz78_bitio::FileHeader;
///
/// let header = FileHeader { magic: 0xBAAD_BAAC, protection: 0o100644 };
/// assert_eq!(header.to_bytes(), [0xac, 0xba, 0xad, 0xba, 0xa4, 0x81, 0, 0]);
/// assert_eq!(FileHeader::from_bytes([0xac, 0xba, 0xad, 0xba, 0xa4, 0x81, 7, 7]), header);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileHeader {
    /// The number that identifies the format.
    pub magic: u32,
    /// The `st_mode` of the uncompressed file, including its file type bits.
    pub protection: u16,
}

impl FileHeader {
    /// The size in a file. It includes the two bytes of padding that a C compiler adds to this
    /// struct.
    pub const SIZE: usize = 8;

    /// The header as it is stored in a file, with zeros as padding.
    pub const fn to_bytes(self) -> [u8; Self::SIZE] {
        let [a, b, c, d] = self.magic.to_le_bytes();
        let [e, f] = self.protection.to_le_bytes();
        [a, b, c, d, e, f, 0, 0]
    }

    /// Parses a stored header. The padding is ignored.
    pub const fn from_bytes([a, b, c, d, e, f, _, _]: [u8; Self::SIZE]) -> Self {
        Self { magic: u32::from_le_bytes([a, b, c, d]), protection: u16::from_le_bytes([e, f]) }
    }
}
