//! The offsets of the epochs in a binary LZ78 stream.
//!
//! ```text
//! | header | epoch 0 | epoch 1 | ... | last epoch, which ends in STOP |
//!     8      188,411   188,411                                            bytes
//! ```
//!
//! Every epoch but the last has 65,533 pairs, whose widths depend only on their positions. Their
//! bits happen to add up to a whole number of bytes. So each epoch starts at a known offset, with
//! an empty dictionary, and can be decoded alone. Threads, seeking and salvage all rely on this.

use lz78_bitio::FileHeader;

/// The compressed size of a complete epoch.
pub(crate) const EPOCH_BYTES: usize = 188_411;

/// Computes where the epochs of one stream start.
#[derive(Clone, Copy)]
pub(crate) struct EpochLayout {
    /// The offset of the stream's header in the file.
    pub(crate) stream_offset: u64,
}

impl EpochLayout {
    pub(crate) fn new(stream_offset: u64) -> Self {
        Self { stream_offset }
    }

    /// The offset in the file of the epoch with this `index`.
    pub(crate) fn offset(self, index: u64) -> u64 {
        self.stream_offset + FileHeader::SIZE as u64 + index * EPOCH_BYTES as u64
    }

    /// The index of the first epoch that starts at or after `offset`.
    #[cfg(feature = "std")]
    pub(crate) fn index_at_or_after(self, offset: u64) -> u64 {
        offset.saturating_sub(self.offset(0)).div_ceil(EPOCH_BYTES as u64)
    }

    /// The offset of the first epoch that starts at or after `offset`.
    #[cfg(feature = "std")]
    pub(crate) fn offset_at_or_after(self, offset: u64) -> u64 {
        self.offset(self.index_at_or_after(offset))
    }
}
