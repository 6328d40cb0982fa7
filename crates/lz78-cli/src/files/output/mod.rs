//! Writes one output.
//!
//! An output goes through three types:
//!
//! ```text
//! OutputTarget ─create─▶ OutputFile ─finish─▶ PendingOutput ─commit─▶ visible to others
//! (looked up)            (being written)      (complete)
//! ```
//!
//! A regular file is written under a temporary name and renamed by the commit, so dropping the
//! output at any earlier point leaves the old file intact. Pipes, devices and standard output are
//! written directly.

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

use super::{FileArg, fd};
use crate::report::DisplayName;
pub(crate) use attributes::{Attributes, Inheritance, Permissions};
pub(crate) use options::OutputOptions;
use raw::RawOutput;
use staged::StagedFile;
pub(crate) use target::OutputTarget;
use target::TargetKind;

/// The most bytes that a speculative job keeps in memory for standard output.
pub(crate) const MAX_BUFFERED_STDOUT: usize = 8 << 20;

/// An output that is being written, in whole blocks.
pub(crate) struct OutputFile {
    writer: BlockWriter<RawOutput>,
    delivery: Delivery,
    is_empty: bool,
}

/// How the data reaches its target.
enum Delivery {
    /// Straight to a device, FIFO or inherited descriptor.
    Direct,
    /// Straight to standard output, whose mode may be set too.
    Stdout(Box<OutputOptions>),
    /// To memory, because earlier inputs have yet to write to standard output.
    BufferedStdout(Box<OutputOptions>, Vec<u8>),
    /// To a temporary file.
    Staged(Box<StagedFile>),
}

impl OutputFile {
    pub(crate) fn create(target: OutputTarget, options: OutputOptions) -> io::Result<Self> {
        let OutputTarget { name, kind } = target;
        let (block_size, permissions) = (options.block_size, options.attributes.permissions);
        let (raw, delivery) = match kind {
            TargetKind::Direct(file) => (RawOutput { name, file }, Delivery::Direct),
            TargetKind::Stdout(file) if options.is_speculative => {
                (RawOutput { name, file }, Delivery::BufferedStdout(options.into(), Vec::new()))
            }
            TargetKind::Stdout(file) => {
                (RawOutput { name, file }, Delivery::Stdout(options.into()))
            }
            TargetKind::Regular(destination) => {
                let (raw, staged) = StagedFile::create(name.clone(), *destination, options)
                    .map_err(|error| name.attach_to(error))?;
                (raw, Delivery::Staged(staged.into()))
            }
        };
        let writer = BlockWriter::with_size(raw, block_size);
        let mut output = Self { writer, delivery, is_empty: true };
        output.set_permissions(permissions);
        Ok(output)
    }

    /// Changes the permissions that the output gets. Standard output gets them immediately.
    pub(crate) fn set_permissions(&mut self, permissions: Permissions) {
        match &mut self.delivery {
            Delivery::Direct => {}
            Delivery::Staged(staged) => staged.options.attributes.permissions = permissions,
            Delivery::BufferedStdout(options, _) => options.attributes.permissions = permissions,
            Delivery::Stdout(options) => {
                let OutputOptions { attributes, keeps_stdout_writable, console, .. } =
                    &mut **options;
                let stdout = &self.writer.get_ref().file;
                attributes.permissions = permissions;
                if let Err(warning) = attributes.restrict_stdout(stdout, *keeps_stdout_writable) {
                    console.warn(&DisplayName::STDOUT, warning);
                }
            }
        }
    }

    /// Whether nothing has been written yet.
    pub(crate) fn is_empty(&self) -> bool {
        self.is_empty
    }

    /// Writes the last block and closes the file.
    pub(crate) fn finish(self) -> io::Result<PendingOutput> {
        if let Delivery::BufferedStdout(options, bytes) = self.delivery {
            return Ok(PendingOutput::BufferedStdout(options, bytes));
        }
        let RawOutput { name, file } = self.writer.finish()?;
        if let Delivery::Staged(staged) = self.delivery {
            return staged.finish(file).map(PendingOutput::Staged);
        }
        fd::close(file).map_err(|error| name.attach_to(error))?;
        Ok(PendingOutput::Nothing)
    }

    /// Gives up after damaged input. A direct output may already have received part of the data,
    /// so it is sent everything that precedes the damage.
    pub(crate) fn abandon(self) {
        if matches!(self.delivery, Delivery::Direct | Delivery::Stdout(_)) {
            let _ = self.writer.finish();
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_empty &= bytes.is_empty();
        match &mut self.delivery {
            // The user never sees this error: a failed speculative job is run again, unbuffered.
            Delivery::BufferedStdout(_, buffer)
                if buffer.len() + bytes.len() > MAX_BUFFERED_STDOUT =>
            {
                Err(ErrorKind::OutOfMemory.into())
            }
            Delivery::BufferedStdout(_, buffer) => buffer.write(bytes),
            _ => self.writer.write(bytes),
        }
    }

    /// Does nothing, so that only the last write can be a partial block.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A complete output that is not yet visible.
pub(crate) enum PendingOutput {
    /// There is no output, or it was written directly.
    Nothing,
    BufferedStdout(Box<OutputOptions>, Vec<u8>),
    Staged(Box<StagedFile>),
}

impl PendingOutput {
    /// Returns the path at which the output will appear, if it is a regular file.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Staged(staged) => Some(&staged.destination.path),
            Self::Nothing | Self::BufferedStdout(..) => None,
        }
    }

    /// Whether the output's path still refers to the same file, or to none, as when it was created.
    pub(crate) fn is_destination_unchanged(&self) -> bool {
        match self {
            Self::Staged(staged) => staged.destination.is_unchanged(),
            Self::Nothing | Self::BufferedStdout(..) => true,
        }
    }

    /// Makes the output visible.
    pub(crate) fn commit(self) -> io::Result<()> {
        match self {
            Self::Nothing => Ok(()),
            Self::Staged(staged) => staged.commit(),
            Self::BufferedStdout(options, bytes) => {
                let options = OutputOptions { is_speculative: false, ..*options };
                let mut stdout = OutputFile::create(OutputTarget::named(FileArg::Stdio)?, options)?;
                stdout.write_all(&bytes)?;
                stdout.finish()?.commit()
            }
        }
    }
}
