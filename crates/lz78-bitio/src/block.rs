//! I/O in whole blocks.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom, Write};
use std::panic::AssertUnwindSafe;
use std::{fmt, vec, vec::Vec};

use crate::{AutoFinish, BLOCK};

/// How many bytes one `read` or `write` asks for: a multiple of [`BLOCK`], 128 KiB by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockSize(usize);

impl BlockSize {
    /// `None` unless `bytes` is a multiple of [`BLOCK`] above zero.
    pub const fn new(bytes: usize) -> Option<Self> {
        if bytes > 0 && bytes.is_multiple_of(BLOCK) { Some(Self(bytes)) } else { None }
    }

    /// The size in bytes.
    pub const fn get(self) -> usize {
        self.0
    }
}

impl Default for BlockSize {
    fn default() -> Self {
        Self(32 * BLOCK)
    }
}

/// Reads a block at a time, and asks again after a short or interrupted call.
///
/// The bytes that came before an error are given first, as a short block. The error follows them,
/// unless it was `WouldBlock`, which may be over by then.
///
/// ```
/// use std::io::{BufRead, Read};
///
/// let dribble = b"ab".chain(&b"cd"[..]);
/// assert_eq!(lz78_bitio::BlockReader::new(dribble).fill_buf()?, b"abcd");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct BlockReader<R> {
    inner: R,
    block: Vec<u8>,
    /// `block[start..end]` is unread.
    start: usize,
    end: usize,
    /// The input ended inside this block. A terminal says so only once, so it is not asked again.
    ended: bool,
    /// The error that cut this block short.
    deferred: AssertUnwindSafe<Option<io::Error>>,
}

impl<R> BlockReader<R> {
    /// Reads `inner` in blocks of the default size.
    pub fn new(inner: R) -> Self {
        Self::with_size(inner, BlockSize::default())
    }

    /// Reads `inner` in blocks of `size`.
    pub fn with_size(inner: R, size: BlockSize) -> Self {
        let deferred = AssertUnwindSafe(None);
        Self { inner, block: vec![0; size.get()], start: 0, end: 0, ended: false, deferred }
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The underlying reader, which is ahead by what is buffered.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }
}

impl<R: Read> BufRead for BlockReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end && !self.ended {
            self.deferred.take().map_or(Ok(()), Err)?;
            (self.start, self.end) = (0, 0);
            while self.end < self.block.len() && !self.ended {
                match self.inner.read(&mut self.block[self.end..]) {
                    Ok(0) => self.ended = true,
                    Ok(len) => self.end += len,
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) if self.end == 0 => return Err(error),
                    Err(error) => {
                        *self.deferred = (error.kind() != ErrorKind::WouldBlock).then_some(error);
                        break;
                    }
                }
            }
        }
        Ok(&self.block[self.start..self.end])
    }

    fn consume(&mut self, len: usize) {
        self.start += len.min(self.end - self.start);
    }
}

impl<R: Read> Read for BlockReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Seek> Seek for BlockReader<R> {
    fn seek(&mut self, mut to: SeekFrom) -> io::Result<u64> {
        if let SeekFrom::Current(offset) = &mut to {
            *offset = offset.saturating_sub((self.end - self.start) as i64);
        }
        let position = self.inner.seek(to)?;
        (self.start, self.ended, *self.deferred) = (self.end, false, None);
        Ok(position)
    }
}

impl<R: fmt::Debug> fmt::Debug for BlockReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("BlockReader").field("inner", &self.inner).finish_non_exhaustive()
    }
}

/// Writes a block at a time, and sends the rest after a short or interrupted call.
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
    /// How much of `block` has gone out, so that a retry after an error repeats nothing.
    sent: usize,
}

impl<W: Write> BlockWriter<W> {
    /// Writes to `inner` in blocks of the default size.
    pub fn new(inner: W) -> Self {
        Self::with_size(inner, BlockSize::default())
    }

    /// Writes to `inner` in blocks of `size`.
    pub fn with_size(inner: W, size: BlockSize) -> Self {
        Self { inner, size: size.get(), block: Vec::new(), sent: 0 }
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The underlying writer, which is behind by what is buffered.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Flushes, and returns the underlying writer. Where a write may fail and then succeed, as
    /// after `WouldBlock`, call `flush` until it has.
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

    fn send(&mut self) -> io::Result<()> {
        while self.sent < self.block.len() {
            self.sent += write_some(&mut self.inner, &self.block[self.sent..])?;
        }
        self.block.clear();
        self.sent = 0;
        Ok(())
    }
}

impl<W: Write> Write for BlockWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == self.size {
            self.send()?;
        }
        let bytes = &bytes[..bytes.len().min(self.size - self.block.len())];
        if bytes.len() == self.size {
            // A whole block needs no copy, unless part of it is left over.
            self.sent = write_some(&mut self.inner, bytes)? % self.size;
            if self.sent == 0 {
                return Ok(self.size);
            }
        }
        self.block.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        self.inner.flush()
    }
}

impl<W: fmt::Debug> fmt::Debug for BlockWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("BlockWriter").field("inner", &self.inner).finish_non_exhaustive()
    }
}

/// Writes at least one byte. It is public for `lz78-core` only.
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
