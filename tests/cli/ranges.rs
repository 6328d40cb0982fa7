//! Tests `decode --offset` and `--length`.

use lz78_model::{data, fixtures};

use crate::harness::{Dir, assert_same};
use crate::salvage::original_and_damaged_file;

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

#[test]
fn with_an_index_a_range_fails_only_if_that_range_is_damaged() {
    let (dir, (original, file)) = (Dir::new(), original_and_damaged_file("--checksum"));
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
