//! The unbuffered layer of an input, which makes the `read` and `lseek` calls.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::Arc;

use crate::report::{DisplayName, progress};
use crate::sys::Blocking;

/// A reader that updates the progress bar, and adds the file's name to errors.
#[derive(Clone)]
pub(super) struct RawInput {
    pub(super) name: DisplayName,
    /// The file offset that counts as position 0. Part of standard input may already be read.
    pub(super) start: u64,
    file: Arc<File>,
    position: u64,
}

impl RawInput {
    pub(super) fn new(name: DisplayName, file: Arc<File>, start: u64) -> Self {
        Self { name, start, file, position: 0 }
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }
}

impl Read for RawInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count =
            Blocking(&self.file).read(buffer).map_err(|error| self.name.attach_to(error))?;
        self.position += count as u64;
        progress::set_position(self.position);
        Ok(count)
    }
}

impl Seek for RawInput {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let to = match to {
            SeekFrom::Start(position) => SeekFrom::Start(position.saturating_add(self.start)),
            relative => relative,
        };
        self.position = (self.file.seek(to))
            .and_then(|offset| offset.checked_sub(self.start).ok_or(ErrorKind::InvalidInput.into()))
            .map_err(|error| self.name.attach_to(error))?;
        progress::set_position(self.position);
        Ok(self.position)
    }
}
