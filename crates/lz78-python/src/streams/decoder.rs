//! Decompresses a Python file from any position, on one thread or several.

use std::io::{self, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use lz78_core::io::SeekReader;
use lz78_core::{Format, Warning};

use super::parallel_decoder::ParallelDecoder;
use crate::adapters::file::PyFile;

/// The size of the buffer for bytes that a forward seek on a pipe skips.
const DISCARD_LEN: u64 = 64 << 10;

/// Reads the decompressed data by position, so a failed call leaves no position to restore.
///
/// It starts by reading the file strictly in order, which also works on a pipe. Seeking requires a
/// switch to random access, which always uses one thread.
pub(crate) struct FileDecoder {
    file: PyFile,
    max_size: u64,
    serial: SeekReader<PyFile>,
    /// Decodes instead of `serial` before the switch, if there are several threads.
    parallel: Option<ParallelDecoder>,
    /// How many bytes have been decoded in order. `None` after the switch to random access.
    sequential_len: Option<u64>,
}

impl FileDecoder {
    pub(crate) fn new(file: PyFile, max_size: u64, threads: NonZeroUsize) -> io::Result<Self> {
        let serial = SeekReader::lazy(file.clone()).max_size(max_size);
        let parallel =
            (threads.get() > 1).then(|| ParallelDecoder::new(file.clone(), max_size, threads));
        Ok(Self {
            file,
            max_size,
            serial,
            parallel: parallel.transpose()?,
            sequential_len: Some(0),
        })
    }

    /// Reads some of the bytes at `position`. Returns 0 only at or past the end.
    pub(super) fn read_at(&mut self, position: u64, destination: &mut [u8]) -> io::Result<usize> {
        let Some(decoded) = self.sequential_len.as_mut().filter(|len| **len <= position) else {
            // Either random access is enabled already, or `position` has been passed.
            self.enable_random_access()?;
            self.serial.seek(SeekFrom::Start(position))?;
            return self.serial.read(destination);
        };
        let decoder: &mut dyn Read = match &mut self.parallel {
            Some(parallel) => parallel,
            None => &mut self.serial,
        };
        let mut discard = Vec::new();
        while *decoded < position {
            discard.resize((position - *decoded).min(DISCARD_LEN) as usize, 0);
            match decoder.read(&mut discard)? {
                0 => return Ok(0),
                len => *decoded += len as u64,
            }
        }
        decoder.read(destination).inspect(|&len| *decoded += len as u64)
    }

    pub(super) fn has_random_access(&self) -> bool {
        self.sequential_len.is_none()
    }

    /// Switches to random access. From then on, each LZ78 epoch that has a checksum is verified
    /// before any of it is returned. After an error, reading in order can continue.
    pub(super) fn enable_random_access(&mut self) -> io::Result<()> {
        if self.has_random_access() {
            return Ok(());
        }
        if let Some(parallel) = &mut self.parallel {
            parallel.rewind_file()?;
            // An earlier attempt may have left `serial` with an outdated file position.
            self.serial = SeekReader::lazy(self.file.clone()).max_size(self.max_size);
        }
        // A lazy `SeekReader` loads the checksums at the first seek that changes its position.
        self.serial.seek(SeekFrom::Current(1))?;
        (self.parallel, self.sequential_len) = (None, None);
        Ok(())
    }

    /// Returns the size of the decompressed data. Random access must be enabled.
    pub(super) fn decompressed_len(&mut self) -> io::Result<u64> {
        self.serial.seek(SeekFrom::End(0))
    }

    /// Whether the file could have a checksum trailer, which `.Z` files never do.
    pub(super) fn may_have_checksums(&self) -> bool {
        self.serial.summary().header.is_none_or(|header| header.format != Format::Lzw)
    }

    /// The warning about the end of the file, once decoding has reached the end.
    pub(super) fn warning(&self) -> Option<Warning> {
        self.parallel.as_ref().map_or(self.serial.summary().warning, ParallelDecoder::warning)
    }
}
