//! Measures the resources that the tester and the programs that it ran have used.

use std::fs;
use std::time::Duration;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

/// Returns the CPU time of this process, or of all its children that have exited.
pub(super) fn cpu_time(who: UsageWho) -> Duration {
    getrusage(who).map_or(Duration::ZERO, |usage| {
        Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds() as u64)
    })
}

/// Returns the number of calls to `read` and `write` by this process and its children that have
/// exited. Only Linux counts them, so elsewhere this is 0.
pub(super) fn io_calls() -> u64 {
    let counters = fs::read_to_string("/proc/self/io").unwrap_or_default();
    let lines = counters.lines().filter_map(|line| line.split_once(": "));
    let calls = lines.filter(|(name, _)| ["syscr", "syscw"].contains(name));
    calls.filter_map(|(_, count)| count.parse::<u64>().ok()).sum()
}
