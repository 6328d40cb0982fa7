//! One output: a descriptor that is written directly, or a file that appears whole.

mod attributes;
mod settings;
mod sink;
mod staged;
mod target;

use std::io::{self, Write};

use lz78_bitio::BlockWriter;

use crate::fd;
use crate::name::Name;
pub(crate) use attributes::{Attributes, Permissions};
pub(crate) use settings::Settings;
use sink::Sink;
use staged::Staged;
use target::Kind;
pub(crate) use target::Target;

/// Dropped without [`commit`](Self::commit), it leaves a regular file's path as it was.
pub(crate) struct Output {
    blocks: BlockWriter<Sink>,
    route: Route,
    is_empty: bool,
}

enum Route {
    Direct,
    Stdout(Box<Settings>),
    Staged(Box<Staged>),
}

impl Output {
    pub(crate) fn create(target: Target, settings: Settings) -> io::Result<Self> {
        let Target { name, kind } = target;
        let (block_size, permissions) = (settings.block_size, settings.attributes.permissions);
        let (sink, route) = match kind {
            Kind::Direct(file) => (Sink { name, file }, Route::Direct),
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

    pub(crate) fn commit(self) -> io::Result<()> {
        let Sink { name, file } = self.blocks.finish()?;
        match self.route {
            Route::Staged(staged) => staged.seal(file)?.commit(),
            _ => fd::close(file).map_err(|error| name.blame(error)),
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
        self.blocks.write(bytes)
    }

    /// Does nothing, so that only the last write can be a part of a block.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
