//! Compresses standard input to standard output as `.Z`, or with `-d` decompresses any format.
//! Memory use is the same for an input of any size.
//!
//! ```sh
//! cargo run --example stream < README.md > README.md.Z
//! cargo run --example stream -- -d < README.md.Z
//! ```

use std::io::{self, Read, Write};

use lz78_core::io::{DecodeReader, EncodeWriter};
use lz78_core::{Format, Options};

fn compress(mut input: impl Read, output: impl Write) -> io::Result<()> {
    let mut encoder = EncodeWriter::new(output, &Options::new(Format::Lzw));
    io::copy(&mut input, &mut encoder)?;
    // Without this call, the end of the data would be lost.
    encoder.finish()?;
    Ok(())
}

fn decompress(input: impl Read, mut output: impl Write) -> io::Result<()> {
    let mut decoder = DecodeReader::new(input);
    io::copy(&mut decoder, &mut output)?;
    if let Some(warning) = decoder.summary().warning {
        eprintln!("warning: {warning}");
    }
    output.flush()
}

fn main() -> io::Result<()> {
    let (input, output) = (io::stdin().lock(), io::stdout().lock());
    match std::env::args().nth(1).as_deref() {
        None => compress(input, output),
        Some("-d") => decompress(input, output),
        Some(_) => Err(io::Error::other("usage: stream [-d]")),
    }
}

#[test]
fn data_survives_a_round_trip() {
    let (mut compressed, mut restored) = (Vec::new(), Vec::new());
    compress(&b"abababab"[..], &mut compressed).unwrap();
    assert_eq!(compressed, b"\x1f\x9d\x90\x61\xc4\x04\x1c\x28\x06");
    decompress(&compressed[..], &mut restored).unwrap();
    assert_eq!(restored, b"abababab");
}
