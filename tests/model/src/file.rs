//! Whole files: which format a stream has, and what may follow it.

use crate::{huffman, lz78, lzw};

/// The most bytes after an LZ78 stream that get a warning and not an error.
const LONGEST_TAIL: usize = 4096;

/// Why a file does not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// It starts with no known magic number.
    Magic,
    /// It ends too soon.
    Truncated,
    /// A code names a word that does not exist yet.
    UndefinedCode,
    /// The `-a` form holds something else where a binary digit belongs.
    Digit,
    /// The Huffman tree is malformed.
    Tree,
    /// The widest `.Z` code is not 9 to 16 bits.
    Width,
    /// Too much follows an LZ78 STOP.
    DataAfterStop,
    /// The output passes the caller's limit.
    TooLarge,
}

/// All that decoding a file tells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    /// The original, or as much of it as came before the damage.
    pub data: Vec<u8>,
    /// What stopped the decoding early.
    pub damage: Option<Damage>,
    /// The number of whole streams.
    pub streams: u64,
    /// Whether unexplained bytes follow the last stream.
    pub warning: bool,
}

pub(crate) struct Output {
    data: Vec<u8>,
    limit: usize,
}

impl Output {
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Damage> {
        if self.data.len() + bytes.len() > self.limit {
            return Err(Damage::TooLarge);
        }
        self.data.extend(bytes);
        Ok(())
    }
}

/// Decodes a file of any format.
pub fn decode(file: &[u8]) -> Decoded {
    decode_at_most(file, usize::MAX)
}

/// Decodes a file of any format, unless that gives more than `limit` bytes.
pub fn decode_at_most(file: &[u8], limit: usize) -> Decoded {
    let mut output = Output { data: Vec::new(), limit };
    let mut decoded = Decoded::default();
    decoded.damage = decode_streams(file, &mut output, &mut decoded).err();
    Decoded { data: output.data, ..decoded }
}

fn starts_with(file: &[u8], magics: &[u32]) -> bool {
    magics.iter().any(|magic| file.starts_with(&magic.to_le_bytes()))
}

fn starts_stream(file: &[u8]) -> bool {
    starts_with(file, &lz78::MAGICS) || starts_with(file, &huffman::MAGICS)
}

fn decode_streams(mut file: &[u8], output: &mut Output, facts: &mut Decoded) -> Result<(), Damage> {
    if file.starts_with(&lzw::MAGIC) {
        lzw::decode(file, output)?;
        facts.streams = 1;
        return Ok(());
    }
    if !starts_stream(file) {
        return Err(Damage::Magic);
    }
    loop {
        let is_lz78 = starts_with(file, &lz78::MAGICS);
        file = if is_lz78 { lz78::decode(file, output)? } else { huffman::decode(file, output)? };
        facts.streams += 1;
        if starts_stream(file) {
            continue;
        }
        if is_lz78 && file.len() > LONGEST_TAIL {
            return Err(Damage::DataAfterStop);
        }
        facts.warning = file.len() > 1;
        return Ok(());
    }
}
