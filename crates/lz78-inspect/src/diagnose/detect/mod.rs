//! Recognises the known bugs of encoders from a single encoded file.
//!
//! A bug is reported only if it explains the whole stream, meaning that an encoder with the bug
//! would have written these bytes for this original. Random damage therefore matches no bug.

mod blocks;
mod huffman;
mod lz78;

use std::io;

use lz78_core::Format;

pub(super) use self::blocks::long_last_write;
use super::diagnosis::{END_OF_FILE, Fault, Symptom};
use super::inputs::Inputs;
use crate::bugs::KnownBug;
use crate::parse::stream_end::peek_header;

/// Returns the format and magic number if `bytes` starts with a four-byte magic number in
/// big-endian order.
pub(super) fn swapped_magic(bytes: &[u8]) -> Option<(Format, u32)> {
    [Format::Lz78, Format::Huffman].into_iter().find_map(|format| {
        let magic = format.magics().iter().find(|magic| bytes.starts_with(&magic.to_be_bytes()))?;
        Some((format, *magic))
    })
}

/// Returns whether `bytes` is an HC header with big-endian fields. The magic number `HC` is two
/// separate letters, so only the size and the number of leaves reveal the byte order.
fn is_swapped_hc(bytes: &[u8], original_size: u64) -> bool {
    let [b'H', b'C', a, b, c, d, high, low] = *bytes else { return false };
    u64::from(u32::from_be_bytes([a, b, c, d])) == original_size
        && (2..=256).contains(&u16::from_be_bytes([high, low]))
}

/// Returns the smallest set of bugs that explains `fault` in the current stream, if there is one.
pub(super) fn find_bugs(
    inputs: &mut Inputs,
    fault: &Fault,
    symptom: &Symptom,
) -> io::Result<Vec<KnownBug>> {
    let original_size = inputs.original_len()?;
    let mut file = inputs.scan_file()?;
    if is_swapped_hc(file.peek(8)?, original_size) {
        return Ok(vec![KnownBug::BigEndianHeader]);
    }
    let swapped = swapped_magic(file.peek(4)?).map(|(format, _)| format);
    let format = match swapped.or(peek_header(&mut file)?.map(|header| header.format)) {
        None | Some(Format::Lzw) => return Ok(Vec::new()),
        Some(format) => format,
    };
    let mut bugs = Vec::from_iter(swapped.map(|_| KnownBug::BigEndianHeader));
    let buffer_bug = match symptom {
        _ if let Some(bug) = blocks::block_not_cleared(inputs, format)? => Some(bug),
        _ if fault.found == END_OF_FILE => blocks::short_last_write(inputs, format)?,
        Symptom::DepartsAt(_) => blocks::extra_byte(inputs)?,
        _ => None,
    };
    match buffer_bug {
        Some(bug) => bugs.push(bug),
        None if format == Format::Lz78 => bugs.extend(lz78::find_bugs(inputs)?),
        None => bugs.extend(huffman::find_bug(inputs, format)?),
    }
    Ok(bugs)
}
