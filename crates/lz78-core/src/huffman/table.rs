//! Decoding by table: the next few bits give all the codes that they hold.

use alloc::{boxed::Box, vec::Vec};

use lz78_bitio::{BitReader, MAX_WIDTH};

use super::{Node, Tree};
use crate::bits::{Output, zeroed};

/// Eight levels of a tree. For each value of the next eight bits: the symbol that they start with
/// and its code's length from here, or the number of the subtree where they lead and 0.
type Subtree = [[u8; 2]; 256];

/// Reads one code at a time. It is quick to build.
#[derive(Clone)]
pub(super) struct Symbols(Vec<Subtree>);

impl Symbols {
    pub(super) fn new(tree: &Tree) -> Self {
        let mut symbols = Self(Vec::new());
        symbols.add(tree.root());
        symbols
    }

    /// Each subtree starts at another inner node, so their numbers fit a byte.
    fn add(&mut self, root: &Node) -> u8 {
        let number = self.0.len();
        self.0.push([[0; 2]; 256]);
        self.fill(number, root, 0, 0);
        number as u8
    }

    fn fill(&mut self, number: usize, node: &Node, path: usize, depth: u8) {
        match node {
            &Node::Leaf(symbol) => {
                let entries = self.0[number][path..].iter_mut().step_by(1 << depth);
                entries.for_each(|entry| *entry = [symbol, depth]);
            }
            Node::Inner(_) if depth == 8 => self.0[number][path] = [self.add(node), 0],
            Node::Inner(children) => {
                self.fill(number, &children[0], path, depth + 1);
                self.fill(number, &children[1], path | 1 << depth, depth + 1);
            }
        }
    }

    /// Reads one code. `None` without moving if it is not all there.
    #[inline]
    pub(super) fn read(&self, bits: &mut BitReader) -> Option<u8> {
        let (mut ahead, mut subtree) = (*bits, &self.0[0]);
        loop {
            match subtree[ahead.peek() as usize % 256] {
                [number, 0] => subtree = &self.0[usize::from(number)],
                [symbol, width] => {
                    (ahead.remaining() >= width.into()).then(|| ahead.skip(width.into()))?;
                    *bits = ahead;
                    return Some(symbol);
                }
            }
            ahead.skip(8);
        }
    }
}

const INDEX_BITS: u32 = 14;
const ENTRIES: usize = 1 << INDEX_BITS;
/// How many entries one load of the input is good for.
const LOOKUPS: u32 = MAX_WIDTH / INDEX_BITS;
/// The most bits that a burst takes: its lookups, and one code too long for them.
pub(super) const BURST_BITS: u64 = (LOOKUPS * INDEX_BITS) as u64 + 255;
/// The room that a burst needs.
pub(super) const BURST_ROOM: usize = 8 * LOOKUPS as usize;

/// Reads many codes at a time.
#[derive(Clone)]
pub(super) struct Bursts {
    pub(super) symbols: Symbols,
    /// The whole codes at the start of each index, from the low byte: how many bits they take, up
    /// to six symbols, and how many there are. Zero where the first code is longer than the index.
    runs: Box<[u64; ENTRIES]>,
    /// No code is shorter than this.
    pub(super) shortest: u64,
}

impl Bursts {
    pub(super) fn new(symbols: Symbols) -> Self {
        let mut runs: Box<[u64; ENTRIES]> = zeroed();
        for (index, run) in (0_u64..).zip(&mut *runs) {
            let (index, mut bytes) = (index.to_le_bytes(), [0; 8]);
            let ([width, slots @ .., count], mut bits) = (&mut bytes, BitReader::new(&index));
            for slot in slots {
                let Some(symbol) =
                    symbols.read(&mut bits).filter(|_| bits.position() <= INDEX_BITS.into())
                else {
                    break;
                };
                (*slot, *count, *width) = (symbol, *count + (1 << 5), bits.position() as u8);
            }
            *run = u64::from_le_bytes(bytes);
        }
        let lengths = symbols.0[0].iter().map(|&[_, len]| len).filter(|&len| len > 0);
        Self { shortest: lengths.fold(8, u8::min).into(), symbols, runs }
    }

    /// Reads several codes into `room`, and returns how many. [`BURST_BITS`] must be left.
    #[inline(always)]
    pub(super) fn burst(&self, bits: &mut BitReader, room: &mut [u8; BURST_ROOM]) -> usize {
        // The low byte of the runs' sum is the bits taken.
        let (mut window, mut sum, mut len, mut run) = (bits.peek(), 0_u64, 0, 0);
        for _ in 0..LOOKUPS {
            run = self.runs[window as usize % ENTRIES];
            window = window.wrapping_shr(run as u32);
            sum = sum.wrapping_add(run);
            room[len..][..8].copy_from_slice(&(run >> 8).to_le_bytes());
            len += (run >> 61) as usize;
        }
        bits.skip(sum % 256);
        // A long code stalls the lookups, so it shows in the last.
        if run == 0
            && let Some((symbol, position)) = self.long_code(*bits)
        {
            bits.skip(position - bits.position());
            room[len] = symbol;
            len += 1;
        }
        len
    }

    /// It takes `bits` by value, which lets the caller keep them in registers.
    #[cold]
    fn long_code(&self, mut bits: BitReader) -> Option<(u8, u64)> {
        self.symbols.read(&mut bits).map(|symbol| (symbol, bits.position()))
    }

    /// Makes bursts until `bits` reaches `end` or `output` is nearly full.
    pub(super) fn read_to(&self, end: u64, bits: &mut BitReader, output: &mut Output) {
        while bits.position() < end
            && let Some(room) = output.bytes[output.len..].first_chunk_mut()
        {
            output.len += self.burst(bits, room);
        }
    }
}
