//! Fits the number of threads to the process's memory limits.
//!
//! Under `ulimit -v` or `ulimit -d`, a failed allocation aborts the process, and starting a thread
//! succeeds long after there is no room left for its work. So the limits are checked before any
//! thread starts. They are read from `/proc`, which needs no `unsafe`; a system without `/proc`
//! counts as unlimited.

use std::fs::File;
use std::io::Read;
use std::string::String;

/// The stack size of a worker thread. It is set explicitly, so that `RUST_MIN_STACK` cannot
/// invalidate the estimates below.
pub const WORKER_STACK_SIZE: usize = 2 << 20;

/// The address space that glibc maps to give a new thread its own malloc arena. It keeps half.
const MALLOC_ARENA_SIZE: u64 = 128 << 20;

/// A resource limit on memory.
struct Limit {
    /// The label of the limit, in bytes, in `/proc/self/limits`.
    limit_label: &'static str,
    /// The label of the current usage, in KiB, in `/proc/self/status`.
    usage_label: &'static str,
    /// How much of the limit an idle thread uses.
    thread_overhead: u64,
}

const LIMITS: [Limit; 2] = [
    Limit {
        limit_label: "Max address space",
        usage_label: "VmSize:",
        thread_overhead: WORKER_STACK_SIZE as u64 + MALLOC_ARENA_SIZE,
    },
    Limit {
        limit_label: "Max data size",
        usage_label: "VmData:",
        thread_overhead: WORKER_STACK_SIZE as u64,
    },
];

/// Returns how many of `wanted` threads fit within the memory limits, if each allocates up to
/// `bytes_per_thread`. The count includes the calling thread, so 0 means that there is no room
/// for even one thread's buffers.
pub fn threads_that_fit(wanted: usize, bytes_per_thread: usize) -> usize {
    let limits = read_proc_file("/proc/self/limits");
    LIMITS.iter().fold(wanted, |threads, limit| {
        // The word "unlimited" is not a number.
        let Some(max) = number_after(limit.limit_label, &limits) else { return threads };
        let status = read_proc_file("/proc/self/status");
        let used = number_after(limit.usage_label, &status).map_or(max, |kib| kib << 10);
        threads.min(limit.max_threads(max.saturating_sub(used), bytes_per_thread as u64))
    })
}

impl Limit {
    /// Returns how many threads fit in half of `free` bytes. The other half is left to the caller,
    /// which may be collecting the output in memory.
    fn max_threads(&self, free: u64, bytes_per_thread: u64) -> usize {
        // The calling thread's overhead is already part of the usage.
        let threads = (free / 2 + self.thread_overhead) / (bytes_per_thread + self.thread_overhead);
        threads.try_into().unwrap_or(usize::MAX)
    }
}

/// Returns the text of a small file in `/proc`, or as much of it as can be read.
fn read_proc_file(path: &str) -> String {
    let mut bytes = std::vec::Vec::with_capacity(4096);
    if cfg!(target_os = "linux") {
        let _ = File::open(path).and_then(|mut file| file.read_to_end(&mut bytes));
    }
    // The status starts with the thread's name, which need not be UTF-8.
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Parses the first word after `label` on the line that starts with `label`.
fn number_after(label: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_soft_limit_is_parsed() {
        let text = "Max data size      unlimited  unlimited  bytes\n\
                    Max address space  307200000  409600000  bytes\n";
        assert_eq!(LIMITS.map(|l| number_after(l.limit_label, text)), [Some(307_200_000), None]);
    }

    #[test]
    fn threads_take_at_most_half_of_the_free_memory() {
        let fit = |free: u64| LIMITS.map(|limit| limit.max_threads(free << 20, 50 << 20));
        assert_eq!([fit(99), fit(100), fit(459), fit(460)], [[0, 0], [1, 1], [1, 4], [2, 4]]);
    }
}
