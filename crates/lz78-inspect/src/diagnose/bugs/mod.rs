//! Known bugs of encoders, and how each is recognised.
//!
//! A bug is named only if it accounts for the whole stream: an encoder with that bug would have
//! written these bytes for this original. Random damage does not pass for one.

mod blocks;
mod codes;
mod pairs;

use std::io;

use lz78_core::Format;

pub(super) use self::blocks::long_last_write;
use super::case::Case;
use super::diagnosis::{Bug, END_OF_FILE, Fault, Symptom};
use crate::gap;

const BIG_ENDIAN_HEADER: Bug = Bug {
    name: "big-endian-header",
    cure: "Write each field of the header least significant byte first, on every host.",
};

/// The magic number of four bytes that `bytes` start with in the wrong byte order.
pub(super) fn swapped_magic(bytes: &[u8]) -> Option<(Format, u32)> {
    [Format::Lz78, Format::Huffman].into_iter().find_map(|format| {
        let magic = format.magics().iter().find(|magic| bytes.starts_with(&magic.to_be_bytes()))?;
        Some((format, *magic))
    })
}

/// HC's letters have no byte order, so it is its numbers that tell.
fn is_swapped_hc(bytes: &[u8], size: u64) -> bool {
    let [b'H', b'C', a, b, c, d, high, low] = *bytes else { return false };
    u64::from(u32::from_be_bytes([a, b, c, d])) == size
        && (2..=256).contains(&u16::from_be_bytes([high, low]))
}

/// The fewest bugs that explain the `fault` in the stream at which `case` stands, or none.
pub(super) fn suspects(case: &mut Case, fault: &Fault, symptom: &Symptom) -> io::Result<Vec<Bug>> {
    let (size, (mut file, _)) = (case.original_len()?, case.scan()?);
    if is_swapped_hc(file.peek(8)?, size) {
        return Ok(vec![BIG_ENDIAN_HEADER]);
    }
    let swapped = swapped_magic(file.peek(4)?).map(|(format, _)| format);
    let format = match swapped.or(gap::header(&mut file)?.map(|header| header.format)) {
        None | Some(Format::Lzw) => return Ok(Vec::new()),
        Some(format) => format,
    };
    let mut bugs = Vec::from_iter(swapped.map(|_| BIG_ENDIAN_HEADER));
    let in_blocks = match symptom {
        _ if let Some(bug) = blocks::stale_blocks(case, format)? => Some(bug),
        _ if fault.found == END_OF_FILE => blocks::short_last_write(case, format)?,
        Symptom::DepartsAt(_) => blocks::extra_byte(case)?,
        _ => None,
    };
    match in_blocks {
        Some(bug) => bugs.push(bug),
        None if format == Format::Lz78 => bugs.extend(pairs::suspects(case)?),
        None => bugs.extend(codes::suspect(case, format)?),
    }
    Ok(bugs)
}
