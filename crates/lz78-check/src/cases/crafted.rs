//! Builds files that our own encoder never writes: files with a known bug in their layout, and
//! files with a very deep Huffman tree.
//!
//! If a decoder fails on a correct file but restores the original from a file with some bug, then
//! the decoder has that same bug.

use std::collections::HashMap;

use lz78_bitio::{BitWriter, FileHeader};
use lz78_core::Format;
use lz78_core::huffman::{Histogram, Node, Tree};
use lz78_core::lz78::{EMPTY, MAX, START, STOP};
use lz78_inspect::internal::KnownBug;

use crate::cases::format_spec::FormatSpec;

/// Encodes `original` as an encoder with `bugs` would. Only bugs that change the layout of the bits
/// are simulated. Other bugs, and all bugs in `.Z`, are ignored.
pub(crate) fn encode_with_bugs(
    spec: FormatSpec,
    original: &[u8],
    mode: u32,
    bugs: &[KnownBug],
) -> Vec<u8> {
    let mut file = FileBuilder::new(spec, mode, bugs);
    match spec.format {
        Format::Lz78 => file.add_pairs(original),
        format if format.is_huffman() => {
            let mut histogram = Histogram::new();
            histogram.add(original);
            file.add_tree_and_codes(&Tree::build(&histogram), original);
        }
        _ => return spec.encode(original, mode),
    }
    file.finish()
}

/// Encodes `original` with a Huffman tree that has one leaf on each level. The earlier a byte value
/// first occurs, the shorter its code.
pub(crate) fn encode_with_deep_tree(spec: FormatSpec, original: &[u8], mode: u32) -> Vec<u8> {
    let mut leaves = Vec::new();
    for &byte in original {
        if !leaves.contains(&byte) {
            leaves.push(byte);
        }
    }
    if leaves.len() < 2 {
        return spec.encode(original, mode);
    }
    // The subtree goes on the right at every seventh level, so that long codes are not all zeros.
    // Going right more often would overflow the 64-node stack that the course's `dehuff` uses to
    // rebuild the tree.
    let dumps = leaves.iter().map(|&leaf| vec![b'L', leaf]).enumerate().rev();
    let join = |(_, below), (level, leaf): (usize, Vec<u8>)| {
        let [left, right] = if level % 7 == 0 { [leaf, below] } else { [below, leaf] };
        (level, [left, right, vec![b'I']].concat())
    };
    let (_, dump) = dumps.reduce(join).expect("there are leaves");
    let mut file = FileBuilder::new(spec, mode, &[]);
    file.add_tree_and_codes(&Tree::rebuild(&dump).expect("the dump describes one tree"), original);
    file.finish()
}

/// Collects the fields of a file, and then packs them into bytes.
struct FileBuilder<'a> {
    format: Format,
    bugs: &'a [KnownBug],
    /// `(value, width in bits)`, in file order.
    fields: Vec<(u64, u32)>,
    /// The offset of the first pair or code, unless that can be in the middle of a byte.
    body_start: Option<usize>,
}

impl<'a> FileBuilder<'a> {
    fn new(spec: FormatSpec, mode: u32, bugs: &'a [KnownBug]) -> Self {
        let mut file = Self { format: spec.format, bugs, fields: Vec::new(), body_start: None };
        if spec.stores_mode() {
            let header = spec.encode(&[], mode);
            let header =
                FileHeader::from_bytes(*header.first_chunk().expect("an encoding has a header"));
            file.add_header_field(header.magic.into(), 4);
            file.add_header_field(header.protection.into(), 2);
        } else {
            file.fields.push((spec.magic.into(), 16));
        }
        file
    }

    fn has(&self, bug: KnownBug) -> bool {
        self.bugs.contains(&bug)
    }

    fn add_header_field(&mut self, value: u64, len: usize) {
        let mut bytes = value.to_le_bytes()[..len].to_vec();
        if self.has(KnownBug::BigEndianHeader) {
            bytes.reverse();
        }
        self.fields.extend(bytes.into_iter().map(|byte| (byte.into(), 8)));
    }

    /// Adds the header's padding, and the pairs of a textbook LZ78 encoder.
    fn add_pairs(&mut self, original: &[u8]) {
        self.add_header_field(0, if self.has(KnownBug::SixByteHeader) { 0 } else { 2 });
        self.body_start = Some(self.byte_len());
        let max = u32::from(MAX) + u32::from(self.has(KnownBug::ResetAt65536));
        let (mut words, mut code, mut next) = (HashMap::new(), EMPTY, u32::from(START));
        for (remaining, &byte) in (0..original.len()).rev().zip(original) {
            if let Some(&longer) = words.get(&(code, byte)).filter(|_| remaining > 0) {
                code = longer;
                continue;
            }
            self.add_pair(code, byte, next);
            words.insert((code, byte), next as u16);
            (code, next) = (EMPTY, next + 1);
            if next == max {
                (words, next) = (HashMap::new(), START.into());
            }
        }
        self.add_pair(STOP, 0, next);
    }

