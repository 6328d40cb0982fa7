//! Runs one of the user's programs many times, and adapts the time limits to the program's speed.

use std::path::{self, PathBuf};
use std::time::Duration;

use anyhow::Result;
use nix::sys::resource::UsageWho;

use super::usage::{cpu_time, io_calls};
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
    /// What the run with the longest original used, of those that exited cleanly.
    pub(crate) largest_run: Option<RunCost>,
    /// The CPU time of all runs, and the waits for all timeouts but the first.
    pub(super) total_time: Duration,
    /// The CPU time of the quickest run, which is about what the program needs to start.
    startup_time: Option<Duration>,
    timeout: Duration,
    /// The duration of the longest run that did not time out.
    slowest: Duration,
    timeout_count: u32,
}

/// The resources that one run used.
#[derive(Clone, Copy)]
pub(crate) struct RunCost {
    pub(crate) original_len: usize,
    pub(crate) cpu_time: Duration,
    /// The number of calls to `read` and `write`, or 0 if the system does not count them.
    pub(crate) io_calls: u64,
}

/// A large input gets one more `timeout` for each 4 MiB.
const BYTES_PER_TIMEOUT: usize = 4 << 20;

impl Runner {
    pub(crate) fn new(name: &'static str, role: Role, path: PathBuf, timeout: Duration) -> Self {
        Self {
            name,
            role,
            path,
            flags: String::new(),
            needs_existing_output: false,
            largest_run: None,
            total_time: Duration::ZERO,
            startup_time: None,
            timeout,
            slowest: Duration::ZERO,
            timeout_count: 0,
        }
    }

    /// Runs the program once, with `flags` added to its usual flags. The time limits depend on
    /// `original_len`, the length of the data when it is not encoded.
    pub(crate) fn run(
        &mut self,
        flags: &str,
        input: &FileData,
        original_len: usize,
        setup: Setup,
    ) -> Result<Run> {
        let sandbox = Sandbox::new(self.wall_limit(original_len));
        let setup = Setup { cpu_limit: Some(self.cpu_limit(original_len)), ..setup };
        let program = Program::new(path::absolute(&self.path)?).flags(&self.flags).flags(flags);
        let (cpu_before, calls_before) = (cpu_time(UsageWho::RUSAGE_CHILDREN), io_calls());
        let run = sandbox.run_with_setup(0, &program, input, setup)?;
        let cpu_time = cpu_time(UsageWho::RUSAGE_CHILDREN) - cpu_before;

        if let Some(Failure::Timeout(limit)) = run.failure {
            // The first timeout is long. Counting it would leave no time for the other cases.
            self.total_time += if self.timeout_count == 0 { Duration::ZERO } else { limit };
            self.timeout_count += 1;
            return Ok(run);
        }
        self.total_time += cpu_time;
        self.slowest = self.slowest.max(run.duration);
        self.startup_time = Some(self.startup_time.map_or(cpu_time, |time| time.min(cpu_time)));
        let is_largest = self.largest_run.is_none_or(|largest| original_len > largest.original_len);
        if is_largest && run.failure.is_none() {
            let io_calls = io_calls().saturating_sub(calls_before);
            self.largest_run = Some(RunCost { original_len, cpu_time, io_calls });
        }
        Ok(run)
    }

    /// Estimates the CPU time for an original of `len` bytes, from the runs so far.
    pub(crate) fn expected_time(&self, len: usize) -> Duration {
        let Some((startup, largest)) = self.startup_time.zip(self.largest_run) else {
            return Duration::ZERO;
        };
        // The time for a small input is mostly noise, so do not multiply it by much.
        let scale = match largest.original_len {
            ..16_384 => (len as f64 / 16_384.0).min(20.0),
            largest_len => len as f64 / largest_len as f64,
        };
        startup + (largest.cpu_time - startup).mul_f64(scale)
    }

    /// Returns the limit on CPU time, which stops an infinite loop long before the wall limit does.
    fn cpu_limit(&self, len: usize) -> Duration {
        let allowance = match self.timeout_count {
            0 => {
                let fraction = (0.2 + len as f64 / f64::from(128 << 10)).min(1.0);
                self.timeout.mul_f64(fraction).max(Duration::from_secs(1))
            }
            // A program that has hung once will probably hang again, so shorten the limit. Waiting
            // for the full limit each time would take minutes.
            _ => self.timeout / 100 + Duration::from_micros(100_000 + 3 * len.min(1 << 20) as u64),
        };
        allowance + 4 * self.expected_time(len)
    }

    fn wall_limit(&self, len: usize) -> Duration {
        let limit = match self.timeout_count {
            0 => self.timeout,
            _ => self.timeout.min(Duration::from_secs(2) + 10 * self.slowest),
        };
        // A program that is as slow as expected has not hung.
        (limit * (1 + len / BYTES_PER_TIMEOUT) as u32).max(10 * self.expected_time(len))
    }

    /// Returns the setup for an ordinary case.
    pub(crate) fn default_setup(&self) -> Setup {
        Setup { existing_output: self.needs_existing_output.then_some(&[]), ..Setup::default() }
    }

    pub(crate) fn has_hung(&self) -> bool {
        self.timeout_count > 0
    }

    /// Returns whether the program has been run at least three times and has timed out every time.
    pub(crate) fn always_hangs(&self) -> bool {
        self.timeout_count >= 3 && self.startup_time.is_none()
    }

    /// Runs the program with no extra flags. If it creates no output file, tries again with an
    /// existing one, and sets `needs_existing_output` if that helps.
    pub(crate) fn run_or_retry_with_output(&mut self, input: &FileData, len: usize) -> Result<Run> {
        let run = self.run("", input, len, self.default_setup())?;
        if run.output.is_some() || self.needs_existing_output || self.always_hangs() {
            return Ok(run);
        }
        let retry =
            self.run("", input, len, Setup { existing_output: Some(&[]), ..Setup::default() })?;
        self.needs_existing_output =
            retry.output.as_ref().is_some_and(|file| !file.bytes.is_empty());
        Ok(if self.needs_existing_output { retry } else { run })
    }
}
