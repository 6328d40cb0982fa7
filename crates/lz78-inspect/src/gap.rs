//! Where streams start and end.

use std::io;
use std::ops::Range;

use lz78_core::{Format, Header};

use crate::scanner::Scanner;

/// The first and the last bytes of a checksum trailer.
const TRAILER_MARK: &[u8] = b"\x89LZ78SUM";

/// The header that `file` stands at, if it is one. The position stays.
pub(super) fn header(file: &mut Scanner) -> io::Result<Option<Header>> {
    Ok(Header::parse(file.peek(Header::LOOKAHEAD)?).ok())
}

/// What lies between a stream's last bit and the next stream, or the bytes that are none.
pub(super) struct Gap {
    /// The offset after the stream's last byte.
    pub(super) start: u64,
    /// The bits that fill the stream's last byte.
    pub(super) padding: u64,
    /// White space after the text form.
    pub(super) blanks: u64,
    pub(super) trailer: Option<Range<u64>>,
    /// The offset of a single byte that ends the file.
    pub(super) extra_byte: Option<u64>,
    pub(super) next: Option<Header>,
}

impl Gap {
    /// Reads on from the last bit of the stream that has this `header`.
    pub(super) fn read(file: &mut Scanner, header: Header) -> io::Result<Self> {
        let (padding, start) = (file.align()?, file.offset());
        let blanks = if header.text { file.skip_blanks()? } else { 0 };
        if file.skip_if(TRAILER_MARK)? {
            while !file.skip_if(TRAILER_MARK)? && !file.at_end()? {
                file.skip(1);
            }
        }
        let trailer = Some(start + blanks..file.offset()).filter(|range| !range.is_empty());
        let next = self::header(file)?.filter(|next| next.format != Format::Lzw);
        let extra_byte = (file.peek(2)?.len() == 1).then_some(file.offset());
        Ok(Self { start, padding, blanks, trailer, extra_byte, next })
    }
}
