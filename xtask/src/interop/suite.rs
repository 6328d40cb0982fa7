//! The workspace's tests under QEMU.

use anyhow::{Result, ensure};

use super::target::Target;
use crate::toolchain::Cargo;

/// The starts of the names of slow tests whose result cannot depend on the machine, and why not.
type LeftOut = [(&'static str, &'static str)];

/// Some of the workspace's tests. Any that is not named as left out runs, so a new one is not left
/// out by accident.
struct Suite {
    /// The flags by which cargo finds them.
    selection: &'static [&'static str],
    left_out: &'static LeftOut,
}

const PROGRAMS: Suite = Suite {
    selection: &["--package=lz78-cli", "--test=cli"],
    left_out: &[
        ("usage::", "they parse flags and print help"),
        ("suffixes::", "they only work on names"),
        ("derived::", "they only work on names"),
        ("folders::", "they only work on names"),
        ("removal::", "they only work on names"),
        ("parallel::", "they check the order of work; the matrix runs several files at once"),
        ("checking::", "they check the wording of reports"),
        ("inspect_", "they check the wording of reports; lz78-inspect's own tests run"),
        ("vectors::", "the library's tests run the same tables, and the matrix runs the programs"),
        ("formats::", "the matrix runs each format and flag"),
        ("hc::", "the matrix runs each format and flag"),
        ("parts::", "the matrix reads parts and salvages"),
    ],
};

const LIBRARIES: Suite = Suite {
    selection: &[
        "--package=lz78-bitio",
        "--package=lz78-core",
        "--package=lz78-inspect",
        "--package=lz78-model",
        "--tests",
    ],
    left_out: &[
        ("model::", "they test the oracle"),
        ("levels::", "they read the source"),
        ("faults::", "they check the order of calls, with no arithmetic of their own"),
        ("segments::sound_files", "a sweep; the matrix decodes and seeks in .Z on threads"),
        ("segments::damaged_files", "a sweep; damage:: feeds the same scan"),
        ("segments::a_clear_near", "a sweep over positions"),
        ("round_trip::seeded_inputs", "a sweep over sizes"),
    ],
};

/// The others are for the host alone.
const EVERYTHING: Suite = Suite {
    selection: &[
        "--workspace",
        "--exclude=xtask",
        "--exclude=lz78-calls",
        "--exclude=lz78-check",
        "--exclude=lz78-python",
    ],
    left_out: &[],
};

/// Runs `all` tests, or those that can depend on the machine. That builds the programs too.
pub(super) fn run(target: Target, cargo: &Cargo, all: bool) -> Result<()> {
    // The libraries make no system calls, so only byte order and the size of a pointer can matter
    // to them. PowerPC differs from the host in both.
    let suites: &[Suite] = match target {
        _ if all => &[EVERYTHING],
        Target::Powerpc => &[PROGRAMS, LIBRARIES],
        Target::S390x => &[PROGRAMS],
    };
    suites.iter().try_for_each(|suite| suite.run(cargo))
}

impl Suite {
    fn run(&self, cargo: &Cargo) -> Result<()> {
        let test = || cargo.command("test").args(self.selection).args(["--no-fail-fast", "--"]);
        let (list, mut test) = (test().arg("--list").read()?, test().arg("--exact").quiet());
        for (start, reason) in self.left_out {
            let names = tests_starting(start, &list)?;
            println!("Left out without --all-tests: {} of {start}*: {reason}", names.len());
            test = test.args(names.iter().flat_map(|name| ["--skip", name]));
        }
        Ok(test.run()?)
    }
}

/// The tests in libtest's `list` whose names have this `start`.
fn tests_starting<'a>(start: &str, list: &'a str) -> Result<Vec<&'a str>> {
    let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
    let names: Vec<_> = names.filter(|name| name.starts_with(start)).collect();
    ensure!(
        !names.is_empty(),
        "no test starts with {start}; take it off the list of those left out"
    );
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_start_of_a_name_counts_and_some_name_must_have_it() {
        let list = "usage::help: test\ndisk_usage::full: test\n\n2 tests, 0 benchmarks\n";
        assert_eq!(tests_starting("usage::", list).unwrap(), ["usage::help"]);
        assert!(tests_starting("vectors::", list).is_err());
    }
}
