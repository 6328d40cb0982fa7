//! LZ78, in binary and with its bits spelled out.

use std::collections::HashMap;

use crate::bits::{Reader, bit_length, bits_of, pack};
use crate::file::Output;
use crate::{Damage, PROTECTION};

/// The magic numbers, the default first.
pub const MAGICS: [u32; 2] = [0xBAAD_BAAC, 0x8BAD_BEEF];
/// The size of the header.
pub const HEADER_SIZE: usize = 8;
/// The pairs between two resets of the dictionary.
pub const EPOCH_PAIRS: usize = MAX - START;
/// The bytes that those pairs take.
pub const EPOCH_BYTES: usize = 188_411;

const STOP: usize = 0;
const EMPTY: usize = 1;
const START: usize = 2;
const MAX: usize = 65_535;

/// The code of a known word, and the symbol that follows it.
pub type Pair = (usize, u8);

/// The code that the pair at `index` of a stream gives to its word.
fn next_at(index: usize) -> usize {
    START + index % EPOCH_PAIRS
}

/// The greedy parse of `data`.
pub fn parse(data: &[u8]) -> Vec<Pair> {
    parse_with(data, || usize::MAX)
}

/// A parse in which each phrase is at most as long as `limit` says, which is asked once a pair.
pub fn parse_with(mut data: &[u8], mut limit: impl FnMut() -> usize) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let mut trie = HashMap::new();
    while !data.is_empty() {
        let next = next_at(pairs.len());
        if next == START {
            trie.clear();
        }
        let longest = limit().clamp(1, data.len());
        let (mut code, mut length) = (EMPTY, 1);
        while length < longest
            && let Some(&child) = trie.get(&(code, data[length - 1]))
        {
            (code, length) = (child, length + 1);
        }
        let pair = (code, data[length - 1]);
        trie.insert(pair, next);
        pairs.push(pair);
        data = &data[length..];
    }
    pairs
}

/// The value and width of each code and symbol, STOP's included.
fn fields(pairs: &[Pair]) -> impl Iterator<Item = (usize, usize)> {
    let pairs = pairs.iter().chain(&[(STOP, 0)]).enumerate();
    pairs.flat_map(|(i, &(code, symbol))| [(code, bit_length(next_at(i))), (symbol.into(), 8)])
}

fn header() -> Vec<u8> {
    [&MAGICS[0].to_le_bytes()[..], &PROTECTION.to_le_bytes(), &[0, 0]].concat()
}

/// The binary file that holds `pairs`.
pub fn write(pairs: &[Pair]) -> Vec<u8> {
    [header(), pack(fields(pairs).flat_map(|(value, width)| bits_of(value, width)))].concat()
}

/// The `-a` file that holds `pairs`.
pub fn write_text(pairs: &[Pair]) -> Vec<u8> {
    let mut file = header();
    for (value, width) in fields(pairs) {
        file.push(b' ');
        file.extend(bits_of(value, width).map(|bit| if bit { b'1' } else { b'0' }));
    }
    file
}

/// What the course's encoder writes for `data`.
pub fn encode(data: &[u8]) -> Vec<u8> {
    write(&parse(data))
}

/// What the course's encoder writes for `data` with `-a`.
pub fn encode_text(data: &[u8]) -> Vec<u8> {
    write_text(&parse(data))
}

/// Decodes the stream at the start of `file` and returns what follows it.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    let mut body = file.get(HEADER_SIZE..).ok_or(Damage::Truncated)?;
    if is_text(file) {
        decode_pairs(|width| read_digits(&mut body, width), output)?;
        Ok(body)
    } else {
        let mut reader = Reader::new(body);
        decode_pairs(|width| reader.value(width), output)?;
        Ok(reader.rest())
    }
}

fn decode_pairs(
    mut read: impl FnMut(usize) -> Result<usize, Damage>,
    output: &mut Output,
) -> Result<(), Damage> {
    let mut words = vec![Vec::new(); START];
    loop {
        let code = read(bit_length(words.len()))?;
        if code == STOP {
            return match read(8) {
                Ok(_) | Err(Damage::Truncated) => Ok(()),
                Err(damage) => Err(damage),
            };
        }
        let symbol = read(8)? as u8;
        let word = [words.get(code).ok_or(Damage::UndefinedCode)?, &[symbol][..]].concat();
        output.write(&word)?;
        words.push(word);
        if words.len() == MAX {
            words.truncate(START);
            output.begin_stretch();
        }
    }
}

pub(crate) fn is_text(file: &[u8]) -> bool {
    let start = &file[HEADER_SIZE.min(file.len())..(HEADER_SIZE + 32).min(file.len())];
    if !start.starts_with(b"\t") && !start.starts_with(b"\r") {
        return blanks(start) > 0;
    }
    let mut reader = Reader::new(start);
    let mut codes = (START..).map_while(|next| {
        let code = reader.value(bit_length(next)).ok()?;
        reader.value(8).ok().map(|_| (code, next))
    });
    start.iter().all(|&byte| b"01".contains(&byte) || blanks(&[byte]) == 1)
        && codes.any(|(code, next)| code == STOP || code >= next)
}

/// How much white space `text` starts with.
pub(crate) fn blanks(text: &[u8]) -> usize {
    text.iter().take_while(|byte| b" \t\n\x0b\x0c\r".contains(byte)).count()
}

fn read_digits(text: &mut &[u8], width: usize) -> Result<usize, Damage> {
    if blanks(text) == 0 && !text.is_empty() {
        return Err(Damage::Digit);
    }
    *text = &text[blanks(text)..];
    (0..width).try_fold(0, |value, i| match text.split_off_first() {
        Some(b'0') => Ok(value),
        Some(b'1') => Ok(value | 1 << i),
        Some(_) => Err(Damage::Digit),
        None => Err(Damage::Truncated),
    })
}
