//! The `.Z` format of Unix `compress`, which uses LZW.
//!
//! LZW is LZ78 without the symbols. The dictionary starts with all 256 single bytes, and the file
//! holds only codes. Each code also adds a word to the dictionary: the previous word followed by
//! the first byte of the current one.

use std::collections::HashMap;

use crate::Damage;
use crate::bits::{BitCursor, bit_length, bits_of, pack};
use crate::data::Rng;
use crate::output::Output;

/// The first two bytes of a file.
pub const MAGIC: [u8; 2] = [0x1f, 0x9d];

/// In block mode, the code that empties the dictionary.
const CLEAR: usize = 256;
/// Codes are written in groups of this many. See [`CodeLayout`].
const GROUP_SIZE: usize = 8;

/// The settings stored in the third byte of a file.
#[derive(Clone, Copy, Debug)]
pub struct Flags {
    /// The maximum code width, from 9 to 16 bits.
    pub max_bits: u8,
    /// Whether code 256 is CLEAR.
    pub block_mode: bool,
}

impl Flags {
    /// The code of the first word that is added to the dictionary.
    fn first_new_code(self) -> usize {
        256 + usize::from(self.block_mode)
    }

    fn is_clear(self, code: usize) -> bool {
        self.block_mode && code == CLEAR
    }

    /// The width of the next code, after `count` codes since the start or the last CLEAR.
    fn width(self, count: usize) -> usize {
        let newest_code = self.first_new_code() + count.saturating_sub(1);
        // Even with a maximum of 9, gzip and compress move on to 10 bits when the table is full.
        bit_length(newest_code).min(usize::from(self.max_bits).max(10))
    }
}

/// Tracks the position in a stream of codes, which determines their widths and padding.
///
/// When the width changes, and after a CLEAR, the rest of the current group of eight is padding.
#[derive(Default)]
struct CodeLayout {
    /// The number of codes since the start or the last CLEAR.
    since_clear: usize,
    /// The number of codes in the current group.
    in_group: usize,
}

impl CodeLayout {
    /// Moves past `code`, and returns the number of padding bits after it.
    fn advance(&mut self, flags: Flags, code: usize) -> usize {
        let width = flags.width(self.since_clear);
        self.since_clear = if flags.is_clear(code) { 0 } else { self.since_clear + 1 };
        self.in_group = (self.in_group + 1) % GROUP_SIZE;
        if flags.is_clear(code) || flags.width(self.since_clear) != width {
            let unused_codes = (GROUP_SIZE - self.in_group) % GROUP_SIZE;
            self.in_group = 0;
            return unused_codes * width;
        }
        0
    }
}

/// Encodes `data` in block mode with codes of up to 16 bits, and never writes a CLEAR.
pub fn encode(data: &[u8]) -> Vec<u8> {
    encode_with(data, Flags { max_bits: 16, block_mode: true }, |_| false)
}

/// Encodes `data`, always taking the longest word that is in the dictionary.
///
/// In block mode, `should_clear` is called before each code and at the end, with the number of
/// codes since the last CLEAR. If it returns true, a CLEAR is written there.
pub fn encode_with(
    mut data: &[u8],
    flags: Flags,
    mut should_clear: impl FnMut(usize) -> bool,
) -> Vec<u8> {
    let mut codes = Vec::new();
    // Maps a word's code and a byte to the code of that word extended by that byte.
    let mut table: HashMap<(usize, u8), usize> = HashMap::new();
    let mut since_clear = 0;
    loop {
        if flags.block_mode && should_clear(since_clear) {
            codes.push(CLEAR);
            table.clear();
            since_clear = 0;
            continue;
        }
        let Some(&first) = data.split_off_first() else { return write(&codes, flags) };
        // Start from a single byte, and extend the word for as long as it is in the table.
        let mut code = usize::from(first);
        while let Some(&longer) = data.first().and_then(|&byte| table.get(&(code, byte))) {
            (code, data) = (longer, &data[1..]);
        }
        // Add the word plus the next input byte to the table, unless the table is full.
        let next_code = flags.first_new_code() + table.len();
        if let Some(&byte) = data.first()
            && next_code < 1 << flags.max_bits
        {
            table.insert((code, byte), next_code);
        }
        codes.push(code);
        since_clear += 1;
    }
}

/// A valid file of random codes. `lengths` gives the number of codes in each segment. In block
/// mode, the segments are separated by CLEAR.
pub fn random(lengths: &[usize], flags: Flags, rng: &mut Rng) -> Vec<u8> {
    let (mut codes, mut since_clear) = (Vec::new(), 0);
    for (index, &length) in lengths.iter().enumerate() {
        if index > 0 && flags.block_mode {
            codes.push(CLEAR);
            since_clear = 0;
        }
        for _ in 0..length {
            let defined = (flags.first_new_code() + since_clear).min(1 << flags.max_bits);
            // Make half of the codes single bytes, so that the words stay short.
            let bound = [256, defined][rng.below(2)];
            let code = rng.below(bound);
            codes.push(if flags.is_clear(code) { 0 } else { code });
            since_clear += 1;
        }
    }
    write(&codes, flags)
}

/// Writes a file of `codes`, without checking that they are defined.
pub fn write(codes: &[usize], flags: Flags) -> Vec<u8> {
    let mut layout = CodeLayout::default();
    let mut bits = Vec::new();
    let mut padding = 0;
    for &code in codes {
        // Padding is written only when another code follows it.
        bits.resize(bits.len() + padding, false);
        bits.extend(bits_of(code, flags.width(layout.since_clear)));
        padding = layout.advance(flags, code);
    }
    let flags_byte = flags.max_bits | u8::from(flags.block_mode) << 7;
    [&MAGIC[..], &[flags_byte], &pack(bits)].concat()
}

/// Decodes all of `file`, and returns any bytes that are left after the last complete code.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    let [_, _, flags, body @ ..] = file else { return Err(Damage::Truncated) };
    let flags = Flags { max_bits: flags & 0x1f, block_mode: flags & 0x80 != 0 };
    if !(9..=16).contains(&flags.max_bits) {
        return Err(Damage::Width);
    }
    // `words[code]` is the word for that code. In block mode, entry 256 is an unused placeholder.
    let mut words: Vec<_> = (0..flags.first_new_code()).map(|byte| vec![byte as u8]).collect();
    let mut previous: Option<Vec<u8>> = None;
    let mut layout = CodeLayout::default();
    let mut reader = BitCursor::new(body);
    while reader.bits_left() >= flags.width(layout.since_clear) {
        let code = reader.read_value(flags.width(layout.since_clear))?;
        if flags.is_clear(code) {
            words.truncate(flags.first_new_code());
            previous = None;
        } else {
            if let Some(previous) = previous
                && words.len() < 1 << flags.max_bits
            {
                // `code` may refer to the word that is being added right now. That word starts with
                // the previous word, so it has the same first byte.
                let first = words.get(code).unwrap_or(&previous)[0];
                words.push([previous, vec![first]].concat());
            }
            let word = words.get(code).ok_or(Damage::UndefinedCode)?;
            output.write(word)?;
            previous = Some(word.clone());
        }
        let padding = layout.advance(flags, code);
        for _ in 0..padding.min(reader.bits_left()) {
            reader.read_bit()?;
        }
    }
    Ok(reader.rest())
}
