//! One output: a descriptor that is written directly, or a file that appears whole.

mod attributes;
mod staged;
mod target;
mod temporary;

use std::fs::File;
use std::io::{self, Write};

use lz78_bitio::{BlockSize, BlockWriter};
use nix::poll::PollFlags;

use crate::fd;
use crate::name::Name;
use crate::report::{Console, progress};
pub(crate) use attributes::{Attributes, Permissions};
use staged::Staged;
use target::Kind;
pub(crate) use target::Target;
pub(crate) use temporary::spool;

/// How an output is to be written.
pub(crate) struct Settings {
    pub(crate) attributes: Attributes,
    pub(crate) block_size: BlockSize,
    /// Sync the file and its directory entry, because the source is about to be removed.
    pub(crate) durable: bool,
    pub(crate) console: Console,
}

/// Dropped without [`commit`](Self::commit), it leaves a regular file's path as it was.
pub(crate) struct Output {
    name: Name,
    blocks: BlockWriter<Sink>,
    staged: Option<Staged>,
    /// If this is standard output, where to say that its bits cannot be set.
    stdout: Option<Console>,
    is_empty: bool,
}

impl Output {
    pub(crate) fn create(target: Target, settings: Settings) -> io::Result<Self> {
        let Target { name, kind } = target;
        let Settings { block_size, console, attributes, .. } = settings;
        let stdout = matches!(kind, Kind::Stdout(_)).then_some(console);
        let (sink, staged) = match kind {
            Kind::Stdout(file) | Kind::Direct(file) => (Sink { name: name.clone(), file }, None),
            Kind::Regular(destination) => {
                let (sink, staged) = Staged::create(name.clone(), *destination, settings)
                    .map_err(|error| name.blame(error))?;
                (sink, Some(staged))
            }
        };
        let blocks = BlockWriter::with_size(sink, block_size);
        let mut output = Self { name, blocks, staged, stdout, is_empty: true };
        output.restrict(attributes.permissions);
        Ok(output)
    }

    /// Takes `permissions` in place of those that it has, which may be wider.
    pub(crate) fn restrict(&mut self, permissions: Permissions) {
        if let Some(staged) = &mut self.staged {
            staged.set_permissions(permissions);
        } else if let Some(console) = self.stdout
            && let Err(error) = permissions.restrict_stdout(&self.blocks.get_ref().file)
        {
            console.warn(&self.name, error);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        let Sink { file, .. } = self.blocks.finish()?;
        match self.staged {
            Some(staged) => staged.commit(file),
            None => fd::close(file),
        }
        .map_err(|error| self.name.blame(error))
    }

    /// Gives up on damaged input. A descriptor gets all that came before the damage, since it
    /// may have a part of that already.
    pub(crate) fn abandon(self) {
        if self.staged.is_none() {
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

/// The descriptor under an output's blocks. Errors name the file.
struct Sink {
    name: Name,
    file: File,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::tick();
        fd::blocking(&self.file, PollFlags::POLLOUT, |mut file| file.write(bytes))
            .map_err(|error| self.name.blame(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
