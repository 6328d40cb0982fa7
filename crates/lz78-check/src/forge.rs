//! Files that our encoder would not write: with a slip in their layout, or with a deep tree.
//!
//! A decoder that fails on the right file and restores the original from one with a slip has made
//! that slip itself.

use std::collections::HashMap;

use lz78_bitio::{BitWriter, FileHeader};
use lz78_core::Format;
use lz78_core::huffman::{Histogram, Node, Tree};
use lz78_core::lz78::{EMPTY, MAX, START, STOP};

use crate::dialect::Dialect;

/// A way to lay out the same facts in other bits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Slip {
    BigEndianHeader,
    SixByteHeader,
    SymbolFirst,
    MsbFirst,
    FixedWidth,
    LateWidth,
    OneByteWidth,
    LateReset,
    SwappedChildren,
}

/// A file for `original`, as an encoder with `slips` writes it. `.Z` has none.
pub(crate) fn with_slips(dialect: Dialect, original: &[u8], mode: u32, slips: &[Slip]) -> Vec<u8> {
    let mut file = Forgery::new(dialect, mode, slips);
    match dialect.format {
        Format::Lz78 => file.pairs(original),
        format if format.is_huffman() => {
            let mut histogram = Histogram::new();
            histogram.add(original);
            file.codes(&Tree::build(&histogram), original);
        }
        _ => return dialect.encode(original, mode),
    }
    file.finish()
}

/// A Huffman file whose tree has one leaf on each level, the first bytes of `original` on top.
pub(crate) fn with_deep_tree(dialect: Dialect, original: &[u8], mode: u32) -> Vec<u8> {
    let mut leaves = Vec::new();
    for &byte in original {
        if !leaves.contains(&byte) {
            leaves.push(byte);
        }
    }
    if leaves.len() < 2 {
        return dialect.encode(original, mode);
    }
    // The path turns right now and then, so that no part of a code is all zeros, but seldom enough
    // for the stack of 64 nodes on which the course's `dehuff` rebuilds a tree.
    let dumps = leaves.iter().map(|&leaf| vec![b'L', leaf]).enumerate().rev();
    let join = |(_, below), (level, leaf): (usize, Vec<u8>)| {
        let [left, right] = if level % 7 == 0 { [leaf, below] } else { [below, leaf] };
        (level, [left, right, vec![b'I']].concat())
    };
    let (_, dump) = dumps.reduce(join).expect("there are leaves");
    let mut file = Forgery::new(dialect, mode, &[]);
    file.codes(&Tree::rebuild(&dump).expect("it is one tree"), original);
    file.finish()
}

/// A file so far, as values and their widths.
struct Forgery<'a> {
    format: Format,
    slips: &'a [Slip],
    fields: Vec<(u64, u32)>,
}

impl<'a> Forgery<'a> {
    fn new(dialect: Dialect, mode: u32, slips: &'a [Slip]) -> Self {
        let mut file = Self { format: dialect.format, slips, fields: Vec::new() };
        if dialect.stores_mode() {
            let header = dialect.encode(&[], mode);
            let header = FileHeader::from_bytes(*header.first_chunk().expect("it has a header"));
            file.header_field(header.magic.into(), 4);
            file.header_field(header.protection.into(), 2);
        } else {
            file.fields.push((dialect.magic.into(), 16));
        }
        file
    }

    fn has(&self, slip: Slip) -> bool {
        self.slips.contains(&slip)
    }

    fn header_field(&mut self, value: u64, len: usize) {
        let mut bytes = value.to_le_bytes()[..len].to_vec();
        if self.has(Slip::BigEndianHeader) {
            bytes.reverse();
        }
        self.fields.extend(bytes.into_iter().map(|byte| (byte.into(), 8)));
    }

    fn pairs(&mut self, original: &[u8]) {
        self.header_field(0, if self.has(Slip::SixByteHeader) { 0 } else { 2 });
        let max = u32::from(MAX) + u32::from(self.has(Slip::LateReset));
        let (mut words, mut code, mut next) = (HashMap::new(), EMPTY, u32::from(START));
        for (left, &byte) in (0..original.len()).rev().zip(original) {
            if let Some(&longer) = words.get(&(code, byte)).filter(|_| left > 0) {
                code = longer;
                continue;
            }
            self.pair(code, byte, next);
            words.insert((code, byte), next as u16);
            (code, next) = (EMPTY, next + 1);
            if next == max {
                (words, next) = (HashMap::new(), START.into());
            }
        }
        self.pair(STOP, 0, next);
    }

