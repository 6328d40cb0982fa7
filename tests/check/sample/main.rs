//! An encoder and a decoder like a student's, with bugs that can be switched on.
//!
//! The program decodes if its file name starts with `de`, and otherwise encodes. It uses only
//! `std`, so it shares no code with the tester.
//!
//! The environment variable `SAMPLE` holds switches separated by spaces, such as `lz78 msb-first`:
//! the format, the names of known bugs, and any of these harmless quirks:
//!
//! - `old-magic` uses the older magic number.
//! - `needs-names` requires `-i`.
//! - `short-phrases` sometimes ends an LZ78 phrase early.
//! - `every-leaf` puts all 256 byte values in the Huffman tree.
//!
//! These have no name in the catalogue:
//!
//! - `no-dictionary` never finds a word, and `flat-tree` ignores the counts.
//! - `swapped-tags` marks HC's leaves with 0.
//! - `refuses` creates its output, and then exits with status 0.

mod buffers;
mod huffman;
mod lz78;

use std::env;
use std::fs::{File, Permissions};
use std::io::{self, Read, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::LazyLock;

static SWITCHES: LazyLock<String> = LazyLock::new(|| env::var("SAMPLE").expect("SAMPLE is set"));

/// Returns whether a switch is on. The switch `bug/variant` also turns on `bug`.
fn is_on(name: &str) -> bool {
    SWITCHES.split(' ').any(|switch| switch == name || switch.split('/').next() == Some(name))
}

fn decodes() -> bool {
    let program = env::args().next().expect("a program has a name");
    Path::new(&program).file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"de"))
}

fn main() -> io::Result<()> {
    let args: Vec<_> = env::args().collect();
    let flag_value = |flag| args.iter().skip_while(|arg| *arg != flag).nth(1);
    let mut input = match flag_value("-i") {
        Some(path) => {
            File::options().read(true).write(is_on("input-opened-for-writing")).open(path)?
        }
        None if is_on("needs-names") => return Err(io::Error::other("-i is required")),
        None => io::stdin().as_fd().try_clone_to_owned()?.into(),
    };
    let create = !is_on("output-not-created");
    let mut output = match flag_value("-o") {
        Some(path) => File::options().write(true).create(create).truncate(true).open(path)?,
        None => io::stdout().as_fd().try_clone_to_owned()?.into(),
    };
    if is_on("refuses") {
        return Ok(());
    }
    match (is_on("lz78"), decodes()) {
        (true, false) => lz78::encode(&input, &output)?,
        (true, true) => lz78::decode(&input, &output)?,
        (false, false) => huffman::encode(&input, &output)?,
        (false, true) => huffman::decode(&input, &output)?,
    }
    if args.iter().any(|arg| arg == "-v") {
        eprintln!("{} bytes in, {} bytes out", input.stream_position()?, output.stream_position()?);
    }
    Ok(())
}

/// Reverses the bytes of a header field if the program has the bug `big-endian-header`.
fn apply_byte_order(field: &mut [u8]) {
    if is_on("big-endian-header") {
        field.reverse();
    }
}

fn write_field(mut output: &File, flag_value: u64, len: usize) -> io::Result<()> {
    let field = &mut flag_value.to_le_bytes()[..len];
    apply_byte_order(field);
    output.write_all(field)
}

fn read_field(mut input: &File, len: usize) -> io::Result<u64> {
    let mut field = [0; 8];
    input.read_exact(&mut field[..len])?;
    apply_byte_order(&mut field[..len]);
    Ok(u64::from_le_bytes(field))
}

fn magic() -> u64 {
    match (is_on("lz78"), is_on("old-magic")) {
        (true, false) => 0xBAAD_BAAC,
        (true, true) => 0x8BAD_BEEF,
        (false, false) => 0xBEEF_BBAD,
        (false, true) => 0xDEAD_BEEF,
    }
}

fn write_magic_and_mode(input: &File, output: &File) -> io::Result<()> {
    let source = if is_on("mode-not-stored") { output } else { input };
    let mode =
        if is_on("mode-not-stored/zero") { 0 } else { source.metadata()?.permissions().mode() };
    write_field(output, magic(), 4)?;
    write_field(output, mode.into(), 2)
}

fn read_magic_and_mode(input: &File, output: &File) -> io::Result<()> {
    if read_field(input, 4)? != magic() {
        return Err(io::Error::other("bad magic number"));
    }
    let mode = match read_field(input, 2)? as u32 {
        mode if is_on("mode-not-restored/umask") => mode & !0o022,
        _ if is_on("mode-not-restored") => 0o600,
        mode => mode,
    };
    output.set_permissions(Permissions::from_mode(mode))
}

/// Uses `byte` as an array index. With `is_signed`, it crashes as C does on a negative `char`
/// index.
fn array_index(byte: u8, is_signed: bool) -> usize {
    if is_signed && byte.cast_signed() < 0 {
        std::process::abort();
    }
    byte.into()
}
