//! Decodes whole files: detects the format of each stream, and checks what comes after it.
//!
//! The rules are those of "After a stream" in `docs/formats.md`.

use crate::bits::{BitCursor, pack};
use crate::output::Output;
use crate::trailer::{self, MARK};
use crate::{hc, huffman, lz78, lzw};

/// Up to this many extra bytes after an LZ78 stream give a warning. More give an error.
const MAX_LZ78_TRAILING_BYTES: usize = 4096;

/// Why a file does not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// The file does not start with a known magic number.
    Magic,
    /// The file ends too soon.
    Truncated,
    /// A code names a word that does not exist yet.
    UndefinedCode,
    /// The `-a` text form has an unexpected character in place of a digit or white space.
    Digit,
    /// The Huffman tree is malformed.
    Tree,
    /// The maximum code width in a `.Z` header is not between 9 and 16 bits.
    Width,
    /// Too many bytes follow the STOP code of an LZ78 stream.
    DataAfterStop,
    /// A checksum trailer is damaged, or does not match its stream.
    Checksum,
    /// The output exceeds the caller's limit.
    TooLarge,
}

/// The result of decoding a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    /// The decoded bytes, up to the point of any damage.
    pub data: Vec<u8>,
    /// The error that stopped decoding, if there was one.
    pub damage: Option<Damage>,
    /// The number of streams that were decoded completely.
    pub streams: u64,
    /// The number of checksum trailers that were verified.
    pub checksums: u64,
    /// Whether unexplained bytes follow the last stream.
    pub warning: bool,
}

/// Decodes a file of any format.
pub fn decode(file: &[u8]) -> Decoded {
    decode_at_most(file, u64::MAX)
}

/// Like [`decode`], but stops with [`Damage::TooLarge`] if the output would exceed `limit` bytes.
pub fn decode_at_most(file: &[u8], limit: u64) -> Decoded {
    let (mut output, mut decoded) = (Output::new(limit), Decoded::default());
    decoded.damage = decode_file(file, &mut output, &mut decoded).err();
    Decoded { data: output.data, ..decoded }
}

/// Appends a checksum trailer to `stream`, which must be valid binary LZ78, Huffman or HC.
pub fn with_trailer(stream: &[u8]) -> Vec<u8> {
    let mut output = Output::new(u64::MAX);
    assert_eq!(decode_stream(stream, &mut output), Ok(stream.len()));
    [stream, &expected_trailer(stream, &output)].concat()
}

/// Decodes every stream in `file`, and records the counts and any warning in `result`.
fn decode_file(mut file: &[u8], output: &mut Output, result: &mut Decoded) -> Result<(), Damage> {
    // A .Z stream has no end marker, so it always takes up the whole file.
    if file.starts_with(&lzw::MAGIC) {
        let leftover = lzw::decode(file, output)?;
        result.warning = leftover.iter().any(|&byte| byte != 0);
        result.streams = 1;
        return Ok(());
    }
    if !starts_with_stream(file) {
        let is_partial_header = lzw::MAGIC.starts_with(file)
            || hc::is_truncated_header(file)
            || four_byte_magics().any(|magic| magic.starts_with(file));
        let is_truncated = is_partial_header && !file.is_empty();
        return Err(if is_truncated { Damage::Truncated } else { Damage::Magic });
    }
    loop {
        let mut end = decode_stream(file, output)?;
        result.streams += 1;

        // Zeros after a stream are usually padding from a tape or tar. They are not accepted where
        // they could instead be the rest of a stream whose end was overwritten with zeros.
        let mut allow_zero_padding = !is_lz78(file) && !payload_ends_in_zeros(&file[..end]);
        if is_lz78(file) && lz78::is_text(file) {
            end += lz78::count_leading_spaces(&file[end..]);
        } else if file[end..].starts_with(MARK) {
            end += verify_trailer(&file[end..], &expected_trailer(&file[..end], output))?;
            result.checksums += 1;
            allow_zero_padding = true;
        } else if trailer::ends_like_a_trailer(&file[..end]) {
            // Damage has made the decoder read the trailer as part of the stream.
            return Err(Damage::Checksum);
        }

        if allow_zero_padding && file[end..].iter().all(|&byte| byte == 0) {
            return Ok(());
        }
        if !starts_with_stream(&file[end..]) {
            // Some encoders write one byte too many, which gets no warning.
            result.warning = file.len() - end > 1;
            return check_trailing_bytes(file, end);
        }
        file = &file[end..];
    }
}

