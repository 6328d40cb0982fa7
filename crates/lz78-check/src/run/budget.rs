//! Limits how long a whole check takes, however slow the programs are.
//!
//! The budget counts CPU time, plus any time spent waiting for a program that hangs. A busy machine
//! therefore takes longer, but runs the same cases and prints the same report.

use std::cell::Cell;
use std::fmt;
use std::time::Duration;

use anyhow::{Result, ensure};
use nix::sys::resource::UsageWho;

use super::sandbox::{Interrupted, is_interrupted};
use super::usage::cpu_time;

pub(crate) struct Budget {
    /// The time that the programs under test have taken.
    charged: Cell<Duration>,
    /// The value of [`Self::spent`] at which the current step must stop.
    deadline: Cell<Duration>,
}

/// The error for a run that was not started, because it would not finish within the budget.
#[derive(Debug)]
struct OutOfTime;

impl fmt::Display for OutOfTime {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("out of time")
    }
}

impl Budget {
    pub(crate) fn new() -> Self {
        Self { charged: Cell::default(), deadline: Cell::new(Duration::MAX) }
    }

    /// Returns the time that the programs and the tester itself have taken.
    pub(crate) fn spent(&self) -> Duration {
        self.charged.get() + cpu_time(UsageWho::RUSAGE_SELF)
    }

    pub(super) fn charge(&self, time: Duration) {
        self.charged.update(|charged| charged + time);
    }

    /// Runs `work` unless the time is already up, and charges for the processes that it starts.
    pub(crate) fn charge_for<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.require(Duration::ZERO)?;
        let before = cpu_time(UsageWho::RUSAGE_CHILDREN);
        let result = work();
        self.charge(cpu_time(UsageWho::RUSAGE_CHILDREN) - before);
        result
    }

    /// Returns an error that ends the current step, unless there is time for a run this long.
    pub(super) fn require(&self, time: Duration) -> Result<()> {
        ensure!(!is_interrupted(), Interrupted);
        ensure!(self.spent() + time < self.deadline.get(), OutOfTime);
        Ok(())
    }

    /// Runs `step` until `deadline`, which is a value of [`Self::spent`]. Returns `None` if the
    /// time ran out or the user pressed Ctrl-C, so that the caller can go on with what it has.
    pub(crate) fn until<T>(
        &self,
        deadline: Duration,
        step: impl FnOnce() -> Result<T>,
    ) -> Result<Option<T>> {
        let outer_deadline = self.deadline.replace(deadline);
        let result = step();
        self.deadline.set(outer_deadline);
        match result {
            Err(error) if error.is::<OutOfTime>() || error.is::<Interrupted>() => Ok(None),
            result => result.map(Some),
        }
    }

    /// Returns whether `deadline` is still ahead, and the user has not pressed Ctrl-C.
    pub(crate) fn lasts_until(&self, deadline: Duration) -> bool {
        self.spent() < deadline && !is_interrupted()
    }

    /// Returns the time at which `1 / parts` of what is left until `deadline` will have been spent.
    pub(crate) fn share(&self, deadline: Duration, parts: u32) -> Duration {
        self.spent() + deadline.saturating_sub(self.spent()) / parts
    }
}
