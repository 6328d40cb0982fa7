//! The sample C program in `tests/check/c`, which stands in for a student's LZ78 decoder.

use std::path::Path;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::support::programs::Program;
use crate::support::workspace;

/// One of the bugs that the sample can be built with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bug {
    None,
    /// It follows a null pointer, and crashes.
    NullWord,
}

/// Copies the sample's source and Makefile into the new folder `dir`.
pub(super) fn copy_source(sh: &Shell, dir: &Path, bug: Bug) -> Result<()> {
    sh.create_dir(dir)?;
    for name in ["Makefile", "decode.c"] {
        sh.copy_file(workspace::root().join("tests/check/c").join(name), dir)?;
    }
    let name = if bug == Bug::None { "NONE" } else { "NULL_WORD" };
    Ok(sh.write_file(dir.join("bug.mk"), format!("BUG = {name}\n"))?)
}

/// Builds the sample in `dir`, once with no bug and once with a bug, and checks that `tester` gives
/// the right verdict on each. The tester's command line must already name that folder.
pub(super) fn check_verdicts(sh: &Shell, dir: &Path, tester: &Program) -> Result<()> {
    // A static sample also runs in a root with no libraries. macOS has no static programs.
    let compiler = if cfg!(target_os = "macos") { "CC=clang" } else { "CC=clang -static" };
    for (bug, status, verdict) in [(Bug::None, 0, "cases pass"), (Bug::NullWord, 1, "SIGSEGV")] {
        copy_source(sh, dir, bug)?;
        cmd!(sh, "make -B -s -C {dir} {compiler}").run()?;
        let output = tester.command().current_dir(dir).output()?;
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        ensure!(
            output.status.code() == Some(status) && report.contains(verdict),
            "{tester} should exit with {status} and say {verdict:?}, but it gave {}:\n{report}",
            output.status
        );
    }
    Ok(())
}
