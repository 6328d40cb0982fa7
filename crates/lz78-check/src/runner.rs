//! One of their programs, and how long to wait for it.

use std::path::{self, PathBuf};
use std::time::Duration;

use anyhow::Result;

use crate::case::Role;
use crate::harness::{Fault, File, Program, Run, Sandbox, Setup};

pub(crate) struct Runner {
    /// Such as `encode`.
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    /// As the user would type it.
    pub(crate) path: PathBuf,
    /// What it gets on every run.
    pub(crate) flags: String,
    /// It does not create its output file, so it is given an empty one, or nothing else could be
    /// tested.
    pub(crate) needs_output: bool,
    timeout: Duration,
    /// The longest run that has ended by itself.
    slowest: Option<Duration>,
    time_outs: u32,
}

/// The time limit is for this many bytes of input.
const BYTES_PER_LIMIT: usize = 4 << 20;

impl Runner {
    pub(crate) fn new(name: &'static str, role: Role, path: PathBuf, timeout: Duration) -> Self {
        let flags = String::new();
        Self { name, role, path, flags, needs_output: false, timeout, slowest: None, time_outs: 0 }
    }

    pub(crate) fn run(&mut self, flags: &str, input: &File, setup: Setup) -> Result<Run> {
        // Whatever has hung once will hang again, and all those waits would add up to minutes.
        let limit = match self.time_outs {
            0 => self.timeout,
            _ => self.timeout.min(Duration::from_secs(2) + 10 * self.slowest.unwrap_or_default()),
        };
        let sandbox = Sandbox::new(limit * (1 + input.bytes.len() / BYTES_PER_LIMIT) as u32);
        let program = Program::new(path::absolute(&self.path)?).flags(&self.flags).flags(flags);
        let run = sandbox.observe(0, &program, input, setup)?;
        match run.fault {
            Some(Fault::TimeOut(_)) => self.time_outs += 1,
            _ => self.slowest = self.slowest.max(Some(run.took)),
        }
        Ok(run)
    }

    /// What the program finds at its start, unless a case says otherwise.
    pub(crate) fn usual_setup(&self) -> Setup {
        Setup { existing: self.needs_output.then_some(&[]), ..Setup::default() }
    }

    /// Whether it has hung several times, and never done anything else.
    pub(crate) fn always_hangs(&self) -> bool {
        self.time_outs >= 3 && self.slowest.is_none()
    }

    /// Runs it before it is known whether it [needs its output](Self::needs_output), and finds out.
    pub(crate) fn try_out(&mut self, input: &File) -> Result<Run> {
        let run = self.run("", input, self.usual_setup())?;
        if run.output.is_some() || self.needs_output || self.always_hangs() {
            return Ok(run);
        }
        let second = self.run("", input, Setup { existing: Some(&[]), ..Setup::default() })?;
        self.needs_output = second.output.as_ref().is_some_and(|file| !file.bytes.is_empty());
        Ok(if self.needs_output { second } else { run })
    }
}
