//! Presents the results: as text for a terminal, as JSON for Gradescope, and as saved files.
//!
//! The text has one section for each [`group`] of failures, followed by the [`summary`].

mod group;
mod json;
mod page;
mod saved_files;
mod style;
mod summary;

use std::path::Path;

pub(crate) use self::json::json_for_error;
pub(crate) use self::style::Style;
use crate::analysis::ProgramResults;

pub(crate) struct Report {
    /// The line that says which format was tested, and how it was chosen.
    pub(crate) title: String,
    /// The name of the encoder or decoder, if only the other one was found.
    pub(crate) missing: Option<&'static str>,
    pub(crate) programs: Vec<ProgramResults>,
}

impl Report {
    pub(crate) fn passed(&self) -> bool {
        self.programs
            .iter()
            .flat_map(|program| &program.scores)
            .all(|score| score.passed == score.cases)
    }

    /// Saves each group's files under `keep`, and returns the report as text.
    pub(crate) fn text(&self, keep: &Path, style: Style) -> String {
        let groups =
            self.programs.iter().flat_map(|program| group::describe_all(program, keep, style));
        groups.chain([self.summary(style)]).collect::<Vec<_>>().join("\n")
    }

    /// Saves each group's files under `keep`, and returns the report as Gradescope's JSON.
    pub(crate) fn json(&self, keep: &Path) -> String {
        json::results(&self.programs, &self.summary(Style::Plain), keep)
    }

    fn summary(&self, style: Style) -> String {
        summary::summary(&self.title, self.missing, &self.programs, style)
    }
}
