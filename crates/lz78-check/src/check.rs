//! One check of a folder, from start to end.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::discover::{Discovery, discover};
use crate::examine::examine;
use crate::harness::{Sandbox, supervise};
use crate::options::Options;
use crate::progress::Progress;
use crate::report::{Paint, Report, json_for_error};
use crate::subject::{Reference, Subject};

pub struct Check<'a> {
    pub folder: &'a Path,
    pub options: &'a Options,
    /// The limit for one run.
    pub timeout: Duration,
    /// Where failures are left if the options name no place.
    pub keep: &'a Path,
    pub reference: Option<&'a Reference>,
}

impl Check<'_> {
    /// Prints the report, and says whether every case passed. An error is that it could not test.
    ///
    /// It takes over the process: it catches Ctrl-C, and ends children that it does not know.
    pub fn run(&self) -> Result<bool> {
        let (report, json) = (self.report(), self.options.json);
        let keep = self.options.keep.as_deref().unwrap_or(self.keep);
        let text = match &report {
            Ok(report) if json => report.json(keep),
            Ok(report) => report.text(keep, Paint::for_stdout()),
            Err(error) if json => json_for_error(&format!("{error:#}")),
            Err(_) => String::new(),
        };
        match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            written => written.context("standard output")?,
        }
        Ok(report?.passed())
    }

    fn report(&self) -> Result<Report> {
        supervise()?;
        let progress = Progress::default();
        progress.start("finding the format".into());
        progress.count_run();
        let Discovery { runners, missing, dialect, reason } =
            discover(self.folder, &self.options.dialects()?, self.timeout)?;
        // Ours are not under test, so a short limit for theirs is not for them.
        let reference = self.reference.map(|ours| (ours, Sandbox::new(Duration::from_secs(300))));
        let programs = runners.into_iter().map(|runner| {
            examine(Subject { runner, dialect, reference, progress: &progress, tried: Vec::new() })
        });
        let title = format!("Format: {dialect}, {reason}");
        Ok(Report { title, missing, programs: programs.collect::<Result<_>>()? })
    }
}
