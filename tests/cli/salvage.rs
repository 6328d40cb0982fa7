//! Tests `decode --salvage`.

use lz78_model::lz78::{EPOCH_BYTES, HEADER_SIZE};
use lz78_model::{data, fixtures};

use crate::harness::{Dir, FORMATS, assert_same};

/// Returns an original that fills four epochs (dictionaries), and its encoding with 512 bytes of
/// the second epoch set to zero.
pub(crate) fn original_and_damaged_file(flags: &str) -> (Vec<u8>, Vec<u8>) {
    let original = data::noise(2, 600_000);
    let mut file = Dir::new().encode(flags).pipe(&original).ok();
    file[HEADER_SIZE + EPOCH_BYTES + 50_000..][..512].fill(0);
    (original, file)
}

#[test]
fn salvage_keeps_the_other_epochs_and_still_fails() {
    for flags in ["", "--checksum"] {
        let (dir, (original, file)) = (Dir::new(), original_and_damaged_file(flags));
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
fn salvage_keeps_the_data_before_the_damage_and_accepts_an_intact_file() {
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
fn salvage_of_an_uncompressed_file_keeps_the_old_output() {
    let dir = Dir::new();
    dir.write("out", "old");
    let report = dir.decode("--salvage -o out").pipe("plain text").run().exits(1).stderr;
    assert!(report.contains("bad magic number") && report.ends_with("nothing to salvage\n"));
    assert_eq!(dir.read("out"), b"old");
}

#[test]
fn salvage_treats_trailing_bytes_as_damage() {
    let dir = Dir::new();
    let file = [dir.encode("").pipe("abab").ok(), b"junk".to_vec()].concat();
    let report = dir.decode("-q --salvage -o out").pipe(file).run().exits(1).stderr;
    assert!(report.contains("4 trailing bytes"), "{report}");
    assert_eq!(dir.read("out"), b"abab");
}
