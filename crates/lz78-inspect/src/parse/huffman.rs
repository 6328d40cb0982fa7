//! Parses the header, tree and codes of a Huffman or HC stream.
//!
//! A stream is a header, a *tree dump* and a *payload* of codes. The dump lists the nodes in
//! post-order: `L` and a symbol for a leaf, and `I` for an inner node. HC stores a 1 or 0 bit
//! instead of those letters. This module converts an HC dump to letters, so that other code handles
//! one form.

use std::io::{self, Read};

use lz78_core::huffman::{Code, Histogram, Node, Tree};
use lz78_core::internal::HuffmanHeader;
use lz78_core::{Error, Format};

use crate::input::Scanner;

/// The offset of the tree's size in both the Huffman and the HC header.
pub(crate) const TREE_SIZE_OFFSET: u64 = HuffmanHeader::TREE_SIZE_OFFSET as u64;

const MAX_CODE_BITS: u32 = 255;

/// The part of a stream before the payload. The tree dump may be damaged or incomplete.
pub(crate) struct HeaderAndTree {
    pub(crate) format: Format,
    /// The size of the original in bytes, according to the header.
    pub(crate) original_size: u64,
    /// The header's field for the tree: the dump's size in bytes, or in HC the number of leaves.
    pub(crate) tree_size: u16,
    /// As much of the tree dump as the file holds, in the form with `L` and `I`.
    pub(crate) dump: Vec<u8>,
}

impl HeaderAndTree {
    /// Reads the header and the tree dump. Returns `None` if the file ends inside the header.
    pub(crate) fn read(file: &mut Scanner<impl Read>, format: Format) -> io::Result<Option<Self>> {
        let len = Self::header_len(format);
        let parse =
            if format == Format::Hc { HuffmanHeader::parse_hc } else { HuffmanHeader::parse };
        let Some(HuffmanHeader { original_size, tree_size }) = parse(file.peek(len)?) else {
            return Ok(None);
        };
        file.skip(len);
        let mut head = Self { format, original_size, tree_size, dump: Vec::new() };
        head.dump = read_dump(file, format, head.dump_size())?;
        Ok(Some(head))
    }

    fn header_len(format: Format) -> usize {
        if format == Format::Hc { HuffmanHeader::HC_SIZE } else { HuffmanHeader::SIZE }
    }

    /// Returns the offset of the header's field for the size of the original.
    pub(crate) fn original_size_offset(&self) -> u64 {
        if self.format == Format::Hc { 2 } else { 8 }
    }

    /// Returns the width in bits of the header's field for the size of the original.
    pub(crate) fn original_size_width(&self) -> u32 {
        if self.format == Format::Hc { u32::BITS } else { u64::BITS }
    }

    /// Returns the length that `dump` should have according to the header.
    pub(crate) fn dump_size(&self) -> usize {
        let stated = usize::from(self.tree_size);
        if self.format == Format::Hc { (3 * stated).saturating_sub(1) } else { stated }
    }

    /// Returns the position of the tree dump, in bits from the start of the stream.
    pub(crate) fn dump_start_bit(&self) -> u64 {
        8 * Self::header_len(self.format) as u64
    }

    /// Returns the position of the payload, in bits from the start of the stream.
    pub(crate) fn payload_start_bit(&self) -> u64 {
        self.bit_after(&self.dump)
    }

    /// Returns the number of bits that the header and `dump_prefix` take up in the stream.
    pub(crate) fn bit_after(&self, dump_prefix: &[u8]) -> u64 {
        let (mut bits, mut is_symbol) = (self.dump_start_bit(), false);
        for &byte in dump_prefix {
            bits += u64::from(if is_symbol { u8::BITS } else { node_tag_width(self.format) });
            is_symbol = byte == b'L' && !is_symbol;
        }
        bits
    }

    /// Rebuilds the tree. The error is the index of the first invalid or missing byte of `dump`.
    pub(crate) fn tree(&self) -> Result<Tree, usize> {
        match Tree::rebuild(&self.dump) {
            Ok(tree) if self.dump.len() == self.dump_size() => Ok(tree),
            Err(Error::MalformedTree { offset }) => Err(offset as usize),
            _ => Err(self.dump.len()),
        }
    }
}

/// Returns the width in bits of the tag that marks a node as a leaf or an inner node.
pub(crate) fn node_tag_width(format: Format) -> u32 {
    if format == Format::Hc { 1 } else { u8::BITS }
}

/// Iterates over the nodes of `dump`, up to any damage. An item is the symbol of a leaf, or `None`
/// for an inner node.
pub(crate) fn dump_nodes(mut dump: &[u8]) -> impl Iterator<Item = Option<u8>> {
    std::iter::from_fn(move || {
        let (node, rest) = match dump {
            [b'L', symbol, rest @ ..] => (Some(*symbol), rest),
            [b'I', rest @ ..] => (None, rest),
            _ => return None,
        };
        dump = rest;
        Some(node)
    })
}

/// Builds the same tree as the course's encoder for `format`.
pub(crate) fn standard_tree(format: Format, histogram: &Histogram) -> Tree {
    if format == Format::Hc { Tree::build_hc(histogram) } else { Tree::build(histogram) }
}

/// Reads a tree dump and returns it in the form with `L` and `I`. The result has `len` bytes, or
/// fewer if the file ends first.
pub(crate) fn read_dump(
    file: &mut Scanner<impl Read>,
    format: Format,
    len: usize,
) -> io::Result<Vec<u8>> {
    if format != Format::Hc {
        let dump = file.peek(len)?.to_vec();
        file.skip(dump.len());
        return Ok(dump);
    }
    let mut dump = Vec::new();
    while dump.len() < len {
        match file.read(1)? {
            Some(0) => dump.push(b'I'),
            Some(_) if let Some(symbol) = file.read(u8::BITS)? => dump.extend([b'L', symbol as u8]),
            _ => break,
        }
    }
    Ok(dump)
}

/// Reads one code into `code` and returns its symbol, or `None` if the file ends first.
pub(crate) fn read_symbol(
    file: &mut Scanner<impl Read>,
    tree: &Tree,
    code: &mut Code,
) -> io::Result<Option<u8>> {
    while code.pop().is_some() {}
    let (mut bits, mut node) = (file.peek_bits(MAX_CODE_BITS)?, tree.root());
    loop {
        match node {
            Node::Leaf(symbol) => {
                file.skip_bits(code.bits().len() as u64);
                return Ok(Some(*symbol));
            }
            Node::Inner(children) => {
                let Some(bit) = bits.read(1) else { return Ok(None) };
                code.push(bit == 1);
                node = &children[bit as usize];
            }
        }
    }
}
