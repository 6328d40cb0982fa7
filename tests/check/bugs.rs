//! Tests that a program with one known bug is given that name and no other, and that a correct
//! program is given none.

use crate::harness::Folder;

const ENCODER: &[&str] = &["encode"];
const DECODER: &[&str] = &["decode"];
const BOTH: &[&str] = &["encode", "decode"];

/// Runs the tester on each of `programs` with each of `bugs`, one bug at a time, and asserts that
/// exactly that bug is named. `bug/variant` selects one of several ways to make the same mistake.
fn assert_named(format: &str, programs: &[&str], bugs: &[&str]) {
    let mut misses = Vec::new();
    for (bug, program) in bugs.iter().flat_map(|bug| programs.iter().map(move |name| (bug, *name)))
    {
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
fn correct_programs_pass_with_any_parse_tree_or_magic_number() {
    for (switches, names) in [
        ("lz78", BOTH),
        ("lz78 short-phrases old-magic", BOTH),
        ("huffman old-magic", BOTH),
        ("hc every-leaf needs-names", &["huff", "dehuff"]),
    ] {
        let report = Folder::new(switches, names).check(&[]);
        report.assert(0, &["cases pass."]);
        assert_eq!(report.causes(), [""; 0]);
    }
}

#[test]
fn lz78_layout_bugs_are_named() {
    let bugs = [
        "six-byte-header",
        "big-endian-header",
        "symbol-first",
        "msb-first",
        "fixed-16-bit-codes",
        "width-grows-late",
    ];
    assert_named("lz78", BOTH, &bugs);
}

#[test]
fn lz78_dictionary_bugs_are_named() {
    let bugs = [
        "last-phrase-lost",
        "width-from-one-byte",
        "width-from-one-byte/at-least-1",
        "reset-at-65536",
        "trie-not-reset",
    ];
    assert_named("lz78", BOTH, &bugs);
    assert_named("lz78", ENCODER, &["signed-char-index"]);
}

fn assert_buffer_bugs_named(format: &str) {
    let bugs = [
        "block-not-cleared",
        "last-block-lost",
        "last-block-wrong-length/bits",
        "last-block-wrong-length/total",
        "last-block-wrong-length/whole",
        "output-block-boundary",
    ];
    assert_named(format, BOTH, &bugs);
    // A Huffman decoder writes one byte for each code, so checking its buffer only between codes is
    // not a bug.
    let writers = if format == "lz78" { BOTH } else { ENCODER };
    assert_named(format, writers, &["output-block-boundary/between"]);
    assert_named(format, DECODER, &["input-block-boundary", "input-block-boundary/between"]);
}

#[test]
fn lz78_buffer_bugs_are_named() {
    assert_buffer_bugs_named("lz78");
    let bugs = ["extra-byte-at-4095", "extra-byte-at-4095/zero", "last-block-wrong-length/padded"];
    assert_named("lz78", ENCODER, &bugs);
}

#[test]
fn huffman_buffer_bugs_are_named() {
    assert_buffer_bugs_named("huffman");
    let bugs = ["extra-byte-at-4095", "last-block-wrong-length/rounded-down"];
    assert_named("huffman", ENCODER, &bugs);
}

#[test]
fn hc_buffer_bugs_are_named() {
    assert_buffer_bugs_named("hc");
}

#[test]
fn huffman_and_hc_tree_bugs_are_named() {
    for format in ["huffman", "hc"] {
        let bugs =
            ["big-endian-header", "left-right-swapped", "too-few-symbols", "code-over-32-bits"];
        assert_named(format, BOTH, &bugs);
        let bugs =
            ["signed-char-index/crash", "signed-char-index/skip", "too-few-symbols/one-spare"];
        assert_named(format, ENCODER, &bugs);
        assert_named(format, DECODER, &["signed-char-index", "code-over-64-bits"]);
    }
}

#[test]
fn bugs_in_the_tree_dump_and_at_the_end_of_the_codes_are_named() {
    assert_named("huffman", ENCODER, &["wrong-tree-size", "tree-after-payload"]);
    assert_named("hc", ENCODER, &["tree-in-pre-order"]);
    assert_named("huffman", DECODER, &["symbol-read-as-tag", "last-symbol-lost"]);
}

#[test]
fn every_common_way_of_stopping_at_32_bits_is_named() {
    assert_named("hc", ENCODER, &["code-over-32-bits/sign", "code-over-32-bits/dropped"]);
}

#[test]
fn bytes_that_are_filled_from_the_top_are_named() {
    assert_named("lz78", BOTH, &["bytes-filled-from-top"]);
    assert_named("huffman", BOTH, &["bytes-filled-from-top"]);
}

#[test]
fn a_full_block_of_the_wrong_length_is_named() {
    assert_named("lz78", ENCODER, &["full-block-wrong-length/bits"]);
    assert_named("huffman", DECODER, &["full-block-wrong-length/total"]);
}

#[test]
fn an_encoder_that_does_not_compress_fails_with_both_sizes() {
    for (switches, sizes) in [
        ("lz78 no-dictionary", "bytes, where the course's encoder writes"),
        ("hc flat-tree", "(8687 bytes, where the course's encoder writes 2763)"),
    ] {
        let report = Folder::new(switches, ENCODER).check(&[]);
        report.assert(1, &["FAILED encode: output is far too large", sizes]);
        assert_eq!(report.text.matches("FAILED").count(), 1, "{}", report.text);
    }
}

#[test]
fn a_bug_without_a_name_is_described_with_its_function() {
    let report = Folder::new("hc swapped-tags", &["huff"]).check(&[]);
    report.assert(1, &["a leaf must start with 1", "Look at:        huff_write_tree"]);
    assert_eq!(report.causes(), [""; 0]);
}

#[test]
fn programs_that_write_nothing_get_no_mode_bug() {
    let report = Folder::new("huffman refuses", DECODER).check(&["--format", "huffman"]);
    report.assert(1, &["writes nothing"]);
    assert_eq!(report.text.matches("FAILED").count(), 1, "{}", report.text);
    assert_eq!(report.causes(), [""; 0]);
}

#[test]
fn file_mode_and_open_bugs_are_named() {
    for format in ["lz78", "huffman"] {
        assert_named(format, ENCODER, &["mode-not-stored", "mode-not-stored/zero"]);
        assert_named(format, DECODER, &["mode-not-restored", "mode-not-restored/umask"]);
    }
    for format in ["lz78", "huffman", "hc"] {
        assert_named(format, BOTH, &["output-not-created"]);
    }
}

#[test]
fn a_read_only_input_is_tested_or_reported_as_skipped() {
    // Root can write to any file, and only on Linux can the tester remove that right.
    let is_testable = cfg!(target_os = "linux") || !nix::unistd::geteuid().is_root();
    let bug = "input-opened-for-writing";
    if is_testable {
        ["lz78", "huffman", "hc"].iter().for_each(|format| assert_named(format, BOTH, &[bug]));
    } else {
        let report = Folder::new(&format!("lz78 {bug}"), ENCODER).check(&[]);
        report.assert(0, &["Not tested: a read-only input"]);
    }
}

#[test]
fn one_bug_does_not_hide_the_next() {
    for (switches, expected) in [
        ("lz78 mode-not-stored trie-not-reset", &["mode-not-stored", "trie-not-reset"][..]),
        ("lz78 output-not-created last-phrase-lost", &["last-phrase-lost", "output-not-created"]),
        ("lz78 msb-first symbol-first", &["msb-first", "symbol-first"]),
    ] {
        let report = Folder::new(switches, BOTH).check(&[]);
        assert_eq!(report.causes(), expected, "{}", report.text);
    }
}
