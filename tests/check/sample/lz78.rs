//! The LZ78 programs.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io;

use crate::buffers::{Reader, Writer};
use crate::{has, index, read_field, read_magic_and_mode, write_field, write_magic_and_mode};

const STOP: u32 = 0;
const EMPTY: u32 = 1;
const START: u32 = 2;

/// The next code, and how a pair is laid out.
struct Pairs {
    next: u32,
    max: u32,
    width: fn(u32) -> u32,
    symbol_first: bool,
    msb_first: bool,
}

fn bit_length(value: u32) -> u32 {
    u32::BITS - value.leading_zeros()
}

impl Pairs {
    fn new() -> Self {
        let width: fn(u32) -> u32 = match () {
            _ if has("fixed-16-bit-codes") => |_| 16,
            _ if has("width-grows-late") => |next| bit_length(next - 1).max(2),
            _ if has("width-from-one-byte/at-least-1") => |next| bit_length(next & 0xff).max(1),
            _ if has("width-from-one-byte") => |next| bit_length(next & 0xff),
            _ => bit_length,
        };
        let max = if has("reset-at-65536") { 65_536 } else { 65_535 };
        Self {
            next: START,
            max,
            width,
            symbol_first: has("symbol-first"),
            msb_first: has("msb-first"),
        }
    }

    /// Whether the dictionary is to be emptied.
    fn advance(&mut self) -> bool {
        self.next = if self.next + 1 == self.max { START } else { self.next + 1 };
        self.next == START && !has("trie-not-reset")
    }

    fn turn(&self, value: u32, width: u32) -> u32 {
        if self.msb_first { value.reverse_bits() >> (32 - width) } else { value }
    }

    fn write(&self, output: &mut Writer, code: u32, symbol: u8) -> io::Result<()> {
        let mut fields = [(code, (self.width)(self.next)), (symbol.into(), 8)];
        fields.rotate_left(self.symbol_first.into());
        for (value, width) in fields {
            output.bits(self.turn(value, width), width)?;
        }
        output.end_item()
    }

    fn read(&self, input: &mut Reader) -> io::Result<(u32, u8)> {
        input.start_item()?;
        let mut fields = [(self.width)(self.next), 8];
        fields.rotate_left(self.symbol_first.into());
        for field in &mut fields {
            *field = self.turn(input.bits(*field)?, *field);
        }
        fields.rotate_left(self.symbol_first.into());
        Ok((fields[0], fields[1] as u8))
    }
}

fn padding() -> usize {
    if has("six-byte-header") { 0 } else { 2 }
}

pub(crate) fn encode(input: &File, output: &File) -> io::Result<()> {
    write_magic_and_mode(input, output)?;
    write_field(output, 0, padding())?;
    let (mut input, mut output) = (Reader::of_original(input), Writer::new(output));
    let (is_signed, is_hasty) = (has("signed-char-index"), has("short-phrases"));
    // A node is its number and its code.
    let (mut pairs, mut children, root) = (Pairs::new(), HashMap::new(), (0, EMPTY));
    let (mut node, mut last, mut nodes) = (root, None, 0);
    while let Some(symbol) = input.byte()? {
        let key = (node.0, index(symbol, is_signed));
        if let Some(&child) = children.get(&key).filter(|_| !is_hasty || pairs.next % 3 != 0) {
            (last, node) = (Some((node.1, symbol)), child);
            continue;
        }
        pairs.write(&mut output, node.1, symbol)?;
        nodes += 1;
        children.entry(key).or_insert((nodes, pairs.next));
        (last, node) = (None, root);
        if pairs.advance() {
            children.clear();
        }
    }
    if let Some((code, symbol)) = last.filter(|_| !has("last-phrase-lost")) {
        pairs.write(&mut output, code, symbol)?;
        pairs.advance();
    }
    pairs.write(&mut output, STOP, 0)?;
    output.flush()
}

pub(crate) fn decode(input: &File, output: &File) -> io::Result<()> {
    read_magic_and_mode(input, output)?;
    read_field(input, padding())?;
    let (mut input, mut output) = (Reader::of_codes(input), Writer::new(output));
    let (mut pairs, mut words) = (Pairs::new(), vec![Vec::new(); START as usize]);
    let mut known = has("last-phrase-lost").then(HashSet::new);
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