/// Decodes the LZ78, Huffman or HC stream at the start of `file`, and returns its size in bytes.
fn decode_stream(file: &[u8], output: &mut Output) -> Result<usize, Damage> {
    output.start_stream();
    let rest = if is_lz78(file) {
        lz78::decode(file, output)?
    } else if hc::has_header(file) {
        hc::decode(file, output)?
    } else {
        huffman::decode(file, output)?
    };
    Ok(file.len() - rest.len())
}

fn four_byte_magics() -> impl Iterator<Item = [u8; 4]> {
    lz78::MAGICS.into_iter().chain(huffman::MAGICS).map(u32::to_le_bytes)
}

/// Whether `file` starts with an LZ78, Huffman or HC stream.
fn starts_with_stream(file: &[u8]) -> bool {
    four_byte_magics().any(|magic| file.starts_with(&magic)) || hc::has_header(file)
}

fn is_lz78(file: &[u8]) -> bool {
    lz78::MAGICS.iter().any(|magic| file.starts_with(&magic.to_le_bytes()))
}

/// The size in bits of the header of `stream`, including the tree if it has one.
fn header_bits(stream: &[u8]) -> usize {
    if is_lz78(stream) {
        8 * lz78::HEADER_SIZE
    } else if hc::has_header(stream) {
        hc::header_bits(stream)
    } else {
        8 * huffman::payload_offset(stream)
    }
}

/// Whether the last 16 bytes of a Huffman or HC payload are zero, or all of a shorter payload is.
fn payload_ends_in_zeros(stream: &[u8]) -> bool {
    let payload = &stream[header_bits(stream) / 8..];
    !payload.is_empty() && payload.iter().rev().take(16).all(|&byte| byte == 0)
}

/// The correct trailer for `stream`, which has just been decoded into `output`.
fn expected_trailer(stream: &[u8], output: &Output) -> Vec<u8> {
    // An HC header can end inside a byte. Copying it bit by bit pads that byte with zeros.
    let mut reader = BitCursor::new(stream);
    let header = pack((0..header_bits(stream)).map(|_| reader.read_bit().unwrap()));
    let entries: Vec<_> = output.epochs().map(trailer::entry).collect();
    trailer::write(&header, &entries, stream.len() as u64)
}

/// Checks that `rest` starts with the `expected` trailer, and returns the trailer's size.
fn verify_trailer(rest: &[u8], expected: &[u8]) -> Result<usize, Damage> {
    if rest.starts_with(expected) {
        Ok(expected.len())
    } else if expected.starts_with(rest) {
        Err(Damage::Truncated)
    } else {
        Err(Damage::Checksum)
    }
}

/// Decides whether the bytes in `file[end..]`, which follow the last stream, are an error.
fn check_trailing_bytes(file: &[u8], end: usize) -> Result<(), Damage> {
    let limit =
        if is_lz78(file) { file.len().min(end + MAX_LZ78_TRAILING_BYTES) } else { file.len() };
    if (end + 1..=limit).any(|offset| file[..offset].ends_with(MARK)) {
        // There is a trailer, but damage has made the stream end somewhere other than its start.
        Err(Damage::Checksum)
    } else if limit < file.len() {
        Err(Damage::DataAfterStop)
    } else {
        Ok(())
    }
}
