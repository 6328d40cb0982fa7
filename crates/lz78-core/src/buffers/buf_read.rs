//! Helpers for reading from a `BufRead`.

use std::io::{self, BufRead, ErrorKind};
use std::vec::Vec;

/// How many bytes of compressed input to ask a `Read` for at a time.
pub(crate) const READ_BUFFER_LEN: usize = 64 << 10;

/// Calls `fill_buf`, and calls it again if it was interrupted.
pub(crate) fn fill_buf(input: &mut impl BufRead) -> io::Result<&[u8]> {
    loop {
        match input.fill_buf() {
            Ok([]) => return Ok(&[]),
            // The borrow checker does not allow returning these bytes from inside the loop.
            Ok(_) => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    input.fill_buf()
}

/// Replaces the contents of `bytes` with the next `len` bytes of `input`, or with fewer if the
/// input ends. After an error, `bytes` holds what was read before the error.
pub(crate) fn read_up_to(
    input: &mut impl BufRead,
    len: usize,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    bytes.clear();
    while bytes.len() < len
        && let available @ [_, ..] = fill_buf(input)?
    {
        let count = available.len().min(len - bytes.len());
        bytes.extend_from_slice(&available[..count]);
        input.consume(count);
    }
    Ok(())
}
