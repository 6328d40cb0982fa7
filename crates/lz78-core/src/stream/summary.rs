//! What a decoder reports about the file that it has read.

use super::format::Header;
use crate::error::Warning;

/// What a decoder has seen so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The first stream's header.
    pub header: Option<Header>,
    /// The original's `st_mode`. For joined streams it has only the bits that all of them have.
    /// `.Z` and HC do not store a mode.
    pub protection: Option<u16>,
    /// How many streams have begun.
    pub streams: u64,
    /// How many streams had all their data verified against a checksum trailer.
    pub checksums: u64,
    /// How many bytes of input have been read, including headers, trailers and trailing bytes.
    pub compressed: u64,
    /// How many bytes of output have been produced.
    pub uncompressed: u64,
    /// A sign that data may be missing. It is set only once the input has ended.
    pub warning: Option<Warning>,
}

impl Summary {
    /// Counts one more stream. Its `header` is `None` if damage has destroyed it.
    pub(super) fn add_stream(&mut self, header: Option<Header>) {
        let protection = header.and_then(|header| header.protection);
        self.protection =
            self.protection.into_iter().chain(protection).reduce(|all, one| all & one);
        self.header = self.header.or(header);
        self.streams += 1;
    }
}
