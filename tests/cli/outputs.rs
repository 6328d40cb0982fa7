//! Tests each kind of output, and that a failure leaves the old output intact.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::thread;

use lz78_model::{data, lz78};
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::sys::resource::{Resource, setrlimit};

use crate::harness::{Dir, FORMATS, Run, assert_same, skip_unless_root};

/// Returns a directory with the file `in`, and the encoding of that file.
fn dir_with_input() -> (Dir, Vec<u8>) {
    let dir = Dir::new();
    dir.write("in", "abab");
    (dir, lz78::encode(b"abab"))
}

#[test]
fn a_longer_write_protected_file_is_replaced() {
    let (dir, encoded) = dir_with_input();
    dir.write("out", [7; 10_000]);
    dir.chmod("out", 0o444);
    dir.encode("-i in -o out").unprivileged().ok();
    assert_eq!(dir.read("out"), encoded);
    assert_eq!(dir.names(), ["in", "out"]);
}

#[test]
fn one_file_cannot_be_both_input_and_output() {
    let (dir, encoded) = (Dir::new(), lz78::encode(b"abab"));
    dir.write("f", &encoded);
    dir.write("other", &encoded);
    fs::hard_link(dir.path("f"), dir.path("hard")).unwrap();
    dir.symlink("soft", "f");
    for program in [Dir::encode, Dir::decode] {
        for run in [
            program(&dir, "-i f -o f"),
            program(&dir, "-i f -o ./f -f"),
            program(&dir, "-i f -o hard"),
            program(&dir, "-i f -o soft"),
            program(&dir, "--rm f -o soft"),
            program(&dir, "-o f").stdin(dir.open("f")),
            program(&dir, "-i f").stdout(dir.append("f")),
            program(&dir, "-i f -o /dev/stdout").stdout(dir.append("f")),
            program(&dir, "-c other f").stdout(dir.append("f")),
            program(&dir, "").stdin(dir.open("f")).stdout(dir.append("f")),
            dir.decode("--salvage -i f -o f"),
            dir.decode("--dump -i f -o f"),
            dir.decode("--diagnose f -i other -o f"),
        ] {
            run.fails("same file");
            assert_eq!(dir.read("f"), encoded);
        }
    }
    dir.encode("-i /dev/null -o /dev/null").ok();
}

#[test]
fn an_unusable_input_leaves_the_output_untouched() {
    let dir = Dir::new();
    dir.write("out", "old");
    dir.write("write-only", "a");
    dir.write("secret", "a");
    dir.chmod("secret", 0);
    for program in [Dir::encode, Dir::decode] {
        program(&dir, "-i missing -o out").fails("missing: No such file or directory");
        program(&dir, "-i . -o out").fails(".: Is a directory");
        program(&dir, "-o out").stdin(dir.open(".")).fails("standard input: Is a directory");
        program(&dir, "-i secret -o out").unprivileged().fails("secret: Permission denied");
        program(&dir, "-o out").stdin(dir.append("write-only")).fails("standard input: Bad file");
    }
    assert_eq!((dir.read("out"), dir.mode("out")), (b"old".to_vec(), 0o644));
    assert_eq!(dir.names(), ["out", "secret", "write-only"]);
}

#[test]
fn an_unusable_output_is_reported() {
    let (dir, _) = dir_with_input();
    dir.symlink("loop", "loop");
    dir.encode("-i in -o missing/out").fails("missing/out: No such file or directory");
    dir.encode("-i in -o in/out").fails("in/out: Not a directory");
    dir.encode("-i in -o new/").fails("new/: ");
    dir.encode("-i in -o .").fails(".: Is a directory");
    dir.encode("-i in -o loop").fails("loop: Too many levels");
    dir.encode("-i in -o /dev/fd/999").fails("/dev/fd/999: Bad file descriptor");
    // Descriptor 3 is not inherited: the program opens it for its input.
    let null = File::options().read(true).write(true).open("/dev/null").unwrap();
    dir.encode("-o /dev/fd/3").stdin(null).fails("/dev/fd/3: Bad file descriptor");
    assert_eq!(dir.names(), ["in", "loop"]);
}

