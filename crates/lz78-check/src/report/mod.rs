//! What is told of the findings: as text, as Gradescope's JSON, and as files to look at.

mod failure;
mod json;
mod keep;
mod page;
mod paint;
mod summary;

use std::path::Path;

pub(crate) use self::json::json_for_error;
pub(crate) use self::paint::Paint;
use crate::examine::Findings;

pub(crate) struct Report {
    /// What was tested, and as which format.
    pub(crate) title: String,
    /// The program of the pair that is not there.
    pub(crate) missing: Option<&'static str>,
    pub(crate) programs: Vec<Findings>,
}

impl Report {
    pub(crate) fn passed(&self) -> bool {
        self.programs.iter().flat_map(|it| &it.tallies).all(|tally| tally.passed == tally.cases)
    }

    /// Leaves the files of each group under `keep`, and gives the text for people.
    pub(crate) fn text(&self, keep: &Path, paint: Paint) -> String {
        let groups = self.programs.iter().flat_map(|it| failure::describe_all(it, keep, paint));
        groups.chain([self.summary(paint)]).collect::<Vec<_>>().join("\n")
    }

    /// The same for Gradescope.
    pub(crate) fn json(&self, keep: &Path) -> String {
        json::results(&self.programs, &self.summary(Paint::Plain), keep)
    }

    fn summary(&self, paint: Paint) -> String {
        summary::summary(&self.title, self.missing, &self.programs, paint)
    }
}
