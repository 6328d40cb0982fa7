//! Decoding by table: the next few bits give all the codes that they hold.

use alloc::{vec, vec::Vec};

use lz78_bitio::{BitReader, MAX_WIDTH};

use super::shape::Shape;
use super::symbols::Symbols;

/// With fewer bits, codes that are too long for the table cost more than its cache misses do.
const MAX_INDEX_BITS: u32 = 14;
/// How many runs one load of the input is good for. They make a burst.
const LOOKUPS: u32 = MAX_WIDTH / MAX_INDEX_BITS;
/// The most bits that a burst takes: its runs, and one code too long for them.
pub(super) const BURST_BITS: u64 = (LOOKUPS * MAX_INDEX_BITS) as u64 + 255;
/// The most symbols in a run.
pub(super) const RUN: usize = 4;

/// Where symbols go before it is known that they are right. Any [`Cursor`] can write a run to it.
pub(super) type Scratch = [u8; u16::MAX as usize + RUN];

/// A bit of the input, and above it a byte of the [`Scratch`]. One addition moves both.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Cursor(u32);

impl Cursor {
    pub(super) fn new(bit: u64, byte: usize) -> Self {
        Self((byte as u32) << u16::BITS | bit as u32)
    }

    pub(super) fn bit(self) -> u64 {
        (self.0 as u16).into()
    }

    pub(super) fn byte(self) -> usize {
        (self.0 >> u16::BITS) as usize
    }
}

/// The whole codes at the start of an index. There are none where the first is longer than that.
#[derive(Clone, Copy, Default)]
struct Run {
    symbols: [u8; RUN],
    /// Their bits and their number.
    step: Cursor,
}

#[derive(Clone)]
pub(super) struct Runs {
    pub(super) symbols: Symbols,
    table: Vec<Run>,
    /// No code is shorter than this.
    pub(super) shortest: u64,
}

impl Runs {
    /// A table whose size is in proportion to the `size` symbols that it is to decode.
    pub(super) fn new(tree: Shape, size: u64) -> Self {
        let index_bits = (size / 4).max(2).ilog2().min(MAX_INDEX_BITS);
        let codes = tree.short_codes(index_bits.max(u8::BITS));
        // For each width, the runs that take just that many bits and could be longer.
        let mut open = vec![vec![(0, Run::default())]];
        let mut table = Vec::with_capacity(1 << index_bits);
        table.push(Run::default());
        for width in 1..=index_bits {
            // One more bit changes only the entries where it completes a code.
            table.extend_from_within(..);
            let mut completed = Vec::with_capacity(table.len() / 2);
            for code in codes.iter().take_while(|code| code.width <= width) {
                let before = width - code.width;
                for &(index, mut run) in &open[before as usize] {
                    let (index, len) = (index | code.bits << before, run.step.byte());
                    let symbols =
                        u32::from_le_bytes(run.symbols) | u32::from(code.symbol) << (8 * len);
                    run = Run {
                        symbols: symbols.to_le_bytes(),
                        step: Cursor::new(width.into(), len + 1),
                    };
                    table[index as usize] = run;
                    if len + 1 < RUN {
                        completed.push((index, run));
                    }
                }
            }
            open.push(completed);
        }
        let shortest = codes.first().map_or(1, |code| code.width).into();
        Self { symbols: Symbols::new(tree, &codes), table, shortest }
    }

    /// Decodes each of `inputs` from its cursor, until one has reached the bit `end`.
    /// [`BURST_BITS`] must follow that.
    ///
    /// Each lookup waits for the one before it in its lane, so the lanes take turns.
    #[inline(never)]
    pub(super) fn race<const LANES: usize>(
        &self,
        inputs: [&[u8]; LANES],
        mut cursors: [Cursor; LANES],
        end: u64,
        scratch: &mut Scratch,
    ) -> [Cursor; LANES] {
        let Some(mask) = self.table.len().checked_sub(1) else { return cursors };
        while cursors.iter().all(|cursor| cursor.bit() < end) {
            let mut windows: [u64; LANES] = core::array::from_fn(|lane| {
                BitReader::at(inputs[lane], cursors[lane].bit()).peek()
            });
            let mut steps = [Cursor::default(); LANES];
            for _ in 0..LOOKUPS {
                for lane in 0..LANES {
                    let Run { symbols, step } = self.table[windows[lane] as usize & mask];
                    scratch[cursors[lane].byte()..][..RUN].copy_from_slice(&symbols);
                    windows[lane] = windows[lane].wrapping_shr(step.0);
                    cursors[lane].0 += step.0;
                    steps[lane] = step;
                }
            }
            // A long code stalls its lane, so it shows in the last step.
            for lane in 0..LANES {
                if steps[lane] == Cursor::default() {
                    cursors[lane] = self.long_code(inputs[lane], cursors[lane], scratch);
                }
            }
        }
        cursors
    }

    #[cold]
    fn long_code(&self, input: &[u8], cursor: Cursor, scratch: &mut Scratch) -> Cursor {
        let mut bits = BitReader::at(input, cursor.bit());
        let Some(symbol) = self.symbols.read(&mut bits) else {
            unreachable!("a burst has its bits")
        };
        scratch[cursor.byte()] = symbol;
        Cursor::new(bits.position(), cursor.byte() + 1)
    }
}
