//! Where streams start and end.

use std::io::{self, Read};
use std::ops::Range;

use lz78_core::{Format, Header};

use crate::scanner::Scanner;

/// The first and the last bytes of a checksum trailer.
const TRAILER_MARK: &[u8] = b"\x89LZ78SUM";

/// The header that `file` stands at, if it is one. The position stays.
pub(crate) fn header(file: &mut Scanner<impl Read>) -> io::Result<Option<Header>> {
    Ok(Header::parse(file.peek(Header::LOOKAHEAD)?).ok())
}

/// What lies between a stream's last bit and the next stream, or the bytes that are none.
pub(crate) struct Gap {
    /// The offset after the stream's last byte.
    pub(crate) start: u64,
    /// The bits that fill the stream's last byte.
    pub(crate) padding: u64,
    /// White space after the text form.
    pub(crate) blanks: u64,
    pub(crate) trailer: Option<Range<u64>>,
    pub(crate) next: Option<Header>,
}

impl Gap {
    /// Reads on from the last bit of a stream.
    pub(crate) fn read(file: &mut Scanner<impl Read>, after_text: bool) -> io::Result<Self> {
        let (padding, start) = (file.align()?, file.offset());
        let blanks = if after_text { file.skip_blanks()? } else { 0 };
        if file.skip_if(TRAILER_MARK)? {
            while !file.skip_if(TRAILER_MARK)? && !file.at_end()? {
                file.skip(1);
            }
        }
        let trailer = Some(start + blanks..file.offset()).filter(|range| !range.is_empty());
        let next = header(file)?.filter(|next| next.format != Format::Lzw);
        Ok(Self { start, padding, blanks, trailer, next })
    }
}
