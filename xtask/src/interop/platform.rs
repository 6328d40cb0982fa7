//! The machines whose programs are compared.

use std::thread;

use anyhow::Result;

use crate::program::Programs;

/// Our programs as built for one machine.
pub(super) struct Platform {
    pub(super) name: &'static str,
    pub(super) programs: Programs,
}

/// Does `work` for all platforms at once, since emulation is slow.
pub(super) fn on_each<T: Send>(
    platforms: &[Platform],
    work: impl Fn(&Platform) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    thread::scope(|scope| {
        let threads: Vec<_> = platforms.iter().map(|it| scope.spawn(|| work(it))).collect();
        threads.into_iter().map(|thread| thread.join().expect("no worker panics")).collect()
    })
}
