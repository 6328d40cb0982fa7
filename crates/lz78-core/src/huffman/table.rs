//! Decoding by table: the next few bits give all the codes that they hold.

use alloc::boxed::Box;

use lz78_bitio::{BitReader, MAX_WIDTH};

use super::{Node, Tree};
use crate::cursor::Output;

const INDEX_BITS: u32 = 11;
const ENTRIES: usize = 1 << INDEX_BITS;
/// How many entries one load of the input is good for.
const LOOKUPS: u32 = MAX_WIDTH / INDEX_BITS;
/// The most bits that a burst takes: its lookups, and one code too long for them.
pub(super) const BURST_BITS: u64 = (LOOKUPS * INDEX_BITS) as u64 + 255;
/// The room that a burst needs.
pub(super) const BURST_ROOM: usize = 8 * LOOKUPS as usize;

/// The whole codes at the start of an index, in eight bytes: up to six symbols, then how many
/// there are and how many bits they take. All zeros where the first code is longer than the index.
type Run = [u8; 8];
const COUNT: usize = 6;
const WIDTH: usize = 7;

#[derive(Clone)]
pub(super) struct Table {
    tree: Tree,
    /// The first code alone, as its symbol and width. The width is 0 for a longer code.
    firsts: Box<[[u8; 2]; ENTRIES]>,
    runs: Box<[Run; ENTRIES]>,
    /// The length of the shortest code.
    pub(super) shortest: u64,
}

impl Table {
    pub(super) fn new(tree: Tree) -> Self {
        let codes = tree.codes();
        let mut firsts: Box<[[u8; 2]; ENTRIES]> = crate::zeroed();
        for (symbol, code) in &codes {
            if let Some((value, width)) = code.packed(INDEX_BITS) {
                let entries = firsts[value as usize..].iter_mut().step_by(1 << width);
                entries.for_each(|entry| *entry = [*symbol, width as u8]);
            }
        }
        let mut runs: Box<[Run; ENTRIES]> = crate::zeroed();
        for (index, run) in runs.iter_mut().enumerate() {
            for count in 0..COUNT {
                let [symbol, width] = firsts[index >> run[WIDTH]];
                if width == 0 || u32::from(run[WIDTH] + width) > INDEX_BITS {
                    break;
                }
                (run[count], run[COUNT], run[WIDTH]) =
                    (symbol, count as u8 + 1, run[WIDTH] + width);
            }
        }
        let shortest = codes.iter().map(|(_, code)| code.bits().len() as u64).fold(255, u64::min);
        Self { tree, firsts, runs, shortest }
    }

    /// Reads one code. `None` without moving if it is not all there.
    #[inline]
    pub(super) fn symbol(&self, bits: &mut BitReader) -> Option<u8> {
        match self.firsts[bits.peek() as usize % ENTRIES] {
            [_, 0] => self.walk(*bits).map(|(symbol, width)| {
                bits.skip(width);
                symbol
            }),
            [symbol, width] => bits.read(width.into()).map(|_| symbol),
        }
    }

    /// Reads several codes into `room`, and returns how many. [`BURST_BITS`] must be left.
    #[inline(always)]
    pub(super) fn burst(&self, bits: &mut BitReader, room: &mut [u8; BURST_ROOM]) -> usize {
        let (mut window, mut len, mut width) = (bits.peek(), 0, 0);
        for _ in 0..LOOKUPS {
            let run = &self.runs[window as usize % ENTRIES];
            room[len..len + 8].copy_from_slice(run);
            len += usize::from(run[COUNT] % 8);
            width = run[WIDTH].into();
            window = window.wrapping_shr(width);
            bits.skip(width.into());
        }
        // A long code stalls the lookups, so it shows in the last.
        if width == 0
            && let Some((symbol, width)) = self.walk(*bits)
        {
            room[len] = symbol;
            len += 1;
            bits.skip(width);
        }
        len
    }

    /// Makes bursts until `bits` reaches `end` or `output` is nearly full.
    pub(super) fn bursts(&self, bits: &mut BitReader, end: u64, output: &mut Output) {
        while bits.position() < end
            && let Some(room) = output.bytes[output.len..].first_chunk_mut()
        {
            output.len += self.burst(bits, room);
        }
    }

    /// Follows the tree bit by bit, to a symbol and its code's length.
    #[cold]
    fn walk(&self, mut bits: BitReader) -> Option<(u8, u64)> {
        let (mut node, start) = (self.tree.root(), bits.position());
        loop {
            match node {
                Node::Leaf(symbol) => return Some((*symbol, bits.position() - start)),
                Node::Inner(children) => node = &children[bits.read(1)? as usize],
            }
        }
    }
}
