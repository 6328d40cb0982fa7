//! Where the epochs of a binary stream lie.

use lz78_bitio::FileHeader;

/// The size of an epoch, the pairs from one empty dictionary to the next.
/// It is a whole number of bytes, so each epoch has a fixed offset and decodes alone.
pub(crate) const EPOCH_BYTES: usize = 188_411;

/// The epochs of the stream that starts at this offset.
#[derive(Clone, Copy)]
pub(crate) struct EpochGrid(pub(crate) u64);

impl EpochGrid {
    /// The offset of epoch `index`.
    pub(crate) fn offset(self, index: u64) -> u64 {
        self.0 + FileHeader::SIZE as u64 + index * EPOCH_BYTES as u64
    }

    /// The index of the first epoch that starts at `offset` or later.
    #[cfg(feature = "std")]
    pub(crate) fn index_from(self, offset: u64) -> u64 {
        offset.saturating_sub(self.offset(0)).div_ceil(EPOCH_BYTES as u64)
    }

    /// The offset of that epoch.
    #[cfg(feature = "std")]
    pub(crate) fn offset_from(self, offset: u64) -> u64 {
        self.offset(self.index_from(offset))
    }
}
