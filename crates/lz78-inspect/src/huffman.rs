//! The header, tree and symbols of a Huffman stream.

use std::io::{self, Read};

use lz78_core::Error;
use lz78_core::huffman::{Code, Node, Tree};

use crate::scanner::Scanner;

/// The size of the header, and the offsets in it of the two sizes.
pub(crate) const HEADER: usize = 16;
pub(crate) const DUMP_SIZE_AT: u64 = 6;
pub(crate) const SIZE_AT: u64 = 8;

const LONGEST_CODE: u32 = 255;

/// All that comes before the payload.
pub(crate) struct Head {
    /// The size of the original.
    pub(crate) size: u64,
    pub(crate) dump_size: usize,
    /// As much of the tree dump as there is.
    pub(crate) dump: Vec<u8>,
}

impl Head {
    /// Takes the header and the tree dump. `None` if the file ends in the header.
    pub(crate) fn read(file: &mut Scanner<impl Read>) -> io::Result<Option<Self>> {
        let Some(&[_, _, _, _, _, _, low, high, size @ ..]) =
            file.peek(HEADER)?.first_chunk::<HEADER>().copied().as_ref()
        else {
            return Ok(None);
        };
        file.skip(HEADER);
        let dump_size = u16::from_le_bytes([low, high]).into();
        let dump = file.peek(dump_size)?.to_vec();
        file.skip(dump.len());
        Ok(Some(Self { size: u64::from_le_bytes(size), dump_size, dump }))
    }

    /// The tree, or the index at which the dump stops making sense.
    pub(crate) fn tree(&self) -> Result<Tree, usize> {
        match Tree::rebuild(&self.dump) {
            Ok(tree) if self.dump.len() == self.dump_size => Ok(tree),
            Err(Error::MalformedTree { offset }) => Err(offset as usize),
            _ => Err(self.dump.len()),
        }
    }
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
