//! `decode --offset`, `--length` and `--salvage`.

use lz78_model::lz78::{EPOCH_BYTES, HEADER_SIZE};
use lz78_model::{data, fixtures};

use crate::harness::{Dir, FORMATS, assert_same};

#[test]
fn a_range_is_the_same_in_every_format_from_a_file_or_a_pipe() {
    let (dir, original) = (Dir::new(), data::noise(1, 400_000));
    for flags in ["", "--checksum", "-a", "--format huffman --checksum", "--format z"] {
        let encoded = dir.encode(flags).pipe(&original).ok();
        dir.write("in", &encoded);
        for (range, expected) in [
            ("--offset 300K --length 4k", &original[307_200..311_296]),
            ("--offset 100000", &original[100_000..]),
            ("--length 5", &original[..5]),
            ("--offset 7 --length 0", &[]),
            ("--offset 399999 --length 1G", &original[399_999..]),
            ("--offset 5G --length 18446744073709551615", &[]),
            ("--offset 18446744073709551615", &[]),
        ] {
            assert_same(&dir.decode(range).arg("-c").arg("in").ok(), expected);
            assert_same(&dir.decode(range).pipe(&encoded).ok(), expected);
        }
    }
}

/// An original of four epochs, and its encoding with a sector of the second one zeroed.
fn damaged(flags: &str) -> (Vec<u8>, Vec<u8>) {
    let original = data::noise(2, 600_000);
    let mut file = Dir::new().encode(flags).pipe(&original).ok();
    file[HEADER_SIZE + EPOCH_BYTES + 50_000..][..512].fill(0);
    (original, file)
}

#[test]
fn a_range_fails_on_its_own_damage_and_with_an_index_on_no_other() {
    let (dir, (original, file)) = (Dir::new(), damaged("--checksum"));
    dir.write("in", file);
    assert_same(&dir.decode("-i in --offset 590000").ok(), &original[590_000..]);
    dir.decode("-i in --offset 250000 --length 10 -o out").fails("in: ");
    assert_eq!(dir.names(), ["in"]);
}

#[test]
fn a_range_that_reaches_trailing_bytes_warns() {
    let (dir, file) = (Dir::new(), fixtures::read("readable/zero-fill.lz78"));
    dir.write("in", &file);
    dir.decode("--offset 1 -i in").run().warns("missing");
    dir.decode("--offset 1").pipe(file).run().warns("missing");
}

#[test]
fn salvage_keeps_the_other_epochs_and_still_fails() {
    for flags in ["", "--checksum"] {
        let (dir, (original, file)) = (Dir::new(), damaged(flags));
        dir.write("in.lz78", &file);
        for run in [dir.decode("--salvage in.lz78"), dir.decode("--salvage -q -o in").pipe(&file)] {
            let report = run.run().exits(1).stderr;
            let kept = dir.read("in");
            assert!(report.lines().count() > 1 && report.contains("of the output"), "{report}");
            assert!(
                report.ends_with(&format!("damaged; wrote {} bytes\n", kept.len())),
                "{report}"
            );
            assert!(kept.starts_with(&original[..150_000]) && kept.ends_with(&original[320_000..]));
            assert_eq!(kept.len() == original.len(), flags == "--checksum");
            dir.write("in", "old");
        }
    }
}

#[test]
fn salvage_keeps_what_precedes_a_cut_and_passes_a_whole_file() {
    let (dir, original) = (Dir::new(), data::text(1, 50_000));
    for (format, _) in FORMATS {
        let file = dir.encode(format).pipe(&original).ok();
        assert_same(&dir.decode("--salvage").pipe(&file).ok(), &original);
    }
    for name in ["damaged/cut.lz78", "damaged/cut.huff", "damaged/undefined-code.Z"] {
        let file = fixtures::read(name);
        dir.decode("--salvage -o out").pipe(&file).run().exits(1);
        assert_same(&dir.read("out"), &lz78_model::decode(&file).data);
    }
}

#[test]
fn salvage_of_what_is_no_compressed_file_spares_the_output() {
    let dir = Dir::new();
    dir.write("out", "old");
    let report = dir.decode("--salvage -o out").pipe("plain text").run().exits(1).stderr;
    assert!(report.contains("bad magic number") && report.ends_with("nothing to salvage\n"));
    assert_eq!(dir.read("out"), b"old");
}

#[test]
fn a_dump_that_ends_at_damage_is_kept() {
    let (dir, file) = (Dir::new(), fixtures::read("damaged/undefined-code.lz78"));
    let shown = dir.decode("--dump").pipe(&file).fails("code 511").stdout;
    dir.decode("--dump -o out").pipe(&file).fails("code 511");
    dir.decode("--dump -o out").pipe("plain text").fails("bad magic number");
    assert!(!shown.is_empty());
    assert_same(&dir.read("out"), &shown);
}

#[test]
fn salvage_takes_trailing_bytes_for_damage() {
    let dir = Dir::new();
    let file = [dir.encode("").pipe("abab").ok(), b"junk".to_vec()].concat();
    let report = dir.decode("-q --salvage -o out").pipe(file).run().exits(1).stderr;
    assert!(report.contains("4 trailing bytes"), "{report}");
    assert_eq!(dir.read("out"), b"abab");
}
