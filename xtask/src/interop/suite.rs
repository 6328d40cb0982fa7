//! The workspace's tests under QEMU.

use anyhow::{Result, ensure};

use crate::toolchain::Cargo;

/// The starts of the names of slow tests whose result cannot depend on the machine, and why not.
/// Any test that is not named here runs, so a new one is not left out by accident.
const SAME_EVERYWHERE: [(&str, &str); 3] = [
    ("usage::", "they parse flags and print help"),
    ("inspect_", "they check the wording of reports; lz78-inspect's own tests run"),
    ("vectors::", "the library's tests run the same tables, and the matrix runs the programs"),
];

/// The others are for the host alone.
const PACKAGES: [&str; 4] =
    ["--workspace", "--exclude=xtask", "--exclude=lz78-calls", "--exclude=lz78-python"];

/// Builds the tests, and the programs with them.
pub(super) fn build(cargo: &Cargo) -> Result<()> {
    Ok(cargo.command("test").args(PACKAGES).arg("--no-run").run()?)
}

/// Runs `all` tests, or those that can depend on the machine.
pub(super) fn run(cargo: &Cargo, all: bool) -> Result<()> {
    let mut test = cargo.command("test").args(PACKAGES).arg("--no-fail-fast");
    if !all {
        test = test.args(["--tests", "--"]);
        let list =
            cargo.command("test").args(PACKAGES).args(["--tests", "--quiet", "--", "--list"]);
        let list = list.read()?;
        println!("Left out, unless with --all-tests:\n  the examples in the documentation");
        for (start, reason) in SAME_EVERYWHERE {
            let names = tests_starting(start, &list)?;
            println!("  {} tests {start}*: {reason}", names.len());
            test = test.args(names.iter().flat_map(|name| ["--skip", name]));
        }
        test = test.arg("--exact").quiet();
    }
    Ok(test.run()?)
}

/// The tests in libtest's `list` whose names have this `start`.
fn tests_starting<'a>(start: &str, list: &'a str) -> Result<Vec<&'a str>> {
    let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
    let names: Vec<_> = names.filter(|name| name.starts_with(start)).collect();
    ensure!(!names.is_empty(), "no test starts with {start}; take it out of SAME_EVERYWHERE");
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
