//! Explains wrong codes in a Huffman or HC file. They are compared with the codes of the file's own
//! tree, which need not be ours.

use lz78_bitio::{BLOCK, BitReader, BitWriter};
use lz78_core::huffman::Node;
use lz78_inspect::internal::{KnownBug, escape_symbol};

use super::difference::{wrong_data, wrong_write};
use super::tree_dump::FoundTree;
use super::{Finding, Part};
use crate::run::sandbox::common_prefix_len;

/// Changes a correct code into the bits that an encoder with some mistake writes.
type CodeMistake = fn(&mut Vec<bool>);

/// Mistakes that affect every code alike.
const CODE_MISTAKES: [(CodeMistake, &str); 6] = [
    (|code| code.reverse(), "is written backwards, from the leaf up to the root"),
    (|code| code.iter_mut().for_each(|bit| *bit = !*bit), "has 1 for left and 0 for right"),
    (|code| code.fill(false), "is written as 0 bits only"),
    (|code| code.fill(true), "is written as 1 bits only"),
    (|code| code.resize(code.len().next_multiple_of(8), false), "is padded to whole bytes"),
    (|code| _ = code.pop(), "lacks its last bit"),
];

/// Returns what is wrong with the codes in `written`, whose tree has a leaf for every byte of
/// `original`.
pub(super) fn explain(found: &FoundTree, original: &[u8], written: &[u8]) -> Option<Finding> {
    let start = found.payload.div_ceil(8) as usize;
    let expected = with_codes(found, original, written, |_| {});
    let decoded = decode(found, written, original.len());
    let at = common_prefix_len(original, &decoded);
    if at == original.len() {
        // The padding may be anything, and one extra byte is allowed.
        let extra = written.get(expected.len()..).filter(|extra| extra.len() > 1)?;
        return wrong_write(&expected, &[&expected[..], extra].concat(), start);
    }
    if written.len() == start && expected.len() > start {
        let text = "The header and the tree are written, but no codes follow them.";
        return Some(match expected.len() - start > BLOCK {
            true => Finding::exact(
                Part::InputBuffer,
                format!("{text} Is the input rewound for its second pass?"),
            ),
            false => Finding::vague(Part::CodeBits, text),
        });
    }

    // A short payload fits several mistakes by chance, and a long one takes long to compare.
    if (4..100_000).contains(&(expected.len() - start)) {
        let is_written = |file: &[u8]| {
            file.len() > start + 2
                && common_prefix_len(file, written) + 1 >= file.len().min(start + 1000)
        };
        let explains = |file: &[u8]| !is_written(&expected) && is_written(file);
        for (mistake, text) in CODE_MISTAKES {
            if explains(&with_codes(found, original, written, mistake)) {
                return Some(Finding::exact(
                    Part::CodeBits,
                    format!("The tree is valid, but each code {text}."),
                ));
            }
        }
        let mut reversed = expected.clone();
        reversed[start..].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        if explains(&reversed) {
            let text = "The codes are correct, but each byte is filled from its highest bit.";
            return Some(Finding::exact(Part::Bits, text).sign_of(KnownBug::BytesFilledFromTop));
        }
    }
    let others = Vec::from_iter(original.iter().copied().filter(|&byte| byte != original[at]));
    if others.len() >= at + 16 && decoded.starts_with(&others) {
        let text = format!(
            "The tree is valid, but no bits are written for {}.",
            escape_symbol(original[at])
        );
        return Some(Finding::exact(Part::CodeBits, text));
    }
    let finding = wrong_write(&expected, written, start).or_else(|| wrong_data(original, &decoded));
    Some(finding.unwrap_or_else(|| wrong_code(found, original, at, decoded.get(at).copied())))
}

/// Describes the first wrong code. It is for byte `at` of the original, and decodes to `symbol`.
fn wrong_code(found: &FoundTree, original: &[u8], at: usize, symbol: Option<u8>) -> Finding {
    let codes = code_table(found);
    let show = |symbol: u8| {
        let bits = codes[usize::from(symbol)].iter().map(|&bit| if bit { '1' } else { '0' });
        format!("{} for {}", String::from_iter(bits), escape_symbol(symbol))
    };
    let (expected, written) =
        (show(original[at]), symbol.map_or("an incomplete code".into(), show));
    let text = format!(
        "The tree is valid, but code #{} does not follow it: {written} instead of {expected}.",
        at + 1
    );
    if original[..at].contains(&original[at]) {
        Finding::vague(
            Part::Bits,
            format!("{text} That code was correct earlier, so the bits are packed wrongly."),
        )
    } else {
        Finding::vague(Part::CodeBits, text)
    }
}

/// Returns the code of each symbol, which is empty if the symbol has no leaf.
fn code_table(found: &FoundTree) -> Vec<Vec<bool>> {
    let mut codes = vec![Vec::new(); 256];
    for (symbol, code) in found.tree.codes() {
        codes[usize::from(symbol)] = code.bits().to_vec();
    }
    codes
}

/// Returns `written` with a new payload, in which each code of the tree is changed by `mistake`.
fn with_codes(found: &FoundTree, original: &[u8], written: &[u8], mistake: CodeMistake) -> Vec<u8> {
    let mut codes = code_table(found);
    codes.iter_mut().for_each(mistake);
    let payload_bits: u64 =
        original.iter().map(|&byte| codes[usize::from(byte)].len() as u64).sum();
    let mut file = written[..found.payload.div_ceil(8) as usize].to_vec();
    if let Some(shared_byte) = file.get_mut(found.payload as usize / 8) {
        *shared_byte &= (1 << (found.payload % 8)) - 1;
    }
    file.resize((found.payload + payload_bits).div_ceil(8) as usize, 0);

    let packed = Vec::from_iter(codes.iter().map(|code| Vec::from_iter(code.chunks(32).map(pack))));
    let mut writer = BitWriter::at(&mut file, found.payload);
    for &byte in original {
        packed[usize::from(byte)].iter().for_each(|&(value, width)| writer.write(value, width));
    }
    file
}

/// Returns the value and the width of `bits`, whose first bit is the lowest.
fn pack(bits: &[bool]) -> (u64, u32) {
    (bits.iter().rfold(0, |value, &bit| value << 1 | u64::from(bit)), bits.len() as u32)
}

/// Decodes up to `count` symbols of the payload.
fn decode(found: &FoundTree, file: &[u8], count: usize) -> Vec<u8> {
    let mut bits = BitReader::at(file, found.payload);
    let next_symbol = || {
        let mut node = found.tree.root();
        loop {
            match node {
                Node::Leaf(symbol) => return Some(*symbol),
                Node::Inner(children) => node = &children[bits.read(1)? as usize],
            }
        }
    };
    std::iter::from_fn(next_symbol).take(count).collect()
}