    fn pair(&mut self, code: u16, symbol: u8, next: u32) {
        let widest = match next {
            _ if self.has(Slip::FixedWidth) => MAX.into(),
            _ if self.has(Slip::LateWidth) => (next - 1).max(START.into()),
            _ if self.has(Slip::OneByteWidth) => (next % 256).max(1),
            _ => next,
        };
        let mut fields = [(code, widest.ilog2() + 1), (symbol.into(), 8)];
        if self.has(Slip::SymbolFirst) {
            fields.reverse();
        }
        for (value, width) in fields {
            let turned = value.reverse_bits() >> (u16::BITS - width);
            let value = if self.has(Slip::MsbFirst) { turned } else { value };
            self.fields.push((u64::from(value) % (1 << width), width));
        }
    }

    fn codes(&mut self, tree: &Tree, original: &[u8]) {
        let (codes, size) = (tree.codes(), original.len() as u64);
        if self.format == Format::Hc {
            self.header_field(size, 4);
            self.header_field(codes.len() as u64, 2);
        } else {
            self.header_field(3 * codes.len() as u64 - 1, 2);
            self.header_field(size, 8);
        }
        self.dump(tree.root());
        let (codes, swapped) = (HashMap::<_, _>::from_iter(codes), self.has(Slip::SwappedChildren));
        let bits = original.iter().flat_map(|byte| codes[byte].bits());
        self.fields.extend(bits.map(|&bit| (u64::from(bit != swapped), 1)));
    }

    fn dump(&mut self, node: &Node) {
        let [leaf, inner] = match self.format {
            Format::Hc => [(1, 1), (0, 1)],
            _ => [b'L', b'I'].map(|mark| (mark.into(), 8)),
        };
        match node {
            Node::Leaf(symbol) => self.fields.extend([leaf, (u64::from(*symbol), 8)]),
            Node::Inner(children) => {
                children.iter().for_each(|child| self.dump(child));
                self.fields.push(inner);
            }
        }
    }

    fn finish(self) -> Vec<u8> {
        let bits: usize = self.fields.iter().map(|field| field.1 as usize).sum();
        let mut file = vec![0; bits.div_ceil(8)];
        let mut writer = BitWriter::new(&mut file);
        self.fields.iter().for_each(|&(value, width)| writer.write(value, width));
        file
    }
}

#[cfg(test)]
mod tests {
    use lz78_model::fixtures;

    use super::*;
    use crate::data;

    #[test]
    fn each_slip_gives_the_bytes_of_its_fixture() {
        let (dialect, rows) = (Dialect::all().next().unwrap(), fixtures::mistakes());
        for (name, slip) in [
            ("big-endian-header", Slip::BigEndianHeader),
            ("six-byte-header", Slip::SixByteHeader),
            ("symbol-first", Slip::SymbolFirst),
            ("msb-first", Slip::MsbFirst),
            ("fixed-16-bit-codes", Slip::FixedWidth),
            ("width-grows-late", Slip::LateWidth),
            ("reset-at-65536", Slip::LateReset),
        ] {
            let row = rows.iter().find(|row| row.name == name).unwrap();
            let forged = with_slips(dialect, &row.original, 0o644, &[slip]);
            assert!(forged == fixtures::read(&row.file), "{name}");
        }
    }

    #[test]
    fn files_without_a_slip_are_right() {
        for dialect in Dialect::all() {
            for original in [vec![], vec![7; 9], data::noise(1, 5000)] {
                let mut files = vec![with_slips(dialect, &original, 0o644, &[])];
                if dialect.format.is_huffman() {
                    files.push(with_deep_tree(dialect, &original, 0o644));
                }
                for file in files {
                    assert!(dialect.starts(&file));
                    assert!(lz78_model::decode(&file).data == original, "{dialect}");
                }
            }
        }
    }
}
