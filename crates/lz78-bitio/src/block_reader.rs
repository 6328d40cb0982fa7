//! A buffered reader that asks its input for whole blocks.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::panic::AssertUnwindSafe;
use std::{fmt, vec, vec::Vec};

use crate::BlockSize;

/// Like a `BufReader`, but always fills its whole buffer: after a short or interrupted `read` it
/// asks for the rest.
///
/// If an error occurs part of the way through a block, the bytes before it are returned first and
/// the error afterwards. A `WouldBlock` is not repeated, because the input may be ready by then.
///
/// ```
/// use std::io::{BufRead, Read};
///
/// let two_short_reads = b"ab".chain(&b"cd"[..]);
/// assert_eq!(lz78_bitio::BlockReader::new(two_short_reads).fill_buf()?, b"abcd");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct BlockReader<R> {
    inner: R,
    block: Vec<u8>,
    /// `block[start..end]` has not been consumed yet.
    start: usize,
    end: usize,
    /// The input has ended. It is not read again, because a terminal reports the end only once.
    at_end: bool,
    /// The error that cut this block short, to be returned after the block.
    pending_error: AssertUnwindSafe<Option<io::Error>>,
}

impl<R> BlockReader<R> {
    /// Reads `inner` in blocks of the default size.
    pub fn new(inner: R) -> Self {
        Self::with_size(inner, BlockSize::default())
    }

    /// Reads `inner` in blocks of `size`.
    pub fn with_size(inner: R, size: BlockSize) -> Self {
        let pending_error = AssertUnwindSafe(None);
        Self { inner, block: vec![0; size.get()], start: 0, end: 0, at_end: false, pending_error }
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The underlying reader. Its position is past any input that has been buffered.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }
}

impl<R: Read> BufRead for BlockReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end && !self.at_end {
            if let Some(error) = self.pending_error.take() {
                return Err(error);
            }
            (self.start, self.end) = (0, 0);
            while self.end < self.block.len() && !self.at_end {
                match self.inner.read(&mut self.block[self.end..]) {
                    Ok(0) => self.at_end = true,
                    Ok(len) => self.end += len,
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) if self.end == 0 => return Err(error),
                    Err(error) => {
                        *self.pending_error =
                            (error.kind() != ErrorKind::WouldBlock).then_some(error);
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
        self.start = self.end;
        self.at_end = false;
        *self.pending_error = None;
        Ok(position)
    }
}

impl<R: fmt::Debug> fmt::Debug for BlockReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("BlockReader").field("inner", &self.inner).finish_non_exhaustive()
    }
}
