//! What a run did, and the checks that every success and every failure must pass.

use std::process::ExitStatus;

pub(crate) struct Outcome {
    pub(super) program: String,
    pub(super) arguments: String,
    pub(crate) status: ExitStatus,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Outcome {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        self.check(self.status.code() == Some(code), &format!("exit {code}"));
        self
    }

    /// Success in silence. Returns standard output.
    #[track_caller]
    pub(crate) fn ok(self) -> Vec<u8> {
        self.check(self.stderr.is_empty(), "no message");
        self.exits(0).stdout
    }

    /// Success with one warning that holds `text`.
    #[track_caller]
    pub(crate) fn warns(self, text: &str) -> Self {
        self.exits(0).says("warning").says(text)
    }

    /// Exit 1 with one message that holds `text`.
    #[track_caller]
    pub(crate) fn fails(self, text: &str) -> Self {
        self.exits(1).says(text)
    }

    /// Standard error is one printable line that starts with the program and holds `text`.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        let line = self.stderr.strip_prefix(&format!("{}: ", self.program));
        let line = line.and_then(|line| line.strip_suffix('\n'));
        let is_right = |line: &str| line.contains(text) && !line.contains(char::is_control);
        self.check(line.is_some_and(is_right), &format!("one line with {text:?}"));
        self
    }

    #[track_caller]
    fn check(&self, holds: bool, expected: &str) {
        let Self { program, arguments, status, stderr, .. } = self;
        assert!(holds, "{program} {arguments}: expected {expected}, found {status} and {stderr:?}");
    }
}
