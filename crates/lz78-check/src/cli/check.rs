//! Runs a whole check: finds the programs, tests each one, and prints the report.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};

use super::options::CheckOptions;
use crate::analysis::test_program;
use crate::report::{Report, Style, json_for_error};
use crate::run::discover::{Discovery, discover};
use crate::run::progress::StatusLine;
use crate::run::reference::Reference;
use crate::run::sandbox::start_supervising;
use crate::run::tester::Tester;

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
        let keep = self.options.keep.as_deref().unwrap_or(self.keep);
        let text = match &report {
            Ok(report) if self.options.json => report.json(keep),
            Ok(report) => report.text(keep, Style::for_stdout()),
            Err(error) if self.options.json => json_for_error(&format!("{error:#}")),
            Err(_) => String::new(),
        };
        match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            written => written.context("standard output")?,
        }
        Ok(report?.passed())
    }

    fn test_programs(&self) -> Result<Report> {
        start_supervising()?;
        let progress = &StatusLine::default();
        progress.set_task("detecting the format".into());
        progress.count_run();
        let Discovery { runners, missing, spec, reason } =
            discover(self.folder, &self.options.allowed_formats()?, self.timeout)?;
        let reference = self.reference;
        let programs = runners.into_iter().map(|runner| {
            test_program(Tester { runner, spec, reference, progress, history: Vec::new() })
        });
        let title = format!("Format: {spec}, {reason}");
        Ok(Report { title, missing, programs: programs.collect::<Result<_>>()? })
    }
}
