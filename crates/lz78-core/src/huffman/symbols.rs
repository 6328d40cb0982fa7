//! Decoding one code at a time, however long.

use alloc::{vec, vec::Vec};

use lz78_bitio::BitReader;

use super::shape::{FlatNode, Shape, ShortCode};

#[derive(Clone)]
pub(super) struct Symbols {
    /// For each byte, the symbol that it starts with and its code's width, or 0 if that is more.
    starts: Vec<(u8, u8)>,
    shape: Shape,
}

impl Symbols {
    /// `codes` are the shortest of `shape`, in order.
    pub(super) fn new(shape: Shape, codes: &[ShortCode]) -> Self {
        let (mut starts, mut codes) = (vec![(0, 0); 256], codes.iter().peekable());
        for width in 1..=u8::BITS {
            let half = 1 << (width - 1);
            starts.copy_within(..half, half);
            while let Some(code) = codes.next_if(|code| code.width == width) {
                starts[code.bits as usize] = (code.symbol, width as u8);
            }
        }
        Self { starts, shape }
    }

    /// Reads one code. `None` without moving if it is not all there.
    #[inline]
    pub(super) fn read(&self, bits: &mut BitReader) -> Option<u8> {
        let (symbol, width) = match self.starts[bits.peek() as usize % 256] {
            (_, 0) => self.descend(*bits)?,
            short => short,
        };
        (bits.remaining() >= width.into()).then(|| bits.skip(width.into()))?;
        Some(symbol)
    }

    fn descend(&self, mut bits: BitReader) -> Option<(u8, u8)> {
        let (mut node, mut width) = (self.shape.root(), 0);
        loop {
            match node {
                FlatNode::Leaf(symbol) => return Some((symbol, width)),
                FlatNode::Inner(children) => {
                    node = self.shape.node(children[bits.read(1)? as usize])
                }
            }
            width += 1;
        }
    }
}