#[test]
fn a_full_disk_is_reported() {
    let dir = Dir::new();
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for original in [b"abab".to_vec(), data::noise(1, 600_000)] {
        dir.write("in", original);
        for (format, _) in FORMATS {
            dir.encode(&format!("{format} -i in -o /dev/full")).fails("/dev/full: No space left");
            dir.encode(&format!("{format} -i in -o compressed")).ok();
            dir.decode("-i compressed").stdout(full()).fails("standard output: No space left");
        }
    }
    for arguments in [
        "-h",
        "-V",
        "-l compressed",
        "-l --json compressed",
        "--dump compressed",
        "-c --offset 1 compressed",
    ] {
        dir.decode(arguments).stdout(full()).fails("standard output: No space left");
    }
}

fn with_size_limit(run: Run) -> Run {
    run.before_exec(|| setrlimit(Resource::RLIMIT_FSIZE, 200_000, 200_000))
}

#[test]
fn a_file_size_limit_leaves_nothing_half_written() {
    let (dir, original) = (Dir::new(), data::noise(1, 400_000));
    dir.write("in", &original);
    dir.encode("-i in -o compressed").ok();
    dir.write("out", "old");
    with_size_limit(dir.encode("--rm in")).fails("in.lz78: File too large");
    with_size_limit(dir.decode("-i compressed -o out")).fails("out: File too large");
    with_size_limit(dir.decode("--salvage -i compressed -o out")).fails("out: File too large");
    with_size_limit(dir.decode("--dump -i compressed -o out")).fails("out: File too large");
    let spooling = dir.encode("--format huffman -o out").pipe(&original);
    with_size_limit(spooling).fails("temporary file in ").says("File too large");
    assert_eq!(dir.read("out"), b"old");
    assert_eq!(dir.names(), ["compressed", "in", "out"]);
}

#[test]
fn devices_and_fifos_are_written_through_unchanged() {
    let (dir, encoded) = dir_with_input();
    let null = || fs::metadata("/dev/null").map(|null| (null.ino(), null.mode())).unwrap();
    let before = null();
    dir.encode("-i in -o /dev/null").unprivileged().ok();
    assert_eq!(null(), before);

    dir.mkfifo("fifo");
    dir.symlink("link", "fifo");
    for name in ["fifo", "link"] {
        thread::scope(|scope| {
            let reader = scope.spawn(|| dir.read("fifo"));
            dir.encode("-i in -o").arg(name).ok();
            assert_eq!(reader.join().unwrap(), encoded);
        });
        assert!(dir.metadata("fifo").file_type().is_fifo());
        assert_eq!(dir.mode("fifo"), 0o700);
    }
}

#[test]
fn process_substitution_is_written_through() {
    let (dir, encoded) = dir_with_input();
    let (mut reader, writer) = io::pipe().unwrap();
    dir.encode(&format!("-i in -o /dev/fd/{}", writer.as_raw_fd()))
        .before_exec(move || fcntl(&writer, FcntlArg::F_SETFD(FdFlag::empty())).map(drop))
        .ok();
    let mut received = Vec::new();
    reader.read_to_end(&mut received).unwrap();
    assert_eq!(received, encoded);
}

#[test]
fn a_named_descriptor_is_neither_truncated_nor_replaced_nor_changed() {
    let (dir, encoded) = dir_with_input();
    dir.symlink("link", "/dev/stdout");
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"] {
        assert_eq!(dir.encode("-i in -o").arg(name).ok(), encoded);
        let mut file = dir.redirect("out", 0o666);
        for _ in 0..2 {
            dir.encode("-i in -o").arg(name).stdout(file.try_clone().unwrap()).ok();
            file.write_all(b"|").unwrap();
        }
        assert_eq!(dir.read("out"), [&encoded[..], b"|"].concat().repeat(2), "{name}");
        assert_eq!(dir.mode("out"), 0o666);
    }
}

#[test]
fn a_symbolic_link_is_written_through() {
    let (dir, encoded) = dir_with_input();
    fs::create_dir(dir.path("sub")).unwrap();
    dir.symlink("link", "sub/next");
    dir.symlink("sub/next", "real");
    // The link dangles in the first round, and its target exists in the second.
    for bits in [0o644, 0o600] {
        dir.chmod("in", bits);
        dir.encode("-i in -o link").ok();
        assert!(dir.path("link").is_symlink() && dir.path("sub/next").is_symlink());
        assert_eq!(dir.read("sub/real")[6..], encoded[6..]);
        assert_eq!(dir.mode("sub/real"), bits);
    }
    dir.decode("-o link").pipe(&encoded[..11]).fails("truncated");
    assert_eq!(dir.read("sub/real")[6..], encoded[6..]);
}

