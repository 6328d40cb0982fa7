//! The codecs on `Read`, `Write` and `Seek`.
//!
//! Damage is an [`std::io::Error`] of the kind `InvalidData`, or `UnexpectedEof` for
//! truncation, that holds an [`Error`](crate::Error).
//!
//! [`count`], [`encode`] and [`decode`] run a whole input on as many threads as they are given.
//! Small inputs start none. Only the calling thread reads and writes, and it is left to the caller
//! to flush.

pub(crate) mod read;
pub(crate) mod write;

pub use crate::access::salvage::{Loss, salvage};
pub use crate::access::seek::SeekReader;
pub use crate::parallel::decode::decode;
pub use crate::parallel::encode::{Sizes, count, encode};
pub use read::{DecodeReader, StreamReader};
pub use write::EncodeWriter;

use std::io::{self, BufRead, ErrorKind};
use std::vec::Vec;

/// `fill_buf`, tried again when interrupted.
pub(crate) fn fill(input: &mut impl BufRead) -> io::Result<&[u8]> {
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
pub(crate) fn read_up_to(
    input: &mut impl BufRead,
    len: usize,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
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
