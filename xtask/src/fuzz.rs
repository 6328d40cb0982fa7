//! `cargo xtask fuzz`: runs the targets in `tests/fuzz` on the stable compiler.

use std::fs::{self, File};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lz78_model::fixtures;
use xshell::cmd;

use crate::support::table::{self, row, with_commas};
use crate::support::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run only this target
    target: Option<String>,
    /// How long to run each target
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
}

/// Sanitizers are off: they need a nightly compiler, and the libraries have no `unsafe` code.
const BUILD_FLAGS: [&str; 5] =
    ["--fuzz-dir", "tests/fuzz", "--sanitizer", "none", "--debug-assertions"];

/// libFuzzer reports a hang after 30 seconds on one input, and fails an allocation above 256 MB.
/// Inputs are kept short, because long ones are slow and reach little more. The targets that need
/// large files build them from a short input.
const LIMITS: [&str; 3] = ["-timeout=30", "-malloc_limit_mb=256", "-max_len=8192"];

pub(crate) fn run(args: &Args) -> Result<()> {
    let sh = workspace::shell()?;
    let fuzz_dir = workspace::target_dir()?.join("fuzz");
    sh.set_var("CARGO_TARGET_DIR", &fuzz_dir);
    // Stop glibc from returning freed memory to the kernel, or most time goes to page faults.
    sh.set_var(
        "GLIBC_TUNABLES",
        "glibc.malloc.trim_threshold=100000000:glibc.malloc.mmap_threshold=30000000",
    );
    let installed = cmd!(sh, "cargo fuzz --version").ignore_stderr().read();
    installed.ok().context("no cargo-fuzz; get it with: cargo install --locked cargo-fuzz")?;
    let known = cmd!(sh, "cargo fuzz list --fuzz-dir tests/fuzz").read()?;
    let mut targets: Vec<_> = known.lines().collect();
    targets.retain(|&name| args.target.as_ref().is_none_or(|chosen| chosen == name));
    ensure!(!targets.is_empty(), "no such target; there are: {}", known.replace('\n', ", "));

    let seeds = ["readable", "damaged", "mistakes"].map(fixtures::path);
    let (mut rows, mut failed) = (Vec::new(), Vec::new());
    for target in targets {
        cmd!(sh, "cargo fuzz build {BUILD_FLAGS...} {target}").run()?;
        // libFuzzer writes new inputs only to its first folder, so the seeds stay unchanged.
        let corpus = sh.create_dir(fuzz_dir.join("corpus").join(target))?;
        let findings = sh.create_dir(fuzz_dir.join("findings").join(target))?;
        let log = fuzz_dir.join(format!("{target}.log"));
        let (seconds, seeds) = (args.seconds.to_string(), &seeds);
        println!("Fuzzing {target} for {seconds} s; the log is {}", log.display());
        let fuzzer =
            cmd!(sh, "cargo fuzz run {BUILD_FLAGS...} {target} {corpus} {seeds...} -- {LIMITS...}");
        let fuzzer = fuzzer.args([
            format!("-max_total_time={seconds}"),
            format!("-artifact_prefix={}/", findings.display()),
            "-entropic_scale_per_exec_time=1".into(),
            "-print_final_stats=1".into(),
        ]);
        let passed = Command::from(fuzzer).stderr(File::create(&log)?).status()?.success();

        let printed = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
        let stat = |name| {
            let line = printed.lines().find_map(|line| line.strip_prefix(name));
            line.and_then(|count| count.trim().parse().ok()).map_or("-".into(), with_commas)
        };
        let (runs, new) = (stat("stat::number_of_executed_units:"), stat("stat::new_units_added:"));
        rows.push(row![target, seconds, runs, new, if passed { "ok" } else { "FAILED" }]);
        if !passed {
            failed.push(format!("see {} and {}", log.display(), findings.display()));
        }
    }
    table::print("Target | Seconds | Runs | New inputs | Result", &rows);
    ensure!(failed.is_empty(), "fuzzing failed; {}", failed.join("; "));
    Ok(())
}
