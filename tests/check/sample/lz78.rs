//! The sample LZ78 encoder and decoder.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::hash::{BuildHasherDefault, Hasher};
use std::io;

use crate::buffers::{Reader, Writer};
use crate::{
    array_index, is_on, read_field, read_magic_and_mode, write_field, write_magic_and_mode,
};

const STOP: u32 = 0;
const EMPTY: u32 = 1;
const START: u32 = 2;

/// Reads and writes pairs. It tracks the next free code, which determines their width.
struct PairFormat {
    next: u32,
    max: u32,
    width: fn(u32) -> u32,
    symbol_first: bool,
    msb_first: bool,
}

fn bit_length(value: u32) -> u32 {
    u32::BITS - value.leading_zeros()
}

impl PairFormat {
    fn new() -> Self {
        let width: fn(u32) -> u32 = match () {
            _ if is_on("fixed-16-bit-codes") => |_| 16,
            _ if is_on("width-grows-late") => |next| bit_length(next - 1).max(2),
            _ if is_on("width-from-one-byte/at-least-1") => |next| bit_length(next & 0xff).max(1),
            _ if is_on("width-from-one-byte") => |next| bit_length(next & 0xff),
            _ => bit_length,
        };
        let max = if is_on("reset-at-65536") { 65_536 } else { 65_535 };
        Self {
            next: START,
            max,
            width,
            symbol_first: is_on("symbol-first"),
            msb_first: is_on("msb-first"),
        }
    }

    /// Moves to the next free code, and returns whether the dictionary must be reset.
    fn advance(&mut self) -> bool {
        self.next = if self.next + 1 == self.max { START } else { self.next + 1 };
        self.next == START && !is_on("trie-not-reset")
    }

    fn apply_bit_order(&self, value: u32, width: u32) -> u32 {
        if self.msb_first { value.reverse_bits() >> (32 - width) } else { value }
    }

    fn write(&self, output: &mut Writer, code: u32, symbol: u8) -> io::Result<()> {
        let mut fields = [(code, (self.width)(self.next)), (symbol.into(), 8)];
        fields.rotate_left(self.symbol_first.into());
        for (value, width) in fields {
            output.bits(self.apply_bit_order(value, width), width)?;
        }
        output.end_item()
    }

    fn read(&self, input: &mut Reader) -> io::Result<(u32, u8)> {
        input.start_item()?;
        let mut fields = [(self.width)(self.next), 8];
        fields.rotate_left(self.symbol_first.into());
        for field in &mut fields {
            *field = self.apply_bit_order(input.bits(*field)?, *field);
        }
        fields.rotate_left(self.symbol_first.into());
        Ok((fields[0], fields[1] as u8))
    }
}

/// Hashes with one multiplication. The default hasher would take most of the encoder's time.
#[derive(Default)]
struct MultiplyHasher(u64);

impl Hasher for MultiplyHasher {
    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are made of `usize`");
    }

    fn write_usize(&mut self, value: usize) {
        self.0 = (self.0 ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

fn header_padding_len() -> usize {
    if is_on("six-byte-header") { 0 } else { 2 }
}

pub(crate) fn encode(input: &File, output: &File) -> io::Result<()> {
    write_magic_and_mode(input, output)?;
    write_field(output, 0, header_padding_len())?;
    let (mut input, mut output) = (Reader::for_original(input), Writer::new(output));
    let (is_signed, ends_phrases_early) = (is_on("signed-char-index"), is_on("short-phrases"));
    let has_dictionary = !is_on("no-dictionary");
    // A node is `(id, code)`. It needs an id because `trie-not-reset` gives a code to two nodes.
    let mut children = HashMap::<(usize, usize), _, BuildHasherDefault<MultiplyHasher>>::default();
    let (mut pairs, root) = (PairFormat::new(), (0, EMPTY));
    let (mut node, mut last, mut nodes) = (root, None, 0);
    while let Some(symbol) = input.byte()? {
        let key = (node.0, array_index(symbol, is_signed));
        if let Some(&child) =
            children.get(&key).filter(|_| !ends_phrases_early || pairs.next % 3 != 0)
        {
            (last, node) = (Some((node.1, symbol)), child);
            continue;
        }
        pairs.write(&mut output, node.1, symbol)?;
        nodes += 1;
        if has_dictionary {
            children.entry(key).or_insert((nodes, pairs.next));
        }
        (last, node) = (None, root);
        if pairs.advance() {
            children.clear();
        }
    }
    if let Some((code, symbol)) = last.filter(|_| !is_on("last-phrase-lost")) {
        pairs.write(&mut output, code, symbol)?;
        pairs.advance();
    }
    pairs.write(&mut output, STOP, 0)?;
    output.flush()
}

pub(crate) fn decode(input: &File, output: &File) -> io::Result<()> {
    read_magic_and_mode(input, output)?;
    read_field(input, header_padding_len())?;
    let (mut input, mut output) = (Reader::for_encoded_file(input), Writer::new(output));
    let (mut pairs, mut words) = (PairFormat::new(), vec![Vec::new(); START as usize]);
    let mut known = is_on("last-phrase-lost").then(HashSet::new);
    while let (code @ EMPTY.., symbol) = pairs.read(&mut input)? {
        let prefix = words.get(code as usize).ok_or(io::ErrorKind::InvalidData)?;
        let word = [prefix, &[symbol][..]].concat();
        if known.as_mut().is_none_or(|known| known.insert((code, symbol))) {
            word.iter().try_for_each(|&byte| output.byte(byte))?;
            output.end_item()?;
        }
        words.push(word);
        if pairs.advance() {
            words.truncate(START as usize);
            known.iter_mut().for_each(HashSet::clear);
        }
    }
    output.flush()
}
