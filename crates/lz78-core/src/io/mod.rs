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
mod source;
mod write;

pub use decode::decode;
pub use encode::{Sizes, count, encode};
pub use read::{DecodeReader, StreamReader};
pub use salvage::{Loss, salvage};
pub use seek::SeekReader;
pub use write::EncodeWriter;

use std::io::{self, BufRead, ErrorKind};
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
