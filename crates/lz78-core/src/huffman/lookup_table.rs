//! Decoding several codes with one table lookup.
//!
//! Walking the tree takes one unpredictable step for each bit. Instead, the next 14 bits of input
//! index a table whose entry holds the symbols of all the complete codes in those bits, up to four.
//! With the codes a = `0`, n = `10` and b = `110`, and an index of only 4 bits:
//!
//! ```text
//! next bits   symbols   bits used
//! 0 0 0 0     a a a a   4
//! 1 1 0 0     b a       4
//! 0 1 0 1     a n       3          the last bit is the start of another code
//! ```

use alloc::{vec, vec::Vec};

use lz78_bitio::{BitReader, MAX_WIDTH};

use super::flat_tree::FlatTree;
use super::symbol_decoder::SymbolDecoder;

/// A smaller table has fewer cache misses, but more codes that are too long for it. This size was
/// the fastest.
const MAX_INDEX_BITS: u32 = 14;
/// How many lookups are made with the bits from one 64-bit load.
const LOOKUPS_PER_LOAD: u32 = MAX_WIDTH / MAX_INDEX_BITS;
const MAX_CODE_BITS: u64 = 255;
/// The most bits that a lane consumes in one round of [`LookupTable::decode_lanes`]: its lookups,
/// and then one code that is too long for the table.
pub(super) const MAX_ROUND_BITS: u64 = (LOOKUPS_PER_LOAD * MAX_INDEX_BITS) as u64 + MAX_CODE_BITS;
/// The most symbols in one entry of the table.
pub(super) const SYMBOLS_PER_ENTRY: usize = 4;

/// The buffer that lanes decode into. A whole entry fits at any `u16` index, so writes to it need
/// no bounds check.
pub(super) type LaneBuffer = [u8; u16::MAX as usize + SYMBOLS_PER_ENTRY];

/// `output_index << 16 | input_bit`: a lane's positions in the [`LaneBuffer`] and in its input.
/// They are packed so that one addition advances both.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct LaneCursor(u32);

impl LaneCursor {
    pub(super) fn new(input_bit: u64, output_index: usize) -> Self {
        Self((output_index as u32) << u16::BITS | input_bit as u32)
    }

    pub(super) fn input_bit(self) -> u64 {
        (self.0 as u16).into()
    }

    pub(super) fn output_index(self) -> usize {
        (self.0 >> u16::BITS) as usize
    }
}

/// The complete codes at the start of an index. The entry is all zeros if the first code is longer
/// than the index.
#[derive(Clone, Copy, Default)]
struct TableEntry {
    symbols: [u8; SYMBOLS_PER_ENTRY],
    /// How far these codes advance a lane: by their total width, and by their number.
    advance: LaneCursor,
}

impl TableEntry {
    fn symbol_count(self) -> usize {
        self.advance.output_index()
    }

    /// This entry with one more symbol, after which its codes have `total_width` bits.
    fn with_symbol(self, symbol: u8, total_width: u32) -> Self {
        let symbols =
            u32::from_le_bytes(self.symbols) | u32::from(symbol) << (8 * self.symbol_count());
        let advance = LaneCursor::new(total_width.into(), self.symbol_count() + 1);
        Self { symbols: symbols.to_le_bytes(), advance }
    }
}

#[derive(Clone)]
pub(super) struct LookupTable {
    entries: Vec<TableEntry>,
    pub(super) symbol_decoder: SymbolDecoder,
    /// No code has fewer bits than this.
    pub(super) min_code_bits: u64,
}

