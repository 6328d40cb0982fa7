//! Parses what follows the last bit of a stream: padding, a checksum trailer, and the header of the
//! next stream. A file can hold several streams, as `cat a.lz78 b.lz78` produces.

use std::io::{self, Read};
use std::ops::Range;

use lz78_core::internal::TRAILER_MARK;
use lz78_core::{Format, Header};

use crate::input::Scanner;

/// Returns the header at the position of `file`, if there is one, without consuming it.
pub(crate) fn peek_header(file: &mut Scanner<impl Read>) -> io::Result<Option<Header>> {
    Ok(Header::parse(file.peek(Header::LOOKAHEAD)?).ok())
}

/// Everything between the last bit of a stream and the start of the next stream.
pub(crate) struct StreamEnd {
    /// The offset just after the stream's last byte.
    pub(crate) offset: u64,
    /// The value of the unused bits in the stream's last byte.
    pub(crate) padding: u64,
    /// The number of bytes of white space after LZ78's text form.
    pub(crate) whitespace_len: u64,
    /// The offsets of the checksum trailer, if there is one.
    pub(crate) trailer: Option<Range<u64>>,
    /// The header of the next stream, if there is one.
    pub(crate) next_header: Option<Header>,
}

impl StreamEnd {
    /// Reads from the last bit of a stream up to the next header. `after_text` says whether the
    /// stream was in LZ78's text form.
    pub(crate) fn read(file: &mut Scanner<impl Read>, after_text: bool) -> io::Result<Self> {
        let (padding, offset) = (file.align()?, file.offset());
        let whitespace_len = if after_text { file.skip_whitespace()? } else { 0 };
        // A trailer starts and ends with the same mark.
        if file.skip_if(&TRAILER_MARK)? {
            while !file.skip_if(&TRAILER_MARK)? && !file.at_end()? {
                file.skip(1);
            }
        }
        let trailer =
            Some(offset + whitespace_len..file.offset()).filter(|range| !range.is_empty());
        // The decoder accepts `.Z` only as the first stream of a file.
        let next_header =
            peek_header(file)?.filter(|next_header| next_header.format != Format::Lzw);
        Ok(Self { offset, padding, whitespace_len, trailer, next_header })
    }
}
