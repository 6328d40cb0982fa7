//! Tests input and output on a terminal, and the progress bar.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use lz78_model::data;

use crate::harness::Dir;

/// A pseudo-terminal, with the end that a user sees and the end that the program gets.
struct Terminal {
    user: File,
    program: OwnedFd,
}

impl Terminal {
    fn new() -> Self {
        let size = nix::pty::Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        let pair = nix::pty::openpty(&size, None).unwrap();
        Self { user: pair.master.into(), program: pair.slave }
    }

    fn stream(&self) -> Stdio {
        self.program.try_clone().unwrap().into()
    }

    /// Returns everything that has been written to the terminal.
    fn screen(mut self) -> Vec<u8> {
        // Read up to a marker. End of file may never come, as the child processes of other tests
        // can hold the terminal open.
        const END_MARKER: &[u8] = b"<end>";
        File::from(self.program.try_clone().unwrap()).write_all(END_MARKER).unwrap();
        let (mut shown, mut buffer) = (Vec::new(), [0; 4096]);
        while !shown.ends_with(END_MARKER) {
            let count = self.user.read(&mut buffer).unwrap();
            shown.extend(&buffer[..count]);
        }
        shown[..shown.len() - END_MARKER.len()].to_vec()
    }
}

#[test]
fn compressed_data_goes_to_a_terminal_only_with_force_or_as_text() {
    let (dir, terminal) = (Dir::new(), Terminal::new());
    dir.write("in", "abab");
    for arguments in ["", "-i in", "-c in --format huffman", "-i in -o /dev/stdout"] {
        let run = dir.encode(arguments).stdin(terminal.stream()).stdout(terminal.stream());
        run.fails("not written to a terminal without -f");
    }
    assert_eq!(terminal.screen(), b"");

    for flag in ["-f", "-a"] {
        let terminal = Terminal::new();
        dir.encode("-i in").arg(flag).stdout(terminal.stream()).ok();
        assert_eq!(terminal.screen(), dir.encode("-i in").arg(flag).ok());
    }
}

#[test]
fn decoded_data_goes_to_a_terminal() {
    let (dir, terminal) = (Dir::new(), Terminal::new());
    dir.decode("").pipe(lz78_model::lz78::encode(b"abab")).stdout(terminal.stream()).ok();
    assert_eq!(terminal.screen(), b"abab");
}

#[test]
fn compressed_data_comes_from_a_terminal_only_with_force() {
    let (dir, mut terminal) = (Dir::new(), Terminal::new());
    for arguments in ["", "-t", "-l", "--salvage", "--offset 1", "--dump", "-o out"] {
        dir.decode(arguments).stdin(terminal.stream()).fails("not read from a terminal without -f");
    }
    dir.encode("-d").stdin(terminal.stream()).fails("not read from a terminal without -f");
    terminal.user.write_all(b"some words\n\x04").unwrap();
    dir.decode("-f").stdin(terminal.stream()).fails("bad magic number");
}

#[test]
fn encode_says_that_it_waits_for_typing_and_one_ctrl_d_ends_it() {
    for format in ["lz78", "huffman"] {
        let (dir, mut terminal) = (Dir::new(), Terminal::new());
        terminal.user.write_all(b"typed\n\x04").unwrap();
        dir.encode("-o out --format").arg(format).stdin(terminal.stream()).run().warns("Ctrl-D");
        assert_eq!(dir.decode("-i out").ok(), b"typed\n");
    }
}

#[test]
fn progress_shows_after_a_second_on_a_terminal_unless_quiet() {
    let (dir, input) = (Dir::new(), data::noise(1, 2_000_000));
    let [normal, quiet] = [(); 2].map(|()| Terminal::new());
    let mut runs = [
        dir.encode("-o a").stderr(normal.stream()),
        dir.encode("-o b -q").stderr(quiet.stream()),
        dir.encode("-o c"),
    ]
    .map(|run| run.stdin(Stdio::piped()).spawn());
    // More than a pipe holds, so each program's clock is running before the pause.
    runs.iter_mut().for_each(|running| running.write_stdin(&input));
    sleep(Duration::from_millis(1100));
    for running in runs {
        running.wait().ok();
    }
    let shown = String::from_utf8(normal.screen()).unwrap();
    assert!(shown.contains("standard input") && shown.contains("B/s"), "{shown:?}");
    assert!(shown.ends_with("\r\x1b[K"), "the bar is erased: {shown:?}");
    assert_eq!(quiet.screen(), b"");
}
