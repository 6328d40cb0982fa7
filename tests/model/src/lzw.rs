//! Unix `compress` (`.Z`).

use std::collections::HashMap;

use crate::Damage;
use crate::bits::{Reader, bit_length, bits_of, pack};
use crate::data::Rng;
use crate::file::Output;

/// The first two bytes of a file.
pub const MAGIC: [u8; 2] = [0x1f, 0x9d];

const CLEAR: usize = 256;
const GROUP: usize = 8;

/// What the third byte of a file says.
#[derive(Clone, Copy, Debug)]
pub struct Flags {
    /// The widest code, 9 to 16.
    pub max_bits: u8,
    /// Whether code 256 is CLEAR.
    pub block_mode: bool,
}

impl Flags {
    fn first_word(self) -> usize {
        256 + usize::from(self.block_mode)
    }

    fn is_clear(self, code: usize) -> bool {
        self.block_mode && code == CLEAR
    }

    /// The width of the code that follows `count` others since the start or the last CLEAR.
    fn width(self, count: usize) -> usize {
        let word_it_defines = self.first_word() + count.saturating_sub(1);
        bit_length(word_it_defines).min(usize::from(self.max_bits).max(10))
    }
}

/// The widths of a stream's codes and of the padding between them.
#[derive(Default)]
struct Layout {
    since_clear: usize,
    in_group: usize,
}

impl Layout {
    /// Steps over `code` and returns the number of padding bits after it.
    fn advance(&mut self, flags: Flags, code: usize) -> usize {
        let width = flags.width(self.since_clear);
        self.since_clear = if flags.is_clear(code) { 0 } else { self.since_clear + 1 };
        self.in_group = (self.in_group + 1) % GROUP;
        if flags.is_clear(code) || flags.width(self.since_clear) != width {
            return (GROUP - std::mem::take(&mut self.in_group)) % GROUP * width;
        }
        0
    }
}

/// A file of 16-bit codes in block mode that never clears its table.
pub fn encode(data: &[u8]) -> Vec<u8> {
    encode_with(data, Flags { max_bits: 16, block_mode: true }, |_| false)
}

/// The greedy encoding of `data`. In block mode, `clear` is given the number of codes since the
/// last CLEAR, before each code and at the end, and says whether to write a CLEAR there.
pub fn encode_with(mut data: &[u8], flags: Flags, mut clear: impl FnMut(usize) -> bool) -> Vec<u8> {
    let mut codes = Vec::new();
    let mut table = HashMap::new();
    let mut since_clear = 0;
    loop {
        if flags.block_mode && clear(since_clear) {
            codes.push(CLEAR);
            table.clear();
            since_clear = 0;
            continue;
        }
        let Some(&first) = data.split_off_first() else { return write(&codes, flags) };
        let mut code = usize::from(first);
        while let Some(&longer) = data.first().and_then(|&byte| table.get(&(code, byte))) {
            (code, data) = (longer, &data[1..]);
        }
        let next = flags.first_word() + table.len();
        if let Some(&byte) = data.first()
            && next < 1 << flags.max_bits
        {
            table.insert((code, byte), next);
        }
        codes.push(code);
        since_clear += 1;
    }
}

/// A file of random codes that are all defined, in segments of these `lengths`. In block mode a
/// CLEAR lies between them.
pub fn random(lengths: &[usize], flags: Flags, rng: &mut Rng) -> Vec<u8> {
    let (mut codes, mut since_clear) = (Vec::new(), 0);
    for (index, &length) in lengths.iter().enumerate() {
        if index > 0 && flags.block_mode {
            codes.push(CLEAR);
            since_clear = 0;
        }
        for _ in 0..length {
            let defined = (flags.first_word() + since_clear).min(1 << flags.max_bits);
            // Half are bytes, which keeps words short.
            let bound = [256, defined][rng.below(2)];
            codes.push(Some(rng.below(bound)).filter(|&code| !flags.is_clear(code)).unwrap_or(0));
            since_clear += 1;
        }
    }
    write(&codes, flags)
}

/// The file that holds `codes`, be they defined or not.
pub fn write(codes: &[usize], flags: Flags) -> Vec<u8> {
    let mut layout = Layout::default();
    let mut bits = Vec::new();
    let mut padding = 0;
    for &code in codes {
        bits.resize(bits.len() + padding, false);
        bits.extend(bits_of(code, flags.width(layout.since_clear)));
        padding = layout.advance(flags, code);
    }
    [&MAGIC[..], &[flags.max_bits | u8::from(flags.block_mode) << 7], &pack(bits)].concat()
}

/// Decodes `file`, all of which is one stream, and returns the bytes that no whole code reaches.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    let [_, _, flags, body @ ..] = file else { return Err(Damage::Truncated) };
    let flags = Flags { max_bits: flags & 0x1f, block_mode: flags & 0x80 != 0 };
    if !(9..=16).contains(&flags.max_bits) {
        return Err(Damage::Width);
    }
    let mut words: Vec<_> = (0..flags.first_word()).map(|byte| vec![byte as u8]).collect();
    let mut previous: Option<Vec<u8>> = None;
    let mut layout = Layout::default();
    let mut reader = Reader::new(body);
    while reader.remaining() >= flags.width(layout.since_clear) {
        let code = reader.value(flags.width(layout.since_clear))?;
        if flags.is_clear(code) {
            words.truncate(flags.first_word());
            previous = None;
        } else {
            if let Some(previous) = previous
                && words.len() < 1 << flags.max_bits
            {
                // A code that names the word it defines starts as the previous word does.
                let first = words.get(code).unwrap_or(&previous)[0];
                words.push([previous, vec![first]].concat());
            }
            let word = words.get(code).ok_or(Damage::UndefinedCode)?;
            output.write(word)?;
            previous = Some(word.clone());
        }
        for _ in 0..layout.advance(flags, code).min(reader.remaining()) {
            reader.bit()?;
        }
    }
    Ok(reader.rest())
}
