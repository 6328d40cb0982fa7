//! Tests `decode -t`, `-l` and `--max-size`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use lz78_model::{fixtures, lz78};
use serde_json::{Value, json};

use crate::harness::{Dir, FORMATS};

#[test]
fn test_flag_checks_every_file_and_writes_nothing() {
    let dir = Dir::new();
    dir.write("good.lz78", lz78::encode(b"abab"));
    dir.write("cut.lz78", fixtures::read("damaged/cut.lz78"));
    assert_eq!(dir.decode("-t good.lz78").ok(), b"");
    assert_eq!(dir.decode("--test cut.lz78 good.lz78").fails("cut.lz78: truncated").stdout, b"");
    assert_eq!(dir.names(), ["cut.lz78", "good.lz78"]);
}

#[test]
fn trailing_bytes_give_a_warning_and_fail_the_test_flag() {
    let dir = Dir::new();
    dir.write("in", fixtures::read("readable/zero-fill.lz78"));
    let original = dir.decode("-i in").run().warns("in: ").stdout;
    assert_eq!(dir.decode("--quiet -i in").ok(), original);
    dir.decode("-l in").run().warns("missing");
    dir.decode("-t in").fails("missing");
    dir.decode("-t -q in").fails("missing");
}

#[test]
fn data_before_the_damage_reaches_standard_output() {
    let (dir, file) = (Dir::new(), fixtures::read("damaged/cut.lz78"));
    let outcome = dir.decode("").pipe(&file).fails("truncated");
    assert!(!outcome.stdout.is_empty());
    assert_eq!(outcome.stdout, lz78_model::decode(&file).data);
}

/// Returns a directory with the file `a` and several compressed copies of it.
fn dir_with_compressed_files() -> Dir {
    let dir = Dir::new();
    dir.write("a", "abababab");
    dir.chmod("a", 0o750);
    for format in ["lz78", "huffman", "z"] {
        dir.encode("a --format").arg(format).ok();
    }
    dir.encode("--checksum -i a -o checked").ok();
    dir
}

#[test]
fn list_prints_a_table() {
    let dir = dir_with_compressed_files();
    let table = String::from_utf8(dir.decode("-l a.lz78 a.huff a.Z").ok()).unwrap();
    assert_eq!(
        table,
        "format     compressed  uncompressed     saving  mode  checksum  file\n\
         lz78               16             8   -100.00%  0750  no        a.lz78\n\
         huffman            29             8   -262.50%  0750  no        a.huff\n\
         z                   9             8    -12.50%  -     no        a.Z\n"
    );
    let table = String::from_utf8(dir.decode("--list").pipe(dir.read("checked")).ok()).unwrap();
    assert!(table.ends_with("0750  yes       standard input\n"), "{table}");
}

fn parse_json(text: &[u8]) -> Value {
    serde_json::from_slice(text).unwrap()
}

#[test]
fn json_is_one_array_even_when_files_fail() {
    let dir = dir_with_compressed_files();
    let outcome = dir.decode("-l --json a.lz78 missing a.Z").fails("missing: ");
    assert_eq!(
        parse_json(&outcome.stdout),
        json!([
            {"file": "a.lz78", "format": "lz78", "compressed": 16, "uncompressed": 8,
             "saving": -100.0, "mode": "0750", "checksum": false, "streams": 1},
            {"file": "a.Z", "format": "z", "compressed": 9, "uncompressed": 8,
             "saving": -12.5, "mode": null, "checksum": false, "streams": 1},
        ])
    );
    assert_eq!(parse_json(&dir.decode("-l --json a").fails("bad magic").stdout), json!([]));
}

#[test]
fn a_joined_file_has_a_checksum_only_if_every_stream_has_one() {
    let dir = dir_with_compressed_files();
    for (second, checksum) in [("checked", true), ("a.huff", false)] {
        let joined = [dir.read("checked"), dir.read(second)].concat();
        let row = &parse_json(&dir.decode("-l --json").pipe(&joined).ok())[0];
        let found =
            ["file", "compressed", "uncompressed", "streams", "checksum"].map(|key| &row[key]);
        assert_eq!(json!(found), json!(["-", joined.len(), 16, 2, checksum]));
    }
}

#[test]
fn control_characters_in_listed_names_are_escaped() {
    let (dir, name) = (Dir::new(), OsStr::from_bytes(b"\"\\\n\x1b\x7f\xc2\x9b\xc3\xa9\xff"));
    dir.write(name, lz78::encode(b"a"));
    let [table, json] = ["-l", "-l --json"].map(|flags| dir.decode(flags).arg(name).ok());
    assert_eq!(parse_json(&json)[0]["file"], "\"\\\n\x1b\x7f\u{9b}é\u{fffd}");
    for (text, lines) in [(table, 2), (json, 3)] {
        let controls: String = String::from_utf8(text).unwrap().matches(char::is_control).collect();
        assert_eq!(controls, "\n".repeat(lines));
    }
}

#[test]
fn max_size_allows_an_output_of_exactly_that_size() {
    let dir = Dir::new();
    dir.write("out", "old");
    for (format, _) in FORMATS {
        dir.write("in", dir.encode(format).pipe([0; 2048]).ok());
        assert_eq!(dir.decode("-i in --max-size 2K").ok(), [0; 2048]);
        for flags in ["", "-o out", "-t", "-l", "--salvage -o out", "--offset 0", "--length 1M"] {
            let outcome = dir.decode(&format!("-i in --max-size 2047 {flags}")).fails("2047");
            assert!(outcome.stdout.len() <= 2047);
        }
        assert_eq!(dir.decode("-i in --max-size 48 --offset 2000").ok(), [0; 48]);
        assert_eq!(dir.read("out"), b"old");
    }
}

#[test]
fn max_size_stops_a_decompression_bomb() {
    // Each pair extends the previous word by one byte, so this decodes to two gigabytes.
    let pairs: Vec<_> = (1..65_534).map(|code| (code, 0)).collect();
    let outcome = Dir::new().decode("--max-size 1M").pipe(lz78::write(&pairs)).fails("1048576");
    assert!(outcome.stdout.len() <= 1 << 20);
}
