//! The platforms that are compared: the host, and each target under QEMU.

use std::thread;

use anyhow::Result;

use crate::support::programs::ProgramPair;

/// Our programs, built for one kind of machine.
pub(super) struct Platform {
    pub(super) name: &'static str,
    pub(super) programs: ProgramPair,
}

/// Calls `work` for each platform, on a thread each because emulation is slow.
pub(super) fn map_parallel<T: Send>(
    platforms: &[Platform],
    work: impl Fn(&Platform) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    thread::scope(|scope| {
        let threads: Vec<_> =
            platforms.iter().map(|platform| scope.spawn(|| work(platform))).collect();
        threads.into_iter().map(|thread| thread.join().expect("a worker thread panicked")).collect()
    })
}
