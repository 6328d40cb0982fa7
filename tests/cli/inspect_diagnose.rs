//! Tests whether `--diagnose` accepts a file, and which position it reports if not.

use lz78_model::huffman::{self, Tree};
use lz78_model::{data, fixtures, lz78, lzw, with_trailer};

use crate::harness::{Dir, Run};

fn diagnose(dir: &Dir, original: &[u8], file: &[u8]) -> Run {
    dir.write("original", original);
    dir.write("file", file);
    dir.decode("--diagnose original -i file")
}

/// Asserts that `file` is a correct encoding of `original`, and returns the one-line report.
#[track_caller]
fn diagnose_correct(original: &[u8], file: &[u8]) -> String {
    let report = String::from_utf8(diagnose(&Dir::new(), original, file).ok()).unwrap();
    assert_eq!(report.lines().count(), 1, "{report}");
    report
}

/// Asserts that `file` is not a correct encoding of `original`, and returns the report.
#[track_caller]
pub(crate) fn diagnose_wrong(original: &[u8], file: &[u8]) -> String {
    let outcome = diagnose(&Dir::new(), original, file).fails("not a valid encoding");
    String::from_utf8(outcome.stdout).unwrap()
}

#[track_caller]
fn assert_contains(report: String, parts: &[&str]) {
    assert!(parts.iter().all(|part| report.contains(part)), "no {parts:?} in:\n{report}");
}

fn with_byte(mut file: Vec<u8>, at: usize, byte: u8) -> Vec<u8> {
    assert_ne!(std::mem::replace(&mut file[at], byte), byte);
    file
}

#[test]
fn the_standard_encoding_is_reported_as_such() {
    let standard_report =
        |format| format!("a correct {format} encoding, the same as the course's encoder writes\n");
    for original in [&b""[..], b"aba", &data::noise(1, 160_000)] {
        assert_eq!(diagnose_correct(original, &lz78::encode(original)), standard_report("LZ78"));
        assert_eq!(
            diagnose_correct(original, &huffman::encode(original)),
            standard_report("Huffman")
        );
        assert_eq!(diagnose_correct(original, &lzw::encode(original)), "a correct .Z encoding\n");
    }
    assert_eq!(diagnose_correct(b"aba", &lz78::encode_text(b"aba")), standard_report("LZ78"));
}

#[test]
fn harmless_differences_are_noted() {
    for (name, note) in [
        ("magic-2020.lz78", "an older magic number, at byte 0"),
        ("header-padding.lz78", "header padding that is not zero, at byte 6"),
        ("stale-bits.lz78", "padding bits that are not zero, at byte 5476"),
        ("last-byte-dropped.lz78", "the symbol after STOP cut short"),
        ("extra-byte.lz78", "one extra byte, at byte 5477"),
        ("zero-fill.lz78", "3000 trailing bytes"),
        ("two-streams.lz78", "another stream, at byte 5477"),
        ("bits-edited.lz78", "unusual white space, at byte 11"),
        ("deepest-tree.huff", "a different tree than the course's, at byte 16"),
        ("extra-byte.huff", "one extra byte, at byte 4843"),
        ("bits-9.Z", "a maximum code width below 16 bits"),
        ("no-block-mode.Z", "no block mode"),
        ("many-clears.Z", "a correct .Z encoding"),
    ] {
        let file = fixtures::read(&format!("readable/{name}"));
        assert_contains(diagnose_correct(&lz78_model::decode(&file).data, &file), &[note]);
    }
    let single_bytes = lz78::write(&lz78::parse_with(b"abab", || 1));
    assert_contains(
        diagnose_correct(b"abab", &single_bytes),
        &["a parse that is not greedy, at byte 10"],
    );
    let joined = [with_trailer(&lz78::encode(b"abab")), huffman::encode(b"c")].concat();
    assert_contains(
        diagnose_correct(b"ababc", &joined),
        &["a checksum trailer, at byte 14", "another stream"],
    );
}

#[test]
fn the_first_wrong_pair_is_reported_with_values_and_offsets() {
    let report = diagnose_wrong(b"abab", &lz78::write(&[(1, b'a'), (1, b'b'), (3, b'b')]));
    let expected = "\
wrong pair #3, at byte 10 (bit 84) of the file and byte 2 of the original
  expected: code 2 in 3 bits, symbol 'b': \"ab\"
  found:    code 3 in 3 bits, symbol 'b': \"bb\"
the decoded data differs from the original at byte 2
";
    assert_eq!(report, expected);
}

