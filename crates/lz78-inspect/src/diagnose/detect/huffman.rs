//! Recognises bugs in the tree and codes of a Huffman or HC stream.

use std::io;

use lz78_core::Format;
use lz78_core::huffman::Tree;

use crate::bugs::KnownBug;
use crate::diagnose::inputs::Inputs;
use crate::parse::huffman::HeaderAndTree;

/// A model of a bug. Given a symbol and its correct code, it returns the bits that the buggy
/// encoder writes.
type BugModel = fn(u8, &[bool]) -> Vec<bool>;

/// The bugs that change codes. A code that overflows an integer can go wrong in four ways.
const BUG_MODELS: [(KnownBug, BugModel); 9] = [
    (KnownBug::LeftRightSwapped, |_, code| code.iter().map(|bit| !bit).collect()),
    (
        KnownBug::SignedCharIndex,
        |symbol, code| if symbol.is_ascii() { code.to_vec() } else { Vec::new() },
    ),
    (KnownBug::CodeOver32Bits, truncated::<32>),
    (KnownBug::CodeOver32Bits, zeroed::<32>),
    (KnownBug::CodeOver32Bits, wrapped::<32>),
    (KnownBug::CodeOver32Bits, sign_extended),
    (KnownBug::CodeOver64Bits, truncated::<64>),
    (KnownBug::CodeOver64Bits, zeroed::<64>),
    (KnownBug::CodeOver64Bits, wrapped::<64>),
];

/// The code is cut off after `BITS` bits.
fn truncated<const BITS: usize>(_: u8, code: &[bool]) -> Vec<bool> {
    code[..code.len().min(BITS)].to_vec()
}

/// The code keeps its length, but is zero after the first `BITS` bits.
fn zeroed<const BITS: usize>(_: u8, code: &[bool]) -> Vec<bool> {
    (0..code.len()).map(|index| index < BITS && code[index]).collect()
}

/// Bit `n` is ORed into bit `n % BITS`, because most processors reduce a shift count modulo the
/// width of the integer.
fn wrapped<const BITS: usize>(_: u8, code: &[bool]) -> Vec<bool> {
    (0..code.len()).map(|index| code[index % BITS..].iter().step_by(BITS).any(|&bit| bit)).collect()
}

/// The code has 64 bits, but each is set with `1 << n` on an `int`. The shift count wraps around at
/// 32, and `1 << 31` is negative, so it sets all higher bits too.
fn sign_extended(symbol: u8, code: &[bool]) -> Vec<bool> {
    let low_bits = wrapped::<32>(symbol, code);
    (0..code.len()).map(|index| low_bits[index.min(31)]).collect()
}

/// How many bits must match, counted from the first changed code, to rule out a coincidence.
const MIN_MATCHING_BITS: usize = 8;

/// Returns the bug that explains the current stream, if there is one.
pub(super) fn find_bug(inputs: &mut Inputs, format: Format) -> io::Result<Option<KnownBug>> {
    let len = inputs.original_len()?;
    let head = HeaderAndTree::read(&mut inputs.scan_file()?, format)?;
    let Some(head) = head.filter(|head| head.original_size == len) else { return Ok(None) };
    let Ok(tree) = head.tree() else {
        let histogram = inputs.histogram(len)?;
        let alphabet: Vec<_> = (0..=u8::MAX).filter(|&byte| histogram.count(byte) > 0).collect();
        let has_too_few_leaves = match alphabet[..] {
            // With no leaves, the dump size `3 * leaves - 1` wraps around to `u16::MAX`.
            [] => matches!(head.tree_size, 0 | u16::MAX) && head.dump.is_empty(),
            [only] => head.dump == [b'L', only],
            _ => false,
        };
        return Ok(has_too_few_leaves.then_some(KnownBug::TooFewSymbols));
    };
    for (bug, model) in BUG_MODELS {
        if payload_matches(inputs, &head, &tree, model)? {
            return Ok(Some(bug));
        }
    }
    Ok(None)
}

/// Returns whether the payload is exactly what an encoder with the bug `model` writes.
fn payload_matches(
    inputs: &mut Inputs,
    head: &HeaderAndTree,
    tree: &Tree,
    model: BugModel,
) -> io::Result<bool> {
    // For each symbol: the bits that the buggy encoder writes, and whether they differ from the
    // correct code. A symbol with no leaf is `None`, unless the bug writes nothing for that symbol.
    let mut codes: Vec<_> = (0..=u8::MAX)
        .map(|symbol| model(symbol, &[true]).is_empty().then_some((Vec::new(), true)))
        .collect();
    for (symbol, code) in tree.codes() {
        let written = model(symbol, code.bits());
        let differs = written != code.bits();
        codes[usize::from(symbol)] = Some((written, differs));
    }
    let (mut file, mut original) = inputs.scan()?;
    file.skip_bits(head.payload_start_bit());
    let mut matching_bits = None;
    while let &[symbol] = original.peek(1)? {
        let Some((code, differs)) = &codes[usize::from(symbol)] else { return Ok(false) };
        let mut bits = file.peek_bits(code.len() as u32)?;
        if code.iter().any(|&bit| bits.read(1) != Some(bit.into())) {
            return Ok(false);
        }
        if *differs || matching_bits.is_some() {
            matching_bits = Some(matching_bits.unwrap_or(0) + code.len());
        }
        file.skip_bits(code.len() as u64);
        original.skip(1);
    }
    // Allow for a partial last byte and one extra byte after the payload.
    Ok(matching_bits >= Some(MIN_MATCHING_BITS) && file.peek(3)?.len() < 3)
}
