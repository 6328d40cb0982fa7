//! Tests that `--diagnose` names each known encoder bug, and names no bug for other damage.
//!
//! The files come from a small encoder in this file, whose bugs can be switched on by name.

use std::collections::HashMap;

use lz78_model::data::{self, Rng};
use lz78_model::{fixtures, huffman, lz78};

use crate::harness::assert_same;
use crate::inspect_diagnose::diagnose_wrong;

const LAYOUT_BUGS: [&str; 6] = [
    "six-byte-header",
    "big-endian-header",
    "symbol-first",
    "msb-first",
    "fixed-16-bit-codes",
    "width-grows-late",
];

/// Returns `(code, symbol, next_code)` for each pair that an encoder with `bugs` writes.
fn pairs(data: &[u8], bugs: &[&str]) -> Vec<(u32, u8, u32)> {
    let max = if bugs.contains(&"reset-at-65536") { 65_536 } else { 65_535 };
    let (mut pairs, mut trie) = (Vec::new(), HashMap::new());
    let (mut code, mut next) = (1, 2);
    for (i, &byte) in data.iter().enumerate() {
        let may_extend_match = i + 1 < data.len() || bugs.contains(&"last-phrase-lost");
        if let Some(&child) = trie.get(&(code, byte)).filter(|_| may_extend_match) {
            code = child;
            continue;
        }
        pairs.push((code, byte, next));
        trie.insert((code, byte), next);
        (code, next) = (1, next + 1);
        if next == max {
            (trie, next) = (HashMap::new(), 2);
        }
    }
    pairs.push((0, 0, next));
    pairs
}

/// Returns the bits of each code and symbol that an encoder with `bugs` writes, in file order.
fn fields(data: &[u8], bugs: &[&str]) -> Vec<Vec<u8>> {
    let has = |bug| bugs.contains(&bug);
    let bits = |(value, width): (u32, u32)| {
        let place = |i| if has("msb-first") { width - 1 - i } else { i };
        (0..width).map(|i| (value >> place(i) & 1) as u8).collect()
    };
    let fields = pairs(data, bugs).into_iter().flat_map(|(code, symbol, next)| {
        let next = if has("width-grows-late") { (next - 1).max(2) } else { next };
        let width = if has("fixed-16-bit-codes") { 16 } else { next.ilog2() + 1 };
        let (code, symbol) = ((code, width), (symbol.into(), 8));
        if has("symbol-first") { [symbol, code] } else { [code, symbol] }
    });
    fields.map(bits).collect()
}

fn header(bugs: &[&str]) -> Vec<u8> {
    let mut header = lz78::encode(b"")[..lz78::HEADER_SIZE].to_vec();
    if bugs.contains(&"big-endian-header") {
        header[..4].reverse();
        header[4..6].reverse();
    }
    header.truncate(if bugs.contains(&"six-byte-header") { 6 } else { 8 });
    header
}

fn leave_blocks_uncleared(body: &mut [u8]) {
    (4096..body.len()).for_each(|i| body[i] |= body[i - 4096]);
}

fn encode(data: &[u8], bugs: &[&str]) -> Vec<u8> {
    let bits = fields(data, bugs).concat();
    let byte = |bits: &[u8]| bits.iter().rfold(0, |byte, bit| byte << 1 | bit);
    let mut body: Vec<u8> = bits.chunks(8).map(byte).collect();
    if bugs.contains(&"block-not-cleared") {
        leave_blocks_uncleared(&mut body);
    }
    [header(bugs), body].concat()
}

#[track_caller]
fn assert_causes(original: &[u8], file: &[u8], expected: &[&str]) {
    let report = diagnose_wrong(original, file);
    let causes: Vec<_> =
        report.lines().filter_map(|line| line.strip_prefix("likely cause: ")).collect();
    assert_eq!(causes, expected, "for {} bytes:\n{report}", original.len());
}

#[test]
fn each_mistake_fixture_is_named() {
    for row in fixtures::mistakes() {
        let file = fixtures::read(&row.file);
        assert_causes(&row.original, &file, &[&row.name]);
        // Also check that this file's encoder reproduces the fixture.
        assert_same(&encode(&row.original, &[&row.name]), &file);
    }
}

#[test]
fn bugs_are_named_on_tiny_and_binary_inputs() {
    // With `symbol-first`, a leading space directly follows the header, as it does in the text
    // form.
    for original in [&b"abc"[..], b" to be", b"\n\0\xff\0\0", &[0; 500], &data::noise(1, 3000)] {
        for bug in LAYOUT_BUGS {
            assert_causes(original, &encode(original, &[bug]), &[bug]);
        }
    }
    for (original, bug) in [
        (&b""[..], "six-byte-header"),
        (b"", "big-endian-header"),
        (b"a", "symbol-first"),
        (b"\0", "msb-first"),
        (b"a", "fixed-16-bit-codes"),
        (b"aa", "last-phrase-lost"),
        (&[0; 500], "last-phrase-lost"),
        (&data::noise(2, 3600), "block-not-cleared"),
    ] {
        assert_causes(original, &encode(original, &[bug]), &[bug]);
    }
}

