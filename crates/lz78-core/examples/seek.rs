//! Prints the last 200 bytes of a compressed file's original, as `tail -c 200` would. In LZ78 and
//! `.Z`, most of the file does not have to be decoded for that.
//!
//! ```sh
//! cargo run --example seek -- README.md.Z
//! ```

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use lz78_core::io::SeekReader;

fn copy_tail(file: impl Read + Seek, len: u64, mut output: impl Write) -> io::Result<()> {
    // All positions in a `SeekReader` are positions in the original, not in the compressed file.
    let mut original = SeekReader::new(file)?;
    let size = original.seek(SeekFrom::End(0))?;
    original.seek(SeekFrom::Start(size.saturating_sub(len)))?;
    io::copy(&mut original, &mut output)?;
    output.flush()
}

fn main() -> io::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| io::Error::other("usage: seek FILE"))?;
    copy_tail(File::open(path)?, 200, io::stdout().lock())
}

#[test]
fn the_tail_is_at_most_the_whole_original() {
    let file = lz78_core::encode(b"one two", &lz78_core::Options::default());
    for (len, expected) in [(3, "two"), (200, "one two")] {
        let mut tail = Vec::new();
        copy_tail(io::Cursor::new(&file), len, &mut tail).unwrap();
        assert_eq!(tail, expected.as_bytes());
    }
}
