//! Bugs in the pairs of LZ78.

use std::collections::HashMap;
use std::io;

use lz78_bitio::FileHeader;
use lz78_core::lz78::{EMPTY, NextCode, STOP};

use crate::diagnose::case::Case;
use crate::diagnose::diagnosis::Bug;
use crate::diagnose::phrases::{BEYOND_ANY_WORD, follow, looks_like_text};
use crate::lz78::{Layout, PairReader};

const WIDTH_FROM_ONE_BYTE: Bug = Bug {
    name: "width-from-one-byte",
    cure: "Keep next in 16 bits all the way into bit_length: as a uint8_t, 256 is 0.",
};
const TRIE_NOT_RESET: Bug = Bug {
    name: "trie-not-reset",
    cure: "When next starts again at 2, remove every node but the root from the trie.",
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

/// The fewest bugs that explain the pairs at which `case` stands, or none.
pub(super) fn suspects(case: &mut Case) -> io::Result<Vec<Bug>> {
    if looks_like_text(&mut case.scan()?.0)? {
        return layout_bugs(case, true);
    }
    // A short stream is the same with and without the next two.
    if is_greedy(case, |next| next.width(), Forgets::Yes)? {
        return layout_bugs(case, false);
    }
    let one_byte = |next: NextCode| u8::BITS - (next.get() as u8).leading_zeros();
    // Programs differ on whether 0 has no bits or one.
    if is_greedy(case, one_byte, Forgets::Yes)?
        || is_greedy(case, |next| one_byte(next).max(1), Forgets::Yes)?
    {
        return Ok(vec![WIDTH_FROM_ONE_BYTE]);
    }
    if is_greedy(case, |next| next.width(), Forgets::No)? {
        return Ok(vec![TRIE_NOT_RESET]);
    }
    layout_bugs(case, false)
}

/// Whether a reset empties the trie.
enum Forgets {
    Yes,
    No,
}

/// Whether the stream is what a greedy encoder writes that cuts each code to this `width`. Lost
/// bits cannot be read back, so this encodes. It stops after two epochs, which bounds the trie.
fn is_greedy(
    case: &mut Case,
    width: impl Fn(NextCode) -> u32,
    forgets: Forgets,
) -> io::Result<bool> {
    let (mut file, mut original) = case.scan()?;
    file.skip(FileHeader::SIZE);
    // A node is its number and its code, as one code may be given twice.
    let root = (0, EMPTY);
    let (mut children, mut node, mut next, mut resets) = (HashMap::new(), root, NextCode::new(), 0);
    while let &[byte, ref more @ ..] = original.peek(2)? {
        let child = children.get(&(node.0, byte)).filter(|_| !more.is_empty());
        original.skip(1);
        if let Some(&child) = child {
            node = child;
            continue;
        }
        let limit = 1 << width(next);
        let pair = u64::from(node.1) % limit + u64::from(byte) * limit;
        if file.read(width(next) + u8::BITS)? != Some(pair) {
            return Ok(false);
        }
        children.insert((node.0, byte), (children.len() + 1, next.get()));
        node = root;
        if next.advance() {
            resets += 1;
            match forgets {
                _ if resets == 2 => return Ok(true),
                Forgets::Yes => children.clear(),
                Forgets::No => {}
            }
        }
    }
    Ok(file.read(width(next).max(1))? == Some(STOP.into()))
}

/// Tries every set of layout bugs, smallest first. A wrong set nearly always fails within a few
/// pairs.
fn layout_bugs(case: &mut Case, text: bool) -> io::Result<Vec<Bug>> {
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