#[test]
fn a_file_in_a_read_only_directory_is_overwritten_only_with_complete_data() {
    let (dir, original) = (Dir::new(), data::noise(1, 300_000));
    dir.write("in", &original);
    dir.chmod("in", 0o604);
    dir.encode("-i in -o compressed").ok();
    fs::create_dir(dir.path("read-only")).unwrap();
    dir.chmod("read-only", 0o777);
    // Create the file as the user who will overwrite it.
    dir.encode("-o read-only/out").pipe(data::noise(2, 400_000)).unprivileged().ok();
    let old = dir.read("read-only/out");
    dir.chmod("read-only", 0o555);

    let cut = &dir.read("compressed")[..300_000];
    dir.decode("-o read-only/out").pipe(cut).unprivileged().fails("truncated");
    assert_same(&dir.read("read-only/out"), &old);
    dir.decode("-i compressed -o read-only/new")
        .unprivileged()
        .fails("read-only/new: Permission denied");
    dir.decode("-i compressed -o read-only/out").unprivileged().ok();
    assert_same(&dir.read("read-only/out"), &original);
    assert_eq!(dir.mode("read-only/out"), 0o604);
    dir.chmod("read-only/out", 0o444);
    dir.decode("-i compressed -o read-only/out")
        .unprivileged()
        .fails("read-only/out: Permission denied");
    assert_eq!(dir.names(), ["compressed", "in", "read-only"]);
    dir.chmod("read-only", 0o777);
}

#[test]
fn a_shared_file_is_made_private_when_it_gets_private_data() {
    let (dir, mut encoded) = dir_with_input();
    dir.encode("-o shared").pipe("old").unprivileged().ok();
    dir.chmod("shared", 0o666);
    dir.chmod(".", 0o1777);
    dir.encode("-i in -o shared").unprivileged().ok();
    assert_eq!(dir.read("shared"), encoded);
    encoded[4..6].copy_from_slice(&0o100600_u16.to_le_bytes());
    dir.decode("-o shared").pipe(&encoded).unprivileged().ok();
    assert_eq!((dir.read("shared"), dir.mode("shared")), (b"abab".to_vec(), 0o600));
    assert_eq!(dir.names(), ["in", "shared"]);
}

#[test]
fn the_shared_file_of_another_user_takes_public_data_but_not_private_data() {
    skip_unless_root!();
    let (dir, mut encoded) = dir_with_input();
    dir.write("shared", "old");
    dir.chmod("shared", 0o666);
    dir.chmod(".", 0o1777);
    dir.encode("-i in -o shared").unprivileged().run().warns("cannot set mode 0644");
    assert_eq!(dir.read("shared"), encoded);
    encoded[4..6].copy_from_slice(&0o100600_u16.to_le_bytes());
    let private = dir.decode("-o shared").pipe(&encoded).unprivileged();
    private.fails("shared: cannot make it as private as the original");
    assert_eq!(dir.read("shared"), lz78::encode(b"abab"));
    assert_eq!(dir.names(), ["in", "shared"]);
}

#[test]
fn a_closed_standard_stream_is_an_error() {
    let dir = Dir::new();
    dir.write("in", "abab");
    dir.encode("in").ok();
    dir.encode("-i in").close_fd(1).fails("standard output: Bad file descriptor");
    for task in ["-c", "-l", "--help", "--version"] {
        dir.decode(task).arg("in.lz78").close_fd(1).fails("standard output: Bad file descriptor");
    }
    dir.encode("-o out").close_fd(0).fails("standard input: Bad file descriptor");
    assert_eq!(dir.names(), ["in", "in.lz78"]);

    dir.encode("-v -i in -o out").close_fd(0).close_fd(1).close_fd(2).ok();
    assert_eq!(dir.read("out"), dir.read("in.lz78"));
}

#[test]
fn a_listing_is_not_appended_to_its_input() {
    let dir = Dir::new();
    let file = dir.encode("").pipe("abab").ok();
    dir.write("in", &file);
    dir.write("other", &file);
    for files in ["in", "other in"] {
        dir.decode(&format!("-l {files}")).stdout(dir.append("in")).fails("the same file");
        assert_eq!(dir.read("in"), file);
    }
}
