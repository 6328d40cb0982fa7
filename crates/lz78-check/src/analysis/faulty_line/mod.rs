//! Finds the line of the user's C sources at which a failure begins.
//!
//! The failing input is run through a build with sanitizers. Many programs get harmless reports on
//! every input, so a report counts only if inputs that pass do not give it too.

mod hang;
mod message;
mod sanitizer;

use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use nix::libc::SIGABRT;

pub(super) use self::message::line_of_message;
use self::sanitizer::{Frame, SanitizerReport, Severity};
use crate::run::rebuild::{Checks, SanitizedBuild};
use crate::run::sandbox::Failure;
use crate::run::sources::{SourceLine, Sources};
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// The number of lines that are shown besides the faulty one.
const MAX_RELATED_LINES: usize = 2;

pub(crate) struct FaultyLine {
    pub(crate) line: SourceLine,
    pub(crate) evidence: Evidence,
    /// What goes wrong on that line.
    pub(crate) sentence: String,
    /// Other lines that matter, each after a label such as `called from`.
    pub(crate) related: Vec<(&'static str, SourceLine)>,
}

/// How a line is tied to the failure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evidence {
    /// The line does something wrong on the failing input, and not on passing ones.
    Cause,
    /// The program crashes, hangs or gives up here, perhaps because of an earlier mistake.
    Stop,
    /// The line has a bug, but it is not known whether this failure comes from it.
    Unconfirmed,
}

/// Finds faulty lines in the programs of one folder. It builds them when they are first needed.
pub(crate) struct LineFinder<'a> {
    sources: &'a Sources,
    programs: Vec<&'static str>,
    /// Each build that has been tried. An error says why it failed.
    builds: Vec<(Checks, Result<Rc<SanitizedBuild>, String>)>,
}

impl<'a> LineFinder<'a> {
    pub(crate) fn new(sources: &'a Sources, programs: Vec<&'static str>) -> Self {
        Self { sources, programs, builds: Vec::new() }
    }

    /// Returns why the programs could not be rebuilt, and what to do about it.
    pub(crate) fn build_problem(&self) -> Option<&str> {
        self.builds.first()?.1.as_ref().err().map(String::as_str)
    }

