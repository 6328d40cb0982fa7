//! Prints text to standard error and standard output, without disturbing the progress bar.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use super::name::DisplayName;
use super::progress;
use crate::sys::{self, Blocking};

/// Prints messages to standard error. Each is one line: `program: file: cause`.
#[derive(Clone, Copy)]
pub(crate) struct Console {
    program: &'static str,
    quiet: bool,
}

impl Console {
    pub(crate) fn new(program: &'static str) -> Self {
        Self { program, quiet: false }
    }

    /// Sets whether warnings are hidden.
    pub(crate) fn quiet(self, quiet: bool) -> Self {
        Self { quiet, ..self }
    }

    pub(crate) fn warn(self, file: &DisplayName, message: impl Display) {
        if !self.quiet {
            self.print(format_args!("{file}: warning: {message}"));
        }
    }

    /// Prints `error` and returns the exit status for a failure. A broken pipe instead ends the
    /// program without a message.
    pub(crate) fn fail(self, error: &io::Error) -> ExitCode {
        if error.kind() == ErrorKind::BrokenPipe {
            sys::exit_on_broken_pipe();
        }
        self.print(error);
        ExitCode::FAILURE
    }

    /// Prints a message, even with `-q`.
    pub(crate) fn print(self, message: impl Display) {
        print_stderr(&format!("{}: {message}\n", self.program));
    }
}

/// Writes complete lines to standard error.
pub(super) fn print_stderr(lines: &str) {
    progress::with_bar_hidden(|| progress::write_stderr(lines));
}

/// Writes complete lines to standard output.
pub(crate) fn print_stdout(lines: &str) -> io::Result<()> {
    progress::with_bar_hidden(|| Blocking(io::stdout()).write_all(lines.as_bytes()))
        .map_err(|error| DisplayName::STDOUT.attach_to(error))
}
