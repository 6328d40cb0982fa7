//! Tests `FILE` operands, alone and with `-c` and `-f`.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, chown};
use std::time::{Duration, SystemTime};

use lz78_model::lz78;

use crate::harness::{Dir, FORMATS, NOBODY, skip_unless_root};

#[test]
fn each_file_is_converted_in_its_directory_and_keeps_its_modification_time() {
    let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_000);
    for (format, suffix) in FORMATS {
        let dir = Dir::new();
        let [a, b] = ["a.txt", "b"].map(|name| format!("{name}.{suffix}"));
        for name in ["a.txt", "b"] {
            dir.write(name, name);
            dir.open(name).set_modified(time).unwrap();
        }
        assert_eq!(dir.encode(&format!("{format} a.txt b")).ok(), b"");
        assert_eq!(dir.names(), ["a.txt", &a, "b", &b]);
        fs::remove_file(dir.path("a.txt")).unwrap();
        fs::remove_file(dir.path("b")).unwrap();
        assert_eq!(dir.decode(&format!("{a} {b}")).ok(), b"");
        assert_eq!(dir.names(), ["a.txt", &a, "b", &b]);
        assert_eq!([dir.read("a.txt"), dir.read("b")], [&b"a.txt"[..], b"b"]);
        for name in dir.names() {
            assert_eq!(dir.metadata(&name).modified().unwrap(), time, "{name}");
        }
    }
}

#[test]
fn the_access_time_is_kept_as_it_was_before_reading() {
    let (dir, time) = (Dir::new(), SystemTime::UNIX_EPOCH + Duration::from_secs(500_000_000));
    dir.write("a", "abab");
    dir.open("a").set_times(fs::FileTimes::new().set_accessed(time)).unwrap();
    dir.encode("--rm a").ok();
    assert_eq!(dir.metadata("a.lz78").accessed().unwrap(), time);
    dir.decode("a.lz78").ok();
    assert_eq!(dir.metadata("a").accessed().unwrap(), time);
}

#[test]
fn owner_and_group_are_kept_where_that_is_allowed() {
    skip_unless_root!();
    let dir = Dir::new();
    let owner = |name| (dir.metadata(name).uid(), dir.metadata(name).gid());
    let other_user = (1234, 5678);
    dir.write("a", "a");
    chown(dir.path("a"), Some(other_user.0), Some(other_user.1)).unwrap();
    dir.encode("--rm a").ok();
    dir.decode("a.lz78").ok();
    assert_eq!([owner("a.lz78"), owner("a")], [other_user; 2]);

    // With -i, the output belongs to the user who runs the program.
    dir.encode("-i a -o named").ok();
    assert_eq!(owner("named").0, 0);
    // An unprivileged user cannot give a file away, and gets no warning about that.
    dir.encode("--format z a").unprivileged().ok();
    assert_eq!((owner("a.Z"), dir.mode("a.Z")), ((NOBODY, NOBODY), 0o644));
}

#[test]
fn a_failure_does_not_stop_the_other_files() {
    let dir = Dir::new();
    dir.write("a", "a");
    dir.write("b", "b");
    dir.encode("--rm a missing b").fails("missing: No such file or directory");
    dir.write("cut.lz78", &lz78::encode(b"banana")[..11]);
    dir.decode("--rm a.lz78 cut.lz78 b.lz78").fails("cut.lz78: ");
    assert_eq!(dir.names(), ["a", "b", "cut.lz78"]);
}

#[test]
fn only_force_replaces_an_existing_file() {
    let dir = Dir::new();
    dir.write("a", "new");
    dir.write("a.lz78", lz78::encode(b"old"));
    dir.encode("--rm a").fails("a.lz78: already exists");
    dir.decode("--rm a.lz78").fails("a: already exists");
    assert_eq!([dir.read("a"), dir.read("a.lz78")], [b"new".to_vec(), lz78::encode(b"old")]);
    dir.encode("-f a").ok();
    dir.write("a", "newer");
    dir.decode("--force a.lz78").ok();
    assert_eq!(dir.read("a"), b"new");

    dir.symlink("a.Z", "nowhere");
    dir.encode("--format z a").fails("a.Z: already exists");
}

#[test]
fn the_stdout_flag_joins_the_files_on_standard_output() {
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.write("b", "banana");
    let joined = dir.encode("-c a b").ok();
    assert_eq!(joined, [lz78::encode(b"abab"), lz78::encode(b"banana")].concat());
    dir.write("joined", joined);
    dir.write("single", dir.encode("--stdout --format z a").ok());
    assert_eq!(dir.decode("-c joined single").ok(), b"ababbananaabab");
    assert_eq!(dir.names(), ["a", "b", "joined", "single"]);
}

#[test]
fn a_single_file_can_have_a_named_output() {
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.write("out", "old");
    dir.encode("--rm a -o out").ok();
    assert_eq!(dir.names(), ["out"]);
    assert_eq!(dir.read("out"), lz78::encode(b"abab"));
}

#[test]
fn only_regular_files_get_a_derived_output_or_are_removed() {
    let dir = Dir::new();
    dir.mkfifo("fifo");
    fs::create_dir(dir.path("subdir")).unwrap();
    dir.encode("fifo").fails("fifo: not a regular file");
    dir.encode("--rm fifo -o out").fails("fifo: not a regular file");
    dir.encode("subdir").fails("subdir: Is a directory");
    assert_eq!(dir.names(), ["fifo", "subdir"]);
}

#[test]
fn a_name_may_be_as_long_as_the_file_system_allows() {
    let (dir, name) = (Dir::new(), "n".repeat(250));
    dir.write(&name, "a");
    dir.encode("--rm").arg(&name).ok();
    dir.encode("--rm").arg(format!("{name}.lz78")).fails("File name too long");
    assert_eq!(dir.names(), [format!("{name}.lz78")]);
}

#[test]
fn names_need_not_be_utf8_and_are_shown_as_text() {
    let dir = Dir::new();
    let name = OsStr::from_bytes(b"\xff\xc3\xa9\x1b[2J\n\xc2\x9b");
    let encoded = OsStr::from_bytes(b"\xff\xc3\xa9\x1b[2J\n\xc2\x9b.lz78");
    dir.encode("").arg(name).fails(r"\xffé\x1b[2J\n\xc2\x9b: No such file");
    dir.write(name, "abab");
    dir.encode("--rm").arg(name).ok();
    dir.decode("--rm").arg(encoded).ok();
    assert_eq!(dir.read(name), b"abab");
}

#[test]
fn an_empty_name_fails_like_a_missing_file() {
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.write(".lz78", lz78::encode(b"not what the empty name means"));
    dir.encode("--rm a").arg("").fails("'': No such file");
    assert_eq!(dir.decode("-c").arg("").arg("a.lz78").fails("'': No such file").stdout, b"abab");
}

#[test]
#[cfg(target_os = "linux")]
fn a_directory_watcher_sees_the_output_moved_into_place() {
    use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

    let dir = Dir::new();
    dir.write("a", "abab");
    let watcher = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).unwrap();
    watcher.add_watch(&dir.path(""), AddWatchFlags::IN_MOVED_TO).unwrap();
    dir.encode("--rm a").ok();
    dir.decode("a.lz78").ok();
    let moved = watcher.read_events().unwrap().into_iter().map(|event| event.name.unwrap());
    assert_eq!(moved.collect::<Vec<_>>(), ["a.lz78", "a"]);
}
