//! The result of a job that is finished but not yet committed.

use std::io;
use std::path::Path;

use crate::files::input::{InputFile, OpenedFile};
use crate::files::output::PendingOutput;

/// A job's complete but still invisible output, with a value such as its statistics. Dropping it
/// discards the output.
pub(crate) struct PendingResult<T> {
    input: OpenedFile,
    output: PendingOutput,
    value: T,
}

impl<T> PendingResult<T> {
    pub(crate) fn new(input: InputFile, output: PendingOutput, value: T) -> Self {
        Self { input: input.opened().clone(), output, value }
    }

    /// Whether running the job again on `input_path` would find the same input and destination.
    ///
    /// This compares files and not paths, because different paths can name the same file.
    pub(super) fn is_up_to_date(&self, input_path: &Path) -> bool {
        input_path.symlink_metadata().is_ok_and(|now| self.input.matches(&now))
            && self.output.is_destination_unchanged()
    }

    /// Returns the path at which the output will appear, if it is a regular file.
    pub(super) fn output_path(&self) -> Option<&Path> {
        self.output.path()
    }

    /// Makes the output visible, and returns the input that was read and the job's value.
    pub(crate) fn commit(self) -> io::Result<(OpenedFile, T)> {
        self.output.commit()?;
        Ok((self.input, self.value))
    }
}
