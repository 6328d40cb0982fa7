//! Runs a whole check: finds the programs, tests each one, and prints the report as it goes.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::options::CheckOptions;
use crate::analysis::{FailedCase, Group, Investigation, LineFinder, run_suite};
use crate::report::{ProgramReport, Report, SavedFiles, Style, describe_group, json_for_error};
use crate::run::budget::Budget;
use crate::run::discover::{Discovery, discover};
use crate::run::progress::StatusLine;
use crate::run::reference::Reference;
use crate::run::sandbox::{Interrupted, is_interrupted, start_supervising};
use crate::run::tester::Tester;

pub(super) const DEFAULT_TIMEOUT_SECS: u16 = 10;
/// The time for one program's suite, and for the whole check. A longer timeout scales both up.
const SUITE_TIME: Duration = Duration::from_secs(8);
const TOTAL_TIME: Duration = Duration::from_secs(25);

/// The settings for checking the programs in one folder.
pub struct Check<'a> {
    pub folder: &'a Path,
    pub options: &'a CheckOptions,
    /// The time limit for one run of a program.
    pub timeout: Duration,
    /// Where to save the files of failures if `--keep` is not given.
    pub keep: &'a Path,
    /// Our own programs, to use instead of the library.
    pub reference: Option<&'a Reference>,
}

impl Check<'_> {
    /// Prints the report, and returns whether every case passed. An error means that the programs
    /// could not be tested.
    ///
    /// This affects the whole process: it installs signal handlers, and kills child processes that
    /// run in other sessions.
    pub fn run(&self) -> Result<bool> {
        let report = self.test_programs();
        print(&match &report {
            Ok(report) if self.options.json => report.json(),
            Ok(report) => report.summary(self.style()),
            Err(error) if self.options.json => json_for_error(&format!("{error:#}")),
            Err(_) => String::new(),
        })?;
        let report = report?;
        ensure!(!report.interrupted, Interrupted);
        Ok(report.passed())
    }

    fn style(&self) -> Style {
        if self.options.json { Style::Plain } else { Style::for_stdout() }
    }

    fn scaled(&self, time: Duration) -> Duration {
        time.mul_f32((self.timeout.as_secs_f32() / f32::from(DEFAULT_TIMEOUT_SECS)).max(1.0))
    }

    fn test_programs(&self) -> Result<Report> {
        start_supervising()?;
        let (progress, budget, reference) =
            (&StatusLine::default(), &Budget::new(), self.reference);
        progress.set_task("detecting the format".into());
        progress.count_run();
        let Discovery { runners, missing, sources, spec, reason } =
            discover(self.folder, &self.options.allowed_formats()?, self.timeout)?;
        let keep = self.options.keep.as_deref().unwrap_or(self.keep);

        let mut tested = Vec::new();
        for runner in runners {
            SavedFiles::clear(keep, runner.role);
            let mut tester =
                Tester { runner, spec, reference, progress, budget, history: Vec::new() };
            let (results, failures) =
                run_suite(&mut tester, budget.spent() + self.scaled(SUITE_TIME))?;
            tested.push((tester, results, failures));
        }

        // The report starts with the thing to fix next, which is the smallest input that fails.
        let shortest = |failures: &[FailedCase]| {
            let with_data = failures.iter().filter(|failed| failed.trial.case.tests_only_data());
            with_data.map(|failed| failed.trial.original().len()).min().unwrap_or(usize::MAX)
        };
        tested.sort_by_key(|(_, _, failures)| shortest(failures));
        let failing = tested.iter().filter(|(_, _, failures)| !failures.is_empty());
        let names: Vec<_> = failing.map(|(tester, ..)| tester.runner.name).collect();
        let mut programs_left = names.len() as u32;
        let can_rebuild = !self.options.no_rebuild && !sources.is_empty();
        let mut line_finder = can_rebuild.then(|| LineFinder::new(&sources, names));

        let (mut programs, mut lines_printed) = (Vec::new(), 0);
        for (mut tester, results, failures) in tested {
            let deadline = budget.share(self.scaled(TOTAL_TIME), programs_left.max(1));
            programs_left -= u32::from(!failures.is_empty());
            let mut texts = Vec::new();
            let on_group = |tester: &Tester, group: &Group| {
                let text =
                    describe_group(tester, &sources, group, (keep, texts.len() + 1), self.style());
                if !self.options.json {
                    progress.erase();
                    let shown = format!("{}\n", text.after(lines_printed));
                    lines_printed += shown.lines().count();
                    print(&shown)?;
                }

                texts.push(text.full);
                Ok(())
            };
            let line_finder = line_finder.as_mut();
            let groups =
                Investigation { tester: &mut tester, sources: &sources, line_finder, deadline }
                    .group_failures(failures, on_group)?;
            let groups = groups.into_iter().zip(texts).collect();
            programs.push(ProgramReport { runner: tester.runner, results, groups });
        }
        programs.sort_by_key(|program| program.runner.role);
        Ok(Report {
            title: format!("Format: {spec}, {reason}"),
            missing,
            programs,
            build_problem: line_finder.and_then(|finder| finder.build_problem().map(str::to_owned)),
            interrupted: is_interrupted(),
        })
    }
}

fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("standard output"),
    }
}
