//! The header, tree and symbols of a Huffman stream.

use std::io::{self, Read};

use lz78_core::huffman::{Code, Histogram, Node, Tree};
use lz78_core::{Error, Format};

use crate::scanner::Scanner;

/// The size of the older format's header, and the offset in either header of the tree's size.
const HEADER: usize = 16;
pub(crate) const TREE_SIZE_AT: u64 = 6;
const HC_HEADER: usize = 8;

const LONGEST_CODE: u32 = 255;

/// All that comes before the payload.
pub(crate) struct Head {
    pub(crate) format: Format,
    /// The size of the original.
    pub(crate) size: u64,
    /// The size of the dump, or in HC the number of leaves.
    pub(crate) tree_size: u16,
    /// As much of the tree dump as there is. HC's is spelled as the older format would have it.
    pub(crate) dump: Vec<u8>,
}

impl Head {
    /// Takes the header and the tree dump. `None` if the file ends in the header.
    pub(crate) fn read(file: &mut Scanner<impl Read>, format: Format) -> io::Result<Option<Self>> {
        let len = Self::header_len(format);
        let (size, tree_size) = match *file.peek(len)? {
            [_, _, a, b, c, d, low, high] if len == HC_HEADER => {
                (u32::from_le_bytes([a, b, c, d]).into(), [low, high])
            }
            [_, _, _, _, _, _, low, high, ref size @ ..] if let Ok(size) = size.try_into() => {
                (u64::from_le_bytes(size), [low, high])
            }
            _ => return Ok(None),
        };
        file.skip(len);
        let tree_size = u16::from_le_bytes(tree_size);
        let mut head = Self { format, size, tree_size, dump: Vec::new() };
        head.dump = read_dump(file, format, head.dump_size())?;
        Ok(Some(head))
    }

    fn header_len(format: Format) -> usize {
        if format == Format::Hc { HC_HEADER } else { HEADER }
    }

    /// The offset in the header of the original's size.
    pub(crate) fn size_at(&self) -> u64 {
        if self.format == Format::Hc { 2 } else { 8 }
    }

    pub(crate) fn size_width(&self) -> u32 {
        if self.format == Format::Hc { u32::BITS } else { u64::BITS }
    }

    /// How long the header says that `dump` is.
    pub(crate) fn dump_size(&self) -> usize {
        let stated = usize::from(self.tree_size);
        if self.format == Format::Hc { (3 * stated).saturating_sub(1) } else { stated }
    }

    /// How many bits of the stream come before the byte of the dump that follows `before`.
    pub(crate) fn bit_after(&self, before: &[u8]) -> u64 {
        let (mut bits, mut is_symbol) = (8 * Self::header_len(self.format) as u64, false);
        for &byte in before {
            bits += u64::from(if is_symbol { u8::BITS } else { mark_width(self.format) });
            is_symbol = byte == b'L' && !is_symbol;
        }
        bits
    }

    /// The tree, or the index at which the dump stops making sense.
    pub(crate) fn tree(&self) -> Result<Tree, usize> {
        match Tree::rebuild(&self.dump) {
            Ok(tree) if self.dump.len() == self.dump_size() => Ok(tree),
            Err(Error::MalformedTree { offset }) => Err(offset as usize),
            _ => Err(self.dump.len()),
        }
    }
}

/// The bits that tell a leaf from an inner node in a dump.
pub(crate) fn mark_width(format: Format) -> u32 {
    if format == Format::Hc { 1 } else { u8::BITS }
}

/// The whole nodes that a [`Head::dump`] starts with: a leaf's symbol, or `None` for an inner node.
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

/// The tree that the course's encoder of `format` builds.
pub(crate) fn usual_tree(format: Format, histogram: &Histogram) -> Tree {
    if format == Format::Hc { Tree::build_hc(histogram) } else { Tree::build(histogram) }
}

/// Takes a tree's dump of `len` bytes as [`Head::dump`] spells it, or as much as there is.
pub(crate) fn read_dump(
    file: &mut Scanner<impl Read>,
    format: Format,
    len: usize,
) -> io::Result<Vec<u8>> {
    if format != Format::Hc {
        return Ok(file.peek(len)?.to_vec()).inspect(|dump| file.skip(dump.len()));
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

/// Takes a code, leaves it in `code`, and returns its symbol. `None` if the file ends first.
pub(crate) fn read_symbol(
    file: &mut Scanner<impl Read>,
    tree: &Tree,
    code: &mut Code,
) -> io::Result<Option<u8>> {
    while code.pop().is_some() {}
    let (mut bits, mut node) = (file.peek_bits(LONGEST_CODE)?, tree.root());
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
