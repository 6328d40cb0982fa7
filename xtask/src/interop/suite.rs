//! The workspace's tests under QEMU.

use anyhow::{Result, ensure};
use xshell::{Cmd, cmd};

use super::target::Target;
use crate::toolchain::Cargo;
use crate::workspace;

struct Suite {
    /// The flags by which cargo finds its tests.
    packages: &'static [&'static str],
    /// How the names of those that run start. The empty start is that of all.
    starts: &'static [&'static str],
    /// How the names of those among them start that do not.
    except: &'static [&'static str],
}

/// Each kind of system call, as its structures and numbers differ between machines. What the
/// programs do with names, flags and reports does not, and the matrix runs each format.
const PROGRAMS: Suite = Suite {
    packages: &["--workspace", "--test=cli"],
    starts: &[
        "inputs::a_file_that_changes",
        "inputs::descriptors_in_non_blocking_mode",
        "modes::a_fresh_standard_output",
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
    except: &[],
};

/// All that turns bytes into numbers, or numbers from a file into sizes.
const LIBRARIES: Suite = Suite {
    packages: &[
        "--package=lz78-bitio",
        "--package=lz78-core",
        "--package=lz78-inspect",
        "--package=lz78-model",
        "--tests",
    ],
    starts: &[""],
    except: &[
        // They test the oracle, the source, and the order of calls.
        "model::",
        "levels::",
        "faults::",
        "seek::a_seek_does_not_start",
        // Long sweeps over positions. The matrix runs the same code, though only on sound files.
        "segments::",
        "threads::",
        "foreign::z_",
        "round_trip::seeded_inputs",
        "round_trip::inputs_that_fill",
        "seek::joined_streams",
        "checksum::flipped_bits_of_a_file_of_several_epochs",
    ],
};

/// The others are for the host alone.
const EVERYTHING: Suite = Suite {
    packages: &[
        "--workspace",
        "--exclude=xtask",
        "--exclude=lz78-calls",
        "--exclude=lz78-check",
        "--exclude=lz78-python",
    ],
    starts: &[""],
    except: &[],
};

/// Runs `all` tests, or those that can depend on the machine. The programs have been built.
pub(super) fn run(target: Target, cargo: &Cargo, all: bool) -> Result<()> {
    if all {
        return EVERYTHING.run(|| cargo.command("test"));
    }
    // These tests only watch the programs, so they need no emulator themselves.
    let host = workspace::shell()?;
    host.set_var("LZ78_RUNNER", target.emulator().to_string());
    host.set_var("LZ78_BIN_DIR", &cargo.output);
    PROGRAMS.run(|| cmd!(host, "cargo test --locked"))?;
    // The libraries make no system calls, so only byte order and the size of a pointer can matter
    // to them. PowerPC differs from the host in both.
    match target {
        Target::Powerpc => LIBRARIES.run(|| cargo.command("test")),
        Target::S390x => Ok(()),
    }
}

impl Suite {
    fn run<'a>(&self, cargo_test: impl Fn() -> Cmd<'a>) -> Result<()> {
        let test = || cargo_test().args(self.packages).args(["--no-fail-fast", "--"]);
        let list = test().arg("--list").read()?;
        let (mut names, left_out) = (starting(self.starts, &list)?, starting(self.except, &list)?);
        names.retain(|name| !left_out.contains(name));
        let all = starting(&[""], &list)?.len();
        println!("Running {} of these {all} tests; --all-tests runs them all.", names.len());
        // The examples in the documentation have spaces in their names, which no filter can.
        let filters = if names.len() < all { names } else { Vec::new() };
        Ok(test().arg("--exact").args(filters).quiet().run()?)
    }
}

/// The tests in libtest's `list` whose names have one of these `starts`.
fn starting<'a>(starts: &[&str], list: &'a str) -> Result<Vec<&'a str>> {
    let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
    for start in starts {
        ensure!(names.clone().any(|name| name.starts_with(start)), "no test starts with {start}");
    }
    Ok(names.filter(|name| starts.iter().any(|start| name.starts_with(start))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_start_of_a_name_counts_and_some_name_must_have_it() {
        let list = "usage::help: test\ndisk_usage::full: test\n\n2 tests, 0 benchmarks\n";
        assert_eq!(starting(&["usage::"], list).unwrap(), ["usage::help"]);
        assert!(starting(&["usage::", "vectors::"], list).is_err());
    }
}
