//! Tests the behaviour that is specific to the HC format.

use std::fs::File;

use lz78_model::hc;

use crate::harness::Dir;

#[test]
fn the_suffix_is_huff_and_the_restored_mode_is_that_of_the_compressed_file() {
    let dir = Dir::new();
    dir.write("a", "banana");
    dir.chmod("a", 0o640);
    dir.encode("--format HC --rm a").ok();
    assert_eq!((dir.read("a.huff"), dir.mode("a.huff")), (hc::encode(b"banana"), 0o640));
    let table = String::from_utf8(dir.decode("-l a.huff").ok()).unwrap();
    let row: Vec<_> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(row, ["hc", "16", "6", "-166.67%", "-", "no", "a.huff"]);
    dir.chmod("a.huff", 0o600);
    dir.decode("a").ok();
    assert_eq!((dir.read("a"), dir.mode("a")), (b"banana".into(), 0o600));
}

#[test]
fn four_gib_are_refused_before_any_work() {
    let dir = Dir::new();
    // The files are sparse. Reading the larger one would exceed the tests' time limit.
    for size in [1 << 32, 1 << 41] {
        File::create(dir.path("huge")).unwrap().set_len(size).unwrap();
        for arguments in ["--format hc --rm huge", "--format hc -i huge -o out"] {
            let message = "huge: HC holds less than 4 GiB; the formats lz78, huffman and z have no";
            dir.encode(arguments).fails(message);
            assert_eq!(dir.names(), ["huge"]);
        }
    }
}

#[test]
fn dump_and_graph_show_the_tree() {
    let dir = Dir::new();
    let print =
        |flag| String::from_utf8(dir.decode(flag).pipe(hc::encode(b"banana")).ok()).unwrap();
    let expected = r"HC stream at byte 0: magic 0x4348, tree of 5 leaves, original of 6 bytes
symbol      count width  code
'\x00'          0     4  1110
'a'             3     1  0
'b'             1     4  1111
'n'             2     2  10
'\xff'          0     3  110
payload at byte 14, bit 1: 6 symbols in 11 bits
";
    assert_eq!(print("--dump"), expected);
    assert!(print("--graph").contains("HC tree, 9 nodes"));
}

#[test]
fn a_diagnosis_tells_header_tree_and_payload_apart() {
    let dir = Dir::new();
    dir.write("original", "banana");
    let diagnose = |at: usize, flip: u8| {
        let mut file = hc::encode(b"banana");
        file[at] ^= flip;
        String::from_utf8(dir.decode("--diagnose original").pipe(file).run().stdout).unwrap()
    };
    for (at, flip, expected) in [
        (2, 1, "6 as the size of the original"),
        (6, 1, "5 as the number of leaves"),
        (8, 1, "one tree of 2 to 256 leaves"),
        (8, 4, "a leaf for 'a'"),
        (14, 4, "code 1111 for 'b'"),
    ] {
        let report = diagnose(at, flip);
        assert!(report.contains(expected), "{report}");
    }
}
