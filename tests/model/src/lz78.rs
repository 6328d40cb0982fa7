//! The LZ78 format, in its binary form and in the text form of `encode -a`.
//!
//! Encoding has two steps. [`parse`] splits the input into words, each of which is an earlier word
//! plus one byte, and [`write()`] stores each word as a (code, byte) pair. For `abab`:
//!
//! ```text
//! word       a           b           ab
//! pair       (EMPTY, a)  (EMPTY, b)  (2, b)
//! new code   2           3           4
//! ```

use std::collections::HashMap;

use crate::bits::{BitCursor, bit_length, bits_of, pack};
use crate::output::Output;
use crate::{Damage, PROTECTION};

/// The magic numbers. The first is the default.
pub const MAGICS: [u32; 2] = [0xBAAD_BAAC, 0x8BAD_BEEF];
/// The size of the header in bytes.
pub const HEADER_SIZE: usize = 8;
/// The number of pairs in an epoch, which lasts from one reset of the dictionary to the next.
pub const EPOCH_PAIRS: usize = MAX - START;
/// The encoded size of a full epoch.
pub const EPOCH_BYTES: usize = 188_411;

/// The code that ends a stream.
const STOP: usize = 0;
/// The code of the empty word.
const EMPTY: usize = 1;
/// The code of the first word that is added to the dictionary.
const START: usize = 2;
/// The dictionary is reset when the next code reaches this value.
const MAX: usize = 65_535;

/// The code of a word in the dictionary, and the byte that follows that word.
pub type Pair = (usize, u8);

/// The binary encoding of `data`, as the course's encoder writes it.
pub fn encode(data: &[u8]) -> Vec<u8> {
    write(&parse(data))
}

/// The text encoding of `data`, as the course's encoder writes it with `-a`.
pub fn encode_text(data: &[u8]) -> Vec<u8> {
    write_text(&parse(data))
}

/// Splits `data` into pairs, always taking the longest word that is in the dictionary.
pub fn parse(data: &[u8]) -> Vec<Pair> {
    parse_with(data, || usize::MAX)
}

/// Like [`parse`], but calls `max_length` before each pair to limit the length of its word.
pub fn parse_with(mut data: &[u8], mut max_length: impl FnMut() -> usize) -> Vec<Pair> {
    let mut pairs = Vec::new();
    // Maps a word's code and a byte to the code of that word extended by that byte.
    let mut trie: HashMap<Pair, usize> = HashMap::new();
    while !data.is_empty() {
        let next_code = next_code_after(pairs.len());
        if next_code == START {
            trie.clear();
        }
        // Follow the trie as far as it matches, always leaving one byte to be the pair's symbol.
        let longest = max_length().clamp(1, data.len());
        let (mut code, mut matched) = (EMPTY, 0);
        while matched + 1 < longest
            && let Some(&child) = trie.get(&(code, data[matched]))
        {
            code = child;
            matched += 1;
        }
        let pair = (code, data[matched]);
        trie.insert(pair, next_code);
        pairs.push(pair);
        data = &data[matched + 1..];
    }
    pairs
}

/// Writes a binary file: the header, `pairs`, and STOP.
pub fn write(pairs: &[Pair]) -> Vec<u8> {
    let bits = fields(pairs).into_iter().flat_map(|(value, width)| bits_of(value, width));
    [header(), pack(bits)].concat()
}

/// Like [`write()`], but each code and symbol is a space followed by its bits as `0` and `1`.
pub fn write_text(pairs: &[Pair]) -> Vec<u8> {
    let mut file = header();
    for (value, width) in fields(pairs) {
        file.push(b' ');
        file.extend(bits_of(value, width).map(|bit| if bit { b'1' } else { b'0' }));
    }
    file
}

fn header() -> Vec<u8> {
    [&MAGICS[0].to_le_bytes()[..], &PROTECTION.to_le_bytes(), &[0, 0]].concat()
}

/// The next unused code once `pair_count` pairs have been written.
fn next_code_after(pair_count: usize) -> usize {
    START + pair_count % EPOCH_PAIRS
}

