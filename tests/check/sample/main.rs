//! An encoder and a decoder as a student writes them, with bugs that can be switched on.
//!
//! It uses nothing but `std`, so it shares no idea with the tester. It decodes if its name starts
//! with `de`. `SAMPLE` in the environment holds its format, and then its bugs and habits, as words.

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

static WORDS: LazyLock<String> = LazyLock::new(|| env::var("SAMPLE").expect("SAMPLE is set"));

/// Whether `word` is switched on. `a/b` is a variant of `a`, and switches on both.
fn has(word: &str) -> bool {
    WORDS.split(' ').any(|it| it == word || it.split('/').next() == Some(word))
}

fn main() -> io::Result<()> {
    let args: Vec<_> = env::args().collect();
    let value = |flag| args.iter().skip_while(|it| *it != flag).nth(1);
    let mut input = match value("-i") {
        Some(path) => {
            File::options().read(true).write(has("input-opened-for-writing")).open(path)?
        }
        None if has("needs-names") => return Err(io::Error::other("-i is required")),
        None => io::stdin().as_fd().try_clone_to_owned()?.into(),
    };
    let create = !has("output-not-created");
    let mut output = match value("-o") {
        Some(path) => File::options().write(true).create(create).truncate(true).open(path)?,
        None => io::stdout().as_fd().try_clone_to_owned()?.into(),
    };
    let decodes =
        Path::new(&args[0]).file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"de"));
    match (has("lz78"), decodes) {
        (true, false) => lz78::encode(&input, &output)?,
        (true, true) => lz78::decode(&input, &output)?,
        (false, false) => huffman::encode(&input, &output)?,
        (false, true) => huffman::decode(&input, &output)?,
    }
    if args.iter().any(|it| it == "-v") {
        eprintln!("{} bytes in, {} bytes out", input.stream_position()?, output.stream_position()?);
    }
    Ok(())
}

/// Turns a field of the header between the byte order of the file and little-endian.
fn order(field: &mut [u8]) {
    if has("big-endian-header") {
        field.reverse();
    }
}

fn write_field(mut output: &File, value: u64, len: usize) -> io::Result<()> {
    let field = &mut value.to_le_bytes()[..len];
    order(field);
    output.write_all(field)
}

fn read_field(mut input: &File, len: usize) -> io::Result<u64> {
    let mut field = [0; 8];
    input.read_exact(&mut field[..len])?;
    order(&mut field[..len]);
    Ok(u64::from_le_bytes(field))
}

fn magic() -> u64 {
    match (has("lz78"), has("old-magic")) {
        (true, false) => 0xBAAD_BAAC,
        (true, true) => 0x8BAD_BEEF,
        (false, false) => 0xBEEF_BBAD,
        (false, true) => 0xDEAD_BEEF,
    }
}

fn write_magic_and_mode(input: &File, output: &File) -> io::Result<()> {
    let source = if has("mode-not-stored") { output } else { input };
    let mode =
        if has("mode-not-stored/zero") { 0 } else { source.metadata()?.permissions().mode() };
    write_field(output, magic(), 4)?;
    write_field(output, mode.into(), 2)
}

fn read_magic_and_mode(input: &File, output: &File) -> io::Result<()> {
    if read_field(input, 4)? != magic() {
        return Err(io::Error::other("bad magic number"));
    }
    let mode = match read_field(input, 2)? as u32 {
        mode if has("mode-not-restored/umask") => mode & !0o022,
        _ if has("mode-not-restored") => 0o600,
        mode => mode,
    };
    output.set_permissions(Permissions::from_mode(mode))
}

/// An index as C takes it from a `char`. One that is out of bounds ends the program.
fn index(byte: u8, is_signed: bool) -> usize {
    if is_signed && byte.cast_signed() < 0 {
        std::process::abort();
    }
    byte.into()
}
