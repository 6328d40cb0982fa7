//! The work on one input, done but not yet seen by anyone.

use std::io;
use std::path::Path;

use crate::files::input::{Identity, Input};
use crate::files::output::Sealed;

/// Dropping it leaves no trace.
pub(crate) struct Draft<T> {
    input: Identity,
    output: Sealed,
    /// What the codec returned.
    facts: T,
}

impl<T> Draft<T> {
    pub(crate) fn new(input: Input, output: Sealed, facts: T) -> Self {
        Self { input: input.into_identity(), output, facts }
    }

    /// Whether the work, begun now, would find the same input at `path` and the same in the
    /// output's place. It asks the file system, which alone knows what names mean the same.
    pub(crate) fn is_current(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok_and(|now| self.input.matches(&now))
            && self.output.is_current()
    }

    /// The path at which the output will appear, if it is a regular file.
    pub(crate) fn output_path(&self) -> Option<&Path> {
        self.output.path()
    }

    /// Lets the output appear.
    pub(crate) fn commit(self) -> io::Result<(Identity, T)> {
        self.output.commit()?;
        Ok((self.input, self.facts))
    }
}
