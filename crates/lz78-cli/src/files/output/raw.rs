//! The unbuffered layer of an output, which makes the `write` calls.

use std::fs::File;
use std::io::{self, Write};

use crate::report::{DisplayName, progress};
use crate::sys::Blocking;

/// A writer that updates the progress bar, and adds the file's name to errors.
pub(super) struct RawOutput {
    pub(super) name: DisplayName,
    pub(super) file: File,
}

impl Write for RawOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::tick();
        Blocking(&self.file).write(bytes).map_err(|error| self.name.attach_to(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
