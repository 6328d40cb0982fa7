//! Tests the model itself against the fixtures, since the other tests rely on it being right.

use lz78_model::fixtures::{self, sha256};
use lz78_model::{Damage, decode, hc, huffman, lz78, lzw};

#[test]
fn writes_the_golden_files_and_reads_them_back() {
    for row in fixtures::golden() {
        let file = match row.flags.join(" ").as_str() {
            "" => lz78::encode(&row.original),
            "-a" => lz78::encode_text(&row.original),
            "--format huffman" => huffman::encode(&row.original),
            "--format hc" => hc::encode(&row.original),
            "--magic 0x8badbeef" => {
                [&lz78::MAGICS[1].to_le_bytes(), &lz78::encode(&row.original)[4..]].concat()
            }
            flags => panic!("unknown flags {flags}"),
        };
        assert_eq!((file.len(), sha256(&file)), (row.size, row.sha256), "{}", row.name);
        assert!(decode(&file).data == row.original, "{}", row.name);
    }
}

#[test]
fn reads_the_readable_files() {
    for row in fixtures::readable() {
        let decoded = decode(&fixtures::read(&row.file));
        let found = (decoded.damage, sha256(&decoded.data), decoded.warning);
        assert_eq!(found, (None, row.sha256, row.warning), "{}", row.file);
    }
}

#[test]
fn rejects_the_damaged_files() {
    let causes = [
        ("empty", Damage::Magic),
        ("magic", Damage::Magic),
        ("not a compressed file", Damage::Magic),
        ("truncated", Damage::Truncated),
        ("not defined", Damage::UndefinedCode),
        ("after STOP", Damage::DataAfterStop),
        ("digit", Damage::Digit),
        ("malformed tree", Damage::Tree),
        ("width", Damage::Width),
    ];
    for row in fixtures::damaged() {
        let (_, damage) = causes.iter().find(|(words, _)| row.cause.contains(words)).unwrap();
        assert_eq!(decode(&fixtures::read(&row.file)).damage, Some(*damage), "{}", row.file);
    }
}

#[test]
fn writes_what_compress_writes() {
    assert_eq!(lzw::encode(b"abababab"), [0x1f, 0x9d, 0x90, 0x61, 0xc4, 0x04, 0x1c, 0x28, 0x06]);
    for name in ["plain.Z", "bits-12.Z", "bits-9.Z", "no-block-mode.Z"] {
        let file = fixtures::read(&format!("readable/{name}"));
        let flags = lzw::Flags { max_bits: file[2] & 0x1f, block_mode: file[2] >= 0x80 };
        assert!(lzw::encode_with(&decode(&file).data, flags, |_| false) == file, "{name}");
    }
}
