//! Tests `--rm`, and above all that it never removes the only copy of any data.

use std::fs;

use lz78_model::{fixtures, lz78, lzw};

use crate::harness::{Dir, FORMATS};

#[test]
fn rm_keeps_a_source_that_gave_a_warning() {
    let dir = Dir::new();
    dir.write("a.lz78", fixtures::read("readable/stats-appended.lz78"));
    dir.decode("--rm a.lz78").run().warns("not removed");
    dir.decode("--rm -q -f a.lz78").ok();
    assert_eq!(dir.names(), ["a", "a.lz78"]);
}

#[test]
fn a_link_is_read_but_never_removed() {
    let dir = Dir::new();
    dir.write("a", "a");
    dir.symlink("link", "a");
    dir.encode("--rm link").fails("link: --rm does not remove a symbolic link");
    dir.encode("link").ok();
    assert_eq!(dir.names(), ["a", "link", "link.lz78"]);
}

#[test]
fn rm_keeps_a_source_whose_output_leads_to_a_device() {
    let dir = Dir::new();
    dir.write("a", "a");
    dir.symlink("out", "/dev/null");
    dir.encode("--rm a -o out").fails("regular file");
    assert_eq!(dir.read("a"), b"a");
}

#[test]
fn rm_says_that_other_hard_links_keep_the_data() {
    let dir = Dir::new();
    dir.write("a", "secret");
    fs::hard_link(dir.path("a"), dir.path("twin")).unwrap();
    dir.encode("--rm a").run().warns("a: warning: removed, but its data remains");
    assert_eq!(dir.names(), ["a.lz78", "twin"]);
    dir.encode("--rm twin").ok();
}

#[test]
fn a_failed_removal_says_that_both_files_are_on_disk() {
    let dir = Dir::new();
    dir.mkdir("read-only");
    dir.write("read-only/a", "abab");
    dir.chmod("read-only", 0o555);
    dir.encode("--rm read-only/a -o out").unprivileged().fails(
        "read-only/a: cannot remove it: Permission denied; it is kept, and the output is complete",
    );
    dir.chmod("read-only", 0o777);
    assert_eq!(
        [dir.read("read-only/a"), dir.read("out")],
        [b"abab".to_vec(), lz78::encode(b"abab")]
    );
}

#[test]
fn rm_keeps_the_old_output_if_the_directory_cannot_be_synced() {
    let dir = Dir::new();
    dir.write("in", "abab");
    dir.write("in.lz78", "old");
    dir.chmod(".", 0o333);
    dir.encode("-f --rm in").unprivileged().fails(
        "in.lz78: cannot open its directory to sync it: Permission denied; \
         it is not written, and in is kept",
    );
    dir.chmod(".", 0o777);
    assert_eq!([dir.read("in"), dir.read("in.lz78")], [&b"abab"[..], b"old"]);
}

#[test]
fn rm_never_lets_one_output_replace_another() {
    for threads in ["-T 1", "-T 3"] {
        for (first, second, output, arguments) in [
            ("c.Z", "c.lz78", "c", "c.Z c.lz78"),
            ("c.Z", "c_z", "c", "c.Z ./c_z"),
            ("c.tar.Z", "c.taz", "c.tar", "-r ."),
        ] {
            let dir = Dir::new();
            // Together they are large enough to be decoded in parallel.
            let originals = [1, 2].map(|seed| lz78_model::data::noise(seed, 200_000));
            dir.write(first, lzw::encode(&originals[0]));
            dir.write(second, lz78::encode(&originals[1]));
            dir.write(output, "from an earlier run");
            dir.decode(&format!("-f --rm {threads} {arguments}"))
                .fails(&format!("{output}: already holds the output of "))
                .says(&format!("{second} is kept"));
            assert_eq!(dir.names(), [output, second]);
            assert!(dir.read(output) == originals[0]);
        }
    }
}

#[test]
fn rm_never_lets_an_output_replace_a_named_input() {
    let dir = Dir::new();
    dir.write("b.lz78", lz78::encode(b"one"));
    dir.write("b.lz78.Z", lzw::encode(&lz78::encode(b"two")));
    dir.decode("-f --rm b.lz78.Z b.lz78").fails("b.lz78: is also an input; not replaced");
    assert_eq!((dir.names(), dir.read("b")), (vec!["b".into(), "b.lz78.Z".into()], b"one".into()));
    // An output can still be the next input.
    dir.decode("-f --rm b.lz78.Z b.lz78").ok();
    assert_eq!((dir.names(), dir.read("b")), (vec!["b".into()], b"two".into()));

    dir.write("b.x", "three");
    dir.encode("-qf --rm -S .x b b.x").fails("b.x: is also an input");
    assert_eq!([dir.read("b"), dir.decode("-c b.x.x").ok()], [&b"two"[..], b"three"]);
}

#[test]
fn rm_never_lets_an_output_replace_an_uncompressed_file_that_the_walk_would_encode() {
    for (format, suffix) in FORMATS {
        for threads in ["-T 1", "-T 3"] {
            let (dir, original) = (Dir::new(), lz78_model::data::noise(1, 300_000));
            let [plain, stale] = ["a", "b"].map(|name| format!("{name}.{suffix}"));
            dir.write("a", &original);
            dir.write(&plain, "only its name looks compressed");
            dir.write("b", "new");
            dir.write(&stale, lz78::encode(b"from an earlier run"));
            dir.encode(&format!("{format} {threads} -rf --rm ."))
                .fails(&format!("{plain}: is also an input; not replaced, and ./a is kept"));
            assert_eq!(dir.names(), ["a", &format!("{plain}.{suffix}"), &stale]);
            assert!(dir.read("a") == original);
            assert_eq!(dir.decode("-c").arg(&plain).ok(), b"only its name looks compressed");
            assert_eq!(dir.decode("-c").arg(&stale).ok(), b"new");
        }
    }
}

#[test]
fn rm_warns_about_mode_bits_that_the_output_does_not_get() {
    for (mode, bit) in [(0o4755, "set-user-ID"), (0o2755, "set-group-ID"), (0o1755, "sticky")] {
        let dir = Dir::new();
        dir.write("a", "abab");
        dir.chmod("a", mode);
        dir.encode("a").ok();
        dir.encode("-f --rm a").run().warns(bit);
        // The header stores the bit.
        dir.decode("--rm a.lz78").run().warns(bit);
        assert_eq!(dir.mode("a"), 0o755);
    }
}
