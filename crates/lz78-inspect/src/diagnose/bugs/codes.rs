//! Bugs in a Huffman stream's tree and codes.

use std::io;

use lz78_core::Format;
use lz78_core::huffman::Tree;

use crate::diagnose::case::Case;
use crate::diagnose::diagnosis::Bug;
use crate::huffman::Head;

const TOO_FEW_SYMBOLS: Bug = Bug {
    name: "too-few-symbols",
    cure: "Add 1 to the counts of 0 and 255, so that the tree of any input has two leaves.",
};
const SIGNED_CHAR: Bug = Bug {
    name: "signed-char-index",
    cure: "Index the histogram and the codes with a uint8_t: a char of 0x80 or over is negative.",
};
const SWAPPED: Bug = Bug {
    name: "left-right-swapped",
    cure: "Write 0 for left and 1 for right, and dump each left child before the right one.",
};
const OVER_32_BITS: Bug = Bug {
    name: "code-over-32-bits",
    cure: "A code can have 255 bits. Keep none in 32, and mind that 1 << n is an int.",
};
const OVER_64_BITS: Bug = Bug {
    name: "code-over-64-bits",
    cure: "A code can have 255 bits. Keep it as an array of them, not in 64.",
};

/// What is written for a symbol in place of its code.
type Garble = fn(u8, &[bool]) -> Vec<bool>;

const GARBLES: [(Bug, Garble); 8] = [
    (SWAPPED, |_, code| code.iter().map(|bit| !bit).collect()),
    (SIGNED_CHAR, |symbol, code| if symbol.is_ascii() { code.to_vec() } else { Vec::new() }),
    (OVER_32_BITS, cut::<32>),
    (OVER_32_BITS, zeroed::<32>),
    (OVER_32_BITS, wrapped::<32>),
    (OVER_64_BITS, cut::<64>),
    (OVER_64_BITS, zeroed::<64>),
    (OVER_64_BITS, wrapped::<64>),
];

fn cut<const BITS: usize>(_: u8, code: &[bool]) -> Vec<bool> {
    code[..code.len().min(BITS)].to_vec()
}

fn zeroed<const BITS: usize>(_: u8, code: &[bool]) -> Vec<bool> {
    (0..code.len()).map(|at| at < BITS && code[at]).collect()
}

/// Most processors take the count of a shift modulo the width of the word.
fn wrapped<const BITS: usize>(_: u8, code: &[bool]) -> Vec<bool> {
    (0..code.len()).map(|at| code[at % BITS..].iter().step_by(BITS).any(|&bit| bit)).collect()
}

/// Fewer bits than these, from the first code that is garbled, may match by chance.
const CONVINCING: usize = 8;

/// The bug that explains the stream at which `case` stands.
pub(super) fn suspect(case: &mut Case, format: Format) -> io::Result<Option<Bug>> {
    let len = case.original_len()?;
    let head = Head::read(&mut case.scan()?.0, format)?;
    let Some(head) = head.filter(|head| head.size == len) else { return Ok(None) };
    let Ok(tree) = head.tree() else {
        let histogram = case.histogram(len)?;
        let alphabet: Vec<_> = (0..=u8::MAX).filter(|&byte| histogram.count(byte) > 0).collect();
        let is_bare = match alphabet[..] {
            // 3 * leaves - 1 is -1 for no leaves.
            [] => matches!(head.tree_size, 0 | u16::MAX) && head.dump.is_empty(),
            [only] => head.dump == [b'L', only],
            _ => false,
        };
        return Ok(is_bare.then_some(TOO_FEW_SYMBOLS));
    };
    for (bug, garble) in GARBLES {
        if is_written_with(case, &head, &tree, garble)? {
            return Ok(Some(bug));
        }
    }
    Ok(None)
}

/// Whether the payload is the original's codes as `garble` has them, and ends there.
fn is_written_with(case: &mut Case, head: &Head, tree: &Tree, garble: Garble) -> io::Result<bool> {
    // A symbol without a leaf has no code. Only `garble` can say that it needs none.
    let mut codes: Vec<_> = (0..=u8::MAX)
        .map(|symbol| garble(symbol, &[true]).is_empty().then_some((Vec::new(), true)))
        .collect();
    for (symbol, code) in tree.codes() {
        let garbled = garble(symbol, code.bits());
        let differs = garbled != code.bits();
        codes[usize::from(symbol)] = Some((garbled, differs));
    }
    let (mut file, mut original) = case.scan()?;
    file.skip_bits(head.bit_after(&head.dump));
    let mut evidence = None;
    while let &[symbol] = original.peek(1)? {
        let Some((code, differs)) = &codes[usize::from(symbol)] else { return Ok(false) };
        let mut bits = file.peek_bits(code.len() as u32)?;
        if code.iter().any(|&bit| bits.read(1) != Some(bit.into())) {
            return Ok(false);
        }
        evidence = evidence.or(differs.then_some(0)).map(|bits| bits + code.len());
        file.skip_bits(code.len() as u64);
        original.skip(1);
    }
    Ok(evidence >= Some(CONVINCING) && file.peek(3)?.len() < 3)
}
