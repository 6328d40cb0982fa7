//! Tests the statistics that `-v` prints.

use crate::harness::{Dir, assert_same};

/// Returns what `-v` prints when encoding `original`, and when decoding the result.
fn statistics(flags: &str, original: &[u8]) -> [String; 2] {
    let dir = Dir::new();
    let encoded = dir.encode(flags).arg("-v").pipe(original).run().exits(0);
    let decoded = dir.decode("--verbose").pipe(encoded.stdout).run().exits(0);
    assert_same(&decoded.stdout, original);
    [encoded.stderr, decoded.stderr]
}

#[test]
fn statistics_are_the_same_in_both_directions() {
    for (flags, original, compressed, saving) in [
        ("", &b"abab"[..], 14, "-250.00"),
        ("", b"", 10, "0.00"),
        ("", &[0; 20_000], 380, "98.10"),
        ("-a", b"abab", 58, "-1350.00"),
        ("--format z", b"abababab", 9, "-12.50"),
    ] {
        let expected = format!(
            "Compressed file size: {compressed} bytes\n\
             Uncompressed file size: {} bytes\n\
             Space saving: {saving}%\n",
            original.len()
        );
        assert_eq!(statistics(flags, original), [expected.as_str(); 2]);
    }
}

#[test]
fn huffman_has_its_own_statistics() {
    assert_eq!(
        statistics("--format huffman", b"banana"),
        [
            "Uncompressed file size: 6 bytes\nCompressed file size: 32 bytes\nSpace saving: -433.33%\n",
            "Compressed file size: 32 bytes\nDecompressed file size: 6 bytes\nSpace saving: -433.33%\n",
        ]
    );
}

#[test]
fn statistics_of_several_files_have_headings() {
    let dir = Dir::new();
    dir.write("a", "a");
    dir.write("b", "b");
    let text = dir.encode("-v a b").run().exits(0).stderr;
    assert_eq!(text.lines().step_by(4).collect::<Vec<_>>(), ["a:", "b:"]);
}
