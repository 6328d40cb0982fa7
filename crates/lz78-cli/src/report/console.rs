//! Text on standard error and standard output.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use super::progress;
use crate::files::fd::Blocking;
use crate::report::name::Name;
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

    /// Reports a failure. A closed pipe is no news, and ends the program.
    pub(crate) fn fail(self, error: &io::Error) -> ExitCode {
        if error.kind() == ErrorKind::BrokenPipe {
            sys::end_on_closed_pipe();
        }
        self.say(error);
        ExitCode::FAILURE
    }

    pub(crate) fn say(self, message: impl Display) {
        print_aside(&format!("{}: {message}\n", self.program));
    }
}

/// Writes whole lines to standard error.
pub(super) fn print_aside(lines: &str) {
    progress::hidden(|| progress::to_stderr(lines));
}

/// Writes whole lines to standard output.
pub(crate) fn print(lines: &str) -> io::Result<()> {
    let written = progress::hidden(|| Blocking(io::stdout()).write_all(lines.as_bytes()));
    written.map_err(|error| Name::STDOUT.blame(error))
}
