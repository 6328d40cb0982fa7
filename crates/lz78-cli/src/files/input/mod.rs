//! Reads one input: a regular file, a pipe or a device.
//!
//! An input is read in blocks, or memory-mapped if it is a large regular file. Commands that need
//! to seek first copy a pipe to a temporary file, which is called *spooling*.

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

use super::temporary::create_spool_file;
use super::{FileArg, fd};
use crate::report::DisplayName;
use mapped::MappedReader;
pub(crate) use opened::OpenedFile;
use raw::RawInput;

/// For a smaller file, reading is faster than setting up a memory map.
const MIN_SIZE_TO_MAP: u64 = 1 << 20;

/// An open input. Position 0 is the file offset at which it was opened, and errors carry its name.
pub(crate) struct InputFile {
    name: DisplayName,
    opened: OpenedFile,
    block_size: BlockSize,
    blocks: BlockReader<RawInput>,
    /// If the file is mapped, this is used instead of `blocks`.
    mapped: Option<MappedReader>,
    /// The number of bytes to read, or `None` if the input cannot seek.
    size: Option<u64>,
    is_spooled: bool,
}

impl InputFile {
    pub(crate) fn open(input: FileArg, block_size: BlockSize) -> io::Result<Self> {
        let name = DisplayName::of_input(input.path());
        let file = match input {
            FileArg::Stdio => fd::duplicate(io::stdin()),
            FileArg::Path(path) => fd::open(path, OFlag::O_RDONLY),
        };
        file.and_then(|file| Self::new(name.clone(), file, block_size))
            .map_err(|error| name.attach_to(error))
    }

    fn new(name: DisplayName, mut file: File, block_size: BlockSize) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Errno::EISDIR.into());
        }
        // Files in /proc report a size of 0 and change between reads, so treat them like pipes.
        let has_size = metadata.is_file() && metadata.len() > 0;
        let start = has_size.then(|| file.stream_position().ok()).flatten();
        let size = start.map(|start| metadata.len().saturating_sub(start));
        debug!("{name}: mode {:o}, length {size:?}", metadata.mode());
        let opened = OpenedFile { file: file.into(), metadata };
        let raw = RawInput::new(name.clone(), opened.file.clone(), start.unwrap_or(0));
        let blocks = BlockReader::with_size(raw, block_size);
        Ok(Self { name, opened, block_size, blocks, mapped: None, size, is_spooled: false })
    }

    /// Maps the input if it is a large regular file and the system allows it. Call this before
    /// reading.
    pub(crate) fn try_map(&mut self) {
        if let Some(size) = self.size.filter(|&size| size >= MIN_SIZE_TO_MAP) {
            match MappedReader::new(self.blocks.get_ref(), size) {
                Ok(mapped) => self.mapped = Some(mapped),
                Err(error) => debug!("cannot map {error}"),
            }
        }
    }

    /// Spools the input if it cannot seek. Call this before consuming anything.
    pub(crate) fn make_seekable(&mut self) -> io::Result<()> {
        self.make_seekable_checking_size(|_| Ok(()))
    }

    /// Like [`make_seekable`](Self::make_seekable), but calls `check_size` with the running total
    /// after each block, and stops if that fails.
    pub(crate) fn make_seekable_checking_size(
        &mut self,
        check_size: impl Fn(u64) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.size.is_none() {
            let name = DisplayName::of_spool_file();
            debug!("{}: spooling to a {name}", self.name);
            let (file, size) = self.spool(check_size).map_err(|error| name.attach_to(error))?;
            let raw = RawInput::new(name, file.into(), 0);
            self.blocks = BlockReader::with_size(raw, self.block_size);
            self.size = Some(size);
            self.is_spooled = true;
        }
        Ok(())
    }

    /// Copies the input to a spool file, and returns that file, rewound, with its size.
    fn spool(&mut self, check_size: impl Fn(u64) -> io::Result<()>) -> io::Result<(File, u64)> {
        let mut writer = BlockWriter::with_size(create_spool_file()?, self.block_size);
        let mut size = 0;
        while let block @ [_, ..] = self.fill_buf()? {
            let len = block.len();
            writer.write_all(block)?;
            self.consume(len);
            size += len as u64;
            check_size(size).map_err(|error| self.name.attach_to(error))?;
        }
        let mut file = writer.finish()?;
        file.rewind()?;
        Ok((file, size))
    }

    /// Returns the whole input, without consuming it, if it is smaller than one block. Call this
    /// before consuming anything.
    pub(crate) fn peek_if_small(&mut self) -> io::Result<Option<&[u8]>> {
        if self.mapped.is_some() {
            return Ok(None);
        }
        let block = self.blocks.fill_buf()?;
        Ok((block.len() < self.block_size.get()).then_some(block))
    }

    /// Fails if the file has changed since it was opened, or if a mapped page was unreadable.
    pub(crate) fn check_unchanged(&self) -> io::Result<()> {
        if self.metadata().is_file() && !self.is_spooled {
            let now = self.opened.file.metadata().map_err(|error| self.name.attach_to(error))?;
            if !self.opened.matches(&now) {
                return Err(self.name.error("the file changed while it was being read"));
            }
        }
        self.mapped.as_ref().map_or(Ok(()), MappedReader::check_no_fault)
    }

    pub(crate) fn opened(&self) -> &OpenedFile {
        &self.opened
    }

    pub(crate) fn name(&self) -> &DisplayName {
        &self.name
    }

    /// Returns the metadata from when the input was opened.
    pub(crate) fn metadata(&self) -> &Metadata {
        &self.opened.metadata
    }

    /// Returns the number of bytes to read, or `None` if the input cannot seek.
    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// Whether the input is so small that any codec finishes it almost immediately.
    pub(crate) fn is_tiny(&self) -> bool {
        self.size.is_some_and(|size| size <= 16 << 10)
    }

    pub(crate) fn is_terminal(&self) -> bool {
        !self.metadata().is_file() && self.blocks.get_ref().file().is_terminal()
    }

    fn reader(&mut self) -> &mut dyn BufReadSeek {
        match &mut self.mapped {
            Some(mapped) => mapped,
            None => &mut self.blocks,
        }
    }
}

trait BufReadSeek: BufRead + Seek {}

impl<R: BufRead + Seek> BufReadSeek for R {}

impl Read for InputFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader().read(buffer)
    }
}

impl BufRead for InputFile {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader().fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.reader().consume(count);
    }
}

impl Seek for InputFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader().seek(to)
    }
}