#[test]
fn bugs_are_named_across_dictionary_resets() {
    // The run at the end leaves the encoder inside a known word.
    let original = [data::noise(3, 320_000), vec![7; 1000]].concat();
    for bug in ["width-grows-late", "reset-at-65536", "block-not-cleared", "last-phrase-lost"] {
        assert_causes(&original, &encode(&original, &[bug]), &[bug]);
    }
}

#[test]
fn several_bugs_in_one_file_are_all_named() {
    let original = [data::text(4, 2000), b"e".to_vec(), vec![b'e'; 30]].concat();
    for bugs in [
        &["big-endian-header", "six-byte-header"][..],
        &["symbol-first", "msb-first", "width-grows-late"],
        &["fixed-16-bit-codes", "last-phrase-lost"],
    ] {
        assert_causes(&original, &encode(&original, bugs), bugs);
    }
}

#[test]
fn a_harmless_difference_does_not_hide_a_bug() {
    let original = data::text(5, 2000);
    let mut file = encode(&original, &["msb-first"]);
    file[..4].copy_from_slice(&lz78::MAGICS[1].to_le_bytes());
    file.resize(lz78::HEADER_SIZE + 4096, 0);
    assert_causes(&original, &file, &["msb-first"]);

    let original = [data::text(5, 12_000), vec![7; 1000]].concat();
    for bug in LAYOUT_BUGS.into_iter().chain(["block-not-cleared", "last-phrase-lost"]) {
        let file = encode(&original, &[bug]);
        assert_causes(&original, &file[..file.len() - 1], &[bug]);
    }
    let mut file = encode(&original, &["block-not-cleared"]);
    file.resize(lz78::HEADER_SIZE + (file.len() - lz78::HEADER_SIZE).next_multiple_of(4096), 0xff);
    assert_causes(&original, &file, &["block-not-cleared"]);
}

#[test]
fn a_bug_that_explains_the_whole_original_is_preferred_to_a_lost_phrase() {
    for original in [&[0; 8][..], &[0; 10], &[0; 12]] {
        let bug = ["width-grows-late"];
        assert_causes(original, &encode(original, &bug), &bug);
    }
}

#[test]
fn bugs_are_named_in_the_text_form() {
    let original = &b"abracadabra, abracadabraa"[..];
    let others = [(original, "last-phrase-lost"), (b"", "fixed-16-bit-codes")];
    for (original, bug) in LAYOUT_BUGS.map(|bug| (original, bug)).into_iter().chain(others) {
        let mut file = header(&[bug]);
        for field in fields(original, &[bug]) {
            file.push(b' ');
            file.extend(field.iter().map(|bit| b'0' + bit));
        }
        assert_causes(original, &file, &[bug]);
    }
}

#[test]
fn bugs_are_named_in_huffman_files() {
    let original = data::text(6, 10_000);
    let mut file = huffman::encode(&original);
    let payload = huffman::payload_offset(&file);
    leave_blocks_uncleared(&mut file[payload..]);
    assert_causes(&original, &file, &["block-not-cleared"]);

    let mut file = huffman::encode(&original);
    [0..4, 4..6, 6..8, 8..16].into_iter().for_each(|field| file[field].reverse());
    assert_causes(&original, &file, &["big-endian-header"]);
}

#[test]
fn bugs_at_a_block_boundary_are_named() {
    let original = data::text(8, 3 * 4096 - 1);
    for encode in [lz78::encode, huffman::encode] {
        let longer = encode(&[&original[..], &[0]].concat());
        assert_causes(&original, &longer, &["extra-byte-at-4095"]);
        assert_causes(&original, &encode(&original)[..4096], &["last-block-lost"]);
    }
}

#[test]
fn a_missing_payload_is_not_blamed_on_a_nonstandard_tree() {
    let tree = huffman::Tree::with_shape(b"\xffa\0", &mut |_| 1);
    let file = huffman::encode_with(&tree, b"a");
    assert!(diagnose_wrong(b"a", &file[..file.len() - 1]).starts_with("wrong payload"));
}

#[test]
fn random_damage_matches_no_bug() {
    let mut rng = Rng::new(0);
    for original in [&b"aba"[..], &[0; 500], &data::text(7, 12_000)] {
        let valid = lz78::encode(original);
        let damaged = std::iter::repeat_with(|| data::mutate(&valid, &mut rng));
        for file in damaged.filter(|file| lz78_model::decode(file).data != original).take(12) {
            assert_causes(original, &file, &[]);
        }
    }
}

#[test]
fn zeros_over_the_last_pair_are_not_a_lost_phrase() {
    let mut file = encode(b"aba", &["last-phrase-lost"]);
    file.resize(lz78::encode(b"aba").len(), 0);
    assert_causes(b"aba", &file, &[]);
    // A missing pair that would have added a new word is not `last-phrase-lost` either.
    assert_causes(b"abc", &lz78::encode(b"ab"), &[]);
}
