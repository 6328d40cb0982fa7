//! Tests converting several files at once.

use std::fs;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use lz78_model::{data, lz78, lzw};
use nix::sys::resource::{Resource, setrlimit};
use nix::sys::signal::Signal::SIGTERM;

use crate::harness::{Dir, Program, Run, assert_same, full_socket, wait_for};

/// Creates files that are each other's inputs, outputs and links, and some that fail or warn.
fn dir_with_related_files() -> Dir {
    let (dir, text) = (Dir::new(), data::mixed(1, 30_000));
    dir.mkdir("d");
    dir.write("a", &text);
    dir.write("a.Z", lzw::encode(b"another a"));
    dir.write("b.lz78", lz78::encode(&text));
    dir.write("b.lz78.Z", lzw::encode(&lz78::encode(b"another b")));
    dir.write("cut.lz78", &lz78::encode(&text)[..5000]);
    dir.write("trailing.lz78", [&lz78::encode(b"abab")[..], b"more"].concat());
    dir.write("piped.lz78", dir.encode("").pipe("abab").ok());
    dir.write("piped.Z", lzw::encode(b"private"));
    dir.write("empty", "");
    dir.write("d/c.Z", lzw::encode(&text));
    dir.write("d/e", "e");
    dir.chmod("piped.Z", 0o600);
    fs::hard_link(dir.path("a.Z"), dir.path("twin.Z")).unwrap();
    dir.symlink("link", "a.lz78");
    dir.symlink("twin", "d");
    dir
}

/// Runs `program`, and returns everything that it could have changed. The text has the exit status,
/// the messages and each file's name, mode and size. The bytes are the contents of all the files.
fn visible_effects(program: Program, arguments: &str, slow: &[u8]) -> (String, Vec<u8>) {
    let dir = dir_with_related_files();
    dir.write("slow.Z", slow);
    let outcome = program(&dir, arguments).stdout(dir.redirect("stdout", 0o644)).run();
    let (mut text, mut bytes) = (format!("{}\n{}", outcome.status, outcome.stderr), Vec::new());
    for name in dir.names_recursive() {
        let metadata = dir.path(&name).symlink_metadata().unwrap();
        text += &format!("{name} {:o} {}\n", metadata.mode(), metadata.len());
        if metadata.is_file() {
            bytes.extend(dir.read(name));
        }
    }
    (text, bytes)
}

#[test]
fn files_that_depend_on_each_other_give_the_same_result_as_on_one_thread() {
    let all = "a a.Z missing b.lz78 cut.lz78 trailing.lz78 empty link piped.lz78 d";
    let encodes = [
        "-v a ./a d/../a",
        "-v --rm a a",
        "-v a a.lz78 link",
        "-v --rm a.Z twin.Z",
        "-v -f -S .Z b.lz78 b.lz78.Z",
        "-v -f -S .Z b.lz78.Z b.lz78",
        "-v -r --rm a d d/e d",
        &format!("-v -c {all}"),
    ];
    let decodes = [
        "-v -f b.lz78.Z b.lz78",
        "-v -f --rm b.lz78.Z b.lz78 b.lz78",
        "-v piped.Z piped.lz78",
        "-v -f piped.Z piped.lz78",
        "-v -f twin.Z twin/c.Z",
        "-v -c b.lz78 b piped.Z",
        "-v --rm b.lz78 b",
        &format!("-v -f --rm {all}"),
        &format!("-v -c {all}"),
        &format!("-v -t {all}"),
        &format!("-r -l {all}"),
    ];
    // While one thread works on this file, the others speculatively convert all the later files.
    let slow = lzw::encode(&data::noise(1, 1_000_000));
    for (program, cases) in [(Dir::encode as Program, &encodes[..]), (Dir::decode, &decodes)] {
        for case in cases {
            let [one, three] = ["-T1", "-T3"]
                .map(|flag| visible_effects(program, &format!("{flag} slow.Z {case}"), &slow));
            assert_eq!(three.0, one.0, "{case}");
            assert_same(&three.1, &one.1);
        }
    }
}

/// Fills the directory with `count` files, and returns their names as arguments.
fn write_numbered_files(dir: &Dir, count: u64, contents: impl Fn(u64) -> Vec<u8>) -> String {
    (0..count).for_each(|index| dir.write(format!("{index:02}"), contents(index)));
    (0..count).map(|index| format!(" {index:02}")).collect()
}

