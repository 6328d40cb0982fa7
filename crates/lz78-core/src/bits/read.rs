//! Taking bytes from a `BufRead`.

use std::io::{self, BufRead, ErrorKind};
use std::vec::Vec;

/// How much compressed input to ask for at a time.
pub(crate) const BUFFER: usize = 64 << 10;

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
