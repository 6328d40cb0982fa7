//! A regular output file, which appears whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind};

use log::debug;
use nix::fcntl::OFlag;

use super::in_place;
use super::options::Settings;
use super::raw::Sink;
use super::target::{Claim, Destination, already_exists, directory_of};
use crate::files::fd;
use crate::files::temporary::{Temporary, spool};
use crate::report::name::{Name, cannot, describe};
use crate::sys::Shield;

/// The data goes to a temporary file beside the destination, which a rename then replaces. Where
/// the directory forbids that, a file that the user named is overwritten once all is at hand.
pub(crate) struct Staged {
    name: Name,
    pub(super) destination: Destination,
    pub(super) settings: Settings,
    /// `None` if the data is in a spool.
    temporary: Option<Temporary>,
    /// The directory, if it is to be synced.
    directory: Option<File>,
    /// The whole data, if it may have to be copied in place.
    data: Option<File>,
    /// Some file systems have no modes or times. The data is worth more than they are.
    complaints: Vec<String>,
}

impl Staged {
    pub(super) fn create(
        name: Name,
        destination: Destination,
        settings: Settings,
    ) -> io::Result<(Sink, Self)> {
        let bits = settings.attributes.initial_mode(destination.existing.is_some());
        let shield = if settings.is_brief { Shield::brief() } else { Shield::lasting() };
        let parent = directory_of(&destination.path);
        let (sink, temporary) = match Temporary::create(parent, bits, shield) {
            Ok((file, temporary)) => (Sink { name: name.clone(), file }, Some(temporary)),
            Err(error) if can_only_overwrite(&destination, &error) => {
                // Fail before the work if the file is not writable either.
                fd::open(&destination.path, OFlag::O_WRONLY)?;
                let name = Name::of_spool();
                (Sink { file: spool().map_err(|error| name.blame(error))?, name }, None)
            }
            Err(error) => return Err(error),
        };
        // Whatever can fail must do so while the old file is still there.
        let syncs = settings.supersedes.is_some() && temporary.is_some();
        let directory = syncs.then(|| fd::open(parent, OFlag::O_RDONLY)).transpose();
        let directory = directory.map_err(|error| {
            not_durable(&settings, cannot("open its directory to sync it", &error), "not written")
        })?;
        let (data, complaints) = (None, Vec::new());
        Ok((sink, Self { name, destination, settings, temporary, directory, data, complaints }))
    }

    /// Does all that can be done without touching the destination.
    pub(super) fn seal(mut self: Box<Self>, data: File) -> io::Result<Box<Self>> {
        if self.temporary.is_none() {
            self.data = Some(data);
            return Ok(self);
        }
        let spare = (self.destination.claim == Claim::Overwrite).then(|| data.try_clone());
        self.data = spare.transpose().map_err(|error| self.name.blame(error))?;
        self.finish(data, "not written").map_err(|error| self.name.blame(error))?;
        Ok(self)
    }

    pub(super) fn commit(mut self) -> io::Result<()> {
        self.publish().map_err(|error| self.name.blame(error))
    }

    fn publish(&mut self) -> io::Result<()> {
        if !self.rename()?
            && let Some(data) = self.data.take()
        {
            self.overwrite(data)?;
        }
        for complaint in &self.complaints {
            self.settings.console.warn(&self.name, complaint);
        }
        match self.directory.as_ref().map(fd::sync) {
            Some(Err(error)) if !fd::is_unsupported(&error) => {
                Err(not_durable(&self.settings, cannot("sync its directory", &error), UNSYNCED))
            }
            _ => Ok(()),
        }
    }

    /// Returns false if the data has to be copied in place instead.
    fn rename(&mut self) -> io::Result<bool> {
        let Some(temporary) = self.temporary.take() else { return Ok(false) };
        let Destination { path, claim, .. } = &self.destination;
        debug!("{}: renaming into place", self.name);
        let spares = *claim == Claim::Spare;
        match if spares { temporary.rename_if_free(path) } else { temporary.rename(path) } {
            Ok(()) => Ok(true),
            Err(error) if spares && error.kind() == ErrorKind::AlreadyExists => {
                Err(already_exists())
            }
            // A sticky directory, or a file that is a mount point.
            Err(error) if can_only_overwrite(&self.destination, &error) => Ok(false),
            Err(error) => Err(error),
        }
    }

    fn overwrite(&mut self, data: File) -> io::Result<()> {
        debug!("{}: copying in place", self.name);
        let file = fd::open(&self.destination.path, OFlag::O_WRONLY)?;
        Shield::brief().uninterrupted(|_| {
            let Settings { ref attributes, block_size, .. } = self.settings;
            let file = in_place::overwrite(file, data, attributes, block_size)?;
            self.finish(file, UNSYNCED)
        })
    }

    /// `state` is that of the destination if the sync fails.
    fn finish(&mut self, file: File, state: &str) -> io::Result<()> {
        self.complaints = self.settings.attributes.apply(&file, &self.destination);
        if self.settings.supersedes.is_some() {
            fd::sync(&file).map_err(|error| {
                let failure = format!("{} on syncing it", describe(&error));
                not_durable(&self.settings, failure, state)
            })?;
        }
        fd::close(file)
    }
}

const UNSYNCED: &str = "written but may not survive a crash";

/// The failure of a step towards `--rm`, and what is on disk after it.
fn not_durable(settings: &Settings, failure: impl Display, state: &str) -> io::Error {
    let kept = settings.supersedes.as_ref().map(|source| format!(", and {source} is kept"));
    io::Error::other(format!("{failure}; it is {state}{}", kept.unwrap_or_default()))
}

/// Whether `error`, from changing the directory, leaves writing into the file as a way.
fn can_only_overwrite(destination: &Destination, error: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    destination.claim == Claim::Overwrite
        && matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}
