//! A regular output file, which appears whole or not at all.

use std::fs::File;
use std::io::{self, ErrorKind, Seek};

use log::debug;
use lz78_bitio::{BlockReader, BlockWriter};
use nix::fcntl::OFlag;

use super::target::{Destination, directory_of};
use super::temporary::{Temporary, spool};
use super::{Attributes, Permissions, Settings, Sink};
use crate::name::Name;
use crate::{fd, sys};

/// The data goes to a temporary file beside the destination, which a rename then replaces. Where
/// the directory forbids that, an existing file is overwritten once all the data is at hand.
pub(super) struct Staged {
    name: Name,
    destination: Destination,
    settings: Settings,
    /// `None` if the data is in a spool.
    temporary: Option<Temporary>,
}

impl Staged {
    pub(super) fn create(
        name: Name,
        destination: Destination,
        settings: Settings,
    ) -> io::Result<(Sink, Self)> {
        let bits = settings.attributes.initial_bits(destination.existing.is_some());
        let (sink, temporary) = match Temporary::create(directory_of(&destination.path), bits) {
            Ok((file, temporary)) => (Sink { name: name.clone(), file }, Some(temporary)),
            Err(error) if destination.can_only_be_overwritten(&error) => {
                // Fail before the work if the file is not writable either.
                fd::open(&destination.path, OFlag::O_WRONLY)?;
                let name = Name::of_spool();
                (Sink { file: spool().map_err(|error| name.blame(error))?, name }, None)
            }
            Err(error) => return Err(error),
        };
        Ok((sink, Self { name, destination, settings, temporary }))
    }

    pub(super) fn set_permissions(&mut self, permissions: Permissions) {
        self.settings.attributes.permissions = permissions;
    }

    pub(super) fn commit(mut self, data: File) -> io::Result<()> {
        let Some(temporary) = self.temporary.take() else { return self.overwrite(data) };
        let Destination { path, existing, may_replace } = &self.destination;
        let mut attributes = self.settings.attributes;
        if let Some(existing) = existing {
            attributes.inherit(existing);
        }
        let spare = data.try_clone()?;
        self.finish(data, attributes)?;
        // Whatever can fail must do so while the old file is still there.
        let directory =
            self.settings.durable.then(|| fd::open(directory_of(path), OFlag::O_RDONLY));
        let directory = directory.transpose()?;
        debug!("{}: renaming into place", self.name);
        match temporary.rename(path, *may_replace) {
            Ok(()) => directory.map_or(Ok(()), |directory| directory.sync_all()),
            // A sticky directory, or a file that is a mount point.
            Err(error) if self.destination.can_only_be_overwritten(&error) => self.overwrite(spare),
            result => result,
        }
    }

    fn overwrite(&self, mut data: File) -> io::Result<()> {
        debug!("{}: copying in place", self.name);
        let Settings { attributes, block_size, .. } = self.settings;
        let file = fd::open(&self.destination.path, OFlag::O_WRONLY)?;
        data.rewind()?;
        sys::uninterrupted(|| {
            attributes.guard(&file)?;
            file.set_len(0)?;
            let mut blocks = BlockWriter::with_size(file, block_size);
            io::copy(&mut BlockReader::with_size(data, block_size), &mut blocks)?;
            self.finish(blocks.finish()?, attributes)
        })
    }

    fn finish(&self, file: File, attributes: Attributes) -> io::Result<()> {
        // Some file systems have no modes or times. The data is worth more than they are.
        if let Err(error) = attributes.apply(&file) {
            self.settings.console.warn(&self.name, error);
        }
        if self.settings.durable {
            file.sync_all()?;
        }
        fd::close(file)
    }
}

impl Destination {
    /// Whether `error`, from changing the directory, leaves writing into the file as a way.
    fn can_only_be_overwritten(&self, error: &io::Error) -> bool {
        use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
        self.existing.is_some()
            && matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
    }
}
