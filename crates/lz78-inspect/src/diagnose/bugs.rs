//! Known bugs of encoders, and how each is recognised.
//!
//! A bug is named only if it accounts for the whole file: read as that bug would have written it,
//! the file must give all of the original. Random damage does not.

use std::io;

use lz78_bitio::{BLOCK, FileHeader};
use lz78_core::huffman::Tree;
use lz78_core::{Format, Options};

use super::case::Case;
use super::diagnosis::Bug;
use super::phrases::{BEYOND_ANY_WORD, follow, looks_like_text};
use crate::gap;
use crate::huffman::HEADER;
use crate::lz78::{Layout, PairReader};

const BIG_ENDIAN_HEADER: Bug = Bug {
    name: "big-endian-header",
    cure: "Write each field of the header least significant byte first, on every host.",
};
const BLOCK_NOT_CLEARED: Bug = Bug {
    name: "block-not-cleared",
    cure: "Zero the 4096-byte buffer after each write, or clear bits as well as setting them.",
};
const LAST_PHRASE_LOST: Bug = Bug {
    name: "last-phrase-lost",
    cure: "If the input ends inside a known word, write its parent's code and its last byte before STOP.",
};

type Depart = fn(&mut Layout);

/// The bugs that move bits but lose none.
const LAYOUT_BUGS: [(Bug, Depart); 6] = [
    (
        Bug {
            name: "six-byte-header",
            cure: "Write two zero bytes after the magic number and the mode: the header has eight.",
        },
        |layout| layout.short_header = true,
    ),
    (
        Bug { name: "symbol-first", cure: "Write each pair's code first, and then its symbol." },
        |layout| layout.symbol_first = true,
    ),
    (
        Bug { name: "msb-first", cure: "Write each code and symbol least significant bit first." },
        |layout| layout.msb_first = true,
    ),
    (
        Bug {
            name: "fixed-16-bit-codes",
            cure: "Give a code only bit_length(next) bits, where next is the code about to be defined.",
        },
        |layout| layout.fixed_width = true,
    ),
    (
        Bug {
            name: "width-grows-late",
            cure: "Take the width from bit_length(next), not next - 1: it grows as soon as next is 4, 8, 16...",
        },
        |layout| layout.late_width = true,
    ),
    (
        Bug {
            name: "reset-at-65536",
            cure: "Empty the dictionary as soon as next is 65535: no word gets that code.",
        },
        |layout| layout.late_reset = true,
    ),
];

/// So many more pairs than the format's own layout gives do not come out right by chance.
const CONVINCING: u64 = 8;

/// The magic number that `bytes` start with in the wrong byte order.
pub(super) fn swapped_magic(bytes: &[u8]) -> Option<(Format, u32)> {
    [Format::Lz78, Format::Huffman].into_iter().find_map(|format| {
        let magic = format.magics().iter().find(|magic| bytes.starts_with(&magic.to_be_bytes()))?;
        Some((format, *magic))
    })
}

/// The fewest bugs that explain the stream at which `case` stands, or none.
pub(super) fn suspects(case: &mut Case) -> io::Result<Vec<Bug>> {
    let (mut file, _) = case.scan()?;
    let swapped = swapped_magic(file.peek(4)?).map(|(format, _)| format);
    let format = swapped.or(gap::header(&mut file)?.map(|header| header.format));
    let text = looks_like_text(&mut file)?;
    let mut bugs = Vec::from_iter(swapped.map(|_| BIG_ENDIAN_HEADER));
    match format {
        Some(Format::Lz78)
            if has_stale_blocks(case, &Options::new(Format::Lz78), FileHeader::SIZE)? =>
        {
            bugs.push(BLOCK_NOT_CLEARED);
        }
        Some(Format::Lz78) => bugs.extend(pair_bugs(case, text)?),
        Some(Format::Huffman) => {
            let histogram = case.histogram(u64::MAX)?;
            let payload = HEADER + Tree::build(&histogram).dump().len();
            let options = Options::new(Format::Huffman).histogram(histogram);
            bugs.extend(has_stale_blocks(case, &options, payload)?.then_some(BLOCK_NOT_CLEARED));
        }
        _ => {}
    }
    Ok(bugs)
}

/// ORing cannot be undone, so this bug is applied to the right bytes rather than taken off the
/// wrong.
fn has_stale_blocks(case: &mut Case, options: &Options, payload: usize) -> io::Result<bool> {
    let (mut stale, mut shows) = ([0; BLOCK], false);
    let same = case.ends_as_ours(options, payload, |block| {
        for (byte, stale) in block.iter_mut().zip(&mut stale) {
            *stale |= *byte;
            shows |= std::mem::replace(byte, *stale) != *stale;
        }
    })?;
    Ok(same && shows)
}

/// Tries every set of layout bugs, smallest first. A wrong set nearly always fails within a few
/// pairs.
fn pair_bugs(case: &mut Case, text: bool) -> io::Result<Vec<Bug>> {
    let mut sets: Vec<u32> = (0..1 << LAYOUT_BUGS.len()).collect();
    sets.sort_by_key(|set| set.count_ones());
    let mut by_the_format = None;
    // An explanation that loses the last phrase gives way to one of as few bugs that loses nothing.
    let mut lossy: Option<Vec<Bug>> = None;
    for set in sets {
        if lossy.as_ref().is_some_and(|bugs| bugs.len() < set.count_ones() as usize) {
            break;
        }
        let (mut layout, mut bugs) = (Layout::default(), Vec::new());
        for (_, (bug, depart)) in LAYOUT_BUGS.iter().enumerate().filter(|(i, _)| set >> i & 1 == 1)
        {
            depart(&mut layout);
            bugs.push(*bug);
        }
        let (mut file, mut original) = case.scan()?;
        let mut pairs = PairReader::new(&mut file, text, layout);
        let halt = follow(&mut pairs, &mut file, &mut original, |_, _| {})?;
        let convincing = halt.number >= *by_the_format.get_or_insert(halt.number) + CONVINCING;
        // An encoder that never flushes its last byte may have lost a part of STOP.
        let cut = halt.phrase.is_none() && convincing && original.at_end()?;
        if !halt.is_stop() && !cut {
            continue;
        }
        if text {
            file.skip_blanks()?;
        }
        // Zeros make a STOP anywhere, but only an encoder's own is followed by the end of the file.
        let tidy = halt.phrase.is_some_and(|stop| stop.symbol.unwrap_or(0) == 0)
            && file.peek_bits(u8::BITS + 1)?.remaining() <= u8::BITS.into();
        match original.peek(BEYOND_ANY_WORD)? {
            [] if convincing || tidy && bugs.len() <= 1 => return Ok(bugs),
            [] => {}
            rest if tidy && pairs.knows(rest) && (convincing || bugs.is_empty()) => {
                bugs.push(LAST_PHRASE_LOST);
                lossy.get_or_insert(bugs);
            }
            _ => {}
        }
    }
    Ok(lossy.unwrap_or_default())
}
