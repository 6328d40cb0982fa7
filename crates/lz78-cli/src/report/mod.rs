//! What the programs tell the user.

pub(crate) mod list;
pub(crate) mod progress;
pub(crate) mod statistics;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use nix::sys::signal::Signal;

use crate::name::Name;
use crate::sys;

/// Standard error. A message is one line: the program, the file and the cause.
#[derive(Clone, Copy)]
pub(crate) struct Console {
    program: &'static str,
    quiet: bool,
}

impl Console {
    pub(crate) fn new(program: &'static str) -> Self {
        Self { program, quiet: false }
    }

    pub(crate) fn quiet(self, quiet: bool) -> Self {
        Self { quiet, ..self }
    }

    pub(crate) fn warn(self, file: &Name, message: impl Display) {
        if !self.quiet {
            self.say(format_args!("{file}: warning: {message}"));
        }
    }

    /// Reports a failure. A closed pipe ends the program as it does any filter, by SIGPIPE:
    /// shells and tar take that for no news.
    pub(crate) fn fail(self, error: &io::Error) -> ExitCode {
        if error.kind() == ErrorKind::BrokenPipe {
            sys::die(Signal::SIGPIPE);
        }
        self.say(error);
        ExitCode::FAILURE
    }

    pub(crate) fn say(self, message: impl Display) {
        print(&format!("{}: {message}\n", self.program));
    }
}

fn print(lines: &str) {
    progress::hide();
    to_stderr(lines);
}

/// One write, so that the lines of parallel runs stay apart. Its failure has nowhere to go.
fn to_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
