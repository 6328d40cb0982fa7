//! The codecs on `Read`, `Write` and `Seek`.
//!
//! Damage is an [`std::io::Error`] of the kind `InvalidData`, or `UnexpectedEof` for
//! truncation, that holds an [`Error`](crate::Error).
//!
//! [`count`], [`encode`] and [`decode`] run a whole input on as many threads as they are given.
//! Small inputs start none. Only the calling thread reads and writes, and it is left to the caller
//! to flush.

mod decode;
mod encode;
mod epoch;
mod guess;
mod index;
mod pipeline;
mod read;
mod salvage;
mod seek;
mod write;

pub use decode::decode;
pub use encode::{Sizes, count, encode};
pub use read::{DecodeReader, StreamReader};
pub use salvage::{Loss, salvage};
pub use seek::SeekReader;
pub use write::EncodeWriter;

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::vec::Vec;

/// `fill_buf`, tried again when interrupted.
fn fill(input: &mut impl BufRead) -> io::Result<&[u8]> {
    loop {
        match input.fill_buf() {
            Ok([]) => return Ok(&[]),
            Ok(_) => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    input.fill_buf()
}

/// Replaces what `bytes` holds with the next `len` bytes of `input`, or as many as there are.
fn read_up_to(input: &mut impl BufRead, len: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.clear();
    while bytes.len() < len
        && let more @ [_, ..] = fill(input)?
    {
        let count = more.len().min(len - bytes.len());
        bytes.extend_from_slice(&more[..count]);
        input.consume(count);
    }
    Ok(())
}

/// A seekable input, with offsets that count from where it stood at first.
#[derive(Debug)]
struct Source<R> {
    inner: io::BufReader<R>,
    origin: u64,
    len: u64,
}

impl<R: Read + Seek> Source<R> {
    fn new(mut inner: R) -> io::Result<Self> {
        let origin = inner.stream_position()?;
        let len = inner.seek(SeekFrom::End(0))?.saturating_sub(origin);
        Ok(Self { inner: io::BufReader::with_capacity(read::BUFFER, inner), origin, len })
    }

    fn seek(&mut self, offset: u64) -> io::Result<&mut io::BufReader<R>> {
        self.inner.seek(SeekFrom::Start(self.origin + offset))?;
        Ok(&mut self.inner)
    }

    /// Up to `len` bytes from `offset`.
    fn read_at(&mut self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        read_up_to(self.seek(offset)?, len, &mut bytes)?;
        Ok(bytes)
    }
}
