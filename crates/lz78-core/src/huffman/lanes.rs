//! Decoding four parts of the input at once, on one thread.
//!
//! A lookup cannot start until the previous one has said where the next code begins, which leaves
//! most of the processor idle. So the input is split into four *lanes* that are decoded together.
//!
//! Only the first lane is known to start at a code. The others start at a guess. But Huffman codes
//! synchronise themselves: after a few wrong symbols, a wrong start nearly always reaches a true
//! code boundary, and from there on its output is right.
//!
//! ```text
//!                      lane boundary
//!                           v
//! true codes     ...|   a   :  |  b  |    c    |  d  |  e  | ...
//! guessed codes             |   x   |    y     |  d  |  e  | ...
//!                                              ^ synchronised: keep the lane's output from here
//! ```

use alloc::boxed::Box;
use core::array::from_fn;
use core::cmp::Ordering;

use lz78_bitio::BitReader;

use super::lookup_table::{LaneBuffer, LaneCursor, LookupTable};
use super::lookup_table::{MAX_ROUND_BITS, SYMBOLS_PER_ENTRY};
use crate::buffers::{Output, zeroed_array};

const LANES: usize = 4;
/// A lane's length in bits is a multiple of this, the least common multiple of 1 to 8. Codes that
/// all have the same width never recover from a wrong start, but this makes their guesses right.
pub(crate) const LANE_ALIGNMENT: u64 = 840;
/// A lane that has not synchronised after this many bits is decoded again from its true start.
const MAX_SYNC_BITS: u64 = 2048;
/// Each lane's share of the [`LaneBuffer`].
const LANE_OUTPUT_LEN: usize = size_of::<LaneBuffer>() / LANES;

/// Decodes until `bits` or `max_symbols` is nearly used up. `buffer` is allocated when it is first
/// needed.
///
/// Synchronising a lane takes the same time however long the lane is, so lanes are never shortened
/// to fit `output`. If the next lanes might not fit, this returns the free space that they need.
pub(super) fn decode(
    table: &LookupTable,
    buffer: &mut Option<Box<LaneBuffer>>,
    bits: &mut BitReader,
    max_symbols: u64,
    output: &mut Output,
) -> Option<usize> {
    // A lane's symbols must fit in its share of the buffer, and its bit positions in a `u16`. A
    // lane can start up to 8 bits into its first byte, and run `MAX_ROUND_BITS` past its end.
    let max_lane_symbols = (LANE_OUTPUT_LEN - SYMBOLS_PER_ENTRY) as u64;
    let max_lane_bits =
        (max_lane_symbols * table.min_code_bits).min(u64::from(u16::MAX) - 8) - MAX_ROUND_BITS;
    let start_len = output.len;
    loop {
        // Take only as many bits as are sure to belong to the payload, even if every code is short.
        let symbols_left = max_symbols - (output.len - start_len) as u64;
        let safe_bits = bits.remaining().min(symbols_left.saturating_mul(table.min_code_bits));
        let total_bits = safe_bits.saturating_sub(MAX_ROUND_BITS).min(LANES as u64 * max_lane_bits);
        if total_bits == 0 {
            return None;
        }
        let space_needed = ((total_bits + MAX_ROUND_BITS) / table.min_code_bits) as usize;
        if space_needed > output.free_len() {
            return Some(space_needed);
        }
        let buffer = buffer.get_or_insert_with(zeroed_array);
        match total_bits / LANES as u64 / LANE_ALIGNMENT * LANE_ALIGNMENT {
            0 => decode_block::<1>(table, total_bits, buffer, bits, output),
            lane_bits => decode_block::<LANES>(table, lane_bits, buffer, bits, output),
        }
    }
}

/// Decodes the next `N * lane_bits` bits as `N` lanes. It reads a little further, to finish the
/// last code.
fn decode_block<const N: usize>(
    table: &LookupTable,
    lane_bits: u64,
    buffer: &mut LaneBuffer,
    bits: &mut BitReader,
    output: &mut Output,
) {
    // 1. Decode all lanes together from their guessed starts, until one of them reaches its end.
    //    Each lane counts bit positions from its own first byte.
    let (bytes, start_bit) = (bits.rest(), bits.position() % 8);
    let end_bit = start_bit + lane_bits;
    let inputs: [&[u8]; N] = from_fn(|lane| &bytes[lane * (lane_bits / 8) as usize..]);
    let starts = from_fn(|lane| LaneCursor::new(start_bit, lane * LANE_OUTPUT_LEN));
    let cursors = table.decode_lanes(inputs, starts, end_bit, buffer);

    // 2. Go through the lanes in order. Each lane's true start is where the previous lane's last
    //    code ended, which is `overrun` bits after the boundary.
    let mut overrun = 0;
    for ((input, start), cursor) in inputs.into_iter().zip(starts).zip(cursors) {
        let guessed = BitReader::at(input, start_bit);
        let mut actual = BitReader::at(input, start_bit + overrun);
        let (wrong_symbols, cursor) =
            match synchronise(table, guessed, &mut actual, end_bit, output) {
                Some(wrong_symbols) => (wrong_symbols, cursor),
                // The guess was no use, so discard the lane's output and start it again.
                None => (0, LaneCursor::new(actual.position(), start.output_index())),
            };
        // 3. Finish this lane alone, and copy the valid part of its output.
        let [cursor] = table.decode_lanes([input], [cursor], end_bit, buffer);
        output.push(&buffer[start.output_index() + wrong_symbols..cursor.output_index()]);
        overrun = cursor.input_bit() - end_bit;
    }
    bits.skip(N as u64 * lane_bits + overrun);
}

/// Decodes from both the `guessed` and the `actual` start, always advancing the one that is behind,
/// until the two are at the same bit. The symbols from `actual` go to `output`.
///
/// Returns how many wrong symbols the guess produced before that, or `None` if they did not meet.
fn synchronise(
    table: &LookupTable,
    mut guessed: BitReader,
    actual: &mut BitReader,
    end_bit: u64,
    output: &mut Output,
) -> Option<usize> {
    let give_up_at = end_bit.min(guessed.position() + MAX_SYNC_BITS);
    let mut wrong_symbols = 0;
    while actual.position() < give_up_at {
        match guessed.position().cmp(&actual.position()) {
            Ordering::Equal => return Some(wrong_symbols),
            Ordering::Less => {
                table.symbol_decoder.read(&mut guessed)?;
                wrong_symbols += 1;
            }
            Ordering::Greater => output.push(&[table.symbol_decoder.read(actual)?]),
        }
    }
    None
}