impl LookupTable {
    /// Builds the table for a stream of `symbol_count` symbols. A short stream gets a smaller
    /// table, so that building it does not take longer than decoding.
    pub(super) fn new(tree: FlatTree, symbol_count: u64) -> Self {
        let index_bits = (symbol_count / 4).max(2).ilog2().min(MAX_INDEX_BITS);
        let codes = tree.short_codes(index_bits.max(u8::BITS));

        // The table is built up from an index of 0 bits, one bit at a time. `extendable[w]` lists
        // the sequences of codes that have exactly `w` bits and could take another symbol, each as
        // its bits and its entry.
        let mut extendable = vec![vec![(0, TableEntry::default())]];
        let mut entries = Vec::with_capacity(1 << index_bits);
        entries.push(TableEntry::default());
        for width in 1..=index_bits {
            // Double the table. An entry stays right unless the new bit completes another code.
            entries.extend_from_within(..);
            // Every sequence of exactly `width` bits is a shorter sequence followed by one code.
            let mut sequences = Vec::with_capacity(entries.len() / 2);
            for code in codes.iter().take_while(|code| code.width <= width) {
                let prefix_width = width - code.width;
                for &(prefix_bits, prefix_entry) in &extendable[prefix_width as usize] {
                    let index = prefix_bits | code.bits << prefix_width;
                    let entry = prefix_entry.with_symbol(code.symbol, width);
                    entries[index as usize] = entry;
                    if prefix_entry.symbol_count() + 1 < SYMBOLS_PER_ENTRY {
                        sequences.push((index, entry));
                    }
                }
            }
            extendable.push(sequences);
        }
        let min_code_bits = codes.first().map_or(1, |code| code.width).into();
        Self { entries, symbol_decoder: SymbolDecoder::new(tree, &codes), min_code_bits }
    }

    /// The decoder's hot loop. Decodes each of `inputs` from its cursor into `buffer`, until one of
    /// them reaches `end_bit`, and returns the new cursors. Each input must have
    /// [`MAX_ROUND_BITS`] more bits after `end_bit`.
    #[inline(never)]
    pub(super) fn decode_lanes<const LANES: usize>(
        &self,
        inputs: [&[u8]; LANES],
        mut cursors: [LaneCursor; LANES],
        end_bit: u64,
        buffer: &mut LaneBuffer,
    ) -> [LaneCursor; LANES] {
        // The table is never empty. Saying so here lets the compiler drop its bounds check.
        let Some(mask) = self.entries.len().checked_sub(1) else { return cursors };
        while cursors.iter().all(|cursor| cursor.input_bit() < end_bit) {
            // 1. Load the next 56 or more bits of each lane.
            let mut windows: [u64; LANES] = core::array::from_fn(|lane| {
                BitReader::at(inputs[lane], cursors[lane].input_bit()).peek()
            });

            // 2. Make four lookups in each lane. A lookup depends on the one before it in the same
            //    lane, so the lanes take turns, and the processor overlaps their lookups.
            let mut last_advances = [LaneCursor::default(); LANES];
            for _ in 0..LOOKUPS_PER_LOAD {
                for lane in 0..LANES {
                    let TableEntry { symbols, advance } =
                        self.entries[windows[lane] as usize & mask];
                    // Always copy four symbols. The next lookup overwrites the unused ones.
                    buffer[cursors[lane].output_index()..][..SYMBOLS_PER_ENTRY]
                        .copy_from_slice(&symbols);
                    // `wrapping_shr` uses only the low 6 bits of its argument, which are the width.
                    windows[lane] = windows[lane].wrapping_shr(advance.0);
                    cursors[lane].0 += advance.0;
                    last_advances[lane] = advance;
                }
            }

            // 3. A code that is too long for the table has an empty entry. Its lane then repeats
            //    that lookup without advancing, so it is enough to check the last one.
            for lane in 0..LANES {
                if last_advances[lane] == LaneCursor::default() {
                    cursors[lane] = self.decode_long_code(inputs[lane], cursors[lane], buffer);
                }
            }
        }
        cursors
    }

    #[cold]
    fn decode_long_code(
        &self,
        input: &[u8],
        cursor: LaneCursor,
        buffer: &mut LaneBuffer,
    ) -> LaneCursor {
        let mut bits = BitReader::at(input, cursor.input_bit());
        let Some(symbol) = self.symbol_decoder.read(&mut bits) else {
            unreachable!("the input has MAX_ROUND_BITS to spare")
        };
        buffer[cursor.output_index()] = symbol;
        LaneCursor::new(bits.position(), cursor.output_index() + 1)
    }
}
