//! Runs the workspace's tests under QEMU.
//!
//! Emulation is slow, so by default only the tests whose result can depend on the machine are run.
//! They are listed here by name prefix. A prefix that matches no test is an error, so renaming a
//! test cannot silently drop it.

use anyhow::{Result, ensure};
use xshell::{Cmd, cmd};

use super::target::Target;
use crate::support::toolchain::CrossCargo;
use crate::support::workspace;

/// A selection of tests.
struct TestSelection {
    /// The flags that tell `cargo test` which packages and targets to build.
    cargo_flags: &'static [&'static str],
    /// Run the tests whose names start with one of these. `""` matches every test.
    include: &'static [&'static str],
    /// Skip the tests whose names start with one of these.
    exclude: &'static [&'static str],
}

/// One or two tests of `encode` and `decode` for each kind of system call, because the structures
/// and constants of system calls differ between machines. The handling of names, flags and messages
/// is the same everywhere, and the matrix already covers the formats.
const PROGRAMS: TestSelection = TestSelection {
    cargo_flags: &["--workspace", "--test=cli"],
    include: &[
        "inputs::a_file_that_changes",
        "inputs::descriptors_in_non_blocking_mode",
        "modes::an_empty_standard_output",
        "modes::the_header_holds",
        "operands::each_file",
        "operands::owner_and_group",
        "operands::the_access_time",
        "outputs::a_file_size_limit",
        "outputs::devices_and_fifos",
        "outputs::process_substitution",
        "signals::a_closed_pipe",
        "signals::every_fatal_signal",
        "terminal::progress",
    ],
    exclude: &[],
};

/// The library tests, which cover all conversions from bytes to integers and from stored sizes to
/// `usize`. The test binaries are listed to leave out `cli`, which runs on the host.
const LIBRARIES: TestSelection = TestSelection {
    cargo_flags: &[
        "--package=lz78-bitio",
        "--package=lz78-cli",
        "--package=lz78-core",
        "--package=lz78-inspect",
        "--package=lz78-model",
        "--lib",
        "--examples",
        "--test=core",
        "--test=layers",
        "--test=memory",
        "--test=values",
    ],
    include: &[""],
    exclude: &[
        // These test the naive model, the layout of the source, and the order of I/O calls.
        "model::",
        "levels::",
        "faults::",
        "seek::a_seek_does_not_start",
        // These are too slow. The matrix runs the same code, though only on undamaged files.
        "segments::",
        "threads::",
        "foreign::z_",
        "round_trip::seeded_inputs",
        "round_trip::inputs_that_fill",
        "seek::joined_streams",
        "seek::random_sequences",
        "checksum::flipped_bits_of_a_file_of_several_epochs",
    ],
};

/// The selection for `--all-tests`. The excluded packages run only on the host.
const EVERYTHING: TestSelection = TestSelection {
    cargo_flags: &[
        "--workspace",
        "--exclude=xtask",
        "--exclude=lz78-calls",
        "--exclude=lz78-check",
        "--exclude=lz78-python",
    ],
    include: &[""],
    exclude: &[],
};

/// The libraries make no system calls, so only byte order and pointer size can affect them. PowerPC
/// differs from the host in both, so one target is enough.
fn has_library_tests(target: Target) -> bool {
    matches!(target, Target::Powerpc)
}

/// Builds `encode` and `decode` for `target`.
pub(super) fn build_programs(target: Target, cargo: &CrossCargo) -> Result<()> {
    let mut build = cargo.command("build").args(["--package=lz78-cli", "--bins"]);
    if has_library_tests(target) {
        // Select the same packages as the library tests, and one of their test binaries. Otherwise
        // the dependencies would get other features, and every library would be compiled twice.
        let packages = LIBRARIES.cargo_flags.iter().filter(|flag| flag.starts_with("--package"));
        build = build.args(packages).arg("--test=layers");
    }
    Ok(build.run()?)
}

/// Runs the tests for `target`, whose programs must already be built.
pub(super) fn run(target: Target, cargo: &CrossCargo, all_tests: bool) -> Result<()> {
    let host = workspace::shell()?;
    for sh in [&host, &cargo.sh] {
        target.export_emulator(sh);
    }
    if all_tests {
        return EVERYTHING.run(|| cargo.command("test"));
    }
    // The test code runs natively on the host. Only the programs that it starts are emulated.
    host.set_var("LZ78_BIN_DIR", &cargo.bin_dir);
    PROGRAMS.run(|| cmd!(host, "cargo test --locked"))?;
    if has_library_tests(target) {
        LIBRARIES.run(|| cargo.command("test"))?;
    }
    Ok(())
}

impl TestSelection {
    fn run<'a>(&self, cargo_test: impl Fn() -> Cmd<'a>) -> Result<()> {
        let test = || cargo_test().args(self.cargo_flags).args(["--no-fail-fast", "--"]);
        let list = test().arg("--list").read()?;
        let (mut names, excluded) =
            (tests_with_prefixes(self.include, &list)?, tests_with_prefixes(self.exclude, &list)?);
        names.retain(|name| !excluded.contains(name));
        let total = tests_with_prefixes(&[""], &list)?.len();
        println!("Running {} of these {total} tests; --all-tests runs them all.", names.len());
        // Pass no filters when every test is selected. Doctests have spaces in their names, so they
        // cannot be selected with a filter.
        let filters = if names.len() < total { names } else { Vec::new() };
        Ok(test().arg("--exact").args(filters).quiet().run()?)
    }
}

/// The names in the output of `cargo test -- --list` that start with one of `prefixes`.
fn tests_with_prefixes<'a>(prefixes: &[&str], list: &'a str) -> Result<Vec<&'a str>> {
    let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
    for prefix in prefixes {
        ensure!(names.clone().any(|name| name.starts_with(prefix)), "no test starts with {prefix}");
    }
    Ok(names.filter(|name| prefixes.iter().any(|prefix| name.starts_with(prefix))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_match_only_at_the_start_and_must_match_some_test() {
        let list = "usage::help: test\ndisk_usage::full: test\n\n2 tests, 0 benchmarks\n";
        assert_eq!(tests_with_prefixes(&["usage::"], list).unwrap(), ["usage::help"]);
        assert!(tests_with_prefixes(&["usage::", "vectors::"], list).is_err());
    }
}
