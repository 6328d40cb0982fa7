//! One output: a descriptor that is written directly, or a file that appears whole.

mod access;
mod acl;
mod attributes;
mod in_place;
mod options;
mod raw;
mod staged;
mod target;

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use lz78_bitio::BlockWriter;

use crate::files::fd;
use crate::report::name::{Name, Place};
pub(crate) use attributes::{Attributes, Inheritance, Permissions};
pub(crate) use options::Settings;
use raw::Sink;
use staged::Staged;
use target::Kind;
pub(crate) use target::Target;

/// The most of a standard output that waits in memory for its turn.
pub(crate) const MOST_HELD: usize = 8 << 20;

/// Dropped without a [`commit`](Sealed::commit), it leaves a regular file's path as it was.
pub(crate) struct Output {
    blocks: BlockWriter<Sink>,
    route: Route,
    is_empty: bool,
}

enum Route {
    Direct,
    Stdout(Box<Settings>),
    /// Standard output, which others have yet to write.
    Held(Box<Settings>, Vec<u8>),
    Staged(Box<Staged>),
}

impl Output {
    pub(crate) fn create(target: Target, settings: Settings) -> io::Result<Self> {
        let Target { name, kind } = target;
        let (block_size, permissions) = (settings.block_size, settings.attributes.permissions);
        let (sink, route) = match kind {
            Kind::Direct(file) => (Sink { name, file }, Route::Direct),
            Kind::Stdout(file) if settings.is_ahead => {
                (Sink { name, file }, Route::Held(settings.into(), Vec::new()))
            }
            Kind::Stdout(file) => (Sink { name, file }, Route::Stdout(settings.into())),
            Kind::Regular(destination) => Staged::create(name.clone(), *destination, settings)
                .map(|(sink, staged)| (sink, Route::Staged(staged.into())))
                .map_err(|error| name.blame(error))?,
        };
        let blocks = BlockWriter::with_size(sink, block_size);
        let mut output = Self { blocks, route, is_empty: true };
        output.restrict(permissions);
        Ok(output)
    }

    /// Takes `permissions` in place of those that it has, which may be wider.
    pub(crate) fn restrict(&mut self, permissions: Permissions) {
        match &mut self.route {
            Route::Direct => {}
            Route::Staged(staged) => staged.settings.attributes.permissions = permissions,
            Route::Held(settings, _) => settings.attributes.permissions = permissions,
            Route::Stdout(settings) => {
                let Settings { attributes, console, .. } = &mut **settings;
                attributes.permissions = permissions;
                if let Err(complaint) = attributes.restrict_stdout(&self.blocks.get_ref().file) {
                    console.warn(&Name::STDOUT, complaint);
                }
            }
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.is_empty
    }

    /// Ends the writing.
    pub(crate) fn seal(self) -> io::Result<Sealed> {
        if let Route::Held(settings, bytes) = self.route {
            return Ok(Sealed::Held(settings, bytes));
        }
        let Sink { name, file } = self.blocks.finish()?;
        match self.route {
            Route::Staged(staged) => staged.seal(file).map(Sealed::Staged),
            _ => fd::close(file).map(|()| Sealed::Nothing).map_err(|error| name.blame(error)),
        }
    }

    /// Gives up on damaged input. A descriptor gets all that came before the damage, since it
    /// may have a part of that already.
    pub(crate) fn abandon(self) {
        if matches!(self.route, Route::Direct | Route::Stdout(_)) {
            let _ = self.blocks.finish();
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_empty &= bytes.is_empty();
        match &mut self.route {
            Route::Held(_, held) if held.len() + bytes.len() > MOST_HELD => {
                Err(ErrorKind::OutOfMemory.into())
            }
            Route::Held(_, held) => held.write(bytes),
            _ => self.blocks.write(bytes),
        }
    }

    /// Does nothing, so that only the last write can be a part of a block.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What has yet to appear of an output that is whole.
pub(crate) enum Sealed {
    Nothing,
    Held(Box<Settings>, Vec<u8>),
    Staged(Box<Staged>),
}

impl Sealed {
    /// The path at which a regular file will appear.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Staged(staged) => Some(&staged.destination.path),
            Self::Nothing | Self::Held(..) => None,
        }
    }

    /// Whether the same still stands in the output's place.
    pub(crate) fn is_current(&self) -> bool {
        match self {
            Self::Staged(staged) => staged.destination.is_unchanged(),
            Self::Nothing | Self::Held(..) => true,
        }
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        match self {
            Self::Nothing => Ok(()),
            Self::Staged(staged) => staged.commit(),
            Self::Held(settings, bytes) => {
                let settings = Settings { is_ahead: false, ..*settings };
                let mut output = Output::create(Target::named(Place::Standard)?, settings)?;
                output.write_all(&bytes)?;
                output.seal()?.commit()
            }
        }
    }
}
