//! The descriptor under an output's blocks.

use std::fs::File;
use std::io::{self, Write};

use crate::files::fd::Blocking;
use crate::report::name::Name;
use crate::report::progress;

/// Errors name the file.
pub(super) struct Sink {
    pub(super) name: Name,
    pub(super) file: File,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::tick();
        Blocking(&self.file).write(bytes).map_err(|error| self.name.blame(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
