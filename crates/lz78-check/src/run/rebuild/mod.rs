//! Rebuilds the user's programs with sanitizers, and runs them.
//!
//! A *sanitizer* is a set of checks that the compiler adds to a program. When a check fails, the
//! program prints a report with a stack trace. The user's own folder is only ever read.

mod make;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use self::make::{BuildDir, find_on_path, first_error};
use super::runner::Runner;
use super::sandbox::{Program, Sandbox, Setup};
use super::sources::{MAKEFILE_NAMES, Sources};
use super::trial::Trial;

/// The sets of checks. One program cannot have both, so each needs its own build.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Checks {
    /// Invalid memory accesses, undefined behaviour, and with clang values that are truncated.
    MemoryAndArithmetic,
    /// Values that are used before they are set. Only clang has this, and only on Linux.
    Uninitialized,
}

impl Checks {
    /// Returns the flags for `compiler`, or `None` if it lacks these checks.
    fn flags(self, compiler: &str) -> Option<&'static str> {
        match (self, compiler) {
            (Self::MemoryAndArithmetic, "clang") => Some(
                "-fsanitize=address,undefined,implicit-integer-truncation \
                 -fsanitize-recover=address",
            ),
            (Self::MemoryAndArithmetic, _) => {
                Some("-fsanitize=address,undefined -fsanitize-recover=address")
            }
            (Self::Uninitialized, "clang") => {
                Some("-fsanitize=memory -fsanitize-recover=memory -fsanitize-memory-track-origins")
            }
            (Self::Uninitialized, _) => None,
        }
    }
}

/// Starts each line of a stack trace. The function, the line number and the file follow.
pub(crate) const FRAME_PREFIX: &str = "frame|";

/// The sanitizers' settings. A program goes on after a report, so that a harmless error does not
/// hide the real one. New memory is not filled with garbage, which would cause crashes that the
/// user's own build does not have.
const OPTIONS: &str = "halt_on_error=0:print_stacktrace=1:handle_abort=1:handle_sigill=1:\
    detect_leaks=0:max_malloc_fill_size=0:allocator_may_return_null=1:allow_addr2line=1:\
    color=never";

/// A copy of the user's programs that was built with sanitizers.
pub(crate) struct SanitizedBuild(BuildDir);

impl SanitizedBuild {
    /// Builds `programs` with clang, or else with gcc. The inner error says in one line why that is
    /// not possible, and what the user can do about it.
    pub(crate) fn new(
        sources: &Sources,
        programs: &[&str],
        checks: Checks,
    ) -> Result<Result<Self, String>> {
        if let Some(problem) = makefile_problem(sources) {
            return Ok(Err(problem.into()));
        }
        let mut problem = None;
        for name in ["clang", "gcc"] {
            let Some((compiler, flags)) = find_on_path(name).zip(checks.flags(name)) else {
                continue;
            };
            let dir = BuildDir::copy_from(sources, programs)?;
            let messages = dir.make(programs, &compiler, flags)?;
            if programs.iter().all(|program| dir.has_sanitized(program)) {
                return Ok(Ok(Self(dir)));
            }
            problem.get_or_insert(match () {
                _ if messages.contains("libclang_rt") => {
                    "clang's sanitizers are missing; install libclang-rt-dev".into()
                }
                _ if messages.contains("asan") => {
                    "gcc's sanitizers are missing; install libasan and libubsan".into()
                }
                _ => format!("fix `make -B`, which fails with \"{}\"", first_error(&messages)),
            });
        }
        Ok(Err(problem.unwrap_or("there is no C compiler; install clang or gcc".into())))
    }

    /// Runs the rebuilt program on the input of `trial`, and returns the sanitizers' reports.
    ///
    /// A program that is still running after `cpu_limit`, or that writes without end, is aborted,
    /// which gives a report with its stack.
    pub(crate) fn run(
        &self,
        runner: &Runner,
        trial: &Trial,
        cpu_limit: Duration,
    ) -> Result<String> {
        let logs = tempfile::tempdir_in(self.0.path())?;
        let options = format!(
            "{OPTIONS}:stack_trace_format='{FRAME_PREFIX}%f|%l|%s':log_path='{}/log'",
            logs.path().display()
        );
        let with_options =
            ["ASAN", "UBSAN", "MSAN"].iter().fold(Program::new("/usr/bin/env"), |env, name| {
                env.arg(format!("{name}_OPTIONS={options}"))
            });
        let program = Program::new(self.0.copy().join(runner.name)).flags(&runner.flags);
        let setup = Setup { cpu_limit: Some(cpu_limit), sanitized: true, ..runner.default_setup() };
        let sandbox = Sandbox::new(Duration::from_secs(1) + 8 * cpu_limit);
        let run =
            sandbox.run_with_setup(0, &program.under(&with_options), &trial.input(), setup)?;

        // gcc's checks for undefined behaviour ignore `log_path`, and print to standard error.
        let mut reports = run.printed;
        for log in fs::read_dir(logs.path())? {
            reports.push(b'\n');
            reports.extend(fs::read(log?.path())?);
        }
        Ok(String::from_utf8_lossy(&reports).into_owned())
    }

    /// Converts a path in a stack trace to a path that is relative to the user's folder.
    pub(crate) fn relative_path(&self, path: &str) -> Option<PathBuf> {
        let copy = self.0.copy().canonicalize().ok()?;
        Some(copy.join(path).canonicalize().ok()?.strip_prefix(copy).ok()?.into())
    }
}

/// Returns why `make` cannot or must not be run on a copy of the folder.
fn makefile_problem(sources: &Sources) -> Option<&'static str> {
    let read = |name: &&str| fs::read(sources.folder.join(name)).ok();
    let Some(makefile) = MAKEFILE_NAMES.iter().find_map(read) else {
        return Some("there is no Makefile; add one that builds the programs");
    };
    let makefile = String::from_utf8_lossy(&makefile);
    let is_named =
        |folder: &Path| makefile.contains(&*folder.components().as_path().to_string_lossy());
    let paths = [sources.folder.canonicalize(), std::path::absolute(&sources.folder)];
    if paths.iter().flatten().any(|folder| is_named(folder)) {
        return Some(
            "the Makefile could change your folder, whose full path it has; use relative paths",
        );
    }
    find_on_path("make").is_none().then_some("there is no `make`; install it")
}
