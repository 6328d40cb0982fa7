//! Writes a regular file so that it appears complete or not at all.
//!
//! The data goes to a temporary file in the destination's directory, which is then renamed. If the
//! directory does not allow that, and the user named the file with `-o`, the complete data is
//! copied over the old file instead.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind};

use log::debug;
use nix::fcntl::OFlag;

use super::in_place;
use super::options::OutputOptions;
use super::raw::RawOutput;
use super::target::{Destination, IfExists, already_exists, directory_of};
use crate::files::fd;
use crate::files::temporary::{TempPath, create_spool_file};
use crate::report::{DisplayName, cannot, error_text};
use crate::sys::SignalGuard;

/// How an error message describes the output after a failure to sync.
const NOT_WRITTEN: &str = "not written";
const NOT_SYNCED: &str = "written but may not survive a crash";

/// A regular output file that has not yet reached its destination.
pub(crate) struct StagedFile {
    name: DisplayName,
    pub(super) destination: Destination,
    pub(super) options: OutputOptions,
    /// `None` if the directory is not writable, and the data is in a spool file.
    temporary: Option<TempPath>,
    /// The destination's directory, if it has to be synced.
    directory: Option<File>,
    /// The finished data, kept open in case it has to be copied in place.
    data: Option<File>,
    /// The attributes that could not be set. These are not errors, as some file systems have no
    /// modes or times.
    warnings: Vec<String>,
}

impl StagedFile {
    /// Creates the temporary file, and returns it together with the state needed to commit it.
    pub(super) fn create(
        name: DisplayName,
        destination: Destination,
        options: OutputOptions,
    ) -> io::Result<(RawOutput, Self)> {
        let mode = options.attributes.initial_mode(destination.existing.is_some());
        let guard = if options.is_quick { SignalGuard::delay() } else { SignalGuard::install() };
        let parent = directory_of(&destination.path);
        let (raw, temporary) = match TempPath::create(parent, mode, guard) {
            Ok((file, temporary)) => (RawOutput { name: name.clone(), file }, Some(temporary)),
            Err(error) if should_overwrite_instead(&destination, &error) => {
                // If the file is not writable either, fail before doing the work.
                fd::open(&destination.path, OFlag::O_WRONLY)?;
                let name = DisplayName::of_spool_file();
                let file = create_spool_file().map_err(|error| name.attach_to(error))?;
                (RawOutput { name, file }, None)
            }
            Err(error) => return Err(error),
        };
        // Open the directory now, so that a failure to open it leaves the old output intact.
        let syncs_directory = options.input_to_remove.is_some() && temporary.is_some();
        let directory = syncs_directory.then(|| fd::open(parent, OFlag::O_RDONLY)).transpose();
        let directory = directory.map_err(|error| {
            sync_error(&options, cannot("open its directory to sync it", &error), NOT_WRITTEN)
        })?;
        let (data, warnings) = (None, Vec::new());
        Ok((raw, Self { name, destination, options, temporary, directory, data, warnings }))
    }

    /// Takes the completely written `data`, and does everything short of touching the destination.
    pub(super) fn finish(mut self: Box<Self>, data: File) -> io::Result<Box<Self>> {
        if self.temporary.is_none() {
            self.data = Some(data);
            return Ok(self);
        }
        if self.destination.if_exists == IfExists::ReplaceOrOverwrite {
            self.data = Some(data.try_clone().map_err(|error| self.name.attach_to(error))?);
        }
        self.finalize(data, NOT_WRITTEN).map_err(|error| self.name.attach_to(error))?;
        Ok(self)
    }

    /// Moves the data to the destination.
    pub(super) fn commit(mut self) -> io::Result<()> {
        self.move_to_destination().map_err(|error| self.name.attach_to(error))
    }

    fn move_to_destination(&mut self) -> io::Result<()> {
        if !self.try_rename()?
            && let Some(data) = self.data.take()
        {
            self.overwrite(data)?;
        }
        for warning in &self.warnings {
            self.options.console.warn(&self.name, warning);
        }
        match self.directory.as_ref().map(fd::sync) {
            Some(Err(error)) if !fd::is_unsupported(&error) => {
                Err(sync_error(&self.options, cannot("sync its directory", &error), NOT_SYNCED))
            }
            _ => Ok(()),
        }
    }

    /// Renames the temporary file. Returns `false` if the data has to be copied in place instead.
    fn try_rename(&mut self) -> io::Result<bool> {
        let Some(temporary) = self.temporary.take() else { return Ok(false) };
        let Destination { path, if_exists, .. } = &self.destination;
        debug!("{}: renaming into place", self.name);
        let may_replace = *if_exists != IfExists::Fail;
        match if may_replace { temporary.rename(path) } else { temporary.rename_no_replace(path) } {
            Ok(()) => Ok(true),
            Err(error) if !may_replace && error.kind() == ErrorKind::AlreadyExists => {
                Err(already_exists())
            }
            // The directory is sticky, or the file is a mount point.
            Err(error) if should_overwrite_instead(&self.destination, &error) => Ok(false),
            Err(error) => Err(error),
        }
    }

    fn overwrite(&mut self, data: File) -> io::Result<()> {
        debug!("{}: copying in place", self.name);
        let file = fd::open(&self.destination.path, OFlag::O_WRONLY)?;
        SignalGuard::delay().critical_section(|_| {
            let OutputOptions { ref attributes, block_size, .. } = self.options;
            let file = in_place::overwrite(file, data, attributes, block_size)?;
            self.finalize(file, NOT_SYNCED)
        })
    }

    /// Sets the attributes of `file`, syncs it for `--rm`, and closes it.
    fn finalize(&mut self, file: File, state_if_sync_fails: &str) -> io::Result<()> {
        self.warnings = self.options.attributes.apply(&file, &self.destination);
        if self.options.input_to_remove.is_some() {
            fd::sync(&file).map_err(|error| {
                let failure = format!("{} on syncing it", error_text(&error));
                sync_error(&self.options, failure, state_if_sync_fails)
            })?;
        }
        fd::close(file)
    }
}

/// Builds the error for a failed sync, which also says what became of the output and the input.
fn sync_error(options: &OutputOptions, failure: impl Display, output_state: &str) -> io::Error {
    let kept = options.input_to_remove.as_ref().map(|input| format!(", and {input} is kept"));
    io::Error::other(format!("{failure}; it is {output_state}{}", kept.unwrap_or_default()))
}

/// Whether to overwrite the existing file, after changing its directory failed with `error`.
fn should_overwrite_instead(destination: &Destination, error: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    destination.if_exists == IfExists::ReplaceOrOverwrite
        && matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}