/// The `(value, width in bits)` of each code and symbol in `pairs` and in the final STOP pair.
fn fields(pairs: &[Pair]) -> Vec<(usize, usize)> {
    let mut fields = Vec::new();
    for (index, &(code, symbol)) in pairs.iter().chain(&[(STOP, 0)]).enumerate() {
        fields.push((code, bit_length(next_code_after(index))));
        fields.push((symbol.into(), 8));
    }
    fields
}

/// Decodes the stream at the start of `file`, and returns the bytes that follow it.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    let mut body = file.get(HEADER_SIZE..).ok_or(Damage::Truncated)?;
    if is_text(file) {
        decode_pairs(|width| read_text_field(&mut body, width), output)?;
        Ok(body)
    } else {
        let mut reader = BitCursor::new(body);
        decode_pairs(|width| reader.read_value(width), output)?;
        Ok(reader.rest())
    }
}

/// Decodes pairs up to STOP. `read_field` reads the next code or symbol, given its width in bits.
fn decode_pairs(
    mut read_field: impl FnMut(usize) -> Result<usize, Damage>,
    output: &mut Output,
) -> Result<(), Damage> {
    // `words[code]` is the word for that code, so `words.len()` is the next unused code.
    let mut words: Vec<Vec<u8>> = vec![Vec::new(); START];
    loop {
        let code = read_field(bit_length(words.len()))?;
        if code == STOP {
            // Some encoders drop the last byte, so the symbol after STOP may be incomplete.
            return match read_field(8) {
                Ok(_) | Err(Damage::Truncated) => Ok(()),
                Err(damage) => Err(damage),
            };
        }
        let symbol = read_field(8)? as u8;
        let prefix = words.get(code).ok_or(Damage::UndefinedCode)?;
        let word = [prefix, &[symbol][..]].concat();
        output.write(&word)?;
        words.push(word);
        if words.len() == MAX {
            words.truncate(START);
            output.start_epoch();
        }
    }
}

/// Whether `file` is in the text form, which has white space right after the header.
pub(crate) fn is_text(file: &[u8]) -> bool {
    let start = &file[HEADER_SIZE.min(file.len())..(HEADER_SIZE + 32).min(file.len())];
    if !start.starts_with(b"\t") && !start.starts_with(b"\r") {
        return count_leading_spaces(start) > 0;
    }
    // A binary stream can also start with a tab or a carriage return. Treat it as text only if its
    // first 32 bytes look like text, and reading them as binary gives STOP or an undefined code.
    let looks_like_text = start.iter().all(|byte| b"01".contains(byte) || is_space(byte));
    let mut reader = BitCursor::new(start);
    let mut codes = (START..).map_while(|next_code| {
        let code = reader.read_value(bit_length(next_code)).ok()?;
        reader.read_value(8).ok().map(|_symbol| (code, next_code))
    });
    looks_like_text && codes.any(|(code, next_code)| code == STOP || code >= next_code)
}

/// Whether `byte` is white space, as C's `isspace` defines it.
fn is_space(byte: &u8) -> bool {
    b" \t\n\x0b\x0c\r".contains(byte)
}

/// The number of white space bytes at the start of `text`.
pub(crate) fn count_leading_spaces(text: &[u8]) -> usize {
    text.iter().take_while(|byte| is_space(byte)).count()
}

/// Reads white space and then `width` binary digits, least significant first, and advances `text`.
fn read_text_field(text: &mut &[u8], width: usize) -> Result<usize, Damage> {
    let spaces = count_leading_spaces(text);
    if spaces == 0 && !text.is_empty() {
        return Err(Damage::Digit);
    }
    *text = &text[spaces..];
    (0..width).try_fold(0, |value, i| match text.split_off_first() {
        Some(b'0') => Ok(value),
        Some(b'1') => Ok(value | 1 << i),
        Some(_) => Err(Damage::Digit),
        None => Err(Damage::Truncated),
    })
}
