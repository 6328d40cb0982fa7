//! The machines whose programs are compared.

use std::thread;

use anyhow::Result;
use xshell::cmd;

use crate::program::Programs;
use crate::workspace;

/// Our programs as built for one machine.
pub(super) struct Platform {
    pub(super) name: &'static str,
    pub(super) programs: Programs,
}

/// A debug build, like those for the targets, so that overflow checks are on everywhere.
pub(super) fn host() -> Result<Platform> {
    let sh = workspace::shell()?;
    cmd!(sh, "cargo build --locked --package lz78-cli").run()?;
    let programs = Programs::in_dir(&workspace::target_dir()?.join("debug"))?;
    Ok(Platform { name: "host", programs })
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
