//! Runs one of the user's programs many times, and adapts the time limit to how the program
//! behaves.

use std::path::{self, PathBuf};
use std::time::Duration;

use anyhow::Result;

use crate::cases::case::Role;
use crate::run::sandbox::{Failure, FileData, Program, Run, Sandbox, Setup};

pub(crate) struct Runner {
    /// The program's file name, such as `encode`.
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    /// The path as the user gave it, for the commands in the report.
    pub(crate) path: PathBuf,
    /// Flags that are passed on every run.
    pub(crate) flags: String,
    /// Whether the program fails to create its output file. It is then given an empty one, so that
    /// this bug does not hide all others.
    pub(crate) needs_existing_output: bool,
    timeout: Duration,
    /// The duration of the longest run that did not time out.
    slowest: Option<Duration>,
    timeout_count: u32,
}

/// A large input gets one more `timeout` for each 4 MiB.
const BYTES_PER_TIMEOUT: usize = 4 << 20;

impl Runner {
    pub(crate) fn new(name: &'static str, role: Role, path: PathBuf, timeout: Duration) -> Self {
        let flags = String::new();
        Self {
            name,
            role,
            path,
            flags,
            needs_existing_output: false,
            timeout,
            slowest: None,
            timeout_count: 0,
        }
    }

    /// Runs the program once, with `flags` added to its usual flags.
    pub(crate) fn run(&mut self, flags: &str, input: &FileData, setup: Setup) -> Result<Run> {
        // A program that has hung once will probably hang again, so shorten the limit. Waiting for
        // the full limit each time would take minutes.
        let limit = match self.timeout_count {
            0 => self.timeout,
            _ => self.timeout.min(Duration::from_secs(2) + 10 * self.slowest.unwrap_or_default()),
        };
        let sandbox = Sandbox::new(limit * (1 + input.bytes.len() / BYTES_PER_TIMEOUT) as u32);
        let program = Program::new(path::absolute(&self.path)?).flags(&self.flags).flags(flags);
        let run = sandbox.run_with_setup(0, &program, input, setup)?;
        match run.failure {
            Some(Failure::Timeout(_)) => self.timeout_count += 1,
            _ => self.slowest = self.slowest.max(Some(run.duration)),
        }
        Ok(run)
    }

    /// Returns the setup for an ordinary case.
    pub(crate) fn default_setup(&self) -> Setup {
        Setup { existing_output: self.needs_existing_output.then_some(&[]), ..Setup::default() }
    }

    /// Returns whether the program has been run at least three times and has timed out every time.
    pub(crate) fn always_hangs(&self) -> bool {
        self.timeout_count >= 3 && self.slowest.is_none()
    }

    /// Runs the program with no extra flags. If it creates no output file, tries again with an
    /// existing one, and sets `needs_existing_output` if that helps.
    pub(crate) fn run_or_retry_with_output(&mut self, input: &FileData) -> Result<Run> {
        let run = self.run("", input, self.default_setup())?;
        if run.output.is_some() || self.needs_existing_output || self.always_hangs() {
            return Ok(run);
        }
        let retry =
            self.run("", input, Setup { existing_output: Some(&[]), ..Setup::default() })?;
        self.needs_existing_output =
            retry.output.as_ref().is_some_and(|file| !file.bytes.is_empty());
        Ok(if self.needs_existing_output { retry } else { run })
    }
}
