//! The exit status and output of a finished run, with assertions about them.

use std::process::ExitStatus;

pub(crate) struct Outcome {
    pub(super) program: String,
    pub(super) arguments: String,
    pub(crate) status: ExitStatus,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Outcome {
    /// Asserts that the exit status is `code`.
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        self.check(self.status.code() == Some(code), &format!("exit {code}"));
        self
    }

    /// Asserts that the run succeeded with no message, and returns its standard output.
    #[track_caller]
    pub(crate) fn ok(self) -> Vec<u8> {
        self.check(self.stderr.is_empty(), "no message");
        self.exits(0).stdout
    }

    /// Asserts that the run succeeded with one warning, which contains `text`.
    #[track_caller]
    pub(crate) fn warns(self, text: &str) -> Self {
        self.exits(0).says("warning").says(text)
    }

    /// Asserts that the run exited with status 1 and one message, which contains `text`.
    #[track_caller]
    pub(crate) fn fails(self, text: &str) -> Self {
        self.exits(1).says(text)
    }

    /// Asserts that standard error is one printable line, which starts with the program's name and
    /// contains `text`.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        let line = self.stderr.strip_prefix(&format!("{}: ", self.program));
        let line = line.and_then(|line| line.strip_suffix('\n'));
        let is_expected = |line: &str| line.contains(text) && !line.contains(char::is_control);
        self.check(line.is_some_and(is_expected), &format!("one line with {text:?}"));
        self
    }

    #[track_caller]
    fn check(&self, condition: bool, expected: &str) {
        let Self { program, arguments, status, stderr, .. } = self;
        assert!(
            condition,
            "{program} {arguments}: expected {expected}, found {status} and {stderr:?}"
        );
    }
}
