//! Recognises bugs in the pairs of an LZ78 stream.
//!
//! Bugs that only rearrange bits are tested by parsing the file with the buggy layout. Bugs that
//! lose information are tested by encoding the original with the bug and comparing the result.

use std::collections::HashMap;
use std::io;

use lz78_bitio::FileHeader;
use lz78_core::lz78::{EMPTY, NextCode, STOP};

use crate::bugs::KnownBug;
use crate::diagnose::inputs::Inputs;
use crate::diagnose::phrases::{WORD_LEN_LIMIT, looks_like_text, match_phrases};
use crate::parse::lz78::{PairLayout, PairReader};

/// Changes a layout to the one that an encoder with some bug writes.
type ApplyBug = fn(&mut PairLayout);

/// The bugs that rearrange bits without losing any.
const LAYOUT_BUGS: [(KnownBug, ApplyBug); 6] = [
    (KnownBug::SixByteHeader, |layout| layout.short_header = true),
    (KnownBug::SymbolFirst, |layout| layout.symbol_first = true),
    (KnownBug::MsbFirst, |layout| layout.msb_first = true),
    (KnownBug::Fixed16BitCodes, |layout| layout.fixed_width = true),
    (KnownBug::WidthGrowsLate, |layout| layout.late_width = true),
    (KnownBug::ResetAt65536, |layout| layout.late_reset = true),
];

/// To rule out a coincidence, a buggy layout must match this many more pairs than the correct one.
const MIN_EXTRA_PAIRS: u64 = 8;

/// Returns the smallest set of bugs that explains the current stream, if there is one.
pub(super) fn find_bugs(inputs: &mut Inputs) -> io::Result<Vec<KnownBug>> {
    if looks_like_text(&mut inputs.scan_file()?)? {
        return find_layout_bugs(inputs, true);
    }
    // Rule out the correct encoder first. On a short input, the two bugs below change nothing.
    if matches_greedy_encoder(inputs, |next| next.width(), OnReset::ClearTrie)? {
        return find_layout_bugs(inputs, false);
    }
    let width_of_low_byte = |next: NextCode| u8::BITS - (next.get() as u8).leading_zeros();
    // Some programs compute `bit_length(0)` as 0, and others as 1.
    if matches_greedy_encoder(inputs, width_of_low_byte, OnReset::ClearTrie)?
        || matches_greedy_encoder(
            inputs,
            |next| width_of_low_byte(next).max(1),
            OnReset::ClearTrie,
        )?
    {
        return Ok(vec![KnownBug::WidthFromOneByte]);
    }
    if matches_greedy_encoder(inputs, |next| next.width(), OnReset::KeepTrie)? {
        return Ok(vec![KnownBug::TrieNotReset]);
    }
    find_layout_bugs(inputs, false)
}

/// What an encoder does with its trie when the codes run out.
enum OnReset {
    ClearTrie,
    KeepTrie,
}

/// Returns whether the stream is what a greedy encoder writes if it truncates each code to `width`
/// bits. The comparison stops at the second reset, which bounds the size of the trie.
fn matches_greedy_encoder(
    inputs: &mut Inputs,
    width: impl Fn(NextCode) -> u32,
    on_reset: OnReset,
) -> io::Result<bool> {
    let (mut file, mut original) = inputs.scan()?;
    file.skip(FileHeader::SIZE);
    // A node is `(id, code)`. It needs an id because a trie that is never cleared reuses codes.
    let root = (0, EMPTY);
    let mut node = root;
    let mut children = HashMap::new();
    let mut next = NextCode::new();
    let mut resets = 0;
    while let &[byte, ref more @ ..] = original.peek(2)? {
        // The last byte always ends a phrase, because every pair needs a symbol.
        let child = children.get(&(node.0, byte)).filter(|_| !more.is_empty());
        original.skip(1);
        if let Some(&child) = child {
            node = child;
            continue;
        }
        // The pair as one number: `symbol << width | truncated_code`.
        let limit = 1 << width(next);
        let pair = u64::from(node.1) % limit + u64::from(byte) * limit;
        if file.read(width(next) + u8::BITS)? != Some(pair) {
            return Ok(false);
        }
        children.insert((node.0, byte), (children.len() + 1, next.get()));
        node = root;
        if next.advance() {
            resets += 1;
            match on_reset {
                _ if resets == 2 => return Ok(true),
                OnReset::ClearTrie => children.clear(),
                OnReset::KeepTrie => {}
            }
        }
    }
    Ok(file.read(width(next).max(1))? == Some(STOP.into()))
}

/// Parses the stream with every combination of layout bugs, smallest first, and returns the first
/// that gives the original. This is cheap because a wrong layout nearly always fails within a few
/// pairs.
fn find_layout_bugs(inputs: &mut Inputs, is_text: bool) -> io::Result<Vec<KnownBug>> {
    // Bit `i` of a set stands for `LAYOUT_BUGS[i]`.
    let mut sets: Vec<u32> = (0..1 << LAYOUT_BUGS.len()).collect();
    sets.sort_by_key(|set| set.count_ones());
    let mut baseline = None;
    // An explanation that needs `LastPhraseLost` is only a fallback. An explanation with equally
    // few bugs that gives the whole original is preferred.
    let mut fallback: Option<Vec<KnownBug>> = None;
    for set in sets {
        if fallback.as_ref().is_some_and(|bugs| bugs.len() < set.count_ones() as usize) {
            break;
        }
        let (mut layout, mut bugs) = (PairLayout::default(), Vec::new());
        for (index, (bug, apply)) in LAYOUT_BUGS.iter().enumerate() {
            if set >> index & 1 == 1 {
                apply(&mut layout);
                bugs.push(*bug);
            }
        }
        let (mut file, mut original) = inputs.scan()?;
        let mut pairs = PairReader::new(&mut file, is_text, layout);
        let mismatch = match_phrases(&mut pairs, &mut file, &mut original, |_, _| {})?;
        // The first set is empty, so it gives the baseline: how far the correct layout matches.
        let is_significant =
            mismatch.number >= *baseline.get_or_insert(mismatch.number) + MIN_EXTRA_PAIRS;
        // An encoder that never flushes its last byte may have lost a part of STOP.
        let stop_is_cut_off = mismatch.phrase.is_none() && is_significant && original.at_end()?;
        if !mismatch.is_stop() && !stop_is_cut_off {
            continue;
        }
        if is_text {
            file.skip_whitespace()?;
        }
        // Any run of zero bits reads as STOP, but only a real STOP is followed by the end of the
        // file.
        let ends_cleanly = mismatch.phrase.is_some_and(|stop| stop.symbol.unwrap_or(0) == 0)
            && file.peek_bits(u8::BITS + 1)?.remaining() <= u8::BITS.into();
        // The stream has ended. Either nothing is left of the original, or one known word is.
        match original.peek(WORD_LEN_LIMIT)? {
            [] if is_significant || (ends_cleanly && bugs.len() <= 1) => return Ok(bugs),
            [] => {}
            rest if ends_cleanly
                && pairs.contains_word(rest)
                && (is_significant || bugs.is_empty()) =>
            {
                bugs.push(KnownBug::LastPhraseLost);
                fallback.get_or_insert(bugs);
            }
            _ => {}
        }
    }
    Ok(fallback.unwrap_or_default())
}
