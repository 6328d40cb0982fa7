//! A buffered writer that gives its output whole blocks.

use std::io::{self, ErrorKind, Write};
use std::{fmt, vec::Vec};

use crate::{AutoFinish, BlockSize};

/// Like a `BufWriter`, but always writes whole blocks. After a short or interrupted `write` it
/// sends the rest.
///
/// Only `flush` and [`finish`](Self::finish) write less than a block.
///
/// **Call one of those, or use [`auto_finish`](Self::auto_finish).** Unlike a `BufWriter`, this
/// writer loses its buffered bytes when it is dropped.
///
/// ```
/// use std::io::Write;
///
/// let mut writer = lz78_bitio::BlockWriter::new(Vec::new());
/// writer.write_all(b"abc")?;
/// assert_eq!(writer.get_ref(), b"");
/// assert_eq!(writer.finish()?, b"abc");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct BlockWriter<W> {
    inner: W,
    size: usize,
    block: Vec<u8>,
    /// How much of `block` has been written, so that a retry after an error repeats nothing.
    written: usize,
}

impl<W: Write> BlockWriter<W> {
    /// Writes to `inner` in blocks of the default size.
    pub fn new(inner: W) -> Self {
        Self::with_size(inner, BlockSize::default())
    }

    /// Writes to `inner` in blocks of `size`.
    pub fn with_size(inner: W, size: BlockSize) -> Self {
        Self { inner, size: size.get(), block: Vec::new(), written: 0 }
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The underlying writer. It has not received the buffered bytes yet.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Flushes, and returns the underlying writer. If the writer can fail with `WouldBlock`, first
    /// call `flush` until that succeeds, because this method cannot be retried.
    pub fn finish(mut self) -> io::Result<W> {
        self.flush()?;
        Ok(self.inner)
    }

    /// Returns a writer that flushes when it is dropped.
    pub fn auto_finish(self) -> AutoFinish<Self> {
        AutoFinish::new(self, Self::flush)
    }

    pub(crate) fn into_inner(self) -> W {
        self.inner
    }

    fn write_block(&mut self) -> io::Result<()> {
        while self.written < self.block.len() {
            self.written += write_some(&mut self.inner, &self.block[self.written..])?;
        }
        self.block.clear();
        self.written = 0;
        Ok(())
    }
}

impl<W: Write> Write for BlockWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == self.size {
            self.write_block()?;
        }
        let bytes = &bytes[..bytes.len().min(self.size - self.block.len())];
        if bytes.len() == self.size {
            // Write a whole block directly, and copy it into the buffer only if the write is short.
            self.written = write_some(&mut self.inner, bytes)? % self.size;
            if self.written == 0 {
                return Ok(self.size);
            }
        }
        self.block.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_block()?;
        self.inner.flush()
    }
}

impl<W: fmt::Debug> fmt::Debug for BlockWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("BlockWriter").field("inner", &self.inner).finish_non_exhaustive()
    }
}

/// Writes at least one of `bytes`, retrying if interrupted, and returns how many were written.
/// Public only for `lz78-core`.
#[doc(hidden)]
pub fn write_some(writer: &mut impl Write, bytes: &[u8]) -> io::Result<usize> {
    loop {
        match writer.write(bytes) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
