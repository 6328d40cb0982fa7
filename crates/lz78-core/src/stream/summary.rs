//! The facts of a decoded file.

use super::format::Header;
use crate::error::Warning;

/// What a decoder has seen so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The first stream's header.
    pub header: Option<Header>,
    /// The bits of `st_mode` that the originals of all streams had. `.Z` and HC store none.
    pub protection: Option<u16>,
    /// How many streams have begun.
    pub streams: u64,
    /// How many of them had a checksum trailer, against which all their data was verified.
    pub checksums: u64,
    /// Bytes decoded from, headers, trailers and trailing bytes included.
    pub compressed: u64,
    /// Bytes decoded.
    pub uncompressed: u64,
    /// Known once the input has ended.
    pub warning: Option<Warning>,
}

impl Summary {
    /// Counts a stream, whose header may be lost.
    pub(super) fn add_stream(&mut self, header: Option<Header>) {
        let protection = header.and_then(|header| header.protection);
        self.protection =
            self.protection.into_iter().chain(protection).reduce(|all, one| all & one);
        self.header = self.header.or(header);
        self.streams += 1;
    }
}
