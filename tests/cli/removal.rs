//! `--rm`.

use std::fs;

use lz78_model::{fixtures, lz78};

use crate::harness::Dir;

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
fn a_source_that_cannot_be_removed_is_named_with_what_is_on_disk() {
    let dir = Dir::new();
    dir.mkdir("closed");
    dir.write("closed/a", "abab");
    dir.chmod("closed", 0o555);
    dir.encode("--rm closed/a -o out").unprivileged().fails(
        "closed/a: cannot remove it: Permission denied; it is kept, and the output is complete",
    );
    dir.chmod("closed", 0o777);
    assert_eq!([dir.read("closed/a"), dir.read("out")], [b"abab".to_vec(), lz78::encode(b"abab")]);
}

#[test]
fn rm_spares_the_old_output_if_the_directory_cannot_be_synced() {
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
