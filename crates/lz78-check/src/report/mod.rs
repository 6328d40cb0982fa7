//! Presents the results: as text for a terminal, as JSON for Gradescope, and as saved files.
//!
//! The text has one section for each [`group`] of failures, followed by the [`summary`].

mod group;
mod json;
mod page;
mod saved_files;
mod style;
mod summary;

pub(crate) use self::group::describe_group;
pub(crate) use self::json::json_for_error;
pub(crate) use self::saved_files::SavedFiles;
pub(crate) use self::style::{Style, wrap};
use crate::analysis::{Group, SuiteResults};
use crate::run::runner::Runner;

pub(crate) struct Report {
    /// The line that says which format was tested, and how it was chosen.
    pub(crate) title: String,
    /// The name of the encoder or decoder, if only the other one was found.
    pub(crate) missing: Option<&'static str>,
    pub(crate) programs: Vec<ProgramReport>,
    /// Why the sources could not be rebuilt with sanitizers, and what to do about it.
    pub(crate) build_problem: Option<String>,
    /// Whether the user pressed Ctrl-C, so that the results are incomplete.
    pub(crate) interrupted: bool,
}

/// Everything that the report says about one program.
pub(crate) struct ProgramReport {
    pub(crate) runner: Runner,
    pub(crate) results: SuiteResults,
    /// Each group with its full text.
    pub(crate) groups: Vec<(Group, String)>,
}

impl Report {
    pub(crate) fn passed(&self) -> bool {
        let mut scores = self.programs.iter().flat_map(|program| &program.results.scores);
        scores.all(|score| score.passed == score.cases)
    }

    pub(crate) fn summary(&self, style: Style) -> String {
        summary::summary(self, style)
    }

    /// Returns the whole report as Gradescope's JSON.
    pub(crate) fn json(&self) -> String {
        json::results(&self.programs, &self.summary(Style::Plain))
    }
}
