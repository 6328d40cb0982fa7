//! Tests outputs whose name is derived from a `FILE`, such as `a.lz78` from `a`. An existing entry
//! with that name is never followed or opened.

use std::fs;

use lz78_model::lz78;

use crate::harness::{Dir, Program};

#[test]
fn two_outputs_that_link_to_one_file_do_not_overwrite_each_other() {
    let dir = Dir::new();
    for name in ["a", "b", "t"] {
        dir.write(name, name);
    }
    dir.symlink("a.Z", "t");
    dir.symlink("b.Z", "t");
    dir.encode("-f --rm --format z a b").ok();
    assert_eq!(dir.decode("-c a.Z b.Z").ok(), b"ab");
    assert_eq!(dir.read("t"), b"t");
}

#[test]
fn any_entry_counts_as_an_existing_output_and_force_replaces_the_entry_itself() {
    let entry_makers: [fn(&Dir, &str); 8] = [
        |dir, name| dir.symlink(name, "other"),
        |dir, name| dir.symlink(name, "nowhere"),
        |dir, name| dir.symlink(name, name),
        |dir, name| dir.symlink(name, "."),
        |dir, name| dir.symlink(name, "/dev/null"),
        |dir, name| dir.symlink(name, "/dev/stdout"),
        |dir, name| dir.mkfifo(name),
        |dir, name| fs::hard_link(dir.path("other"), dir.path(name)).unwrap(),
    ];
    let (plain, compressed) = (("a", b"abab".to_vec()), ("a.lz78", lz78::encode(b"abab")));
    let cases: [(Program, _, _, _); 3] = [
        (Dir::encode, "", &plain, &compressed),
        (Dir::decode, "", &compressed, &plain),
        (Dir::decode, "--salvage", &compressed, &plain),
    ];
    for make_entry in entry_makers {
        for (program, flags, (source, input), (name, output)) in cases {
            let dir = Dir::new();
            dir.write("other", "old");
            dir.write(source, input);
            make_entry(&dir, name);
            program(&dir, flags).arg(source).fails("already exists");
            assert_eq!(program(&dir, flags).arg("-f").arg(source).ok(), b"");
            assert!(dir.path(name).symlink_metadata().unwrap().is_file());
            assert_eq!((&dir.read(name), dir.mode(name)), (output, 0o644));
            assert_eq!(dir.read("other"), b"old");
            assert_eq!(dir.names(), ["a", "a.lz78", "other"]);
        }
    }
}

#[test]
fn a_directory_or_the_input_itself_is_not_replaced() {
    let dir = Dir::new();
    dir.write("a", "a");
    dir.mkdir("a.lz78");
    dir.encode("-f --rm a").fails("a.lz78: Is a directory");
    dir.write("b.lz78", "b");
    dir.symlink("b", "b.lz78");
    dir.encode("-f b").fails("same file");
    assert_eq!([dir.read("a"), dir.read("b")], [b"a", b"b"]);
}

#[test]
fn a_file_that_cannot_be_replaced_is_not_overwritten_either() {
    let dir = Dir::new();
    dir.write("a", "a");
    dir.write("a.lz78", "old");
    dir.chmod("a.lz78", 0o666);
    dir.chmod(".", 0o555);
    dir.encode("-f a").unprivileged().fails("a.lz78: Permission denied");
    dir.chmod(".", 0o777);
    assert_eq!(dir.read("a.lz78"), b"old");
}
