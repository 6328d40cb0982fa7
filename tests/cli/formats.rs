//! Tests the flags of `encode` that choose the compressed format.

use lz78_model::{data, huffman, lz78};

use crate::harness::{Dir, FORMATS, assert_same};

#[test]
fn magic_changes_the_first_four_bytes_only() {
    let dir = Dir::new();
    dir.write("in", "banana");
    for (flags, magic, plain) in [
        ("--magic 8BADBEEF", 0x8bad_beef_u32, lz78::encode(b"banana")),
        ("--format huffman --magic 0xbeefd00d", 0xbeef_d00d, huffman::encode(b"banana")),
        ("--format Huffman --magic 0XDEADBEEF", 0xdead_beef, huffman::encode(b"banana")),
    ] {
        let encoded = dir.encode(flags).arg("-iin").ok();
        assert_eq!(encoded, [&magic.to_le_bytes(), &plain[4..]].concat());
        assert_eq!(dir.decode("").pipe(encoded).ok(), b"banana");
    }
}

#[test]
fn bits_sets_the_maximum_code_width() {
    let (dir, original) = (Dir::new(), data::mixed(1, 100_000));
    assert_eq!(
        dir.encode("--format z").pipe("abababab").ok(),
        b"\x1f\x9d\x90\x61\xc4\x04\x1c\x28\x06"
    );
    for bits in 10..=16 {
        let encoded = dir.encode(&format!("--format z --bits {bits}")).pipe(&original).ok();
        assert_eq!(encoded[2], 0x80 | bits);
        assert_same(&lz78_model::decode(&encoded).data, &original);
    }
}

#[test]
fn checksum_is_appended_to_the_usual_output_and_detects_a_flipped_bit() {
    let dir = Dir::new();
    dir.write("in", data::text(1, 5000));
    for (format, _) in &FORMATS[..2] {
        let mut plain = dir.encode(format).arg("-iin").ok();
        let mut checked = dir.encode(format).arg("-iin").arg("--checksum").ok();
        assert!(checked.len() > plain.len() && checked.starts_with(&plain));
        assert_same(&dir.decode("").pipe(&checked).ok(), &dir.read("in"));
        // Flip a bit in the first LZ78 symbol or in a Huffman leaf, so the stream still decodes.
        let at = if format.ends_with("lz78") { 9 } else { 17 };
        plain[at] ^= 1;
        checked[at] ^= 1;
        dir.decode("-t").pipe(&checked).fails("standard input: ");
        if format.ends_with("lz78") {
            dir.decode("-t").pipe(&plain).ok();
        }
    }
}