#[test]
fn threads_run_ahead_of_a_blocked_file_and_a_signal_removes_their_temporary_files() {
    let dir = Dir::new();
    let files = write_numbered_files(&dir, 40, |index| data::mixed(index, 2000));
    // Printing the first file's statistics blocks, so no later output is committed. Three threads
    // can start twelve files, which leaves eleven temporary files.
    let (_reader, full, _) = full_socket();
    let running = dir.encode(&format!("-v -T 3 {files}")).stderr(OwnedFd::from(full)).spawn();
    let temporaries = || dir.names().iter().filter(|name| name.starts_with('.')).count();
    wait_for(|| (dir.path("00.lz78").exists() && temporaries() == 11).then_some(()));
    running.kill(SIGTERM as i32);
    assert_eq!(running.wait().status.signal(), Some(SIGTERM as i32));
    assert_eq!((temporaries(), dir.names().len()), (0, 41));
}

#[test]
fn a_signal_at_any_moment_leaves_whole_files_and_loses_none() {
    for moment in 0..12 {
        let dir = Dir::new();
        let files = write_numbered_files(&dir, 60, |index| data::mixed(index, 2000));
        // Its standard input stays open, so the program cannot end before the signal.
        let mut running = dir.encode(&format!("-T 4 {files} -")).stdin(Stdio::piped()).spawn();
        let _open_stdin = running.child.stdin.take();
        wait_for(|| dir.path(format!("{:02}.lz78", moment * 3)).exists().then_some(()));
        running.kill(SIGTERM as i32);
        let outcome = running.wait();
        assert_eq!((outcome.status.signal(), &*outcome.stderr), (Some(SIGTERM as i32), ""));
        let outputs = dir.names().into_iter().filter(|name| name.len() > 2);
        for (name, index) in outputs.zip(0..) {
            assert_eq!(name, format!("{index:02}.lz78"));
            assert_same(&dir.read(name), &lz78::encode(&data::mixed(index, 2000)));
        }
    }
}

#[test]
fn a_large_file_has_the_same_bytes_alone_and_among_others() {
    let dir = Dir::new();
    let files = write_numbered_files(&dir, 20, |index| data::mixed(index, 2000));
    dir.write("large", data::noise(1, 9 << 20));
    let [one, two] =
        ["-T 1", "-T 2"].map(|flag| dir.encode(&format!("{flag} --format z -c large")).ok());
    assert_ne!(one.len(), two.len());
    for (flag, alone) in [("", one), ("-T 3", two)] {
        dir.encode(&format!("{flag} --format z -f {files} large {files}")).ok();
        assert_same(&dir.read("large.Z"), &alone);
    }
}

#[test]
fn threads_start_only_for_enough_files_or_bytes() {
    let dir = Dir::new();
    let files = write_numbered_files(&dir, 20, |index| {
        data::noise(index, if index < 2 { 200_000 } else { 10 })
    });
    let trace = |run: Run| run.env("RUST_LOG", "debug").run().exits(0).stderr;
    for (files, threads) in [("00", None), ("02 03", None), ("00 01", Some(2)), (&files, Some(3))] {
        let trace = trace(dir.encode(&format!("-f -T 3 {files}")));
        let found = trace.split_once("files at once: ").map(|(_, rest)| rest.as_bytes()[0] - b'0');
        assert_eq!(found, threads, "{files}");
        assert_eq!(trace.matches("threads: 1\n").count(), files.split_whitespace().count());
    }
}

#[test]
fn a_low_limit_on_open_files_does_not_cause_failures() {
    for limit in [12, 32] {
        let dir = Dir::new();
        let files = write_numbered_files(&dir, 60, |index| data::mixed(index, 2000));
        let run = dir.encode(&format!("-T 32 --rm {files}"));
        run.before_exec(move || setrlimit(Resource::RLIMIT_NOFILE, limit, limit)).ok();
        assert_eq!(dir.names().iter().filter(|name| name.ends_with(".lz78")).count(), 60);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn buffered_standard_output_takes_bounded_memory() {
    // Each pair extends the previous word by one byte, so each file decodes to 32 MB.
    const PAIRS: u64 = 8000;
    let bomb = lz78::write(&(1..=PAIRS).map(|code| (code as _, 0)).collect::<Vec<_>>());
    let dir = Dir::new();
    let files = write_numbered_files(&dir, 16, |_| bomb.clone());
    // Its standard input stays open, so the program is still running when we read its peak memory.
    let mut running = dir.decode(&format!("-T 2 -c {files} -")).stdin(Stdio::piped()).spawn();
    let size = 16 * PAIRS * (PAIRS + 1) / 2;
    let stdout = running.child.stdout.as_mut().unwrap();
    assert_eq!(io::copy(&mut stdout.take(size), &mut io::sink()).unwrap(), size);
    let status = fs::read_to_string(format!("/proc/{}/status", running.child.id())).unwrap();
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1).unwrap();
    assert!(peak.parse::<u32>().unwrap() < 2 * (64 << 10), "{peak} KiB");
    running.write_stdin(&lz78::encode(b"end"));
    assert_eq!(running.wait().ok(), b"end");
}
