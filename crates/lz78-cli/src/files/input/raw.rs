//! The descriptor under an input's blocks.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::Arc;

use crate::files::fd::Blocking;
use crate::report::name::Name;
use crate::report::progress;

/// A file seen from `start` on: standard input may arrive with a part already read.
#[derive(Clone)]
pub(super) struct Source {
    pub(super) name: Name,
    pub(super) start: u64,
    file: Arc<File>,
    position: u64,
}

impl Source {
    pub(super) fn new(name: Name, file: Arc<File>, start: u64) -> Self {
        Self { name, start, file, position: 0 }
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = Blocking(&self.file).read(buffer).map_err(|error| self.name.blame(error))?;
        self.position += count as u64;
        progress::reach(self.position);
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let to = match to {
            SeekFrom::Start(position) => SeekFrom::Start(position.saturating_add(self.start)),
            relative => relative,
        };
        self.position = (self.file.seek(to))
            .and_then(|offset| offset.checked_sub(self.start).ok_or(ErrorKind::InvalidInput.into()))
            .map_err(|error| self.name.blame(error))?;
        progress::reach(self.position);
        Ok(self.position)
    }
}
