//! A program with one known bug gets that name and no other, and a right one gets none.

use crate::folder::Folder;

const ENCODER: &[&str] = &["encode"];
const DECODER: &[&str] = &["decode"];
const EITHER: &[&str] = &["encode", "decode"];

/// Tests each of `programs` alone, with each bug alone. After a slash comes a variant of the bug.
fn assert_named(format: &str, programs: &[&str], bugs: &[&str]) {
    let mut misses = Vec::new();
    for (bug, program) in bugs.iter().flat_map(|bug| programs.iter().map(move |it| (bug, *it))) {
        let name = match (format, program) {
            ("hc", "encode") => "huff",
            ("hc", _) => "dehuff",
            _ => program,
        };
        let report = Folder::new(&format!("{format} {bug}"), &[name]).check(&[]);
        if report.status != 1 || report.causes() != [bug.split('/').next().unwrap()] {
            misses.push(format!("{bug} in {name} is {:?}:\n{}", report.causes(), report.text));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn right_programs_pass_with_any_parse_tree_or_habit() {
    for (words, names) in [
        ("lz78", EITHER),
        ("lz78 short-phrases old-magic", EITHER),
        ("huffman old-magic", EITHER),
        ("hc every-leaf needs-names", &["huff", "dehuff"]),
    ] {
        let report = Folder::new(words, names).check(&[]);
        report.assert(0, &["cases pass."]);
        assert_eq!(report.causes(), [""; 0]);
    }
}

#[test]
fn the_layout_of_lz78() {
    let bugs = [
        "six-byte-header",
        "big-endian-header",
        "symbol-first",
        "msb-first",
        "fixed-16-bit-codes",
        "width-grows-late",
    ];
    assert_named("lz78", EITHER, &bugs);
}

#[test]
fn the_dictionary_of_lz78() {
    let bugs = [
        "last-phrase-lost",
        "width-from-one-byte",
        "width-from-one-byte/at-least-1",
        "reset-at-65536",
        "trie-not-reset",
    ];
    assert_named("lz78", EITHER, &bugs);
    assert_named("lz78", ENCODER, &["signed-char-index"]);
}

fn assert_blocks_named(format: &str) {
    let bugs = [
        "block-not-cleared",
        "last-block-lost",
        "last-block-wrong-length/bits",
        "last-block-wrong-length/total",
        "last-block-wrong-length/whole",
        "output-block-boundary",
    ];
    assert_named(format, EITHER, &bugs);
    // A Huffman decoder writes one byte at a time, so it cannot look at its buffer too seldom.
    let writers = if format == "lz78" { EITHER } else { ENCODER };
    assert_named(format, writers, &["output-block-boundary/between"]);
    assert_named(format, DECODER, &["input-block-boundary", "input-block-boundary/between"]);
}

#[test]
fn the_blocks_of_lz78() {
    assert_blocks_named("lz78");
    let bugs = ["extra-byte-at-4095", "extra-byte-at-4095/zero", "last-block-wrong-length/padded"];
    assert_named("lz78", ENCODER, &bugs);
}

#[test]
fn the_blocks_of_huffman() {
    assert_blocks_named("huffman");
    let bugs = ["extra-byte-at-4095", "last-block-wrong-length/rounded-down"];
    assert_named("huffman", ENCODER, &bugs);
}

#[test]
fn the_blocks_of_hc() {
    assert_blocks_named("hc");
}

#[test]
fn the_trees_of_both_huffman_formats() {
    for format in ["huffman", "hc"] {
        let bugs =
            ["big-endian-header", "left-right-swapped", "too-few-symbols", "code-over-32-bits"];
        assert_named(format, EITHER, &bugs);
        let bugs =
            ["signed-char-index/crash", "signed-char-index/skip", "too-few-symbols/one-spare"];
        assert_named(format, ENCODER, &bugs);
        assert_named(format, DECODER, &["signed-char-index", "code-over-64-bits"]);
    }
}

#[test]
fn modes_and_opening() {
    for format in ["lz78", "huffman"] {
        assert_named(format, ENCODER, &["mode-not-stored", "mode-not-stored/zero"]);
        assert_named(format, DECODER, &["mode-not-restored", "mode-not-restored/umask"]);
    }
    for format in ["lz78", "huffman", "hc"] {
        assert_named(format, EITHER, &["output-not-created"]);
    }
}

#[test]
fn a_read_only_input_is_tested_or_said_not_to_be() {
    // Root can write any file, and only Linux lets the tester take that right away.
    let is_testable = cfg!(target_os = "linux") || !nix::unistd::geteuid().is_root();
    let bug = "input-opened-for-writing";
    if is_testable {
        ["lz78", "huffman", "hc"].iter().for_each(|format| assert_named(format, EITHER, &[bug]));
    } else {
        let report = Folder::new(&format!("lz78 {bug}"), ENCODER).check(&[]);
        report.assert(0, &["Not tested: a read-only input"]);
    }
}

#[test]
fn one_bug_does_not_hide_the_next() {
    for (words, expected) in [
        ("lz78 mode-not-stored trie-not-reset", &["mode-not-stored", "trie-not-reset"][..]),
        ("lz78 output-not-created last-phrase-lost", &["last-phrase-lost", "output-not-created"]),
        ("lz78 msb-first symbol-first", &["msb-first", "symbol-first"]),
    ] {
        let report = Folder::new(words, EITHER).check(&[]);
        assert_eq!(report.causes(), expected, "{}", report.text);
    }
}
