//! Tests `-r`, which walks directories.

use std::process::Stdio;

use lz78_model::{data, lz78};

use crate::harness::{Dir, assert_same};

/// Creates the directories `d` and `d/sub`, and `files`. Each file contains its own path.
fn dir_with_files(files: &[&str]) -> Dir {
    let dir = Dir::new();
    dir.mkdir("d");
    dir.mkdir("d/sub");
    files.iter().for_each(|name| dir.write(name, name));
    dir
}

#[test]
fn every_file_is_encoded_once_and_decoded_again() {
    let files = ["d/.hidden", "d/a", "d/sub/b", "top"];
    let dir = dir_with_files(&files);
    dir.encode("-r --rm d top").ok();
    assert_eq!(dir.names_recursive(), files.map(|name| format!("{name}.lz78")));
    dir.decode("-rt .").ok();
    dir.decode("--recursive --rm . d").ok();
    assert_eq!(dir.names_recursive(), files);
    assert_eq!(files.map(|name| dir.read(name)), files.map(str::as_bytes));
}

#[test]
fn encode_skips_compressed_files_and_decode_skips_files_without_a_suffix() {
    let dir = dir_with_files(&["d/a"]);
    for name in ["d/b.Z", "d/c.TAZ", "d/e.x"] {
        dir.write(name, lz78::encode(b"a"));
    }
    dir.encode("-r -S .x d").ok();
    assert_eq!(dir.names_recursive(), ["d/a", "d/a.x", "d/b.Z", "d/c.TAZ", "d/e.x"]);

    let dir = dir_with_files(&["d/plain"]);
    dir.write("d/sub/a_z", lz78::encode(b"a"));
    dir.decode("-r --rm d").ok();
    assert_eq!(dir.names_recursive(), ["d/plain", "d/sub/a"]);
}

#[test]
fn links_are_not_followed_and_fifos_are_not_opened() {
    let dir = dir_with_files(&["outside", "d/a"]);
    dir.symlink("d/file", "../outside");
    dir.symlink("d/directory", "..");
    dir.symlink("d/to-nowhere", "nowhere");
    dir.mkfifo("d/fifo");
    dir.symlink("link", "d");
    dir.encode("-r link").fails("link: -r does not follow a symbolic link");
    dir.encode("-rf --rm d").ok();
    assert_eq!(
        dir.names_recursive(),
        ["d/a.lz78", "d/directory", "d/fifo", "d/file", "d/to-nowhere", "link", "outside"]
    );
    assert_eq!(dir.decode("-rc link/").ok(), b"d/a");
}

#[test]
fn an_unreadable_directory_is_reported_and_the_walk_continues() {
    let dir = dir_with_files(&["d/a", "d/z"]);
    dir.chmod("d/sub", 0);
    dir.encode("-r d").unprivileged().fails("d/sub: Permission denied");
    dir.chmod("d/sub", 0o777);
    assert_eq!(dir.names_recursive(), ["d/a", "d/a.lz78", "d/z", "d/z.lz78"]);
}

#[test]
fn a_directory_counts_as_several_files_in_the_order_of_their_names() {
    let dir = dir_with_files(&["d/z", "d/sub/b", "d/a"]);
    assert_eq!(dir.decode("").pipe(dir.encode("-rc d").ok()).ok(), b"d/ad/sub/bd/z");
    assert!(dir.encode("-rcv d").run().exits(0).stderr.starts_with("d/a:\nCompressed"));
    dir.encode("-r d -o out").fails("one FILE");
    dir.encode("-rc d --format z").fails("cannot be joined");
    dir.decode("-r d --dump").fails("one FILE");
    dir.encode("-rc d").stdout(dir.append("d/z")).fails("same file");
    assert_eq!(dir.read("d/z"), b"d/z");
}

#[test]
fn encode_converts_a_plain_file_whose_name_looks_compressed() {
    let files = ["d/notes.Z", "d/sub/x_z", "d/topic-z"];
    let dir = dir_with_files(&files);
    dir.encode("-r --rm d").ok();
    assert_eq!(dir.names_recursive(), files.map(|name| format!("{name}.lz78")));
    dir.decode("-r --rm d").ok();
    assert_eq!(files.map(|name| dir.read(name)), files.map(str::as_bytes));
}

#[test]
fn encode_skips_an_empty_file_with_a_compressed_suffix() {
    let dir = dir_with_files(&["d/a"]);
    dir.encode("-rc d").stdout(dir.redirect("d/z.lz78", 0o644)).ok();
    assert_eq!(dir.read("d/z.lz78"), lz78::encode(b"d/a"));
    dir.write("d/z.lz78", "");
    dir.encode("-r --rm d").run().warns("d/z.lz78: warning: skipped: it is empty");
    assert_eq!(dir.names_recursive(), ["d/a.lz78", "d/z.lz78"]);
}

#[test]
fn the_temporary_file_of_another_run_is_left_alone() {
    let (dir, original) = (Dir::new(), data::noise(1, 400_000));
    let mut other = dir.encode("-o out").stdin(Stdio::piped()).spawn();
    other.write_stdin(&original);
    let temporary = dir.wait_for_temporary_file();
    dir.encode("-r --rm .").ok();
    // With this -S, the temporary file appears to have a compressed suffix.
    dir.decode("-r --rm . -S").arg(&temporary[temporary.len() - 1..]).ok();
    dir.encode("--rm").arg(&temporary).fails("temporary file");
    assert_eq!(dir.names(), [temporary]);
    other.wait().ok();
    assert_same(&dir.decode("--rm out -o restored").ok(), b"");
    assert_same(&dir.read("restored"), &original);

    dir.write(".lz78-notes", "only the prefix is that of a temporary file");
    dir.encode("-r --rm .").ok();
    assert_eq!(dir.names(), [".lz78-notes.lz78", "restored.lz78"]);
}
