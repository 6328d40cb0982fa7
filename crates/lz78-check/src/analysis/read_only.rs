//! Decides whether the case with a read-only input can be tested.
//!
//! Root can write to any file, and autograders usually run as root. The sandbox can remove that
//! right only on Linux, and some programs cannot even start without it.

use std::time::Duration;

use anyhow::Result;

use crate::cases::case::CaseVariant;
use crate::cases::suite::ordinary_case;
use crate::run::sandbox::{FileData, Program, Sandbox, Setup, is_interrupted};
use crate::run::tester::Tester;

/// Returns why the case must be skipped, or `None` if it can be tested.
pub(super) fn skip_reason(tester: &mut Tester) -> Result<Option<&'static str>> {
    if !sandbox_enforces_read_only() {
        return Ok(Some("this user can write to any file"));
    }
    if tester.runner.always_hangs() {
        return Ok(None);
    }
    let runs_normally = tester.test(ordinary_case())?.exited_cleanly;
    let needs_root = match tester.test(ordinary_case().with(CaseVariant::Unprivileged)) {
        Ok(trial) => runs_normally && !trial.exited_cleanly,
        Err(_) => !is_interrupted(),
    };
    Ok(needs_root.then_some("the program does not run without root's privileges"))
}

/// Has a shell try to append to a read-only file, and returns whether the file stayed unchanged.
fn sandbox_enforces_read_only() -> bool {
    let append = Program::new("/bin/sh").arg("-c").arg("echo >>input; echo >output");
    let input = FileData { bytes: Vec::new(), mode: 0o444 };
    let setup = Setup { unprivileged: true, ..Setup::default() };
    let run = Sandbox::new(Duration::from_secs(60)).run_with_setup(0, &append, &input, setup);
    run.is_ok_and(|run| run.failure.is_none() && run.side_effect.is_none())
}
