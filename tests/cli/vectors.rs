//! Runs the programs on the test vectors that the tables in `fixtures/` list.

use lz78_model::fixtures;

use crate::harness::{Dir, assert_same};

fn digest(bytes: &[u8]) -> (usize, String) {
    (bytes.len(), fixtures::sha256(bytes))
}

#[test]
fn golden_inputs_give_the_courses_bytes_and_decode_back() {
    for row in fixtures::golden() {
        let (dir, flags) = (Dir::new(), row.flags.join(" "));
        dir.write("in", &row.original);
        dir.encode(&format!("{flags} -i in -o out")).ok();
        let encoded = dir.read("out");
        assert_eq!(digest(&encoded), (row.size, row.sha256), "{}", row.name);
        assert_same(&dir.decode("-i out").ok(), &row.original);

        let mut piped = dir.encode(&flags).pipe(&row.original).ok();
        assert_same(&dir.decode("").pipe(&piped).ok(), &row.original);
        // A pipe's mode differs from the file's. LZ78 and Huffman store it in bytes 4 and 5.
        if flags != "--format hc" {
            piped[4..6].copy_from_slice(&encoded[4..6]);
        }
        assert_same(&piped, &encoded);
    }
}

#[test]
fn readable_files_decode_from_a_file_and_from_a_pipe() {
    let dir = Dir::new();
    for row in fixtures::readable() {
        let file = fixtures::read(&row.file);
        dir.write("in", &file);
        for run in [dir.decode("-i in"), dir.decode("").pipe_in_chunks(&file, 7)] {
            let outcome = run.run();
            let original = if row.warning { outcome.warns("missing").stdout } else { outcome.ok() };
            assert_eq!(digest(&original), (row.size, row.sha256.clone()), "{}", row.file);
        }
    }
}

/// Returns the phrases that the error message for a damaged `file` must contain.
fn expected_phrases(file: &str) -> &'static [&'static str] {
    match file.trim_start_matches("damaged/") {
        "no-bytes.bin" => &["empty"],
        "text.bin" => &["bad magic number"],
        "gzip.bin" => &["bad magic number", "gzip"],
        "short-header.lz78" => &["truncated", "header"],
        "header-only.lz78" | "cut.lz78" => &["truncated", "STOP", "byte "],
        "undefined-code.lz78" => &["code 511", "not defined", "byte "],
        "zeroed-sector.lz78" | "zeroed-tail.lz78" => &["after STOP", "byte "],
        "bad-digit.lz78" => &["not a binary digit", "byte "],
        "cut.huff" | "huge-size.huff" | "cut.hc" | "huge-size.hc" => {
            &["truncated", "symbols", "byte "]
        }
        "cut-tree.huff" | "cut-tree.hc" => &["truncated", "tree", "byte "],
        "tree-starts-inner.huff" | "two-roots.huff" | "one-leaf.huff" => &["malformed", "tree"],
        "no-leaves.hc" | "leaves-miscounted.hc" | "tree-starts-inner.hc" => &["malformed", "tree"],
        "text-starting-HC.bin" => &["not a compressed file"],
        "bits-17.Z" => &["unsupported", "width"],
        "undefined-code.Z" => &["code 400", "not defined", "byte "],
        other => panic!("no expected message for {other}"),
    }
}

#[test]
fn damaged_files_fail_with_their_cause_and_keep_the_old_output() {
    let dir = Dir::new();
    dir.write("out", "old");
    for row in fixtures::damaged() {
        let file = fixtures::read(&row.file);
        dir.write("in", &file);
        let runs = [
            (dir.decode("-i in -o out"), "in: "),
            (dir.decode("-t in"), "in: "),
            (dir.decode("-o out").pipe_in_chunks(&file, 7), "standard input: "),
        ];
        for (run, name) in runs {
            let message = run.fails(name).stderr;
            assert!(message.starts_with(&format!("decode: {name}")), "{message}");
            let has_phrases =
                expected_phrases(&row.file).iter().all(|phrase| message.contains(phrase));
            assert!(has_phrases, "{}: expected {:?}, found {message}", row.file, row.cause);
            assert_eq!(dir.read("out"), b"old");
            assert_eq!(dir.names(), ["in", "out"]);
        }
    }
}
