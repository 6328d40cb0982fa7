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
