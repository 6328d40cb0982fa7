//! Reading and writing everything that comes before the codes: the header and the tree.

use lz78_bitio::{BitReader, FileHeader};

use super::flat_tree::{FlatTree, MAX_DUMP_LEN, hc_dump_bits};
use super::{HC_MAGIC, HuffmanHeader};
use crate::buffers::{BitBuffer, Input};
use crate::error::{Error, Part};

/// The contents of a stream's header and tree dump.
#[derive(Clone)]
pub(crate) struct Preamble {
    pub(crate) tree: FlatTree,
    /// The length of the original in bytes.
    pub(crate) original_size: u64,
}

impl Preamble {
    /// Writes a Huffman header, with the magic number and mode of `header`, and the tree dump.
    pub(crate) fn write(&self, header: FileHeader, out: &mut BitBuffer) {
        let dump = self.tree.dump();
        let magic_and_mode = &header.to_bytes()[..HuffmanHeader::TREE_SIZE_OFFSET];
        let tree_size = (dump.len() as u16).to_le_bytes();
        out.append(
            &[magic_and_mode, &tree_size, &self.original_size.to_le_bytes(), &dump].concat(),
        );
    }

    /// Writes an HC header and tree. The original's size must fit in 32 bits.
    pub(crate) fn write_hc(&self, out: &mut BitBuffer) {
        let leaves = self.tree.leaf_count();
        out.write(HuffmanHeader::HC_SIZE + hc_dump_bits(leaves).div_ceil(8) as usize, |bits| {
            bits.write(HC_MAGIC.into(), u16::BITS);
            bits.write(self.original_size, u32::BITS);
            bits.write(leaves.into(), u16::BITS);
            self.tree.write_hc_dump(bits);
        });
    }

    /// Reads a Huffman header and tree. Returns `None`, and consumes nothing, if it needs more
    /// input.
    pub(crate) fn read(input: &mut Input) -> Result<Option<Self>, Error> {
        let bytes = input.bits.rest();
        let Some(header) = HuffmanHeader::parse(bytes) else {
            return input.incomplete(Part::Header).map(|_| None);
        };
        let dump_len = usize::from(header.tree_size);
        if dump_len > MAX_DUMP_LEN {
            return Err(malformed_tree(input, HuffmanHeader::TREE_SIZE_OFFSET));
        }
        let Some(dump) = bytes[HuffmanHeader::SIZE..].get(..dump_len) else {
            return input.incomplete(Part::Tree).map(|_| None);
        };
        let tree = FlatTree::parse_dump(dump)
            .map_err(|index| malformed_tree(input, HuffmanHeader::SIZE + index))?;
        input.skip_bytes(HuffmanHeader::SIZE + dump_len);
        Ok(Some(Self { tree, original_size: header.original_size }))
    }

    /// Like [`read`](Self::read), for HC. The tree can end in the middle of a byte, and the codes
    /// follow it without padding.
    pub(crate) fn read_hc(input: &mut Input) -> Result<Option<Self>, Error> {
        let bytes = input.bits.rest();
        let Some(header) = HuffmanHeader::parse_hc(bytes) else {
            return input.incomplete(Part::Header).map(|_| None);
        };
        let leaves @ 2..=256 = header.tree_size else {
            return Err(malformed_tree(input, HuffmanHeader::TREE_SIZE_OFFSET));
        };
        let bits = BitReader::new(&bytes[HuffmanHeader::HC_SIZE..]);
        let tree_bits = hc_dump_bits(leaves);
        if bits.remaining() < tree_bits {
            return input.incomplete(Part::Tree).map(|_| None);
        }
        let tree = FlatTree::parse_hc_dump(bits, tree_bits)
            .map_err(|bit| malformed_tree(input, HuffmanHeader::HC_SIZE + bit as usize / 8))?;
        input.bits.skip(8 * HuffmanHeader::HC_SIZE as u64 + tree_bits);
        Ok(Some(Self { tree, original_size: header.original_size }))
    }
}

/// The error for a fault that is `index` bytes into the stream at which `input` is positioned.
fn malformed_tree(input: &Input, index: usize) -> Error {
    Error::MalformedTree { offset: input.offset() + index as u64 }
}