    fn add_pair(&mut self, code: u16, symbol: u8, next: u32) {
        // The code gets as many bits as this number has.
        let width_source = match next {
            _ if self.has(KnownBug::Fixed16BitCodes) => MAX.into(),
            _ if self.has(KnownBug::WidthGrowsLate) => (next - 1).max(START.into()),
            _ if self.has(KnownBug::WidthFromOneByte) => (next % 256).max(1),
            _ => next,
        };
        let mut fields = [(code, width_source.ilog2() + 1), (symbol.into(), 8)];
        if self.has(KnownBug::SymbolFirst) {
            fields.reverse();
        }
        for (value, width) in fields {
            let reversed = value.reverse_bits() >> (u16::BITS - width);
            let value = if self.has(KnownBug::MsbFirst) { reversed } else { value };
            self.fields.push((u64::from(value) % (1 << width), width));
        }
    }

    fn add_tree_and_codes(&mut self, tree: &Tree, original: &[u8]) {
        let (codes, size) = (tree.codes(), original.len() as u64);
        if self.format == Format::Hc {
            self.add_header_field(size, 4);
            self.add_header_field(codes.len() as u64, 2);
        } else {
            self.add_header_field(3 * codes.len() as u64 - 1, 2);
            self.add_header_field(size, 8);
        }
        let dump_start = self.fields.len();
        self.add_tree_dump(tree.root());
        let dump_len = self.fields.len() - dump_start;
        self.body_start = (self.format == Format::Huffman).then(|| self.byte_len());
        let codes: HashMap<_, _> = codes.into_iter().collect();
        let swapped = self.has(KnownBug::LeftRightSwapped);
        let bits = original.iter().flat_map(|byte| codes[byte].bits());
        self.fields.extend(bits.map(|&bit| (u64::from(bit != swapped), 1)));
        if self.has(KnownBug::TreeAfterPayload) && self.format == Format::Huffman {
            let payload_bits = self.fields.len() - dump_start - dump_len;
            self.fields.push((0, (payload_bits.next_multiple_of(8) - payload_bits) as u32));
            self.fields[dump_start..].rotate_left(dump_len);
        }
    }

    fn add_tree_dump(&mut self, node: &Node) {
        let [leaf, inner] = match self.format {
            Format::Hc => [(1, 1), (0, 1)],
            _ => [b'L', b'I'].map(|tag| (tag.into(), 8)),
        };
        match node {
            Node::Leaf(symbol) => self.fields.extend([leaf, (u64::from(*symbol), 8)]),
            Node::Inner(children) => {
                let start = self.fields.len();
                children.iter().for_each(|child| self.add_tree_dump(child));
                let index =
                    if self.has(KnownBug::TreeInPreOrder) { start } else { self.fields.len() };
                self.fields.insert(index, inner);
            }
        }
    }

    fn byte_len(&self) -> usize {
        self.fields.iter().map(|&(_, width)| width as usize).sum::<usize>().div_ceil(8)
    }

    fn finish(self) -> Vec<u8> {
        let mut file = vec![0; self.byte_len()];
        let mut writer = BitWriter::new(&mut file);
        self.fields.iter().for_each(|&(value, width)| writer.write(value, width));
        if let Some(start) = self.body_start.filter(|_| self.has(KnownBug::BytesFilledFromTop)) {
            file[start..].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        file
    }
}

#[cfg(test)]
mod tests {
    use lz78_model::fixtures;

    use super::*;
    use crate::cases::inputs;

    #[test]
    fn each_bug_gives_the_bytes_of_its_fixture() {
        let (spec, rows) = (FormatSpec::all().next().unwrap(), fixtures::mistakes());
        for bug in [
            KnownBug::BigEndianHeader,
            KnownBug::SixByteHeader,
            KnownBug::SymbolFirst,
            KnownBug::MsbFirst,
            KnownBug::Fixed16BitCodes,
            KnownBug::WidthGrowsLate,
            KnownBug::ResetAt65536,
        ] {
            let name = bug.name();
            let row = rows.iter().find(|row| row.name == name).unwrap();
            let crafted = encode_with_bugs(spec, &row.original, 0o644, &[bug]);
            assert!(crafted == fixtures::read(&row.file), "{name}");
        }
    }

    #[test]
    fn files_without_a_bug_decode_correctly() {
        for spec in FormatSpec::all() {
            for original in [vec![], vec![7; 9], inputs::noise(1, 5000)] {
                let mut files = vec![encode_with_bugs(spec, &original, 0o644, &[])];
                if spec.format.is_huffman() {
                    files.push(encode_with_deep_tree(spec, &original, 0o644));
                }
                for file in files {
                    assert!(spec.matches_magic(&file));
                    assert!(lz78_model::decode(&file).data == original, "{spec}");
                }
            }
        }
    }
}
