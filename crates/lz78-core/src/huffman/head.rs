//! All that comes before the codes, in each of the two formats.

use lz78_bitio::{BitReader, FileHeader};

use super::shape::{MAX_DUMP, Shape, packed_bits};
use super::{HC_HEADER, HC_MAGIC};
use crate::bits::{BitBuffer, Input};
use crate::error::{Error, Part};

/// The older header's size. It is a `FileHeader` with the dump's size as its padding, then the
/// original's size.
const HEADER: usize = 16;
/// The offset of the dump's size, and in HC of the number of leaves.
const TREE_SIZE_AT: usize = 6;

#[derive(Clone)]
pub(crate) struct Head {
    pub(crate) tree: Shape,
    /// The size of the original.
    pub(crate) size: u64,
}

impl Head {
    pub(crate) fn write(&self, header: FileHeader, out: &mut BitBuffer) {
        let dump = self.tree.dump();
        let (dump_size, size) = ((dump.len() as u16).to_le_bytes(), self.size.to_le_bytes());
        out.append(&[&header.to_bytes()[..TREE_SIZE_AT], &dump_size, &size, &dump].concat());
    }

    /// The size must fit 32 bits.
    pub(crate) fn write_hc(&self, out: &mut BitBuffer) {
        let leaves = self.tree.leaves();
        out.write(HC_HEADER + packed_bits(leaves).div_ceil(8) as usize, |bits| {
            bits.write(HC_MAGIC.into(), u16::BITS);
            bits.write(self.size, u32::BITS);
            bits.write(leaves.into(), u16::BITS);
            self.tree.pack(bits);
        });
    }

    /// `None` without moving if more input is to come first.
    pub(crate) fn read(input: &mut Input) -> Result<Option<Self>, Error> {
        let Some((&header, rest)) = input.bits.rest().split_first_chunk::<HEADER>() else {
            return input.starved(Part::Header).map(|_| None);
        };
        let [_, _, _, _, _, _, low, high, size @ ..] = header;
        let len = usize::from(u16::from_le_bytes([low, high]));
        if len > MAX_DUMP {
            return Err(malformed(input, TREE_SIZE_AT));
        }
        let Some(dump) = rest.get(..len) else { return input.starved(Part::Tree).map(|_| None) };
        let tree = Shape::parse(dump).map_err(|at| malformed(input, HEADER + at))?;
        input.skip_bytes(HEADER + len);
        Ok(Some(Self { tree, size: u64::from_le_bytes(size) }))
    }

    /// Like [`read`](Self::read). It stops inside a byte, where the codes go on.
    pub(crate) fn read_hc(input: &mut Input) -> Result<Option<Self>, Error> {
        let Some((&header, rest)) = input.bits.rest().split_first_chunk::<HC_HEADER>() else {
            return input.starved(Part::Header).map(|_| None);
        };
        let [_, _, size @ .., low, high] = header;
        let leaves @ 2..=256 = u16::from_le_bytes([low, high]) else {
            return Err(malformed(input, TREE_SIZE_AT));
        };
        let (bits, len) = (BitReader::new(rest), packed_bits(leaves));
        if bits.remaining() < len {
            return input.starved(Part::Tree).map(|_| None);
        }
        let tree = Shape::unpack(bits, len);
        let tree = tree.map_err(|bit| malformed(input, HC_HEADER + bit as usize / 8))?;
        input.bits.skip(8 * HC_HEADER as u64 + len);
        Ok(Some(Self { tree, size: u32::from_le_bytes(size).into() }))
    }
}

/// Whether `bytes`, which start with the letters `HC`, are more likely that format than a text.
/// The high byte of a count of leaves is 0 or 1, and no text has those.
pub(crate) fn is_hc(bytes: &[u8]) -> bool {
    match bytes.get(HC_HEADER - 1) {
        Some(&high) => high <= 1,
        None => bytes.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()),
    }
}

fn malformed(input: &Input, at: usize) -> Error {
    Error::MalformedTree { offset: input.offset() + at as u64 }
}