#[test]
fn streams_that_end_too_soon_or_too_late_are_wrong() {
    let file = lz78::encode(b"abab");
    assert_contains(
        diagnose_wrong(b"ab", &file),
        &["pair #3", "expected: code 0 in 3 bits, symbol '\\x00': STOP"],
    );
    assert_contains(
        diagnose_wrong(b"ababx", &file),
        &["pair #4", "symbol 'x'", "only the first 4 bytes"],
    );
    assert_contains(
        diagnose_wrong(b"abab", &file[..11]),
        &["pair #3", "found:    the end of the file", "truncated"],
    );
    assert_contains(diagnose_wrong(b"abab", &file[..5]), &["wrong header", "truncated"]);
    assert_contains(diagnose_wrong(b"abab", b""), &["wrong header", "empty"]);
    assert_contains(
        diagnose_wrong(b"abab", b"abab"),
        &["wrong header", "ac ba ad ba", "61 62 61 62"],
    );
    assert_contains(
        diagnose_wrong(b"abab", &[file, vec![0; 5000]].concat()),
        &["data continues after STOP"],
    );
}

#[test]
fn a_fault_is_found_after_a_non_greedy_parse_and_in_a_later_stream() {
    let pairs = [(1, b'a'), (1, b'a'), (1, b'a'), (7, b'b')];
    assert_contains(
        diagnose_wrong(b"aaaab", &lz78::write(&pairs)),
        &["pair #4", "\"ab\"", "not defined yet"],
    );
    let joined = [with_trailer(&huffman::encode(b"one")), lz78::encode(b"twx")].concat();
    assert_contains(diagnose_wrong(b"onetwo", &joined), &["pair #3", "byte 5 of the original"]);
}

#[test]
fn a_bad_digit_and_a_bad_checksum_are_reported() {
    let text = with_byte(lz78::encode_text(b"abab"), 22, b'2');
    assert_contains(diagnose_wrong(b"abab", &text), &["pair #2", "not a binary digit, at byte 22"]);
    let other_mode = with_byte(with_trailer(&lz78::encode(b"abab")), 4, 0);
    assert_eq!(
        diagnose_wrong(b"abab", &other_mode),
        "decoding fails: checksum mismatch in the header, at byte 0\n"
    );
}

#[test]
fn huffman_says_which_part_is_wrong() {
    // The tree dump `LaLnLbL\0L\xffIIII` is bytes 16 to 29, and the payload is the bytes 93 00.
    let file = || huffman::encode(b"banana");
    for (file, parts) in [
        (with_byte(file(), 8, 7), &["wrong header, at byte 8", "expected: 6", "found:    7"][..]),
        (with_byte(file(), 8, 5), &["wrong header, at byte 8", "expected: 6", "found:    5"]),
        (with_byte(file(), 6, 11), &["wrong header, at byte 6", "expected: 14"]),
        (with_byte(file(), 7, 9), &["wrong header, at byte 6", "expected: 14"]),
        (file()[..12].to_vec(), &["wrong header"]),
        (with_byte(file(), 18, b'I'), &["wrong tree, at byte 18"]),
        (with_byte(file(), 19, b'x'), &["wrong tree", "a leaf for 'n'"]),
        (with_byte(with_byte(file(), 17, b'n'), 19, b'a'), &["wrong tree, at byte 17"]),
        (file()[..20].to_vec(), &["wrong tree, at byte 20", "the end of the file"]),
        (
            with_byte(file(), 30, 0x83),
            &[
                "wrong payload, at byte 30 (bit 244)",
                "byte 2 of the original",
                "code 10 for 'n'",
                "code 0 for 'a'",
            ],
        ),
        (file()[..31].to_vec(), &["wrong payload", "the end of the file"]),
    ] {
        assert_contains(diagnose_wrong(b"banana", &file), parts);
    }
    let other = Tree::with_shape(b"abn", &mut |_| 1);
    assert_contains(
        diagnose_wrong(b"banana", &huffman::encode_with(&other, b"banaba")),
        &["wrong payload", "code 11 for 'n'"],
    );
}

#[test]
fn the_first_wrong_code_of_a_z_file_is_reported() {
    let write = |codes| lzw::write(codes, lzw::Flags { max_bits: 16, block_mode: true });
    let parts = [
        "wrong code #4, at byte 6 (bit 51)",
        "byte 4 of",
        "code 259 in 9 bits: \"aba\"",
        "code 258",
    ];
    assert_contains(diagnose_wrong(b"abababab", &write(&[97, 98, 257, 258, 98])), &parts);
    assert_contains(
        diagnose_wrong(b"abc", &write(&[97, 256, 98])),
        &["code #4", "found:    the end of the file"],
    );
    assert_contains(
        diagnose_wrong(b"a", &write(&[97, 97])),
        &["code #2", "expected: the end of the file"],
    );
    assert_contains(diagnose_wrong(b"", b"\x1f\x9d\x91"), &["wrong header, at byte 2", "91"]);
}

#[test]
fn either_file_may_be_a_pipe() {
    let dir = Dir::new();
    let original = data::text(1, 20_000);
    let expected = diagnose(&dir, &original, &lz78::encode(&original)).ok();
    assert_eq!(dir.decode("--diagnose original").pipe(dir.read("file")).ok(), expected);
    assert_eq!(dir.decode("--diagnose - -i file").pipe(original).ok(), expected);
}