    pub(super) fn find(&mut self, tester: &Tester, failed: &Trial) -> Result<Option<FaultyLine>> {
        // A second build is not worth its time for an input of many megabytes.
        let second = (failed.original().len() < 1 << 20).then_some(Checks::Uninitialized);
        for checks in [Checks::MemoryAndArithmetic].into_iter().chain(second) {
            let Some(build) = self.build(tester, checks)? else { break };
            let search = Search { tester, checks, build: &build, sources: self.sources };
            if let Some(line) = search.find(failed)? {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    fn build(&mut self, tester: &Tester, checks: Checks) -> Result<Option<Rc<SanitizedBuild>>> {
        if let Some((_, build)) = self.builds.iter().find(|(built, _)| *built == checks) {
            return Ok(build.clone().ok());
        }
        tester.progress.show_step("rebuilding a copy with sanitizers");
        let build = tester
            .budget
            .charge_for(|| SanitizedBuild::new(self.sources, &self.programs, checks))?
            .map(Rc::new);
        self.builds.push((checks, build.clone()));
        Ok(build.ok())
    }
}

/// The search for one program's faulty line in one build.
struct Search<'a> {
    tester: &'a Tester<'a>,
    checks: Checks,
    build: &'a SanitizedBuild,
    sources: &'a Sources,
}

impl Search<'_> {
    fn find(&self, failed: &Trial) -> Result<Option<FaultyLine>> {
        let hangs =
            matches!(failed.failure, Some(Failure::Timeout(_) | Failure::TooMuchOutput { .. }));
        let mut reports = self.reports(failed, self.time_limit(failed, hangs))?;
        let aborted = reports.pop_if(|report| report.severity == Severity::Aborted);
        let is_compared = self.drop_harmless(&mut reports, failed)?;
        let crashed = matches!(failed.failure, Some(Failure::Crash { .. }));
        let aborts = matches!(failed.failure, Some(Failure::Crash { signal: SIGABRT }));
        let aborted = match aborted {
            // A bug that may not matter says less about a hang than the loop does.
            Some(report) if hangs && (reports.is_empty() || !is_compared) => {
                return self.find_endless_loop(failed, report.stack);
            }
            // Unless the user's own build aborts too, the signal was ours.
            report => report.filter(|_| aborts),
        };
        reports.extend(aborted);

        // The first error is the cause, and the last is what the user sees of it.
        let (Some(first), Some(last)) = (reports.first(), reports.last()) else { return Ok(None) };
        // A program with several bugs can crash in one way with sanitizers, and in another without.
        let is_same_crash = match last.severity {
            Severity::Aborted => true,
            Severity::Fatal => crashed && (!aborts || last.is_invalid_free),
            Severity::Suspicious | Severity::Bug => false,
        };
        let crashes_elsewhere = is_same_crash && last.stack[0] != first.stack[0];
        let evidence = match first.severity {
            Severity::Fatal | Severity::Aborted if is_same_crash => Evidence::Stop,
            Severity::Fatal if crashed => Evidence::Unconfirmed,
            _ if is_compared || (crashed && !crashes_elsewhere) => Evidence::Cause,
            _ => Evidence::Unconfirmed,
        };
        let Some(mut found) = self.describe(first, evidence) else { return Ok(None) };
        if let Some(line) = self.line(&last.stack[0]).filter(|_| crashes_elsewhere) {
            found.related.insert(0, ("crashes at", line));
            found.related.truncate(MAX_RELATED_LINES);
        }
        if first.severity == Severity::Aborted && found.line.text.contains("assert") {
            found.sentence = "This assertion fails.".into();
        }
        if found.sentence.contains("NULL") && first.stack[0].function == "word_append_sym" {
            found.sentence += " The table has no word for the code that read_pair returned.";
        }
        Ok(Some(found))
    }

    /// Returns the CPU time for a run of the rebuilt program, which is several times slower.
    fn time_limit(&self, trial: &Trial, hangs: bool) -> Duration {
        let expected = self.tester.runner.expected_time(trial.original().len());
        let margin = Duration::from_millis(if hangs { 400 } else { 2000 });
        margin + (10 * expected).min(Duration::from_secs(4))
    }

    fn reports(&self, trial: &Trial, limit: Duration) -> Result<Vec<SanitizerReport>> {
        self.tester.progress.count_run();
        let log =
            self.tester.budget.charge_for(|| self.build.run(&self.tester.runner, trial, limit))?;
        let own_path = |path: &str| {
            self.build.relative_path(path).filter(|path| !self.sources.lines(path).is_empty())
        };
        let mut reports = sanitizer::parse(&log, own_path);
        if self.checks == Checks::Uninitialized && self.sources.has_library() {
            // Whatever a prebuilt library stores in a variable or a buffer looks uninitialized.
            reports.retain(|report| report.origin.is_some() && report.severity == Severity::Bug);
        }
        Ok(reports)
    }

    /// Removes the reports that passing inputs give too, and returns whether any input but the
    /// empty one passes. Reports that correct programs can give are also removed, unless a passing
    /// input is varied enough to run most of the program.
    fn drop_harmless(&self, reports: &mut Vec<SanitizerReport>, failed: &Trial) -> Result<bool> {
        const MIN_DISTINCT_BYTES: usize = 8;
        let len = failed.original().len();
        // An overrun or a bad shift often does no harm at first, by luck. So a passing input of
        // nearly the same length does not clear a report that is always a bug.
        let is_near = |trial: &Trial| (len / 2 + 1..2 * len).contains(&trial.original().len());
        let mut controls = self.passing_controls(len, |trial| !is_near(trial));
        controls.extend(self.passing_controls(len, is_near).into_iter().take(1));
        let most_bytes =
            controls.iter().map(|control| control.stats().alphabet.len()).max().unwrap_or(0);
        reports.retain(|report| {
            most_bytes >= MIN_DISTINCT_BYTES || report.severity != Severity::Suspicious
        });
        for control in controls {
            let may_drop = |report: &SanitizerReport| {
                !is_near(control) || report.severity == Severity::Suspicious
            };
            if reports.iter().any(may_drop) {
                let harmless = self.reports(control, self.time_limit(control, false))?;
                let is_harmless = |report: &SanitizerReport| {
                    harmless.iter().any(|other| other.stack[0] == report.stack[0])
                };
                reports.retain(|report| !(may_drop(report) && is_harmless(report)));
            }
        }
        Ok(most_bytes > 0)
    }

    /// Returns passing trials that satisfy `filter`, and run much of the same code as a failing
    /// input of `len` bytes: the nearest in length, the one with the most byte values, and the
    /// longest.
    fn passing_controls(&self, len: usize, filter: impl Fn(&Trial) -> bool) -> Vec<&Trial> {
        let max_len = (2 * len).clamp(10_000, 140_000);
        let history = self.tester.history.iter().map(Rc::as_ref);
        let passed =
            Vec::from_iter(history.filter(|trial| {
                trial.passed() && trial.original().len() <= max_len && filter(trial)
            }));
        let mut controls: Vec<&Trial> = Vec::new();
        controls.extend(passed.iter().min_by_key(|trial| trial.original().len().abs_diff(len)));
        controls.extend(passed.iter().max_by_key(|trial| trial.stats().alphabet.len()));
        controls.extend(passed.iter().max_by_key(|trial| trial.original().len()));
        controls.dedup_by(|a, b| std::ptr::eq(*a, *b));
        controls
    }

    fn line(&self, frame: &Frame) -> Option<SourceLine> {
        self.sources.line(&frame.path, frame.line)
    }

    fn describe(&self, report: &SanitizerReport, evidence: Evidence) -> Option<FaultyLine> {
        let mut stack = report.stack.clone();
        // Recursion repeats the same few calls.
        stack.dedup_by(|a, b| a.function == b.function);
        let origin = report.origin.iter().map(|(verb, frame)| (*verb, frame));
        let callers = stack[1..].iter().map(|frame| ("called from", frame));
        let related =
            origin.chain(callers).filter_map(|(label, frame)| Some((label, self.line(frame)?)));
        Some(FaultyLine {
            line: self.line(&stack[0])?,
            evidence,
            sentence: report.sentence.clone(),
            related: related.take(MAX_RELATED_LINES).collect(),
        })
    }
}
