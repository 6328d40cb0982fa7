//! `--rm`: removes an input once its output is on disk.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;

use super::job::Job;
use crate::files::input::OpenedFile;
use crate::report::cannot;

/// The mode bits that an output never gets.
const SPECIAL_BITS: [(u32, &str); 3] =
    [(0o4000, "set-user-ID"), (0o2000, "set-group-ID"), (0o1000, "sticky")];

impl Job<'_> {
    /// Removes the input if `--rm` was given. Call this only after committing the output.
    ///
    /// `stored_mode` is the original's mode, if the input is a compressed file that stores it.
    pub(crate) fn remove_input_if_requested(
        &self,
        input: &OpenedFile,
        stored_mode: Option<u16>,
    ) -> io::Result<()> {
        let Some(path) = self.input.path().filter(|_| self.args.rm) else { return Ok(()) };
        let not_removed = |error: io::Error| {
            let failure = cannot("remove it", &error);
            io::Error::other(format!("{failure}; it is kept, and the output is complete"))
        };
        let metadata = path.symlink_metadata().map_err(not_removed)?;
        if !input.matches(&metadata) {
            return Err(not_removed(io::Error::other("it has changed since it was read")));
        }
        fs::remove_file(path).map_err(not_removed)?;

        let warn = |message: &str| self.console.warn(&self.input_name(), message);
        if metadata.nlink() > 1 {
            warn("removed, but its data remains under other hard links");
        }
        let mode = metadata.mode() | stored_mode.map_or(0, u32::from);
        for (_, name) in SPECIAL_BITS.into_iter().filter(|(bit, _)| mode & bit != 0) {
            warn(&format!("removed, but the output does not get the {name} bit"));
        }
        Ok(())
    }
}
