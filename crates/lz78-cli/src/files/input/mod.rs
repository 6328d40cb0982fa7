//! One input: a file or a pipe, read in blocks or mapped.

mod mapped;
mod opened;
mod raw;

use std::fs::{File, Metadata};
use std::io::{self, BufRead, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::MetadataExt;

use log::debug;
use lz78_bitio::{BlockReader, BlockSize, BlockWriter};
use nix::errno::Errno;
use nix::fcntl::OFlag;

use crate::files::{fd, temporary};
use crate::report::name::{Name, Place};
use mapped::Mapped;
pub(crate) use opened::Identity;
use raw::Source;

/// Below this, a read costs less than setting up a map.
const WORTH_MAPPING: u64 = 1 << 20;

/// Positions count from where the input stood when it was opened. Errors name the file.
pub(crate) struct Input {
    name: Name,
    identity: Identity,
    block_size: BlockSize,
    blocks: BlockReader<Source>,
    /// Takes the place of `blocks` where it exists.
    mapped: Option<Mapped>,
    /// The bytes to expect, if the input can seek.
    length: Option<u64>,
    spooled: bool,
}

impl Input {
    pub(crate) fn open(place: Place, block_size: BlockSize) -> io::Result<Self> {
        let name = Name::of_source(place);
        let file = match place {
            Place::Standard => fd::duplicate(io::stdin()),
            Place::Path(path) => fd::open(path, OFlag::O_RDONLY),
        };
        file.and_then(|file| Self::new(name.clone(), file, block_size)).map_err(|e| name.blame(e))
    }

    fn new(name: Name, mut file: File, block_size: BlockSize) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Errno::EISDIR.into());
        }
        // The files of /proc state a size of 0, and are as fleeting as a pipe.
        let start = (metadata.is_file() && metadata.len() > 0).then(|| file.stream_position());
        let start = start.and_then(Result::ok);
        let length = start.map(|start| metadata.len().saturating_sub(start));
        debug!("{name}: mode {:o}, length {length:?}", metadata.mode());
        let identity = Identity { file: file.into(), metadata };
        let source = Source::new(name.clone(), identity.file.clone(), start.unwrap_or(0));
        let blocks = BlockReader::with_size(source, block_size);
        Ok(Self { name, identity, block_size, blocks, mapped: None, length, spooled: false })
    }

    /// Maps a large regular file, where the system allows it. Call it before reading.
    pub(crate) fn map(&mut self) {
        if let Some(length) = self.length.filter(|&length| length >= WORTH_MAPPING) {
            match Mapped::new(self.blocks.get_ref(), length) {
                Ok(mapped) => self.mapped = Some(mapped),
                Err(error) => debug!("cannot map {error}"),
            }
        }
    }

    /// Makes the input seekable, by copying a pipe to a private, unlinked file. Call it before
    /// consuming anything.
    pub(crate) fn spool(&mut self) -> io::Result<()> {
        self.spool_while(|_| Ok(()))
    }

    /// Like [`spool`](Self::spool), but gives up once `admit` refuses the length so far.
    pub(crate) fn spool_while(&mut self, admit: impl Fn(u64) -> io::Result<()>) -> io::Result<()> {
        if self.length.is_none() {
            let name = Name::of_spool();
            debug!("{}: spooling to a {name}", self.name);
            let (file, length) = self.copy_to_spool(admit).map_err(|error| name.blame(error))?;
            self.blocks =
                BlockReader::with_size(Source::new(name, file.into(), 0), self.block_size);
            (self.length, self.spooled) = (Some(length), true);
        }
        Ok(())
    }

    fn copy_to_spool(&mut self, admit: impl Fn(u64) -> io::Result<()>) -> io::Result<(File, u64)> {
        let (mut spool, mut total) =
            (BlockWriter::with_size(temporary::spool()?, self.block_size), 0);
        while let block @ [_, ..] = self.fill_buf()? {
            let length = block.len();
            spool.write_all(block)?;
            self.consume(length);
            total += length as u64;
            admit(total).map_err(|error| self.name.blame(error))?;
        }
        let mut file = spool.finish()?;
        file.rewind()?;
        Ok((file, total))
    }

    /// The whole input, if it ends within its first block. Call it before consuming anything.
    pub(crate) fn whole(&mut self) -> io::Result<Option<&[u8]>> {
        if self.mapped.is_some() {
            return Ok(None);
        }
        let block = self.blocks.fill_buf()?;
        Ok((block.len() < self.block_size.get()).then_some(block))
    }

    /// Fails if what was read may not be what the file holds.
    pub(crate) fn verify(&self) -> io::Result<()> {
        if self.metadata().is_file() && !self.spooled {
            let now = self.identity.file.metadata().map_err(|e| self.name.blame(e))?;
            if !self.identity.matches(&now) {
                return Err(self.name.error("the file changed while it was being read"));
            }
        }
        self.mapped.as_ref().map_or(Ok(()), Mapped::verify)
    }

    pub(crate) fn identity(&self) -> &Identity {
        &self.identity
    }

    pub(crate) fn into_identity(self) -> Identity {
        self.identity
    }

    pub(crate) fn name(&self) -> &Name {
        &self.name
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        &self.identity.metadata
    }

    /// The bytes to expect, if the input can seek.
    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    /// Whether it is a file so small that any codec is done with it in a moment.
    pub(crate) fn is_brief(&self) -> bool {
        self.length.is_some_and(|length| length <= 16 << 10)
    }

    pub(crate) fn is_terminal(&self) -> bool {
        !self.metadata().is_file() && self.blocks.get_ref().file().is_terminal()
    }

    fn reader(&mut self) -> &mut dyn Reader {
        match &mut self.mapped {
            Some(mapped) => mapped,
            None => &mut self.blocks,
        }
    }
}

trait Reader: BufRead + Seek {}

impl<R: BufRead + Seek> Reader for R {}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader().read(buffer)
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader().fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.reader().consume(count);
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader().seek(to)
    }
}
