//! Tests the suffixes that the programs add, remove and look for.

use lz78_model::{lz78, lzw};

use crate::harness::Dir;

#[test]
fn decode_needs_a_suffix_to_remove() {
    let dir = Dir::new();
    for name in ["plain", "a.gz", "az", ".lz78", "./_z", ".taz"] {
        dir.write(name, lz78::encode(b"a"));
        dir.decode(name).fails(&format!("{name}: the name does not end in .lz78, .huff or .Z"));
    }
    dir.decode("missing").fails("missing: No such file");
    // The suffix decides only the output's name. The format is detected from the contents.
    dir.write("b.Z", lz78::encode(b"b"));
    dir.decode("b.Z").ok();
    assert_eq!(dir.read("b"), b"b");
}

#[test]
fn the_suffixes_of_old_archives_are_removed_in_any_case() {
    let plain =
        ["a.z", "a.Z", "a_z", "a_Z", "a-z", "a-Z", "a.LZ78", "a.Huff"].map(|name| (name, "a"));
    let tars =
        ["a.taz", "a.TAZ", "a.taZ", "a.tZ", "a.tz", "a.TZ", "a.tar.Z"].map(|name| (name, "a.tar"));
    for (name, restored) in plain.into_iter().chain(tars) {
        let dir = Dir::new();
        dir.write(name, lzw::encode(b"abab"));
        dir.decode("--rm").arg(name).ok();
        assert_eq!(dir.names(), [restored], "{name}");
        assert_eq!(dir.read(restored), b"abab");
    }
}

#[test]
fn a_custom_suffix_is_added_and_removed() {
    for (flag, name) in
        [("-S .x", "a.x"), ("--suffix=_old", "a_old"), ("-S -x", "a-x"), ("-S.x.Z", "a.x.Z")]
    {
        let dir = Dir::new();
        dir.write("a", "abab");
        dir.encode(&format!("--format lz78 {flag} --rm a")).ok();
        assert_eq!(dir.names(), [name]);
        assert_eq!(dir.decode(&format!("{flag} -c a")).ok(), b"abab");
        // The usual suffixes are still recognised.
        dir.write("b.Z", lzw::encode(b"b"));
        dir.decode(&format!("{flag} --rm {name} b.Z")).ok();
        assert_eq!(dir.names(), ["a", "b"]);
    }
}

#[test]
fn decode_looks_for_a_missing_file_under_each_suffix() {
    for suffix in ["lz78", "huff", "Z"] {
        let (dir, name) = (Dir::new(), format!("f.{suffix}"));
        dir.write(&name, lzw::encode(b"abab"));
        assert_eq!(dir.decode("-c f").ok(), b"abab");
        assert!(dir.decode("-l f").ok().ends_with(format!(" {name}\n").as_bytes()));
        dir.decode("-c f f").stdout(dir.append(&name)).fails("same file");
        dir.decode("-i f").fails("f: No such file");
        dir.encode("f").fails("f: No such file");
        dir.decode("f").ok();
        dir.decode("-c f").fails("f: bad magic");
        assert_eq!((dir.names(), dir.read("f")), (vec!["f".into(), name], b"abab".to_vec()));
    }
}

#[test]
fn a_named_file_with_a_suffix_is_encoded_with_a_warning() {
    let dir = Dir::new();
    dir.write("a.Z", "abab");
    dir.encode("a.Z").run().warns("a.Z: warning: encoded, though its suffix");
    assert_eq!(dir.read("a.Z.lz78"), lz78::encode(b"abab"));
    dir.encode("-qf a.Z").ok();
    dir.encode("-i a.Z").ok();
}

#[test]
fn an_output_named_like_another_format_gets_a_warning() {
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.write("b", "banana");
    for (name, format) in [("x.Z", "z"), ("x.taz", "z"), ("x.tZ", "z"), ("x.huff", "huffman")] {
        let warning = format!("{name}: warning: written as LZ78; use --format {format} ");
        dir.encode("-i a -o").arg(name).run().warns(&warning);
        assert_eq!(dir.read(name), lz78::encode(b"abab"));
    }
    dir.encode("-S .tar.Z a b").run().warns("--format z");
    for flags in ["-o x.lz78", "-o x-z", "-qo x.Z", "--format z -o x.Z", "--format lz78 -o x.Z"] {
        dir.encode("a").args(flags).ok();
    }
}
