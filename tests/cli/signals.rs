//! Tests signals that arrive during a run, and pipes whose reader has gone.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use lz78_model::data;
use nix::sys::signal::Signal::{self, SIGHUP, SIGINT, SIGKILL, SIGPIPE, SIGTERM};

use crate::harness::{Dir, Program, assert_same, wait_for};

/// Sends `signal` to each program while it is writing the replacement for an existing output, and
/// then calls `check`.
fn interrupt(signal: Signal, check: impl Fn(&Dir)) {
    let original = data::noise(1, 3_000_000);
    let encoded = Dir::new().encode("").pipe(&original).ok();
    let cases: [(Program, _, _); 3] = [
        (Dir::encode, "-o out", &original),
        (Dir::decode, "-o out -T 1", &encoded),
        (Dir::decode, "-o out -T 2", &encoded),
    ];
    for (program, arguments, input) in cases {
        let dir = Dir::new();
        dir.write("out", "old");
        let mut running = program(&dir, arguments).stdin(Stdio::piped()).spawn();
        running.write_stdin(&input[..input.len() - 10]);
        dir.wait_for_temporary_file();
        let _open_stdin = running.child.stdin.take();
        running.kill(signal as i32);
        let outcome = running.wait();
        assert_eq!((outcome.status.signal(), &*outcome.stderr), (Some(signal as i32), ""));
        assert_eq!(dir.read("out"), b"old");
        check(&dir);
    }
}

#[test]
fn a_signal_leaves_the_old_output_and_no_temporary_file() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        interrupt(signal, |dir| assert_eq!(dir.names(), ["out"]));
    }
}

#[test]
fn every_fatal_signal_that_can_be_caught_removes_the_temporary_file() {
    use Signal::{SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGILL, SIGPROF, SIGQUIT, SIGSEGV, SIGSYS};
    use Signal::{SIGTRAP, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU};
    let requests = [SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGVTALRM, SIGPROF, SIGXCPU];
    let crashes = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP];
    let signals = requests.into_iter().chain(crashes).map(|signal| signal as i32);
    #[cfg(target_os = "linux")]
    let signals = signals.chain([nix::libc::SIGIO, nix::libc::SIGPWR, nix::libc::SIGRTMIN() + 6]);
    let original = data::noise(1, 300_000);
    for signal in signals {
        let dir = Dir::new();
        let mut running = dir.encode("-o out").stdin(Stdio::piped()).spawn();
        running.write_stdin(&original);
        dir.wait_for_temporary_file();
        let _open_stdin = running.child.stdin.take();
        running.kill(signal);
        assert_eq!(running.wait().status.signal(), Some(signal));
        assert_eq!(dir.names(), [""; 0], "signal {signal}");
    }
}

#[test]
fn a_signal_during_a_batch_of_small_files_leaves_each_whole_or_absent() {
    let dir = Dir::new();
    dir.write("a", "abab");
    // Its standard input stays open, so the program cannot end before the signal.
    let mut running =
        dir.encode(&format!("-T 1 -f {} -", "a ".repeat(2000))).stdin(Stdio::piped()).spawn();
    wait_for(|| dir.path("a.lz78").exists().then_some(()));
    let _open_stdin = running.child.stdin.take();
    running.kill(SIGTERM as i32);
    assert_eq!(running.wait().status.signal(), Some(SIGTERM as i32));
    assert_eq!(dir.names(), ["a", "a.lz78"]);
    assert_eq!(dir.read("a.lz78"), lz78_model::lz78::encode(b"abab"));
}

#[test]
fn sigkill_leaves_the_old_output_and_a_hidden_file() {
    interrupt(SIGKILL, |dir| assert!(dir.names()[0].starts_with(".lz78-")));
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let original = data::noise(1, 1_000_000);
    for signal in [SIGHUP, SIGINT, SIGPIPE, Signal::SIGUSR1, Signal::SIGALRM] {
        let dir = Dir::new();
        let mut running = dir.encode("-o out").ignore_signal(signal).stdin(Stdio::piped()).spawn();
        running.write_stdin(&original);
        dir.wait_for_temporary_file();
        running.kill(signal as i32);
        running.wait().ok();
        assert_same(&dir.decode("-i out").ok(), &original);
    }
}

#[test]
fn a_spool_file_is_unlinked_while_it_is_written() {
    let dir = Dir::new();
    let mut running = dir.encode("--format huffman").stdin(Stdio::piped()).spawn();
    // More than a pipe holds, so the program is spooling by the time this returns.
    running.write_stdin(&data::noise(1, 2_000_000));
    assert_eq!(dir.names(), [""; 0]);
    running.wait().ok();
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let dir = Dir::new();
    dir.write("in", data::noise(1, 2_000_000));
    dir.encode("in").ok();
    for run in [dir.encode("-v -c in in"), dir.decode("-c in.lz78"), dir.decode("--dump in.lz78")] {
        let mut running = run.spawn();
        running.child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let outcome = running.wait();
        assert_eq!((outcome.status.signal(), &*outcome.stderr), (Some(SIGPIPE as i32), ""));
    }
}

#[test]
fn a_closed_pipe_is_a_quiet_failure_if_sigpipe_was_ignored() {
    let dir = Dir::new();
    dir.write("in", data::noise(1, 2_000_000));
    let mut running = dir.encode("-c in missing").ignore_signal(SIGPIPE).spawn();
    running.child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(running.wait().exits(1).stderr, "");
}

#[test]
fn an_unwritable_standard_error_changes_nothing() {
    let dir = Dir::new();
    let full = || std::fs::File::options().write(true).open("/dev/full").unwrap();
    assert_eq!(dir.encode("-v").pipe("abab").stderr(full()).ok().len(), 14);
    dir.encode("missing").stderr(full()).run().exits(1);
}
